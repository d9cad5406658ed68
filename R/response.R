# The outcome with its weights, as the solver wants it, and what is computed from it alone.

new_response <- function(outcome, weights, ties) {
  list(
    family = outcome$family,
    y = outcome$y,
    status = outcome$status,
    classes = if (outcome$family == "multinomial") length(outcome$levels) else 1L,
    ties = ties,
    weights = weights
  )
}

response_rows <- function(response, rows) {
  fields <- c("y", "status", "weights")
  response[fields] <- lapply(response[fields], `[`, rows)
  response
}

has_classes <- function(family) family %in% c("binomial", "multinomial")

# Each sample's position in the class labels.
class_number <- function(response) as.integer(response$y) + (response$family == "binomial")

class_totals <- function(response) {
  class <- class_number(response)
  vapply(seq_len(max(2L, response$classes)), function(k) sum(response$weights[class == k]), 0)
}

# Weights with the same sum, of which every class that is present holds an equal share.
balanced_weights <- function(response) {
  totals <- class_totals(response)
  multiplier <- ifelse(totals > 0, sum(totals) / sum(totals > 0) / totals, 0)
  response$weights * multiplier[class_number(response)]
}

# The solver knows classes by number only, so a missing one is reported here, by name.
check_training_outcome <- function(response, levels, label) {
  if (!any(response$weights > 0)) {
    abort_task(label, "All `weights` of the training samples are zero.", "degenerate")
  }
  if (!has_classes(response$family)) return(invisible())
  absent <- levels[class_totals(response) == 0]
  if (length(absent) > 0) {
    cause <- paste0(
      "No training sample with a positive weight has class ", show_value(absent[1]), " of `y`."
    )
    abort_task(label, cause, "degenerate")
  }
}
