# What a cell may hold beside one id: padding, a weight, or a list of genes or of terms.

# What R, pandas, NCBI and a spreadsheet's failed look-up, in English or German, leave for nothing.
padding <- c("NA", "na", "NaN", "nan", "NULL", "null", "None", "N/A", "n/a", "-", "#N/A", "#NV",
             "#REF!", "#VALUE!", "#NAME?", "#DIV/0!")

# "NA" and "nan" are genes too, unless a set has one twice or the other ids are no symbols.
is_padding <- function(gene, set) {
  found <- which(gene %in% padding)
  if (length(found) == 0) return(logical(length(gene)))
  twice <- gene[found][duplicated(paste(rep_len(set, length(gene))[found], gene[found]))]
  symbols <- !id_kind(gene[-found]) %in% names(id_patterns)
  gene %in% setdiff(padding, if (symbols) setdiff(c("NA", "na", "nan"), twice))
}

# TP53 and ATM have one shape, Trp53 another, and 200814_at a third.
id_shape <- function(ids) {
  ids <- gsub("[A-Z][-A-Z0-9.]*", "A", ids, perl = TRUE)
  gsub("[0-9]+", "0", gsub("[a-z][-a-z0-9.]*", "a", ids, perl = TRUE))
}

# A colon also occurs in ids such as HGNC:5, so the weight after one needs a decimal point. 7,157
# is an Entrez id from a spreadsheet, and among genes without weights ARG5,6 is yeast's.
without_weights <- function(genes) {
  weight <- "(?<=.)(, ?[-+]?[0-9]+([.,][0-9]*)?|[:;][-+]?[0-9]+\\.[0-9]+|[,;]+)([eE][-+]?[0-9]+)?$"
  distinct <- unique(genes)
  weighted <- grepl(weight, distinct, perl = TRUE)
  fused <- grepl("^[A-Z][A-Za-z]{2}[0-9],[2-9]$", distinct)
  whole <- grepl(grouped_number, distinct) | grepl("^[0-9]+(, ?[0-9]{2,})+$", distinct) |
    (fused & mean(weighted & !fused) < 0.5)
  at <- which(weighted & !whole)
  if (length(at) == 0) return(genes)
  replace(distinct, at, sub(weight, "", distinct[at], perl = TRUE))[match(genes, distinct)]
}

# Gives a row to each item of a `column` that is a list, or that `split` makes a list of.
split_cells <- function(rows, column, split, ...) {
  items <- if (is.list(rows[[column]])) rows[[column]] else split(rows[[column]], ...)
  if (!is.list(items)) return(rows)
  rows <- cells_where(rows, rep.int(seq_along(items), lengths(items)))
  replace(rows, column, list(unlist(items, use.names = FALSE) %||% character()))
}

# `items` has those of each distinct cell.
as_lists <- function(cells, items, what, label) {
  distinct <- unique(cells)
  fog_inform("Split {count_of(sum(lengths(items) > 1), 'list')} of {what} in {label}:
              {first_few(distinct[lengths(items) > 1], 2)}.", class = "foglasso_cells_split")
  items[match(cells, distinct)]
}

warn_joined <- function(cells, what, label) {
  fog_warn("Each of these cells of {label} is read as one {what}, but may list several:
            {first_few(cells, 3)}.", class = "foglasso_joined_genes")
}

# Splits cells such as "GO:1; GO:2", if there are any. Names of sets hold all kinds of punctuation,
# so a list of names shows itself only by items that are sets in other rows.
term_lists <- function(cells, label) {
  distinct <- unique(cells)
  items <- lapply(regmatches(distinct, gregexpr(term_pattern, distinct, perl = TRUE)), unique)
  if (!any(lengths(items) > 1)) {
    items <- strsplit(distinct, if (any(grepl("[;|]", distinct))) " *[;|] *" else ", *")
    if (!isTRUE(mean(unique(unlist(items[lengths(items) > 1])) %in% distinct) > 0.5)) {
      barred <- grepl("|", distinct, fixed = TRUE)
      if (any(barred) && !all(barred)) warn_joined(distinct[barred], "set", label)
      return(cells)
    }
  }
  as_lists(cells, ifelse(lengths(items) > 0, items, distinct), "sets", label)
}

# The commas and semicolons of ARG5,6, PIP1;2, TP53;u, P04637;S15-p;u and 2,3-BPG divide nothing.
list_marks <- c(
  paste0("(?:[A-Za-z][0-9]*[,;][0-9]{1,2}|(?:;[^,;]+-[a-z]+)?;[ud])(?![^,;/| ])(*SKIP)(*F)|",
         "[0-9],[0-9]-(*SKIP)(*F)|///|[,;\n]"),
  "/", "[|]", " "
)

split_at <- function(text, mark) strsplit(gsub(mark, "\t", text, perl = TRUE), "\t", fixed = TRUE)

# Splits cells such as "CD3D, CD3E" or "TP53/ATM", if there are any. Single ids also hold slashes,
# bars and spaces (THRA1/BTR, TP53|7157), so these divide only where lists are common.
gene_lists <- function(cells, genes, label, marks = list_marks) {
  if (!is.character(cells)) return(cells)
  distinct <- unique(cells)
  open <- which(grepl("[,;/| ]", distinct, useBytes = TRUE) & !distinct %in% genes$names)
  text <- sub("^c\\((.*)\\)$", "\\1", trim_spaces(distinct[open]))
  for (mark in Filter(function(mark) any(grepl(mark, text, perl = TRUE)), marks)) {
    parts <- lapply(split_at(text, mark), unwrapped)
    count <- lengths(parts) * !grepl(grouped_number, text)
    lists <- count > 1 & vapply(parts, are_listed_ids, NA)
    if (sum(lists) < max(1, sum(count > 1) / 2)) next
    share <- sum(lists) / length(distinct)
    if (any(mark == list_marks[1], share > 0.1 & count[lists] > 2, share > 0.3 & share < 1)) {
      items <- as.list(rewrite(distinct, "^\\[|\\]$", function(ids) gsub("[]['\"]", "", ids)))
      return(as_lists(cells, replace(items, open, parts), "genes", label))
    }
    if (any(share > 0.5, mark != " " & unlist(parts[lists]) %in% c(distinct, genes$names))) {
      warn_joined(text[lists], "gene", label)
      break
    }
  }
  cells
}

# An edge for each gene of a list at either end. Nodes have names of several words, so only commas
# and the like divide them.
split_ends <- function(ends, genes, label) {
  for (k in 1:2) ends <- split_cells(ends, k, gene_lists, genes, label, list_marks[1])
  ends
}

# The items of a list without their brackets and quotes.
unwrapped <- function(items) {
  items <- gsub("^[[{'\" ]+|[]}'\" ]+$", "", items)
  items[nzchar(items) & !items %in% padding]
}

are_listed_ids <- function(items) {
  numbers <- grepl("^[0-9]+$", items)
  # Some copies of Reactome have dashes for spaces, as in "18S-rRNA,-28S-rRNA".
  symbols <- grepl("^(?!-[0-9a-z])(?=.*[A-Z0-9])\\S{2,}$", items, perl = TRUE)
  all(numbers) || (!any(numbers) && mean(symbols) > 0.6)
}
