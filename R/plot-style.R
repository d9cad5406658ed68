# What all plots share: colours, theme, and the handling of long names.

#' @importFrom ggplot2 aes ggplot labs
#' @importFrom rlang .data
NULL

# Okabe and Ito's palette, without the yellow that is lost on white.
okabe_ito <- c("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")

distinct_colours <- function(name, count, ...) {
  values <- if (count <= length(okabe_ito)) okabe_ito else grDevices::hcl.colors(count, "viridis")
  ggplot2::scale_colour_manual(name = name, values = values, ...)
}

# For gene_strengths(). The middle is grey, so that a small coefficient still shows on white.
strength_fill <- function(point, strengths) {
  name <- if (point$standardize) "Standardised\ncoefficient" else "Coefficient"
  limit <- max(abs(strengths))
  if (is.list(point$beta)) {
    return(ggplot2::scale_fill_gradient(
      name = paste0(name, ",\nnorm over\nclasses"), low = "grey85", high = okabe_ito[2],
      limits = c(0, limit)
    ))
  }
  ggplot2::scale_fill_gradient2(
    name = name, low = okabe_ito[1], mid = "grey85", high = okabe_ito[2], limits = c(-limit, limit)
  )
}

plot_theme <- function(...) {
  ggplot2::theme_bw() +
    ggplot2::theme(
      panel.grid.minor = ggplot2::element_blank(),
      strip.background = ggplot2::element_rect(fill = "grey95"),
      plot.caption = ggplot2::element_text(colour = "grey30", size = ggplot2::rel(0.7), hjust = 0),
      plot.caption.position = "plot"
    ) +
    ggplot2::theme(...)
}

small_text <- function(...) ggplot2::element_text(size = ggplot2::rel(0.85), lineheight = 0.85, ...)

draw_plot <- function(plot) {
  print(plot)
  invisible(plot)
}

empty_plot <- function(text) {
  ggplot() +
    ggplot2::annotate("text", x = 0, y = 0, label = text, colour = "grey30") +
    ggplot2::theme_void() +
    ggplot2::theme(plot.background = ggplot2::element_rect(fill = "white", colour = NA))
}

line_or_point <- function(points) if (points > 1) ggplot2::geom_path else ggplot2::geom_point

caption_text <- function(...) {
  if (length(c(...)) > 0) paste(strwrap(paste(c(...), collapse = " "), 100), collapse = "\n")
}

lambda_note <- function(lambda) paste0("At lambda = ", signif(lambda, 3), ".")

shown_note <- function(shown, total, what) {
  if (shown < total) paste0("The leading ", shown, " of ", format(total, big.mark = ","), " ", what, ".")
}

# Collections such as MSigDB join words by underscores, where strwrap() would not break a line.
wrap_names <- function(names, width) {
  pattern <- sprintf("(?s).{1,%d}$|.{%d,%d}[ _/-]|.{%d}", width, width %/% 2, width - 1, width)
  names <- shorten(names, 100)
  lines <- regmatches(names, gregexpr(pattern, names, perl = TRUE))
  vapply(lines, function(parts) paste(trimws(parts, "right"), collapse = "\n"), "")
}

# The first of several identical sets stands for them all.
set_labels <- function(sets, rows, first, width) {
  others <- tabulate(first, length(first))[rows] - 1
  note <- ifelse(others > 0, paste0("\n(and ", others, " with the same genes)"), "")
  paste0(wrap_names(sets$name[rows], width), note)
}

# Rows go by position, top down, since shortened names need not differ.
named_rows <- function(labels) {
  ggplot2::scale_y_reverse(
    name = NULL, breaks = seq_along(labels), labels = labels,
    limits = c(length(labels) + 0.5, 0.5), expand = c(0, 0)
  )
}
