# Long names in narrow plots.

# About how many mm each text takes at `name_size`. Capitals, as in MSigDB, are a third wider.
text_width <- function(text) {
  1.12 * nchar(text, "width") + 0.4 * nchar(gsub("[^A-Z]", "", text))
}

# Breaks names into lines of at most `width` mm, between words, which spaces, hyphens, underscores
# or slashes end. A name that needs more than `lines` loses whole words before its last line, since
# names from one collection often differ only at their ends.
wrap_names <- function(names, width, lines = 5) {
  names <- iconv(enc2utf8(as.character(names)), "UTF-8", "UTF-8", sub = "byte")
  vapply(names, function(name) {
    words <- regmatches(name, gregexpr("[^ _/-]{1,40}[ _/-]*|[ _/-]+", name))[[1]]
    text <- fill_lines(words, width)
    if (length(text) > lines) {
      last <- paste(rev(words)[rev(seq_len(words_that_fit(rev(words), width - 3)))], collapse = "")
      text <- c(text[seq_len(lines - 1)], paste0("...", last))
    }
    paste(trimws(text, "right"), collapse = "\n")
  }, "", USE.NAMES = FALSE)
}

words_that_fit <- function(words, width) max(1, sum(cumsum(text_width(words)) <= width))

fill_lines <- function(words, width) {
  lines <- character()
  while (length(words) > 0) {
    taken <- seq_len(words_that_fit(words, width))
    lines <- c(lines, paste(words[taken], collapse = ""))
    words <- words[-taken]
  }
  lines
}

label_lines <- function(labels) strsplit(labels, "\n", fixed = TRUE)

# In mm: what the labels leave of one column of a journal.
room_beside <- function(labels) 80 - max(text_width(unlist(label_lines(labels))))

set_labels <- function(names, tied, width = 42) {
  paste0(wrap_names(names, width), ifelse(tied, " *", ""))
}

# A row for each label, from the top down, as high as its lines need and at `least` so many.
name_rows <- function(labels, least = 1.5) {
  height <- pmax(lengths(label_lines(labels)), least) + 0.5
  data.frame(label = labels, place = cumsum(height) - height / 2, height = height)
}

rows_axis <- function(rows) {
  ggplot2::scale_y_reverse(
    name = NULL, breaks = rows$place, labels = rows$label, limits = c(sum(rows$height), 0),
    expand = c(0, 0)
  )
}
