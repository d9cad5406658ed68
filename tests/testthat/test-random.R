# Random problems of every shape reach their tolerance at every lambda.

random_sets <- function(p) {
  kind <- sample(c("random", "edges", "nested", "chain", "hubs"), 1)
  count <- sample(c(3, p %/% 3, p, 3 * p), 1)
  add_subset <- function(sets, i) {
    parent <- sets[[sample(length(sets), 1)]]
    c(sets, list(parent[sample(length(parent), max(1, round(length(parent) * runif(1, 0.4, 1))))]))
  }
  switch(kind,
    random = lapply(1:count, function(i) sample(p, sample(min(p, 20), 1))),
    edges = lapply(1:count, function(i) sample(p, 2)),
    nested = Reduce(add_subset, 1:count, list(1:p)),
    chain = lapply(seq(1, p - 4, by = sample(1:3, 1)), function(i) i:(i + 4)),
    hubs = lapply(1:count, function(i) sample(p, sample(2:8, 1), prob = 1 / (1:p)))
  )
}

random_outcome <- function(family, signal) {
  n <- length(signal)
  switch(family,
    gaussian = signal + rnorm(n),
    binomial = factor(rank(signal + rlogis(n)) > n * runif(1, 0.2, 0.8)),
    multinomial = cut(rank(signal + rlogis(n)), 3),
    poisson = rpois(n, exp(0.5 + signal / 2)),
    cox = survival::Surv(ceiling(20 * rexp(n, exp(signal / 2))), c(1, 1, rbinom(n - 2, 1, 0.7)))
  )
}

random_problem <- function(seed) {
  withr::local_seed(seed)
  family <- sample(all_families, 1)
  n <- sample(c(15, 40, 100, 200), 1)
  p <- sample(c(10, 30, 100, 300), 1)
  loading <- sample(c(0, 0.5, 2, 6), 1)
  k <- sample(1:4, 1)
  noise <- matrix(rnorm(n * p), n)
  z <- scale(noise + loading * matrix(rnorm(n * k), n) %*% matrix(rnorm(k * p), k) / sqrt(k))
  if (runif(1) < 0.2) z[, sample(p, 3)] <- z[, sample(p, 3)]
  x <- sweep(z, 2, exp(rnorm(p)), "*")
  if (runif(1) < 0.15) x <- Matrix::Matrix(x * (abs(z) >= 1), sparse = TRUE)
  colnames(x) <- paste0("g", 1:p)
  signal <- drop(scale(z[, 1:5] %*% rnorm(5))) * sample(c(0.2, 1, 2), 1)
  problem <- list(
    x = x, y = random_outcome(family, signal), family = family,
    groups = lapply(random_sets(p), function(set) colnames(x)[set]),
    overlap = sample(c("sum", "latent"), 1), alpha = sample(c(0, 0.05, 0.5, 0.5, 0.95, 1), 1),
    standardize = runif(1) < 0.8, intercept = runif(1) < 0.85
  )
  problem$ungrouped <- sample(c("drop", "singleton", if (problem$alpha > 0) "lasso"), 1)
  if (runif(1) < 0.25) problem$weights <- rexp(n)
  if (runif(1) < 0.25 && n > 20) problem$covariates <- cbind(a = rnorm(n), b = z[, 1] + rnorm(n))
  if (runif(1) < 0.15) problem$group.weights <- exp(rnorm(length(problem$groups)))
  c(problem, nlambda = sample(c(5, 30, 100), 1), tol = sample(c(1e-4, 1e-4, 1e-8), 1))
}

hard_seeds <- list(
  "latent sets that look alike" = c(13, 44, 48, 101, 133, 142, 149),
  "a gene that waits on its bound" = c(269, 315),
  "nearly singular designs" = c(188, 254, 264, 1136),
  "sets that shrink for ever" = c(1069, 1129, 1340),
  "sets on many scales" = c(1579, 15036),
  "many correlated sets that enter at once" = 1170,
  "a set that enters along a flat direction" = 9705,
  "whatever comes" = 1:10
)

for (kind in names(hard_seeds)) {
  test_that(paste("random problems converge:", kind), {
    skip_on_cran()
    for (seed in hard_seeds[[kind]]) {
      problem <- random_problem(seed)
      fit <- fit_toy(problem[names(problem) != "tol"], tol = problem$tol)
      expect_length(fit$lambda, problem$nlambda)
      expect_lte(max(fit$gap), problem$tol, label = paste("The gap for seed", seed))
    }
  })
}
