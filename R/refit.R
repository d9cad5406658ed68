# `exact = TRUE`: the model of a fit, fitted again at other lambdas on data that the user gives.

check_no_refit_arguments <- function(...) {
  if (...length() == 0) return(invisible())
  early <- intersect(names(substitute(list(...))), names(formals(refit))[-(1:3)])
  if (length(early) > 0) fog_abort("{.arg {early}} {?is/are} only used with {.code exact = TRUE}.")
  check_dots_unused(...)
}

# The fit knows its sets and penalty factors, but glmnet's users are used to giving them again.
refit <- function(fit, s, ..., x = NULL, y = NULL, weights = NULL, offset = NULL, covariates = NULL,
                  assay = NULL, groups = NULL, penalty.factor = NULL, control = fit$control) {
  check_dots_unused(...)
  needed <- c(
    x = is.null(x), y = is.null(y), weights = fit$weighted && is.null(weights),
    offset = fit$offset && is.null(offset),
    covariates = !is.null(fit$covariates) && is.null(covariates)
  )
  needed <- names(which(needed))
  if (length(needed) > 0) {
    fog_abort("{.code exact = TRUE} needs the training data again: give {.arg {needed}}.")
  }
  settings <- c(
    unclass(fit)[c("alpha", "overlap", "standardize", "intercept", "balance")],
    path_settings(unique(s), 1, NULL, NULL), list(control = as_control(control))
  )
  features <- as_features(x, fit_assay(fit, x, assay))
  check_same(identical(colnames(features$x), fit$genes$names), "The columns of `x`")
  check_same(all(dim(features$x) == c(fit$nobs, fit$genes$count)), "The dimensions of `x`")
  if (!is.null(groups)) {
    given <- match_sets(groups, features$x)$index
    own <- utils::head(fit$sets$index, length(fit$sets$index) - fit$sets$singletons)
    check_same(identical(given, own), "The sets of `groups`")
  }
  if (!is.null(penalty.factor)) {
    given <- as_penalty_factor(penalty.factor, features$x)
    check_same(identical(given, fit$penalty.factor), "The values of `penalty.factor`")
  }
  data <- prepare_samples(
    features, y, fit$family, covariates, weights, offset, fit$ties %||% "efron", settings
  )
  # Singletons are among the fit's sets already, so none are added again.
  penalty <- prepare_penalty(fit$sets, features$x, fit$penalty.factor, fit$ungrouped, settings)
  again <- fit_model(c(settings, data, penalty), fit$call)
  summaries <- c("null_loss", "scale", "levels", "covariate_coding", "offset")
  check_same(isTRUE(all.equal(again[summaries], fit[summaries], tolerance = 1e-6)), "The data")
  again
}

check_same <- function(same, what) {
  if (!same) fog_abort("{what} given with {.code exact = TRUE} are not those of the fit.")
}
