# The share of the held-out deviance that each model explains, on twelve cohorts.
source("bench/lib/load.R")
source("bench/lib/cohorts.R")
library(foglasso)
options <- read_options(models = "pathways,signature,adaptive,shuffled,sum,lasso,net")
shared <- load_cohorts(options)

tuned <- function(fitter, ..., change_sets = function(task) task$groups) {
  function(task, rows, foldid) {
    fit <- suppressMessages(fitter(
      task$x[rows, ], task$y[rows], change_sets(task),
      family = task$family, foldid = foldid, nlambda = 30, ...
    ))
    predict(fit, task$x, s = "lambda.min")
  }
}

# The splits are all drawn before the first fit, so this changes none of them.
shuffle_genes <- function(task) {
  genes <- intersect(colnames(task$x), unlist(task$groups))
  labels <- setNames(sample(genes), genes)
  lapply(task$groups, function(set) unname(labels[intersect(set, genes)]))
}

learners <- list(
  pathways = tuned(pathway_model),
  signature = tuned(pathway_model, background = FALSE),
  adaptive = tuned(pathway_model, adaptive = TRUE),
  shuffled = tuned(pathway_model, change_sets = shuffle_genes),
  sum = tuned(cv.foglasso),
  lasso = shared$glmnet_learner(1),
  net = shared$glmnet_learner(0.1)
)[strsplit(options$models, ",")[[1]]]

skills <- report(cases(cohort = shared$prediction_cohorts), options, function(case) {
  task <- shared$load(case$cohort)
  lapply(learners, function(learner) round(shared$holdout_skill(task, learner), 3))
})
markdown_row(c(list("mean"), lapply(skills[names(learners)], mean)))
