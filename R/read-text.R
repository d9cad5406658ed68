# A file as blocks of whole lines of UTF-8, so that no string ever holds all of a large file.

# Calls `visit(text, first)` on each block, where every line of `text` ends in "\n" and `first`
# is the number of its first line. Returns the list of results.
map_blocks <- function(source, visit, head = FALSE, block = if (head) 2^18 else 2^23) {
  con <- open_bytes(source)
  on.exit(close(con))
  results <- list()
  rest <- raw()
  count <- 0
  first <- 1
  repeat {
    bytes <- read_block(con, block, source)
    count <- count + attr(bytes, "count")
    check_text_size(source, count)
    done <- length(bytes) == 0
    if (done) check_complete(source, count)
    bytes <- c(rest, bytes)
    end <- if (done) length(bytes) else last_line_end(bytes)
    if (length(bytes) - end > 2^26) abort_file(source, c(x = "It has a line of over 64 MB."))
    rest <- bytes[seq.int(end + 1, length.out = length(bytes) - end)]
    if (end > 0) {
      length(bytes) <- end
      text <- decode_block(bytes, source, first, quiet = head)
      results[[length(results) + 1]] <- visit(text, first)
      first <- first + sum(charToRaw(text) == as.raw(10))
    }
    if (done || (head && count >= block && first > source$skip + 20)) return(results)
  }
}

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
  if (length(grepRaw(as.raw(0), bytes, fixed = TRUE)) > 0) {
    abort_file(source, c(x = "It is not a text file: it holds zero bytes."))
  }
  structure(bytes, count = count)
}

# Never between the halves of a CRLF, and if possible not inside a quoted cell.
last_line_end <- function(bytes) {
  ends <- grepRaw("\n", bytes, fixed = TRUE, all = TRUE)
  if (length(ends) == 0) {
    ends <- setdiff(grepRaw("\r", bytes, fixed = TRUE, all = TRUE), length(bytes))
  }
  outside <- findInterval(ends, grepRaw("\"", bytes, fixed = TRUE, all = TRUE)) %% 2 == 0
  max(0, if (any(outside)) ends[outside] else ends)
}

decode_block <- function(bytes, source, first, quiet) {
  text <- rawToChar(bytes)
  if (bytes[length(bytes)] != as.raw(10)) text <- paste0(text, "\n")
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
  text <- gsub("\\xef\\xbb\\xbf|\\x1a", "", text, perl = TRUE, useBytes = TRUE)
  Encoding(text) <- "bytes"
  text
}
