//! Delimited text as records. A line is cut at its separators, unless that would cut a quoted
//! cell. Then the csv crate's parser reads it, but a stray quote may not swallow the rows below.

use std::borrow::Cow;

use csv_core::{ReadFieldResult, Reader, ReaderBuilder};
use memchr::{memchr2, memchr2_iter, memchr_iter};

/// How far below its own line a quoted cell may end, in bytes.
const REACH: usize = 1 << 20;

pub struct Records<'a> {
    text: &'a [u8],
    separator: u8,
    parser: Reader,
    scratch: Vec<u8>,
    lines: usize,
    /// The current record. Cells that the parser has not read keep their quotes.
    pub cells: Vec<Cow<'a, [u8]>>,
    /// The lines with a quote that opens a cell but was read as plain text.
    pub strays: Vec<i32>,
}

fn is_unpaired(text: &[u8]) -> bool {
    text.iter().filter(|&&byte| byte == b'"').count() % 2 == 1
}

impl<'a> Records<'a> {
    /// With a line feed as the `separator`, each line is one cell.
    pub fn new(text: &'a [u8], separator: u8, skip: usize) -> Self {
        let parser = ReaderBuilder::new().delimiter(separator).build();
        let (scratch, cells, strays) = Default::default();
        let mut records = Self { text, separator, parser, scratch, lines: 0, cells, strays };
        while records.lines < skip && !records.text.is_empty() {
            records.cut_line();
        }
        records
    }

    /// Moves to the next record, which may be blank, and returns the number of its first line.
    pub fn advance(&mut self) -> Option<usize> {
        let (text, number, above) = (self.text, self.lines + 1, self.cells.len());
        let line = self.cut_line();
        let open =
            |cell: &Cow<[u8]>| cell.trim_ascii_start().starts_with(b"\"") && is_unpaired(cell);
        if self.separator != b'\n' && self.cells.iter().any(open) {
            let (cells, record) = self.parse(&text[..text.len().min(line.len() + REACH)]);
            if self.is_stray(&cells, record, above) {
                self.strays.push(number as i32);
            } else {
                while text.len() - self.text.len() < record.len() {
                    self.cut_line();
                }
                self.cells = cells;
            }
        }
        (!text.is_empty()).then_some(number)
    }

    /// Takes the next line, and cuts it into `cells`. Any run of spaces and tabs is one space.
    fn cut_line(&mut self) -> &'a [u8] {
        // Joined files have a byte-order mark each.
        let text = self.text.strip_prefix(b"\xef\xbb\xbf").unwrap_or(self.text);
        let (line, rest) = text.split_at(memchr2(b'\n', b'\r', text).unwrap_or(text.len()));
        // `\r\r\n` is one line end.
        let returns = rest.iter().take_while(|&&byte| byte == b'\r').count();
        let fed = rest.get(returns) == Some(&b'\n');
        self.text = &rest[returns + usize::from(fed)..];
        self.lines += if fed { 1 } else { returns };
        self.cells.clear();
        let (spaced, mut start) = (self.separator == b' ', 0);
        let other = if spaced { b'\t' } else { self.separator };
        for end in memchr2_iter(self.separator, other, line).chain([line.len()]) {
            if !spaced || end > start {
                self.cells.push(Cow::Borrowed(&line[start..end]));
            }
            start = end + 1;
        }
        line
    }

    /// The cells and the text of the first record of `text`.
    fn parse(&mut self, text: &'a [u8]) -> (Vec<Cow<'a, [u8]>>, &'a [u8]) {
        self.parser.reset();
        self.scratch.resize(text.len().max(self.scratch.len()), 0);
        let (mut cells, mut read) = (Vec::new(), 0);
        loop {
            // The parser takes a quote for one only at the very start of a cell.
            read += text[read..].iter().take_while(|&&byte| byte == b' ').count();
            let (result, length, written) =
                self.parser.read_field(&text[read..], &mut self.scratch);
            cells.push(Cow::Owned(self.scratch[..written].to_vec()));
            read += length;
            if result != (ReadFieldResult::Field { record_end: false }) {
                return (cells, text[..read].trim_ascii_end());
            }
        }
    }

    /// Quotes are stray if they are unpaired, or if what they join are whole rows or their cells.
    fn is_stray(&self, cells: &[Cow<[u8]>], record: &[u8], above: usize) -> bool {
        let tabbed = self.separator == b'\t' && cells.iter().any(|cell| cell.contains(&b'\t'));
        let width = if above > 1 { above } else { self.cells.len() };
        let lines = record.split(|&byte| byte == b'\n' || byte == b'\r');
        let below: Vec<_> = lines.skip(1).filter(|line| !line.is_empty()).collect();
        let whole =
            below.iter().filter(|row| memchr_iter(self.separator, row).count() + 1 == width);
        let rows = match below.len() {
            0 => tabbed && self.cells.len() == above,
            count => tabbed || (self.cells.len() >= width && 2 * whole.count() >= count),
        };
        rows || is_unpaired(record)
    }
}
