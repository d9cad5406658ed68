# Time and peak memory of read_network() on simulated STRING downloads of growing size.
#   Rscript bench/read-network.R

write_links <- function(count, file) {
  proteins <- sprintf("9606.ENSP%011d", sample(5e5, 20000))
  ends <- function() sample(proteins, count, replace = TRUE)
  con <- gzfile(file, "w", compression = 1)
  on.exit(close(con))
  writeLines("protein1 protein2 combined_score", con)
  writeLines(paste(ends(), ends(), sample(150:999, count, replace = TRUE)), con)
}

# Each read has a process of its own, so that none inherits the heap of another.
measure <- function(file) {
  callr::r(function(file) {
    loadNamespace("foglasso")
    before <- sum(gc(reset = TRUE)[, 2])
    time <- system.time(network <- foglasso::read_network(file))
    memory <- gc()
    c(length(network), time[["elapsed"]], sum(time[1:2]), sum(memory[, ncol(memory)]) - before)
  }, list(file))
}

set.seed(1)
cat("| lines | distinct edges | seconds | CPU seconds | peak MB |\n|---|---|---|---|---|\n")
for (count in c(5e5, 1e6, 2e6)) {
  file <- tempfile(fileext = ".txt.gz")
  write_links(count, file)
  figures <- as.list(c(count, apply(replicate(3, measure(file)), 1, median)))
  cat(do.call(sprintf, c("| %.0f | %.0f | %.1f | %.1f | %.0f |\n", figures)))
  unlink(file)
}
