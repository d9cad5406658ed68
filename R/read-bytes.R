# A file's text as bytes: its compression, its size limit and its encoding.

size_limit <- function() {
  check_number(getOption("foglasso.max_file_bytes", 1e10), "foglasso.max_file_bytes", 1,
               finite = FALSE)
}

abort_file <- function(source, message, class = NULL) {
  caller <- list2env(list(file_label = quoted(basename(source$path))), parent = parent.frame())
  fog_abort(c("Cannot read {file_label}.", message), c(class, "foglasso_file_error"), caller)
}

starts_with_bytes <- function(bytes, hex) {
  startsWith(paste(bytes[seq_len(min(8, length(bytes)))], collapse = ""), hex)
}

text_source <- function(file, encoding = NULL, sep = NULL, skip = 0) {
  if (!is_string(file)) {
    fog_abort("{.arg file} must be the path of one file, not {show_value(file)}.")
  }
  source <- list(path = file, name = basename(file), skip = check_count(skip, "skip", 0))
  if (!file.exists(file) || dir.exists(file) || file.access(file, 4) != 0) {
    abort_file(source, c(x = "There is no readable file at {.file {file}}."))
  }
  source$path <- normalizePath(file)
  if (!is.null(sep)) source$sep <- check_choice(sep, c("\t", ",", ";", "|", " "), "sep")
  magic <- first_bytes(source$path, 8)
  packings <- c(gzip = "1f8b", bzip2 = "425a68", xz = "fd377a585a", zip = "504b0304")
  source$packing <- c(names(packings)[starts_with_bytes(magic, packings)], "none")[1]
  if (starts_with_bytes(magic, "d0cf11e0")) abort_workbook(source)
  check_text_size(source, file.size(file))
  if (source$packing == "zip") source$name <- zip_member(source)
  if (!source$packing %in% c("none", "zip")) check_text_size(source, unpacked_size(source))
  source$label <- quoted(source$name)
  source$bytes <- all_bytes(source)
  source$encoding <- find_encoding(source, encoding)
  if (is_wide(source$encoding)) {
    text <- tryCatch(iconv(list(source$bytes), source$encoding, "UTF-8"), error = function(e) NA)
    if (is.na(text)) abort_file(source, c(x = "It is not valid {source$encoding} text."))
    source$bytes <- charToRaw(text)
  }
  source
}

first_bytes <- function(path, count, from = 0) {
  con <- file(path, "rb", raw = TRUE)
  on.exit(close(con))
  if (from > 0) seek(con, from)
  readBin(con, "raw", count)
}

abort_workbook <- function(source) {
  abort_file(source, c(x = "It is a spreadsheet workbook. Save the sheet as CSV or text."))
}

check_text_size <- function(source, bytes) {
  if (bytes <= size_limit()) return(invisible())
  abort_file(source, c(
    x = "Its text is larger than the limit of {with_commas(size_limit())} bytes.",
    i = "Use the file of one species, or raise {.code options(foglasso.max_file_bytes)}."
  ), "foglasso_too_large")
}

# An estimate from the start of the file, so that a huge one is refused without unpacking it all.
unpacked_size <- function(source) {
  # bzip2 yields nothing until it has a whole block, of up to 900 kB.
  probe <- if (source$packing == "bzip2") 2^20 else 2^17
  size <- file.size(source$path)
  if (size <= probe) return(size)
  piece <- tempfile()
  writeBin(first_bytes(source$path, probe), piece)
  con <- gzfile(piece, "rb")
  on.exit({
    close(con)
    unlink(piece)
  })
  estimate <- 0
  read <- function() tryCatch(suppressWarnings(readBin(con, "raw", 2^18)), error = function(e) NULL)
  while (estimate <= size_limit() && length(bytes <- read()) > 0) {
    estimate <- estimate + length(bytes) / probe * size
  }
  estimate
}

zip_member <- function(source) {
  members <- or_damaged(source, utils::unzip(source$path, list = TRUE))
  if (any(members$Name %in% c("[Content_Types].xml", "content.xml"))) abort_workbook(source)
  members <- members[!grepl("/$|^__MACOSX/", members$Name, useBytes = TRUE), ]
  if (nrow(members) != 1) {
    abort_file(source, c(x = "It is an archive of {nrow(members)} files. Unzip the one to read."))
  }
  check_text_size(source, members$Length)
  members$Name
}

abort_damaged <- function(source) {
  abort_file(source, c(x = "It is damaged or cut short. Download or copy it again."))
}

or_damaged <- function(source, code) {
  value <- tryCatch(code, error = function(e) NULL, warning = function(w) NULL)
  value %||% abort_damaged(source)
}

all_bytes <- function(source) {
  con <- or_damaged(source, switch(source$packing,
    zip = unz(source$path, source$name, "rb"),
    none = file(source$path, "rb", raw = TRUE),
    gzfile(source$path, "rb")
  ))
  on.exit(close(con))
  size <- if (source$packing == "none") file.size(source$path) else 2^22
  blocks <- list()
  while (length(block <- or_damaged(source, readBin(con, "raw", size))) > 0) {
    blocks <- c(blocks, list(block))
    check_text_size(source, sum(as.double(lengths(blocks))))
    size <- 2^22
  }
  bytes <- if (length(blocks) == 1) blocks[[1]] else as.raw(unlist(blocks))
  check_complete(source, length(bytes), bytes[length(bytes)])
  bytes
}

# In other encodings the separators are ASCII, so only the distinct cells need decoding.
is_wide <- function(encoding) any(grepl("^(UTF-?(16|32)|UCS)", toupper(encoding)))

# R reads a truncated gzip or bzip2 stream without complaint, so their endings are checked here.
check_complete <- function(source, count, last) {
  if (!source$packing %in% c("gzip", "bzip2")) return(invisible())
  ending <- first_bytes(source$path, 11, file.size(source$path) - 11)
  complete <- if (source$packing == "gzip") {
    # The length of the last member, which is the whole text unless several were joined. In a cut
    # file it is any number, so a smaller one counts only if the `last` byte ends a line.
    stated <- sum(as.integer(ending[8:11]) * 256^(0:3))
    stated == count %% 2^32 || (stated < count && any(last %in% as.raw(c(10, 13))))
  } else {
    bits <- function(bytes) paste(rev(as.integer(rawToBits(rev(bytes)))), collapse = "")
    grepl(bits(as.raw(c(0x17, 0x72, 0x45, 0x38, 0x50, 0x90))), bits(ending), fixed = TRUE)
  }
  if (!complete) abort_damaged(source)
}

# NULL stands for UTF-8 with Windows-1252 to fall back on. What the bytes show beats `encoding`.
find_encoding <- function(source, encoding) {
  known <- is.null(encoding) ||
    (is_string(encoding) &&
       !inherits(try(iconv("a", encoding, "UTF-8"), silent = TRUE), "try-error"))
  if (!known) {
    fog_abort('{.arg encoding} must be a name that {.fn iconv} knows, such as "CP1250", not
               {show_value(encoding)}.')
  }
  bytes <- utils::head(source$bytes, 4096)
  marks <- c("UTF-32LE" = "fffe0000", "UTF-32BE" = "0000feff", "UTF-16LE" = "fffe",
             "UTF-16BE" = "feff", "UTF-8" = "efbbbf")
  marked <- names(marks)[starts_with_bytes(bytes, marks)]
  if (length(marked) > 0) return(marked[1])
  zeros <- tabulate(which(bytes == 0) %% 2 + 1, 2) / max(1, length(bytes) / 2)
  if (max(zeros) > 0.5 && min(zeros) < 0.1) return(c("UTF-16LE", "UTF-16BE")[which.max(zeros)])
  encoding
}
