input_genes <- c("TP53", "MDM2", "ATM", "HLA-A", "MYC", "EGFR", "KRAS", "BRCA1")

input_sets <- list(
  repair = c("TP53", "ATM", "BRCA1"), growth = c("MYC", "EGFR", "KRAS", "TP53"),
  immune = c("HLA-A", "MDM2")
)

input_index <- c(1L, 3L, 8L, 5L, 6L, 7L, 1L, 4L, 2L)

input_x <- function(genes = input_genes, n = 12) {
  values <- sin(seq_len(n * length(genes))^2)
  matrix(values, n, dimnames = list(paste0("s", seq_len(n)), genes))
}

input_y <- function(x = input_x()) unname(x[, 1] - 2 * x[, 4] + cos(seq_len(nrow(x))) / 4)

# A temporary file of exactly these bytes, or of these lines.
input_file <- function(content, extension, encoding = "UTF-8", end = "\n", open = file) {
  if (is.character(content)) {
    text <- enc2utf8(paste0(content, end, collapse = ""))
    content <- iconv(text, "UTF-8", encoding, toRaw = TRUE)[[1]]
  }
  path <- tempfile(fileext = extension)
  con <- open(path, "wb")
  on.exit(close(con))
  writeBin(content, con)
  path
}

plain_sets <- function(sets) lapply(sets, identity)

# Matches the words of a message wherever cli has wrapped its lines.
words <- function(text) gsub(" ", "\\\\s+", text)

expect_input_error <- function(code, text) {
  testthat::expect_error(code, words(text), class = "foglasso_error")
}

expect_input_warning <- function(code, text) {
  testthat::expect_warning(code, words(text), class = "foglasso_warning")
}

expect_input_message <- function(code, text) {
  testthat::expect_message(code, words(text), class = "foglasso_message")
}
