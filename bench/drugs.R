# Does a joint fit of related drugs predict held-out cell lines better than a fit of each alone?
source("bench/lib/load.R")
options <- read_options(seeds = 1, threads = 2)
source(file.path(options$shared, "cohorts.R"))
task <- cohort("gdsc_trametinib", file.path(options$shared, "data"))

# Grouped by their targets, before any fit. The last group takes one drug from each of the others.
drugs <- list(
  mek_erk = c("Trametinib_1372", "PD0325901_1060", "Selumetinib_1736", "SCH772984_1564"),
  egfr = c("Gefitinib_1010", "Erlotinib_1168", "Afatinib_1032", "Sapitinib_1549"),
  pi3k_akt = c("Alpelisib_1560", "Taselisib_1561", "MK-2206_1053", "Uprosertib_1553"),
  topoisomerase = c("Camptothecin_1003", "Irinotecan_1088", "Topotecan_1808", "Teniposide_1809")
)
drugs$unrelated <- unname(vapply(drugs, `[`, "", 1))
sets <- lapply(task$groups, intersect, colnames(task$x))
sets <- unique(sets[lengths(sets) >= 5 & lengths(sets) <= 300])
control <- foglasso::foglasso_control(threads = options$threads, progress = FALSE)

# Tunes on the rows `train` that have a value, and predicts all rows.
learn <- function(y, train, foldid) {
  train <- train & rowSums(!is.na(y)) > 0
  cv <- foglasso::cv.foglasso(task$x[train, ], y[train, , drop = FALSE], sets,
    family = "mgaussian", overlap = "latent", ungrouped = "drop", nlambda = 20,
    lambda.min.ratio = 0.05, foldid = foldid[train], control = control
  )
  predict(cv, task$x, s = "lambda.min")[, , 1]
}

# The squared errors of the mean, the joint fit and the separate fits, in each of five outer folds.
held_out_errors <- function(y, seed) {
  set.seed(seed)
  outer <- sample(rep_len(1:5, nrow(y)))
  inner <- sample(rep_len(1:5, nrow(y)))
  t(vapply(1:5, function(fold) {
    train <- outer != fold
    y <- scale(y, colMeans(y[train, ], na.rm = TRUE), apply(y[train, ], 2, sd, na.rm = TRUE))
    separate <- vapply(colnames(y), function(k) learn(y[, k, drop = FALSE], train, inner), y[, 1])
    predictions <- list(mean = 0, joint = learn(y, train, inner), separate = separate)
    vapply(predictions, function(link) sum((y - link)[!train, ]^2, na.rm = TRUE), 0)
  }, numeric(3)))
}

report(cases(drugs = names(drugs)), options, function(case) {
  y <- task$y_other[, drugs[[case$drugs]]]
  errors <- do.call(rbind, lapply(seq_len(options$seeds), held_out_errors, y = y))
  explained <- 1 - colSums(errors) / sum(errors[, "mean"])
  list(
    "missing cells" = sum(is.na(y)),
    correlation = mean(as.dist(cor(y, use = "pairwise.complete.obs"))),
    "R2, joint" = explained[["joint"]],
    "R2, separate" = explained[["separate"]],
    "folds where joint wins" = paste(sum(errors[, 2] < errors[, 3]), "of", nrow(errors))
  )
})
