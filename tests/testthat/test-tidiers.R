test_that("tidy() holds every coefficient of the path", {
  for (family in all_models) {
    fit <- fit_toy(with_extras(toy_problem(family)), nlambda = 3, lambda.min.ratio = 0.3)
    all <- tidy(fit, return_zeros = TRUE)
    expect_equal(unname(do.call(cbind, split(all$estimate, all$step))), stacked(coef(fit)))
    expect_identical(all$lambda, fit$lambda[all$step])
    expect_equal(tidy(fit), all[all$estimate != 0, ], ignore_attr = "row.names")
    expect_identical(unique(all$class), if (family == "multinomial") fit$levels)
    expect_identical(unique(all$outcome), if (family == "mgaussian") fit$levels)
    expect_equal(unique(tidy(fit, fit$lambda[2])$dev.ratio), fit$dev.ratio[2])
  }
  expect_identical(nrow(tidy(fit_toy(toy_problem("cox"), lambda = 100))), 0L)
})

test_that("tidy() and glance() describe a cross-validation", {
  cv <- cv_toy(toy_problem(), alpha = c(0.5, 1), nlambda = 5, foldid = rep(1:4, 10))
  curves <- tidy(cv)
  expect_identical(nrow(curves), 10L)
  expect_equal(curves$conf.high[curves$alpha == cv$alpha], cv$cvup)
  expect_equal(
    glance(cv)[c("lambda.min", "estimate", "nfolds", "nobs", "n_genes", "converged")],
    data.frame(
      lambda.min = cv$lambda.min, estimate = min(curves$estimate), nfolds = 4, nobs = 40,
      n_genes = 12, converged = TRUE
    )
  )
  expect_refused(glance(cv, s = 1), "Unknown argument")
})

test_that("augment() adds what predict() gives", {
  for (family in all_models) {
    problem <- with_extras(toy_problem(family))
    fit <- fit_toy(problem, lambda = 0.05)
    table <- augment(fit, problem$x, newoffset = problem$offset, newcovariates = problem$covariates)
    column <- function(name) unlist(table[startsWith(names(table), name)], use.names = FALSE)
    expect_identical(table$.rownames, rownames(problem$x))
    expect_equal(column(".link"), as.vector(predict_toy(fit, problem)))
    expect_equal(column(".fitted"), as.vector(predict_toy(fit, problem, type = "response")))
  }
})

test_that("augment() classifies by the rule that tuned the fit", {
  problem <- toy_problem("binomial", n = 60)
  problem$y[1:25] <- "healthy"
  cv <- cv_toy(problem, nlambda = 5, type.measure = "ber", foldid = rep(1:3, 20), tol = 1e-4)
  table <- augment(cv, problem$x, s = cv$lambda[2], data = data.frame(y = problem$y))
  expect_named(table, c("y", ".link", ".fitted", ".class"))
  expect_identical(table$.class == "ill", table$.fitted > mean(problem$y == "ill"))
  expect_refused(augment(cv, problem$x, data = table[1:3, ]), "the 60 rows of `newx`")
  expect_refused(augment(cv), "`newx` is missing")
})
