x <- input_x()
y <- input_y(x)
fit_input <- function(x, y, groups, ...) foglasso(x, y, groups, lambda = c(0.2, 0.02), ...)

test_that("untidy input gives the fit of clean input, and is not modified", {
  clean <- fit_input(x, y, input_sets)
  untidy <- list(data.frame(x), rev(stats::setNames(y, rownames(x))),
                 c(list(void = "GAPDH"), lapply(input_sets, function(set) c(set, paste(set, "")))))
  before <- serialize(untidy, NULL)
  fit <- suppressMessages(do.call(fit_input, untidy))
  expect_equal(unname(as.matrix(fit$beta)), unname(as.matrix(clean$beta)))
  expect_identical(serialize(untidy, NULL), before)
  expect_output(print(fit), "3 of 4 sets")
  expect_equal(predict(clean, cbind(other = NA, x[, 8:1])), predict(clean, x))
  expect_input_error(predict(clean, x[, -4]), "HLA-A")
})

test_that("a constant column gets 0, and the event class is printed", {
  x[, "ATM"] <- 0.1
  fit <- fit_input(x, factor(ifelse(y > 0, "ill", "well"), c("well", "unused", "ill")), input_sets)
  expect_true(all(fit$beta["ATM", ] == 0) && any(fit$beta != 0))
  expect_output(print(fit), 'the event is "ill" against "well"')
})

test_that("names are opaque text", {
  genes <- c("%s", "{x}", "a\"b", "\u00e9\u03b2", "NA", "100%", "{", "it's")
  colnames(x) <- genes
  fit <- expect_silent(fit_input(x, y, list("%d {y}" = genes[1:5], "\u00fc}" = genes[4:8])))
  expect_identical(rownames(fit$beta), genes)
  expect_setequal(selected_sets(fit, 0.02)$set, c("%d {y}", "\u00fc}"))
  expect_setequal(selected_genes(fit, 0.02)$gene, genes[fit$beta[, 2] != 0])
  expect_input_error(predict(fit, x[, -1]), "\"%s\"")
})

test_that("containers fit and predict as their matrices do", {
  for (package in c("SingleCellExperiment", "Biobase", "tibble")) skip_if_not_installed(package)
  samples <- data.frame(response = y, age = 1:12, row.names = rownames(x))
  plain <- fit_input(x, y, input_sets, covariates = samples["age"])
  expected <- predict(plain, x, newcovariates = samples["age"])
  sparse <- Matrix::Matrix(x, sparse = TRUE)
  assays <- list(counts = exp(t(x)), exprs = Matrix::t(sparse))
  containers <- list(
    SummarizedExperiment::SummarizedExperiment(assays, colData = samples),
    SingleCellExperiment::SingleCellExperiment(assays, colData = samples),
    Biobase::ExpressionSet(t(x), Biobase::AnnotatedDataFrame(samples))
  )
  for (container in containers) {
    fit <- fit_input(container, "response", input_sets, covariates = "age", assay = "exprs")
    expect_equal(expect_silent(predict(fit, container[8:1, ])), expected, tolerance = 1e-3)
  }
  for (table in list(tibble::as_tibble(x), as.data.frame(x), sparse)) {
    fit <- fit_input(table, y, input_sets, covariates = samples["age"])
    found <- predict(fit, table[, 8:1], newcovariates = samples["age"])
    expect_equal(unname(found), unname(expected), tolerance = 1e-3)
  }
})
