pick <- function(choices) choices[[sample.int(length(choices), 1)]]

# "result", "refused", or the text of any condition that is not the package's own.
ending <- function(code) {
  tryCatch(
    withCallingHandlers(
      if (isTRUE(code)) "result" else "an invalid result",
      foglasso_warning = function(w) invokeRestart("muffleWarning"),
      foglasso_message = function(m) invokeRestart("muffleMessage")
    ),
    foglasso_error = function(e) "refused",
    condition = function(e) paste(deparse(conditionCall(e))[1], conditionMessage(e))
  )
}

expect_clean_endings <- function(endings) {
  testthat::expect_identical(setdiff(endings, c("result", "refused")), character())
  testthat::expect_gt(min(mean(endings == "result"), mean(endings == "refused")), 0.1)
}

mangle_bytes <- function(bytes) {
  at <- sample.int(length(bytes) + 1, 1) - 1
  texts <- c("\t", "\n", "\r", "\"", ",", ";", " ", "#", "%s", "{x}", "NA", "\u00e9", "\n\n",
             "\t\t")
  pick(list(
    function() append(bytes, charToRaw(pick(texts)), at),
    function() append(bytes, charToRaw(pick(texts)), pick(c(0, at))),
    function() append(bytes, as.raw(sample(0:255, 2)), at),
    function() bytes[seq_len(at)],
    function() bytes[!seq_along(bytes) %in% (at + 0:sample.int(20, 1))],
    function() replace(bytes, bytes == bytes[max(at, 1)], charToRaw(pick(texts))[1]),
    function() c(as.raw(pick(list(c(255, 254), c(31, 139), c(80, 75, 3, 4), 35))), bytes)
  ))()
}

test_that("mangled files end in sets or in a classed error", {
  files <- c(
    .gmt = "a\tna\tTP53\tATM,1.0\nb\t\tMYC\tTP53\n", .grp = "name\n# note\nTP53\nATM\n",
    .gmx = "a\tb\nna\tna\nTP53\tMYC\nATM\t\n", .csv = "set,gene\n\"a, b\",TP53\nc,ATM\nc,MYC\n",
    .sif = "TP53 pp ATM MYC\nATM pp KRAS\n", .tsv = "TP53\tATM\t0.9\nMYC\tATM\t0.4\n",
    .txt = "#node1 node2 combined_score\nTP53 ATM 900\nATM MYC 0.2\n"
  )
  set.seed(1)
  expect_clean_endings(replicate(1100, {
    extension <- pick(names(files))
    bytes <- charToRaw(files[[extension]])
    for (step in seq_len(pick(1:3))) bytes <- mangle_bytes(bytes)
    file <- input_file(bytes, extension)
    read <- if (extension %in% c(".sif", ".tsv", ".txt")) read_network else read_gene_sets
    if (extension == ".txt") read <- function(file) read_network(file, min_score = 0.5)
    ending({
      sets <- pick(list(read, read, gene_sets))(file)
      text <- c(names(sets), unlist(sets))
      all(lengths(sets) > 0) && !anyNA(text) && all(nzchar(text), validUTF8(text))
    })
  }))
})

odd_values <- list(NA, NaN, Inf, -1, 0, 0.5, 1e10, "", " ", "NA", "%s{x}", "\xff", "TP53", TRUE)

mangle_value <- function(value) {
  some <- function(values) replace(values, sample.int(length(values), 1), pick(odd_values))
  change <- pick(list(
    some, some, some, rev, t, unname, unlist, as.list, as.character, as.data.frame, as.matrix,
    factor, function(v) utils::head(v, pick(c(-1, 0, 1, 2))),
    function(v) rbind(v, v), function(v) cbind(v, v),
    function(v) `names<-`(v, some(names(v))), function(v) `colnames<-`(v, some(colnames(v))),
    function(v) `rownames<-`(v, some(rownames(v))), function(v) lapply(v, some),
    function(v) Matrix::Matrix(v, sparse = TRUE), function(v) v > 0, function(v) v * 0,
    function(v) pick(c(odd_values, list(NULL, list(), sum)))
  ))
  tryCatch(suppressWarnings(change(value)), error = function(e) value)
}

test_that("mangled data end in a finite fit or in a classed error", {
  x <- input_x()
  y <- stats::setNames(input_y(x), rownames(x))
  outcomes <- list(y, y > 0, factor(rep(1:3, 4)), cbind(time = exp(y), status = c(1, 1, 0)))
  groups <- list(
    input_sets, list(1:3, 3:8), cbind(1:4, 2:5), cbind(input_genes[1:4], input_genes[2:5]),
    utils::stack(input_sets), rep(1:4, 2), sapply(input_sets, function(set) input_genes %in% set)
  )
  set.seed(2)
  expect_clean_endings(replicate(900, {
    given <- list(x = x, y = pick(outcomes), groups = pick(groups))
    for (k in sample(3, pick(1:2), TRUE)) given[k] <- list(mangle_value(given[[k]]))
    ending({
      fit <- foglasso(given$x, given$y, given$groups, nlambda = 2, lambda.min.ratio = 0.5)
      all(vapply(per_class(fit$beta), function(beta) all(is.finite(beta@x)), NA))
    })
  }))
})
