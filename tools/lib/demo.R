# Which biological processes tell BCR/ABL leukemias from those with no known abnormality?
# The plots go into the folder named on the command line.

library(foglasso)
folder <- commandArgs(trailingOnly = TRUE)
dir.create(folder, showWarnings = FALSE)

data(leukemia, package = "foglasso")
set.seed(1)
model <- pathway_model(leukemia$x, leukemia$y, leukemia$groups)
print(model)

cat("\nThe leading genes\n")
print(head(selected_genes(model), 10)[c("gene", "coefficient", "sets")])

cat("\nPlots\n")
plots <- list(
  cv = autoplot(model), sets = autoplot(model, type = "sets"), map = autoplot(model, type = "map"),
  scores = autoplot(model, type = "scores", newx = leukemia$x, newy = leukemia$y)
)
for (name in names(plots)) {
  file <- file.path(folder, paste0(name, ".png"))
  ggplot2::ggsave(file, plots[[name]], width = 7, height = 4, dpi = 110)
  writeLines(file)
}
