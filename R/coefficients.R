# Coefficients at any lambda: read off the path, or fitted again.

#' @rdname predict.foglasso
#' @export
coef.foglasso <- function(object, s = NULL, exact = FALSE, ...) {
  coefficient_matrices(fit_at(object, s, exact, ...))
}

# The fit with `lambda`, `a0`, `beta`, `covariates` and the training link taken at `s`.
fit_at <- function(fit, s, exact = FALSE, ...) {
  check_fit(fit)
  exact <- check_flag(exact, "exact")
  if (!exact) check_no_refit_arguments(...)
  if (is.null(s) && !exact) return(fit)
  lambda <- if (is.null(s)) fit$lambda else check_numbers(s, "s", 0)
  if (exact) fit <- refit(fit, lambda, ...)
  weights <- interpolation_weights(fit, lambda)
  colnames(weights) <- names(s) %||% paste0("s", seq_along(lambda))
  blend <- function(path) {
    if (is.list(path)) return(lapply(path, blend))
    if (is.matrix(path)) as.matrix(path %*% weights) else Matrix::drop0(path %*% weights)
  }
  fit$beta <- blend(fit$beta)
  if (!is.null(fit$a0)) fit$a0 <- blend(matrix(fit$a0, ncol = length(fit$lambda)))
  if (!is.null(fit$covariates)) fit$covariates <- blend(fit$covariates)
  if (!is.null(fit$background)) fit$background <- blend(fit$background)
  if (!is.null(fit$training)) fit$training$link <- blend(fit$training$link)
  fit$lambda <- lambda
  fit
}

# A sparse matrix W such that `path %*% W` is the path at `s`, linear in lambda between neighbours.
interpolation_weights <- function(fit, s) {
  lambda <- fit$lambda
  warn_outside_path(fit, s)
  s <- pmin(pmax(s, min(lambda)), max(lambda))
  above <- findInterval(-s, -lambda)
  below <- pmin(above + 1L, length(lambda))
  width <- lambda[above] - lambda[below]
  share <- ifelse(width > 0, (lambda[above] - s) / width, 0)
  # A lambda of the path that was rounded on its way here must not pick up its neighbour's genes.
  share[share < 1e-10] <- 0
  share[share > 1 - 1e-10] <- 1
  Matrix::drop0(Matrix::sparseMatrix(
    i = c(above, below), j = rep(seq_along(s), 2), x = c(1 - share, share),
    dims = c(length(lambda), length(s))
  ))
}

warn_outside_path <- function(fit, s) {
  ends <- range(fit$lambda)
  # Above a lambda whose penalty is zero, the model stays the same.
  empty <- fit$df[1] == 0 ||
    fit$objective[1] <= (1 + 1e-10) * (1 - fit$dev.ratio[1]) * fit$null_loss
  outside <- s < ends[1] * (1 - 1e-6) | (s > ends[2] * (1 + 1e-6) & !empty)
  if (!any(outside)) return(invisible())
  fog_warn(
    c(
      "{.arg s} = {signif(s[outside][1], 4)} lies outside the path, which runs from
       {signif(ends[2], 4)} to {signif(ends[1], 4)}, so its nearest end is used.",
      i = "Fit that lambda, with {.arg lambda} in {.fn foglasso} or {.code exact = TRUE} in
           {.fn coef} and {.fn predict}."
    ),
    class = "foglasso_range_warning"
  )
}

coefficient_matrices <- function(fit) {
  beta <- per_class(fit$beta)
  a0 <- if (!is.null(fit$a0)) matrix(fit$a0, length(beta))
  matrices <- lapply(stats::setNames(seq_along(beta), names(beta)), function(k) {
    covariates <- if (!is.null(fit$covariates)) per_class(fit$covariates)[[k]]
    free <- rbind("(Intercept)" = a0[k, ], covariates)
    if (is.null(free)) return(beta[[k]])
    all <- rbind(free, beta[[k]])
    dimnames(all) <- list(c(rownames(free), rownames(beta[[k]])), colnames(beta[[k]]))
    all
  })
  if (family_of(fit)$by_level) matrices else matrices[[1]]
}

nonzero_genes <- function(beta) {
  if (is.list(beta)) return(lapply(beta, nonzero_genes))
  step <- factor(rep(seq_len(ncol(beta)), diff(beta@p)), seq_len(ncol(beta)))
  stats::setNames(split(beta@i + 1L, step), colnames(beta))
}
