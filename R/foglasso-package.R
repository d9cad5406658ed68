#' @keywords internal
#' @aliases foglasso-package NULL
#' @useDynLib foglasso, .registration = TRUE
"_PACKAGE"
