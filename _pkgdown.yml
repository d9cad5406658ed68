# docs/ holds hand-written pages, which pkgdown would otherwise overwrite.
destination: build-output/site

template:
  bootstrap: 5

reference:
  - title: Fit and tune
    contents:
      - foglasso
      - cv.foglasso
      - foglasso_control
  - title: Gene sets, networks and data
    contents:
      - matches("gene_sets")
      - read_network
      - leukemia
  - title: Use a fit
    contents:
      - selected_sets
      - predict.foglasso
      - predict.cv.foglasso
      - survfit.foglasso
      - print.foglasso
      - summary.foglasso
      - plot.foglasso
      - foglasso_tidiers
  - title: How sure, and how good
    contents:
      - stability_selection
      - plot.foglasso_stability
      - assess_holdout
      - plot.foglasso_holdout
  - title: For other algorithms
    contents:
      - prox_overlap
