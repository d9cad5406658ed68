# Finding gene ids among the names of columns, where the two may be spelt differently.

exact_columns <- function(ids, names) match(ids, names, incomparables = c(NA, ""))

# Returns the `column` of each id, how many distinct ids each repair `mended`, and the distinct ids
# that stay `unmatched`, some of them `unreported`. With `exclusive`, two ids never share a column.
match_ids <- function(ids, names, arg, target, exclusive = FALSE, column = NULL) {
  column <- column %||% exact_columns(ids, names)
  if (!anyNA(column)) return(list(column = column, mended = integer(), unmatched = character()))
  open <- which(is.na(column))
  distinct <- unique(ids[open])
  taken <- tabulate(column, length(names)) > 0
  repaired <- repair_ids(distinct, names, taken, exclusive)
  report_repairs(repaired, distinct, names, arg, target)
  column[open] <- repaired$column[match(ids[open], distinct)]
  found <- !is.na(repaired$column)
  list(column = column, mended = c(table(repaired$cause[found])), unmatched = distinct[!found],
       unreported = distinct[is.na(repaired$near)])
}

# The `column` of each id, never one for two spellings, and the `cause` where it was mended.
match_quietly <- function(ids, names) {
  column <- exact_columns(ids, names)
  cause <- rep(NA_character_, length(ids))
  open <- which(is.na(column))
  if (length(open) > 0) {
    repaired <- repair_ids(ids[open], names, tabulate(column, length(names)) > 0, exclusive = TRUE)
    column[open] <- repaired$column
    cause[open] <- repaired$cause
  }
  list(column = column, cause = cause)
}

count_named <- function(ids, names) {
  sum(!is.na(match_quietly(as.character(ids), as.character(names))$column))
}

# Names that repeat, as a data frame would hold them.
distinct_spelling <- function(names) make.unique(make.names(trim_spaces(names)))

# For each id: the column that it resembles (`near`), why, and that column again if it is safe.
repair_ids <- function(ids, names, taken, exclusive) {
  column <- near <- rep(NA_integer_, length(ids))
  cause <- rep(NA_character_, length(ids))
  usable <- !is_blank(ids)
  given <- list(ids = ids, names = names)
  odd <- lapply(given, function(text) which(!grepl(plain_id, text, perl = TRUE, useBytes = TRUE)))
  sign <- function(text) grepl("[+]$", text, useBytes = TRUE) - grepl("-$", text, useBytes = TRUE)
  for (step in names(id_repairs)) {
    ids[odd$ids] <- id_repairs[[step]](ids[odd$ids])
    names[odd$names] <- id_repairs[[step]](names[odd$names])
    hit <- match(ids, names)
    new <- which(usable & is.na(near) & !is.na(hit))
    if (length(new) == 0) next
    near[new] <- hit[new]
    cause[new] <- step
    opposed <- sign(given$ids[new]) * sign(given$names[hit[new]]) < 0
    safe <- !ids[new] %in% names[duplicated(names)] & !opposed
    if (exclusive || step %in% doubtful_repairs) {
      safe <- safe & !taken[hit[new]] & !hit[new] %in% hit[new][duplicated(hit[new])]
    }
    if (step %in% doubtful_repairs && length(new) < sum(taken)) safe[] <- FALSE
    column[new[safe]] <- hit[new[safe]]
    taken[hit[new[safe]]] <- TRUE
  }
  list(column = column, near = near, cause = cause)
}

show_pairs <- function(at, ids, names) {
  first_few(at, 3, function(k) paste(quoted(ids[k]), "and", quoted(names[k])))
}

report_repairs <- function(repaired, ids, names, arg, target) {
  for (cause in intersect(names(id_repairs), repaired$cause)) {
    alike <- which(repaired$cause == cause)
    mended <- alike[!is.na(repaired$column[alike])]
    left <- setdiff(alike, mended)
    if (length(mended) > 0) {
      fog_inform(c(
        "Matched {count_of(length(mended), 'gene')} of {arg} to {.arg {target}} despite {cause}:
         {show_pairs(mended, ids, names[repaired$near])}.",
        i = if (cause == "letter case") {
          "Case often marks the species. Orthologues such as Trp53 and TP53 are not translated."
        }
      ), class = "foglasso_ids_mended")
    }
    if (length(left) > 0) {
      # Whole collections do hold a few genes of other species, so that is no cause for alarm.
      tell <- if (cause %in% doubtful_repairs) fog_inform else fog_warn
      tell(c(
        "Left {count_of(length(left), 'gene')} of {arg} unmatched, with only {cause} between them
         and a column of {.arg {target}}: {show_pairs(left, ids, names[repaired$near])}.",
        i = "They may be other genes, or fit more than one column. To match them, spell them alike."
      ), class = "foglasso_ids_ambiguous")
    }
  }
}

id_patterns <- c(
  "Entrez ids or other numbers" = "^X?[0-9]+$",
  "Ensembl gene ids" = "^ENS[A-Z]*G[0-9]{6}",
  "Ensembl protein or transcript ids" = "^([0-9]+\\.)?ENS[A-Z]*[PT][0-9]{6}",
  "RefSeq ids" = "^[NX][MRP]_[0-9]+",
  "probe ids" = "_(at|st)$|^ILMN_[0-9]+$|^A_[0-9]+_P[0-9]+$|^cg[0-9]{8}$"
)

# The kind of most of the ids, judged from an even sample of them.
id_kind <- function(ids) {
  ids <- ids[unique(round(seq(1, length(ids), length.out = 200)))]
  share <- vapply(id_patterns, function(p) mean(grepl(p, ids, perl = TRUE, useBytes = TRUE)), 0)
  if (max(share) > 0.5) names(which.max(share)) else "symbols or other names"
}

show_ids <- function(ids) paste0(first_few(ids, 4), " (", id_kind(ids), ")")
