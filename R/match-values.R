# Arguments that have a value for each sample, gene or set, in whatever shape they come.

# The `columns` of a value as a data frame, and the `names` of its rows. A column that came without
# a name is called "".
value_rows <- function(value, arg) {
  value <- plain_value(value, arg)
  if (is.data.frame(value)) {
    if (is.null(names(value))) names(value) <- character(length(value))
    names <- if (.row_names_info(value) > 0) attr(value, "row.names") else tibble_names(value, arg)
    return(list(columns = value, names = names))
  }
  columns <- if (is.matrix(value) && !inherits(value, "Surv")) {
    stats::setNames(lapply(seq_len(ncol(value)), function(j) unname(value[, j])), colnames(value))
  } else {
    list(value)
  }
  table <- structure(columns, names = names(columns) %||% character(length(columns)),
                     row.names = .set_row_names(NROW(value)), class = "data.frame")
  list(columns = table, names = if (is.matrix(value)) rownames(value) else names(value))
}

# A tibble leaves the names of its rows on its columns.
tibble_names <- function(table, arg) {
  own <- unique(Filter(length, lapply(table, function(one) if (is.null(dim(one))) names(one))))
  if (anyDuplicated(lapply(Filter(Negate(anyDuplicated), own), sort))) {
    fog_abort("The columns of {.arg {arg}} have the same names in different orders. Put them in one
               order, or remove the names.", class = "foglasso_other_names")
  }
  if (length(own) > 0) own[[1]]
}

# value_rows() with a row for each item of the axis: a single row that runs along the axis is
# turned, and a column of the items' names gives the `names`.
axis_rows <- function(value, axis, arg, keep_ids = FALSE) {
  value <- plain_value(value, arg)
  along <- NROW(value) == 1 && axis$count > 1 &&
    (NCOL(value) == axis$count || share_named(colnames(value), axis$names) > 0.5)
  rows <- value_rows(if (along) t(value) else value, arg)
  ids <- id_column(rows, axis$names)
  if (is.na(ids)) return(rows)
  rows$names <- id_text(rows$columns[[ids]])
  if (!keep_ids) rows$columns[[ids]] <- NULL
  rows
}

id_column <- function(rows, wanted) {
  named <- is.character(rows$names) && any(rows$names %in% wanted)
  if (length(rows$columns) < 2 || is.null(wanted) || named) return(NA)
  Position(function(column) are_ids(column, wanted), rows$columns)
}

only_column <- function(table, arg, noun) {
  if (length(table) != 1 || NCOL(table[[1]]) != 1) {
    fog_abort("{.arg {arg}} must have one value for each {noun}, but has
               {sum(vapply(table, NCOL, 0))} columns.")
  }
  unname(drop(table[[1]]))
}

# TRUE and FALSE count as 1 and 0. `...` has the bounds for check_numbers().
as_numbers <- function(values, arg, ...) {
  if (!is_number_column(values)) {
    fog_abort("{.arg {arg}} must be numeric, not of class {.cls {class(values)}}.")
  }
  check_numbers(as.double(values), arg, ...)
}

# A number for each column of x. With `recycle`, one number without a name serves for all. With a
# `map`, naming a gene names all its columns.
gene_values <- function(value, x, arg, default, ..., recycle = FALSE, map = NULL) {
  if (recycle && length(value) == 1 && is.null(c(names(value), unlist(dimnames(value))))) {
    return(rep(gene_values(value, matrix(0), arg, default, ...), ncol(x)))
  }
  given <- c(names(value), unlist(dimnames(value)))
  if (!isFALSE(map$collapsed) || sum(given %in% map$gene) <= sum(given %in% colnames(x))) {
    return(named_numbers(value, new_axis(colnames(x), ncol(x), "gene", "x"), arg, default, ...))
  }
  genes <- unique(map$gene)
  values <- named_numbers(value, new_axis(genes, length(genes), "gene", "gene_ids"), arg, NA, ...)
  pairs <- unique(stats::na.omit(data.frame(map["column"], value = values[match(map$gene, genes)])))
  torn <- pairs$column[duplicated(pairs$column)]
  if (length(torn) > 0) {
    fog_abort("{.arg {arg}} gives different values to genes that share a column:
               {name_places(torn, colnames(x))}.")
  }
  replace(rep(default, ncol(x)), pairs$column, pairs$value)
}

# Those that the value does not name keep their `default`.
named_numbers <- function(value, axis, arg, default, ...) {
  default <- rep_len(as.double(default), axis$count)
  if (is.null(value)) return(default)
  rows <- axis_rows(value, axis, arg)
  values <- as_numbers(only_column(rows$columns, arg, axis$noun), arg, ...)
  position <- name_order(rows$names, length(values), axis, arg, partial = TRUE)
  ifelse(is.na(position), default, values[position])
}
