# What kind of file it is, and what divides its cells, from its name and its first lines.

# The first lines of files that are no delimited text.
foreign_formats <- c(
  "HTML, XML or JSON. A failed download often does" = "^\\s*(<[!?a-zA-Z]|[{[]\\s*([\"{]|$))",
  "a Git LFS pointer, not the file itself" = "^version https://git-lfs",
  "MSigDB's page about one set. Download its GMT or GRP file" = "^STANDARD_NAME\t[^\t]*$",
  "a Matrix Market file. Read it with Matrix's readMM()" = "^%%MatrixMarket",
  "Pajek, GML or DOT. Read it with igraph" = "^(\\*[Vv]ertices|(di)?graph\\b.*[{[]$|Creator \")"
)

# Reads a file in one of the `formats` or a table. `form` has the arguments that only a table takes,
# NULL where they are not given, and the `layout` to expect of it.
read_file <- function(file, formats, form, format = "auto", sep = NULL, skip = 0, encoding = NULL,
                      description = NULL, genes = NULL) {
  format <- check_choice(format, c("auto", formats, "table"), "format")
  if (!is.null(sep)) sep <- check_choice(sep, c("\t", ",", ";", "|", " "), "sep")
  source <- text_source(file, encoding)
  source$skip <- check_count(skip, "skip", 0)
  source$sep <- "\n"
  top <- read_cells(source, rows = 2000)
  # Excel obeys a first line such as "sep=;".
  if (grepl('^"?sep=[\t,;|]"?$', top$value[1])) source$skip <- top$line[1]
  lines <- substr(top$value[top$line > source$skip & grepl("[^ \t]", top$value)], 1, 5000)
  if (length(lines) == 0) abort_file(source, c(x = "It is empty."))
  foreign <- names(Filter(function(start) grepl(start, lines[1], perl = TRUE), foreign_formats))
  if (length(foreign) > 0) abort_file(source, c(x = "It holds {foreign[1]}."))
  notes <- grepl("^([#!]|```)", lines)
  lines <- lines[!notes | all(notes)]
  format <- source$format <- file_format(source, lines, format, formats, form)
  if (!is.null(description) && !format %in% c("gmt", "gmx")) {
    fog_abort('{.arg description} needs {.code format = "gmt"} or {.code "gmx"}.')
  }
  source$sep <- sep %||% guess_separator(source, lines)
  cells <- switch(format, gmt = read_gmt(source), gmx = read_gmx(source), grp = read_grp(source))
  if (is.null(cells)) return(read_table(open_table(source, form$header), genes, form))
  listed_sets(cells, source, genes, if (format == "grp") FALSE else description)
}

file_format <- function(source, lines, format, formats, form) {
  given <- setdiff(names(Filter(Negate(is.null), form)), "layout")
  if (format == "auto") {
    pattern <- "^(?:.*\\.(gmt|gmx|grp|sif)(\\.(txt|tsv|csv))?(\\.(gz|bz2|xz|zip))?|.*)$"
    format <- sub(pattern, "\\1", tolower(as_utf8(source$name)), perl = TRUE)
    open <- length(given) == 0 && "gmt" %in% formats
    if (format == "") format <- if (open && looks_like_gmt(lines)) "gmt" else "table"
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

# Enrichr's libraries are GMT files called .txt: each line has its own name, a description that is
# blank, "na" or a link, and genes.
looks_like_gmt <- function(lines) {
  all(grepl('^[^\t]+(\t[" ]*(na|NA|[^\t]*://[^\t]*)?[" ]*(\t|$)|$)', lines, perl = TRUE)) &&
    any(grepl("^([^\t]*\t){3,}[^\t]", lines, perl = TRUE)) && !anyDuplicated(sub("\t.*", "", lines))
}

# A tab if there are any, and else the mark that most lines have, as often as each other if they are
# rows of a table. Failing that, spaces divide the cells of tables and SIF alone.
guess_separator <- function(source, lines) {
  if (source$format == "grp") return("\t")
  lines <- gsub('"[^"]*"', "q", lines, perl = TRUE)
  # After the third word of SIF, a comma is inside a list of nodes.
  if (source$format == "sif") lines <- sub("^([^\t,;| ]+ +){2}[^\t]*$", "", lines, perl = TRUE)
  ragged <- source$format != "table"
  marks <- c("\t", ";", ",", "|")
  counts <- lapply(marks, function(sep) nchar(lines) - nchar(gsub(sep, "", lines, fixed = TRUE)))
  usual <- vapply(counts, function(count) mean(count > 0) >= 0.5, NA)
  if (any(grepl("[^\t]\t+[^\t]", lines, perl = TRUE)) && (ragged || usual[1])) return("\t")
  score <- usual * vapply(counts, if (ragged) sum else function(count) max(tabulate(count)), 0)
  if (any(score[-1] > 0)) return(marks[-1][which.max(score[-1])])
  switch(source$format, gmx = "\t", sif = , table = " ", abort_file(source, c(
    x = "A GMT file needs tabs between names, descriptions and genes.",
    i = 'If spaces divide them, give {.code sep = " "}.'
  )))
}
