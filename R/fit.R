# The fit: plain data, described under "Value" in ?foglasso. Saved fits must keep working, so a
# field that changes its meaning needs a new format number, and a conversion in check_fit().

fit_format <- 1L

# `path` is what the solver returned for `input`.
new_fit <- function(path, input, model, control) {
  response <- input$response
  family <- family_of(response)
  classes <- if (family$by_level) model$levels
  steps <- paste0("s", seq_along(path$lambda) - 1)
  genes <- list(names = colnames(model$x), count = ncol(model$x))
  genes$map <- model$gene_map
  beta <- class_matrices(path$beta, gene_labels(genes), steps, classes)
  by_class <- function(values) {
    values <- matrix(values, response$classes)
    # Unpenalised terms are then only known up to a shift of all classes.
    if (family$relative) sweep(values, 2, colMeans(values)) else values
  }
  fit <- list(
    a0 = if (family$intercept) intercepts(by_class(path$a0), steps, classes),
    beta = beta,
    covariates = if (!is.null(model$covariates)) {
      covariate_paths(by_class(path$covariates), colnames(model$covariates), steps, classes)
    },
    lambda = path$lambda,
    df = count_genes(beta),
    dev.ratio = if (path$null_loss > 0) 1 - path$loss / path$null_loss else 0 * path$loss,
    nulldev = 2 * sum(response$weights) * path$null_loss,
    null_loss = path$null_loss,
    nobs = length(input$rows),
    objective = path$objective,
    gap = path$gap,
    converged = path$converged,
    status = path$status,
    iterations = path$iterations,
    trace = if (!is.null(path$trace)) list2DF(path$trace),
    family = response$family,
    levels = model$levels,
    likelihood = family$likelihood(response),
    alpha = input$alpha,
    genes = genes,
    scale = path$scale,
    gene_mean = path$gene_mean,
    gene_sd = path$gene_sd,
    sets = model$sets[c("name", "index", "size", "weight", "singletons")],
    set_norm = if (input$set_norms) sparse_path(path$set_norm, model$sets$name, steps),
    matching = model$sets$matching,
    penalty.factor = replace(model$penalty_factor, model$excluded, Inf),
    offset = !is.null(model$offset),
    weighted = any(model$response$weights != 1),
    control = unclass(control)[c("tol", "maxit", "method")],
    format = fit_format
  )
  kept <- c(
    "overlap", "ungrouped", "ungrouped_genes", "standardize", "intercept", "balance", "dfmax",
    "covariate_coding", "assay", "sign"
  )
  fit <- structure(c(fit, family$fit_fields(response), model[kept]), class = "foglasso")
  warn_separation(fit, input$covariates, resampled = fit$nobs < nrow(model$x))
  fit
}

# What only a fit on all rows, handed to the user, needs.
finish_fit <- function(fit, model, call) {
  fit$call <- call
  if (!is.null(model$covariates)) fit$covariate_range <- apply(model$covariates, 2, range)
  if (fit$balance) {
    # The solver's moments are those of balanced classes, but new samples are compared with these.
    weights <- proportions(model$response$weights)
    fit$gene_mean <- as.vector(weights %*% model$x)
    # A hundredth of the columns at a time, since squaring x whole would copy it.
    columns <- seq_len(ncol(model$x))
    squares <- lapply(split(columns, ceiling(100 * columns / length(columns))), function(block) {
      as.vector(weights %*% model$x[, block, drop = FALSE]^2)
    })
    fit$gene_sd <- sqrt(pmax(unlist(squares, use.names = FALSE) - fit$gene_mean^2, 0))
  }
  fit$training <- family_of(fit)$training(model$response, model_link(fit, model, seq_len(fit$nobs)))
  unfitted <- length(model$lambda) - length(fit$lambda)
  if (unfitted > 0) {
    fog_inform("The path ends at {.arg dfmax}, before the last {unfitted} {.arg lambda} value{?s}.")
  }
  fit
}

check_fit <- function(fit, arg = "object") {
  if (!is.list(fit) || !inherits(fit, c("foglasso", "cv.foglasso"))) {
    fog_abort("{.arg {arg}} must come from {.fn foglasso}, {.fn cv.foglasso} or
               {.fn pathway_model}.")
  }
  format <- fit[["format"]]
  if (!is.numeric(format) || !identical(as.double(format), as.double(fit_format))) {
    fog_abort(
      c(
        "{.arg {arg}} is a fit of an unknown format ({show_value(format)}).",
        i = "This version of foglasso reads format {fit_format}. Update it, or fit the model again."
      ),
      class = "foglasso_format_error"
    )
  }
  invisible(fit)
}

gene_labels <- function(genes) genes$names %||% paste0("V", seq_len(genes$count))

sparse_path <- function(slots, rows, steps) {
  # Filling in an empty matrix skips a validity check that costs more than the rest of new_fit().
  path <- methods::new("dgCMatrix")
  path@Dim <- c(length(rows), length(steps))
  path@Dimnames <- list(rows, steps)
  path@i <- slots$i
  path@p <- slots$p
  path@x <- slots$x
  path
}

# The solver interleaves the classes; glmnet's layout has a matrix for each.
class_matrices <- function(slots, rows, steps, classes) {
  if (is.null(classes)) return(sparse_path(slots, rows, steps))
  step <- rep(seq_along(steps), diff(slots$p))
  class <- slots$i %% length(classes) + 1L
  lapply(stats::setNames(seq_along(classes), classes), function(k) {
    own <- which(class == k)
    starts <- c(0L, cumsum(tabulate(step[own], length(steps))))
    genes <- slots$i[own] %/% length(classes)
    sparse_path(list(i = genes, p = starts, x = slots$x[own]), rows, steps)
  })
}

# A list with a matrix for each linear predictor, whatever the family.
per_class <- function(value) if (is.list(value)) value else list(value)

count_genes <- function(beta) {
  if (is.list(beta)) beta <- Reduce(`+`, lapply(beta, abs))
  diff(beta@p)
}

# `values` has a row for each linear predictor.
intercepts <- function(values, steps, classes) {
  if (is.null(classes)) return(stats::setNames(values[1, ], steps))
  structure(values, dimnames = list(classes, steps))
}

covariate_paths <- function(values, names, steps, classes) {
  shape <- function(k) matrix(values[k, ], length(names), dimnames = list(names, steps))
  if (is.null(classes)) shape(1) else lapply(stats::setNames(seq_along(classes), classes), shape)
}
