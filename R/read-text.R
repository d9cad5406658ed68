# A file as blocks of whole lines of UTF-8, so that no string ever holds all of a large file.

# Calls `visit(bytes, first)` on each block, where every line of `bytes` ends in "\n" and `first`
# is the number of its first line. Returns the list of results.
map_blocks <- function(source, visit, head = FALSE, block = ifelse(head, 2^18, 2^21)) {
  con <- open_bytes(source)
  on.exit(close(con))
  results <- list()
  rest <- last <- raw()
  count <- 0
  first <- 1
  repeat {
    read <- read_block(con, max(block, 4 * (length(rest) %/% 4)), source)
    count <- count + read$count
    check_text_size(source, count)
    done <- read$count == 0
    if (done) check_complete(source, count, last)
    last <- read$bytes[length(read$bytes)]
    bytes <- c(rest, read$bytes)
    end <- if (done) length(bytes) else last_line_end(bytes)
    if (length(bytes) - end > 2^26) abort_file(source, c(x = "It has a line of over 64 MB."))
    rest <- bytes[seq.int(end + 1, length.out = length(bytes) - end)]
    if (end > 0) {
      bytes <- decode_block(readBin(bytes, "raw", end), source, first, quiet = head)
      results[[length(results) + 1]] <- visit(bytes, first)
      first <- first + length(find_bytes("\n", bytes))
    }
    if (done || all(head, count >= block, first > source$skip + 20)) return(results)
  }
}

find_bytes <- function(pattern, bytes, ...) grepRaw(pattern, bytes, ..., fixed = TRUE, all = TRUE)

has_bytes <- function(pattern, bytes) length(grepRaw(pattern, bytes, fixed = TRUE)) > 0

is_wide <- function(encoding) any(grepl("^UTF-(16|32)", encoding))

# UTF-16 and UTF-32 become UTF-8 at once, since their bytes cannot be searched for line ends.
read_block <- function(con, size, source) {
  bytes <- or_damaged(source, readBin(con, "raw", size))
  count <- length(bytes)
  if (is_wide(source$encoding) && count > 1) {
    high <- bytes[count - (source$encoding == "UTF-16BE")]
    if (startsWith(source$encoding, "UTF-16") && high >= 0xd8 && high <= 0xdb) {
      bytes <- c(bytes, or_damaged(source, readBin(con, "raw", 2)))
      count <- length(bytes)
    }
    text <- tryCatch(iconv(list(bytes), source$encoding, "UTF-8"), error = function(e) NA)
    if (is.na(text)) abort_file(source, c(x = "It is not valid {source$encoding} text."))
    bytes <- charToRaw(text)
  }
  if (has_bytes(as.raw(0), bytes)) {
    abort_file(source, c(x = "It is not a text file: it holds zero bytes."))
  }
  list(bytes = bytes, count = count)
}

# Never between the halves of a CRLF, and if possible not inside a quoted cell.
last_line_end <- function(bytes) {
  quotes <- find_bytes("\"", bytes)
  ends <- if (length(quotes) == 0) find_bytes("\n", bytes, offset = max(1, length(bytes) - 4096))
  if (length(ends) == 0) ends <- find_bytes("\n", bytes)
  if (length(ends) == 0) ends <- setdiff(find_bytes("\r", bytes), length(bytes))
  outside <- findInterval(ends, quotes) %% 2 == 0
  max(0, if (any(outside)) ends[outside] else ends)
}

decode_block <- function(bytes, source, first, quiet) {
  if (bytes[length(bytes)] != as.raw(10)) bytes <- c(bytes, as.raw(10))
  text <- rawToChar(bytes)
  plain <- !grepl("[\\r\\x1a\\x80-\\xff]", text, perl = TRUE, useBytes = TRUE)
  if (plain) return(bytes)
  text <- gsub("\r*+\n|\r", "\n", text, perl = TRUE, useBytes = TRUE)
  encoding <- source$encoding %||% "UTF-8"
  is_utf8 <- is_wide(encoding) || toupper(encoding) %in% c("UTF-8", "UTF8")
  if (!is_utf8 || !validUTF8(text)) {
    lines <- strsplit(text, "\n", fixed = TRUE, useBytes = TRUE)[[1]]
    odd <- if (is_utf8) which(!validUTF8(lines)) else seq_along(lines)
    lines[odd] <- iconv(lines[odd], source$encoding %||% "CP1252", "UTF-8")
    bad <- which(is.na(lines) | !validUTF8(lines))
    if (length(bad) > 0) {
      abort_file(source, c(
        x = "Line {with_commas(first + bad[1] - 1)} is not valid {encoding}.",
        i = "Give the file's {.arg encoding}, or save it as UTF-8."
      ))
    }
    if (is.null(source$encoding) && !quiet) {
      fog_warn(c(
        "Line {with_commas(first + odd[1] - 1)} of {quoted(source$name)} is not UTF-8, and was
         read as Windows-1252: {quoted(lines[odd[1]])}.",
        i = 'Give {.arg encoding}: "CP1252" if that is right, or another such as "CP1250".'
      ), class = "foglasso_encoding_guessed")
    }
    Encoding(lines) <- "bytes"
    text <- paste0(lines, "\n", collapse = "")
  }
  # Byte-order marks, also where files were joined, and the end-of-file mark of DOS.
  charToRaw(gsub("\\xef\\xbb\\xbf|\\x1a", "", text, perl = TRUE, useBytes = TRUE))
}
