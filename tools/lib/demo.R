# Which biological processes tell BCR/ABL leukemias from those with no known abnormality?
# The plots go into the folder named on the command line.

library(foglasso)
folder <- commandArgs(trailingOnly = TRUE)
dir.create(folder, showWarnings = FALSE)

data(leukemia)
set.seed(1)
cv <- cv.foglasso(leukemia$x, leukemia$y, leukemia$groups, overlap = "latent")
print(cv)

cat("\nThe leading gene sets\n")
print(head(selected_sets(cv), 10)[c("set", "score", "size", "n_selected")])
cat("\nThe leading genes\n")
print(head(selected_genes(cv), 10)[c("gene", "coefficient", "sets")])

cat("\nPlots\n")
for (type in c("cv", "genes", "sets", "map")) {
  file <- file.path(folder, paste0(type, ".png"))
  ggplot2::ggsave(file, autoplot(cv, type = type), width = 8, height = 5, dpi = 120)
  writeLines(file)
}
