problem <- c(with_extras(toy_problem("binomial", n = 60)), nlambda = 5, lambda.min.ratio = 0.1)
seeded_cv <- function(...) {
  withr::with_seed(1, list(cv_toy(problem, nfolds = 5, keep = TRUE, ...), next_draw = runif(1)))
}
on_threads <- list(seeded_cv(alpha = c(0.3, 1)), seeded_cv(lambda = c(0.1, 0.02)))
model <- with(problem, prepare_model(x, y, groups, nlambda = 3, control = list(progress = TRUE)))

# A function that can be sent to a worker without this file's variables.
portable <- function(f) rlang::set_env(utils::removeSource(f), baseenv())

local_workers()

test_that("workers give the same numbers and leave the random stream alone", {
  expect_identical(seeded_cv(alpha = c(0.3, 1)), on_threads[[1]])
  expect_identical(seeded_cv(lambda = c(0.1, 0.02)), on_threads[[2]])
})

test_that("each worker gets one share of the jobs, and one thread", {
  describe <- portable(function(jobs, models, runner) {
    lapply(jobs, function(job) {
      c(job = job, share = length(jobs), pid = Sys.getpid(), threads = runner$control$threads)
    })
  })
  for (threads in list(NULL, 8)) {
    runner <- start_runner(foglasso_control(threads = threads, progress = FALSE), 6)
    seen <- as.data.frame(do.call(rbind, run_jobs(as.list(1:6), list(model), runner, describe)))
    expect_identical(seen$job, 1:6)
    expect_identical(seen$share, rep(3L, 6))
    expect_length(setdiff(seen$pid, Sys.getpid()), 2)
    expect_identical(seen$threads, rep(1L, 6))
  }
})

test_that("x is sent once however many models share it", {
  big <- with(toy_problem(n = 400, p = 300), prepare_model(x, y, groups))
  withr::local_options(future.globals.maxSize = 1.5 * as.numeric(object.size(big$x)))
  rows <- portable(function(jobs, models, runner) lapply(jobs, function(k) nrow(models[[k]]$x)))
  runner <- start_runner(big$control, 3)
  expect_identical(run_jobs(list(1, 2, 3), list(big, big, big), runner, rows), rep(list(400L), 3))
})

test_that("workers report progress path by path", {
  runner <- start_runner(model$control, 4)
  reported <- numeric()
  runner$report <- function(done) reported <<- c(reported, done)
  fit_tasks(rep(list(new_task()), 4), list(model), runner)
  expect_equal(reported, 1:4)
})

test_that("errors and missed tolerances come back from the workers", {
  foldid <- ifelse(problem$y == "ill", 3, 1:2)
  expect_refused(cv_toy(problem, foldid = foldid), 'fold 3.*class "ill"')
  expect_warning(
    cv_toy(problem, lambda = 0.01, nfolds = 3, control = list(maxit = 1, tol = 1e-12)),
    "4 of the 4",
    class = "foglasso_convergence_warning"
  )
})

test_that("a worker that dies is an error", {
  crash <- portable(function(jobs, models, runner) if (2 %in% jobs) quit("no") else jobs)
  runner <- start_runner(foglasso_control(progress = FALSE), 2)
  expect_error(run_jobs(list(1, 2), list(model), runner, crash), class = "foglasso_worker_error")
})
