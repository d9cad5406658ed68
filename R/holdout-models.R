# The models that assess_holdout() compares. `shared` holds the arguments that are common to all.

holdout_models <- function(x, shared, models) {
  if (!is_named_list(shared)) fog_abort("Arguments in {.arg ...} must be named, each once.")
  if (inherits(shared[["groups"]], "pathway_model")) {
    fog_abort(c(
      "{.arg groups} must be gene sets here, since every model is fitted anew.",
      i = 'Give the arguments of {.fn pathway_model}, with {.code models = "standard"}.'
    ))
  }
  if (any(pathway_arguments %in% names(shared))) models <- models %||% "standard"
  if (is.character(models)) {
    check_choice(models, "standard", "models")
    return(say_once(standard_models(x, shared)))
  }
  models <- models %||% default_models(shared[["overlap"]])
  check_models(models)
  say_once(for (k in seq_along(models)) {
    # The next model takes its matrix from this one, so that x is checked and held once.
    x <- models[[k]] <- prepare_listed(x, models[[k]], shared)
  })
  models
}

default_models <- function(overlap) {
  penalties <- c("sum", "latent")
  if (!is.null(overlap)) penalties <- check_choice(overlap, penalties, "overlap")
  c(
    list(lasso = list(alpha = 1, overlap = "sum")),
    lapply(stats::setNames(nm = penalties), function(penalty) list(overlap = penalty))
  )
}

check_models <- function(models) {
  if (!is_named_list(models) || length(models) == 0 || !all(vapply(models, is_named_list, NA))) {
    fog_abort(c(
      '{.arg models} must be "standard", or a list of lists of arguments, all with distinct names.',
      i = 'For example, {.code list(lasso = list(alpha = 1), latent = list(overlap = "latent"))}.'
    ))
  }
  # The full names also keep R's partial matching from letting one of these through.
  common <- c("x", "y", "family", "weights", "assay", "gene_ids", "collapse", "control", "...")
  own <- c(setdiff(names(formals(prepare_model)), common), pathway_arguments)
  wrong <- setdiff(unlist(lapply(models, names)), own)
  if (length(wrong) > 0) {
    fog_abort(c(
      "A model in {.arg models} cannot set {.arg {wrong}}.", i = "It can set {.arg {own}}."
    ))
  }
}

prepare_listed <- function(x, own, shared, pathways = FALSE) {
  arguments <- c(own, shared[!names(shared) %in% names(own)])
  pathways <- pathways || any(pathway_arguments %in% names(arguments))
  prepare <- if (pathways) "prepare_pathways" else "prepare_model"
  do.call(prepare, c(list(x = quote(x)), lapply(arguments, enquote)))
}

# The pathway model, and what it must beat if its pathways are to have helped.
standard_models <- function(x, shared) {
  pathways <- prepare_listed(x, list(), shared, pathways = TRUE)
  background <- background_model(pathways)
  background$recipe <- list(background = FALSE, adaptive = FALSE)
  lasso <- background
  lasso[c("alpha", "standardize", "recipe")] <- list(1, TRUE, NULL)
  lasso$penalty_factor[intersect(which(lasso$penalty_factor == 0), lasso$sets$index)] <- 1
  covariates <- lasso
  covariates$use[lasso$sets$index] <- FALSE
  covariates$lambda <- 1
  c(
    list(
      pathways = pathways, lasso = lasso, background = background,
      shuffled = replace(pathways, "shuffle", TRUE)
    ),
    if (!is.null(pathways$covariates)) list(covariates = covariates)
  )
}

# Where each gene's label goes. Sizes, overlaps and the genes that are in some set stay as they are.
draw_labels <- function(model) {
  genes <- unique(model$sets$index)
  replace(seq_len(ncol(model$x)), genes, genes[sample.int(length(genes))])
}

# A term that varies in one study alone, as its indicator does, is not learnt from the rest.
warn_study_covariates <- function(model, cohort) {
  if (is.null(cohort) || is.null(model$covariates)) return(invisible())
  unlearnt <- apply(model$covariates, 2, function(column) {
    constant_without <- function(study) length(unique(column[cohort != study])) == 1
    length(unique(column)) > 1 && any(vapply(levels(cohort), constant_without, NA))
  })
  names <- coded_terms(model$covariate_coding, unlearnt)
  if (length(names) == 0) return(invisible())
  fog_warn(c(
    "{.val {names}} in {.arg covariates} cannot be estimated for a study that {.arg cohort} leaves
     out, which gets another study's level.",
    i = "Measures of ranking, such as the AUC, may still be sound. Others are not."
  ), class = "foglasso_study_covariate")
}
