# Containers, which hold assays with genes in rows beside a table of samples.

# Each gives its `assays` by name, the number of the `usual` one (`quiet` if it needs no mention),
# its `samples`, and functions that give the `values` and the table of `genes` of assay number k.
containers <- list(
  SummarizedExperiment = function(x, arg) {
    count <- length(SummarizedExperiment::assays(x, withDimnames = FALSE))
    unnamed <- if (inherits(x, "DESeqTransform")) "transformed" else ""
    assays <- SummarizedExperiment::assayNames(x) %||% rep(unnamed, count)
    list(
      assays = assays, usual = normalised_assay(assays), samples = SummarizedExperiment::colData(x),
      values = function(k) SummarizedExperiment::assay(x, k),
      genes = function(k) SummarizedExperiment::rowData(x)
    )
  },
  ExpressionSet = function(x, arg) {
    assays <- Biobase::assayDataElementNames(x)
    list(
      assays = assays, usual = match("exprs", assays), quiet = TRUE, samples = Biobase::pData(x),
      values = function(k) Biobase::assayDataElement(x, assays[k]),
      genes = function(k) Biobase::fData(x)
    )
  },
  DGEList = function(x, arg) {
    list(
      assays = c("logCPM", "counts"), usual = 1, quiet = TRUE, samples = x$samples,
      values = function(k) if (k == 1) log_cpm(x, arg) else x$counts, genes = function(k) x$genes
    )
  },
  EList = function(x, arg) {
    list(
      assays = "E", usual = 1, samples = x$targets, values = function(k) x$E,
      genes = function(k) x$genes
    )
  },
  Seurat = function(x, arg) {
    # The default assay comes first, and within an assay the normalised layer.
    assays <- union(SeuratObject::DefaultAssay(x), SeuratObject::Assays(x))
    layers <- lapply(assays, function(assay) seurat_layers(x[[assay]]))
    assays <- rep(assays, lengths(layers))
    layers <- unlist(layers)
    list(
      assays = paste0(assays, "/", layers), usual = 1, samples = x[[]],
      values = function(k) seurat_layer(x, assays[k], layers[k], arg),
      genes = function(k) x[[assays[k]]][[]]
    )
  }
)

is_container <- function(x) inherits(x, names(containers))

# `fitted` is the assay that a model was fitted on.
open_container <- function(x, assay, arg, fitted = NULL) {
  load_class_package(x, arg)
  if (!is_container(x)) {
    if (!is.null(assay)) {
      fog_abort("{.arg assay} applies only when {.arg {arg}} is a container, such as a
                 SummarizedExperiment.")
    }
    return(list(x = if (inherits(x, "DataFrame")) plain_table(x) else x, samples = NULL))
  }
  parts <- containers[[Find(function(class) inherits(x, class), names(containers))]](x, arg)
  chosen <- choose_assay(assay, parts, fitted, arg)
  values <- as_double_matrix(parts$values(chosen), arg)
  values <- Matrix::t(values)
  genes <- parts$genes(chosen)
  list(
    x = values,
    samples = container_samples(parts$samples, values),
    gene_table = if (NROW(genes) == ncol(values)) genes,
    assay = if (nzchar(parts$assays[chosen])) parts$assays[chosen]
  )
}

# Only some containers keep their table in step with their values.
container_samples <- function(samples, values) {
  if (NROW(samples) != nrow(values)) return(NULL)
  samples <- plain_table(samples)
  rows <- match(rownames(values), rownames(samples))
  moved <- !anyNA(rows) && !anyDuplicated(rows) && is.unsorted(rows)
  if (moved && is.character(attr(samples, "row.names"))) samples[rows, , drop = FALSE] else samples
}

choose_assay <- function(assay, parts, fitted, arg) {
  assays <- parts$assays
  if (length(assays) == 0) fog_abort("{.arg {arg}} has no assay.")
  if (is.numeric(assay)) return(check_count(assay, "assay", upper = length(assays)))
  if (!is.null(assay)) return(find_assay(assay, assays, arg))
  if (isTRUE(fitted %in% assays)) return(match(fitted, assays))
  chosen <- parts$usual
  if (!is.null(fitted) && nzchar(assays[chosen])) {
    fog_warn(c(
      "The model was fitted on the assay {quoted(fitted)}, which {.arg {arg}} lacks. Its assay
       {quoted(assays[chosen])} is used, and may be on another scale.",
      i = "Normalise {.arg {arg}} as the training data were. If it is already, say so with
           {.arg assay}."
    ), class = "foglasso_other_assay")
  } else if (length(assays) > 1 && is.null(parts$quiet)) {
    fog_inform("Using assay {quoted(assays[chosen])} of {.arg {arg}}, which has
                {first_few(assays)}. Choose with {.arg assay}.", class = "foglasso_assay_chosen")
  }
  chosen
}

# Seurat's "RNA/counts" also answers to "RNA" or "counts", if it is the first that does.
find_assay <- function(assay, assays, arg) {
  names <- c(assays, sub("/.*", "", assays), sub(".*/", "", assays))
  if (!is_string(assay) || !assay %in% names) {
    fog_abort("{.arg assay} must name an assay of {.arg {arg}} ({first_few(assays, 10)}), not
               {show_value(assay)}.")
  }
  (match(assay, names) - 1) %% length(assays) + 1
}

# Logged values are best. The first assay gives way to others only if its name says that it is raw.
normalised_assay <- function(assays) {
  called <- function(pattern) grepl(pattern, assays, ignore.case = TRUE, useBytes = TRUE)
  linear <- called("norm(ali[sz]ed|[^a]|$)|[ct]pm|pkm|abundance") & !called("factor")
  logged <- called("vs[dt]|rlog|^rld$|voom|^exprs$|^lcpm$") |
    called("log") & (linear | called("count|expr|^log(2|10|1p|ged)?$"))
  first <- seq_along(assays) == 1
  raw <- called("count|raw|^unstranded$")
  order(assays != "logcounts", !logged, !(first & !raw), !linear)[1]
}

log_cpm <- function(x, arg) {
  fog_inform("The counts of {.arg {arg}} are used as log-CPM:
              {.code edgeR::cpm({arg}, log = TRUE)}.", class = "foglasso_assay_chosen")
  edgeR::cpm(x, log = TRUE)
}

# Before version 5 an assay has fixed slots, and `data` repeats the counts until it is normalised.
seurat_layers <- function(assay) {
  layers <- if (inherits(assay, "Assay")) {
    filled <- Filter(function(slot) all(dim(methods::slot(assay, slot)) > 0),
                     c("data", "counts", "scale.data"))
    setdiff(filled, if (identical(assay@data, assay@counts)) "data")
  } else {
    getExportedValue("SeuratObject", "Layers")(assay)
  }
  layers[order(!startsWith(layers, "data"))]
}

seurat_layer <- function(x, assay, layer, arg) {
  values <- if (inherits(x[[assay]], "Assay")) {
    methods::slot(x[[assay]], layer)
  } else {
    getExportedValue("SeuratObject", "LayerData")(x[[assay]], layer = layer)
  }
  if (ncol(values) != ncol(x)) {
    fog_abort(c(
      "The layer {quoted(layer)} of {.arg {arg}} has only {ncol(values)} of its {ncol(x)} cells.",
      i = "Join split layers with {.fn SeuratObject::JoinLayers}, or subset the object."
    ))
  }
  values
}
