# Measures of prediction on held-out samples.

# The first measure of a family is its default.
family_measures <- list(
  gaussian = c("mse", "deviance", "mae"),
  binomial = c("deviance", "class", "ber", "auc", "mse", "mae"),
  multinomial = c("deviance", "class", "ber", "mse", "mae"),
  poisson = c("deviance", "mse", "mae"),
  cox = c("deviance", "C")
)

get_measure <- function(name, family, arg = "type.measure") {
  if (identical(name, "concordance")) name <- "C"
  name <- check_choice(name, c("default", unique(unlist(family_measures))), arg)
  known <- family_measures[[family]]
  if (name == "default") name <- known[1]
  if (!name %in% known) {
    fog_abort("{.arg {arg}} cannot be {.val {name}}: the {family} family has {.val {known}}.")
  }
  label <- switch(name,
    deviance = switch(family,
      gaussian = "Mean squared error", binomial = "Binomial deviance", poisson = "Poisson deviance",
      multinomial = "Multinomial deviance", cox = "Partial likelihood deviance"
    ),
    mse = "Mean squared error", mae = "Mean absolute error", class = "Misclassification error",
    ber = "Balanced error rate", auc = "AUC", C = "Concordance"
  )
  list(name = name, label = label, maximise = name %in% c("auc", "C"))
}

# The weight of each of `rows` in the measure. Balanced over all `rows` at once, the weighted mean
# of the folds' errors is the balanced error of all predictions, even if a fold lacks a class.
measure_weights <- function(measure, model, rows) {
  response <- response_rows(model$response, rows)
  if (model$balance || measure$name == "ber") balanced_weights(response) else response$weights
}

# The measure on the rows `test` at each lambda of a fit to the rows `train`; NaN where the test
# rows do not define it.
score_fit <- function(fit, model, measure, train, test,
                      weights = measure_weights(measure, model, test),
                      link = model_link(fit, model, test)) {
  response <- response_rows(model$response, test)
  response$weights <- weights
  if (fit$family == "cox" && measure$name == "deviance") {
    return(added_cox_deviance(fit, model, train, test) / sum(weights))
  }
  if (measure$name == "auc") return(apply(link, 3, area_under_curve, response))
  if (measure$name == "C") return(apply(link, 3, concordance_index, response))
  losses <- switch(measure$name,
    deviance = unit_deviance(link, response),
    class = classify(link) != class_number(response),
    ber = classify(link, fit$prevalence) != class_number(response),
    mse = unit_error(link, response, 2),
    mae = unit_error(link, response, 1)
  )
  counted <- weights > 0
  colSums(losses[counted, , drop = FALSE] * weights[counted]) / sum(weights)
}

unit_deviance <- function(link, response) {
  if (has_classes(response$family)) {
    own <- Map(
      function(log_p, k) log_p * (class_number(response) == k),
      log_probabilities(link), seq_len(max(2, response$classes))
    )
    return(-2 * Reduce(`+`, own))
  }
  y <- response$y
  eta <- matrix(link, length(y))
  if (response$family == "gaussian") return((y - eta)^2)
  2 * (ifelse(y > 0, y * log(y), 0) - y * eta - y + exp(eta))
}

# As in glmnet, the errors of the probabilities of all classes are added up.
unit_error <- function(link, response, power) {
  if (!has_classes(response$family)) {
    return(abs(response$y - matrix(inverse_link(link, response$family), nrow(link)))^power)
  }
  errors <- Map(
    function(log_p, k) abs((class_number(response) == k) - exp(log_p))^power,
    log_probabilities(link), seq_len(max(2, response$classes))
  )
  Reduce(`+`, errors)
}

# The weighted chance that an event scores above a non-event, with ties counting half.
area_under_curve <- function(score, response) {
  totals <- rowsum(response$weights * cbind(1 - response$y, response$y), as.vector(score))
  below <- cumsum(totals[, 1]) - totals[, 1] / 2
  sum(totals[, 2] * below) / prod(colSums(totals))
}

concordance_index <- function(score, response) {
  counted <- response$weights > 0
  if (sum(counted) < 2 || !any(response$status[counted] == 1)) return(NaN)
  outcome <- survival::Surv(response$y[counted], response$status[counted])
  survival::concordancefit(
    outcome, score[counted],
    weights = response$weights[counted], reverse = TRUE, timefix = FALSE
  )$concordance
}

# Verweij and van Houwelingen (1993): what the test rows add to the deviance of the training rows.
# Unlike their own partial likelihood, it is defined for few test rows and for none with an event.
added_cox_deviance <- function(fit, model, train, test) {
  rows <- c(train, test)
  link <- model_link(fit, model, rows)
  deviance <- function(part) {
    response <- response_rows(model$response, rows[part])
    2 * sum(response$weights) * solver_value(rust_path_loss(response, as.vector(link[part, , ])))
  }
  deviance(seq_along(rows)) - deviance(seq_along(train))
}
