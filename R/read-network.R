#' Read a network from a file
#'
#' Reads SIF files, STRING and BioGRID tables and plain edge lists into sets of two genes. Edges
#' are undirected: repeats in either direction and self-loops are left out.
#'
#' STRING's and BioGRID's columns are found by name, and gene symbols are taken where the file has
#' them. Any other table has its edges in the first two columns, and may have a score in the third.
#' Compression, encodings and the size limit are as for [read_gene_sets()].
#'
#' @inheritParams read_gene_sets
#' @param min_score `NULL`, or a number: keep the edges whose score is at least this. It is on the
#'   file's scale, which is 0 to 1000 in STRING's downloads and 0 to 1 in its web exports.
#' @param from,to,score `NULL`, or the name or number of the table's column for each end of an edge
#'   and for its score.
#' @return A list of character vectors of length two, named `"A--B"`, of class [gene_sets].
#' @examples
#' file <- tempfile(fileext = ".tsv")
#' writeLines(c("node1\tnode2\tscore", "ATM\tTP53\t0.9", "TP53\tATM\t0.9", "ATM\tMYC\t0.2"), file)
#' read_network(file)
#' read_network(file, min_score = 0.7)
#' @export
read_network <- function(file, ..., min_score = NULL, format = c("auto", "sif", "table"),
                         from = NULL, to = NULL, score = NULL, organism = NULL, header = NULL,
                         sep = NULL, skip = 0, encoding = NULL) {
  check_dots_unused(...)
  check_present(file = missing(file))
  if (!is.null(min_score)) min_score <- check_number(min_score, "min_score")
  if (is.null(from) != is.null(to)) fog_abort("Give both {.arg from} and {.arg to}, or neither.")
  if (!is.null(score) && is.null(min_score)) fog_abort("{.arg score} needs a {.arg min_score}.")
  source <- text_source(file, encoding, sep, skip)
  options <- list(min_score = min_score, from = from, organism = organism, header = header)
  if (file_format(source, format, "sif", options) == "sif") return(read_source(source, "sif"))
  source <- open_table(source, header)
  ends <- if (!is.null(from)) chosen_columns(source, from = from, to = to)
  ends <- ends %||% stated_ends(source) %||% likely_ends(source) %||%
    abort_layout(source, "which columns hold the ends of edges")
  edges <- read_edges(source, ends, NULL, c(options, list(score = score)))
  source$bytes <- NULL
  finish_network(edges, source)
}

finish_network <- function(edges, source) {
  ends <- text_value(source, rust_distinct_edges(edges[[1]], edges[[2]], nlevels(edges[[1]])))
  if (length(ends) == 0) abort_file(source, c(x = "It holds no edge between two genes."))
  sets <- rust_edge_sets(list(levels(edges[[1]]), ends))
  # Only such ids can give two edges one name. As plain text, names are checked when they are used.
  if (any(grepl("^-.|--", levels(edges[[1]])))) names(sets) <- paste(names(sets))
  class(sets) <- c("gene_sets", "list")
  sets
}

# The first two columns of a file, if they can be the ends of edges.
likely_ends <- function(table) {
  if (is.null(table$sample) || length(table$data) < 2 || is_known_header(table$header)) return(NULL)
  sample <- table$sample[, table$data, drop = FALSE]
  numeric <- colMeans(matrix(!is.na(as_scores(sample)), nrow(sample))) > 0.5
  ends <- sample[, 1:2]
  third <- if (ncol(sample) > 2) table$column(table$data[3])
  # Genes with their scores or terms are no edges, nor is a matrix, nor are more columns of genes.
  unlike <- c(
    grepl("^-?0[.,][0-9]+$", ends), numeric[2] & !numeric[1],
    holds_terms(sample[, 1]) != holds_terms(sample[, 2]), numeric[3] & all(ends %in% 0:1),
    !numeric[3] & mean(third %in% ends) > 0.2
  )
  likely <- c(ncol(sample) == 2, sample[, 1] %in% sample[, 2], ncol(sample) == 3 & numeric[3])
  if (any(likely, na.rm = TRUE) && !any(unlike, na.rm = TRUE)) table$data[1:2]
}

# The two ends of each edge, as factors with the same levels. `options` are read_network()'s.
read_edges <- function(table, ends, genes, options = NULL) {
  plain <- is.null(c(options$from, options$min_score, options$organism, table$header))
  if (plain && is_sif_table(table)) return(read_sif(table))
  score <- if (!is.null(options$min_score)) score_column(table, options$score, ends)
  rows <- table_columns(table, c(from = ends[1], to = ends[2], score = score, note_columns(table)))
  absent <- function(ids) c(blanks(ids), holding(ids, function(id) is_padding(id, 1)))
  rows <- drop_rows(rows, c(absent(rows$from), absent(rows$to)), table, "a gene missing")
  rows <- wanted_rows(rows, table, options$organism)
  if (!is.null(score)) rows <- high_scores(rows, options$min_score, table)
  listed <- lapply(rows[1:2], holding, function(id) grepl(list_marks[1], id, perl = TRUE))
  if (all(lengths(listed) == 0)) return(rows)
  rows <- split_ends(lapply(rows[1:2], as.character), genes, table$label)
  lapply(rows, factor, unique(unlist(rows, use.names = FALSE)))
}

score_column <- function(table, score, ends) {
  others <- setdiff(table$data, ends)
  column <- c(if (!is.null(score)) chosen_columns(table, score = score),
              known_columns(table$header, score_headers), if (length(others) == 1) others, NA)[1]
  if (is.na(column)) {
    fog_abort("{.arg min_score} needs a column of scores, and none was found in
               {table$label}. Name it with {.arg score}.")
  }
  column
}

as_scores <- function(text) suppressWarnings(as.double(chartr(",\u2212", ".-", text)))

high_scores <- function(rows, min_score, table) {
  text <- levels(rows$score)
  text[tabulate(rows$score, length(text)) == 0 | text %in% padding] <- NA
  # Among whole numbers, 1,000 is no decimal.
  grouped <- grepl("^[1-9][0-9]{0,2},[0-9]{3}$", text)
  unclear <- grouped & !any(grepl(",", text[!grouped]))
  bad <- holding(rows$score, function(all) !is.na(text) & (is.na(as_scores(text)) | unclear))
  scores <- as_scores(text)[rows$score]
  unknown <- is.na(scores)
  if (length(bad) > 0) {
    abort_file(table, c(x = "The score on line {rows$line[bad[1]]} is not a plain number:
                             {quoted(rows$score[bad[1]])}."))
  }
  if (all(unknown)) abort_file(table, c(x = "No edge has a score to compare with `min_score`."))
  range <- range(scores, na.rm = TRUE)
  if (range[2] < min_score) {
    fog_abort("No edge reaches {.arg min_score} = {min_score}: the scores run from {range[1]} to
               {range[2]}.")
  }
  if (min_score > 0 && min_score <= 1 && range[1] > 1) {
    fog_warn("{.arg min_score} = {min_score} keeps every edge: the scores run from {range[1]} to
              {range[2]}.", class = "foglasso_score_scale")
  }
  if (any(unknown)) {
    fog_warn("Left out {count_of(sum(unknown), 'edge')} of {table$label} with no score.",
             class = "foglasso_missing_scores")
  }
  cells_where(rows, which(scores >= min_score))
}
