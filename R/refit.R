# `exact = TRUE`: the model of a fit, fitted again at other lambdas on data that the user gives.

check_no_refit_arguments <- function(...) {
  if (...length() == 0) return(invisible())
  early <- intersect(names(substitute(list(...))), names(formals(refit))[-(1:3)])
  if (length(early) > 0) {
    new <- sprintf("new%s", intersect(early, c("x", "offset", "covariates", "strata")))
    fog_abort(c(
      "{.arg {early}} {?is/are} only used with {.code exact = TRUE}.",
      i = if (length(new) > 0) "For new samples, use {.arg {new}}."
    ))
  }
  check_dots_unused(...)
}

# The fit knows its sets and penalty factors, but glmnet's users are used to giving them again.
refit <- function(fit, s, ..., x = NULL, y = NULL, weights = NULL, offset = NULL, covariates = NULL,
                  assay = NULL, groups = NULL, penalty.factor = NULL, control = fit$control,
                  strata = NULL) {
  check_dots_unused(...)
  if (!is.null(fit$stretch)) {
    fog_abort(c(
      "{.code exact = TRUE} does not apply to a pathway model, which mixes several fits.",
      i = "Give {.fn pathway_model} the {.arg lambda} that you want."
    ))
  }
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
  features <- as_features(x, assay, fit = fit)
  covariates <- restore_strata(covariates, fit, features)
  check_same(identical(colnames(features$x), fit$genes$names), "The columns of `x`")
  check_same(all(dim(features$x) == c(fit$nobs, fit$genes$count)), "The dimensions of `x`")
  if (!is.null(groups)) {
    given <- match_sets(groups, features$x, map = fit$genes$map)$index
    own <- utils::head(fit$sets$index, length(fit$sets$index) - fit$sets$singletons)
    check_same(identical(given, own), "The sets of `groups`")
  }
  if (!is.null(penalty.factor)) {
    given <- as_penalty_factor(penalty.factor, features)
    check_same(identical(given, fit$penalty.factor), "The values of `penalty.factor`")
  }
  data <- prepare_samples(
    features, y, fit$family, covariates, weights, offset, fit$ties %||% "efron", strata, settings
  )
  # Singletons are among the fit's sets already, so none are added again.
  penalty <- prepare_penalty(
    fit$sets, features, fit$penalty.factor, fit[["sign"]], fit$ungrouped, settings
  )
  model <- c(settings, data, penalty)
  again <- fit_model(model, fit$call)
  summaries <- c("null_loss", "scale", "levels", "covariate_coding", "offset")
  check_same(identical(again$strata$levels, fit$strata$levels), "The `strata`")
  check_same(isTRUE(all.equal(again[summaries], fit[summaries], tolerance = 1e-6)), "The data")
  # Shuffled data have the same summaries as the fit's own, but its path does not fit them as well.
  excess <- path_loss(fit, model) - (1 - fit$dev.ratio) * fit$null_loss
  check_same(isTRUE(all(abs(excess) <= 1e-6 * fit$null_loss)), "The data")
  again
}

check_same <- function(same, what) {
  if (!same) fog_abort("{what} given with {.code exact = TRUE} are not those of the fit.")
}
