# Stand-ins for the classes of SeuratObject 5, SparseArray and BPCells, which have their generics.

x <- pmax(input_x(), 0)
sparse <- Matrix::Matrix(x, sparse = TRUE)
samples <- data.frame(response = input_y(x), row.names = rownames(x))
mocks <- new.env()
mock_class <- function(name, slots, ...) {
  methods::setClass(name, slots = slots, ..., where = mocks, package = ".GlobalEnv")
}

# A matrix that can be made sparse by one coercion, and fails if it is made dense.
mock_matrix <- function(name, to, ...) {
  make <- mock_class(name, c(values = "dgCMatrix"), ...)
  registerS3method("dim", name, function(x) dim(x@values))
  registerS3method("as.matrix", name, function(x, ...) stop("made dense"))
  methods::setAs(name, to, function(from) from@values, where = mocks)
  make
}

# Layers() lists the layers, LayerData() gives one with its own genes and cells, and `[[` the table
# of all genes.
mock_seurat <- function(layers, frame = parent.frame()) {
  skip_if_not_installed("SeuratObject")
  skip_if(utils::packageVersion("SeuratObject") >= "5", "The real classes are installed.")
  generics <- list(
    Layers = function(object, search = NA) names(object@layers),
    LayerData = function(object, layer = NULL) object@layers[[layer]]
  )
  real <- seurat_5
  utils::assignInNamespace("seurat_5", function(name) generics[[name]], "foglasso")
  withr::defer(utils::assignInNamespace("seurat_5", real, "foglasso"), frame)
  assay <- mock_class("MockAssay5", c(layers = "list", genes = "data.frame"))
  registerS3method("[[", "MockAssay5", function(x, ...) x@genes)
  cells <- SeuratObject::CreateSeuratObject(t(x), meta.data = samples)
  genes <- data.frame(lower = tolower(input_genes), row.names = input_genes)
  cells@assays$RNA <- assay(layers = layers, genes = genes)
  cells
}

test_that("an assay of Seurat 5 gives its normalised layer, with its cells and genes by name", {
  layers <- list(counts = Matrix::t(sparse) * 9, scale.data = t(x)[c(5, 1), ],
                 data = Matrix::t(sparse)[, 12:1])
  cells <- mock_seurat(layers)
  expect_input_message(features <- as_features(cells), "RNA/data")
  expect_identical(features$x, sparse[12:1, ])
  expect_identical(as_features(cells, "counts")$x, sparse * 9)
  expect_identical(as_features(cells, "scale.data")$gene_table$lower, c("myc", "tp53"))
  fit <- suppressMessages(foglasso(cells, "response", input_sets, lambda = 0.05))
  plain <- foglasso(x, samples$response, input_sets, lambda = 0.05)
  expect_equal(predict(fit, cells)[rownames(x), ], predict(plain, x)[, 1], tolerance = 1e-3)
})

test_that("split layers are refused, since one of them is only some of the cells", {
  cells <- mock_seurat(list(data.a = Matrix::t(sparse)[, 1:5], data.b = Matrix::t(sparse)[, 6:12]))
  expect_input_error(suppressMessages(as_features(cells)), "only 5 of its 12 cells.*JoinLayers")
  expect_input_error(as_features(cells, "data.b"), "only 7 of its 12 cells")
})

test_that("a layer on disk stays sparse", {
  on_disk <- mock_matrix("IterableMatrix", "dgCMatrix")(values = Matrix::t(sparse))
  expect_identical(as_features(mock_seurat(list(data = on_disk)))$x, sparse)
})

test_that("an Array stays sparse if is_sparse() says that it is", {
  skip_if_not_installed("DelayedArray")
  is_sparse <- DelayedArray::is_sparse
  make <- mock_matrix("MockSparseArray", "sparseMatrix", contains = "Array")
  methods::setMethod(is_sparse, "MockSparseArray", function(x) TRUE, where = mocks)
  expect_identical(as_features(make(values = sparse))$x, sparse)
  fit <- foglasso(make(values = sparse), samples$response, input_sets, lambda = 0.05)
  expect_identical(predict(fit, make(values = sparse)), predict(fit, sparse))
})
