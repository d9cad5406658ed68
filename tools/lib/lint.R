# Lints all R code. foglasso must be installed, so that lintr can see its functions.

# The benchmarks call functions that they source.
source("bench/lib/load.R")

files <- c(
  list.files(
    c("R", "bench", "data-raw", "tests", "tools", "vignettes"), "\\.(R|Rmd)$",
    recursive = TRUE, full.names = TRUE
  ),
  "tools/document"
)
lints <- Filter(length, parallel::mclapply(files, lintr::lint, mc.cores = 2))
invisible(lapply(lints, print))
quit(status = as.integer(length(lints) > 0))
