# A file's text as cells. The splitting itself is in src/rust/src/records.rs.

# The `line` of each row, its `columns` as factors with the same levels, and the `value`, `line`
# and `column` of the cells from column `rest` on. Blank cells are NA in the first, and absent from
# the second. A number of `rows` asks for a quiet look at the top.
read_rows <- function(source, columns = NULL, rest = Inf, rows = Inf) {
  read <- text_value(source, rust_read_cells(source$bytes, source$sep, as.integer(source$skip),
                                             rows, as.integer(columns), rest))
  text <- decode_cells(readBin(read$text, "character", read$count), read, source, rows < Inf)
  if (nzchar(source$sep)) text <- clean_cells(text)
  if (length(read$strays) > 0 && rows == Inf) {
    fog_warn("In {source$label}, a quote that its row does not close is read as plain text:
              {cli::qty(length(read$strays))}line{?s} {name_places(read$strays, NULL)}.",
             class = "foglasso_stray_quote")
  }
  levels <- unique(text[nzchar(text)])
  code <- match(text, levels)
  as_factor <- function(cells) {
    structure(if (length(levels) < length(text)) code[cells] else cells, levels = levels,
              class = "factor")
  }
  read$rest$value <- as_factor(read$rest$value)
  list(line = read$line, columns = lapply(read$columns, as_factor),
       rest = cells_where(read$rest, !is.na(read$rest$value)))
}

text_value <- function(source, result) {
  if (!is.null(result$error)) abort_file(source, c(x = "{result$error}"))
  result$value
}

# Every cell that is not blank, as text.
read_cells <- function(source, rows = Inf) {
  cells <- read_rows(source, rest = 1, rows = rows)$rest
  if (length(cells$line) == 0) abort_file(source, c(x = "It is empty."))
  cells$value <- as.character(cells$value)
  cells
}

cells_where <- function(cells, keep) lapply(cells, `[`, keep)

# The places of a factor whose text passes `test`. Mostly none does, which the levels show.
holding <- function(cells, test) {
  passes <- test(levels(cells))
  if (any(passes)) which(passes[cells]) else integer()
}

blanks <- function(cells) if (anyNA(unclass(cells))) which(is.na(cells)) else integer()

decode_cells <- function(text, read, source, quiet) {
  encoding <- if (is_wide(source$encoding)) "UTF-8" else source$encoding
  odd <- if (all(grepl("^UTF-?8$", toupper(encoding)))) which(!validUTF8(text)) else seq_along(text)
  text[odd] <- iconv(text[odd], encoding %||% "CP1252", "UTF-8")
  Encoding(text) <- "UTF-8"
  bad <- which(is.na(text) | !validUTF8(text))
  if (length(bad) > 0) {
    abort_file(source, c(
      x = "Line {line_of(read, bad[1])} is not valid {encoding %||% 'UTF-8'}.",
      i = "Give the file's {.arg encoding}, or save it as UTF-8."
    ))
  }
  if (length(odd) > 0 && is.null(encoding) && !quiet) {
    fog_warn(c(
      "Line {line_of(read, odd[1])} of {source$label} is not UTF-8, and was read as Windows-1252:
       {quoted(text[odd[1]])}.",
      i = 'Give {.arg encoding}: "CP1252" if that is right, or another such as "CP1250".'
    ), class = "foglasso_encoding_guessed")
  }
  text
}

line_of <- function(read, cell) {
  lines <- lapply(read$columns, function(cells) read$line[match(cell, cells)])
  with_commas(min(unlist(lines), read$rest$line[match(cell, read$rest$value)], na.rm = TRUE))
}

clean_cells <- function(text) {
  text <- trim_spaces(gsub("[\u00a0\u001a]", " ", text, perl = TRUE))
  # Excel's ="SEPT2" keeps a symbol from becoming a date.
  unquote <- function(text) gsub('""', '"', sub("^=?.(.*).$", "\\1", text))
  text <- trim_spaces(rewrite(text, '^=?"(?:[^"]*+"")*+[^"]*+"$|^\'[^\']*\'$', unquote))
  # Markdown's fences and rules.
  replace(text, grepl("^(```.*|~~~|:?[-=]{3,}:?)$", text, perl = TRUE), "")
}

# Settles the separator, and skips the "sep=;" line that Excel obeys.
with_separator <- function(source, ragged = FALSE) {
  top <- read_cells(replace(source, "sep", ""), rows = 500)
  lines <- substr(top$value, 1, 5000)
  if (grepl('^"?sep=[\t,;|]"?$', lines[1])) source$skip <- top$line[1]
  lines <- lines[top$line > source$skip & grepl("[^ \t]", lines)]
  if (length(lines) == 0) abort_file(source, c(x = "It is empty."))
  foreign <- c(
    "HTML, XML or JSON. A failed download often does" = "^\\s*(<[!?a-zA-Z]|[{[]\\s*([\"{]|$))",
    "a Git LFS pointer, not the file itself" = "^version https://git-lfs",
    "MSigDB's page about one set. Download its GMT or GRP file" = "^STANDARD_NAME\t[^\t]*$",
    "Pajek, GML or DOT. Read it with igraph" = "^(\\*[Vv]ertices|(di)?graph\\b.*[{[]$|Creator \")"
  )
  found <- names(Filter(function(pattern) grepl(pattern, lines[1], perl = TRUE), foreign))
  if (length(found) > 0) abort_file(source, c(x = "It holds {found[1]}."))
  source$sep <- source$sep %||% guess_separator(lines, ragged)
  source
}

guess_separator <- function(lines, ragged) {
  plain <- !grepl("^([#!]|```)", lines)
  lines <- gsub('"[^"]*"', "q", if (any(plain)) lines[plain] else lines, perl = TRUE)
  candidates <- c("\t", ";", ",", "|")
  scores <- vapply(candidates, function(sep) {
    if (sep == "\t" && !any(grepl("[^\t]\t+[^\t]", lines, perl = TRUE))) return(0)
    count <- nchar(lines) - nchar(gsub(sep, "", lines, fixed = TRUE))
    if (sum(count > 0) < length(lines) / 2 && !(sep == "\t" && ragged)) return(0)
    if (sep == "\t") Inf else if (ragged) sum(count) else max(0, tabulate(count))
  }, 0)
  if (any(scores > 0)) candidates[which.max(scores)] else " "
}

# A comment starts with "#" or GAF's "!", and has a space after that or is too `short` for a row.
is_comment <- function(first, short = FALSE) {
  grepl("^[#!]+( |$)", first) | (short & grepl("^[#!]", first))
}

drop_comments <- function(cells, width) {
  first <- cells_where(cells, cells$column == 1L)
  comment <- is_comment(first$value, tabulate(cells$line)[first$line] < width)
  cells_where(cells, !cells$line %in% first$line[comment])
}

# A quoted cell may span lines, but no name or gene does.
check_unbroken <- function(broken, source) {
  if (length(broken) > 0) abort_file(source, c(x = "A quote on line {min(broken)} is not closed."))
}

is_broken <- function(text) grepl("[\r\n]", text, perl = TRUE)

inform_skipped <- function(source, lines, what) {
  if (length(lines) == 0) return(invisible())
  fog_inform("Skipped {what} in {source$label}: {cli::qty(length(lines))}line{?s}
              {name_places(lines, NULL)}.", class = "foglasso_lines_skipped")
}

# `options` are the arguments that only a table takes, NULL where they are not given.
file_format <- function(source, format, formats, options) {
  format <- check_choice(format, c("auto", formats, "table"), "format")
  given <- names(Filter(function(value) !is.null(value) && !identical(value, "auto"), options))
  if (format == "auto") {
    pattern <- "^(?:.*\\.(gmt|gmx|grp|sif)(\\.(txt|tsv|csv))?(\\.(gz|bz2|xz|zip))?|.*)$"
    format <- sub(pattern, "\\1", tolower(as_utf8(source$name)), perl = TRUE)
    open <- format == "" && length(given) == 0 && "gmt" %in% formats
    if (format == "") format <- if (open && looks_like_gmt(source)) "gmt" else "table"
  }
  if (!format %in% c(formats, "table")) {
    abort_file(source, c(i = 'It is a {toupper(format)} file: use
      {.fn {if (format == "sif") "read_network" else "read_gene_sets"}}.'))
  }
  if (format != "table" && length(given) > 0) {
    fog_abort("{.arg {given}} cannot be used with a {toupper(format)} file, only with a table.")
  }
  format
}
