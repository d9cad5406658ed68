# Lining up any argument that has a value for each sample, gene or set: by name, else by position.

# What values are lined up with: the samples, genes or sets (`noun`) of the argument `owner`.
new_axis <- function(names, count, noun, owner) {
  list(names = names, count = count, noun = noun, owner = owner)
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
    report_order(position, cells_where(found$repairs, found$repairs$safe), axis, arg)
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
  sides <- c(
    i = "Only in {.arg {arg}}: {first_few(names[is.na(item)], 3)}.",
    i = "Only in {.arg {axis$owner}}: {first_few(setdiff(axis$names, axis$names[item]), 3)}."
  )
  contradicted <- if (length(names) == axis$count) {
    any(item != seq_along(item), na.rm = TRUE)
  } else {
    partial || !all(is.na(item))
  }
  if (contradicted) {
    fog_abort(c(
      if (partial) "{.arg {arg}} names {axis$noun}s that {.arg {axis$owner}} lacks.",
      if (!partial) "{.arg {arg}} names some {axis$noun}s of {.arg {axis$owner}}, but the two
                     differ.",
      sides, i = "Keep the {axis$noun}s that both have, or remove the names to match by position."
    ), class = "foglasso_other_names")
  }
  position <- by_position(length(names), axis, arg)
  # Names that repeat are labels, as those of class_weights[y] are.
  if (!anyDuplicated(names) && !is_numbering(names) && !is_numbering(axis$names)) {
    fog_warn(c(
      "The names of {.arg {arg}} are not those of the {axis$noun}s of {.arg {axis$owner}}, so
       {axis$noun}s match by position.",
      sides, i = "If the order is right, remove the names."
    ), class = "foglasso_by_position")
  }
  position
}

# Row numbers, as fitted() and model.matrix() give them: some may be left out, or repeat as "2.1".
is_numbering <- function(names) {
  if (!all(grepl("^[1-9][0-9]*(\\.[0-9]+)?$", names, useBytes = TRUE))) return(FALSE)
  numbers <- as.double(names)
  max(0, numbers) <= 4 * length(names) && (!is.unsorted(numbers) || any(numbers %% 1 > 0))
}

# A data frame's integer row names may be ids, or the row numbers that it kept when it was sorted.
usable_names <- function(names, axis, arg) {
  wanted <- axis$names
  if (is.null(wanted)) return(NULL)
  if (!is.integer(names)) return(names)
  text <- id_text(names)
  if (are_numeric_ids(names, wanted)) return(text)
  item <- match_quietly(text, wanted)$column
  if (setequal(item, seq_along(wanted)) && is.unsorted(item)) {
    fog_warn(c(
      "The row names of {.arg {arg}} are in another order than {.arg {axis$owner}}, but may be mere
       row numbers, so {axis$noun}s match by position.",
      i = "If they are ids, make them text with {.fn as.character}. If not, remove them."
    ), class = "foglasso_by_position")
  }
  NULL
}

# Is this column the names `wanted`?
are_ids <- function(column, wanted) {
  if (!is.atomic(column) || !is.null(dim(column)) || anyDuplicated(column)) return(FALSE)
  if (is.numeric(column)) are_numeric_ids(column, wanted) else share_named(wanted, column) > 0.5
}

# A single number, or small ones, agree with the names by chance.
are_numeric_ids <- function(numbers, wanted) {
  count <- length(numbers)
  largest <- max(0, numbers)
  if (!isTRUE(all(count > 1, largest > count, numbers == trunc(numbers)))) return(FALSE)
  share <- share_named(wanted, id_text(numbers))
  share == 1 || all(share > 0.5, largest > 4 * count, !is_numbering(wanted))
}

# Of the shorter of the two.
share_named <- function(ids, names) count_named(ids, names) / max(1, min(lengths(list(ids, names))))

by_position <- function(count, axis, arg) {
  if (count == axis$count) return(seq_len(count))
  if (axis$noun == "sample") {
    fog_abort("{.arg {arg}} has values for {count} sample{?s}, but there {cli::qty(axis$count)}
               {?is/are} {axis$count}.")
  }
  fog_abort(c(
    "{.arg {arg}} has {count} value{?s}, but {.arg {axis$owner}} has
     {count_of(axis$count, axis$noun)}.",
    i = "Give one for each {axis$noun}, or name the values."
  ))
}

report_order <- function(position, mended, axis, arg) {
  if (length(mended$id) > 0 && !identical(position, seq_along(position))) {
    fog_inform(
      "{.arg {arg}} was matched to {.arg {axis$owner}} by {axis$noun} name, despite
       {unique(mended$cause)}: {show_pairs(mended$id, mended$name)}.",
      class = c("foglasso_reordered", "foglasso_ids_mended")
    )
  } else if (axis$noun == "sample" && is.unsorted(position)) {
    fog_inform("{.arg {arg}} was put in the order of {.arg {axis$owner}} by sample name.",
               class = "foglasso_reordered")
  }
}
