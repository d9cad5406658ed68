# Fits against a conic solver.

skip_if_not_installed("ECOSolveR")

for_all_models("the fit is optimal and the gap is honest", function(family, overlap) {
  for (alpha in c(0, 0.5, 1)) {
    problem <- hard_problem(family, overlap, alpha)
    known <- expect_optimal(problem)
    for (control in list(foglasso_control(tol = 0.05), foglasso_control(tol = 1e-9, maxit = 2))) {
      rough <- suppressWarnings(fit_toy(problem, lambda = known$lambda, control = control))
      expect_identical(rough$converged, rough$gap <= control$tol)
      expect_certified(rough, known$setup, 1:2, known$optima)
    }
  }
})

for_all_models("the defaults are optimal with more genes than samples", function(family, overlap) {
  expect_optimal(c(toy_problem(family, n = 20, p = 26), overlap = overlap))
})

for_all_models("it is optimal without intercept or standardisation", function(family, overlap) {
  problem <- c(toy_problem(family, n = 24), overlap = overlap, ungrouped = "lasso")
  problem$ties <- "breslow"
  expect_optimal(c(problem, intercept = FALSE))
  expect_optimal(c(problem, standardize = FALSE))
})

for_all_models("the first lambda is the exact largest one", function(family, overlap) {
  for (alpha in c(0, 0.5, 1)) {
    problem <- c(with_extras(toy_problem(family)), overlap = overlap, alpha = alpha)
    problem$ungrouped <- "drop"
    setup <- oracle_setup(problem)
    fit <- fit_toy(problem, nlambda = 2, lambda.min.ratio = 0.999)
    expected <- oracle_largest_lambda(setup, oracle_link(setup, fit, 1))
    expect_equal(fit$lambda[1], expected, tolerance = 1e-6)
    expect_identical(fit$df > 0, c(FALSE, TRUE))
  }
})

for_all_models("the first lambda allows for unpenalised genes", function(family, overlap) {
  for (alpha in c(0, 0.5)) {
    problem <- hard_problem(family, overlap, alpha)
    setup <- oracle_setup(problem)
    fit <- fit_toy(problem, nlambda = 2, lambda.min.ratio = 0.99)
    b <- stacked(fit$beta) * setup$scale
    expect_lte(oracle_penalty(setup, b[, 1]), accuracy)
    expect_gt(oracle_penalty(setup, b[, 2]), 1e-5)
    expect_close(fit$objective[1], oracle_optimum(setup, fit$lambda[1]), accuracy)
  }
})

test_that("the paper's method is optimal too", {
  for (family in all_models) {
    problem <- hard_problem(family, "sum", 0.5)
    expect_optimal(problem, control = foglasso_control(tol = 1e-9, method = "paper"))
  }
})

test_that("the paper's method certifies a badly conditioned network in few iterations", {
  problem <- c(toy_problem(n = 20, p = 60), overlap = "sum")
  problem$x <- problem$x + 4 * problem$x[, 1]
  genes <- colnames(problem$x)
  problem$groups <- withr::with_seed(1, replicate(150, sample(genes, 2), simplify = FALSE))
  control <- foglasso_control(method = "paper", maxit = 3000)
  fit <- fit_toy(problem, nlambda = 3, lambda.min.ratio = 0.002, control = control)
  expect_true(all(fit$converged))
  optima <- vapply(fit$lambda[2:3], oracle_optimum, 0, setup = oracle_setup(problem))
  expect_close(fit$objective[2:3] / optima, c(1, 1), control$tol)
  expect_lte(max((fit$objective * (1 - fit$gap))[2:3] - optima), accuracy)
})

test_that("a set given twice counts twice", {
  for (overlap in c("sum", "latent")) {
    problem <- c(toy_problem(), overlap = overlap)
    problem$groups$again <- problem$groups$set1
    expect_optimal(problem)
  }
})
