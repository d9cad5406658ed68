test_that("no name is defined twice, which R would settle in silence by the order of the files", {
  files <- Sys.glob(test_path("..", "..", "R", "*.R"))
  skip_if(length(files) == 0, "The sources are not beside the tests.")
  definitions <- Filter(function(code) rlang::is_call(code, "<-"), unlist(lapply(files, parse)))
  names <- vapply(definitions, function(code) deparse(code[[2]]), "")
  expect_gt(length(names), 100)
  expect_identical(names[duplicated(names)], character())
})
