problem <- toy_problem()
x <- problem$x
y <- problem$y
sets <- c(problem$groups, list(rest = c("g11", "g12")))

test_that("update() changes, adds and removes arguments", {
  fit <- foglasso(x, y, sets, alpha = 0.2, nlambda = 3)
  expect_equal(update(fit, alpha = NULL, dfmax = 11), foglasso(x, y, sets, nlambda = 3, dfmax = 11))
  cv <- cv.foglasso(x, y, sets, nlambda = 3, nfolds = 2, subject = rep(1:20, 2))
  expect_identical(max(update(cv, nfolds = 3)$foldid), 3L)
  expect_equal(update(cv$fit)$beta, cv$fit$beta)
  expect_refused(update(fit, 0.3), "must be named")
})

test_that("update() names what the call no longer holds", {
  fit <- do.call(foglasso, list(x, y, sets, nlambda = 3, control = foglasso_control(threads = 1)))
  expect_refused(update(fit, alpha = 1), "`x`, `y`, `groups`,? and `control` again")
  again <- update(fit, alpha = 1, x = x, y = y, groups = sets, control = NULL)
  expect_equal(again$beta, foglasso(x, y, sets, nlambda = 3, alpha = 1)$beta)

  through_dots <- lapply(list(x), foglasso, y = y, groups = sets, nlambda = 3)[[1]]
  expect_refused(update(through_dots, alpha = 1), "`x`, `y`,? and `groups` again")
  expect_equal(update(through_dots, x = x, y = y, groups = sets)$beta, fit$beta)
})

test_that("exact = TRUE refuses data that differ from the fit's only in their order", {
  for (family in all_families) {
    problem <- with_extras(toy_problem(family))
    fit <- fit_toy(problem, lambda = c(0.2, 0.1))
    data <- problem[c("x", "y", "weights", "offset", "covariates")]
    rownames(data$x) <- NULL
    exact <- function(data) do.call(coef, c(list(fit, s = 0.15, exact = TRUE), data))
    reversed <- toy_rows(data, 40:1)
    expect_close(stacked(exact(reversed)), stacked(exact(data)), 1e-4)
    for (name in names(data)) {
      expect_refused(exact(replace(data, name, reversed[name])), "not those of the fit")
    }
  }
})
