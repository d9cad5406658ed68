# A cohort with survival times: concordance, risk groups and the AUC over time.

assess_survival <- function(cohort, times, count) {
  response <- cohort$response
  score <- as.vector(cohort$link)
  group <- risk_group(score, cohort$fit$training, count)
  event <- response$status == 1
  times <- if (is.null(times)) default_times(response) else check_numbers(times, "times", 0)
  ends <- as.integer(group) %in% c(1, count)
  sizes <- toString(paste(table(group), levels(group)))
  list(
    statistics = c(
      list(
        measure_statistic(get_measure("C", response$family), cohort, count_subjects(cohort, event)),
        new_statistic("slope", "Calibration slope", "plain", function(rows) {
          cox_coefficient(response, score, rows)
        }),
        new_statistic("hazard_ratio", "Hazard ratio, high to low risk", "ratio", function(rows) {
          cox_coefficient(response, as.integer(group) == count, rows[ends[rows]])
        })
      ),
      lapply(sort(unique(times)), timed_auc_statistic, cohort, score)
    ),
    samples = data.frame(Filter(length, list(
      sample = cohort$names, start = response[["start"]], time = response$y,
      status = response$status, stratum = response[["strata"]], score = score, group = group
    ))),
    curves = list(survival = kaplan_meier(response, group)),
    outcome = paste0(", ", count_of(sum(event), "event")),
    notes = c(
      paste("Risk groups, cut on the training scores:", sizes),
      if (!is.null(response[["strata"]])) "Samples are compared within their strata"
    )
  )
}

risk_group <- function(score, training, count) {
  cuts <- stats::quantile(training$link[training$weights > 0, 1], seq_len(count - 1) / count)
  middle <- if (count == 3) "middle" else paste("middle", seq_len(count - 2), recycle0 = TRUE)
  factor(findInterval(score, cuts, left.open = TRUE) + 1, seq_len(count), c("low", middle, "high"))
}

# Deciles of the event times at which someone is left to compare with.
default_times <- function(response) {
  times <- stats::quantile(response$y[response$status == 1], 1:9 / 10, type = 1, names = FALSE)
  times[times < max(response$y)]
}

cox_coefficient <- function(response, value, rows) {
  response <- response_rows(response, rows)
  if (length(unique(value[rows])) < 2 || !any(response$status == 1)) return(NA)
  fitter <- if (is.null(response[["start"]])) survival::coxph.fit else survival::agreg.fit
  first_coefficient(fitter(
    matrix(as.double(value[rows])), as_surv(response),
    strata = as.integer(response[["strata"]]), offset = NULL, init = NULL,
    control = survival::coxph.control(), weights = NULL, method = response$ties, rownames = NULL,
    resid = FALSE
  ))
}

timed_auc_statistic <- function(time, cohort, score) {
  response <- cohort$response
  start <- response[["start"]] %||% rep(-Inf, length(score))
  stratum <- response[["strata"]]
  case <- response$status == 1 & response$y <= time
  control <- start <= time & response$y > time
  # The pairs of a case and a control in one stratum, and how many of them are in order.
  count_pairs <- function(rows) {
    pairs <- sum(case[rows]) * as.double(sum(control[rows]))
    if (pairs == 0) return(c(0, 0))
    steps <- kaplan_meier_steps(start[rows], response$y[rows], response$status[rows])
    weights <- case[rows] * steps + control[rows]
    pairs * c(1, area_under_curve(score[rows], list(y = case[rows], weights = weights)))
  }
  value <- function(rows) {
    strata <- if (is.null(stratum)) list(rows) else split(rows, stratum[rows], drop = TRUE)
    totals <- rowSums(vapply(strata, count_pairs, c(0, 0)))
    totals[2] / totals[1]
  }
  size <- effective_size(c(count_subjects(cohort, case), count_subjects(cohort, control)), TRUE)
  new_statistic("auc", "AUC", "share", value, size, time = time)
}

# Each event's share of the fall of the Kaplan-Meier curve. survfit() would take most of the time
# of the jackknife.
kaplan_meier_steps <- function(start, stop, status) {
  times <- sort.int(unique(stop[status == 1]), method = "quick")
  at <- match(stop, times)
  before <- function(values) cumsum(tabulate(findInterval(values, times) + 1, length(times)))
  at_risk <- before(start) - before(stop)
  alive <- cumprod(c(1, 1 - tabulate(at[status == 1], length(times)) / at_risk))
  ifelse(status == 1, alive[at] / at_risk[at], 0)
}

kaplan_meier <- function(response, group) {
  rows <- split(seq_along(group), group, drop = TRUE)
  do.call(rbind, lapply(names(rows), function(name) {
    curve <- survival::survfit(
      as_surv(response_rows(response, rows[[name]])) ~ 1,
      conf.type = "log-log"
    )
    data.frame(
      group = factor(name, levels(group)), time = curve$time, n.risk = curve$n.risk,
      n.event = curve$n.event, n.censor = curve$n.censor, estimate = curve$surv,
      conf.low = curve$lower, conf.high = curve$upper
    )
  }))
}
