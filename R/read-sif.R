# SIF: a node, a relation, and other nodes or notes.

is_relation <- function(text) {
  words <- "interact|activat|inhibit|bind|phosphoryl|regulat|control|complex|cataly|-with$|^-+[>|]$"
  grepl(paste0("^(pp|pd|pr|rc|cr|gl|pm|mp)$|", words), text, ignore.case = TRUE)
}

# SIF under another extension or as a data frame: a kind of relation between two columns of genes.
is_sif_table <- function(table) {
  top <- function(j) as_utf8(as.character(utils::head(table$column(j), 2000)))
  table$width > 2 && !is_known_header(table$header) && isTRUE(mean(is_relation(top(2))) > 0.5) &&
    any(id_shape(top(1)) %in% id_shape(top(3)))
}

# Column names, or a title. With spaces as separators a title has cells too, but it alone names no
# known kind of relation.
sif_heading <- function(source) {
  cells <- drop_comments(read_cells(source, rows = 500), 3)
  top <- cells$line == cells$line[1]
  first <- cells$value[top]
  known <- is_relation(cells$value[cells$column == 2])
  title <- all(source$sep == " ", length(first) > 1, length(known) > 2, !known[1], known[-1])
  named <- is_known_header(first) || all(is_worded(first[1:3], whole = TRUE))
  if ((title || named) && !any(first[-2] %in% cells$value[!top])) {
    list(line = cells$line[1], header = if (named) first)
  }
}

read_sif <- function(source) {
  heading <- sif_heading(source)
  inform_skipped(source, heading$line, "the heading")
  source$start <- max(source$skip, source$start - 1L, heading$line) + 1L
  source$header <- heading$header
  rows <- table_columns(source, c(from = 1, to = 3, relation = 2), rest = 4)
  further <- attr(rows, "cells")
  lone <- is.na(rows$relation) & is.na(rows$to) & !rows$line %in% further$line
  short <- rows$line[!lone & (is.na(rows$from) | is.na(rows$to))]
  if (length(short) > 0) {
    abort_file(source, c(
      x = "Line {short[1]} is not a node, a relation and one or more other nodes.",
      i = 'For a plain edge list, use {.code format = "table"}.'
    ))
  }
  inform_skipped(source, rows$line[lone & !rows$from %in% c(rows$from[!lone], rows$to)],
                 "the nodes with no edge")
  rows <- cells_where(rows, !lone)
  if (length(further$line) > 0 && (!is.null(heading$header) || are_notes(further, rows))) {
    fog_inform("The columns after the third of {source$label} are read as notes, not as genes:
                {first_few(further$value, 2)}.", class = "foglasso_extended_sif")
    return(rows)
  }
  row <- c(seq_along(rows$line), match(further$line, rows$line))
  list(rows$from[sort(row)], c(rows$to, further$value)[order(row)])
}

# Whether the cells after the third are links, scores, lists or sources, rather than more nodes.
are_notes <- function(cells, rows) {
  text <- as.character(unique(cells$value))
  nodes <- as.character(unique(c(rows$from, rows$to)))
  gapped <- any(cells$column != 3 + sequence(rle(cells$line)$lengths))
  # Sources fill a column with a few words, while lists of targets end where they will.
  sources <- setequal(cells$line, rows$line) && length(text) <= length(rows$line) / 2
  numbers <- all(grepl("^[0-9;]+$", text)) && !any(grepl("^[0-9]+$", nodes))
  gapped || numbers || any(grepl("://|^[-+]?[0-9]*[.,][0-9]+$|;([^0-9ud]|[0-9]{3})", text)) ||
    (sources && !any(text %in% nodes) && !all(id_shape(text) %in% id_shape(nodes)))
}
