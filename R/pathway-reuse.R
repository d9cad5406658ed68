# A pathway model in place of `groups`: another analysis with its sets and its penalty.

model_sets <- function(object, x, group.weights) {
  fit <- check_fit(object, "groups")$fit
  if (!identical(colnames(x), fit$genes$names) || ncol(x) != fit$genes$count) {
    fog_abort("{.arg groups} is a {.fn pathway_model} of other columns than those of {.arg x}.")
  }
  if (!is.null(group.weights)) {
    fog_abort("{.arg group.weights} cannot be set when {.arg groups} is a {.fn pathway_model}.")
  }
  # Adaptive weights have seen the outcome, so these are the ones from before.
  object$sets
}

# prepare_model(), with the penalty and the scaling of a fit as its defaults.
prepare_like <- function(fit) {
  function(..., family = fit$family, alpha = fit$alpha, overlap = fit$overlap,
           ungrouped = fit$ungrouped, standardize = fit$standardize) {
    prepare_model(
      ...,
      family = family, alpha = alpha, overlap = overlap, ungrouped = ungrouped,
      standardize = standardize
    )
  }
}

# A model holds no data, so what it was given for each sample or gene does not come with it.
warn_left_behind <- function(model, given) {
  own <- c(
    "subject", "covariates", "strata", "weights", "offset", "balance", "penalty.factor",
    "lower.limits", "upper.limits", "gene_ids", "collapse"
  )
  absent <- setdiff(intersect(names(Filter(Negate(is.null), as.list(model$call))), own), given)
  if (length(absent) == 0) return(invisible())
  fog_warn(c(
    "The model in {.arg groups} was fitted with {.arg {absent}}, but this call is without.",
    i = "Only its sets and penalty carry over. Give {cli::qty(absent)}{?it/them} again."
  ), class = "foglasso_left_behind")
}
