# GMT, GMX and GRP: files that list the genes of each set after its name.

# From the cells of GMT or GMX: the `set` that each belongs to, and its `place` there, which is 1
# for the name and 2 for the description.
listed_sets <- function(cells, source, genes) {
  sets <- sort(unique(cells$set))
  if (length(sets) == 0) abort_file(source, c(x = "It holds no set with genes."))
  cells$set <- match(cells$set, sets)
  at <- function(place) {
    here <- which(cells$place == place)
    cells$value[here][match(seq_along(sets), cells$set[here])]
  }
  name <- at(1)
  if (anyNA(name)) {
    abort_file(source, c(x = "Line {cells$line[is.na(name[cells$set])][1]} has a gene of a set
                              with no name."))
  }
  check_unbroken(cells$line[is_broken(cells$value) & cells$place != 2], source)
  members <- cells$place > if (isFALSE(source$described)) 1 else 2
  members <- cells_where(cells, members & !is_padding(cells$value, cells$set))
  members <- without_labels(members, name, source)
  members$value <- without_weights(members$value)
  members <- split_cells(members, "value", gene_lists, genes, source$label)
  if (is.null(source$described)) check_descriptions(at(2), name, members, source, genes)
  size <- tabulate(members$set, length(name))
  finish_sets(list(member = members$value[order(members$set)], size = size, name = name), source)
}

# Some files have more before the genes: a label such as "Reactome Pathway", a link, the name again
# or the number of genes. Some have a weight in the cell after each gene.
without_labels <- function(cells, name, source) {
  first <- which(!duplicated(cells$set))
  text <- cells$value[first]
  others <- utils::head(cells$value[-first], 5000)
  prose <- grepl("[a-z] [A-Za-z][a-z]|://", text) | is_term(text)
  restated <- text == name[cells$set[first]] | text == tabulate(cells$set)[cells$set[first]] - 1 |
    (length(text) > 2 && all(text == text[1]))
  label <- (prose & mean(grepl(" |://", others) | is_term(others)) < 0.1) |
    (restated & !id_shape(text) %in% id_shape(others) & length(others) > 0)
  weights <- grep("^-?[0-9]+[.][0-9]+$", cells$value, perl = TRUE)
  even <- length(weights) == length(cells$value) / 2 && all(diff(weights) == 2)
  at <- c(if (isTRUE(mean(label) >= 0.5)) first[label], if (even) weights)
  if (length(at) == 0) return(cells)
  fog_inform("Read as labels or weights in {source$label}, not as genes:
              {first_few(unique(cells$value[at]), 3)}.", class = "foglasso_label_skipped")
  without_rows(cells, at)
}

check_descriptions <- function(description, name, members, source, genes) {
  text <- without_weights(description)
  ids <- unique(members$value)
  # A database's name or id, or the size of the set, is shaped like a gene too.
  other <- is_term(text) | grepl("^(M[0-9]{4,5}|[A-Z0-9]*PWY.*|KEGG|GO|NCI|PID|[a-z]+)$", text) |
    text == tabulate(members$set, length(name)) | (length(text) > 1 & length(unique(text)) == 1)
  alike <- text %in% c(ids, genes$names) | (id_shape(text) %in% id_shape(ids) & !other)
  alike <- alike & !text %in% c(NA, padding) & text != name
  recurring <- alike & text %in% ids
  if (mean(alike) > 0.5 || mean(recurring) > 0.25 || any(recurring & !other)) {
    fog_warn(c(
      "The descriptions in {source$label} look like genes, but are not read as genes:
       {first_few(description[alike], 3)}.",
      i = "Give {.fn read_gene_sets} {.code description = FALSE} if the file has none, or
           {.code TRUE} to silence this."
    ), class = "foglasso_no_description")
  }
}

# Enrichr's libraries are GMT files called .txt: each line has its own name, a description that is
# blank, "na" or a link, and genes.
looks_like_gmt <- function(source) {
  source <- with_separator(source, ragged = TRUE)
  if (source$sep != "\t") return(FALSE)
  cells <- drop_comments(read_cells(source, rows = 100), 3)
  name <- cells$value[cells$column == 1]
  any(cells$column > 3) && length(name) == length(unique(cells$line)) && !anyDuplicated(name) &&
    all(grepl("^(na|NA)$|://", cells$value[cells$column == 2]))
}

read_gmt <- function(source) {
  given <- source$sep
  source <- with_separator(source, ragged = TRUE)
  if (source$sep == " " && is.null(given)) {
    abort_file(source, c(x = "A GMT file needs tabs between names, descriptions and genes.",
                         i = 'If spaces divide them, give {.code sep = " "}.'))
  }
  cells <- drop_comments(read_cells(source), 3)
  top <- cells$line == cells$line[1]
  key <- header_key(cells$value[top][1:3])
  if (key[1] %in% c("name", "id", set_headers) && key[3] %in% c("gene1", gene_headers)) {
    inform_skipped(source, cells$line[1], "the heading")
    cells <- cells_where(cells, !top)
  }
  list(value = cells$value, line = cells$line, set = cells$line, place = cells$column)
}

read_gmx <- function(source) {
  source <- with_separator(source, ragged = TRUE)
  if (source$sep == " ") source$sep <- "\t"
  cells <- drop_comments(read_cells(source), 2)
  count <- tabulate(cells$line)
  lines <- which(count > 0)
  top <- which(count >= min(2, max(count)))[1]
  inform_skipped(source, lines[lines < top], "the text above the table")
  # A blank line under the names is their blank descriptions, unless those follow it.
  below <- c(lines[lines > top], top + 1L)[1:2]
  spaced <- isTRUE(below[2] - below[1] == below[1] - top)
  prose <- any(grepl("^na$|^NA$| |://", cells$value[cells$line == below[1]]))
  described <- if (spaced || prose) below[1] else top + 1L
  first <- cells_where(cells, cells$line > described & !duplicated(cells$line))
  kept <- first_table(list(factor(first$value), factor(first$value), line = first$line), source)
  cells <- cells_where(cells, cells$line >= top & cells$line <= max(described, kept$line))
  place <- 1 + (cells$line > top) + (cells$line > described)
  list(value = cells$value, line = cells$line, set = cells$column, place = place)
}

read_grp <- function(source) {
  source$sep <- source$sep %||% "\t"
  cells <- read_cells(source)
  cells$value <- without_weights(sub("[,;]+$", "", cells$value))
  notes <- cells$line[grepl("^[#>]", cells$value)]
  cells <- cells_where(cells, !cells$line %in% notes & nzchar(cells$value))
  name <- sub("(\\.(grp|txt|csv|tsv|gz|bz2|xz|zip))+$", "", as_utf8(source$name), TRUE)
  first <- cells$value[1]
  # MSigDB puts the name on the first line, and a description on the second.
  noted <- isTRUE(min(notes, Inf) > cells$line[1] && min(notes, Inf) < cells$line[2])
  unlike <- grepl("^[A-Z]{2,}_[A-Z0-9_]{6,}$", first) && !any(grepl("_", cells$value[-1]))
  if (noted || (length(cells$line) > 1 && unlike)) {
    name <- first
    if (!noted || id_shape(first) %in% id_shape(cells$value[-1])) {
      inform_skipped(source, cells$line[1], "what is taken for the set's name")
    }
    cells <- cells_where(cells, cells$line != cells$line[1])
  }
  several <- grepl(" |[,;][^0-9]", cells$value) | duplicated(cells$line) | is_broken(cells$value)
  title <- cumsum(!several & !header_key(cells$value) %in% gene_headers) == 0
  if (any(several & (!title | all(title)))) {
    abort_file(source, c(x = "A GRP file has one gene on each line, but line
                              {cells$line[several & (!title | all(title))][1]} has more."))
  }
  inform_skipped(source, cells$line[title], "the text above the genes")
  member <- cells$value[!title & !is_padding(cells$value, 1)]
  list(member = member, size = length(member), name = name)
}
