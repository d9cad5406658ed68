#' Read gene sets from a file
#'
#' Reads GMT (a set on each line), GMX (a set in each column), GRP (one set, a gene on each line)
#' and tables with a row for each gene of each set.
#'
#' Files may be compressed (gzip, bzip2, xz, or a zip of one file) and have any line ends, a
#' byte-order mark, quotes, blank lines, `#` comments and a title above the header. The limit is
#' 10 GB of text; `options(foglasso.max_file_bytes)` changes it.
#'
#' Weights after genes, as in Enrichr's `TP53,1.0`, are removed. A gene counts once in a set. Sets
#' without genes are left out, with a message.
#'
#' @param file A string: the path of the file.
#' @param ... Must be empty.
#' @param format A string. `"auto"` follows the extension, in either letter case, and takes a file
#'   with any other extension as a `"table"`, unless it is plainly GMT, as Enrichr's `.txt` is.
#' @param set,gene `NULL`, or the name or number of the table's column of sets or of genes.
#' @param header `TRUE` or `FALSE`: whether a table has column names. `NULL` detects it.
#' @param sep A string: `"\t"`, `","`, `";"`, `"|"` or `" "`. `NULL` detects it.
#' @param skip A whole number of lines to skip at the top.
#' @param encoding A string that [iconv()] knows, such as `"CP1250"`. `NULL` detects UTF-8 and
#'   UTF-16, and reads anything else as Windows-1252, with a warning.
#' @return A named list of character vectors, of class [gene_sets].
#' @seealso [read_network()]; [gene_sets()] to filter by size.
#' @examples
#' file <- tempfile(fileext = ".gmt")
#' writeLines(c("repair\tna\tATM\tTP53\tBRCA1", "cycle\tna\tTP53\tCDK1"), file)
#' read_gene_sets(file)
#' @export
read_gene_sets <- function(file, ..., format = c("auto", "gmt", "gmx", "grp", "table"), set = NULL,
                           gene = NULL, header = NULL, sep = NULL, skip = 0, encoding = NULL) {
  check_dots_unused(...)
  check_present(file = missing(file))
  source <- text_source(file, encoding, sep, skip)
  open <- !identical(format, "table") && is.null(c(set, gene, header))
  format <- file_format(source, format, c("gmt", "gmx", "grp"))
  if (open && format == "table" && looks_like_gmt(source)) format <- "gmt"
  check_table_only(format, set = set, gene = gene, header = header)
  sets <- switch(format,
    gmt = read_gmt(with_separator(source, ragged = TRUE)),
    gmx = read_gmx(with_separator(source, ragged = TRUE)),
    grp = read_grp(source),
    table = read_pairs(open_table(source, header), set, gene)
  )
  finish_sets(sets, source)
}

finish_sets <- function(sets, source) {
  if (length(sets$member) == 0) abort_file(source, c(x = "It holds no set with genes."))
  empty <- sets$size == 0
  if (any(empty)) {
    fog_inform("Left out {count_of(sum(empty), 'set')} of {quoted(source$name)} with no genes:
                {first_few(sets$name[empty], 3)}.", class = "foglasso_empty_sets")
    sets[c("name", "size")] <- cells_where(sets[c("name", "size")], !empty)
  }
  if (all(sets$size == 1) && mean(grepl("[[:alpha:]].*[,;/ ]", sets$member)) > 0.5) {
    fog_warn(c(
      "Each set of {quoted(source$name)} has one cell of genes, which is read as one gene:
       {first_few(sets$member, 2)}.",
      i = "If the cells are lists, split them, as {.code lapply(sets, function(set)
           strsplit(set, ',')[[1]])} does."
    ), class = "foglasso_joined_genes")
  }
  collect_sets(sets, source$name)
}

# A colon also occurs in ids such as HGNC:5, so the weight after one needs a decimal point. 7,157
# is an Entrez id from a spreadsheet, not gene 7.
without_weights <- function(genes) {
  weight <- "(?<=.)(, ?[-+]?[0-9]+([.,][0-9]*)?|:[-+]?[0-9]+\\.[0-9]+|[,;]+)([eE][-+]?[0-9]+)?$"
  distinct <- unique(genes)
  strip <- function(text) {
    ifelse(grepl(grouped_number, text), text, sub(weight, "", text, perl = TRUE))
  }
  rewrite(distinct, weight, strip)[match(genes, distinct)]
}

# `set` is the position in `name` of each gene's set.
listed_sets <- function(name, description, set, gene, source) {
  if (anyNA(name)) abort_file(source, c(x = "Set {which(is.na(name))[1]} has genes but no name."))
  # Short sets are padded with "null" or "NA"; but an NA that no set has twice is a gene.
  twice <- function(word) anyDuplicated(set[gene == word]) > 0
  keep <- !gene %in% c("null", Filter(twice, c("NA", "na", "NaN", "NULL", "#N/A", "N/A", "-")))
  gene <- without_weights(gene[keep])
  set <- set[keep]
  as_gene <- description %in% setdiff(gene, c("NA", "na")) & description != name
  if (mean(as_gene) > 0.25) {
    fog_warn(c(
      "The descriptions in {quoted(source$name)} look like genes, but are not read as genes:
       {first_few(description[as_gene], 3)}.",
      i = "Each set needs a description, which may be blank, between its name and its genes."
    ), class = "foglasso_no_description")
  }
  list(member = gene[order(set)], size = tabulate(set, length(name)), name = name)
}

# Enrichr's libraries are GMT files called .txt: each line has its own name, a description that is
# blank, "na" or a link, and genes.
looks_like_gmt <- function(source) {
  source <- with_separator(source, ragged = TRUE)
  if (source$sep != "\t") return(FALSE)
  cells <- read_cells(source, head = TRUE)
  name <- cells$value[cells$column == 1]
  any(cells$column > 3) && length(name) == length(unique(cells$line)) && !anyDuplicated(name) &&
    all(grepl("^(na|NA)$|://", cells$value[cells$column == 2]))
}

read_gmt <- function(source) {
  if (source$sep == " ") {
    abort_file(source, c(x = "A GMT file needs tabs between names, descriptions and genes."))
  }
  cells <- check_unbroken(drop_comments(read_cells(source), 3), source)
  top <- cells$value[cells$line == cells$line[1]]
  titled <- isTRUE(header_key(top[2]) == "description" && grepl("^gene", header_key(top[3])))
  if (titled && header_key(top[1]) %in% c("name", set_headers)) {
    cells <- cells_where(cells, cells$line != cells$line[1])
  }
  lines <- unique(cells$line)
  if (length(lines) == 0) abort_file(source, c(x = "It holds no set with genes."))
  genes <- cells_where(cells, cells$column > 2)
  name <- cell_column(cells, 1, lines)
  if (anyNA(name)) abort_file(source, c(x = "Line {lines[is.na(name)][1]} has no set name."))
  listed_sets(name, cell_column(cells, 2, lines), match(genes$line, lines), genes$value, source)
}

read_gmx <- function(source) {
  if (source$sep == " ") source$sep <- "\t"
  cells <- check_unbroken(drop_comments(read_cells(source), 2), source)
  if (length(cells$line) == 0) abort_file(source, c(x = "It holds no set with genes."))
  count <- tabulate(cells$line)
  top <- which(count >= min(2, max(count)))[1]
  inform_skipped(source, which(count[seq_len(top - 1)] > 0), "the text above the table")
  columns <- sort(unique(cells$column[cells$line >= top]))
  row <- function(line) {
    at <- which(cells$line == line)
    cells$value[at][match(columns, cells$column[at])]
  }
  # A blank line under the names is their blank descriptions, unless those follow it.
  below <- c(which(count > 0 & seq_along(count) > top), top + 1L)[1:2]
  following <- stats::na.omit(row(below[1]))
  spaced <- isTRUE(below[2] - below[1] == below[1] - top)
  prose <- any(grepl("^na$|^NA$| |://", following))
  described <- if (spaced || prose) below[1] else top + 1L
  genes <- cells_where(cells, cells$line > described)
  listed_sets(row(top), row(described), match(genes$column, columns), genes$value, source)
}

read_grp <- function(source) {
  source$sep <- source$sep %||% "\t"
  cells <- read_cells(source)
  cells$value <- without_weights(sub("[,;]+$", "", cells$value))
  notes <- cells$line[grepl("^[#>]", cells$value)]
  lines <- unique(cells$line[nzchar(cells$value)])
  name <- sub("(\\.(grp|txt|csv|tsv|gz|bz2|xz|zip))+$", "", as_utf8(source$name), TRUE)
  # MSigDB puts the name on the first line, and a description on the second.
  if (length(lines) > 2 && !lines[1] %in% notes && lines[2] %in% notes) {
    name <- cells$value[cells$line == lines[1]][1]
    notes <- c(notes, lines[1])
  }
  cells <- cells_where(cells, !cells$line %in% notes & nzchar(cells$value))
  several <- grepl("[ ,;]", cells$value) | duplicated(cells$line)
  title <- cumsum(!several) == 0
  if (any(several & !title) || (length(title) > 0 && all(title))) {
    abort_file(source, c(x = "A GRP file has one gene on each line, but line
                              {cells$line[several & (!title | all(title))][1]} has more."))
  }
  inform_skipped(source, cells$line[title], "the text above the genes")
  list(member = cells$value[!title], size = sum(!title), name = name)
}

read_pairs <- function(table, set = NULL, gene = NULL, genes = NULL) {
  sample <- function(j) sample_column(table, j)
  columns <- pair_columns(table$header, table$width, set, gene, sample, genes)
  if (anyNA(columns)) {
    two <- data_columns(table)
    if (is.null(edge_columns(table$header, sure = TRUE))) two <- edge_columns(table$header) %||% two
    given <- columns[!is.na(columns)]
    if (length(two) != 2 || !all(given %in% two)) {
      abort_file(table, c(
        x = "It is unclear which columns hold the sets and the genes:
             {first_few(table$header %||% table$sample[1, ], 8)}.",
        i = 'Give {.fn read_gene_sets} the {.arg set} and {.arg gene} columns, or a {.arg format}:
             "gmt" for a set on each line, "gmx" for a set in each column.'
      ), "foglasso_ambiguous")
    }
    if (genes_come_first(sample(two[1]), sample(two[2]), genes)) two <- rev(two)
    columns[is.na(columns)] <- setdiff(two, given)
  }
  rows <- table_columns(table, columns)
  rows <- drop_incomplete(rows, is.na(rows[[2]]), table)
  if (anyNA(rows[[1]])) {
    abort_file(table, c(x = "Line {rows$line[is.na(rows[[1]])][1]} has a gene but no set."))
  }
  flat_pairs(rows[[1]], rows[[2]], table$name)
}

# A path given as `groups`, which may hold sets or a network.
flat_file <- function(path, genes, arg) {
  if (!isTRUE(file.exists(path))) {
    fog_abort(c(
      "{.arg {arg}} is a single string, so it is read as a path, but there is no file
       {.file {as_utf8(path)}}.",
      i = "For one set of one gene, use {.code list({arg})}."
    ), class = "foglasso_file_error")
  }
  source <- text_source(path)
  format <- file_format(source, "auto", c("gmt", "gmx", "grp", "sif"))
  if (format == "sif") return(flat_list(read_network(path), arg))
  if (format != "table" || looks_like_gmt(source)) return(flat_list(read_gene_sets(path), arg))
  table <- open_table(source)
  two <- edge_columns(table$header) %||% data_columns(table)[1:2]
  sample <- function(k) sample_column(table, two[k])
  edges <- !is.null(edge_columns(table$header, sure = TRUE)) ||
    (anyNA(pair_columns(table$header, table$width, NULL, NULL)) && !anyNA(two) &&
      (is_sif_table(table) || are_edges(sample(1), sample(2), genes, arg, FALSE)))
  sets <- if (edges) {
    finish_network(read_edges(table), table)
  } else {
    finish_sets(read_pairs(table, genes = genes), table)
  }
  flat_list(sets, arg)
}
