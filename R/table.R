# The data frames that results hold, and how they print.

# Columns that are NULL are left out.
new_table <- function(...) {
  table <- list2DF(lapply(Filter(Negate(is.null), list(...)), unname))
  structure(table, class = c("foglasso_table", "data.frame"))
}

#' @export
print.foglasso_table <- function(x, digits = 3, ...) {
  shown <- as.data.frame(x)
  if (!any(nzchar(shown[["tied_with"]]))) shown[["tied_with"]] <- NULL
  for (column in names(shown)[vapply(shown, is.character, NA)]) {
    text <- shown[[column]]
    joined <- column %in% c("genes", "sets", "tied_with")
    # Padded, since text is easier to read flush left and numbers flush right.
    shown[[column]] <- format(if (joined) shorten(text, 24) else shorten_name(text, 48))
  }
  print(shown, digits = digits, ...)
  invisible(x)
}

# Keeps the last `tail` characters and as much of the start as fits.
shorten <- function(text, width, tail = 0) {
  size <- nchar(text, allowNA = TRUE)
  long <- which(size > width)
  start <- substr(text[long], 1, width - 3 - tail)
  text[long] <- paste0(start, "...", substring(text[long], size[long] - tail + 1))
  text
}

# Names from one collection often differ only at their ends.
shorten_name <- function(text, width) shorten(text, width, tail = width %/% 3)

# The first rows of a table under a title, for print methods.
print_leading <- function(table, title, top, ...) {
  count <- nrow(table)
  extent <- if (count == 0) " none" else if (count > top) paste(" the first", top, "of", count)
  writeLines(c("", paste0(title, ":", extent)))
  if (count > 0) print(utils::head(table, top), row.names = FALSE, ...)
}
