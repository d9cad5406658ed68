# A pathway model is read as a cross-validated fit is, but at lambda.min.

#' @rdname predict.cv.foglasso
#' @export
predict.pathway_model <- function(object, newx, s = "lambda.min", type = "link", ...) {
  predict.cv.foglasso(object, newx, s = s, type = type, ...)
}

#' @rdname predict.cv.foglasso
#' @export
coef.pathway_model <- function(object, s = "lambda.min", ...) coef.cv.foglasso(object, s = s, ...)

#' @rdname survfit.foglasso
#' @exportS3Method survival::survfit
survfit.pathway_model <- function(formula, s = "lambda.min", ...) { # nolint: object_name_linter.
  curves <- survfit.cv.foglasso(formula, s = s, ...)
  curves$call <- stored_call(match.call(), "survfit")
  curves
}
