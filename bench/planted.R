# Three planted pathways: how well "latent" predicts, and whether its rankings find them.
source("bench/lib/load.R")
library(foglasso)
options <- read_options(from = 1, to = 20, pairs = 50, shrink = 1)
problem <- load_problem("covered-pathways", options)
workloads <- new.env()
sys.source(file.path(options$shared, "workloads.R"), workloads)

# planted_outcome() plants sets that list 15 to 60 genes. Listing each gene `shrink` times makes it
# plant sets that are that many times smaller.
plantable <- list(x = problem$x, groups = lapply(problem$groups, rep, options$shrink))

# The names of the sets, best first, by each method.
rankings <- function(cv, x, y) {
  sets <- selected_sets(cv, "lambda.min")
  index <- limma::ids2indices(problem$groups, colnames(x))
  design <- cbind(1, y)
  t_values <- limma::eBayes(limma::lmFit(t(x), design))$t[, 2]
  # The planted effects have both signs, which camera's own statistic lets cancel.
  unsigned <- limma::cameraPR(abs(t_values), index)
  list(
    "selected_sets(), lambda.min" = sets$set,
    "selected_sets(), lambda.1se" = selected_sets(cv)$set,
    "latent norm, lambda.min" = sets$set[order(-sets$norm)],
    "order of entry, lambda.min" = sets$set[order(-sets$lambda_entry, -sets$norm)],
    camera = rownames(limma::camera(t(x), index, design)),
    "cameraPR on absolute t" = rownames(unsigned)[unsigned$Direction == "Up"]
  )
}

run_seed <- function(seed) {
  planted <- workloads$planted_outcome(plantable, seed)
  x <- problem$x[planted$train, ]
  y <- planted$y[planted$train]
  foldid <- sample(rep_len(1:10, length(y)))
  test_error <- function(cv) {
    predicted <- predict(cv, problem$x[-planted$train, ], s = "lambda.min")
    mean((predicted - planted$signal[-planted$train])^2) / var(planted$signal)
  }
  cv <- cv.foglasso(x, y, problem$groups, overlap = "latent", foldid = foldid)
  ranked <- rankings(cv, x, y)
  stable <- character()
  if (options$pairs > 0) {
    sets <- stability_selection(
      x, y, problem$groups,
      overlap = "latent", pairs = options$pairs
    )$sets
    ranked[["stability_selection()"]] <- sets$set
    stable <- sets$set[sets$stable]
  }
  holds_gene <- vapply(problem$groups[stable], function(set) any(set %in% planted$genes), NA)
  list(
    errors = c(test_error(cv), test_error(glmnet::cv.glmnet(x, y, foldid = foldid))),
    places = vapply(ranked, match, integer(3), x = planted$sets, nomatch = .Machine$integer.max),
    stable = c(length(stable), sum(stable %in% planted$sets), sum(!holds_gene))
  )
}

runs <- lapply(options$from:options$to, run_seed)
gather <- function(name) do.call(rbind, lapply(runs, `[[`, name))
places <- gather("places")
report(cases(ranking = colnames(places)), options, function(case) {
  list(
    "in the first 5, %" = round(100 * mean(places[, case$ranking] <= 5)),
    "in the first 10, %" = round(100 * mean(places[, case$ranking] <= 10))
  )
})

gains <- vapply(runs, function(run) {
  found <- colSums(run$places <= 5)
  found[["selected_sets(), lambda.min"]] - found[["latent norm, lambda.min"]]
}, 0)
cat(sprintf(
  "\nIn the first 5, selected_sets() has more than the latent norm for %d seeds and fewer for %d\n",
  sum(gains > 0), sum(gains < 0)
))

errors <- gather("errors")
ratio <- mean(errors[, 1]) / mean(errors[, 2])
cat(sprintf(
  "Test error over signal variance: latent %.3f, cv.glmnet %.3f, ratio %.2f; lower in %d of %d\n",
  mean(errors[, 1]), mean(errors[, 2]), ratio, sum(errors[, 1] < errors[, 2]), nrow(errors)
))
if (options$pairs > 0) {
  stable <- colMeans(gather("stable"))
  cat(sprintf(
    "Stable sets for each seed: %.2f, of which %.2f are planted and %.2f hold no planted gene\n",
    stable[1], stable[2], stable[3]
  ))
}
finish(ratio <= 0.8)
