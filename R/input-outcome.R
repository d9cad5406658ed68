# The outcome in any of its forms, as numbers in the order of the rows of x.

as_outcome <- function(y, family, features) {
  if (!is.null(family)) family <- check_choice(family, names(families()), "family")
  x <- features$x
  from_table <- is.character(y) && length(y) %in% 1:2 &&
    (length(y) != nrow(x) || all(y %in% colnames(features$samples)))
  if (from_table) y <- outcome_from_samples(y, features$samples, nrow(x))
  load_class_package(y, "y")
  names <- if (!from_table) sample_names(y)
  columns <- outcome_columns(y)
  rows <- outcome_order(names, length(columns[[1]]), x)
  columns <- lapply(columns, `[`, rows)
  get_family(family %||% guess_family(columns))$outcome(columns, rownames(x), is.null(family))
}

outcome_from_samples <- function(names, samples, count) {
  if (is.null(samples)) {
    fog_abort(c(
      "{.arg y} is only {first_few(names)}, but {.arg x} has {count} sample{?s}.",
      i = "{.arg y} can name a column when {.arg x} is a SummarizedExperiment or an ExpressionSet."
    ))
  }
  unknown <- setdiff(names, colnames(samples))
  if (length(unknown) > 0) {
    fog_abort(c(
      "{.arg y} names {first_few(unknown)}, which the sample table lacks.",
      i = "Its columns: {first_few(colnames(samples), 15)}."
    ))
  }
  samples[names]
}

# A list of plain vectors.
outcome_columns <- function(y) {
  if (inherits(y, "DataFrame")) y <- plain_table(y)
  if (inherits(y, "Matrix")) y <- as.matrix(y)
  if (is.data.frame(y) && ncol(y) == 1) return(outcome_columns(y[[1]]))
  if (inherits(y, "Surv")) y <- right_censored(y)
  columns <- if (is.data.frame(y)) {
    as.list(y)
  } else if (is.matrix(y)) {
    stats::setNames(lapply(seq_len(ncol(y)), function(j) y[, j]), colnames(y))
  } else {
    list(if (length(dim(y)) == 1) c(y) else y)
  }
  if (length(columns) == 0) fog_abort("{.arg y} has 0 columns.")
  lapply(columns, plain_outcome)
}

plain_outcome <- function(column) {
  if (inherits(column, "difftime")) column <- as.double(column)
  labels <- is.factor(column) || is.character(column)
  if (!is.null(dim(column)) || !(labels || is_number_column(column))) {
    fog_abort("{.arg y} must hold numbers, class labels or survival times, not
               {.cls {class(column)}}.")
  }
  if (is.numeric(column)) as.double(column) else unname(column)
}

outcome_order <- function(names, count, x) {
  if (count != nrow(x) && count == ncol(x)) {
    abort_transposed("x", sprintf(
      "`y` has %s, and `x` has %s.", count_of(count, "value"),
      paste(count_of(dim(x), c("row", "column")), collapse = " and ")
    ))
  }
  samples <- rownames(x)
  if (!is.null(names) && !is.null(samples) && !identical(names, samples)) {
    if (count != nrow(x) && any(names %in% samples)) abort_other_samples(names, samples)
    if (count == nrow(x)) names <- outcome_sample_names(names, x)
  }
  rows <- sample_order(names, count, x, "y")
  if (is.unsorted(rows)) {
    fog_inform("{.arg y} was put in the order of the rows of {.arg x}, by sample name.",
               class = "foglasso_reordered")
  }
  rows
}

# The names of y as the rows of x spell them: read.csv() turns "TCGA-A1" into "TCGA.A1".
outcome_sample_names <- function(names, x) {
  samples <- rownames(x)
  if (all(names %in% samples)) return(names)
  key <- function(text) make.names(trim_spaces(text))
  row <- match(key(names), key(samples))
  if (!anyNA(row) && !anyDuplicated(row)) return(samples[row])
  if (all(anyNA(row), names %in% colnames(x), !anyDuplicated(names))) {
    abort_transposed("x", "The names of `y` are its column names.")
  }
  if (any(row != seq_along(row) & key(names) != key(samples), na.rm = TRUE)) {
    abort_other_samples(ifelse(is.na(row), names, samples[row]), samples)
  }
  warn_by_position(names, samples)
  names
}

# Names that repeat, or that only count the samples, are no sample names.
warn_by_position <- function(names, samples) {
  numbering <- function(text) identical(text, as.character(seq_along(text)))
  if (!anyDuplicated(names) && !numbering(names) && !numbering(samples)) {
    fog_warn(c(
      "The names of {.arg y} are not the row names of {.arg x}, so samples match by position.",
      unshared_samples,
      i = "If the order is right, use {.code unname(y)}."
    ), class = "foglasso_by_position")
  }
}

unshared_samples <- c(
  i = "Only in {.arg y}: {first_few(setdiff(names, samples), 3)}.",
  i = "Only in {.arg x}: {first_few(setdiff(samples, names), 3)}."
)

abort_other_samples <- function(names, samples) {
  twice <- unique(c(names[duplicated(names)], samples[duplicated(samples)]))
  fog_abort(c(
    "The {length(names)} name{?s} of {.arg y} and the {length(samples)} row name{?s} of {.arg x}
     are not the same samples.",
    unshared_samples,
    i = if (length(twice) > 0) "Named more than once: {first_few(twice, 3)}.",
    i = "Keep the samples that both have, or use {.code unname(y)} to match by position."
  ))
}

check_outcome_known <- function(values, samples) {
  unknown <- if (is_number_column(values)) {
    !is.finite(values)
  } else {
    is_blank(trim_spaces(as.character(values)))
  }
  reject_samples(unknown, samples, "`y` is missing or infinite", "foglasso_non_finite")
}

reject_samples <- function(bad, samples, fault, class = NULL) {
  if (!any(bad)) return(invisible())
  fog_abort("{fault} for {sum(bad)} sample{?s}: {name_places(which(bad), samples)}.", class = class)
}
