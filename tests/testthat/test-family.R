test_that("no file but a family's own branches on a family's name", {
  namespace <- asNamespace("foglasso")
  names <- paste(names(families()), collapse = "|")
  branch <- sprintf('([=!]= |%%in%% (c\\()?)"(%s)"|switch\\([a-z$]*family', names)
  code <- vapply(Filter(is.function, as.list(namespace)), deparse1, "")
  expect_identical(names(code)[grepl(branch, code)], character())
})

test_that("a fit of an unknown family is refused, not given some inverse link", {
  problem <- toy_problem("poisson")
  fit <- fit_toy(problem, nlambda = 3)
  fit$family <- "gamma"
  expect_refused(predict(fit, problem$x, type = "response"), "\"gamma\" is not one of")
})

test_that("a constant outcome is refused only when the empty model fits it", {
  problem <- toy_problem()
  constant <- rep(2, nrow(problem$x))
  expect_refused(fit_toy(problem, y = constant), "`y` is constant: it is 2")
  expect_refused(fit_toy(problem, offset = problem$y), "`y` minus `offset` is constant")
  expect_refused(fit_toy(problem, y = 0 * constant, family = "poisson"), "constant: it is 0")

  shifted <- fit_toy(problem, y = constant, offset = 2 - problem$y, lambda = 0.1)
  expect_close(stacked(coef(shifted)), stacked(coef(fit_toy(problem, lambda = 0.1))), 1e-6)
  through_origin <- fit_toy(problem, y = constant, intercept = FALSE, lambda = 0)
  expect_close(through_origin$beta[, 1], coef(lm(constant ~ 0 + problem$x)), 1e-6)
})
