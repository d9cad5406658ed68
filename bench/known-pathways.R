# Where pathway_model() ranks a Hallmark set that is known to be involved.
source("bench/lib/load.R")
source("bench/lib/cohorts.R")
library(foglasso)
options <- read_options(seed = 1)
shared <- load_cohorts(options)

places <- report(cases(cohort = shared$known_pathway_cohorts), options, function(case) {
  task <- shared$load(case$cohort)
  place <- function(groups, ...) {
    set.seed(options$seed)
    model <- suppressMessages(pathway_model(task$x, task$y, groups, subject = task$subject, ...))
    match(TRUE, selected_sets(model)$set %in% task$truth)
  }
  list(
    Hallmark = place(shared$hallmark), adaptive = place(shared$hallmark, adaptive = TRUE),
    "with Reactome" = place(task$groups)
  )
})
finish(sum(places$Hallmark <= 3, na.rm = TRUE) >= 5)
