# Users who give pathways expect pathway genes, and the "sum" penalty often returns the others.
advise_ungrouped <- function(fit) {
  if (fit$overlap != "sum" || fit$alpha == 1 || length(fit$ungrouped_genes) == 0) {
    return(invisible())
  }
  selected <- used_genes(fit$beta)
  loose <- sum(selected[fit$ungrouped_genes])
  if (loose > sum(selected) / 2) {
    text <- paste0(
      "This fit selects mostly genes that are in no set: ", loose, " of ", sum(selected),
      ' on its path. `overlap = "sum"` charges a gene once for each set that it is in, so it ',
      'prefers genes in few sets or none. To select whole sets, use `overlap = "latent"`. To keep ',
      'this penalty and leave such genes out, use `ungrouped = "drop"`.'
    )
    fog_inform_plain(text, class = "foglasso_ungrouped_advice")
  }
  invisible()
}
