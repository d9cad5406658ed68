# Saves small pathway models, with what they predict, for test-stored-pathway-models.R. As with
# stored-fits.R, run it once for each new format, and never again for a released one.

library(foglasso)
source("tests/testthat/helper-problems.R")

store <- function(family, background, adaptive) {
  problem <- with_extras(toy_problem(family, n = 60))
  model <- fit_toy(
    problem,
    min_size = 3, nlambda = 6, foldid = rep(1:4, 15), background = background, adaptive = adaptive,
    fitter = pathway_model
  )
  new <- toy_rows(problem, 1:3)[c("x", "offset", "covariates")]
  types <- setNames(nm = c("link", "response", "coefficients", "sets"))
  list(
    model = model, new = new,
    predictions = lapply(types, function(type) predict_toy(model, new, type = type)),
    sets = as.data.frame(selected_sets(model)), genes = as.data.frame(selected_genes(model))
  )
}

stored <- Map(
  store, all_models, background = all_models != "poisson",
  adaptive = all_models %in% c("binomial", "poisson")
)
file <- sprintf("tests/testthat/fixtures/pathway-models-format-%d.rds", stored[[1]]$model$format)
if (file.exists(file)) stop(file, " exists and must stay as it is.")
saveRDS(stored, file, compress = "xz")
