# The tables of assess_holdout(), from the `curves` of all splits, models and measures.

holdout_tables <- function(curves, measures, test_ratio) {
  scores <- curves[curves$tuned, setdiff(names(curves), c("lambda_ratio", "step", "tuned"))]
  rownames(scores) <- NULL
  list(
    summary = average_splits(scores, c("model", "measure"), "genes", test_ratio),
    differences = paired_differences(scores, measures, test_ratio),
    scores = scores,
    path = average_splits(
      curves, c("model", "measure", "step"), c("lambda", "lambda_ratio", "genes"), test_ratio
    )
  )
}

# `values` has a column for each quantity and a row for each split.
split_estimates <- function(values, test_ratio) {
  repeats <- nrow(values)
  estimate <- colMeans(values)
  variance <- colSums(sweep(values, 2, estimate)^2) / (repeats - 1)
  error <- sqrt(variance * (1 / repeats + test_ratio))
  margin <- stats::qt(0.975, repeats - 1) * error
  data.frame(
    estimate = estimate, std.error = error, conf.low = estimate - margin,
    conf.high = estimate + margin
  )
}

# A row for each combination of `keys` that every split has: `dfmax` can end paths at unequal steps.
average_splits <- function(table, keys, means, test_ratio) {
  cells <- split(seq_len(nrow(table)), lapply(table[keys], function(key) match(key, unique(key))))
  rows <- do.call(cbind, unname(cells[lengths(cells) == max(table$split)]))
  by_split <- function(column) matrix(column[rows], nrow(rows))
  within_range(data.frame(
    table[rows[1, ], keys], split_estimates(by_split(table$value), test_ratio),
    lapply(table[means], function(column) colMeans(by_split(column))),
    row.names = NULL
  ))
}

# A t interval can reach beyond the values that its measure can take.
within_range <- function(table) {
  share <- table$measure %in% c("class", "ber", "auc", "C")
  table$conf.low <- pmax(table$conf.low, 0)
  table$conf.high[share] <- pmin(table$conf.high[share], 1)
  table
}

paired_differences <- function(scores, measures, test_ratio) {
  models <- unique(scores$model)
  pairs <- which(lower.tri(diag(length(models))), arr.ind = TRUE)
  do.call(rbind, lapply(unname(measures), function(measure) {
    values <- matrix(scores$value[scores$measure == measure$name], ncol = length(models))
    differences <- values[, pairs[, 1], drop = FALSE] - values[, pairs[, 2], drop = FALSE]
    # Equal error rates can differ in their last bit, when different samples are wrong.
    differences[abs(differences) <= 1e-12 * max(abs(values[is.finite(values)]), 0)] <- 0
    gains <- if (measure$maximise) differences else -differences
    data.frame(
      model = models[pairs[, 1]], reference = models[pairs[, 2]],
      measure = rep(measure$name, nrow(pairs)), split_estimates(differences, test_ratio),
      wins = colSums(gains > 0), loses = colSums(gains < 0)
    )
  }))
}

# Splits have names when each leaves out one study.
describe_splits <- function(holdout) {
  paste(length(holdout$train), if (is.null(names(holdout$train))) "splits" else "held-out studies")
}

#' @rdname plot.foglasso_holdout
#' @export
print.foglasso_holdout <- function(x, digits = 3, ...) {
  check_dots_unused(...)
  digits <- check_count(digits, "digits", upper = 22)
  writeLines(c(
    format_call(x$call),
    paste0(
      "Test scores over ", describe_splits(x), ", with ",
      paste(unique(range(lengths(x$train))), collapse = " to "), " training samples each"
    ),
    paste0("  ", names(x$measures), ": ", x$measures), ""
  ))
  print(x$summary, digits = digits, row.names = FALSE)
  if (nrow(x$differences) > 0) {
    writeLines(c("", "Paired differences, model minus reference:"))
    print(x$differences[names(x$differences) != "std.error"], digits = digits, row.names = FALSE)
  }
  invisible(x)
}

#' @rdname plot.foglasso_holdout
#' @export
tidy.foglasso_holdout <- function(x, type = c("summary", "differences", "path", "scores"), ...) {
  check_dots_unused(...)
  x[[check_choice(type, c("summary", "differences", "path", "scores"), "type")]]
}
