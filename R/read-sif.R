# SIF: a node, a relation, and other nodes or notes.

# A row for each edge.
sif_rows <- function(table) {
  if (!is.null(table$header)) inform_skipped(table, table$skip, "the heading")
  rows <- file_rows(table, c(from = 1, to = 3, relation = 2), last = 3)
  further <- attr(rows, "cells")
  lone <- is.na(rows$relation) & is.na(rows$to) & !rows$line %in% further$line
  short <- rows$line[!lone & (is.na(rows$from) | is.na(rows$to))]
  if (length(short) > 0) {
    abort_file(table, c(x = "Line {short[1]} is not a node, a relation and one or more others.",
                        i = 'For a plain edge list, use {.code format = "table"}.'))
  }
  inform_skipped(table, rows$line[lone & !rows$from %in% c(rows$from[!lone], rows$to)],
                 "the nodes with no edge")
  rows <- cells_where(rows, !lone)
  if (length(further$line) == 0) return(rows)
  if (!is.null(table$header) || are_notes(further, rows)) {
    fog_inform("The columns after the third of {table$label} are read as notes, not as genes:
                {first_few(further$value, 2)}.", class = "foglasso_extended_sif")
    return(rows)
  }
  line <- c(rows$line, further$line)
  list(from = as.character(rows$from)[match(sort(line), rows$line)],
       to = c(as.character(rows$to), further$value)[order(line)], line = sort(line))
}

# Whether the cells after the third are links, scores, lists or sources, rather than more nodes.
are_notes <- function(cells, rows) {
  text <- unique(cells$value)
  nodes <- c(distinct_cells(rows$from), distinct_cells(rows$to))
  gapped <- any(cells$column != 3 + sequence(rle(cells$line)$lengths))
  # Sources fill a column with a few words, while lists of targets end where they will.
  sources <- setequal(cells$line, rows$line) && length(text) <= length(rows$line) / 2
  numbers <- all(grepl("^[0-9;]+$", text)) && !"number" %in% cell_kind(nodes)
  any(gapped, numbers, cell_kind(text) %in% c("link", "score"),
      grepl("^[0-9]+[.]0$|;([^0-9ud]|[0-9]{3})", text),
      sources & !any(text %in% nodes) & !all(id_shape(text) %in% id_shape(nodes)))
}
