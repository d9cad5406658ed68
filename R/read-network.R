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
#' @param organism `NULL`, or a number: keep the edges of a BioGRID table that have this NCBI
#'   taxonomy id, such as 9606 for human, at both ends.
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
  if (!is.null(organism)) organism <- check_count(organism, "organism")
  if (is.null(from) != is.null(to)) fog_abort("Give both {.arg from} and {.arg to}, or neither.")
  if (!is.null(score) && is.null(min_score)) fog_abort("{.arg score} needs a {.arg min_score}.")
  source <- text_source(file, encoding, sep, skip)
  format <- file_format(source, format, "sif")
  check_table_only(format, min_score = min_score, from = from, organism = organism, header = header)
  edges <- if (format == "sif") {
    read_sif(with_separator(source, ragged = TRUE))
  } else {
    read_edges(open_table(source, header), from, to, score, min_score, organism)
  }
  finish_network(edges, source)
}

finish_network <- function(edges, source) {
  ids <- union(distinct_ids(edges[[1]]), distinct_ids(edges[[2]]))
  from <- match(edges[[1]], ids)
  to <- match(edges[[2]], ids)
  keep <- which(from != to & !duplicated(edge_keys(from, to, length(ids))))
  if (length(keep) == 0) abort_file(source, c(x = "It holds no edge between two genes."))
  from <- from[keep]
  to <- to[keep]
  # The names come last: every garbage collection walks all the strings that exist.
  sets <- cut_up(ids[rbind(from, to)], rep.int(2L, length(keep)))
  new_gene_sets(sets, edge_names(ids[from], ids[to]))
}

is_relation <- function(text) {
  grepl("^(pp|pd|pr|rc|cr|gl|pm|mp)$|interact|activat|inhibit|bind|phosphoryl|regulat|control",
        text, ignore.case = TRUE)
}

# SIF under another extension: a kind of relation between two columns of genes.
is_sif_table <- function(table) {
  table$width > 2 && is.null(table$header) && mean(is_relation(table$sample[, 2])) > 0.5
}

# With spaces as separators a title has cells too, but it alone names no known kind of relation.
has_sif_title <- function(cells, lines, sep) {
  if (sep != " " || length(lines) <= 2) return(FALSE)
  relation <- cell_column(cells, 2, lines)
  known <- is_relation(relation)
  top <- cells$line == lines[1]
  !known[1] && all((known | is.na(relation))[-1]) &&
    !any(cells$value[top][-2] %in% cells$value[!top])
}

read_sif <- function(source) {
  cells <- drop_comments(read_cells(source), 3)
  lines <- unique(cells$line)
  if (length(lines) == 0) return(list(character(), character()))
  top <- cells$value[cells$line == lines[1]]
  header <- names_columns(top) && !any(top %in% cells$value[-seq_along(top)])
  if (header || has_sif_title(cells, lines, source$sep)) {
    inform_skipped(source, lines[1], "the heading")
    cells <- cells_where(cells, cells$line != lines[1])
  }
  targets <- cells_where(cells, cells$column > 2)
  from <- cell_column(cells, 1, targets$line)
  short <- c(setdiff(cells$line[cells$column == 2], targets$line), targets$line[is.na(from)])
  if (length(short) > 0) {
    abort_file(source, c(
      x = "Line {min(short)} is not a node, a relation and one or more other nodes.",
      i = 'For a plain edge list, use {.code format = "table"}.'
    ))
  }
  further <- targets$column > 3
  annotated <- any(grepl("://|^[-+]?[0-9]*[.,][0-9]+$", targets$value[further])) ||
    (any(further) && header) ||
    any(diff(targets$column) > 1 & diff(targets$line) == 0)
  if (annotated) {
    fog_inform("The columns after the third of {quoted(source$name)} are read as notes, not as
                genes: {first_few(targets$value[further], 2)}.", class = "foglasso_extended_sif")
  }
  cells_where(list(from, targets$value), !(annotated & further))
}

starts_with_edges <- function(sample) {
  # Genes with their scores are no edges.
  if (ncol(sample) < 2 || any(grepl("^-?0[.,][0-9]+$", sample[, 1:2]))) return(FALSE)
  ncol(sample) == 2 || any(sample[, 1] %in% sample[, 2]) ||
    (ncol(sample) == 3 && !anyNA(as_scores(sample[, 3])))
}

find_edge_columns <- function(table, from, to) {
  if (!is.null(from)) {
    return(c(chosen_column(from, table$header, table$width, "from"),
             chosen_column(to, table$header, table$width, "to")))
  }
  if (is_sif_table(table)) return(c(1L, 3L))
  ends <- edge_columns(table$header)
  if (!is.null(ends)) return(ends)
  columns <- data_columns(table)
  if (!starts_with_edges(table$sample[, columns, drop = FALSE]) ||
        !anyNA(pair_columns(table$header, Inf, NULL, NULL))) {
    abort_file(table, c(
      x = "It is unclear which columns hold the ends of the edges:
           {first_few(table$header %||% table$sample[1, ], 8)}.",
      i = "Give {.arg from} and {.arg to}, or use {.fn read_gene_sets} for sets."
    ), "foglasso_ambiguous")
  }
  columns[1:2]
}

read_edges <- function(table, from = NULL, to = NULL, score = NULL, min_score = NULL,
                       organism = NULL) {
  ends <- find_edge_columns(table, from, to)
  if (is.null(c(from, min_score, organism)) && is_sif_table(table)) {
    table$skip <- table$start - 1L
    return(read_sif(table))
  }
  taxa <- known_columns(table$header, paste0("organism", c("id", "id", "", ""), "interactor",
                                             c("a", "b")))
  if (!is.null(organism) && length(taxa) != 2) {
    fog_abort("{.arg organism} needs a BioGRID table with the organism of each interactor.")
  }
  score <- if (!is.null(min_score)) score_column(table, score, ends)
  rows <- table_columns(table, c(from = ends[1], to = ends[2], score = score, taxon = taxa))
  # BioGRID writes "-" for a missing id.
  absent <- function(ids) is.na(ids) | ids == "-"
  rows <- drop_incomplete(rows, absent(rows$from) | absent(rows$to), table)
  if (length(taxa) == 2) rows <- one_organism(rows, organism, table)
  if (!is.null(min_score)) rows <- high_scores(rows, min_score, table)
  rows
}

one_organism <- function(rows, organism, table) {
  found <- names(sort(table(c(rows$taxon1, rows$taxon2)), decreasing = TRUE))
  if (is.null(organism)) {
    if (length(found) > 1) {
      fog_inform("{quoted(table$name)} has edges of {length(found)} organisms
                  ({name_places(found, NULL)}). Choose one with {.arg organism}.",
                 class = "foglasso_several_organisms")
    }
    return(rows)
  }
  if (!organism %in% found) {
    fog_abort("{.arg organism} {organism} is not in the file, which has
               {name_places(found, NULL)}.")
  }
  cells_where(rows, rows$taxon1 %in% organism & rows$taxon2 %in% organism)
}

score_column <- function(table, score, ends) {
  others <- setdiff(data_columns(table), ends)
  column <- chosen_column(score, table$header, table$width, "score") %||%
    c(known_columns(table$header, score_headers), if (length(others) == 1) others)[1]
  if (is.na(column)) {
    fog_abort("{.arg min_score} needs a column of scores, and none was found in
               {quoted(table$name)}. Name it with {.arg score}.")
  }
  column
}

as_scores <- function(text) {
  distinct <- distinct_ids(text)
  plain <- chartr(",\u2212", ".-", distinct)
  suppressWarnings(as.double(plain))[match(text, distinct)]
}

high_scores <- function(rows, min_score, table) {
  scores <- as_scores(rows$score)
  unknown <- rows$score %in% c(NA, "-", "NA", "NaN", "nan", "N/A", "n/a")
  # Among whole numbers, 1,000 is no decimal.
  distinct <- distinct_ids(rows$score[!unknown])
  grouped <- grepl("^[1-9][0-9]{0,2},[0-9]{3}$", distinct)
  unclear <- if (!any(grepl(",", distinct[!grouped]))) distinct[grouped]
  bad <- which((is.na(scores) & !unknown) | rows$score %in% unclear)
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
    fog_warn("Left out {count_of(sum(unknown), 'edge')} of {quoted(table$name)} with no score.",
             class = "foglasso_missing_scores")
  }
  cells_where(rows, which(scores >= min_score))
}
