#' Show how well a model predicts a second cohort
#'
#' `autoplot()` returns a plot, and `plot()` also draws it. `print()` shows the measures with their
#' intervals.
#'
#' @param x,object A result of [assess_cohort()].
#' @param type A string. For the plots, `NULL` takes the first that suits the outcome:
#'   * `"roc"`, for classes: the ROC curve; with more than two, of each class against the rest.
#'   * `"calibration"`, for classes: the observed share against the mean predicted probability, in
#'     three to ten groups of samples, with Wilson's 95% intervals.
#'   * `"observed"`, for numbers: observed against predicted.
#'   * `"survival"`: the Kaplan-Meier curves of the risk groups, with 95% bands and the numbers at
#'     risk. The curves pool strata, and the bands take the samples to be independent.
#'   * `"auc"`, for survival: the AUC over time.
#'
#'   For `tidy()`: `"summary"`, `"samples"`, or one of the first four for the table behind it.
#' @param digits A whole number of significant digits.
#' @param ... For `plot()`, the arguments of `autoplot()`. Otherwise it must be empty.
#' @return The plots return a ggplot, `tidy()` a data frame, and `print()` its argument, invisibly.
#' @examples
#' data(leukemia, package = "foglasso")
#' first <- seq_len(nrow(leukemia$x)) %% 2 == 1
#' fit <- foglasso(leukemia$x[first, ], leukemia$y[first], leukemia$groups, alpha = 1, lambda = 0.1)
#' second <- assess_cohort(fit, leukemia$x[!first, ], leukemia$y[!first])
#' plot(second)
#' plot(second, type = "calibration")
#' head(tidy(second, type = "samples"))
#' @export
plot.foglasso_cohort <- function(x, ...) draw_plot(autoplot(x, ...))

#' @rdname plot.foglasso_cohort
#' @export
autoplot.foglasso_cohort <- function(object, type = NULL, ...) {
  check_dots_unused(...)
  types <- c(names(object$curves), if (!is.null(object$curves$survival)) "auc")
  type <- check_choice(type %||% types, types, "type")
  curve <- object$curves[[type]]
  switch(type,
    roc = plot_roc(curve, object),
    calibration = plot_calibration(curve, object),
    observed = plot_observed(curve, object),
    survival = plot_risk_groups(curve, object),
    auc = plot_timed_auc(object)
  )
}

# A sentence for each of `measures` that the cohort has as one defined number.
measure_notes <- function(cohort, measures) {
  table <- cohort$summary
  single <- !table$measure %in% table$measure[duplicated(table$measure)]
  table <- table[single & table$measure %in% measures & !is.na(table$conf.low), ]
  sprintf(
    "%s: %.2f (95%% interval %.2f to %.2f)",
    cohort$labels[table$measure], table$estimate, table$conf.low, table$conf.high
  )
}

diagonal <- function() ggplot2::geom_abline(linetype = "dashed", colour = "grey50", linewidth = 0.3)

# Both axes run from 0 to 1, and each class has a colour. One class needs no legend.
class_layers <- function(classes, labels = wrap_names(classes, 28)) {
  list(
    distinct_colours(
      NULL, length(classes),
      limits = classes, labels = labels,
      guide = if (length(classes) > 1) ggplot2::guide_legend(ncol = 2) else "none"
    ),
    ggplot2::coord_cartesian(xlim = 0:1, ylim = 0:1),
    plot_theme(legend.justification = "right")
  )
}

plot_roc <- function(curve, cohort) {
  classes <- unique(curve$class)
  areas <- cohort$summary$estimate[cohort$summary$measure == "auc"]
  if (all(is.na(areas))) return(empty_plot("A ROC curve needs samples of two classes"))
  labels <- wrap_names(sprintf("%s (%.2f)", classes, areas), 28)
  curve <- curve[curve$class %in% classes[!is.na(areas)], ]
  ggplot(curve, aes(1 - .data$specificity, .data$sensitivity, colour = .data$class)) +
    diagonal() +
    ggplot2::geom_path() +
    class_layers(classes, labels) +
    labs(x = "1 - specificity", y = "Sensitivity", caption = caption_text(
      if (length(classes) > 1) "Each class against the rest, with its AUC",
      if (length(classes) == 1) paste("For", quote_labels(classes)), measure_notes(cohort, "auc")
    ))
}

plot_calibration <- function(curve, cohort) {
  classes <- unique(curve$class)
  ggplot(curve, aes(.data$predicted, .data$observed, colour = .data$class)) +
    diagonal() +
    ggplot2::geom_linerange(aes(ymin = .data$conf.low, ymax = .data$conf.high), alpha = 0.5) +
    list(if (nrow(curve) > length(classes)) ggplot2::geom_line(linewidth = 0.3)) +
    ggplot2::geom_point() +
    class_layers(classes) +
    labs(x = "Predicted probability", y = "Observed share", caption = caption_text(
      if (length(classes) == 1) paste("For", quote_labels(classes)),
      measure_notes(cohort, c("intercept", "slope"))
    ))
}

plot_observed <- function(samples, cohort) {
  outcomes <- unique(samples[["outcome"]])
  if (!is.null(outcomes)) samples$outcome <- factor(samples$outcome, outcomes)
  wrap <- ggplot2::as_labeller(function(names) wrap_names(names, 26))
  ggplot(samples, aes(.data$predicted, .data$observed)) +
    diagonal() +
    ggplot2::geom_point(colour = okabe_ito[1], size = 0.9, alpha = 0.6) +
    list(if (!is.null(outcomes)) {
      ggplot2::facet_wrap("outcome", scales = "free", ncol = 2, labeller = wrap)
    }) +
    labs(x = "Predicted", y = "Observed", caption = caption_text(
      "The dashed line is perfect prediction", measure_notes(cohort, c("r_squared", "correlation"))
    )) +
    plot_theme()
}

plot_risk_groups <- function(curve, cohort) {
  samples <- cohort$samples
  origin <- min(0, samples[["start"]])
  groups <- levels(curve$group)
  colours <- grDevices::colorRampPalette(c(okabe_ito[1], "grey45", okabe_ito[2]))(length(groups))
  steps <- do.call(rbind, lapply(split(curve, curve$group, drop = TRUE), as_steps, origin))
  times <- Filter(function(time) time <= max(curve$time), pretty(c(origin, curve$time), 4))
  counts <- numbers_at_risk(samples, times[times >= origin])
  counts$estimate <- -0.09 - 0.06 * as.integer(counts$group)
  ggplot(steps, aes(.data$time, .data$estimate, colour = .data$group)) +
    ggplot2::geom_ribbon(
      aes(ymin = .data$conf.low, ymax = .data$conf.high, fill = .data$group),
      colour = NA, alpha = 0.15, na.rm = TRUE
    ) +
    ggplot2::geom_path() +
    ggplot2::geom_point(data = curve[curve$n.censor > 0, ], shape = 3, size = 0.7, stroke = 0.3) +
    ggplot2::annotate("text", origin, -0.08, label = "At risk", size = 2.3, hjust = 0.2) +
    ggplot2::geom_text(aes(label = .data$n), counts, size = 2.3, show.legend = FALSE) +
    ggplot2::scale_colour_manual(
      name = "Risk", values = colours, limits = groups, aesthetics = c("colour", "fill"),
      guide = ggplot2::guide_legend(ncol = 3, byrow = TRUE)
    ) +
    ggplot2::scale_x_continuous(name = "Time", breaks = times) +
    ggplot2::scale_y_continuous(name = "Survival", breaks = 0:4 / 4) +
    labs(caption = caption_text(
      "Groups are cut on the training scores", measure_notes(cohort, "hazard_ratio"),
      if (!is.null(samples[["stratum"]])) "The curves pool the strata",
      if (any(samples[["start"]] > origin)) "With late entry, early steps may rest on few samples"
    )) +
    plot_theme(panel.grid.major.x = ggplot2::element_blank())
}

# The corners of one curve, which starts at 1.
as_steps <- function(curve, origin) {
  levels <- rbind(1, curve[c("estimate", "conf.low", "conf.high")])
  corners <- rep(seq_len(nrow(levels)), each = 2)
  data.frame(
    group = curve$group[1], time = c(origin, curve$time)[corners[-1]],
    levels[corners[-length(corners)], ]
  )
}

numbers_at_risk <- function(samples, times) {
  do.call(rbind, lapply(times, function(time) {
    at_risk <- (samples[["start"]] %||% -Inf) <= time & samples$time >= time
    counts <- table(group = samples$group[at_risk])
    data.frame(time = time, as.data.frame(counts, responseName = "n"))
  }))
}

plot_timed_auc <- function(cohort) {
  table <- cohort$summary[cohort$summary$measure == "auc" & !is.na(cohort$summary$estimate), ]
  if (nrow(table) == 0) return(empty_plot("The AUC is not defined at these times"))
  ggplot(table, aes(.data$time, .data$estimate)) +
    ggplot2::geom_hline(yintercept = 0.5, linetype = "dashed", colour = "grey50", linewidth = 0.3) +
    ggplot2::geom_linerange(
      aes(ymin = .data$conf.low, ymax = .data$conf.high),
      colour = okabe_ito[1], alpha = 0.5
    ) +
    list(if (nrow(table) > 1) ggplot2::geom_line(colour = okabe_ito[1], linewidth = 0.3)) +
    ggplot2::geom_point(colour = okabe_ito[1]) +
    ggplot2::expand_limits(y = 1) +
    labs(x = "Time", y = "AUC", caption = caption_text(
      "Events by each time against those still at risk, with 95% intervals",
      measure_notes(cohort, "C")
    )) +
    plot_theme()
}
