# The genes of a fit among the columns of new samples.

# With `impute`, an absent gene has the column NA, and missing values are left in `faults`.
match_genes <- function(features, genes, used, arg = "newx", impute = FALSE) {
  x <- features$x
  used <- seq_len(genes$count)[used]
  matched <- max(sum(genes$names %in% colnames(x)), genes$count / 2)
  check_not_transposed(genes$names, rownames(x), matched, arg)
  columns <- if (is.null(genes$names) || is.null(colnames(x))) {
    columns_by_position(x, genes, arg)
  } else if (identical(colnames(x), genes$names)) {
    seq_len(ncol(x))
  } else {
    columns_by_name(x, genes, used, arg, impute)
  }
  check_used_columns(features, columns[used], arg, impute)
  columns
}

columns_by_position <- function(x, genes, arg) {
  if (ncol(x) != genes$count) {
    if (nrow(x) == genes$count) abort_transposed(arg, "It has a sample for each gene.")
    fog_abort("{.arg {arg}} has {ncol(x)} column{?s}, but the model has {genes$count}. Without
               column names on both sides, genes are matched by position.")
  }
  if (!is.null(genes$names)) {
    fog_warn("{.arg {arg}} has no column names, so its genes are taken to be in the order of the
              model: {first_few(genes$names, 3)}.", class = "foglasso_by_position")
  }
  seq_len(ncol(x))
}

columns_by_name <- function(x, genes, used, arg, impute) {
  names <- genes$names
  have <- colnames(x)
  columns <- exact_columns(names, have)
  if (anyNA(columns[used])) {
    columns <- match_ids(names, have, "the model", arg, exclusive = TRUE, columns)$column
  }
  absent <- used[is.na(columns[used])]
  if (length(absent) > 0) {
    spare <- have[!seq_along(have) %in% columns]
    related <- !all(is.na(columns))
    if (!impute || !related) {
      fog_abort(c(
        "{.arg {arg}} lacks {count_of(length(absent), 'gene')} that the model uses:
         {first_few(names[absent], 50)}.",
        i = if (length(spare) > 0) "Its other columns: {show_ids(spare)}.",
        i = if (related) impute_hint,
        i = if (!related && isFALSE(genes$map$collapsed)) {
          "The model is one of probes. One fitted with {.arg collapse} takes data by gene too."
        }
      ), class = "foglasso_missing_genes")
    }
  }
  repeated <- intersect(names[used], c(names[duplicated(names)], have[duplicated(have)]))
  if (length(repeated) > 0) {
    fog_abort("The model uses genes whose column names are duplicated, in {.arg {arg}} or in the
               training data: {first_few(repeated)}.", class = "foglasso_duplicated_genes")
  }
  columns
}
