# Bioconductor's containers, which hold genes in rows beside a table of samples.

open_container <- function(x, assay, arg) {
  load_class_package(x, arg)
  if (inherits(x, "SummarizedExperiment")) {
    names <- SummarizedExperiment::assayNames(x)
    count <- length(SummarizedExperiment::assays(x, withDimnames = FALSE))
    chosen <- choose_assay(assay, names, count, "logcounts", arg)
    values <- SummarizedExperiment::assay(x, chosen)
    samples <- SummarizedExperiment::colData(x)
  } else if (inherits(x, "ExpressionSet")) {
    names <- Biobase::assayDataElementNames(x)
    chosen <- choose_assay(assay %||% "exprs", names, length(names), "exprs", arg)
    values <- Biobase::assayDataElement(x, names[chosen])
    samples <- Biobase::pData(x)
  } else if (is.null(assay)) {
    return(list(x = if (inherits(x, "DataFrame")) plain_table(x) else x, samples = NULL))
  } else {
    fog_abort("{.arg assay} applies only when {.arg {arg}} is a SummarizedExperiment or an
               ExpressionSet.")
  }
  list(
    x = Matrix::t(as_double_matrix(values, arg)),
    samples = plain_table(samples),
    assay = names[chosen]
  )
}

# An S4 object from readRDS() can arrive before its package is loaded, or where it is not installed.
load_class_package <- function(x, arg) {
  package <- if (isS4(x)) attr(class(x), "package")
  if (!is.null(package) && package != ".GlobalEnv") need_package(package, arg)
}

need_package <- function(package, arg) {
  if (!requireNamespace(package, quietly = TRUE)) {
    fog_abort("Reading {.arg {arg}} needs the package {.pkg {package}}, which is not installed.")
  }
}

choose_assay <- function(assay, names, count, usual, arg) {
  if (count == 0) fog_abort("{.arg {arg}} has no assay.")
  if (is.numeric(assay)) return(check_count(assay, "assay", upper = count))
  if (is.null(assay)) {
    chosen <- match(usual, names, nomatch = 1L)
    if (count > 1) {
      fog_inform(
        "Using assay {name_places(chosen, names)} of {.arg {arg}}, which has
         {name_places(seq_len(count), names)}. Choose with {.arg assay}.",
        class = "foglasso_assay_chosen"
      )
    }
    return(chosen)
  }
  if (!is_string(assay) || !assay %in% names) {
    fog_abort("{.arg assay} must name an assay of {.arg {arg}} ({first_few(names, 10)}), not
               {show_value(assay)}.")
  }
  match(assay, names)
}

# as.data.frame() would rewrite names such as "ER status" and take a Surv column apart.
plain_table <- function(table) {
  if (is.data.frame(table)) return(table)
  columns <- lapply(seq_len(ncol(table)), function(j) plain_column(table[[j]]))
  rows <- rownames(table)
  if (is.null(rows) || anyDuplicated(rows)) rows <- seq_len(nrow(table))
  structure(columns, names = colnames(table), row.names = rows, class = "data.frame")
}

# as.vector() would lose the order of a factor's levels.
plain_column <- function(column) {
  if (inherits(column, c("Rle", "Factor"))) S4Vectors::decode(column) else column
}
