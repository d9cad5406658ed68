# A small modelling layer over ECOSolveR. An affine expression is a matrix with a row for each of
# its entries: the constant, then a coefficient for each variable.

new_program <- function(capacity = 700) {
  list2env(list(capacity = capacity, used = 0, linear = list(), norms = list(), exps = list()))
}

constants <- function(program, values) cbind(values, matrix(0, length(values), program$capacity))

variables <- function(program, count) {
  expression <- constants(program, numeric(count))
  expression[cbind(seq_len(count), 1 + program$used + seq_len(count))] <- 1
  program$used <- program$used + count
  expression
}

total <- function(expression, weights = 1) t(colSums(expression * weights))

not_negative <- function(program, expression) program$linear <- c(program$linear, list(expression))

# Each of these returns an upper bound, which minimising makes tight.
bound_norm <- function(program, expression) {
  bound <- variables(program, 1)
  program$norms <- c(program$norms, list(rbind(bound, expression)))
  bound
}

bound_abs <- function(program, expression) {
  bound <- variables(program, nrow(expression))
  not_negative(program, rbind(bound - expression, bound + expression))
  bound
}

bound_squares <- function(program, expression) {
  bound <- variables(program, 1)
  one <- constants(program, 1)
  program$norms <- c(program$norms, list(rbind(bound + one, bound - one, 2 * expression)))
  bound
}

# ECOS's exponential cone holds (a, b, c) with c * exp(a / c) <= b.
bound_exp <- function(program, expression) {
  count <- nrow(expression)
  bound <- variables(program, count)
  cones <- rbind(expression, bound, constants(program, rep(1, count)))
  program$exps <- c(program$exps, list(cones[order(rep(seq_len(count), 3)), ]))
  bound
}

bound_log_sum_exp <- function(program, expression) {
  bound <- variables(program, 1)
  terms <- bound_exp(program, expression - bound[rep(1, nrow(expression)), , drop = FALSE])
  not_negative(program, constants(program, 1) - total(terms))
  bound
}

# Returns the optimum and a function that evaluates expressions there. `zero` must equal 0.
minimise <- function(program, objective, zero = NULL) {
  # Evaluating the objective may still add variables and cones.
  force(objective)
  columns <- 1 + seq_len(program$used)
  cones <- do.call(rbind, c(program$linear, program$norms, program$exps))
  rows <- function(parts) vapply(parts, nrow, 0L)
  sparse <- function(part) {
    at <- which(part != 0, arr.ind = TRUE)
    Matrix::sparseMatrix(at[, 1], at[, 2], x = part[at], dims = dim(part))
  }
  solution <- ECOSolveR::ECOS_csolve(
    c = objective[1, columns], G = sparse(-cones[, columns, drop = FALSE]), h = cones[, 1],
    dims = list(
      l = sum(rows(program$linear)), q = if (length(program$norms) > 0) rows(program$norms),
      e = sum(rows(program$exps)) %/% 3L
    ),
    A = if (!is.null(zero)) sparse(zero[, columns, drop = FALSE]),
    b = if (is.null(zero)) numeric() else -zero[, 1],
    control = ECOSolveR::ecos.control(
      maxit = 300L, feastol = 1e-9, abstol = 1e-9, reltol = 1e-9,
      feastol_inacc = 1e-7, abstol_inacc = 1e-7, reltol_inacc = 1e-7
    )
  )
  stopifnot(solution$retcodes[["exitFlag"]] %in% c(0, 10))
  value <- function(expression) drop(expression[, c(1, columns), drop = FALSE] %*% c(1, solution$x))
  list(optimum = unname(value(objective)), value = value)
}
