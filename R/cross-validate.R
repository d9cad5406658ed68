# Cross-validation of a prepared model, on all of its rows or, for a holdout, on some.

count_cv_paths <- function(model, nfolds) length(model$alpha) * (nfolds + 1) * count_parts(model)

tuner_of <- function(model) if (is.null(model$recipe)) cross_validate else tune_pathways

# `foldid` has a fold in 1, 2, ... for each of the increasing `rows`. `label` says in errors what
# the rows are.
cross_validate <- function(prepared, runner, foldid, measure, rows = seq_along(foldid),
                           keep = FALSE, label = NULL) {
  models <- list(prepared)
  weights <- measure_weights(measure, prepared, rows)
  full_tasks <- lapply(prepared$alpha, function(alpha) {
    new_task(rows = rows, alpha = alpha, label = label)
  })
  at_lambdas <- function(task, lambda) {
    fold_tasks(replace(task, "lambda", list(lambda)), foldid, weights)
  }
  run <- function(tasks) fit_tasks(tasks, models, runner, score_fold, measure, keep)

  if (is.null(prepared$lambda) || !is.null(prepared$dfmax)) {
    # The folds wait for the lambdas of the full fits, which stay here so that x travels once.
    fits <- fit_tasks_here(full_tasks, models, runner)
    scores <- run(do.call(c, Map(at_lambdas, full_tasks, lapply(fits, `[[`, "lambda"))))
  } else {
    results <- run(c(full_tasks, do.call(c, lapply(full_tasks, at_lambdas, prepared$lambda))))
    fits <- results[seq_along(full_tasks)]
    scores <- results[-seq_along(full_tasks)]
  }
  scores <- unname(split(scores, rep(seq_along(fits), each = max(foldid))))
  new_cv(fits, scores, foldid, as.vector(rowsum(weights, foldid)), measure)
}

# The `task` without each fold, whose rows and `weights` it carries as its test.
fold_tasks <- function(task, foldid, weights) {
  folds <- unname(split(seq_along(foldid), foldid))
  Map(function(test, number) {
    name <- paste(c(paste("fold", number), task$label), collapse = " of ")
    fold <- new_task(task$model, task$rows[-test], task$lambda, task$alpha, name, set_norms = FALSE)
    c(fold, list(test = task$rows[test], test_weights = weights[test]))
  }, folds, seq_along(folds))
}

# `fit` and `link` are evaluated only if the measure needs them.
score_fold <- function(fit, task, model, measure, keep, link = model_link(fit, model, task$test)) {
  if (is.null(task[["test"]])) return(fit)
  list(
    value = score_fit(fit, model, measure, task$rows, task$test, task$test_weights, link),
    link = if (keep) comparable_link(link, fit, model, task$rows)
  )
}

# Without an intercept a link has no level of its own, so each fold's is set by its training rows.
comparable_link <- function(link, fit, model, train) {
  if (family_of(model$response)$intercept) return(link)
  training <- matrix(model_link(fit, model, train), length(train))
  link - rep(weighted_means(training, model$response$weights[train]), each = nrow(link))
}

# `scores` has, for each of the `fits`, the result of score_fold() for each fold.
new_cv <- function(fits, scores, foldid, fold_weights, measure) {
  values <- lapply(scores, function(folds) do.call(rbind, lapply(folds, `[[`, "value")))
  scored <- scored_folds(values[[1]], fold_weights, measure)
  curves <- Map(function(fit, value) {
    curve <- fold_summary(value[scored, , drop = FALSE], fold_weights[scored])
    data.frame(alpha = fit$alpha, lambda = fit$lambda, curve, nzero = fit$df)
  }, fits, values)
  sign <- if (measure$maximise) -1 else 1
  best <- which.min(vapply(curves, function(curve) min(sign * curve$cvm), 0))
  curve <- curves[[best]]
  loss <- sign * curve$cvm
  lowest <- which.min(loss)
  index <- c(min = lowest, "1se" = which(loss <= loss[lowest] + curve$cvsd[lowest])[1])
  cv <- list(
    lambda = curve$lambda, cvm = curve$cvm, cvsd = curve$cvsd,
    cvup = curve$cvm + curve$cvsd, cvlo = curve$cvm - curve$cvsd, nzero = curve$nzero,
    name = stats::setNames(measure$label, measure$name),
    lambda.min = curve$lambda[index[["min"]]], lambda.1se = curve$lambda[index[["1se"]]],
    index = matrix(index, dimnames = list(names(index), "Lambda")),
    alpha = fits[[best]]$alpha, curves = do.call(rbind, curves), foldid = foldid,
    fit = fits[[best]], format = fit_format
  )
  cv$fit.preval <- held_out_link(scores[[best]], foldid, cv$fit)
  structure(cv, class = "cv.foglasso")
}

scored_folds <- function(values, fold_weights, measure) {
  weighted <- fold_weights > 0
  scored <- weighted & !is.na(values[, 1])
  need <- paste(measure$label, "needs", measure$needs)
  advice <- c(i = "Use fewer folds, or another {.arg type.measure}.")
  if (sum(scored) < 2) {
    fog_abort(c(paste(need, "in two or more folds, not {sum(scored)}."), advice))
  }
  if (any(weighted & !scored)) {
    fog_warn(
      c("{need}, so it is the mean of only {sum(scored)} of the {length(scored)} folds.", advice),
      class = "foglasso_fold_warning"
    )
  }
  scored
}

# glmnet's mean and standard error over folds. A loss that overflowed is infinitely bad.
fold_summary <- function(values, weights) {
  weights <- weights / sum(weights)
  cvm <- colSums(values * weights)
  cvsd <- sqrt(colSums(sweep(values, 2, cvm)^2 * weights) / (nrow(values) - 1))
  list(cvm = replace(cvm, is.na(cvm), Inf), cvsd = replace(cvsd, is.na(cvsd), Inf))
}

held_out_link <- function(scores, foldid, fit) {
  if (is.null(scores[[1]]$link)) return(NULL)
  link <- array(0, c(length(foldid), dim(scores[[1]]$link)[-1]))
  for (fold in seq_along(scores)) link[foldid == fold, , ] <- scores[[fold]]$link
  present_link(link, fit)
}
