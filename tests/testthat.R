library(testthat)
library(foglasso)

test_check("foglasso")
