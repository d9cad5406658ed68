# Several classes, numbered from 1, with a linear predictor each and the softmax.

family_multinomial <- function() {
  class_family(
    outcome = multinomial_outcome,
    inverse_link = function(link) exp(do.call(rbind, log_probabilities(link))),
    measures = class_measures("Multinomial deviance"),
    reported = "ber",
    residuals = list(response = function(link, response) {
      as.vector(outer(response$y, seq_len(ncol(link)), "==")) - inverse_link(link, "multinomial")
    }),
    claims = function(columns) count_labels(columns) > 2,
    class_number = function(response) as.integer(response$y),
    level = "class",
    relative = TRUE,
    describe = function(fit) paste("classes", toString(quote_labels(fit$levels)))
  )
}

multinomial_outcome <- function(columns, samples, guessed) {
  classes <- class_column(columns, "multinomial", samples)
  levels <- levels(classes)
  if (length(levels) > 2 && mean(tabulate(classes) == 1) > 0.5) {
    fog_abort(c(
      "{.arg y} has {length(levels)} classes in {length(classes)} samples, most of them with one
       sample: {first_few(levels)}.",
      i = "If these are measurements, give them as numbers and leave {.arg family} unset."
    ))
  }
  new_outcome("multinomial", as.integer(classes), levels = levels)
}
