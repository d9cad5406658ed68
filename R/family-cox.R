# Survival times, under Cox's partial likelihood.

family_cox <- function() {
  new_family(
    outcome = survival_outcome,
    inverse_link = exp,
    measures = list(
      new_measure("deviance", "Partial likelihood deviance", added_cox_deviance),
      new_measure(
        "C", "Concordance",
        function(link, response, ...) apply(link, 3, concordance_index, response),
        maximise = TRUE, bounded = TRUE, needs = "an event before another sample's time"
      )
    ),
    reported = "C",
    claims = function(columns) length(columns) == 2,
    fold_strata = function(response) response$status,
    types = "survival",
    intercept = FALSE,
    ratio = "hazard ratio",
    describe = function(fit) paste(fit$ties, "ties"),
    fit_fields = function(response) response["ties"],
    # Survival curves need the training samples' risk scores, which interpolate as coefficients do.
    training = function(response, link) {
      c(response[c("y", "status", "weights")], list(link = link_matrix(link)))
    }
  )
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
added_cox_deviance <- function(link, response, fit, model, train, test) {
  rows <- c(train, test)
  link <- model_link(fit, model, rows)
  deviance <- function(part) {
    outcome <- response_rows(model$response, rows[part])
    2 * sum(outcome$weights) * solver_value(rust_path_loss(outcome, as.vector(link[part, , ])))
  }
  (deviance(seq_along(rows)) - deviance(seq_along(train))) / sum(response$weights)
}
