test_that("an empty model's covariates are those of glm() and coxph(), with their ratios", {
  ratios <- list(
    gaussian = NULL, binomial = "odds_ratio", poisson = "rate_ratio", cox = "hazard_ratio"
  )
  for (family in names(ratios)) {
    problem <- toy_problem(family)
    data <- with_extras(problem)$covariates
    summary <- summary(fit_toy(problem, covariates = data, lambda = 100))
    expected <- if (family == "cox") {
      coef(survival::coxph(problem$y ~ age + site, data))
    } else {
      coef(glm(problem$y ~ age + site, family, data))[-1]
    }
    table <- summary$covariates
    expect_named(table, c("term", "coefficient", ratios[[family]]))
    expect_equal(setNames(table$coefficient, table$term), expected, tolerance = 1e-5)
    for (ratio in ratios[[family]]) expect_equal(table[[ratio]], exp(table$coefficient))
    expect_output(print(summary), "Covariates.*sitesouth")
  }
})

test_that("several classes each have their covariates", {
  fit <- fit_toy(with_extras(toy_problem("multinomial")), lambda = 0.1, tol = 1e-4)
  table <- summary(fit)$covariates
  expect_equal(table$coefficient[table$class == "b"], unname(coef(fit)$b[c("age", "sitesouth"), 1]))
  expect_null(summary(fit_toy(toy_problem(), lambda = 0.1))$covariates)
})

test_that("the summary of a pathway model without skill says so", {
  withr::local_seed(1)
  x <- matrix(rnorm(60 * 10), 60)
  printed <- function(y) {
    model <- suppressMessages(pathway_model(x, y, list(a = 1:5, b = 6:10), nlambda = 5))
    toString(capture.output(summary(model)))
  }
  expect_match(printed(rnorm(60)), "No skill shown")
  expect_no_match(printed(x[, 1] + rnorm(60, sd = 0.3)), "No skill shown")
})
