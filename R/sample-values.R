# Arguments that have a value for each sample: weights and offsets.

# The row numbers that a data frame keeps when it is subset are not names of samples.
sample_names <- function(value) {
  if (is.null(dim(value))) return(names(value))
  if (!is.data.frame(value) || is.character(attr(value, "row.names"))) rownames(value)
}

# The position in the argument of each row of x: by name where both name the same samples.
sample_order <- function(names, count, x, arg) {
  if (count != nrow(x)) {
    fog_abort("{.arg {arg}} has values for {count} sample{?s}, but there {cli::qty(nrow(x))}
               {?is/are} {nrow(x)}.")
  }
  samples <- rownames(x)
  if (is.null(names) || is.null(samples) || identical(names, samples)) return(seq_len(count))
  position <- match(samples, names)
  if (!anyNA(position) && !anyDuplicated(position)) return(position)
  if (any(names != samples & names %in% samples, na.rm = TRUE)) {
    fog_abort(c(
      "{.arg {arg}} names some samples in other places than their rows, but not all samples once.",
      i = "Correct its names, or remove them to match by position."
    ))
  }
  seq_len(count)
}

as_weights <- function(weights, x) {
  if (is.null(weights)) return(rep(1, nrow(x)))
  values <- check_numbers(weights, "weights", 0)
  if (!is.finite(sum(values))) fog_abort("{.arg weights} are too large to be added up.")
  if (!any(values > 0)) fog_abort("{.arg weights} must not all be zero.")
  values[sample_order(sample_names(weights), length(values), x, "weights")]
}

# A matrix with a column for each linear predictor.
as_offset <- function(offset, x, classes, levels, arg) {
  if (is.null(offset)) return(NULL)
  values <- check_numbers(offset, arg)
  if (NCOL(offset) != classes || length(dim(offset)) > 2) {
    fog_abort(paste0(
      "{.arg {arg}} must have {classes} column{?s}", if (classes > 1) ", one for each class",
      ", not {NCOL(offset)}."
    ))
  }
  rows <- sample_order(sample_names(offset), NROW(offset), x, arg)
  named <- classes > 1 && setequal(colnames(offset), levels)
  columns <- if (named) match(levels, colnames(offset)) else seq_len(classes)
  matrix(values, ncol = classes)[rows, columns, drop = FALSE]
}
