//! Delimited text as records. A line without quotes is cut at its separators, and all others go
//! to the csv crate's parser, which is kept from letting a stray quote swallow the rows below.

use csv_core::{ReadRecordResult, Reader, ReaderBuilder};
use memchr::{memchr, memchr2, memchr_iter};

/// How far below its own line a quoted cell may end, in bytes.
const REACH: usize = 1 << 20;

pub struct Records<'a> {
    text: &'a [u8],
    separator: u8,
    parser: Reader,
    /// The current record if it has no quotes. Otherwise the parser has put it in `fields`.
    plain: Option<&'a [u8]>,
    fields: Vec<u8>,
    ends: Vec<usize>,
    width: usize,
    lines: usize,
    /// The lines with a quote that opens a cell but was read as plain text.
    pub strays: Vec<i32>,
}

/// The first line, the text after it, and how many line ends lay between. `\r\r\n` is one.
fn split_line(text: &[u8]) -> (&[u8], &[u8], usize) {
    let (line, rest) = text.split_at(memchr2(b'\n', b'\r', text).unwrap_or(text.len()));
    let returns = rest.iter().take_while(|&&byte| byte == b'\r').count();
    match rest.get(returns) {
        Some(b'\n') => (line, &rest[returns + 1..], 1),
        _ => (line, &rest[returns..], returns),
    }
}

/// The parser takes a quote for one only at the very start of a cell, so not in `a, "b, c"`.
fn unpadded(line: &[u8], separator: u8) -> Vec<u8> {
    let parts = line.split(|&byte| byte == separator).map(|part| match part.trim_ascii_start() {
        quoted @ [b'"', ..] => quoted,
        _ => part,
    });
    parts.collect::<Vec<_>>().join(&separator)
}

impl<'a> Records<'a> {
    pub fn new(text: &'a [u8], separator: u8, skip: usize) -> Self {
        let mut records = Self {
            text,
            separator,
            parser: ReaderBuilder::new().delimiter(separator).build(),
            plain: None,
            fields: vec![0; 1024],
            ends: vec![0; 64],
            width: 0,
            lines: 0,
            strays: Vec::new(),
        };
        while records.lines < skip && !records.text.is_empty() {
            records.width = memchr_iter(separator, records.take_line()).count() + 1;
        }
        records
    }

    /// The fields of the current record.
    pub fn fields(&self) -> impl Iterator<Item = &[u8]> {
        let (text, gap) = self.plain.map_or((&self.fields[..], 0), |line| (line, 1));
        let ends = self.ends[..self.width].iter();
        ends.scan(0, move |start, &end| Some(&text[std::mem::replace(start, end + gap)..end]))
    }

    /// Moves to the next record, and returns the number of its first line.
    pub fn advance(&mut self) -> Option<usize> {
        while !self.text.is_empty() {
            let (text, number) = (self.text, self.lines + 1);
            let line = self.take_line();
            if line.is_empty() {
                continue;
            }
            let quotes = self.separator != 0 && memchr(b'"', line).is_some();
            if !(quotes && self.parse_quoted(text, line, number)) {
                self.ends.clear();
                self.ends.extend(memchr_iter(self.separator, line).chain([line.len()]));
                (self.plain, self.width) = (Some(line), self.ends.len());
            }
            return Some(number);
        }
        None
    }

    fn take_line(&mut self) -> &'a [u8] {
        // Joined files have a byte-order mark each.
        let text = self.text.strip_prefix(b"\xef\xbb\xbf").unwrap_or(self.text);
        let (line, rest, ends) = split_line(text);
        self.text = rest;
        self.lines += ends;
        line
    }

    /// Parses the record that `text` starts with, unless its quotes cannot be meant as quotes.
    fn parse_quoted(&mut self, text: &'a [u8], line: &[u8], number: usize) -> bool {
        let above = self.width;
        let length = self.parse(&text[..text.len().min(line.len() + REACH)]);
        let record = text[..length].trim_ascii_end();
        let tabs = self.separator == b'\t';
        let tabbed = tabs && self.fields().any(|field| field.contains(&b'\t'));
        let spans = self.fields().any(|field| memchr2(b'\n', b'\r', field).is_some());
        if !spans && !tabbed {
            let padded = |field: &[u8]| field.starts_with(b" ") && field.contains(&b'"');
            if self.fields().any(padded) {
                self.parse(&unpadded(line, self.separator));
            }
            // Between tabs a quote is mostly text, as in `"weak" binding`. R unquotes whole cells.
            return !tabs;
        }
        // Quotes are stray if they are unpaired, or if the lines that they join are whole rows.
        let cells = |line: &[u8]| memchr_iter(self.separator, line).count() + 1;
        let below = record.split(|&byte| byte == b'\n' || byte == b'\r').skip(1);
        let below: Vec<_> = below.filter(|line| !line.is_empty()).map(cells).collect();
        let width = if above > 1 { above } else { cells(line) };
        let whole = below.iter().filter(|&&count| count == width).count();
        let rows = match spans {
            true => tabbed || (cells(line) >= width && 2 * whole >= below.len()),
            false => cells(line) == above,
        };
        if rows || memchr_iter(b'"', record).count() % 2 == 1 {
            self.strays.push(number as i32);
            return false;
        }
        while text.len() - self.text.len() < record.len() {
            self.take_line();
        }
        true
    }

    /// Parses the first record of `text`, and returns its length.
    fn parse(&mut self, text: &[u8]) -> usize {
        self.parser.reset();
        let (mut read, mut written) = (0, 0);
        (self.plain, self.width) = (None, 0);
        loop {
            let (fields, ends) = (&mut self.fields[written..], &mut self.ends[self.width..]);
            let step = self.parser.read_record(&text[read..], fields, ends);
            (read, written, self.width) = (read + step.1, written + step.2, self.width + step.3);
            match step.0 {
                ReadRecordResult::InputEmpty => {}
                ReadRecordResult::OutputFull => self.fields.resize(2 * self.fields.len(), 0),
                ReadRecordResult::OutputEndsFull => self.ends.resize(2 * self.ends.len(), 0),
                ReadRecordResult::Record | ReadRecordResult::End => return read,
            }
        }
    }
}
