# Saves small fits in the current format, with what they predict, for test-stored-fits.R.
# Run it from the package's root once for each new format. The files of earlier formats stand for
# the fits that users have saved, so they are never made again.

library(foglasso)
source("tests/testthat/helper-problems.R")

store <- function(family, overlap) {
  problem <- c(with_extras(toy_problem(family)), overlap = overlap)
  settings <- list(nlambda = 6, lambda.min.ratio = 0.1, ungrouped = "singleton")
  fit <- fit_toy(c(problem, settings))
  cv <- cv_toy(c(problem, settings), alpha = c(0.2, 0.8), foldid = rep(1:4, 10))
  new <- toy_rows(problem, 1:3)[c("x", "offset", "covariates")]
  s <- mean(fit$lambda[3:4])
  types <- c(
    "link", "response", "coefficients", "nonzero",
    switch(family, binomial = , multinomial = "class", cox = "survival")
  )
  predictions <- function(object, ...) {
    lapply(setNames(nm = types), function(type) predict_toy(object, new, type = type, ...))
  }
  list(
    problem = problem, fit = fit, cv = cv, new = new, s = s,
    from_fit = predictions(fit, s = s), from_cv = predictions(cv, s = "lambda.min"),
    sets = as.data.frame(selected_sets(fit, s)), genes = as.data.frame(selected_genes(fit, s))
  )
}

cases <- expand.grid(family = all_families, overlap = c("sum", "latent"), stringsAsFactors = FALSE)
stored <- setNames(Map(store, cases$family, cases$overlap), paste(cases$family, cases$overlap))
file <- sprintf("tests/testthat/fixtures/fits-format-%d.rds", stored[[1]]$fit$format)
if (file.exists(file)) stop(file, " exists and must stay as it is.")
dir.create(dirname(file), showWarnings = FALSE)
saveRDS(stored, file, compress = "xz")
