sets_in <- function(lines, extension, ...) {
  plain_sets(read_gene_sets(input_file(lines, extension), ...))
}
two <- list(a = c("TP53", "ATM"), b = "MYC")

test_that("GMT weights, padding and repeats are removed, but not the digits of an id", {
  lines <- "a\t\tTP53,1.0\tATM:5.0\tHGNC:5\tTP53\t5\"UTR\t=\"SEPT2\"\t\t"
  expect_identical(sets_in(lines, ".gmt"), list(a = c("TP53", "ATM", "HGNC:5", "5\"UTR", "SEPT2")))
  expect_identical(sets_in("a\t\t7,157\t472,1.0\t672,2", ".gmt")$a, c("7,157", "472", "672"))
})

test_that("empty sets, repeated names and missing descriptions are reported", {
  lines <- c("a\tna\tTP53\tATM", "void\tna", "b\tna\tMYC")
  expect_input_message(sets <- sets_in(lines, ".gmt"), "no genes: \"void\"")
  expect_identical(sets, two)
  expect_input_warning(sets <- sets_in(c("a\t\tATM", "a\t\tMYC"), ".gmt"), "duplicated set names")
  expect_identical(sets, list(a = "ATM", a.1 = "MYC"))
  expect_input_warning(sets_in(c("a\tMYC\tATM", "b\tATM\tMYC"), ".gmt"), "look like genes")
  expect_input_error(sets_in("a na TP53 ATM", ".gmt"), "needs tabs")
  expect_input_error(sets_in(c("a\t\"one", "two\"\tATM"), ".gmt"), "line 1 is not closed")
})

test_that("GMT under another extension is recognised, and lists in one cell are reported", {
  lines <- c("a\t\tTP53\tATM\t", "b\t\tMYC\t")
  expect_identical(expect_silent(sets_in(lines, ".txt")), two)
  expect_identical(plain_sets(gene_sets(input_file(lines, ".txt"))), two)
  expect_input_warning(sets_in(c("set\tgenes", "a\tTP53,ATM"), ".txt"), "one cell of genes")
})

test_that("GMX columns may be short, padded or without descriptions", {
  expect_identical(sets_in(c("a\tb", "x\ty", "TP53\tMYC", "ATM\tnull"), ".gmx"), two)
  expect_identical(sets_in(c("a\tb", "\t", "TP53\tMYC", "ATM\tNA", "NA\tNA"), ".gmx")$b, "MYC")
  expect_identical(sets_in(c("b\ta", "x\ty", "MYC\tTP53", "\tATM"), ".gmx"), rev(two))
  expect_identical(sets_in(c("a\tb", "\t", "TP53\tMYC", "ATM"), ".gmx"), two)
})

test_that("a GRP set is named by its first lines or by its file", {
  expect_identical(sets_in(c("a", "> about a", "TP53", "ATM"), ".grp"), two["a"])
  file <- input_file(c("# note", "TP53", "ATM"), ".GRP")
  expect_named(read_gene_sets(file), sub(".GRP", "", basename(file)))
  expect_identical(read_gene_sets(file)[[1]], two$a)
  expect_input_error(sets_in(c("TP53", "ATM\tMYC"), ".grp"), "line 2")
})

test_that("the columns of a table are found by name, by content or as the user says", {
  rows <- c("a,TP53", "b,MYC", "a,ATM")
  expect_identical(expect_silent(sets_in(rows, ".csv")), two)
  expect_identical(sets_in(c("source,target", rows), ".csv"), two)
  expect_identical(sets_in(c("source,target,weight", paste0(rows, ",1")), ".csv"), two)
  expect_identical(sets_in(c("Gene,Pathway", "TP53,a", "MYC,b", "ATM,a"), ".csv"), two)
  expect_identical(sets_in(c('"","V1","V2"', paste0(1:3, ",", rows)), ".csv"), two)
  expect_identical(sets_in(c("set,gene", paste0(1:3, ",", rows)), ".csv"), two)
  expect_identical(sets_in(c("set,gene", rows[1], "set,gene", rows[-1]), ".csv"), two)
  expect_identical(sets_in(c("set,gene,note", paste0(rows, ',"x\ny"')), ".csv"), two)
  expect_named(sets_in(c("TP53,GO:1", "ATM,GO:1"), ".csv"), "GO:1")
  expect_identical(sets_in(c("set1,gene1", "set2,gene2"), ".csv")$set1, "gene1")
  noted <- c("ID,Note,geneID", sub(",", ",x,", rows))
  expect_identical(sets_in(noted, ".csv", set = 1, gene = 3), two)
  wide <- c("p,q,r", paste0(rows, ",1"))
  expect_input_error(sets_in(wide, ".csv"), "unclear which columns")
  expect_identical(sets_in(wide, ".csv", set = "p", gene = 2), two)
})

test_that("a faulty row is named by its line", {
  expect_input_error(sets_in(c("set,gene", "a,MYC", "b, c,ATM", "a,ATM"), ".csv"), "Line 3")
  expect_input_error(sets_in(c("set,gene", "a,MYC", "", ",ATM", "a,ATM"), ".csv"), "Line 4")
  expect_input_warning(sets_in(c("set,gene", "a,MYC", "b,", "a,ATM"), ".csv"), "line 3")
  expect_input_warning(sets <- sets_in(c("set,gene", "b,MYC", "b,#N/A"), ".csv"), "line 3")
  expect_identical(sets, two["b"])
  expect_input_error(sets_in("a\t\tMYC", ".gmt", gene = 2), "only with a table")
  expect_input_error(sets_in("a\t\tMYC", ".gmt", fromat = "gmt"), "fromat")
})
