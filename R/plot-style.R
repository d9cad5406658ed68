# What all plots share: colours, theme, and the handling of long names.

#' @importFrom ggplot2 aes ggplot labs
#' @importFrom rlang .data
NULL

# Okabe and Ito's palette, with Tol's wine for the yellow that is lost on white.
okabe_ito <- c(
  "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#882255"
)

distinct_colours <- function(name, count, ...) {
  values <- if (count <= length(okabe_ito)) okabe_ito else grDevices::hcl.colors(count, "viridis")
  ggplot2::scale_colour_manual(name = name, values = values, ...)
}

# For gene_strengths(). Colour grows with the square root, so that one strong gene does not wash
# out the others. The middle is grey, so that a small coefficient still shows on white.
strength_fill <- function(point, strengths, wrap = " ") {
  signed <- !is.list(point$beta)
  name <- c(
    if (point$standardize) c("Standardised", "coefficient") else "Coefficient",
    if (!signed) "(norm)"
  )
  limit <- max(abs(strengths))
  unit <- 10^floor(log10(limit))
  ends <- if (signed) c(-1, 1) else c(0, 1)
  steps <- seq(ends[1], 1, by = 0.125)
  ramp <- grDevices::colorRamp(c(okabe_ito[1], "grey88", okabe_ito[2]), space = "Lab")
  ggplot2::scale_fill_gradientn(
    name = paste(name, collapse = wrap), limits = ends * limit, na.value = "white",
    colours = grDevices::rgb(ramp((steps + 1) / 2), maxColorValue = 255),
    values = (steps * abs(steps) - ends[1]) / diff(ends),
    breaks = unique(c(ends[1], 0, 1)) * unit * floor(limit / unit)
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

small_text <- function(...) ggplot2::element_text(size = ggplot2::rel(0.85), ...)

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

dashed_line <- function(at) {
  ggplot2::geom_vline(xintercept = at, linetype = "dashed", colour = "grey30")
}

line_or_point <- function(points) if (points > 1) ggplot2::geom_path else ggplot2::geom_point

# Each argument that is not NULL is a sentence.
caption_text <- function(...) {
  if (length(c(...)) == 0) return(NULL)
  paste(strwrap(paste0(c(...), ".", collapse = " "), 110), collapse = "\n")
}

lambda_note <- function(lambda) paste("At lambda =", signif(lambda, 3))

shown_note <- function(shown, total, what) {
  if (shown < total) paste("The leading", shown, "of", format(total, big.mark = ","), what)
}

tie_note <- function(tied) if (any(tied)) "* Another set has the same genes"

# A name longer than `width` gets two lines, so that rows of names never run into each other. It
# breaks at the separator nearest to its middle: MSigDB, for one, joins words by underscores.
wrap_names <- function(names, width) {
  vapply(shorten_name(names, 96), function(name) {
    size <- nchar(name, allowNA = TRUE)
    if (is.na(size) || size <= width) return(name)
    cuts <- gregexpr("[ _/-]", name)[[1]]
    cut <- cuts[which.min(abs(cuts - size / 2))]
    if (abs(cut - size / 2) > size / 5) cut <- size %/% 2
    paste0(trimws(substr(name, 1, cut), "right"), "\n", substring(name, cut + 1))
  }, "", USE.NAMES = FALSE)
}

set_labels <- function(names, tied) paste0(wrap_names(names, 44), ifelse(tied, " *", ""))

# Rows go by position, top down, since shortened names need not differ.
named_rows <- function(labels) {
  ggplot2::scale_y_reverse(
    name = NULL, breaks = seq_along(labels), labels = labels,
    limits = c(length(labels) + 0.5, 0.5), expand = c(0, 0)
  )
}
