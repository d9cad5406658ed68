# With the outcome permuted there is nothing to find: what do the holdout and stability report?
source("bench/lib/load.R")
source("bench/lib/cohorts.R")
library(foglasso)
options <- read_options(permutations = 10, pairs = 50)

run_permutation <- function(seed, problem, overlap) {
  set.seed(seed)
  y <- sample(problem$y)
  holdout <- assess_holdout(
    problem$x, y, problem$groups,
    models = list(model = list(overlap = overlap)), measures = "auc", type.measure = "auc",
    repeats = 2, nlambda = 10, lambda.min.ratio = 0.1
  )
  stable <- stability_selection(
    problem$x, y, problem$groups,
    overlap = overlap, pairs = options$pairs
  )
  c(
    auc = holdout$summary$estimate, sets = sum(stable$sets$stable),
    genes = sum(stable$genes$stable), bound = stable$bound$expected_false
  )
}

rows <- report(cases(data = cohorts, overlap = c("sum", "latent")), options, function(case) {
  problem <- read_data(case$data, options)
  seeds <- seq_len(options$permutations)
  runs <- suppressMessages(sapply(seeds, run_permutation, problem, case$overlap))
  means <- rowMeans(runs)
  list(
    AUC = means[["auc"]], "its SE" = signif(sd(runs["auc", ]) / sqrt(ncol(runs)), 2),
    "stable sets" = means[["sets"]], "bound, sets" = round(means[["bound1"]], 2),
    "stable genes" = means[["genes"]], "bound, genes" = round(means[["bound2"]], 2)
  )
})
finish(
  abs(rows$AUC - 0.5) <= 3 * rows[["its SE"]] & rows[["stable sets"]] <= rows[["bound, sets"]] &
    rows[["stable genes"]] <= rows[["bound, genes"]]
)
