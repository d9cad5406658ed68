test_that("an interval of a share is Wilson's, at the size that its margin implies", {
  wilson <- function(hits, size) as.vector(prop.test(hits, size, correct = FALSE)$conf.int)
  ends <- function(...) unname(unlist(share_interval(...)))
  expect_equal(ends(0.8, qnorm(0.975) * sqrt(0.8 * 0.2 / 50), 1000), wilson(40, 50))
  expect_equal(ends(0.8, 0, 100), wilson(80, 100))
  expect_equal(ends(1, 0, 30), wilson(30, 30))
  expect_equal(ends(0, 0, 30), wilson(0, 30))
})

test_that("splits that all score 1 leave an interval", {
  problem <- toy_problem("binomial", n = 60)
  problem$x[, 1] <- problem$x[, 1] + 100 * (problem$y == "ill")
  held <- withr::with_seed(1, fit_toy(
    problem,
    models = list(lasso = list(alpha = 1)), measures = c("auc", "deviance"), repeats = 2,
    nfolds = 2, nlambda = 3, tol = 1e-4, fitter = assess_holdout
  ))$summary
  expect_identical(c(held$estimate[1], held$conf.high[1]), c(1, 1))
  expect_true(held$conf.low[1] > 0.9 && held$conf.low[1] < 0.97)
  expect_equal(held$conf.low[2] * held$conf.high[2], held$estimate[2]^2)
})
