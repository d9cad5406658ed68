# The breast cancer cohorts whose genes, sets and outcomes are all real.
cohorts <- c("nki295_biocarta", "nki272", "vantveer_papergenes")

read_data <- function(name, options) {
  cohort <- readRDS(file.path(options$shared, "data", paste0(name, ".rds")))
  cohort$y <- factor(unname(cohort$y))
  cohort
}
