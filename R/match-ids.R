# Finding gene ids among the names of columns, where the two may be spelt differently.

exact_columns <- function(ids, names) match(ids, names, incomparables = c(NA, ""))

# Returns the `column` of each id, how many distinct ids each repair `mended`, and the distinct ids
# that stay `unmatched`. With `exclusive`, two spellings never share a column.
match_ids <- function(ids, names, arg, target, exclusive = FALSE, column = NULL) {
  found <- match_quietly(ids, names, exclusive, column)
  mended <- cells_where(found$repairs, found$repairs$safe)
  left <- cells_where(found$repairs, !found$repairs$safe)
  if (length(mended$id) > 0) {
    fog_inform(c(
      "Matched {count_of(length(mended$id), 'gene')} of {arg} to {.arg {target}} despite
       {unique(mended$cause)}: {show_pairs(mended$id, mended$name)}.",
      i = if ("letter case" %in% mended$cause) {
        "Case often marks the species. Orthologues such as Trp53 and TP53 are not translated."
      }
    ), class = "foglasso_ids_mended")
  }
  used <- tabulate(found$column, length(names)) > 0
  report_near(left, names, used, arg, target)
  list(column = found$column, mended = c(table(mended$cause)), unmatched = left$id, used = used)
}

# The `column` of each id, and the `repairs` of those that are not spelt as any column is.
match_quietly <- function(ids, names, exclusive = TRUE, column = NULL) {
  column <- column %||% exact_columns(ids, names)
  open <- if (anyNA(column)) which(is.na(column))
  repairs <- repair_ids(unique(ids[open]), names, tabulate(column, length(names)) > 0, exclusive)
  column[open] <- replace(repairs$near, !repairs$safe, NA)[match(ids[open], repairs$id)]
  list(column = column, repairs = repairs)
}

count_named <- function(ids, names) {
  if (length(names) == 0) return(0L)
  sum(!is.na(match_quietly(as.character(ids), as.character(names))$column))
}

# Names that repeat, as a data frame would hold them.
distinct_spelling <- function(names) make.unique(make.names(trim_spaces(names)))

# For each `id`: the column that it is `near` and its `name`, the `cause` of their difference, and
# whether it is `safe` to match them.
repair_ids <- function(ids, names, taken, exclusive) {
  near <- rep(NA_integer_, length(ids))
  cause <- rep(NA_character_, length(ids))
  safe <- logical(length(ids))
  given <- list(ids = ids, names = names)
  odd <- lapply(given, function(text) which(!grepl(plain_id, text, perl = TRUE, useBytes = TRUE)))
  sign <- function(text) grepl("[+]$", text, useBytes = TRUE) - grepl("-$", text, useBytes = TRUE)
  for (step in names(id_repairs)) {
    open <- is.na(near) & !is_blank(given$ids)
    if (!any(open)) break
    ids[odd$ids] <- id_repairs[[step]](ids[odd$ids])
    names[odd$names] <- id_repairs[[step]](names[odd$names])
    hit <- match(ids, names)
    new <- which(open & !is.na(hit))
    if (length(new) == 0) next
    hit <- near[new] <- hit[new]
    cause[new] <- step
    doubtful <- step %in% doubtful_repairs
    shared <- taken[hit] | hit %in% hit[duplicated(hit)]
    opposed <- sign(given$ids[new]) * sign(given$names[hit]) < 0
    safe[new] <- !ids[new] %in% names[duplicated(names)] & !opposed &
      !(shared & (exclusive || doubtful)) & !(doubtful && length(new) < sum(taken))
    taken[hit[safe[new]]] <- TRUE
  }
  list(id = given$ids, near = near, name = given$names[near], cause = cause, safe = safe)
}

show_pairs <- function(ids, names) {
  first_few(seq_along(ids), 3, function(k) paste(quoted(ids[k]), "and", quoted(names[k])))
}

# One remark on all that nearly matched: the ids `left` by the repairs, those that are a column with
# a suffix, and the columns that are a copy of a gene.
report_near <- function(left, names, used, arg, target) {
  stem <- without_suffix(left$id, id_suffix)
  name <- ifelse(is.na(left$near) & stem %in% names, stem, left$name)
  spare <- names[!used]
  if (length(left$id) > 0) warn_excel_dates(c(left$id, spare), arg, target)
  original <- without_suffix(spare, column_suffix)
  copy <- original != spare & !spare %in% name
  if (any(copy, na.rm = TRUE)) {
    copy <- copy & original %in% c(names[used], distinct_spelling(names[used]), left$id)
  }
  ids <- c(original[which(copy)], left$id[!is_blank(name)])
  if (length(ids) == 0) return(invisible())
  # Whole collections do hold a few genes of other species, and Reactome has an isoform ROBO3.1.
  alarming <- any(copy, !left$cause %in% c(NA, doubtful_repairs), na.rm = TRUE)
  (if (alarming) fog_warn else fog_inform)(c(
    "Left {count_of(length(ids), 'gene')} of {arg} unmatched to similar names in {.arg {target}}:
     {show_pairs(ids, c(spare[which(copy)], name[!is_blank(name)]))}.",
    i = if (alarming) {
      "They may be other genes, or fit more than one column. Spell them alike, or give each
       column's gene in {.arg gene_ids}."
    }
  ), class = "foglasso_ids_ambiguous")
}

id_patterns <- c(
  "Entrez ids or other numbers" = "^X?[0-9]+$",
  "Ensembl gene ids" = "^ENS[A-Z]*G[0-9]{6}",
  "Ensembl protein or transcript ids" = "^([0-9]+\\.)?ENS[A-Z]*[PT][0-9]{6}",
  "KEGG gene ids" = "^(?!path)[a-z]{3,4}:",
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
