# Linear predictors and what is derived from them. A "link" is an array of samples by linear
# predictors (one, or a class each) by lambdas.

# The link of some rows of a model's own data.
model_link <- function(fit, model, rows) {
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

# x[rows, columns] %*% beta from the used columns alone, taken `block` stored values at a time.
gene_effects <- function(x, rows, columns, beta, block = 2e6) {
  used <- which(used_genes(beta))
  density <- if (is.matrix(x)) 1 else length(x@x) / prod(dim(x))
  effects <- matrix(0, length(rows), ncol(beta))
  for (genes in split(used, as.integer(seq_along(used) * density * length(rows) / block))) {
    part <- x[rows, columns[genes], drop = FALSE]
    coefficients <- beta[genes, , drop = FALSE]
    # A product of two sparse matrices is slow when, as here, its result is dense.
    if (!is.matrix(x)) coefficients <- as.matrix(coefficients)
    effects <- effects + as.matrix(part %*% coefficients)
  }
  unname(effects)
}

# A link with one linear predictor, as a matrix of samples by lambdas.
link_matrix <- function(link) matrix(link, nrow(link))

inverse_link <- function(link, family) {
  link[] <- get_family(family)$inverse_link(link)
  link
}
