# Are new samples on the scale of the training samples?

# A gene's distance is the root mean square of its values, in training standard deviations from the
# training mean. It is about 1 for samples like the training ones, and for a class with the share
# `s` of them at most 1 / sqrt(s), in the few genes that mark that class. Few samples or few genes
# can lie far out by chance, so they get wider limits.
warn_other_scale <- function(fit, features, columns) {
  if (is.null(fit$gene_mean)) return(invisible())
  shares <- gene_shares(fit)
  usable <- which(!is.na(columns) & fit$gene_sd > 0)
  leading <- usable[largest_first(shares[usable], 500)]
  if (length(leading) == 0) return(invisible())
  spread <- evenly(usable, 500)
  genes <- union(leading, spread)
  values <- sampled_values(features, columns[genes])
  z <- (t(values) - fit$gene_mean[genes]) / fit$gene_sd[genes]
  distance <- sqrt(rowMeans(z^2, na.rm = TRUE))
  in_model <- weighted_median(distance[seq_along(leading)], shares[leading])
  overall <- stats::median(distance[match(spread, genes)], na.rm = TRUE)
  n <- nrow(values)
  far <- in_model > 4 + 8 / sqrt(n) ||
    in_model > 1.5 && overall > 1.25 + 2.5 / sqrt(n) + 5 / sqrt(length(spread))
  # Genes that are seldom seen do not vary in most samples. One class can vary far less than all
  # samples do in a few genes, but not in hundreds.
  sd <- sqrt(rowMeans((z - rowMeans(z, na.rm = TRUE))^2, na.rm = TRUE))
  varies <- which(sd > 1e-10)
  narrow <- n >= fewest_to_rescale &&
    stats::median((if (length(varies) >= 100) sd else distance)[varies]) < 0.2
  evidence <- if (isTRUE(far)) {
    paste("lie", signif(in_model, 2), "standard deviations from their training means")
  } else if (isTRUE(narrow)) {
    paste("vary", signif(stats::median(sd[varies]), 2), "times as much as in training")
  }
  if (!is.null(evidence)) describe_other_scale(fit, leading, values[, seq_along(leading)], evidence)
}

describe_other_scale <- function(fit, genes, values, evidence) {
  fog_warn(c(
    "{.arg newx} seems to be on another scale than the training data, so predictions may be far
     off.",
    x = "Its genes typically {evidence}. Those of the model mostly run from {bulk(values)},
         and in training from about {bulk(normal_values(fit, genes))}.",
    i = "Process it as the training data were. For a cohort from another platform, with a like mix
         of cases, use {.code rescale = TRUE}."
  ), class = "foglasso_other_scale")
}

normal_values <- function(fit, genes) {
  fit$gene_mean[genes] + outer(fit$gene_sd[genes], stats::qnorm(stats::ppoints(20)))
}

bulk <- function(values) {
  paste(signif(stats::quantile(values, c(0.1, 0.9), na.rm = TRUE), 2), collapse = " to ")
}

evenly <- function(values, most) {
  values[round(seq(1, length(values), length.out = min(most, length(values))))]
}

# Enough rows to judge by, as a plain matrix with its missing values.
sampled_values <- function(features, columns) {
  rows <- evenly(seq_len(nrow(features$x)), 200)
  values <- as.matrix(features$x[rows, columns, drop = FALSE])
  gaps <- missing_cells(features, columns)
  gaps[, 1] <- match(gaps[, 1], rows)
  replace(values, gaps[!is.na(gaps[, 1]), , drop = FALSE], NA)
}

weighted_median <- function(values, weights) {
  order <- order(values, na.last = NA)
  values[order][which(cumsum(weights[order]) >= sum(weights[order]) / 2)[1]]
}
