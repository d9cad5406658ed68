# Unpenalised covariates. The coding is a plain list, where a model frame's terms would hold an
# environment, and through it perhaps x.

# A named list of columns, in the order of the rows of x.
covariate_table <- function(covariates, features, arg) {
  if (is.null(covariates)) return(NULL)
  if (is.character(covariates) && is.null(dim(covariates))) {
    from_samples <- all(covariates %in% colnames(features$samples))
    if (from_samples || length(covariates) != nrow(features$x)) {
      return(sample_columns(covariates, features$samples, arg))
    }
  }
  table <- as_covariate_frame(covariates, arg)
  if (ncol(table) == 0) return(NULL)
  repeated <- names(table)[duplicated(names(table))]
  if (length(repeated) > 0) {
    fog_abort("{.arg {arg}} has more than one column called {.val {repeated[1]}}.")
  }
  rows <- sample_order(sample_names(covariates), nrow(table), features$x, arg)
  as.list(table[rows, , drop = FALSE])
}

sample_columns <- function(columns, samples, arg) {
  if (is.null(samples)) {
    fog_abort(c(
      "{.arg {arg}} names columns, but there is no sample table to take them from.",
      i = "Give a data frame with a row for each sample."
    ))
  }
  unknown <- setdiff(columns, colnames(samples))
  if (length(unknown) > 0) {
    fog_abort("{.arg {arg}} names {.val {unknown}}, which the sample table lacks.")
  }
  if (length(columns) == 0) return(NULL)
  lapply(stats::setNames(nm = unique(columns)), function(column) samples[[column]])
}

as_covariate_frame <- function(covariates, arg) {
  if (is.data.frame(covariates)) return(as.data.frame(covariates))
  if (inherits(covariates, "DataFrame")) return(plain_table(covariates))
  if (inherits(covariates, "Matrix")) covariates <- as.matrix(covariates)
  if (!is.atomic(covariates) || length(dim(covariates)) > 2) {
    fog_abort("{.arg {arg}} must be a data frame or a matrix, not {show_value(covariates)}.")
  }
  if (!is.matrix(covariates)) return(list2DF(list(covariate1 = unname(covariates))))
  columns <- seq_len(ncol(covariates))
  names(columns) <- colnames(covariates) %||% sprintf("covariate%d", columns)
  blank <- is.na(names(columns)) | !nzchar(names(columns))
  names(columns)[blank] <- sprintf("covariate%d", which(blank))
  list2DF(lapply(columns, function(j) unname(covariates[, j])))
}

# For each covariate: a factor's levels and which of them get a column, or the number of numeric
# columns. As in lm(), the first factor keeps all levels when the model has no `baseline`.
covariate_coding <- function(table, baseline) {
  if (is.null(table)) return(NULL)
  coding <- lapply(table, function(column) {
    if (!is.factor(column) && !is.character(column)) return(list(width = NCOL(column)))
    levels <- levels(factor(column))
    list(levels = levels, coded = levels[-1])
  })
  factors <- which(vapply(coding, function(code) !is.null(code$levels), NA))
  if (!baseline && length(factors) > 0) coding[[factors[1]]]$coded <- coding[[factors[1]]]$levels
  coding
}

covariate_matrix <- function(table, coding, arg) {
  if (is.null(coding)) return(NULL)
  absent <- setdiff(names(coding), names(table))
  if (length(absent) > 0) fog_abort("{.arg {arg}} lacks the covariate{?s} {.val {absent}}.")
  columns <- table[match(names(coding), names(table))]
  coded <- do.call(cbind, unname(Map(code_covariate, columns, coding, names(coding), arg)))
  if (ncol(coded) > 0) coded
}

code_covariate <- function(column, code, name, arg) {
  if (!is.atomic(column)) {
    fog_abort("{.val {name}} in {.arg {arg}} must be numbers or a factor, not a list.")
  }
  if (is.factor(column)) column <- as.character(column)
  unknown <- which(is.na(column) | is.infinite(column))
  if (length(unknown) > 0) {
    fog_abort(
      "{.val {name}} in {.arg {arg}} is missing or infinite in {length(unknown)} place{?s}, first
       for sample {(unknown[1] - 1) %% NROW(column) + 1}."
    )
  }
  if (is.null(code$levels)) return(code_numbers(column, code$width, name, arg))
  unseen <- setdiff(as.character(column), code$levels)
  if (length(unseen) > 0 || NCOL(column) != 1) {
    fog_abort(c(
      "{.val {name}} in {.arg {arg}} must be one column with the levels {.val {code$levels}}.",
      x = if (length(unseen) > 0) "The fit has not seen {.val {unseen}}."
    ))
  }
  indicators <- outer(as.character(column), code$coded, "==") + 0
  colnames(indicators) <- paste0(name, code$coded, recycle0 = TRUE)
  indicators
}

code_numbers <- function(column, width, name, arg) {
  if (!is.numeric(column) && !is.logical(column)) {
    fog_abort("{.val {name}} in {.arg {arg}} must be numeric, not of class {.cls {class(column)}}.")
  }
  if (NCOL(column) != width) {
    fog_abort("{.val {name}} in {.arg {arg}} must have {width} column{?s}, not {NCOL(column)}.")
  }
  names <- if (width == 1) name else paste0(name, seq_len(width), recycle0 = TRUE)
  matrix(as.double(column), NROW(column), width, dimnames = list(NULL, names))
}

# The coded covariates of new samples. A container's own sample table serves if none are given.
new_covariates <- function(fit, newcovariates, features) {
  coding <- fit$covariate_coding
  if (is.null(coding)) {
    if (!is.null(newcovariates)) {
      fog_abort("{.arg newcovariates} was given, but the model has no covariates.")
    }
    return(NULL)
  }
  if (is.null(newcovariates)) {
    if (!all(names(coding) %in% colnames(features$samples))) {
      fog_abort("{.arg newcovariates} is needed: the model was fitted with {.val {names(coding)}}.")
    }
    newcovariates <- names(coding)
  }
  table <- covariate_table(newcovariates, features, "newcovariates")
  unnamed <- !is.character(newcovariates) && is.null(colnames(newcovariates))
  if (unnamed && length(table) == length(coding)) names(table) <- names(coding)
  covariate_matrix(table, coding, "newcovariates")
}
