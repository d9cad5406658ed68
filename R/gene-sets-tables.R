# Tables of gene sets: set-gene pairs, edges and membership matrices, and how to tell them apart.

flat_table <- function(x, genes, arg, form) {
  named <- !is.null(c(form$set, form$gene))
  if (named && !form$layout %in% c("auto", "pairs")) {
    fog_abort('{.arg set} and {.arg gene} apply only to {.code layout = "pairs"}.')
  }
  if (!named && form$layout != "pairs") {
    x <- ids_as_row_names(x, arg)
    if (is_membership(x, form$layout)) return(flat_membership(x, genes, arg, form$layout))
  }
  flat_rows(x, genes, arg, form)
}

# A table with a row for each edge or each set-gene pair.
flat_rows <- function(x, genes, arg, form) {
  if (ncol(x) < 2) fog_abort("{.arg {arg}} is a table, so it needs at least two columns.")
  column <- function(j) id_column(if (is.data.frame(x)) x[[j]] else x[, j], colnames(x)[j], arg)
  roles <- table_roles(colnames(x), ncol(x), column, genes, arg, form)
  first <- column(roles$columns[1])
  second <- column(roles$columns[2])
  is_entrez <- any(grepl("entrez|ncbi", colnames(x)[roles$columns[2]], TRUE, useBytes = TRUE))
  if (is_entrez) second <- id_text(second)
  if (roles$layout == "edges") flat_edges(first, second, arg) else flat_pairs(first, second, arg)
}

id_column <- function(values, name, arg) {
  if (is_coded(values)) return(as.character(values))
  if (!is.null(dim(values)) || !(is.character(values) || is.numeric(values))) {
    fog_abort("The column {first_few(name)} of {.arg {arg}} must hold names or numbers, not
               {.cls {class(values)}}.")
  }
  as.vector(values)
}

# The `layout`, and the two `columns`: set and gene, or the ends of an edge.
table_roles <- function(header, width, column, genes, arg, form) {
  if (form$layout == "edges") {
    return(list(layout = "edges", columns = edge_columns(header) %||% 1:2))
  }
  ends <- edge_columns(header, sure = TRUE)
  open <- all(form$layout == "auto", is.null(c(form$set, form$gene)))
  if (all(open, !is.null(ends))) return(list(layout = "edges", columns = ends))
  columns <- pair_columns(header, width, form$set, form$gene, column, genes)
  if (!anyNA(columns)) return(list(layout = "pairs", columns = columns))
  two <- if (width == 2) 1:2 else edge_columns(header)
  if (is.null(two)) abort_unknown_columns(header, width, arg)
  first <- column(two[1])
  second <- column(two[2])
  if (open && are_edges(first, second, genes, arg, !is.null(edge_columns(header)))) {
    return(list(layout = "edges", columns = two))
  }
  list(layout = "pairs", columns = if (genes_come_first(first, second, genes)) rev(two) else two)
}

abort_unknown_columns <- function(header, width, arg) {
  fog_abort(c(
    "Cannot tell which of the {width} columns of {.arg {arg}} to use: {first_few(header, 8)}.",
    i = "For a row for each gene of each set, use {.code gene_sets({arg}, set = , gene = )}.",
    i = 'For edges in the first two columns, use {.code gene_sets({arg}, layout = "edges")}.',
    i = "For a set in each column of a data frame, use {.code as.list({arg})}."
  ), class = "foglasso_ambiguous")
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

are_edges <- function(first, second, genes, arg, edge_header) {
  if (is.numeric(first) && is.numeric(second)) return(TRUE)
  share <- c(measured_share(first, genes), measured_share(second, genes))
  if (min(share) > 0 && min(share) >= max(share) / 4) return(TRUE)
  distinct <- list(unique(first), unique(second))
  common <- sum(distinct[[1]] %in% distinct[[2]]) / max(1, min(lengths(distinct)))
  if (common >= 0.2) return(TRUE)
  one_side_measured <- min(share) == 0 & max(share) > 0 & common == 0
  named_like_sets <- vapply(distinct, looks_like_set_names, NA)
  unlike <- c(one_side_measured, sum(named_like_sets) == 1, is.numeric(first) != is.numeric(second))
  if (any(unlike)) return(FALSE)
  if (all(edge_header, common > 0)) return(TRUE)
  fog_abort(c(
    "Cannot tell whether the two columns of {.arg {arg}} are edges or set-gene pairs.",
    i = "The first holds {first_few(distinct[[1]], 3)}; the second {first_few(distinct[[2]], 3)}.",
    i = 'Say which with {.code gene_sets({arg}, layout = "edges")} or {.code layout = "pairs"}.'
  ), class = "foglasso_ambiguous")
}

looks_like_set_names <- function(ids) {
  ids <- id_text(ids[seq_len(min(length(ids), 1000))])
  pattern <- paste(
    "\\S[ _]\\S", "^GO:", "^R-[A-Z]{3}-", "^(hsa|mmu|map|WP)[0-9]+$",
    "^([Ss]et|[Pp]ath(way)?|[Gg]roup|[Mm]odule)[0-9A-Z]*$", sep = "|"
  )
  length(ids) > 0 && !id_kind(ids) %in% names(id_patterns) &&
    mean(grepl(pattern, ids, perl = TRUE, useBytes = TRUE)) > 0.5
}

# Sets come first unless the ids say otherwise.
genes_come_first <- function(first, second, genes) {
  share <- c(measured_share(first, genes), measured_share(second, genes))
  if (share[1] != share[2]) return(share[1] > share[2])
  if (is.null(genes$names) && is.numeric(first) != is.numeric(second)) return(is.numeric(first))
  if (looks_like_set_names(unique(first))) return(FALSE)
  looks_like_set_names(unique(second))
}

# A membership matrix from read.csv(), or as a tibble, has its row names in the first column.
ids_as_row_names <- function(x, arg) {
  if (!is.data.frame(x) || ncol(x) < 3 || is_number_column(x[[1]])) return(x)
  flags <- as.data.frame(x)[-1]
  if (!is_membership(flags, "auto")) return(x)
  `rownames<-`(as.matrix(flags), id_column(x[[1]], names(x)[1], arg))
}

# Column numbers start at 1, so a table of them has no zeros.
is_membership <- function(x, layout) {
  if (layout %in% c("genes_in_rows", "genes_in_columns") || isS4(x)) return(TRUE)
  if (is.data.frame(x)) {
    return(all(vapply(x, is_number_column, NA)) && is_binary(unlist(x, use.names = FALSE)))
  }
  wide <- all(ncol(x) > 2, layout == "auto", is.null(edge_columns(colnames(x))))
  is_number_column(x) && (wide || is_binary(x))
}

is_binary <- function(values) length(values) > 0 && all(values == 0 | values == 1, na.rm = TRUE)

flat_membership <- function(x, genes, arg, layout) {
  x <- as_features(x, arg = arg)
  if (!is.null(x$faults)) check_used_columns(x, seq_len(ncol(x$x)), arg)
  x <- x$x
  cells <- Matrix::which(x != 0, arr.ind = TRUE)
  odd <- setdiff(if (is.matrix(x)) x[cells] else x@x, 0:1)
  if (length(odd) > 0) {
    fog_abort(c(
      "{.arg {arg}} is read as a membership matrix, so it must hold 0 and 1 only, not
       {first_few(odd, 3, id_text)}.",
      i = "If every other value marks a member, give {.code {arg} != 0}."
    ))
  }
  if (layout == "auto") layout <- membership_layout(x, genes, arg)
  if (layout == "edges") return(flat_adjacency(x, cells, genes, arg))
  side <- if (layout == "genes_in_rows") 1 else 2
  list(
    member = matrix_genes(dimnames(x)[[side]], dim(x)[side], genes, arg)[
      cells[order(cells[, 3 - side]), side]
    ],
    size = tabulate(cells[, 3 - side], dim(x)[3 - side]),
    name = dimnames(x)[[3 - side]],
    numbers = "columns"
  )
}

# The genes along one side of a matrix: by name where both have names, and otherwise by position.
matrix_genes <- function(names, count, genes, arg) {
  if (!is.null(names) && (is.null(genes) || !is.null(genes$names))) return(names)
  if (!is.null(genes) && count != genes$count) {
    fog_abort("{.arg {arg}} is a matrix of {count} gene{?s}, but there are {genes$count}, and no
               names on both sides to match them by.")
  }
  seq_len(count)
}

membership_layout <- function(x, genes, arg) {
  if (!is.null(rownames(x)) && identical(rownames(x), colnames(x))) return("edges")
  layouts <- c("genes_in_rows", "genes_in_columns")
  share <- c(measured_share(rownames(x), genes), measured_share(colnames(x), genes))
  if (min(share) < max(share) / 4) return(layouts[which.max(share)])
  fits <- dim(x) %in% genes$count
  if (sum(fits) == 1) return(layouts[fits])
  advice <- c(i = 'Say where with {.code gene_sets({arg}, layout = "genes_in_rows")} or
                   {.code "genes_in_columns"}, or {.code "edges"} for an adjacency matrix.')
  if (nrow(x) == ncol(x)) {
    fog_abort(c("{.arg {arg}} is a square matrix, so its genes may be in rows or in columns.",
                advice), class = "foglasso_ambiguous")
  }
  side <- which.max(dim(x))
  fog_inform(c("The {dim(x)[side]} {c('rows', 'columns')[side]} of {.arg {arg}} are taken as its
                genes, as they are the longer side.", advice), class = "foglasso_layout_guessed")
  layouts[side]
}

flat_adjacency <- function(x, cells, genes, arg) {
  if (nrow(x) != ncol(x) || !(is.null(rownames(x)) || identical(rownames(x), colnames(x)))) {
    fog_abort("As an adjacency matrix, {.arg {arg}} needs the same genes in rows and columns.")
  }
  from <- pmin(cells[, 1], cells[, 2])
  to <- pmax(cells[, 1], cells[, 2])
  keep <- from != to & !duplicated(edge_keys(from, to, nrow(x)))
  ids <- matrix_genes(colnames(x), ncol(x), genes, arg)
  c(flat_edges(ids[from[keep]], ids[to[keep]], arg), numbers = "columns")
}
