# How often do the 95% intervals of assess_holdout() hold what they estimate? That is the mean test
# score of the tuned model over all data sets of this size, which the mean of the estimates gives.
source("bench/lib/load.R")
library(foglasso)
options <- read_options(datasets = 200, samples = 80)

# The standard deviation of the true linear predictor, which three of ten genes make.
strengths <- c(weak = 0.7, middling = 2, strong = 8)
measures <- list(
  binomial = c("auc", "ber", "class", "deviance"), cox = "C", gaussian = c("mse", "mae")
)

simulate <- function(family, strength, n) {
  x <- matrix(rnorm(n * 10), n)
  link <- strength * rowSums(x[, 1:3]) / sqrt(3)
  y <- switch(family,
    binomial = factor(link + rlogis(n) > strength / 2),
    cox = {
      times <- cbind(rexp(n, exp(link)), rexp(n, 0.5))
      survival::Surv(rank(pmin(times[, 1], times[, 2])), times[, 1] < times[, 2])
    },
    gaussian = link + rnorm(n)
  )
  list(x = x, y = y)
}

assess <- function(seed, family, strength) {
  set.seed(seed)
  data <- simulate(family, strength, options$samples)
  assess_holdout(
    data$x, data$y, list(1:5, 4:10),
    models = list(latent = list(overlap = "latent")), measures = measures[[family]],
    nfolds = 3, nlambda = 6, lambda.min.ratio = 0.02,
    control = foglasso_control(threads = 1, progress = FALSE)
  )$summary
}

grid <- do.call(rbind, lapply(names(measures), function(family) {
  cases(family = family, signal = names(strengths), measure = measures[[family]])
}))
studies <- new.env()
rows <- report(grid, options, function(case) {
  study <- paste(case$family, case$signal)
  if (is.null(studies[[study]])) {
    runs <- lapply(seq_len(options$datasets), assess, case$family, strengths[[case$signal]])
    studies[[study]] <- do.call(rbind, runs)
  }
  runs <- studies[[study]][studies[[study]]$measure == case$measure, ]
  truth <- mean(runs$estimate)
  list(
    "true score" = truth, "mean width" = mean(runs$conf.high - runs$conf.low),
    coverage = mean(runs$conf.low <= truth & truth <= runs$conf.high)
  )
})
finish(rows$coverage >= 0.9)
