# The way to the Rust solver: tasks go in, fits and R conditions come out.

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
  check_training_outcome(response, model$levels, task$label)
  wide <- length(rows) < ncol(model$x)
  c(
    list(
      rows = as.integer(rows),
      response = response,
      offset = model$offset[rows, , drop = FALSE],
      covariates = model$covariates[rows, , drop = FALSE],
      sets = model$sets[c("index", "size", "weight")],
      alpha = task$alpha %||% model$alpha[1],
      lambda = task$lambda %||% model$lambda,
      lambda_min_ratio = model$lambda_min_ratio %||% (if (wide) 0.01 else 1e-4),
      dfmax = if (is.null(task$lambda)) model$dfmax,
      set_norms = task$set_norms
    ),
    model[c("use", "penalty_factor", "overlap", "standardize", "intercept", "nlambda")]
  )
}

# One call of the solver, which shares the tasks among its threads.
solve_tasks <- function(tasks, models, control, progress = NULL) {
  inputs <- lapply(tasks, function(task) solver_task(task, models[[task$model]]))
  settings <- unclass(control)[c("tol", "maxit", "threads", "method", "trace")]
  result <- rust_fit_paths(models[[1]]$x, inputs, settings, progress)
  paths <- solver_value(result, lapply(tasks, `[[`, "label"))
  Map(function(path, input, task) {
    new_fit(path, input, models[[task$model]], control)
  }, paths, inputs, tasks)
}

# Rust returns errors and interrupts as values, so that its destructors run before R unwinds.
solver_value <- function(result, labels = list()) {
  if (isTRUE(result$interrupted)) rlang::interrupt()
  error <- result$error
  if (is.null(error)) return(result$value)
  label <- if (isTRUE(error$task %in% seq_along(labels))) labels[[error$task]]
  abort_task(label, error$message, error$kind)
}

abort_task <- function(label, cause, kind) {
  fog_abort(
    c(
      if (is.null(label)) "The model cannot be fitted." else "Cannot fit the model in {label}.",
      x = "{cause}",
      i = if (kind == "internal") "This is a fault in foglasso. Please report it."
    ),
    class = paste0("foglasso_", kind, "_error")
  )
}

`%||%` <- function(value, default) if (is.null(value)) default else value
