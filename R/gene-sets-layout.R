# Which columns of a table hold what. The user's word comes first, then the header or the format,
# and last the ids: that is a guess, and is reported.
#
# A `table` has a `header` (or NULL), a `width`, the columns that hold `data`, and a function that
# gives a `column`. For messages it has a `label` and the `unit` of its rows.

is_open <- function(form) form$layout == "auto" && is.null(c(form$set, form$gene))

# The `layout`, and the two `columns`: set and gene, or the ends of an edge.
table_roles <- function(table, genes, form) {
  edges <- form$layout == "edges"
  ends <- if (edges || is_open(form)) stated_ends(table, sure = !edges)
  if (edges || !is.null(ends)) return(list(layout = "edges", columns = ends %||% table$data[1:2]))
  given <- chosen_columns(table, set = form$set, gene = form$gene)
  # msigdbr has several kinds of gene id.
  best <- function(columns) columns[which.max(measured_shares(table, columns, genes))][1]
  columns <- named_pair(table_header(table), given, best)
  if (!anyNA(columns)) return(list(layout = "pairs", columns = columns))
  guessed_roles(table, columns, given, genes, is_open(form))
}

# The ends of edges as the header or the SIF format gives them, or NULL.
stated_ends <- function(table, sure = FALSE) {
  edge_columns(table$header, sure) %||% if (is_sif_table(table)) c(1L, 3L)
}

# `columns` holds what the header says of the set and the gene, and `given` what the user does.
guessed_roles <- function(table, columns, given, genes, open) {
  two <- edge_columns(table$header)
  directed <- all(!is.null(two), given %in% c(NA, two))
  if (directed) columns <- given else two <- table$data
  ends <- if (length(two) == 2) two else likely_ends(table)
  if (all(open, is.na(columns[1]), !is.null(ends)) && are_edges(table, ends, genes)) {
    return(report_roles(table, "edges", ends))
  }
  if (length(two) != 2 || !all(columns %in% c(NA, two))) {
    # Among many columns, only ids of terms show where the sets are.
    two <- c(Find(function(j) holds_terms(table$column(j)), setdiff(two, columns)), columns[2])
    if (length(two) < 2 || anyNA(two)) {
      abort_layout(table, sprintf("which of the %d columns hold sets and genes", table$width))
    }
  }
  if (all(is.na(columns))) columns <- sets_first(table, two, genes, directed)
  columns[is.na(columns)] <- setdiff(two, columns)
  said <- any(!is.na(given), all(directed, columns == two))
  if (said) list(layout = "pairs", columns = columns) else report_roles(table, "pairs", columns)
}

holds_terms <- function(ids) {
  ids <- utils::head(ids[!is_blank(ids) & !ids %in% padding], 200)
  length(ids) > 0 && mean(grepl(paste0("^", term_pattern), ids, perl = TRUE, useBytes = TRUE)) > 0.5
}

report_roles <- function(table, layout, columns) {
  scores <- grepl("^-?[0-9]*[.][0-9]+(e-[0-9]+)?$", utils::head(table$column(columns[1]), 200))
  if (length(scores) > 0 && mean(scores) > 0.5) {
    fog_abort(c("{table$label} has scores, not sets, in {show_column(table, columns[1])}.",
                i = "If they do name sets, give that column as {.arg set}."), "foglasso_ambiguous")
  }
  words <- c("for the sets", "for the genes.")
  if (layout == "edges") words <- c("as an edge's start", "as its end.")
  fog_inform(c(paste("In {table$label}, {show_column(table, columns[1])} is taken", words[1],
                     "and {show_column(table, columns[2])}", words[2]),
               i = layout_advice), class = "foglasso_layout_guessed")
  list(layout = layout, columns = columns)
}

show_column <- function(table, j) {
  sprintf("column %s (%s)", name_places(j, if (!is_nameless(table$header)) table$header),
          first_few(unique(table$column(j)), 2))
}

abort_layout <- function(table, doubt) {
  file <- !is.null(table$path)
  binary <- file && all(table$sample[, -1] %in% c(0:1, "TRUE", "FALSE"))
  fog_abort(c(
    "In {table$label}, it is unclear {doubt}:
     {first_few(table$data, 8, function(at) vapply(at, show_column, '', table = table))}.",
    i = layout_advice,
    i = if (file) "{.fn read_network} takes the columns as {.arg from} and {.arg to}.",
    i = if (file) listed_advice else "For a set in each column, use {.code as.list({table$arg})}.",
    i = if (binary) matrix_advice
  ), class = c("foglasso_ambiguous", if (file) "foglasso_file_error"))
}

layout_advice <- 'To decide, give {.fn gene_sets} the {.arg set} and {.arg gene} columns, or
  {.code layout = "pairs"} or {.code "edges"}.'

listed_advice <- 'For a set on each line or in each column, give {.fn read_gene_sets}
  {.code format = "gmt"} or {.code "gmx"}, and {.code description = FALSE} if genes follow names.'

matrix_advice <- "Read a matrix of 0 and 1 with {.fn read.csv}, and give that to {.fn gene_sets}."

# The share of the distinct ids that are measured genes, whatever their spelling.
measured_share <- function(ids, genes) {
  ids <- unique(ids)
  count_named(id_text(ids), genes$names) / max(1, length(ids))
}

measured_shares <- function(table, columns, genes) {
  vapply(columns, function(j) measured_share(table$column(j), genes), 0)
}

are_edges <- function(table, two, genes) {
  ids <- lapply(two, table$column)
  distinct <- lapply(ids, unique)
  if (holds_terms(ids[[1]]) != holds_terms(ids[[2]])) return(FALSE)
  numeric <- vapply(ids, is.numeric, NA)
  share <- measured_shares(table, two, genes)
  common <- sum(distinct[[1]] %in% distinct[[2]]) / max(1, min(lengths(distinct)))
  alike <- any(all(numeric), common >= 0.2, min(share) > 0 & min(share) >= max(share) / 4)
  unlike <- c(min(share) == 0 & max(share) > 0 & common == 0, sum(numeric) == 1,
              sum(vapply(distinct, looks_like_set_names, NA)) == 1,
              sum(header_key(table$header[two]) %in% gene_headers) == 1)
  if (!alike && any(unlike)) return(FALSE)
  alike <- alike || (common > 0 && !is.null(edge_columns(table$header)))
  if (alike && !has_rival_reading(table$header, ids)) return(TRUE)
  abort_layout(table, "whether the rows are edges or set-gene pairs")
}

# Two columns of genes may also be regulators and their targets, or two signatures side by side,
# and two of numbers may be the numbers of sets and of their genes.
has_rival_reading <- function(header, ids) {
  if (any(header_key(header) %in% c("tf", "regulator", "regulatorygene", "mor"))) return(TRUE)
  if (is_nameless(header) || !is.null(edge_columns(header))) return(FALSE)
  ends <- unlist(ids)
  if (is.numeric(ends)) {
    top <- vapply(ids, max, 0, -Inf, na.rm = TRUE)
    if (is_labelling(ids[[which.min(top)]]) && min(top) <= max(top) / 2) return(TRUE)
  }
  (length(ends) > 4 || anyNA(ends)) && !anyDuplicated(ends[!is_blank(ends)])
}

# Whether the values count from 0 or 1 with no gap, and each is used again and again.
is_labelling <- function(ids) {
  distinct <- unique(ids)
  all(distinct %in% 0:length(distinct)) && length(distinct) <= length(ids) / 2
}

looks_like_set_names <- function(ids) {
  ids <- id_text(ids[seq_len(min(length(ids), 1000))])
  pattern <- "\\S[ _]\\S|^([Ss]et|[Pp]ath(way)?|[Gg]roup|[Mm]odule)[0-9A-Z]*$"
  length(ids) > 0 && !id_kind(ids) %in% names(id_patterns) &&
    mean(grepl(pattern, ids, perl = TRUE, useBytes = TRUE)) > 0.5
}

# The first sign of sets that only one column shows decides. Without one, sets come first. Where
# the header gives a direction, as "tf" and "target" do, only ids of terms can turn it.
sets_first <- function(table, two, genes, directed) {
  share <- measured_shares(table, two, genes)
  signs <- lapply(1:2, function(k) {
    ids <- table$column(two[k])
    key <- c(header_key(table$header[two[k]]), "")[1]
    c(holds_terms(ids), if (!directed) {
      c(!grepl(gene_words, key, perl = TRUE), grepl(set_words, key), share[k] < max(share) / 50,
        is_labelling(ids), looks_like_set_names(unique(ids)),
        max(share) > 0 || !id_kind(ids) %in% names(id_patterns),
        length(unique(ids)) <= length(ids) / 2 && !anyDuplicated(table$column(two[-k])))
    })
  })
  if (isTRUE(signs[[2]][signs[[1]] != signs[[2]]][1])) rev(two) else two
}
