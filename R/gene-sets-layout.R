# Which columns of a table hold what. The user's word comes first, then the header or the format,
# and last the ids: that is a guess, and is reported.
#
# A `table` has a `header` (or NULL), a `width`, the columns that hold `data`, and a function that
# gives a `column`. For messages it has a `label`, the `unit` of its rows and the names `shown`.

is_open <- function(form) form$layout == "auto" && is.null(c(form$set, form$gene))

# The `layout`, and the two `columns`: set and gene, or the ends of an edge.
table_roles <- function(table, genes, form) {
  header <- table_header(table)
  ends <- edge_columns(header, sure = form$layout != "edges")
  if (form$layout == "edges" || (is_open(form) && !is.null(ends))) {
    return(list(layout = "edges", columns = ends %||% 1:2))
  }
  set <- chosen_column(form$set, table, "set")
  gene <- chosen_column(form$gene, table, "gene")
  if (!is.null(set) && identical(set, gene)) {
    fog_abort("{.arg set} and {.arg gene} must be different columns.")
  }
  best <- function(columns) {
    share <- vapply(columns, function(j) measured_share(table$column(j), genes), 0)
    columns[which.max(share)][1]
  }
  columns <- named_pair(header, set, gene, best)
  if (!anyNA(columns)) return(list(layout = "pairs", columns = columns))
  guessed_roles(table, columns, c(set %||% NA, gene %||% NA), genes, is_open(form), best)
}

# `columns` holds what the header says of the set and the gene, and `given` what the user does.
guessed_roles <- function(table, columns, given, genes, open, best) {
  two <- edge_columns(table$header)
  directed <- all(!is.null(two), given %in% c(NA, two))
  if (directed) {
    columns <- given
  } else if (all(length(table$data) == 2, columns %in% c(NA, table$data))) {
    two <- table$data
  } else {
    return(wide_roles(table, hinted_pair(table, columns, genes, best), genes, open))
  }
  if (all(is.na(columns))) {
    if (open && are_edges(table, two, genes)) return(report_roles(table, "edges", two))
    columns <- if (genes_come_first(table, two, genes, directed)) rev(two) else two
  }
  columns[is.na(columns)] <- setdiff(two, columns)
  said <- any(!is.na(given), all(directed, columns == two))
  if (said) list(layout = "pairs", columns = columns) else report_roles(table, "pairs", columns)
}

# A file's first two columns may be the `ends` of edges, whatever follows them.
wide_roles <- function(table, columns, genes, open) {
  if (!anyNA(columns)) return(report_roles(table, "pairs", columns))
  edges <- open && !is.null(table$ends) && are_edges(table, table$ends, genes)
  if (edges) report_roles(table, "edges", table$ends) else abort_unknown_columns(table)
}

# Among many columns: the one of term ids, and those whose names hint at sets and at genes.
hinted_pair <- function(table, columns, genes, best) {
  free <- setdiff(table$data, columns)
  key <- header_key(table$header)
  only <- function(found) if (length(found) == 1) found else NA
  worded <- function(words) intersect(free, grep(words, key, perl = TRUE))
  if (is.na(columns[2])) {
    found <- worded(gene_words)
    columns[2] <- if (is.null(genes$names)) only(found) else best(found)
  }
  if (is.na(columns[1]) && !is.na(columns[2])) {
    terms <- Filter(function(j) holds_terms(table$column(j)), setdiff(free, columns))
    columns[1] <- c(terms, only(setdiff(worded(set_words), columns)))[1]
  }
  columns
}

holds_terms <- function(ids) {
  ids <- utils::head(ids[!is_blank(ids) & !ids %in% c(padding, no_value)], 200)
  length(ids) > 0 && mean(grepl(paste0("^", term_pattern), ids, perl = TRUE, useBytes = TRUE)) > 0.5
}

report_roles <- function(table, layout, columns) {
  scores <- grepl("^-?[0-9]*[.][0-9]+(e-[0-9]+)?$", utils::head(table$column(columns[1]), 200))
  if (length(scores) > 0 && mean(scores) > 0.5) {
    fog_abort(c("{table$label} has scores, not sets, in {show_column(table, columns[1])}.",
                i = "If they do name sets, give that column as {.arg set}."), "foglasso_ambiguous")
  }
  fog_inform(class = "foglasso_layout_guessed", if (layout == "edges") {
    c("Each row of {table$label} is taken as an edge between the genes of
       {show_column(table, columns[1])} and {show_column(table, columns[2])}.",
      i = 'To silence or change this, give {.fn gene_sets} {.code layout = "edges"} or
           {.code "pairs"}.')
  } else {
    c("In {table$label}, {show_column(table, columns[1])} is taken for the sets and
       {show_column(table, columns[2])} for the genes.",
      i = "To silence or change this, give {.arg set} and {.arg gene} to {.fn gene_sets} or
           {.fn read_gene_sets}.")
  })
  list(layout = layout, columns = columns)
}

show_column <- function(table, j) {
  sprintf("column %s (%s)", name_places(j, if (!is_nameless(table$header)) table$header),
          first_few(unique(table$column(j)), 2))
}

abort_unknown_columns <- function(table) {
  file <- !is.null(table$path)
  fog_abort(c(
    "It is unclear which of the {table$width} columns of {table$label} hold the sets and the genes:
     {first_few(table$shown, 8)}.",
    i = "For a row for each gene of each set, give {.arg set} and {.arg gene} to
         {.fn {if (file) 'read_gene_sets' else 'gene_sets'}}.",
    i = 'For edges in the first two columns, give {.fn gene_sets} {.code layout = "edges"}.',
    i = listed_advice(table), i = if (file) matrix_advice(table)
  ), class = c("foglasso_ambiguous", if (file) "foglasso_file_error"))
}

listed_advice <- function(table) {
  if (is.null(table$path)) return("For a set in each column, use {.code as.list({table$arg})}.")
  'For a set on each line or in each column, give {.fn read_gene_sets} {.code format = "gmt"} or
   {.code "gmx"}, and {.code description = FALSE} if genes follow the names.'
}

matrix_advice <- function(table, binary = all(table$sample[, -1] %in% c(0:1, "TRUE", "FALSE"))) {
  if (binary) "Read a matrix of 0 and 1 with {.fn read.csv}, and give that to {.fn gene_sets}."
}

# The share of the distinct ids that are measured genes, whatever their spelling.
measured_share <- function(ids, genes) {
  if (is.null(genes$names) || length(ids) == 0) return(0)
  ids <- id_text(unique(ids))
  share <- mean(ids %in% genes$names)
  if (share > 0.5) return(share)
  loosen <- function(text) Reduce(function(text, repair) repair(text), id_repairs, text)
  mean(loosen(ids) %in% loosen(genes$names))
}

are_edges <- function(table, two, genes) {
  ids <- lapply(two, table$column)
  distinct <- lapply(ids, unique)
  if (holds_terms(ids[[1]]) != holds_terms(ids[[2]])) return(FALSE)
  numeric <- vapply(ids, is.numeric, NA)
  share <- vapply(distinct, measured_share, 0, genes)
  common <- sum(distinct[[1]] %in% distinct[[2]]) / max(1, min(lengths(distinct)))
  alike <- any(all(numeric), common >= 0.2, min(share) > 0 & min(share) >= max(share) / 4)
  unlike <- c(min(share) == 0 & max(share) > 0 & common == 0, sum(numeric) == 1,
              sum(vapply(distinct, looks_like_set_names, NA)) == 1)
  if (!alike && any(unlike)) return(FALSE)
  alike <- alike || (common > 0 && !is.null(edge_columns(table$header)))
  if (alike && !has_rival_reading(table$header, ids)) return(TRUE)
  fog_abort(c(
    "Cannot tell whether the columns of {table$label} are edges or set-gene pairs.",
    i = "The first holds {first_few(distinct[[1]], 3)}; the second {first_few(distinct[[2]], 3)}.",
    i = 'Say which with {.code gene_sets({table$arg}, layout = "edges")} or
         {.code layout = "pairs"}.',
    i = if (is.null(edge_columns(table$header))) listed_advice(table)
  ), class = "foglasso_ambiguous")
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
genes_come_first <- function(table, two, genes, directed) {
  share <- vapply(two, function(j) measured_share(table$column(j), genes), 0)
  signs <- mapply(j = two, unmeasured = share < max(share) / 50, function(j, unmeasured) {
    ids <- table$column(j)
    key <- c(header_key(table$header[j]), "")[1]
    c(holds_terms(ids), if (!directed) {
      c(!grepl(gene_words, key, perl = TRUE), grepl(set_words, key), unmeasured, is_labelling(ids),
        looks_like_set_names(unique(ids)), max(share) > 0 || !id_kind(ids) %in% names(id_patterns),
        length(unique(ids)) <= length(ids) / 2 && !anyDuplicated(table$column(setdiff(two, j))))
    })
  })
  signs <- matrix(signs, ncol = 2)
  isTRUE(signs[which(signs[, 1] != signs[, 2])[1], 2])
}
