# A cohort whose outcome is a number, a count or several numbers.

assess_numbers <- function(cohort) {
  fit <- cohort$fit
  family <- family_of(fit)
  observed <- as.matrix(cohort$response$y)
  predicted <- link_matrix(inverse_link(cohort$link, fit$family))
  outcomes <- if (family$by_level) fit$levels
  labels <- vapply(family$measures, `[[`, "", "label")
  samples <- data.frame(Filter(length, list(
    sample = cohort$names[row(observed)], outcome = outcomes[col(observed)],
    observed = as.vector(observed), predicted = as.vector(predicted)
  )))
  agreement <- lapply(seq_len(ncol(observed)), function(k) {
    agreement_statistics(observed[, k], predicted[, k], outcomes[k])
  })
  list(
    statistics = c(
      lapply(unname(family$measures[!duplicated(labels)]), measure_statistic, cohort),
      do.call(c, agreement)
    ),
    samples = samples, curves = list(observed = samples[!is.na(samples$observed), ])
  )
}

agreement_statistics <- function(observed, predicted, outcome) {
  statistic <- function(name, label, scale, value) {
    on_known <- function(rows) {
      rows <- rows[!is.na(observed[rows])]
      if (length(rows) > 1) value(observed[rows], predicted[rows]) else NA
    }
    new_statistic(name, label, scale, on_known, outcome = outcome)
  }
  list(
    statistic("r_squared", "R squared", "plain", function(y, f) {
      1 - sum((y - f)^2) / sum((y - mean(y))^2)
    }),
    statistic("correlation", "Correlation", "correlation", function(y, f) {
      if (isTRUE(stats::var(y) * stats::var(f) > 0)) stats::cor(y, f) else NA
    }),
    statistic("slope", "Calibration slope", "plain", function(y, f) {
      stats::cov(y, f) / stats::var(f)
    })
  )
}
