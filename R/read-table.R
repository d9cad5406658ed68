# Tables in text files: finding the header under any title, and reading chosen columns.

# Adds to `source` the table's `width`, its `header` (or NULL), the line that its data `start` on,
# and a matrix of its first rows as `sample`.
open_table <- function(source, header = NULL) {
  if (!is.null(header)) header <- check_flag(header, "header")
  source <- with_separator(source)
  cells <- read_cells(source, head = TRUE, quoted_breaks = TRUE)
  lines <- utils::head(unique(cells$line), 2000)
  cells <- cells_where(cells, cells$line <= max(lines))
  place <- factor(cells$line, lines)
  rows <- Map(function(value, at) replace(character(max(at)), at, value),
              split(cells$value, place), split(cells$column, place))
  top <- first_table_row(rows)
  body <- rows[-seq_len(top)]
  header <- header %||% is_header(rows[[top]], body, source)
  titles <- which(!startsWith(vapply(rows[seq_len(top - 1)], `[`, "", 1), "#"))
  inform_skipped(source, lines[titles], "the text above the table")
  source$start <- lines[top] + header
  if (header) {
    source$header <- rows[[top]]
    # write.table() gives the column of row names no name.
    numbered <- length(body) > 0 && all(lengths(body) == length(rows[[top]]) + 1) &&
      all(grepl("^[0-9]+$", vapply(body, `[`, "", 1)))
    if (numbered) source$header <- c("", source$header)
  } else {
    body <- rows[top:length(rows)]
  }
  if (length(body) == 0) abort_file(source, c(x = "It has a header but no rows."))
  source$width <- if (header) length(source$header) else usual_width(body)
  source$sample <- do.call(rbind, lapply(body, `[`, seq_len(source$width)))
  if (source$width < 2) abort_file(source, c(x = "It has one column, and a table needs two."))
  source
}

usual_width <- function(rows) {
  counts <- tabulate(lengths(rows))
  max(which(counts == max(counts)))
}

names_columns <- function(row) {
  !is.null(edge_columns(row)) || !anyNA(pair_columns(row, Inf, NULL, NULL))
}

first_table_row <- function(rows) {
  width <- usual_width(rows)
  early <- rows[seq_len(min(length(rows), 100))]
  filled <- vapply(early, function(row) sum(nzchar(row)), 0)
  first <- vapply(early, `[`, "", 1)
  comment <- grepl("^#+( |$)", first)
  plain <- which(filled >= min(2, width) & lengths(early) >= width - 1 & !comment)
  # A title may have as many cells as a row, so known column names just below it come first.
  near <- seq_len(min(length(early), c(plain, 1)[1] + 3))
  named <- Filter(function(k) names_columns(rows[[k]]) && !recurs(rows[[k]], rows[-(1:k)]), near)
  c(named, plain, 1)[1]
}

# Whether a row's cells turn up again as data, give or take their digits: "gene1" may be a gene.
recurs <- function(row, body) {
  stem <- function(text) gsub("[0-9]+", "0", text)
  body <- Filter(function(other) !identical(other, row), body)
  row <- row[grepl("[[:alpha:]]", row)]
  any(stem(row[seq_len(min(2, length(row)))]) %in% stem(unique(unlist(body))))
}

has_header_signs <- function(row, body) {
  words <- "gene|symbol|pathway|^set|term|node|source|target|protein|name|^id|score|weight"
  worded <- grepl(words, row, ignore.case = TRUE) & row != toupper(row)
  is_number <- function(text) grepl("^[-+]?[0-9][0-9.,]*([eE][-+]?[0-9]+)?$", text)
  numeric <- vapply(seq_along(row), function(j) all(is_number(vapply(body, `[`, "", j))), NA)
  any(
    all(grepl("^([VX][0-9])?$", row)), !nzchar(row[1]), numeric & !is_number(row),
    worded[min(2, length(row))], worded & header_key(row) %in% gene_headers
  )
}

is_header <- function(row, body, source) {
  if (length(body) == 0) return(names_columns(row))
  if (recurs(row, body)) return(FALSE)
  if (names_columns(row) || has_header_signs(row, body)) return(TRUE)
  if (!any(grepl("[0-9]|^[^a-z]+$", row))) {
    fog_inform(c(
      "The first row of {quoted(source$name)} is read as data: {first_few(row)}.",
      i = "Set {.arg header} to TRUE if it names the columns, or to FALSE to silence this."
    ), class = "foglasso_header_guessed")
  }
  FALSE
}

sample_column <- function(table, j) table$sample[!is_blank(table$sample[, j]), j]

# The columns that hold data: not the row numbers of write.csv(), nor an empty margin.
data_columns <- function(table) {
  unnamed <- if (is.null(table$header)) FALSE else !nzchar(table$header)
  which(!unnamed & colSums(!is_blank(table$sample)) > 0)
}

# What a failed look-up leaves in a cell, in English and German.
spreadsheet_errors <- c("#N/A", "#NV", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!")

# The chosen columns, NA where blank, and the `line` of each row.
table_columns <- function(table, columns) {
  # Cells past the header mean that a name has a separator in it, and the rest have moved.
  strict <- !is.null(table$header) || table$sep != "\t"
  wanted <- function(column) column %in% c(1L, columns) | (strict & column > table$width)
  table$skip <- table$start - 1L
  cells <- read_cells(table, wanted, quoted_breaks = TRUE)
  distinct <- attr(cells, "distinct")
  cells <- drop_comments(cells, 2)
  beyond <- which(cells$column > table$width)
  if (length(beyond) > 0) {
    abort_file(table, c(
      x = "Line {cells$line[beyond[1]]} has more than the table's {table$width} columns:
           {quoted(cells$value[beyond[1]])} is left over.",
      i = "Put names that contain the separator in double quotes."
    ))
  }
  lines <- which(tabulate(cells$line) > 0)
  values <- lapply(columns, cell_column, cells = cells, lines = lines)
  broken <- grep("\n", distinct, fixed = TRUE, value = TRUE)
  open <- if (length(broken) > 0) lines[values[[1]] %in% broken | values[[2]] %in% broken]
  if (length(open) > 0) abort_file(table, c(x = "A quote on line {open[1]} is not closed."))
  if (any(distinct %in% spreadsheet_errors)) {
    values <- lapply(values, function(column) replace(column, column %in% spreadsheet_errors, NA))
  }
  rows <- c(values, list(line = lines))
  # Files that were joined repeat their header.
  again <- which(values[[1]] == table$header[columns[1]] & values[[2]] == table$header[columns[2]])
  if (length(again) > 0) cells_where(rows, -again) else rows
}

drop_incomplete <- function(rows, incomplete, table) {
  if (!any(incomplete)) return(rows)
  fog_warn(
    "Left out {count_of(sum(incomplete), 'row')} of {quoted(table$name)} with a gene missing:
     {cli::qty(sum(incomplete))}line{?s} {name_places(rows$line[incomplete], NULL)}.",
    class = "foglasso_missing_ids"
  )
  cells_where(rows, !incomplete)
}

check_table_only <- function(format, ...) {
  given <- names(Filter(Negate(is.null), list(...)))
  if (format != "table" && length(given) > 0) {
    fog_abort("{.arg {given}} cannot be used with a {toupper(format)} file, only with a table.")
  }
}
