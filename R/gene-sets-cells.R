# What a cell may hold beside one id: padding, a weight, or a list of genes or of terms.

padding <- c("NA", "na", "NaN", "nan", "NULL", "null", "None", "#N/A", "N/A", "n/a", "-")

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

# Gives a row to each of the pieces that `split` makes of the cells of a `column`.
split_cells <- function(rows, column, split) {
  if (is.null(split)) return(rows)
  pieces <- split(rows[[column]])
  rows <- cells_where(rows[names(rows) != column], rep.int(seq_along(pieces), lengths(pieces)))
  rows[[column]] <- unlist(pieces, use.names = FALSE) %||% character()
  rows
}

splitter <- function(distinct, pieces, what, label) {
  fog_inform("Split {count_of(sum(lengths(pieces) > 1), 'list')} of {what} in {label}:
              {first_few(distinct[lengths(pieces) > 1], 2)}.", class = "foglasso_cells_split")
  function(cells) pieces[match(cells, distinct)]
}

# A function that splits cells such as "GO:1; GO:2", or NULL. Names of sets hold all kinds of
# punctuation, so a list of names shows itself only by pieces that are sets in other rows.
term_lists <- function(cells, label) {
  distinct <- unique(cells)
  pieces <- as.list(distinct)
  several <- paste0(term_pattern, ".*[,;| ].*", term_pattern)
  if (any(grepl(several, distinct, perl = TRUE))) {
    at <- grep(term_pattern, distinct, perl = TRUE)
    pieces[at] <- regmatches(distinct[at], gregexpr(term_pattern, distinct[at], perl = TRUE))
  } else {
    at <- grep("[;|,]", distinct)
    mark <- if (any(grepl("[;|]", distinct[at]))) " *[;|] *" else ", *"
    parts <- strsplit(distinct[at], mark)
    named <- unlist(parts[lengths(parts) > 1])
    if (length(named) == 0 || mean(unique(named) %in% distinct) <= 0.5) return(NULL)
    pieces[at] <- parts
  }
  splitter(distinct, pieces, "sets", label)
}

# The commas and semicolons of ARG5,6, PIP1;2, TP53;u and 2,3-BPG divide nothing.
list_marks <- c(
  paste0("(?:[A-Za-z][0-9]*[,;][0-9]{1,2}|;[ud])(?![^,;/| ])(*SKIP)(*F)|",
         "[0-9],[0-9]-(*SKIP)(*F)|///|[,;\n]"),
  "/", "[|]", " "
)

# A function that splits cells such as "CD3D, CD3E" or "TP53/ATM", or NULL. Single ids also hold
# slashes, bars and spaces (THRA1/BTR, TP53|7157), so these divide only where lists are common.
gene_lists <- function(cells, genes, label) {
  if (!is.character(cells)) return(NULL)
  distinct <- unique(cells)
  open <- which(grepl("[,;/| ]", distinct, useBytes = TRUE) & !distinct %in% genes$names)
  text <- sub("^c\\((.*)\\)$", "\\1", trim_spaces(distinct[open]))
  for (mark in Filter(function(mark) any(grepl(mark, text, perl = TRUE)), list_marks)) {
    parts <- lapply(strsplit(gsub(mark, "\t", text, perl = TRUE), "\t", fixed = TRUE), unwrapped)
    count <- lengths(parts) * !grepl(grouped_number, text)
    lists <- count > 1 & vapply(parts, are_listed_ids, NA)
    if (sum(lists) < max(1, sum(count > 1) / 2)) next
    share <- sum(lists) / length(distinct)
    if (any(mark == list_marks[1], share > 0.1 & count[lists] > 2, share > 0.3 & share < 1)) {
      pieces <- as.list(rewrite(distinct, "^\\[|\\]$", function(ids) gsub("[]['\"]", "", ids)))
      return(splitter(distinct, replace(pieces, open, parts), "genes", label))
    }
    if (any(share > 0.5, mark != " " & unlist(parts[lists]) %in% c(distinct, genes$names))) {
      fog_warn("Each of these cells of {label} is read as one gene, but may list several:
                {first_few(text[lists], 3)}.", class = "foglasso_joined_genes")
      break
    }
  }
  NULL
}

# The items of a list without their brackets and quotes.
unwrapped <- function(items) {
  items <- gsub("^[[{'\" ]+|[]}'\" ]+$", "", items)
  items[nzchar(items) & !items %in% padding]
}

are_listed_ids <- function(items) {
  numbers <- grepl("^[0-9]+$", items)
  symbols <- grepl("^(?=.*[A-Z0-9])\\S{2,}$", items, perl = TRUE)
  all(numbers) || (!any(numbers) && mean(symbols) > 0.6)
}
