# Lines of text as cells: the `value`, `line` and `column` of every cell that is not blank.

# With `quoted_breaks`, a quoted cell may span lines, as in CSV.
split_cells <- function(text, first, sep, columns = NULL, quoted_breaks = FALSE) {
  change <- function(from, to, ...) gsub(from, to, text, useBytes = TRUE, ...)
  divider <- if (sep == " ") "[ \t]+" else paste0("[", sep, "]")
  if (sep == " ") text <- change("(?m)^[ \t]+", "", perl = TRUE)
  has_quotes <- grepl("\"", text, fixed = TRUE, useBytes = TRUE)
  if (has_quotes) {
    inside <- if (quoted_breaks) '[^"]*+' else '[^"\n]*+'
    pad <- if (sep == " ") "" else " *+"
    cell <- sprintf('(?<![^\n%s])%s(?:"%s")++%s(?=[\n%s])(*SKIP)(*F)', sep, pad, inside, pad, sep)
    text <- change(paste0(cell, "|", divider), "\037", perl = TRUE)
    text <- change(paste0(gsub(paste0("\n", sep, "]"), "\n\037]", cell, fixed = TRUE), "|\n"),
                   "\037\n\037", perl = TRUE)
    sep <- "\037"
  } else {
    if (sep == " ") text <- change("[ \t]{2,}|\t", " ", perl = TRUE)
    text <- change("\n", paste0(sep, "\n", sep), fixed = TRUE)
  }
  value <- strsplit(text, sep, fixed = TRUE, useBytes = TRUE)[[1]]
  ends <- which(value == "\n")
  width <- diff(c(0L, ends))
  cells <- list(value = value, line = rep.int(seq_along(ends), width), column = sequence(width))
  if (has_quotes && quoted_breaks) {
    spans <- which(grepl("(?s).\n", value, perl = TRUE, useBytes = TRUE))
    extra <- lengths(gregexpr("\n", value[spans], fixed = TRUE, useBytes = TRUE))
    cells$line <- cells$line + findInterval(cells$line - 1L, rep.int(cells$line[spans], extra))
  }
  cells$line <- cells$line + as.integer(first - 1)
  keep <- nzchar(value)
  keep[ends] <- FALSE
  if (!is.null(columns)) keep <- keep & columns(cells$column)
  cells <- cells_where(cells, which(keep))
  distinct <- unique(cells$value)
  clean <- clean_cells(distinct)
  cells$value <- clean[match(cells$value, distinct)]
  if (all(nzchar(clean))) cells else cells_where(cells, nzchar(cells$value))
}

clean_cells <- function(values) {
  Encoding(values) <- "UTF-8"
  values <- trim_spaces(values)
  # Excel's ="SEPT2" keeps a symbol from becoming a date.
  unquote <- function(text) gsub('""', '"', sub('(?s)^=?"(.*)"$', "\\1", text, perl = TRUE))
  values <- rewrite(values, '^"(?:[^"]*+"")*+[^"]*+"$', unquote)
  values <- rewrite(values, '^="[^"]*"$', unquote)
  trim_spaces(rewrite(values, "^'[^']*'$", function(text) substr(text, 2, nchar(text) - 1)))
}

cells_where <- function(cells, keep) lapply(cells, `[`, keep)

# `columns` is a function that says which column numbers to keep.
read_cells <- function(source, columns = NULL, head = FALSE, ...) {
  visit <- function(text, first) split_cells(text, first, source$sep, columns, ...)
  blocks <- map_blocks(source, visit, head)
  fields <- c(value = "value", line = "line", column = "column")
  cells <- lapply(fields, function(field) unlist(lapply(blocks, `[[`, field), use.names = FALSE))
  if (source$skip > 0) cells <- cells_where(cells, cells$line > source$skip)
  if (length(cells$value) == 0) abort_file(source, c(x = "It is empty."))
  cells
}

# Settles the separator, and skips the "sep=;" line that Excel obeys.
with_separator <- function(source, ragged = FALSE) {
  to_lines <- function(text, first) strsplit(text, "\n", fixed = TRUE, useBytes = TRUE)[[1]]
  lines <- as.character(unlist(map_blocks(source, to_lines, head = TRUE)))
  has <- function(pattern, ...) grepl(pattern, lines, useBytes = TRUE, ...)
  if (isTRUE(has('^"?sep=[\t,;|]"?$')[1])) source$skip <- max(source$skip, 1L)
  lines <- utils::head(lines[seq_along(lines) > source$skip & has("[^ \t]")], 500)
  if (isTRUE(has("^\\s*(<[!?a-zA-Z]|[{[]\\s*([\"{]|$))", perl = TRUE)[1])) {
    abort_file(source, c(x = "It holds HTML, XML or JSON. A failed download often does."))
  }
  if (!is.null(source$sep)) return(source)
  if (!all(has("^#"))) lines <- lines[!has("^#")]
  lines <- gsub('"[^"]*"', "q", lines, useBytes = TRUE)
  candidates <- c("\t", ";", ",", "|")
  scores <- vapply(candidates, function(sep) {
    if (sep == "\t" && !any(has("[^\t]\t+[^\t]"))) return(0)
    count <- nchar(gsub(paste0("[^", sep, "]+"), "", lines, useBytes = TRUE), "bytes")
    if (sum(count > 0) < length(lines) / 2 && !(sep == "\t" && ragged)) return(0)
    if (sep == "\t") Inf else if (ragged) sum(count) else max(0, tabulate(count))
  }, 0)
  source$sep <- if (any(scores > 0)) candidates[which.max(scores)] else " "
  source
}

# The cells of one column, with NA where one of `lines` has none.
cell_column <- function(cells, column, lines) {
  at <- which(cells$column == column)
  cells$value[at][match(lines, cells$line[at])]
}

# A comment starts with "#" and has fewer than `width` cells, or has a space after the "#".
drop_comments <- function(cells, width) {
  marked <- which(cells$column == 1L & startsWith(cells$value, "#"))
  if (length(marked) == 0) return(cells)
  lines <- cells$line[marked]
  comment <- tabulate(cells$line)[lines] < width | grepl("^#+( |$)", cells$value[marked])
  cells_where(cells, !cells$line %in% lines[comment])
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
    reader <- if (extension == "sif") "read_network" else "read_gene_sets"
    abort_file(source, c(i = "It is a {toupper(extension)} file: use {.fn {reader}}."))
  }
  "table"
}
