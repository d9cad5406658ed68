# The runner's jobs on a future plan: one future for each worker, so that x travels once.

# A plan can only have been set if future is loaded, and loading it here would cost every fit.
plan_workers <- function() {
  if (!isNamespaceLoaded("future") || inherits(future::plan(), "sequential")) return(0)
  future::nbrOfWorkers()
}

run_on_workers <- function(jobs, models, runner, work, arguments) {
  # Sending x is the point, so future's guard against large globals applies only if the user set it.
  rlang::local_options(future.globals.maxSize = getOption("future.globals.maxSize", Inf))
  shares <- unname(split(seq_along(jobs), seq_along(jobs) %% min(runner$workers, length(jobs))))
  parcel <- list(
    x = models[[1]]$x,
    # Serialising does not notice that the models share x.
    models = lapply(models, function(model) model[setdiff(names(model), c("x", "samples"))]),
    control = runner$control, threads = runner$worker_threads, work = work, arguments = arguments
  )
  outcomes <- tryCatch(
    withCallingHandlers(
      collect_futures(lapply(shares, function(share) start_future(jobs[share], parcel))),
      foglasso_progress = function(condition) advance_runner(runner, condition$paths)
    ),
    FutureError = function(error) {
      fog_abort(
        c(
          "A worker of the {.pkg future} plan died or could not be reached, so there is no result.",
          x = "{conditionMessage(error)}",
          i = "Each worker needs foglasso installed, and memory for its own copy of {.arg x}."
        ),
        class = "foglasso_worker_error"
      )
    }
  )
  for (outcome in outcomes) {
    if (!is.null(outcome$error)) stop(outcome$error)
    count_lambdas(runner, outcome$lambdas, outcome$missed)
  }
  do.call(c, lapply(outcomes, `[[`, "results"))[order(unlist(shares))]
}

start_future <- function(jobs, parcel) {
  future::future(
    quote(run_share(jobs, parcel)),
    substitute = FALSE, envir = baseenv(), packages = "foglasso",
    globals = list(run_share = run_share, jobs = jobs, parcel = parcel)
  )
}

# Asking whether a future is resolved is also what relays its progress.
collect_futures <- function(futures) {
  outcomes <- vector("list", length(futures))
  waiting <- seq_along(futures)
  while (length(waiting) > 0) {
    ready <- waiting[vapply(futures[waiting], future::resolved, NA)]
    outcomes[ready] <- lapply(futures[ready], future::value)
    waiting <- setdiff(waiting, ready)
    if (length(ready) == 0) Sys.sleep(0.02)
  }
  outcomes
}

# Runs on the worker.
run_share <- function(jobs, parcel) {
  models <- lapply(parcel$models, function(model) c(model, parcel["x"]))
  report <- if (parcel$control$progress) progress_signaller()
  runner <- new_runner(parcel$control, worker_threads(parcel$threads), report)
  runner$remote <- TRUE
  work <- function(...) parcel$work(jobs, models, runner, ...)
  tryCatch(
    list(
      results = do.call(work, parcel$arguments, quote = TRUE),
      lambdas = runner$lambdas, missed = runner$missed
    ),
    # Returned as a value and without its backtrace, whose calls could hold x.
    foglasso_error = function(error) {
      error$trace <- NULL
      list(error = error)
    }
  )
}

worker_threads <- function(threads) {
  if (is.null(threads)) 1L else as.integer(min(threads, future::availableCores()))
}

# future passes an "immediateCondition" on while the worker still runs, where the backend can.
progress_signaller <- function() {
  sent <- 0
  function(done) {
    kind <- c("foglasso_progress", "immediateCondition", "condition")
    condition <- structure(list(message = "", call = NULL, paths = done - sent), class = kind)
    sent <<- done
    withRestarts(signalCondition(condition), muffleProgression = function() NULL)
  }
}
