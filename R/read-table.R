# Tables in text files: finding the header under any title, and reading chosen columns.

# Makes `source` a table as table_roles() takes it, from its first rows, and adds the line that its
# data `start` on.
open_table <- function(source, header = NULL) {
  if (!is.null(header)) header <- check_flag(header, "header")
  source <- with_separator(source)
  cells <- read_cells(source, rows = 2000)
  lines <- unique(cells$line)
  place <- factor(cells$line, lines)
  rows <- Map(function(value, at) replace(character(max(at)), at, value),
              split(cells$value, place), split(cells$column, place))
  top <- first_table_row(rows)
  body <- Filter(function(row) !is_comment(row[1], length(row) < 2), rows[-seq_len(top)])
  header <- header %||% is_header(rows[[top]], body, source)
  titles <- which(!is_comment(vapply(rows[seq_len(top - 1)], `[`, "", 1), TRUE))
  inform_skipped(source, lines[titles], "the text above the table")
  source$start <- lines[top] + header
  if (header) {
    source$header <- rows[[top]]
    # write.table() gives the column of row names no name.
    unnamed <- (length(body) > 1 || identical(body[1][[1]][1], "1")) &&
      all(lengths(body) == length(rows[[top]]) + 1) &&
      !anyDuplicated(vapply(body, `[`, "", 1))
    if (unnamed) source$header <- c("", source$header)
  } else {
    body <- c(rows[top], body)
  }
  if (length(body) == 0) abort_file(source, c(x = "It has a header but no rows."))
  source$width <- if (header) length(source$header) else usual_width(body)
  if (source$width < 2) {
    abort_file(source, c(x = "It has one column, and a table needs two.",
                         i = 'For a list of genes, use {.code read_gene_sets(format = "grp")}.'))
  }
  sample <- source$sample <- do.call(rbind, lapply(body, `[`, seq_len(source$width)))
  source$column <- filled_cells(sample)
  # Not the row numbers of write.csv(), nor an empty margin.
  unnamed <- if (header) !nzchar(source$header) else FALSE
  counts <- identical(sample[, 1], as.character(seq_len(nrow(sample)) - (sample[1] %in% "0")))
  filled <- colSums(!is_blank(sample)) > 0
  source$data <- which(filled & !(unnamed & (counts | sum(filled) > 2)))
  source$unit <- "line"
  source
}

# Apart, so that the function does not keep the file's bytes alive.
filled_cells <- function(sample) {
  force(sample)
  function(j) sample[!is_blank(sample[, j]), j]
}

usual_width <- function(rows) {
  counts <- tabulate(lengths(rows))
  max(which(counts == max(counts)))
}

is_known_header <- function(row) !is.null(edge_columns(row)) || !anyNA(named_pair(row))

first_table_row <- function(rows) {
  early <- rows[seq_len(min(length(rows), 500))]
  filled <- vapply(early, function(row) sum(nzchar(row)), 0)
  comment <- is_comment(vapply(early, `[`, "", 1), filled < 2)
  width <- usual_width(if (all(comment)) early else early[!comment])
  # A row may end in blank cells, but a title has few.
  full <- filled >= min(2, width) | lengths(early) == width
  plain <- which(full & lengths(early) >= min(width - 1, 5) & !comment)
  # A title may have as many cells as a row, so known column names just below it come first.
  near <- seq_len(min(length(early), c(plain, 1)[1] + 3))
  named <- Filter(function(k) is_known_header(rows[[k]]) && !recurs(rows[[k]], rows[-(1:k)]), near)
  c(named, plain, 1)[1]
}

# Whether a row's cells turn up again as data, give or take their digits: "gene1" may be a gene.
recurs <- function(row, body) {
  stem <- function(text) gsub("[0-9]+", "0", text)
  body <- Filter(function(other) !identical(other, row), body)
  row <- row[grepl("[[:alpha:]]", row)]
  any(stem(row[seq_len(min(2, length(row)))]) %in% stem(unique(unlist(body))))
}

has_header_signs <- function(row, columns) {
  worded <- is_worded(row) & row != toupper(row)
  is_number <- function(text) grepl("^[-+]?[0-9][0-9.,]*([eE][-+]?[0-9]+)?$", text)
  numeric <- vapply(columns, function(cells) all(is_number(cells)), NA)
  any(all(grepl("^([VX][0-9])?$", row)), numeric & !is_number(row),
      worded[min(2, length(row))], worded & header_key(row) %in% known_headers)
}

is_header <- function(row, body, source) {
  if (length(body) == 0) return(is_known_header(row))
  columns <- lapply(seq_along(row), function(j) vapply(body, `[`, "", j))
  # An empty corner stands above row names.
  if (all(!nzchar(row[1]), nzchar(columns[[1]]))) return(TRUE)
  if (any(recurs(row, body), is_term(row))) return(FALSE)
  if (any(is_known_header(row), has_header_signs(row, columns))) return(TRUE)
  if (any(grepl("[0-9]|^[^a-z]+$", row))) return(FALSE)
  header <- length(body) > 1 && !any(mapply(`%in%`, id_shape(row), lapply(columns, id_shape)))
  fog_inform(c(
    "The first row of {source$label} is read as {if (header) 'column names' else 'data'}:
     {first_few(row)}.",
    i = "Set {.arg header} to {!header} if that is wrong, or to {header} to silence this."
  ), class = "foglasso_header_guessed")
  header
}

# The named `columns` as factors, NA where blank, and the `line` of each row. The first two say
# what a row is about. With `rest`, the `cells` from that column on are kept too.
table_columns <- function(table, columns, rest = NULL) {
  table$skip <- table$start - 1L
  wanted <- unique(c(1L, columns))
  # Between tabs and without a header, only rows of two cells promise to have no more.
  strict <- !is.null(table$header) || table$sep != "\t"
  past <- rest %||% if (strict || table$width == 2) table$width + 1 else Inf
  read <- read_rows(table, wanted, past)
  rows <- c(stats::setNames(read$columns[match(columns, wanted)], names(columns)), read["line"])
  rows <- without_rows(rows, idle_rows(rows, read$columns[[1]], table$header[columns]))
  rows <- first_table(rows, table)
  for (k in 1:2) check_unbroken(rows$line[holding(rows[[k]], is_broken)], table)
  cells <- read$rest
  if (length(cells$line) > 0) cells <- cells_where(cells, cells$line %in% rows$line)
  if (is.null(rest) && length(cells$line) > 0) {
    (if (strict) fog_abort else fog_warn)(c(
      "Line {cells$line[1]} of {table$label} has more than the table's {table$width} columns:
       {quoted(cells$value[1])} is left over.",
      i = "Put names that contain the separator in double quotes.", i = listed_advice
    ), class = if (strict) "foglasso_file_error" else "foglasso_cells_skipped")
  }
  structure(rows, cells = cells)
}

without_rows <- function(rows, at) if (length(at) > 0) cells_where(rows, -at) else rows

# Blank rows, comments, and the header again where files were joined.
idle_rows <- function(rows, first, header) {
  blank <- blanks(rows[[2]])
  blank <- blank[is.na(rows[[1]][blank]) & is.na(first[blank])]
  marked <- holding(first, function(text) is_comment(text, TRUE) & !text %in% padding)
  short <- is.na(rows[[1]][marked]) | is.na(rows[[2]][marked])
  again <- holding(rows[[1]], function(text) text %in% header[1])
  c(blank, marked[is_comment(first[marked], short)], again[rows[[2]][again] %in% header[2]])
}

# A second table starts with names of columns, or after a break with a cell unlike those above.
first_table <- function(rows, table) {
  count <- length(rows$line)
  label <- function(text) is_worded(text, whole = TRUE) & nchar(text) > 3
  if (count < 2 || isTRUE(label(as.character(rows[[2]][1])))) return(rows)
  # Short names of columns are genes too: SET and TF, or the fly's "to" and "ind".
  known <- function(text) header_key(text) %in% known_headers & !grepl("^[A-Z]{1,4}$", text)
  named <- holding(rows[[2]], known)
  named <- named[known(rows[[1]][named]) & nchar(paste0(rows[[1]][named], rows[[2]][named])) > 6]
  gaps <- if (rows$line[count] - rows$line[1] >= count) which(diff(rows$line) > 1) + 1L
  gaps <- c(gaps, gaps[is.na(rows[[2]][gaps])] + 1L)
  cell <- as.character(rows[[2]][gaps])
  above <- id_shape(as.character(rows[[2]][seq_len(min(gaps - 1, 5000))]))
  unlike <- length(gaps) < 5 & grepl("^[A-Za-z][^0-9]+$", cell) & !id_shape(cell) %in% above &
    length(above) > 1 & gaps < count & length(unique(above)) < 3 & !cell %in% padding
  start <- min(named, gaps[which(label(cell) | unlike)], Inf)
  if (start == Inf) return(rows)
  heading <- unique(vapply(cells_where(rows[1:2], start), paste, ""))
  # Extended SIF always ends in a table of its nodes.
  tell <- if (heading[1] == "PARTICIPANT") fog_inform else fog_warn
  tell(c("Another table or a note starts on line {rows$line[start]} of {table$label}, and is not
          read: {first_few(heading)}.",
         i = "To read it instead, give {.code skip = {rows$line[start] - 1}}."),
       class = "foglasso_second_table")
  cells_where(rows, seq_len(start - 1))
}
