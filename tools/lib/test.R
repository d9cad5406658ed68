# Runs the R tests on the installed package, and appends their counts to the file named.

counts <- commandArgs(trailingOnly = TRUE)
tests <- as.data.frame(testthat::test_dir(
  "tests/testthat",
  package = "foglasso", load_package = "installed", reporter = "summary", stop_on_failure = FALSE
))
failed <- tests$failed > 0 | tests$error
skipped <- tests$skipped & !failed
cat(sum(!failed & !skipped), sum(failed), sum(skipped), "\n", file = counts, append = TRUE)
quit(status = as.integer(any(failed)))
