# Linear predictors and what is derived from them. A "link" is an array of samples by linear
# predictors (one, or a class each) by lambdas.

# The link of some rows of a model's own data.
model_link <- function(fit, model, rows) {
  # Beside a large x, R would let dead links pile up to the size of x before it collected them.
  if (length(rows) * length(fit$lambda) > 2^21) gc(FALSE)
  linear_predictor(
    fit, model$x, rows, seq_len(ncol(model$x)), model$covariates[rows, , drop = FALSE],
    model$offset[rows, , drop = FALSE]
  )
}

# `columns` gives the column of x for each gene of the fit. `covariates` and `offset` have `rows`.
linear_predictor <- function(fit, x, rows, columns, covariates, offset) {
  beta <- per_class(fit$beta)
  steps <- ncol(beta[[1]])
  a0 <- matrix(fit$a0 %||% 0, length(beta), steps)
  link <- array(0, c(length(rows), length(beta), steps))
  for (k in seq_along(beta)) {
    eta <- gene_effects(x, rows, columns, beta[[k]]) + rep(a0[k, ], each = length(rows))
    if (!is.null(covariates)) eta <- eta + covariates %*% per_class(fit$covariates)[[k]]
    link[, k, ] <- if (is.null(offset)) eta else eta + offset[, k]
  }
  link
}

used_genes <- function(beta) {
  Reduce(`|`, lapply(per_class(beta), function(b) tabulate(b@i + 1L, nrow(b)) > 0))
}

# x[rows, columns] %*% beta, from the used columns alone and with no copy of them.
gene_effects <- function(x, rows, columns, beta) {
  if (is.unsorted(rows, strictly = TRUE)) {
    sorted <- sort(unique(rows))
    return(gene_effects(x, sorted, columns, beta)[match(rows, sorted), , drop = FALSE])
  }
  places <- list(rows = as.integer(rows), columns = as.integer(columns))
  effects <- solver_value(call_solver(rust_effects, x, places, beta))
  dim(effects) <- c(length(rows), ncol(beta))
  effects
}

# A link with one linear predictor, as a matrix of samples by lambdas.
link_matrix <- function(link) matrix(link, nrow(link))

inverse_link <- function(link, family) {
  link[] <- get_family(family)$inverse_link(link)
  link
}
