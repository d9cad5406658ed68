# Limits of 0 on the coefficients. The toy outcomes rise with genes 1 and 4, and fall with gene 2.

limits <- list(
  lower.limits = replace(rep(-Inf, 12), c(1, 2, 5, 7, 11), 0),
  upper.limits = replace(rep(Inf, 12), c(4, 6, 7, 12), 0)
)

test_that("alpha = 1 is glmnet's lasso with the same limits", {
  skip_if_not_installed("glmnet")
  for (family in c("gaussian", "binomial", "poisson", "cox")) {
    problem <- toy_problem(family, n = 80)
    for (given in list(list(lower.limits = 0), list(upper.limits = 0), limits)) {
      fit <- fit_toy(c(problem, given),
        alpha = 1, ties = "breslow", nlambda = 4, lambda.min.ratio = 0.05, tol = 1e-12
      )
      shared <- c(problem[c("x", "y", "family")], given, list(lambda = fit$lambda))
      expect_close(stacked(coef(fit)), stacked(coef(do.call(tight_glmnet, shared))), 2e-4)
    }
  }
})

for_all_models("signed fits are optimal, from the exact first lambda", function(family, overlap) {
  skip_if_not_installed("ECOSolveR")
  for (alpha in c(0, 0.5)) {
    problem <- c(toy_problem(family, n = 26), limits, overlap = overlap, alpha = alpha)
    problem$ungrouped <- "singleton"
    known <- expect_optimal(problem)
    rough <- fit_toy(problem, lambda = known$lambda, tol = 0.05)
    expect_certified(rough, known$setup, 1:2, known$optima)
    b <- stacked(rough$beta)
    expect_true(all(b >= limits$lower.limits & b <= limits$upper.limits))
    first <- fit_toy(problem, nlambda = 1)
    largest <- oracle_largest_lambda(known$setup, oracle_link(known$setup, first, 1))
    expect_equal(first$lambda, largest, tolerance = 1e-6)
  }
})

for_all_models("signs hold for unpenalised genes and sets too", function(family, overlap) {
  skip_if_not_installed("ECOSolveR")
  expect_optimal(c(hard_problem(family, overlap, 0.5), limits))
})

test_that("limits follow genes by name, into sparse x, folds and refits", {
  problem <- toy_problem()
  positions <- list(lower.limits = replace(rep(-Inf, 12), 2, 0))
  fit <- fit_toy(c(problem, positions), lambda = c(0.2, 0.05))
  expect_identical(unname(fit$beta["g2", ]), c(0, 0))
  expect_output(print(fit), "Limits: 1 gene at least 0\n")
  sparse <- Matrix::Matrix(problem$x, sparse = TRUE)
  cv <- cv_toy(problem,
    x = sparse, lower.limits = c(g2 = 0), lambda = fit$lambda, foldid = rep(1:2, 20), keep = TRUE
  )
  expect_equal(coef(cv$fit), coef(fit), tolerance = 1e-4)
  odd <- cv$foldid == 1
  half <- fit_toy(c(toy_rows(problem, !odd), positions), lambda = fit$lambda)
  expect_close(cv$fit.preval[odd, ], predict(half, problem$x[odd, ]), 1e-3)
  expect_identical(coef(fit, 0.01, exact = TRUE, x = problem$x, y = problem$y)["g2", 1], 0)
  expect_refused(fit_toy(problem, lower.limits = -1), "lower.limits")
})
