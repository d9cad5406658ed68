# The way to the Rust solver: tasks go in, fits and R conditions come out.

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
