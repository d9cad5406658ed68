# Peak resident memory beyond the input, each case in a new process. Linux only; needs callr.
source("bench/lib/load.R")
options <- read_options()

growths <- c("1x", "10x-samples", "10x-genes")
all_cases <- rbind(
  growth_cases(growth = growths, task = c("path", "cv")),
  cases(overlap = "latent", workload = "sparse", growth = "1x", task = "path")
)
report(all_cases, options, function(case) {
  problem <- grow(load_problem(case$workload, options), case$growth)
  with <- if (case$task == "cv") foglasso::cv.foglasso else foglasso::foglasso
  fit <- do.call(fitter, list(problem, "binomial", overlap = case$overlap, with = with))
  peak <- callr::r(peak_beyond_input, list(fit))
  x_size <- as.numeric(object.size(problem$x)) / 1e6
  list(
    "x, MB" = round(x_size),
    memberships = sum(lengths(problem$groups)),
    "peak beyond the input, MB" = round(peak),
    "under x + 200 MB" = peak < x_size + 200
  )
})
