# Different ways to write one problem give one answer.

short_path <- function(problem, ...) fit_toy(problem, nlambda = 4, lambda.min.ratio = 0.1, ...)

expect_same_path <- function(fit, other, rows = TRUE) {
  testthat::expect_equal(fit$lambda, other$lambda, tolerance = 1e-7)
  testthat::expect_equal(fit$objective, other$objective, tolerance = 1e-7)
  expect_close(stacked(coef(fit)), stacked(coef(other))[rows, ], 2e-3)
}

for_all_models("integer weights are repeated rows", function(family, overlap) {
  problem <- c(with_extras(toy_problem(family, n = 60)), overlap = overlap, ties = "breslow")
  problem$weights <- rep_len(c(1, 3, 0, 2, 1), 60)
  repeated <- toy_rows(problem, rep(1:60, problem$weights))
  repeated$weights <- NULL
  fit <- short_path(problem)
  other <- short_path(repeated)
  expect_same_path(fit, other)
  expect_equal(deviance(fit), deviance(other), tolerance = 1e-4)
  expect_same_path(fit, short_path(problem, weights = problem$weights / 1000))
})

for_all_models("sparse x is dense x", function(family, overlap) {
  problem <- c(with_extras(toy_problem(family, n = 60)), overlap = overlap)
  problem$x[abs(problem$x) < 1.5] <- 0
  problem$x[, 6] <- 0
  sparse <- replace(problem, "x", list(Matrix::Matrix(problem$x, sparse = TRUE)))
  for (option in list(NULL, list(standardize = FALSE), list(intercept = FALSE))) {
    fit <- short_path(c(problem, option))
    expect_same_path(fit, short_path(c(sparse, option)))
  }
  expect_equal(predict_toy(fit, sparse), predict_toy(fit, problem))
  curve <- function(data) cv_toy(data, lambda = fit$lambda[1:2], foldid = rep(1:3, 20))$cvm
  expect_equal(curve(sparse), curve(problem), tolerance = 1e-3)
})

test_that("the penalties agree on disjoint sets that cover all genes", {
  for (family in all_models) {
    for (alpha in c(0, 0.5)) {
      problem <- c(toy_problem(family), alpha = alpha)
      problem$groups <- list(1:3, 4, 5:10, 11:12)
      fit <- short_path(problem, overlap = "sum")
      other <- short_path(problem, overlap = "latent")
      expect_same_path(fit, other)
      expect_close(as.matrix(fit$set_norm), as.matrix(other$set_norm), 2e-3)
    }
  }
})

for_all_models("the order of columns, sets and samples does not matter", function(family, overlap) {
  for (seed in 1:3) {
    problem <- c(toy_problem(family, n = 50, p = 30, seed = seed), overlap = overlap)
    withr::local_seed(seed)
    shuffled <- toy_rows(problem, sample(50))
    shuffled$x <- shuffled$x[, sample(30)]
    shuffled$groups <- lapply(sample(problem$groups), sample)
    fit <- short_path(problem)
    other <- short_path(shuffled)
    labels <- function(fit) {
      matrices <- per_class(coef(fit))
      as.vector(outer(rownames(matrices[[1]]), seq_along(matrices), paste))
    }
    expect_same_path(fit, other, match(labels(fit), labels(other)))
  }
})

test_that("the units of the genes do not matter", {
  problem <- toy_problem("binomial")
  units <- 10^seq(-8, 8, length.out = 12)
  fit <- short_path(problem)
  other <- short_path(problem, x = sweep(problem$x - 100, 2, units, "*"))
  expect_equal(fit$objective, other$objective, tolerance = 1e-7)
  expect_close(stacked(fit$beta), stacked(other$beta) * units, 1e-3)
})

for_all_models("the number of threads changes nothing", function(family, overlap) {
  # Large enough for the kernels to be shared among threads.
  problem <- c(toy_problem(family, n = 120, p = 2500), overlap = overlap)
  results <- lapply(1:2, function(threads) {
    cv <- cv_toy(problem,
      nlambda = 4, lambda.min.ratio = 0.5, foldid = rep(1:3, 40),
      control = foglasso_control(threads = threads)
    )
    c(cv$fit[c("lambda", "a0", "beta", "gap", "set_norm")], cv["cvm"])
  })
  expect_identical(results[[1]], results[[2]])
})

for_all_models("zeros are exact", function(family, overlap) {
  problem <- c(toy_problem(family, n = 50, p = 60), overlap = overlap, ungrouped = "drop")
  members <- vapply(problem$groups, function(set) colnames(problem$x) %in% set, logical(60))
  for (alpha in c(0, 0.5)) {
    fit <- fit_toy(problem, alpha = alpha, nlambda = 20, lambda.min.ratio = 0.2, tol = 1e-4)
    b <- Reduce(`+`, lapply(per_class(fit$beta), function(beta) as.matrix(beta * fit$scale)^2))
    norms <- as.matrix(fit$set_norm)
    expect_identical(fit$df, as.integer(colSums(b > 0)))
    expect_true(any(colSums(norms == 0) > 0 & colSums(norms > 0) > 0))
    expect_gt(min(norms[norms > 0]), 1e-9)
    if (overlap == "sum") {
      expect_equal(norms, sqrt(crossprod(members, b)), ignore_attr = TRUE)
    } else {
      expect_true(all(b[members %*% (norms > 0) == 0] == 0))
    }
  }
})

for_all_models("an upper limit is a lower limit on the negated gene", function(family, overlap) {
  problem <- c(toy_problem(family), overlap = overlap)
  fit <- short_path(problem, upper.limits = c(g1 = 0, g2 = 0), lower.limits = c(g4 = 0))
  problem$x[, 1:2] <- -problem$x[, 1:2]
  other <- short_path(problem, lower.limits = c(g1 = 0, g2 = 0, g4 = 0))
  expect_equal(fit$objective, other$objective, tolerance = 1e-7)
  expect_close(predict_toy(other, problem), predict_toy(fit, toy_problem(family)), 5e-3)
})
