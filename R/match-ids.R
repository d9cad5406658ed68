# Finding gene ids among the names of columns, where the two may be spelt differently.

grouped_number <- "^[1-9][0-9]{0,2}([, ][0-9]{3})+$"

# Each step rewrites both sides, on top of the steps before it.
id_repairs <- list(
  "stray spaces" = function(ids) trim_spaces(ids),
  # model.matrix() puts backticks round names such as HLA-A.
  "backticks or quotes" = function(ids) substitute_ids(ids, "^([`\"'])(.+)\\1$", "\\2"),
  "the gene NA read as a missing value" = function(ids) replace(ids, is.na(ids), "NA"),
  # R writes 1e+05, pandas 7157.0, and a spreadsheet 7.157E+03 or 7,157.
  "the way that numbers are written" = function(ids) {
    ids <- rewrite(ids, grouped_number, function(text) gsub("[, ]", "", text))
    pattern <- "^([0-9](\\.[0-9]+)?[eE]\\+[0-9]{2}|[0-9]+\\.00?)$"
    rewrite(ids, pattern, function(text) id_text(as.double(text)))
  },
  "version suffixes" = function(ids) {
    accession <- "(ENS[A-Z]*[GTP][0-9]{11}|[NX][MRP]_[0-9]+)"
    substitute_ids(ids, paste0("^(?:[0-9]+\\.)?", accession, "(?:\\.[0-9]+(?:_[0-9]+)?)?$"), "\\1")
  },
  "punctuation changed by read.csv() or make.names()" = function(ids) {
    rewrite(ids, "^[^A-Za-z]|[^A-Za-z0-9_.]|^NA$", make.names)
  },
  # From here on, all punctuation but the underscore is a dot. Seurat turns underscores into dashes.
  "dashes or dots for underscores" = function(ids) substitute_ids(ids, "_", "."),
  # UCell writes TP53+ or TP53-, and ssGSEA2.0 TP53;u or TP53;d.
  "marks of direction" = function(ids) substitute_ids(ids, "(?<=[^.])\\.[ud]?$", ""),
  "leading zeros" = function(ids) substitute_ids(ids, "^X0+([0-9]+)$", "X\\1"),
  "letter case in C1orf names" = function(ids) rewrite(ids, "^C[0-9XY]+orf[0-9]+$", toupper),
  "letter case" = function(ids) toupper(ids)
)

rewrite <- function(ids, pattern, change) {
  at <- which(grepl(pattern, ids, perl = TRUE, useBytes = TRUE))
  replace(ids, at, change(ids[at]))
}

substitute_ids <- function(ids, pattern, replacement) {
  rewrite(ids, pattern, function(text) gsub(pattern, replacement, text, perl = TRUE))
}

# make.unique() calls a second TP53 "TP53.1", and a tibble calls both like "TP53...7". This is never
# undone, since AC004556.1 is a gene's whole name.
warn_numbered_copies <- function(unmatched, names, used, arg, target) {
  stem <- function(ids) substitute_ids(as_utf8(as.character(ids)), "(?<=[^.])\\.(\\.\\.[0-9]+|[0-9]{1,2})$", "")
  stems <- stem(names)
  copies <- which(!used & stems != names)
  copies <- copies[stems[copies] %in% c(names[used], make.names(names[used]), unmatched)]
  genes <- unmatched[stem(unmatched) %in% names]
  if (length(copies) + length(genes) == 0) return(invisible())
  numbered <- c(names[copies], genes)
  fog_warn(c(
    "Only a numbered suffix keeps {count_of(length(numbered), 'name')} in {.arg {target}} and
     {.arg {arg}} from matching: {show_pairs(seq_along(numbered), numbered, stem(numbered))}.",
    i = "If these are further probes of a gene, give each column's gene in {.arg gene_ids}."
  ), class = "foglasso_ids_ambiguous")
}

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

# Names that repeat, as a data frame would hold them.
distinct_spelling <- function(names) make.unique(make.names(trim_spaces(names)))

# For each id: the column that it resembles (`near`), why, and that column again if it is safe.
repair_ids <- function(ids, names, taken, exclusive) {
  column <- near <- rep(NA_integer_, length(ids))
  cause <- rep(NA_character_, length(ids))
  usable <- !is_blank(ids)
  sign <- function(ids) endsWith(as_utf8(ids), "+") - endsWith(as_utf8(ids), "-")
  signs <- list(ids = sign(ids), names = sign(names))
  for (step in names(id_repairs)) {
    ids <- id_repairs[[step]](ids)
    names <- id_repairs[[step]](names)
    hit <- match(ids, names)
    new <- which(usable & is.na(near) & !is.na(hit))
    if (length(new) == 0) next
    near[new] <- hit[new]
    cause[new] <- step
    opposed <- (signs$ids[new] * signs$names[hit[new]]) %in% -1
    safe <- !ids[new] %in% names[duplicated(names)] & !opposed
    if (exclusive || step == "letter case") {
      safe <- safe & !taken[hit[new]] & !hit[new] %in% hit[new][duplicated(hit[new])]
    }
    # A few genes in another case are other genes (viral tat and human TAT, or fly dl and Dl);
    # most genes in another case are another convention.
    if (step == "letter case" && length(new) < sum(taken)) safe[] <- FALSE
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
      tell <- if (cause == "letter case") fog_inform else fog_warn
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

# What Excel makes of SEPT2 or MARCH1: 2-Sep, Sep-02, 02.09.2024 or 2024-09-02, perhaps rewritten
# by make.names(). They are never mended: 1-Mar was MARCH1 or MARC1.
excel_dates <- function(ids) {
  month <- "(Jan|Feb|M[a\\x80-\\xff]{0,2}r[zs]?|Apr|Ma[yi]|Ju[nl]|Aug|Sept?|O[ck]t|Nov|De[cz])"
  forms <- c(
    paste0("X?[0-9]{1,2}[-. ]{1,2}", month, "([-. ][0-9]{2,4})?"), paste0(month, "[-. ][0-9]{2}"),
    "X?[0-9]{1,2}[./][0-9]{1,2}[./][0-9]{4}", "X?[0-9]{4}[-.][0-9]{2}[-.][0-9]{2}"
  )
  pattern <- paste0("^(", paste(forms, collapse = "|"), ")$")
  unique(ids[grepl(pattern, ids, perl = TRUE, useBytes = TRUE)])
}

date_prone <- function(ids) {
  pattern <- "^(MARCH|MARC|SEPT|SEP|DEC|OCT|NOV|FEB|APR)[0-9]{1,2}$"
  ids[grepl(pattern, ids, ignore.case = TRUE, perl = TRUE, useBytes = TRUE)]
}

warn_excel_dates <- function(ids, others, side, other_side) {
  dates <- excel_dates(ids)
  if (length(dates) == 0) return(invisible())
  symbols <- date_prone(others)
  fog_warn(c(
    "{side} has gene names that Excel seems to have turned into dates: {first_few(dates)}.",
    i = if (length(symbols) > 0) "Unmatched in {other_side}: {first_few(symbols)}.",
    i = "Restore them from the source. They cannot be guessed: 1-Mar was MARCH1 or MARC1."
  ), class = "foglasso_excel_dates")
}
