draws <- function(values) matrix(values, 60, 300)

test_that("counts and unlogged values are told from other data, with no random numbers", {
  set.seed(13)
  counts <- draws(rnbinom(18000, mu = rep(rexp(300, 1 / 200), each = 60), size = 3))
  shallow <- Matrix::Matrix(draws(rnbinom(18000, mu = 0.2, size = 0.3)), sparse = TRUE)
  intensities <- draws(2^rnorm(18000, 8, 1.5))
  genotypes <- draws(rbinom(18000, 2, 0.2))
  raw <- list(
    counts = counts, counts = shallow, counts = as.matrix(shallow), counts = counts[1:10, 1:4],
    unlogged = intensities, unlogged = intensities - 150, unlogged = 1e6 * counts / rowSums(counts)
  )
  fine <- list(
    log2(counts + 1), log2(shallow + 1), log1p(1e4 * shallow / Matrix::rowSums(shallow)), genotypes,
    cbind(genotypes[, 1:20], age = 21:80, days = 1:60 * 50), (genotypes > 0) + 0, genotypes * 0,
    draws(sample(5, 18000, TRUE)), draws(rnorm(18000, 0, 1000)), draws(100 * rbeta(18000, 0.3, 1)),
    draws(rnorm(18000, 28, 3))
  )
  seed <- .Random.seed
  expect_identical(unname(vapply(raw, raw_scale, "")), names(raw))
  for (x in fine) expect_null(raw_scale(as_features(x)$x))
  expect_identical(.Random.seed, seed)
})

test_that("a fit on raw counts warns once, and names the remedy", {
  counts <- round(exp(3 * input_x(n = 30) + 3))
  warnings <- capture_warnings(
    cv.foglasso(counts, input_y(input_x(n = 30)), input_sets, nlambda = 3, nfolds = 3)
  )
  expect_length(warnings, 1)
  expect_match(warnings, words("raw counts.*edgeR::cpm"))
  expect_warning(training_features(counts + 0.5), "log2", class = "foglasso_raw_scale")
})
