# Folds for cross-validation.

# What resampling should keep in proportion: classes, events, non-zero counts, and samples that
# have no weight.
sample_strata <- function(model, rows = seq_len(nrow(model$x))) {
  response <- response_rows(model$response, rows)
  kind <- family_of(response)$fold_strata(response)
  as.integer(ifelse(response$weights > 0, kind + 1, 0))
}

# Deals the shuffled strata out like cards, so that both the folds and their strata differ in size
# by at most one.
draw_folds <- function(strata, nfolds) {
  count <- length(strata)
  nfolds <- check_count(nfolds, "nfolds", lower = 2)
  if (nfolds > count) {
    fog_abort("{.arg nfolds} is {nfolds}, but there {cli::qty(count)}{?is/are} only {count}
               sample{?s}.")
  }
  foldid <- integer(count)
  foldid[order(strata, sample.int(count))] <- rep_len(sample.int(nfolds), count)
  foldid
}

# Any labels will do; the folds are numbered in their sorted order.
as_folds <- function(foldid, x) {
  if (!is.atomic(foldid) || is.complex(foldid) || is.raw(foldid) || anyNA(foldid)) {
    fog_abort("{.arg foldid} must be a vector that gives each sample a fold, with no NA.")
  }
  position <- sample_order(names(foldid), length(foldid), x, "foldid")
  foldid <- as.integer(factor(foldid))[position]
  if (max(foldid) < 2) fog_abort("{.arg foldid} must have at least two folds.")
  foldid
}
