# Survival outcomes: a Surv object, or two columns of times and statuses.

right_censored <- function(y) {
  type <- attr(y, "type")
  if (!identical(type, "right")) {
    fog_abort("{.arg y} must be right-censored, as {.code Surv(time, status)} is, not of type
               {show_value(type)}.")
  }
  if (!is.null(attr(y, "strata"))) {
    fog_abort(c(
      "{.arg y} has strata, but a stratified Cox model cannot be fitted.",
      i = "Give a plain {.fn Surv}, and the stratum as a factor in {.arg covariates} to adjust for
           it."
    ))
  }
  unclass(y)
}

survival_outcome <- function(columns, samples, guessed) {
  if (length(columns) != 2) {
    fog_abort('{.code family = "cox"} needs a {.fn Surv} or two columns (time, status) as
               {.arg y}.')
  }
  for (column in columns) check_outcome_known(column, samples)
  is_status <- grepl("status|event", names(columns), ignore.case = TRUE, useBytes = TRUE) &
    !grepl("time|day|month|year", names(columns), ignore.case = TRUE, useBytes = TRUE)
  if (identical(is_status, c(TRUE, FALSE))) columns <- rev(columns)
  time <- columns[[1]]
  status <- event_indicator(columns[[2]], names(columns)[2])
  if (!is.numeric(time)) {
    fog_abort("The survival times in {.arg y} must be numbers, not {first_few(unique(time))}.")
  }
  reject_samples(time <= 0, samples, "The survival time in `y` is zero or less")
  if (!any(status == 1)) fog_abort("{.arg y} has no events: every sample is censored.")
  new_outcome("cox", time, status)
}

event_indicator <- function(status, name) {
  if (!is_number_column(status) || !(all(status %in% 0:1) || all(status %in% 1:2))) {
    fog_abort(c(
      "The second column of {.arg y} must be the status, 1 or TRUE for an event and 0 or FALSE for
       censoring, but it holds {first_few(unique(status))}.",
      i = "Two columns are read as (time, status)."
    ))
  }
  if (any(grepl("cens", name, ignore.case = TRUE, useBytes = TRUE))) {
    fog_warn("The column {quoted(name)} of {.arg y} is read as the status, so {max(status, 1)} is
              an event and not censoring. Use {.fn Surv} to say which is meant.")
  }
  if (!any(status == 2)) return(as.double(status))
  fog_inform("The status in {.arg y} is read as {.fn Surv} reads it: 1 censored, 2 an event.")
  status - 1
}
