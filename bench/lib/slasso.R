# The baseline of the paper's Figure 1, after its description of SLasso (Jenatton, Audibert and
# Bach). A norm r is the least (r^2 / eta + eta) / 2 over eta > 0, so the fit alternates between
# setting each eta to its norm and solving a weighted ridge regression.
#
# Returns the objective at each lambda, for foglasso's gaussian "sum" model with alpha = 0.5.
slasso <- function(problem, lambdas, tol = 1e-5, maxit = 1000) {
  x <- standardise(problem$x)
  y <- problem$y - mean(problem$y)
  n <- nrow(x)
  sizes <- lengths(problem$groups)
  members <- Matrix::sparseMatrix(
    rep(seq_along(sizes), sizes), match(unlist(problem$groups), colnames(x)),
    x = 1, dims = c(length(sizes), ncol(x))
  )
  squared_norms <- function(beta) as.vector(members %*% beta^2)
  objective <- function(beta, lambda) {
    penalty <- sum(abs(beta)) + sum(sqrt(sizes * squared_norms(beta)))
    mean((y - x %*% beta)^2) / 2 + lambda * penalty / 2
  }
  # With more genes than samples, the n x n form of ridge regression is the cheaper solve.
  ridge <- function(weights) {
    scaled <- x * rep(1 / sqrt(weights), each = n)
    drop(crossprod(scaled, solve(tcrossprod(scaled) + diag(n), y))) / sqrt(weights)
  }

  beta <- numeric(ncol(x))
  objectives <- numeric(length(lambdas))
  for (k in seq_along(lambdas)) {
    value <- Inf
    for (iteration in seq_len(maxit)) {
      # A zero would stay zero for ever, so each lambda starts with smoothed norms.
      smoothing <- max(1e-3 * 0.8^iteration, 1e-9)^2
      from_sets <- Matrix::crossprod(members, sqrt(sizes / (squared_norms(beta) + smoothing)))
      beta <- ridge(n * lambdas[k] / 2 * (1 / sqrt(beta^2 + smoothing) + as.vector(from_sets)))
      previous <- value
      value <- objective(beta, lambdas[k])
      if (abs(previous - value) <= tol * value) break
    }
    objectives[k] <- value
  }
  objectives
}
