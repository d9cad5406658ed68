# Measures of prediction on held-out samples. Each family lists its own.

# score     function(link, response, fit, model, train, test): the measure on the rows `test` at
#           each lambda of a fit to the rows `train`; NaN where they do not define it. `link` and
#           `response` are those of the test rows.
# bounded   Does it lie between 0 and 1?
# balanced  Do all classes weigh the same in it?
# needs     What the test rows must have for it to be defined.
new_measure <- function(name, label, score, maximise = FALSE, bounded = FALSE, balanced = FALSE,
                        needs = "a positive weight") {
  as.list(environment())
}

# The weighted mean of `loss(link, response)`, a matrix of samples by lambdas.
mean_measure <- function(name, label, loss, ...) {
  force(loss)
  score <- function(link, response, ...) weighted_means(loss(link, response), response$weights)
  new_measure(name, label, score, ...)
}

# A sample without weight does not count, even if its loss overflowed.
weighted_means <- function(losses, weights) {
  counted <- weights > 0
  colSums(losses[counted, , drop = FALSE] * weights[counted]) / sum(weights)
}

get_measure <- function(name, family, arg = "type.measure") {
  measures <- get_family(family)$measures
  if (identical(name, "concordance")) name <- "C"
  every <- unique(unlist(lapply(families(), function(make) names(make()$measures))))
  name <- check_choice(name, c("default", every), arg)
  if (name == "default") return(measures[[1]])
  measures[[name]] %||% fog_abort(
    "{.arg {arg}} cannot be {.val {name}}: the {family} family has {.val {names(measures)}}."
  )
}

# The weight of each of `rows` in the measure. Balanced over all `rows` at once, the weighted mean
# of the folds' errors is the balanced error of all predictions, even if a fold lacks a class.
measure_weights <- function(measure, model, rows) {
  response <- response_rows(model$response, rows)
  if (model$balance || measure$balanced) balanced_weights(response) else response$weights
}

score_fit <- function(fit, model, measure, train, test,
                      weights = measure_weights(measure, model, test),
                      link = model_link(fit, model, test)) {
  response <- response_rows(model$response, test)
  response$weights <- weights
  measure$score(link, response, fit = fit, model = model, train = train, test = test)
}
