#' Survival curves from a Cox fit
#'
#' A method for [survival::survfit()], whose result can be printed, summarised and plotted like that
#' of any Cox model. The baseline hazard is estimated from the training samples' risk scores at `s`,
#' under the fit's rule for ties. There are no confidence bands, since they would ignore the penalty
#' and the selection of genes.
#'
#' @param formula A Cox fit from [foglasso()] or [cv.foglasso()]. The generic gives it this name.
#' @param s A number: the lambda. For a cross-validated fit also `"lambda.1se"` or `"lambda.min"`.
#' @param newx New samples, as in [predict.foglasso()]. Without them there is one curve, for the
#'   mean risk score of the training samples.
#' @inheritParams predict.foglasso
#' @return An object of class `survfit`, with a curve for each row of `newx`.
#' @examples
#' known <- !is.na(leukemia$samples$followup) & !is.na(leukemia$samples$relapse)
#' y <- survival::Surv(leukemia$samples$followup, leukemia$samples$relapse)[known]
#' x <- leukemia$x[known, ]
#' fit <- foglasso(x, y, leukemia$groups, alpha = 1, nlambda = 5, lambda.min.ratio = 0.5)
#' plot(survival::survfit(fit, s = fit$lambda[5], newx = x[1:3, ]), col = 1:3)
#' predict(fit, x[1:3, ], s = fit$lambda[5], type = "survival", times = c(200, 400))
#' @exportS3Method survival::survfit
survfit.foglasso <- function(formula, s = NULL, newx = NULL, exact = FALSE, newoffset = NULL, ...,
                             newcovariates = NULL, assay = NULL) {
  check_fit(formula, "formula")
  if (!"survival" %in% family_of(formula)$types) {
    fog_abort("Survival curves need a Cox fit, but the family is {.val {formula$family}}.")
  }
  if (length(s %||% formula$lambda) != 1) fog_abort("{.arg s} must be a single lambda.")
  if (is.null(newx) && !(is.null(newoffset) && is.null(newcovariates))) {
    fog_abort("{.arg newoffset} and {.arg newcovariates} are only used with {.arg newx}.")
  }
  fit <- fit_at(formula, s, exact, ...)
  risk <- if (is.null(newx)) {
    stats::weighted.mean(fit$training$link[, 1], fit$training$weights)
  } else {
    present_link(new_link(fit, newx, newcovariates, newoffset, assay), fit)[, 1]
  }
  curves <- survival_curves(fit, 1, risk)
  curves$call <- stored_call(match.call(), "survfit")
  curves
}

#' @rdname survfit.foglasso
#' @exportS3Method survival::survfit
survfit.cv.foglasso <- function(formula, s = c("lambda.1se", "lambda.min"), ...) {
  s <- cv_lambda(formula, s)
  curves <- survfit.foglasso(formula$fit, s = s, ...)
  curves$call <- stored_call(match.call(), "survfit")
  curves
}

# survival estimates the baseline hazard, from a model whose one coefficient is held at 1.
survival_curves <- function(fit, step, risk) {
  training <- fit$training
  counted <- training$weights > 0
  samples <- data.frame(risk = training$link[counted, step])
  samples$outcome <- survival::Surv(training$y[counted], training$status[counted])
  weights <- training$weights[counted]
  model <- survival::coxph(
    outcome ~ risk, samples,
    weights = weights, ties = fit$ties, init = 1, robust = FALSE, model = TRUE,
    control = survival::coxph.control(iter.max = 0, timefix = FALSE)
  )
  # coxph() gives no coefficient to a constant score, as that of an empty model is.
  model$coefficients[] <- 1
  new_samples <- data.frame(risk = unname(risk), row.names = make.unique(names(risk) %||%
    as.character(seq_along(risk))))
  survival::survfit(model, newdata = new_samples, se.fit = FALSE)
}

survival_probabilities <- function(fit, link, times) {
  training <- fit$training
  times <- if (is.null(times)) {
    sort(unique(training$y[training$status == 1 & training$weights > 0]))
  } else {
    check_numbers(times, "times", 0)
  }
  steps <- step_names(fit)
  result <- array(0, c(nrow(link), length(times), length(steps)))
  for (step in seq_along(steps)) {
    curves <- survival_curves(fit, step, unname(link[, 1, step]))
    levels <- rbind(1, matrix(curves$surv, length(curves$time)))
    result[, , step] <- t(levels[findInterval(times, curves$time) + 1, , drop = FALSE])
  }
  labels <- list(rownames(link), as.character(times), steps)
  kept <- if (length(steps) == 1) 1:2 else 1:3
  array(result, dim(result)[kept], labels[kept])
}
