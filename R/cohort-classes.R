# A cohort whose outcome is a class: discrimination, errors at a cut-off, and calibration.

assess_classes <- function(cohort, cutoff) {
  fit <- cohort$fit
  levels <- fit$levels
  observed <- class_number(cohort$response)
  predicted <- as.vector(classify(cohort$link, class_prior(fit, cutoff)))
  log_p <- do.call(cbind, log_probabilities(cohort$link))
  several <- family_of(fit)$by_level
  # Each class is set against the rest. With two, the event says it all.
  events <- if (several) seq_along(levels) else 2
  # Probabilities that round to 1 would tie.
  scores <- vapply(seq_along(levels), function(k) {
    log_p[, k] - apply(log_p[, -k, drop = FALSE], 1, log_sum_exp)
  }, log_p[, 1])
  by_class <- function(make) do.call(rbind, lapply(events, make))
  probabilities <- exp(log_p[, events, drop = FALSE])
  colnames(probabilities) <- paste0("probability", if (several) paste0("_", levels))
  list(
    statistics = c(
      lapply(events, function(k) {
        auc_statistic(cohort, observed == k, scores[, k], if (several) levels[k])
      }),
      error_statistics(cohort, observed, predicted, several),
      list(measure_statistic(get_measure("deviance", fit$family), cohort)),
      if (!several) calibration_statistics(observed == 2, scores[, 2])
    ),
    samples = data.frame(
      sample = cohort$names, observed = factor(levels[observed], levels),
      predicted = factor(levels[predicted], levels), probabilities,
      check.names = FALSE
    ),
    curves = list(
      roc = by_class(function(k) cbind(class = levels[k], roc_curve(observed == k, scores[, k]))),
      calibration = by_class(function(k) {
        cbind(class = levels[k], calibration_curve(cohort, observed == k, exp(log_p[, k])))
      })
    ),
    outcome = paste0(" (", toString(paste(tabulate(observed, length(levels)), levels)), ")"),
    notes = describe_cutoff(fit, cutoff, several)
  )
}

log_sum_exp <- function(values) max(values) + log(sum(exp(values - max(values))))

describe_cutoff <- function(fit, cutoff, several) {
  prior <- class_prior(fit, cutoff)
  if (several) {
    return(paste0("Predicted: the most probable class", if (!is.null(prior)) " for its prevalence"))
  }
  paste("Predicted:", quote_labels(fit$levels[2]), "above the probability", signif(
    if (is.null(prior)) 0.5 else prior[2], 3
  ))
}

auc_statistic <- function(cohort, is, score, class) {
  value <- function(rows) area_under_curve(score[rows], list(y = is[rows], weights = 1))
  size <- effective_size(c(count_subjects(cohort, is), count_subjects(cohort, !is)), TRUE)
  new_statistic("auc", "AUC", "share", value, size, class = class)
}

error_statistics <- function(cohort, observed, predicted, several) {
  levels <- cohort$fit$levels
  right <- observed == predicted
  counts <- vapply(seq_along(levels), function(k) count_subjects(cohort, observed == k), 0)
  recall <- function(rows, k) mean(right[rows][observed[rows] == k])
  rate <- function(k, name, label, ...) {
    new_statistic(name, label, "share", function(rows) recall(rows, k), counts[k], ...)
  }
  seen <- which(counts > 0)
  balanced <- function(rows) {
    if (length(seen) > 1) 1 - mean(vapply(seen, recall, 0, rows = rows)) else NA
  }
  c(
    list(
      new_statistic(
        "class", "Misclassification error", "share", function(rows) mean(!right[rows]),
        max(cohort$subject)
      ),
      new_statistic("ber", "Balanced error rate", "share", balanced, effective_size(counts, TRUE))
    ),
    if (several) {
      lapply(seq_along(levels), function(k) {
        rate(k, "sensitivity", "Sensitivity", class = levels[k])
      })
    } else {
      list(rate(2, "sensitivity", "Sensitivity"), rate(1, "specificity", "Specificity"))
    }
  )
}

calibration_statistics <- function(is, log_odds) {
  slope <- function(rows) {
    parts <- split(log_odds[rows], is[rows])
    if (length(parts) < 2 || min(vapply(parts, max, 0)) <= max(vapply(parts, min, 0))) return(NA)
    # Classes that overlap have a finite slope, even where glm() warns of probabilities of 0 or 1.
    fit <- suppressWarnings(stats::glm.fit(
      cbind(1, log_odds[rows]), is[rows],
      family = stats::binomial(), control = list(maxit = 100)
    ))
    if (fit$converged) fit$coefficients[[2]] else NA
  }
  # The score equation of an intercept, which glm() fails to solve from log odds that are far off.
  intercept <- function(rows) {
    ends <- stats::qlogis(mean(is[rows])) - rev(range(log_odds[rows])) + c(-1, 1)
    if (!all(is.finite(ends))) return(NA)
    excess <- function(shift) sum(stats::plogis(log_odds[rows] + shift) - is[rows])
    stats::uniroot(excess, ends, tol = 1e-10)$root
  }
  errors <- (is - stats::plogis(log_odds))^2
  list(
    new_statistic("brier", "Brier score", "loss", function(rows) mean(errors[rows])),
    new_statistic("intercept", "Calibration intercept", "plain", intercept),
    new_statistic("slope", "Calibration slope", "plain", slope)
  )
}

# A row for each distinct score, from calling no sample to calling all.
roc_curve <- function(is, score) {
  totals <- unname(rowsum(cbind(is, !is) + 0, -score))
  data.frame(
    threshold = stats::plogis(c(Inf, sort(unique(score), decreasing = TRUE))),
    sensitivity = c(0, cumsum(totals[, 1])) / sum(is),
    specificity = 1 - c(0, cumsum(totals[, 2])) / sum(!is)
  )
}

# Three to ten groups by predicted probability, of about 20 subjects or more.
calibration_curve <- function(cohort, is, probability) {
  count <- min(10, max(3, max(cohort$subject) %/% 20))
  bins <- split(seq_along(is), ceiling(count * rank(probability) / length(is)))
  do.call(rbind, lapply(unname(bins), function(rows) {
    observed <- mean(is[rows])
    data.frame(
      n = length(rows), predicted = mean(probability[rows]), observed = observed,
      share_interval(observed, 0, count_subjects(cohort, rows))
    )
  }))
}
