# The column names that databases and packages give to sets, genes, edges and scores.
# Each list is in order of preference, in lower case and with letters and digits only.

set_headers <- c(
  "gsname", "set", "setname", "geneset", "genesetname", "pathway", "pathwayname", "term",
  "termname", "signature", "module", "group", "cluster", "gsid", "setid", "pathwayid", "termid",
  "goid", "go", "ont", "path", "ind", "sets", "pathways"
)

gene_headers <- c(
  "genesymbol", "symbol", "hgncsymbol", "gene", "genename", "genes", "geneid", "entrezgene",
  "ncbigene", "entrezid", "entrez", "entrezgeneid", "ensemblgene", "ensembl", "ensemblgeneid",
  "ensemblid", "member", "feature", "probe", "probeid", "values"
)

edge_headers <- list(
  c("officialsymbolinteractora", "officialsymbolinteractorb"),
  c("officialsymbola", "officialsymbolb"), c("preferrednamea", "preferrednameb"),
  c("node1", "node2"), c("nodea", "nodeb"), c("protein1", "protein2"), c("proteina", "proteinb"),
  c("gene1", "gene2"), c("genea", "geneb"), c("symbol1", "symbol2"), c("symbola", "symbolb"),
  c("interactora", "interactorb"), c("idinteractora", "idinteractorb"),
  c("idsinteractora", "idsinteractorb"), c("participanta", "participantb"),
  c("itemida", "itemidb"), c("fromnode", "tonode"), c("sourcegenesymbol", "targetgenesymbol")
)

# decoupleR uses source and target for sets, and clusterProfiler's KEGG tables use from and to.
unsure_edge_headers <- list(c("from", "to"), c("source", "target"), c("tf", "target"))

score_headers <- c("combinedscore", "score", "weight", "confidence", "confidencescore")

header_key <- function(header) {
  tolower(gsub("^X\\.|[^A-Za-z0-9]", "", header, perl = TRUE, useBytes = TRUE))
}

known_columns <- function(header, known) {
  found <- match(known, header_key(header))
  found[!is.na(found)]
}

edge_columns <- function(header, sure = FALSE) {
  key <- header_key(header)
  for (pair in c(edge_headers, if (!sure) unsure_edge_headers)) {
    if (all(pair %in% key)) return(match(pair, key))
  }
  NULL
}

# The columns of the sets and of the genes, or NA. A table with several kinds of gene id, as
# msigdbr's has, gives the kind that is measured.
pair_columns <- function(header, width, set, gene, column = NULL, genes = NULL) {
  set <- chosen_column(set, header, width, "set")
  gene <- chosen_column(gene, header, width, "gene")
  if (!is.null(set) && identical(set, gene)) {
    fog_abort("{.arg set} and {.arg gene} must be different columns.")
  }
  set <- set %||% setdiff(known_columns(header, set_headers), gene)[1]
  gene <- gene %||% setdiff(known_columns(header, gene_headers), set)
  if (length(gene) > 1 && !is.null(genes$names)) {
    gene <- gene[which.max(vapply(gene, function(j) measured_share(column(j), genes), 0))]
  }
  columns <- c(set, gene[1])
  if (width == 2 && sum(is.na(columns)) == 1) columns[is.na(columns)] <- setdiff(1:2, columns)
  columns
}

# A column that the user gave by name or number.
chosen_column <- function(choice, header, width, arg) {
  if (is.null(choice)) return(NULL)
  if (is.numeric(choice)) return(check_count(choice, arg, upper = width))
  if (!is_string(choice) || !choice %in% header) {
    fog_abort("{.arg {arg}} must be the number or the name of a column ({first_few(header, 12)}),
               not {show_value(choice)}.")
  }
  match(choice, header)
}
