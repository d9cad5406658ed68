//! The cells of delimited text, as numbers into a list of their distinct texts.

use extendr_api::prelude::*;
use rustc_hash::FxHashMap;

use crate::records::Records;

/// R's `NA_integer_`.
const BLANK: i32 = i32::MIN;
pub const TOO_LARGE: &str = "It holds more than fits in memory.";

/// A value, or why the file cannot be read.
pub type Read<T> = std::result::Result<T, &'static str>;

/// The list that R gets: the `value`, or else the `error`.
pub fn outcome(work: impl FnOnce() -> Read<Robj>) -> List {
    work().map_or_else(|error| list!(error = error), |value| list!(value = value))
}

/// Fails where `Vec::push` would end the process.
fn push(values: &mut Vec<i32>, value: usize) -> Read<()> {
    values.try_reserve(1).map_err(|_| TOO_LARGE)?;
    values.push(if value == 0 { BLANK } else { i32::try_from(value).map_err(|_| TOO_LARGE)? });
    Ok(())
}

#[derive(Default)]
struct Texts {
    numbers: FxHashMap<Box<[u8]>, usize>,
    /// Each text with a zero byte after it, as `readBin()` takes them.
    joined: Vec<u8>,
}

impl Texts {
    fn number(&mut self, text: &[u8]) -> Read<usize> {
        if let Some(&number) = self.numbers.get(text) {
            return Ok(number);
        }
        if text.len() > 1 << 26 {
            return Err("It has a cell of over 64 MB.");
        }
        self.numbers.try_reserve(1).map_err(|_| TOO_LARGE)?;
        self.joined.try_reserve(text.len() + 1).map_err(|_| TOO_LARGE)?;
        self.joined.extend_from_slice(text);
        self.joined.push(0);
        self.numbers.insert(text.into(), self.numbers.len() + 1);
        Ok(self.numbers.len())
    }
}

/// Reads at most `rows` records below line `skip`. The distinct `columns` come as a vector each,
/// and the cells from column `rest` on as one list. Without a `separator` a line is one cell.
#[extendr]
fn rust_read_cells(
    text: &[u8],
    separator: &str,
    skip: i32,
    rows: f64,
    columns: &[i32],
    rest: f64,
) -> List {
    outcome(|| {
        let separator = separator.bytes().next().unwrap_or(0);
        let mut records = Records::new(text, separator, skip as usize);
        let mut texts = Texts::default();
        let (mut lines, mut chosen) = (Vec::new(), vec![Vec::new(); columns.len()]);
        let mut others: [Vec<i32>; 3] = Default::default();
        if memchr::memchr(0, text).is_some() {
            return Err("It is not a text file: it holds zero bytes.");
        }
        // Any run of spaces and tabs is one space.
        let spaced = separator == b' ';
        let parts = if spaced && memchr::memchr(b'\t', text).is_some() { usize::MAX } else { 1 };
        while (lines.len() as f64) < rows {
            let Some(line) = records.advance() else { break };
            push(&mut lines, line)?;
            chosen.iter_mut().try_for_each(|values| push(values, 0))?;
            let cells = records.fields().flat_map(|field| field.splitn(parts, |&b| b == b'\t'));
            for (cell, column) in cells.filter(|cell| !(spaced && cell.is_empty())).zip(1..) {
                let cell = if separator == 0 { cell } else { cell.trim_ascii() };
                if cell.is_empty() {
                    continue;
                }
                if let Some(at) = columns.iter().position(|&chosen| chosen == column) {
                    chosen[at][lines.len() - 1] = texts.number(cell)? as i32;
                } else if f64::from(column) >= rest {
                    let values = [texts.number(cell)?, line, column as usize];
                    others.iter_mut().zip(values).try_for_each(|(to, value)| push(to, value))?;
                }
            }
        }
        let [value, line, column] = others;
        Ok(list!(
            text = Raw::from_bytes(&texts.joined),
            count = texts.numbers.len() as f64,
            line = lines,
            columns = List::from_values(chosen),
            rest = list!(value = value, line = line, column = column),
            strays = records.strays
        )
        .into())
    })
}

extendr_module! {
    mod cells;
    fn rust_read_cells;
}
