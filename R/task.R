# A task is one path: which of the `models`, on which rows of x, at which lambdas. It holds no data,
# so it is cheap to send to a worker. `label` names it in errors; `set_norms = FALSE` spares the
# memory of the set norms where only predictions are wanted.
new_task <- function(model = 1L, rows = NULL, lambda = NULL, alpha = NULL, label = NULL,
                     set_norms = TRUE) {
  list(
    model = model, rows = rows, lambda = lambda, alpha = alpha, label = label, set_norms = set_norms
  )
}

# The task as the binding wants it. Lambdas that the task brings are all fitted, whatever `dfmax`.
solver_task <- function(task, model) {
  rows <- task$rows %||% seq_len(nrow(model$x))
  response <- response_rows(model$response, rows)
  if (model$balance) response$weights <- balanced_weights(response)
  offset <- model$offset[rows, , drop = FALSE]
  check_training_outcome(response, offset, model, task$label)
  c(
    list(
      rows = as.integer(rows),
      response = response,
      offset = offset,
      covariates = model$covariates[rows, , drop = FALSE],
      sets = solver_sets(model$sets),
      alpha = task$alpha %||% model$alpha[1],
      lambda = task$lambda %||% model$lambda,
      lambda_min_ratio = lambda_min_ratio(model, rows),
      dfmax = if (is.null(task$lambda)) model$dfmax,
      set_norms = task$set_norms,
      sign = if (!is.null(model$sign)) replace(model$sign, is.na(model$sign), 0L)
    ),
    model[c("use", "penalty_factor", "overlap", "standardize", "intercept", "nlambda")]
  )
}

lambda_min_ratio <- function(model, rows) {
  model[["lambda_min_ratio"]] %||% (if (length(rows) < ncol(model$x)) 0.01 else 1e-4)
}

# The loss at each lambda of a fit, on all rows of a model.
path_loss <- function(fit, model) {
  link <- model_link(fit, model, seq_len(nrow(model$x)))
  solver_value(rust_path_loss(solver_task(new_task(), model)$response, link))
}

check_training_outcome <- function(response, offset, model, label) {
  cause <- if (any(response$weights > 0)) {
    family_of(response)$fault(response, model$levels, offset, model$intercept)
  } else {
    "All `weights` of the training samples are zero."
  }
  if (!is.null(cause)) abort_task(label, cause, "degenerate")
}
