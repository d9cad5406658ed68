# Cross-validation of a pathway model. Nothing that a fold is fitted with has seen its samples: the
# scales, the adaptive weights and the largest lambdas are those of its training part.

# The arguments and the value are those of cross_validate().
tune_pathways <- function(prepared, runner, foldid, measure, rows = seq_along(foldid),
                          keep = FALSE, label = NULL) {
  weights <- measure_weights(measure, prepared, rows)
  full_tasks <- lapply(prepared$alpha, function(alpha) {
    new_task(rows = rows, alpha = alpha, label = label)
  })
  mixtures <- fit_mixtures(full_tasks, prepared, runner)
  if (is.null(prepared$lambda)) {
    # The default ratio depends on the number of samples, which must not change it for the folds.
    prepared$lambda_min_ratio <- lambda_min_ratio(prepared, rows)
  }
  prepared["dfmax"] <- list(NULL)
  tasks <- do.call(c, lapply(prepared$alpha, function(alpha) {
    fold_tasks(new_task(rows = rows, alpha = alpha, label = label), foldid, weights)
  }))
  scores <- run_jobs(tasks, list(prepared), runner, score_mixtures, measure, keep)
  scores <- unname(split(scores, rep(seq_along(mixtures), each = max(foldid))))
  fold_weights <- as.vector(rowsum(weights, foldid))
  tuned <- Map(choose_stretch, mixtures, scores, MoreArgs = list(fold_weights, measure))

  fits <- lapply(tuned, `[[`, "fit")
  cv <- new_cv(fits, lapply(tuned, `[[`, "scores"), foldid, fold_weights, measure)
  best <- match(cv$alpha, prepared$alpha)
  cv$stretch <- tuned[[best]]$stretch
  cv$empty <- compare_with_empty(
    do.call(cbind, lapply(tuned, `[[`, "values")), vapply(scores[[best]], `[[`, 0, "empty"),
    fold_weights, measure
  )
  cv$certificates <- certificates(mixtures[[best]], scores[[best]])
  cv
}

# For each task, its measure for the `empty` model and for each of the `stretched` ones.
score_mixtures <- function(tasks, models, runner, measure, keep) {
  model <- models[[1]]
  batches <- split(tasks, ceiling(seq_along(tasks) / max(1, runner$batch %/% 3)))
  do.call(c, lapply(unname(batches), function(batch) {
    Map(score_mixture, fit_mixtures(batch, model, runner), batch, MoreArgs = list(
      model = model, measure = measure, keep = keep
    ))
  }))
}

score_mixture <- function(mixture, task, model, measure, keep) {
  # A link is linear in the coefficients, so the parts' links serve for every stretch.
  links <- lapply(mixture$parts, model_link, model, task$test)
  empty <- model_link(mixture$empty, model, task$test)
  change <- Reduce(`+`, links) / length(links) - as.vector(empty)
  list(
    stretched = lapply(stretches, function(stretch) {
      score_fold(
        mixed_fit(mixture, stretch), task, model, measure, keep, as.vector(empty) + stretch * change
      )
    }),
    empty = score_fold(mixture$empty, task, model, measure, FALSE, empty)$value,
    proofs = part_proofs(mixture)
  )
}

# `values` has a row for each fold, and a column for each stretch and lambda.
choose_stretch <- function(mixture, scores, fold_weights, measure) {
  # `dfmax` ends the path on all rows alone.
  steps <- seq_along(mixture$parts[[1]]$lambda)
  values <- do.call(rbind, lapply(scores, function(fold) {
    unlist(lapply(fold$stretched, function(score) score$value[steps]))
  }))
  best <- (best_candidate(values, fold_weights, measure) - 1) %/% length(steps) + 1
  chosen <- lapply(scores, function(fold) {
    score <- fold$stretched[[best]]
    list(value = score$value[steps], link = score$link[, , steps, drop = FALSE])
  })
  stretch <- stretches[best]
  list(stretch = stretch, fit = mixed_fit(mixture, stretch), scores = chosen, values = values)
}

best_candidate <- function(values, fold_weights, measure) {
  scored <- fold_weights > 0 & !is.na(values[, 1])
  loss <- colSums((values * fold_weights)[scored, , drop = FALSE])
  if (measure$maximise) loss <- -loss
  which.min(replace(loss, is.na(loss), Inf))
}

# The best of many candidates beats the empty model by chance alone. So each fold is scored with the
# candidate that the other folds prefer, and a one-sided t test at 5% asks whether that gains.
compare_with_empty <- function(values, empty, fold_weights, measure) {
  scored <- which(fold_weights > 0 & !is.na(values[, 1]))
  tuned <- vapply(scored, function(fold) {
    values[fold, best_candidate(values, replace(fold_weights, fold, 0), measure)]
  }, 0)
  gains <- (if (measure$maximise) 1 else -1) * (tuned - empty[scored])
  summary <- fold_summary(cbind(empty[scored], gains, deparse.level = 0), fold_weights[scored])
  list(
    cvm = summary$cvm[1], cvsd = summary$cvsd[1], gain = summary$cvm[2], gain_sd = summary$cvsd[2],
    beaten = isTRUE(summary$cvm[2] > stats::qt(0.95, length(scored) - 1) * summary$cvsd[2])
  )
}

# A row for each path behind the model. Fold 0 is the fit on all rows.
certificates <- function(mixture, scores) {
  proofs <- c(list(part_proofs(mixture)), lapply(scores, `[[`, "proofs"))
  count <- length(mixture$parts)
  data.frame(
    part = c("pathways", "background")[seq_len(count)],
    fold = rep(c(0L, seq_along(scores)), each = count),
    do.call(rbind, proofs)
  )
}

part_proofs <- function(mixture) {
  list2DF(list(
    gap = vapply(mixture$parts, function(fit) max(fit$gap), 0),
    converged = vapply(mixture$parts, function(fit) all(fit$converged), NA)
  ))
}
