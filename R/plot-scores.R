# Each sample's score for each leading set, as a heat map under the outcome.

# More columns than this are thinner than a printer's dot.
most_scored_samples <- 600

plot_scores <- function(point, top, level, newx, newy, ...) {
  if (is.null(newx)) {
    fog_abort('{.arg newx} is needed for {.code type = "scores"}: a fit does not hold {.arg x}.')
  }
  # The sets' scores do not depend on these, so they are not asked for.
  point[c("covariates", "covariate_coding", "offset")] <- list(NULL, NULL, FALSE)
  samples <- new_samples(point, newx, NULL, NULL, ...)
  scores <- set_predictions(point, function(parts) samples_link(parts, samples))
  count <- nrow(scores)
  scores <- array(scores, c(count, ncol(scores), length(per_class(point$beta))))
  first <- first_identical(point$sets)
  ranked <- rank_sets(point, first)$row
  distinct <- unique(first[ranked])
  if (length(distinct) == 0) return(empty_plot("No sets are selected at this lambda"))
  rows <- utils::head(distinct, top)
  shown <- lapply(rows, function(row) score_of(scores, which(first[ranked] == row), level))
  names <- point$sets$name[rows]
  if (is.list(point$beta) && is.null(level)) {
    names <- paste0(names, " (", point$levels[vapply(shown, `[[`, 0, "level")], ")")
  }
  tied <- has_twin(rows, first)

  outcome <- if (!is.null(newy)) as_new_outcome(newy, point, samples$features)
  classes <- !is.null(outcome) && has_classes(point$family)
  class <- if (classes) class_number(outcome) else integer(count)
  order <- evenly(order(class, rowSums(scores[, , level %||% 1, drop = FALSE])), most_scored_samples)
  tracks <- if (classes) class_tracks(class, point$levels) else number_tracks(outcome)
  labels <- name_rows(
    c(wrap_names(names(tracks), 42), set_labels(names, tied)),
    least = rep(c(if (classes) 1 else 4, 1.5), c(length(tracks), length(rows)))
  )
  cells <- do.call(rbind, lapply(seq_len(nrow(labels)), function(row) {
    values <- c(tracks, lapply(shown, `[[`, "values"))[[row]]
    data.frame(row = row, labels[row, -1], sample = seq_along(order), value = values[order],
               row.names = NULL)
  }))
  is_track <- cells$row <= length(tracks)
  ggplot(cells[!is_track, ], aes(.data$sample, .data$place)) +
    ggplot2::geom_tile(aes(fill = .data$value, height = .data$height - 0.2)) +
    track_layer(cells[is_track, ], classes, outcome$status[order]) +
    ggplot2::scale_x_continuous(name = NULL, breaks = NULL, expand = c(0.005, 0)) +
    rows_axis(labels) +
    signed_fill("Score", cells$value[!is_track]) +
    labs(caption = caption_text(
      paste0(
        if (length(order) < count) paste(length(order), "of "), count_of(count, "sample"),
        ", by ", if (classes) "class and then by ", "the genes' total score",
        if (is.list(point$beta)) paste(" for", quote_labels(point$levels[level %||% 1]))
      ),
      sign_note(point, level), if (!is.null(outcome$status)) "Grey times are censored",
      shown_note(length(rows), length(distinct), "sets"), tie_note(tied)
    )) +
    plot_theme(
      axis.text.y = name_text(), panel.grid.major = ggplot2::element_blank(),
      legend.justification = "right"
    )
}

# The sum of identical sets' `columns`, for `level` or else for the one where it is largest.
score_of <- function(scores, columns, level) {
  sums <- colSums(aperm(scores[, columns, , drop = FALSE], c(2, 1, 3)))
  level <- level %||% which.max(colSums(sums^2))
  list(values = sums[, level], level = as.double(level))
}

class_tracks <- function(class, levels) {
  lapply(stats::setNames(seq_along(levels), levels), function(k) ifelse(class == k, 1, NA))
}

# Each column of the outcome, from 0 to 1, with its range in its name.
number_tracks <- function(outcome) {
  if (is.null(outcome)) return(list())
  y <- as.matrix(outcome$y)
  names <- outcome$levels %||% if (is.null(outcome$status)) "Outcome" else "Time"
  known <- which(colSums(!is.na(y)) > 0)
  ends <- apply(y[, known, drop = FALSE], 2, range, na.rm = TRUE)
  tracks <- lapply(seq_along(known), function(k) {
    (y[, known[k]] - ends[1, k]) / max(diff(ends[, k]), .Machine$double.xmin)
  })
  stats::setNames(tracks, paste0(
    names[known], " (", show_number(ends[1, ], 2), " to ", show_number(ends[2, ], 2), ")"
  ))
}

track_layer <- function(cells, classes, status) {
  if (nrow(cells) == 0) return(NULL)
  cells$colour <- if (is.null(status)) "grey10" else ifelse(status == 1, "grey10", "grey70")
  cells <- cells[!is.na(cells$value), ]
  if (classes) return(ggplot2::geom_tile(data = cells, height = 1.2, fill = "grey20"))
  cells$place <- cells$place - (cells$value - 0.5) * (cells$height - 1)
  ggplot2::geom_point(data = cells, colour = cells$colour, size = 0.7, stroke = 0)
}
