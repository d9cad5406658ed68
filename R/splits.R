# Every random division of the samples: folds, training and test parts, and halves.
#
# What is drawn is a *unit*: a subject with all of its samples, or else a single sample. `units` is
# a list of the `unit` of each row, the `stratum` of each unit and the `noun` for one.

sampling_units <- function(model, subject = NULL) {
  strata <- sample_strata(model)
  subject <- sample_labels(subject, model, "subject")
  if (is.null(subject)) inform_continued_rows(model$response)
  if (is.null(subject)) return(list(unit = seq_along(strata), stratum = strata, noun = "sample"))
  # Numbered as they first appear, since the order of labels depends on the locale.
  unit <- match(subject, unique(subject))
  list(unit = unit, stratum = rarest_strata(unit, strata), noun = "subject", name = unique(subject))
}

# Values that change with time give a patient rows that each start where the one before stopped.
inform_continued_rows <- function(response) {
  start <- response[["start"]]
  later <- start[start > min(start, Inf)]
  if (length(later) > 0 && all(later %in% response$y[response$status == 0])) {
    fog_inform("Rows of {.arg y} start where others stop. If a patient has several rows, give
                {.arg subject}, so that they stay together.", class = "foglasso_continued_rows")
  }
}

# What resampling should keep in proportion: what the family says, and samples without weight.
sample_strata <- function(model) {
  response <- model$response
  code <- family_of(response)$fold_strata(response)
  ifelse(response$weights > 0, match(code, sort(unique(code))), 0L)
}

# A subject with samples in several strata counts for the one that the fewest subjects reach.
rarest_strata <- function(unit, strata) {
  distinct <- !duplicated(unit + as.double(max(unit)) * strata)
  reach <- c(Inf, tabulate(strata[distinct]))[strata + 1]
  rarest <- order(unit, reach, strata)
  strata[rarest[!duplicated(unit[rarest])]]
}

# The units of some rows, as if those were all.
unit_subset <- function(units, rows) {
  kept <- unique(units$unit[rows])
  list(unit = match(units$unit[rows], kept), stratum = units$stratum[kept], noun = units$noun)
}

count_units <- function(units, rows) length(unique(units$unit[rows]))

# The user's folds, or new ones. `chosen` says whether the user set `nfolds`.
model_folds <- function(model, subject, nfolds, foldid, chosen) {
  units <- sampling_units(model, subject)
  if (is.null(foldid)) return(draw_folds(units, nfolds, chosen))
  foldid <- as.integer(sample_labels(foldid, model, "foldid"))
  if (max(foldid) < 2) fog_abort("{.arg foldid} must have at least two folds.")
  check_units_whole(units, foldid, "foldid")
  foldid
}

check_units_whole <- function(units, side, arg) {
  parted <- unique(units$unit[side != side[match(units$unit, units$unit)]])
  if (length(parted) == 0) return(invisible())
  fog_abort(c(
    "{.arg {arg}} parts the samples of {count_of(length(parted), 'subject')}:
     {first_few(as.character(units$name[parted]))}.",
    i = "A {.arg subject} must have one value of {.arg {arg}}. If different subjects share a label,
         give each its own."
  ), class = "foglasso_split_subject")
}

# Deals the shuffled strata out like cards, so that both the folds and their strata differ in size
# by at most one unit.
draw_folds <- function(units, nfolds, chosen = TRUE) {
  count <- length(units$stratum)
  nfolds <- check_count(nfolds, "nfolds", lower = 2)
  if (nfolds > count) {
    if (chosen || count < 2 || units$noun == "sample") {
      fog_abort("{.arg nfolds} is {nfolds}, but there {cli::qty(count)}{?is/are} only
                 {count_of(count, units$noun)} to train on.")
    }
    fog_inform("There are only {count} subjects to train on, so each is a fold.")
    nfolds <- count
  }
  fold <- integer(count)
  fold[order(units$stratum, sample.int(count))] <- rep_len(sample.int(nfolds), count)
  fold[units$unit]
}

# The training rows of one split. Every stratum of two or more has a unit on either side.
draw_training <- function(units, fraction) {
  size <- stratum_sizes(units)
  training <- shuffled_places(units) <= pmax(1, pmin(size - 1, round(fraction * size)))
  if (all(training)) fog_abort("There are too few {units$noun}s to keep any for testing.")
  which(training[units$unit])
}

# For each cohort, the rows of all others.
leave_cohorts_out <- function(units, cohort) {
  if (nlevels(cohort) < 2) fog_abort("{.arg cohort} must name at least two studies.")
  check_units_whole(units, cohort, "cohort")
  lapply(stats::setNames(nm = levels(cohort)), function(study) which(cohort != study))
}

# An odd stratum leaves one unit out of each pair, so that all halves are alike.
draw_halves <- function(units, pairs) {
  size <- stratum_sizes(units) %/% 2
  if (sum(size > 0) < 4) {
    fog_abort("{.arg x} has too few {units$noun}s to be split into stratified halves of two or
               more.")
  }
  do.call(c, lapply(seq_len(pairs), function(pair) {
    place <- shuffled_places(units)
    halves <- list(place <= size, place > size & place <= 2 * size)
    lapply(halves, function(half) which(half[units$unit]))
  }))
}

stratum_sizes <- function(units) stats::ave(units$stratum, units$stratum, FUN = length)

# Each unit's place in a random order of its stratum.
shuffled_places <- function(units) {
  stats::ave(sample.int(length(units$stratum)), units$stratum, FUN = rank)
}
