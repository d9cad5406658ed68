# A pathway model on one set of training rows: its parts, and their mixture.
#
# Each part is an ordinary model with a path of its own, from its own largest lambda down by the
# same ratios. A *mixture* is a list of the fitted `parts` and of the `empty` model, which has the
# unpenalised terms alone. docs/findings.md has the measurements behind the constants.

# The background is an elastic net of all genes: an l1 term, and one norm with this weight times
# the root of their number. Weights from 0.1 to 0.6 predict alike, and the larger cost more.
background_weight <- 0.3
background_alpha <- 0.5

# A mean of shrunken fits is shrunken twice over, so cross-validation may stretch it back by one
# of these factors, as the elastic net rescales its coefficients.
stretches <- c(1, 1.25, 1.5)

# A pilot fit of the adaptive step ends at this share of its largest lambda, where it holds most
# sets that matter. A second round halves the sets that the first leaves, and a third adds error.
pilot_ratio <- 0.05
pilot_rounds <- 2

background_model <- function(model) {
  allowed <- replace(rep(TRUE, ncol(model$x)), c(model$excluded, which(is.na(model$sign))), FALSE)
  in_set <- tabulate(model$sets$index, ncol(model$x)) > 0
  genes <- which(allowed & (model$penalty_factor > 0 | in_set))
  model$sets <- list(
    name = "background", index = genes, size = length(genes),
    weight = background_weight * sqrt(length(genes)), singletons = 0L
  )
  model[c("use", "alpha", "overlap")] <- list(allowed, background_alpha, "latent")
  model["dfmax"] <- list(NULL)
  model
}

# The sets that the pilot left out stay out, and the weaker of the others pay more.
adapt_model <- function(model, pilot, weight) {
  sets <- model$sets
  score <- sqrt(sets$size) * unname(pilot$set_norm[, length(pilot$lambda)])
  if (!any(score > 0)) return(model)
  sets$weight <- ifelse(score > 0, weight * sqrt(max(score) / score), Inf)
  model$use[setdiff(sets$index, solver_sets(sets)$index)] <- FALSE
  model$sets <- sets
  model
}

with_path <- function(model, count, ratio) {
  model[c("nlambda", "lambda_min_ratio", "lambda", "dfmax")] <- list(count, ratio, NULL, NULL)
  model
}

# A mixture for each of the `tasks`, which have no lambdas of their own. The parts of all tasks are
# fitted together, so that the threads have enough to do.
fit_mixtures <- function(tasks, model, runner) {
  fit_each <- function(parts, set_norms = vapply(tasks, `[[`, NA, "set_norms")) {
    jobs <- Map(function(task, k, norms) {
      new_task(k, task$rows, label = task$label, set_norms = norms)
    }, tasks, seq_along(parts), set_norms)
    fit_tasks_here(jobs, parts, runner)
  }
  pathways <- lapply(tasks, function(task) replace(model, "alpha", task$alpha))
  for (round in seq_len(pilot_rounds * model$recipe$adaptive)) {
    pilots <- fit_each(lapply(pathways, with_path, 2L, pilot_ratio), TRUE)
    pathways <- Map(adapt_model, pathways, pilots, list(model$sets$weight))
  }
  background <- if (model$recipe$background) list(background_model(model))
  parts <- c(pathways, rep(background, length(tasks)))
  owner <- rep_len(seq_along(tasks), length(parts))
  starts <- NULL
  if (!is.null(model$lambda)) {
    # The user's lambdas are the pathways', and the background's keep step with them.
    starts <- fit_each(lapply(parts, with_path, 1L, 1), FALSE)
    largest <- vapply(starts, `[[`, 0, "lambda")
    parts <- Map(function(part, ratio) {
      replace(part, "lambda", list(model$lambda * ratio))
    }, parts, largest / largest[owner])
  }
  fits <- fit_each(parts)
  lapply(seq_along(tasks), function(k) {
    own <- fits[owner == k]
    list(
      parts = lapply(own, function(fit) path_steps_of(fit, seq_along(own[[1]]$lambda))),
      empty = path_steps_of((starts %||% fits)[[k]], 1)
    )
  })
}

# The number of paths that fit_mixtures() fits for each task.
count_parts <- function(model) {
  recipe <- model$recipe
  if (is.null(recipe)) return(1)
  (1 + recipe$background) * (1 + !is.null(model$lambda)) + pilot_rounds * recipe$adaptive
}

# A fit with only these steps of its path.
path_steps_of <- function(fit, steps) {
  if (identical(steps, seq_along(fit$lambda))) return(fit)
  take <- function(path) {
    if (is.list(path)) return(lapply(path, take))
    if (is.null(dim(path))) path[steps] else path[, steps, drop = FALSE]
  }
  fields <- c(
    "a0", "beta", "covariates", "lambda", "df", "dev.ratio", "objective", "gap", "converged",
    "status", "iterations", "set_norm"
  )
  fit[fields] <- lapply(fit[fields], take)
  fit
}

# The mixture as one fit: the mean of the parts, moved away from the empty model by `stretch`.
mixed_fit <- function(mixture, stretch) {
  parts <- mixture$parts
  fit <- parts[[1]]
  share <- stretch / length(parts)
  empty <- path_steps_of(mixture$empty, rep(1, length(fit$lambda)))
  mix <- function(field, fits, weights) weighted_paths(lapply(fits, `[[`, field), weights)
  for (field in c("a0", "beta", "covariates")) {
    fit[field] <- list(mix(field, c(parts, list(empty)), c(rep(share, length(parts)), 1 - stretch)))
  }
  fit$df <- count_genes(fit$beta)
  fit$stretch <- stretch
  if (!is.null(fit$set_norm)) fit$set_norm <- share * fit$set_norm
  if (length(parts) > 1) {
    # Unpenalised genes are in the empty model too, which is no part of the background.
    fit$background <- mix("beta", list(parts[[2]], empty), c(share, -share))
    fit$scale <- pmax(fit$scale, parts[[2]]$scale)
    fit$gap <- pmax(fit$gap, parts[[2]]$gap)
    fit$status <- ifelse(fit$converged, parts[[2]]$status, fit$status)
    fit$converged <- fit$converged & parts[[2]]$converged
  }
  fit
}

weighted_paths <- function(paths, weights) {
  first <- paths[[1]]
  if (is.null(first)) return(NULL)
  if (is.list(first)) {
    classes <- stats::setNames(seq_along(first), names(first))
    return(lapply(classes, function(k) weighted_paths(lapply(paths, `[[`, k), weights)))
  }
  total <- Reduce(`+`, Map(`*`, paths, weights))
  if (isS4(total)) Matrix::drop0(total) else total
}
