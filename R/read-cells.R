# Lines of text as cells: the `value`, `line` and `column` of every cell that is not blank.

split_cells <- function(bytes, first, sep, columns = NULL, quoted_breaks = FALSE) {
  split <- if (has_bytes("\"", bytes)) {
    split_quoted(bytes, sep, quoted_breaks)
  } else {
    split_plain(bytes, sep)
  }
  line <- seq_along(split$width) + as.integer(first - 1) + split$shift
  cells <- list(
    value = split$value, line = rep.int(line, split$width), column = sequence(split$width)
  )
  if (!is.null(columns)) {
    wanted <- columns(seq_len(max(split$width, 0)))
    if (!all(wanted)) cells <- cells_where(cells, which(wanted[cells$column]))
  }
  cells
}

split_text <- function(text, sep) strsplit(text, sep, fixed = TRUE, useBytes = TRUE)[[1]]

# One split of the whole block: a string for each line would cost more than all the rest.
split_plain <- function(bytes, sep) {
  ends <- find_bytes("\n", bytes)
  seps <- find_bytes(sep, bytes)
  if (sep == " ") {
    uneven <- any(bytes[seps + 1L] == as.raw(32)) || any(bytes[c(1L, ends + 1L)] == as.raw(32))
    if (uneven || has_bytes("\t", bytes)) {
      pattern <- "(?m)^[ \t]+|(?<=[ \t])[ \t]+"
      bytes <- charToRaw(gsub(pattern, "", rawToChar(bytes), perl = TRUE, useBytes = TRUE))
      bytes[find_bytes("\t", bytes)] <- as.raw(32)
      return(split_plain(bytes, sep))
    }
  }
  bytes[ends] <- charToRaw(sep)
  width <- diff(c(0L, findInterval(ends, seps))) + 1L
  list(value = split_text(rawToChar(bytes), sep), width = width, shift = 0L)
}

# Quotes count only around a whole cell, so a stray one swallows nothing. With `breaks`, a quoted
# cell may span lines, as in CSV, which gives the lines after it a `shift`.
split_quoted <- function(bytes, sep, breaks) {
  change <- function(text, from, to) gsub(from, to, text, perl = TRUE, useBytes = TRUE)
  outside_quotes <- function(sep, pattern) {
    inside <- if (breaks) '[^"]*+' else '[^"\n]*+'
    pad <- if (sep == " ") "" else " *+"
    cell <- sprintf('(?<![^\n%s])%s(?:"%s")++%s(?=[\n%s])', sep, pad, inside, pad, sep)
    paste0(cell, "(*SKIP)(*F)|", pattern)
  }
  text <- rawToChar(bytes)
  if (sep == " ") text <- change(text, "(?m)^[ \t]+", "")
  divider <- if (sep == " ") "[ \t]+" else paste0("[", sep, "]")
  text <- change(text, outside_quotes(sep, divider), "\037")
  value <- split_text(change(text, outside_quotes("\037", "\n"), "\037\n\037"), "\037")
  ends <- which(value == "\n")
  spans <- which(grepl("(?s).\n", value, perl = TRUE, useBytes = TRUE))
  extra <- lengths(gregexpr("\n", value[spans], fixed = TRUE, useBytes = TRUE))
  shift <- findInterval(c(0L, ends)[seq_along(ends)], rep.int(spans, extra))
  list(value = value[-ends], width = diff(c(0L, ends)) - 1L, shift = shift)
}

clean_cells <- function(cells) {
  distinct <- distinct_ids(cells$value)
  clean <- cell_text(distinct)
  if (!identical(clean, distinct) || any(Encoding(clean) != "unknown")) {
    cells$value <- clean[match(cells$value, distinct)]
  }
  if (!all(nzchar(clean))) cells <- cells_where(cells, which(nzchar(cells$value)))
  # Later searches look here first, and mostly need no pass over the cells.
  structure(cells, distinct = clean)
}

cell_text <- function(values) {
  Encoding(values) <- "UTF-8"
  values <- trim_spaces(gsub("\u00a0", " ", values, fixed = TRUE))
  # Excel's ="SEPT2" keeps a symbol from becoming a date.
  unquote <- function(text) gsub('""', '"', sub('(?s)^=?"(.*)"$', "\\1", text, perl = TRUE))
  values <- rewrite(values, '^"(?:[^"]*+"")*+[^"]*+"$', unquote)
  values <- rewrite(values, '^="[^"]*"$', unquote)
  trim_spaces(rewrite(values, "^'[^']*'$", function(text) substr(text, 2, nchar(text) - 1)))
}

cells_where <- function(cells, keep) lapply(cells, `[`, keep)

# `columns` is a function that says which column numbers to keep.
read_cells <- function(source, columns = NULL, head = FALSE, ...) {
  visit <- function(bytes, first) {
    cells <- split_cells(bytes, first, source$sep, columns, ...)
    if (first > source$skip) cells else cells_where(cells, cells$line > source$skip)
  }
  blocks <- map_blocks(source, visit, head)
  fields <- c(value = "value", line = "line", column = "column")
  cells <- lapply(fields, function(field) unlist(lapply(blocks, `[[`, field), use.names = FALSE))
  if (length(cells$value) > 0) cells <- clean_cells(cells)
  if (length(cells$value) == 0) abort_file(source, c(x = "It is empty."))
  cells
}

# Settles the separator, and skips the "sep=;" line that Excel obeys.
with_separator <- function(source, ragged = FALSE) {
  to_lines <- function(bytes, first) split_text(rawToChar(bytes), "\n")
  lines <- as.character(unlist(map_blocks(source, to_lines, head = TRUE)))
  has <- function(pattern, ...) grepl(pattern, lines, useBytes = TRUE, ...)
  if (isTRUE(has('^"?sep=[\t,;|]"?$')[1])) source$skip <- max(source$skip, 1L)
  lines <- utils::head(lines[seq_along(lines) > source$skip & has("[^ \t]")], 500)
  if (length(lines) == 0) abort_file(source, c(x = "It is empty."))
  if (isTRUE(has("^\\s*(<[!?a-zA-Z]|[{[]\\s*([\"{]|$))", perl = TRUE)[1])) {
    abort_file(source, c(x = "It holds HTML, XML or JSON. A failed download often does."))
  }
  source$sep <- source$sep %||% guess_separator(lines, ragged)
  source
}

guess_separator <- function(lines, ragged) {
  has <- function(pattern) grepl(pattern, lines, useBytes = TRUE)
  if (!all(has("^#"))) lines <- lines[!has("^#")]
  lines <- gsub('"[^"]*"', "q", lines, useBytes = TRUE)
  candidates <- c("\t", ";", ",", "|")
  scores <- vapply(candidates, function(sep) {
    if (sep == "\t" && !any(has("[^\t]\t+[^\t]"))) return(0)
    count <- nchar(gsub(paste0("[^", sep, "]+"), "", lines, useBytes = TRUE), "bytes")
    if (sum(count > 0) < length(lines) / 2 && !(sep == "\t" && ragged)) return(0)
    if (sep == "\t") Inf else if (ragged) sum(count) else max(0, tabulate(count))
  }, 0)
  if (any(scores > 0)) candidates[which.max(scores)] else " "
}

# The cells of one column, with NA where one of `lines` has none.
cell_column <- function(cells, column, lines) {
  at <- which(cells$column == column)
  cell <- rep(NA_integer_, max(cells$line, 0))
  cell[cells$line[at]] <- at
  cells$value[cell[lines]]
}

# A comment starts with "#" and has fewer than `width` cells, or has a space after the "#".
drop_comments <- function(cells, width) {
  if (!any(startsWith(attr(cells, "distinct"), "#"))) return(cells)
  marked <- which(startsWith(cells$value, "#"))
  marked <- marked[cells$column[marked] == 1L]
  if (length(marked) == 0) return(cells)
  lines <- cells$line[marked]
  comment <- tabulate(cells$line)[lines] < width | grepl("^#+( |$)", cells$value[marked])
  cells_where(cells, !cells$line %in% lines[comment])
}

# Outside tables a cell cannot span lines: its second half would pass for a name or a gene.
check_unbroken <- function(cells, source) {
  opens <- cells$line[grepl('^"[^"]*$', cells$value)]
  closes <- cells$line[cells$column == 1L & grepl('^[^"]*"$', cells$value)]
  broken <- opens[opens < max(closes, 0)]
  if (length(broken) > 0) abort_file(source, c(x = "A quote on line {broken[1]} is not closed."))
  cells
}

inform_skipped <- function(source, lines, what) {
  if (length(lines) == 0) return(invisible())
  fog_inform("Skipped {what} in {quoted(source$name)}: {cli::qty(length(lines))}line{?s}
              {name_places(lines, NULL)}.", class = "foglasso_lines_skipped")
}

file_format <- function(source, format, formats) {
  format <- check_choice(format, c("auto", formats, "table"), "format")
  if (format != "auto") return(format)
  pattern <- "^.*\\.(gmt|gmx|grp|sif)(\\.(txt|tsv|csv))?(\\.(gz|bz2|xz|zip))?$"
  extension <- sub(pattern, "\\1", tolower(as_utf8(source$name)))
  if (extension %in% formats) return(extension)
  if (extension %in% c("gmt", "gmx", "grp", "sif")) {
    abort_file(source, c(i = 'It is a {toupper(extension)} file: use
      {.fn {if (extension == "sif") "read_network" else "read_gene_sets"}}.'))
  }
  "table"
}
