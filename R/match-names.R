# Lining up any argument that has a value for each sample, gene or set: by name, else by position.

# The `columns` of a value as a data frame, and the `names` of its rows. A single row that has
# several values is read as a column, unless one row is all that is wanted.
value_rows <- function(value, arg, total) {
  value <- plain_value(value, arg)
  if (NROW(value) == 1 && NCOL(value) > 1 && NCOL(value) == total) value <- t(value)
  if (is.data.frame(value)) {
    return(list(columns = value, names = if (.row_names_info(value) > 0) attr(value, "row.names")))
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

# What values are lined up with: the samples, genes or sets (`noun`) of the argument `owner`.
new_axis <- function(names, count, noun, owner) {
  list(names = names, count = count, noun = noun, owner = owner)
}

# Those that the value does not name keep their `default`.
named_numbers <- function(value, axis, arg, default, ...) {
  default <- rep_len(as.double(default), axis$count)
  if (is.null(value)) return(default)
  if (NROW(value) == 1 && length(dim(value)) == 2 && !any(rownames(value) %in% axis$names)) {
    value <- t(plain_value(value, arg))
  }
  rows <- value_rows(value, arg, axis$count)
  values <- as_numbers(only_column(rows$columns, arg, axis$noun), arg, ...)
  position <- name_order(rows$names, length(values), axis, arg, partial = TRUE)
  ifelse(is.na(position), default, values[position])
}

# The position among the `count` values of each item of the axis; with `partial`, NA for those that
# are not named.
name_order <- function(names, count, axis, arg, partial = FALSE) {
  names <- usable_names(names, axis, arg)
  if (is.null(names) || identical(names, axis$names)) return(by_position(count, axis, arg))
  found <- match_quietly(names, axis$names)
  item <- found$column
  position <- match(seq_len(axis$count), item)
  repeated <- duplicated(axis$names, fromLast = TRUE)
  twice <- which(duplicated(item, incomparables = NA) | repeated[item])
  # Spare values are harmless once every gene or set has its own, as after a filter.
  complete <- c(!anyNA(position), !anyNA(item))
  if (length(twice) == 0 && (if (partial) any(complete) else all(complete))) {
    report_order(position, found, names, axis, arg)
    return(position)
  }
  if (identical(distinct_spelling(names), distinct_spelling(axis$names))) return(seq_len(count))
  if (length(twice) > 0) {
    fog_abort("{.arg {arg}} names {first_few(unique(names[twice]))} more than once, or
               {.arg {axis$owner}} does, so {axis$noun}s cannot be matched by name.")
  }
  unshared_order(names, item, axis, arg, partial)
}

# Position is all that is left, unless the names that are shared contradict it.
unshared_order <- function(names, item, axis, arg, partial) {
  noun <- axis$noun
  owner <- axis$owner
  sides <- c(
    i = "Only in {.arg {arg}}: {first_few(names[is.na(item)], 3)}.",
    i = "Only in {.arg {owner}}: {first_few(setdiff(axis$names, axis$names[item]), 3)}."
  )
  contradicted <- if (length(names) == axis$count) {
    any(item != seq_along(item), na.rm = TRUE)
  } else {
    partial || !all(is.na(item))
  }
  if (contradicted) {
    fog_abort(c(
      if (partial) "{.arg {arg}} names {noun}s that {.arg {owner}} lacks.",
      if (!partial) "{.arg {arg}} names some {noun}s of {.arg {owner}}, but the two differ.",
      sides, i = "Keep the {noun}s that both have, or remove the names to match by position."
    ), class = "foglasso_other_names")
  }
  position <- by_position(length(names), axis, arg)
  # Names that repeat are labels, as those of class_weights[y] are.
  if (!anyDuplicated(names) && !is_numbering(names) && !is_numbering(axis$names)) {
    fog_warn(c(
      "The names of {.arg {arg}} are not those of the {noun}s of {.arg {owner}}, so {noun}s match by
       position.",
      sides, i = "If the order is right, remove the names."
    ), class = "foglasso_by_position")
  }
  position
}

is_numbering <- function(names) identical(names, as.character(seq_along(names)))

# A data frame's integer row names may be ids, or the row numbers that it kept when it was sorted.
usable_names <- function(names, axis, arg) {
  wanted <- axis$names
  if (is.null(wanted)) return(NULL)
  if (!is.integer(names)) return(names)
  text <- id_text(names)
  if (are_numeric_ids(names, wanted)) return(text)
  if (setequal(text, wanted) && !identical(text, wanted)) {
    fog_warn(c(
      "The row names of {.arg {arg}} are in another order than {.arg {axis$owner}}, but may be mere
       row numbers, so {axis$noun}s match by position.",
      i = "If they are ids, make them text with {.fn as.character}. If not, remove them."
    ), class = "foglasso_by_position")
  }
  NULL
}

# Small numbers agree by chance.
are_numeric_ids <- function(numbers, wanted) {
  if (anyNA(numbers) || max(0, numbers) <= length(numbers) || any(numbers != trunc(numbers))) {
    return(FALSE)
  }
  share <- share_named(wanted, numbers)
  share == 1 || share > 0.5 && max(numbers) > 4 * length(numbers) && !is_numbering(wanted)
}

share_named <- function(wanted, names) mean(!is.na(match_quietly(wanted, id_text(names))$column))

by_position <- function(count, axis, arg) {
  if (count == axis$count) return(seq_len(count))
  if (axis$noun == "sample") {
    fog_abort("{.arg {arg}} has values for {count} sample{?s}, but there {cli::qty(axis$count)}
               {?is/are} {axis$count}.")
  }
  fog_abort(c(
    "{.arg {arg}} has {count} value{?s}, but {.arg {axis$owner}} has
     {count_of(axis$count, axis$noun)}.",
    i = "Give one for each {axis$noun}, or match some of them by name."
  ))
}

report_order <- function(position, found, names, axis, arg) {
  mended <- which(!is.na(found$cause) & !is.na(found$column))
  if (length(mended) > 0 && !identical(position, seq_along(names))) {
    fog_inform(
      "{.arg {arg}} was put in the order of {.arg {axis$owner}} by {axis$noun} name, despite
       {unique(found$cause[mended])}: {show_pairs(mended, names, axis$names[found$column])}.",
      class = c("foglasso_reordered", "foglasso_ids_mended")
    )
  } else if (axis$noun == "sample" && is.unsorted(position)) {
    fog_inform("{.arg {arg}} was put in the order of {.arg {axis$owner}} by sample name.",
               class = "foglasso_reordered")
  }
}
