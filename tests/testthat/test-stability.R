stability_toy <- function(problem, ..., seed = 1) {
  withr::with_seed(seed, fit_toy(problem, ..., fitter = stability_selection))
}

test_that("the halves are complementary and stratified", {
  problem <- toy_problem("binomial", n = 41)
  halves <- stability_toy(problem, pairs = 3, tol = 1e-4)$halves
  expect_length(unique(halves), 6)
  for (half in halves) expect_equal(tabulate(problem$y[half]), tabulate(problem$y) %/% 2)
  for (pair in 1:3) expect_length(intersect(halves[[2 * pair - 1]], halves[[2 * pair]]), 0)
})

test_that("gene frequencies and the bound are those of glmnet's lasso on the same halves", {
  skip_if_not_installed("glmnet")
  problem <- toy_problem("binomial", n = 80, p = 32)
  stable <- stability_toy(problem, alpha = 1, pairs = 5, lambda = 0.05)
  leaders <- lapply(stable$halves, function(rows) {
    x <- problem$x[rows, ]
    beta <- tight_glmnet(x, problem$y[rows], "binomial", lambda = 0.05)$beta[, 1]
    head(names(sort(-abs(beta * apply(x, 2, sd))[beta != 0])), 4)
  })
  counts <- table(factor(unlist(leaders), stable$genes$gene))
  expect_equal(stable$genes$frequency, as.vector(counts) / 10)
  expect_identical(stable$genes$stable, as.vector(counts) >= 8)
  expect_false(is.unsorted(-stable$genes$frequency))
  expect_equal(
    unlist(stable$bound["genes", ]),
    c(candidates = 32, q = 4, mean_selected = 4, expected_false = 1)
  )
})

for_each_model("sets are counted as selected_sets() ranks them", function(family, overlap) {
  problem <- c(toy_problem(family, n = 60, p = 20), list(overlap = overlap, lambda = 0.05))
  stable <- stability_toy(problem, pairs = 1, tol = 1e-6)
  expect_identical(stable$bound["sets", "q"], 2)
  leaders <- lapply(stable$halves, function(rows) {
    head(selected_sets(fit_toy(toy_rows(problem, rows), tol = 1e-6))$set, 2)
  })
  counts <- table(factor(unlist(leaders), stable$sets$set))
  expect_equal(stable$sets$frequency, as.vector(counts) / 2)
})

test_that("only what could be selected counts as a candidate", {
  problem <- toy_problem(n = 80)
  problem$x[, "g7"] <- 1
  problem$groups <- c(problem$groups, list(twin = rev(problem$groups$set1), constant = "g7"))
  stable <- stability_toy(problem, overlap = "latent", pairs = 4, penalty.factor = c(g12 = 0))
  expect_identical(stable$bound$candidates, c(5L, 9L))
  expect_setequal(stable$genes$gene, paste0("g", c(1:6, 8:10)))
  expect_identical(tidy(stable)$set[1:2], c("set1", "twin"))
  expect_identical(tidy(stable)$tied_with[1:2], c("twin", "set1"))
  expect_identical(tidy(stable)$stable[1:3], c(TRUE, TRUE, FALSE))
  expect_output(print(stable), "Stable sets:.*set1")
})

test_that("noise gives no more stable selections than the bound", {
  false <- vapply(1:8, function(seed) {
    problem <- toy_problem(n = 50, p = 100, seed = seed)
    problem$y <- withr::with_seed(seed + 100, rnorm(50))
    stable <- stability_toy(problem, overlap = "latent", pairs = 10, seed = seed, tol = 1e-4)
    expect_true(all(stable$bound$expected_false <= 1))
    c(sum(stable$sets$stable), sum(stable$genes$stable))
  }, c(0, 0))
  expect_true(all(rowMeans(false) <= 1))
})

test_that("settings that would void the bound are refused", {
  problem <- toy_problem()
  expect_refused(stability_toy(problem, cutoff = 0.5), "`cutoff` must be above 0.5")
  expect_refused(stability_toy(problem, max_false = 0), "`max_false`")
  expect_refused(stability_toy(problem, alpha = c(0.5, 1)), "`alpha` must be a single number")
  expect_refused(stability_toy(problem, B = 10), "Unknown argument")
  expect_refused(stability_toy(toy_rows(problem, 1:3)), "too few samples")
})
