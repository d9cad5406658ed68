# Draws the plot, which is when ggplot2 finds most faults, and returns all the text in it.
drawn_text <- function(plot) {
  withr::local_pdf(NULL)
  testthat::expect_silent(table <- ggplot2::ggplotGrob(plot))
  collect <- function(grob) {
    own <- if (inherits(grob, "text") && is.character(grob$label)) grob$label
    c(own, unlist(lapply(c(grob[["grobs"]], grob[["children"]]), collect)))
  }
  # A colour bar has NA for the breaks beyond its ends.
  setdiff(collect(table), NA)
}
