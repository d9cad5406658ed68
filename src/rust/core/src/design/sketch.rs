//! A small copy of the matrix: 16 bits for a dense value, and 32 for a sparse one with its row.
//!
//! Products are bound by the bytes that they read, and most need no more digits than these. All fits
//! on the same matrix share the copy.

use std::sync::OnceLock;

use super::matrix::{Column, Matrix};
use crate::linalg::{
    dense_axpys, dense_dots, max_abs, pack_dense, pack_sparse, range, sparse_axpys, sparse_dots,
    to_line, Lined, BAND, DENSE_STEP, LANES, LINE, SPARSE_STEP, TOP,
};

/// Columns are copied this many at a time, and each band of them lies together in memory.
pub(super) const BLOCK: usize = 32;
/// With fewer values than this in a band of the average column, bands cost more than they save.
const LEAST_FILL: usize = 4;
/// The roundings that a term of a product meets, beside those of the running sum in its lane.
const ROUNDINGS: usize = 24;

/// A column is `middle + unit * word`.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Packing {
    pub middle: f64,
    pub unit: f64,
    /// A bound on the norm of the copy's error.
    pub error: f64,
    /// A bound on the rounding of its product with a vector of norm 1.
    pub rounding: f64,
}

#[derive(Debug, Default)]
pub(super) struct Block {
    words: Vec<i32>,
    /// Where each column starts in the first band, then in the second, and so on.
    starts: Vec<usize>,
    packings: [Packing; BLOCK],
}

/// The copy of one column.
#[derive(Clone, Copy)]
pub(super) struct Packed<'a> {
    /// The first band, which is often the only one.
    first: &'a [i32],
    block: &'a Block,
    at: usize,
}

impl<'a> Packed<'a> {
    pub fn packing(&self) -> &'a Packing {
        &self.block.packings[self.at]
    }

    #[inline(always)]
    fn band(&self, band: usize) -> &'a [i32] {
        match band {
            0 => self.first,
            _ => self.block.column(band * BLOCK + self.at),
        }
    }
}

impl Block {
    pub fn packed(&self, at: usize) -> Packed<'_> {
        Packed { first: self.column(at), block: self, at }
    }

    /// Sparse `columns` on some `rows`. `renumbered` has each old row's new number, or -1.
    pub fn thinned(columns: &[Packed], renumbered: &[i32], rows: usize) -> Self {
        let mut block = Self::default();
        let (mut kept, mut spare) = (vec![Vec::new(); BLOCK], [(0, 0); BAND]);
        for (band, numbers) in renumbered.chunks_exact(BAND).enumerate() {
            for (column, kept) in columns.iter().zip(&mut kept) {
                // Without a branch for each value, which would often be mispredicted.
                let mut count = 0;
                for &word in column.band(band) {
                    let row = numbers[word as usize % BAND];
                    spare[count % BAND] = (row, word);
                    count += usize::from((row >= 0) & (word != 0));
                }
                kept.extend_from_slice(&spare[..count]);
            }
        }
        block.words.reserve_exact(kept.iter().map(Vec::len).sum());
        let mut rests: Vec<&[(i32, i32)]> = kept.iter().map(Vec::as_slice).collect();
        for band in 1..=rows.div_ceil(BAND) {
            for rest in &mut rests {
                let own;
                (own, *rest) =
                    rest.split_at(rest.partition_point(|e| (e.0 as usize) < band * BAND));
                block.starts.push(block.words.len());
                let low = BAND as i32 - 1;
                block.words.extend(own.iter().map(|&(row, word)| word & !low | row & low));
            }
        }
        block.starts.push(block.words.len());
        block.packings.iter_mut().zip(columns).for_each(|(own, column)| *own = *column.packing());
        block
    }

    fn column(&self, at: usize) -> &[i32] {
        &self.words[self.starts[at]..self.starts[at + 1]]
    }
}

/// Empty places for the copy of a matrix, or none if it is too sparse to gain from one.
pub(super) fn places(rows: usize, columns: usize, values: usize) -> Vec<OnceLock<Block>> {
    let pays = values >= LEAST_FILL * columns * rows.div_ceil(BAND);
    (0..if pays { columns.div_ceil(BLOCK) } else { 0 }).map(|_| OnceLock::new()).collect()
}

impl Packing {
    fn new(column: Column) -> Self {
        let (x, (low, high), step) = match column {
            Column::Dense(x) => (x, range(x), DENSE_STEP),
            Column::Sparse(_, x) => (x, (-max_abs(x), max_abs(x)), SPARSE_STEP),
        };
        let middle = 0.5 * low + 0.5 * high;
        let unit = ((high - middle).max(middle - low) / TOP).max(f64::MIN_POSITIVE);
        let (root, sum) = ((x.len() as f64).sqrt(), x.len().min(BAND) / LANES + ROUNDINGS);
        let rounding = sum as f64 * f64::from(f32::EPSILON / 2.0) * TOP * unit * root;
        Self { middle, unit, error: (0.5 * step + 1.0) * unit * root, rounding }
    }
}

impl Matrix<'_> {
    /// The copy of a column, which is made when a fit first asks for it.
    pub(super) fn packed(&self, j: usize) -> Option<Packed<'_>> {
        let place = self.sketch.get(j / BLOCK).filter(|_| j < self.columns())?;
        Some(place.get_or_init(|| self.pack(j - j % BLOCK)).packed(j % BLOCK))
    }

    fn pack(&self, first: usize) -> Block {
        let mut block = Block::default();
        let mut rest = [Column::Dense(&[]); BLOCK];
        for (at, j) in (first..self.columns()).take(BLOCK).enumerate() {
            (rest[at], block.packings[at]) = (self.column(j), Packing::new(self.column(j)));
        }
        let padding =
            LINE + BLOCK * LANES * self.rows().div_ceil(BAND) * usize::from(!self.is_dense());
        block.words.reserve_exact(padding + rest.iter().map(words).sum::<usize>());
        block.words.resize(to_line(&block.words), 0);
        for band in 1..=self.rows().div_ceil(BAND) {
            for (rest, packing) in rest.iter_mut().zip(&block.packings) {
                block.starts.push(block.words.len());
                let factor = packing.unit.recip();
                *rest = match *rest {
                    Column::Dense(x) => {
                        let (own, later) = x.split_at(x.len().min(BAND));
                        pack_dense(own, packing.middle, factor, &mut block.words);
                        Column::Dense(later)
                    }
                    Column::Sparse(rows, x) => {
                        let count = rows.partition_point(|&row| (row as usize) < band * BAND);
                        let word = |(&row, x)| pack_sparse(row as usize % BAND, x * factor);
                        block.words.extend(rows.iter().zip(&x[..count]).map(word));
                        let padding = count.next_multiple_of(LANES) - count;
                        block.words.extend(std::iter::repeat_n(0, padding));
                        Column::Sparse(&rows[count..], &x[count..])
                    }
                };
            }
        }
        block.starts.push(block.words.len());
        block
    }

    /// The length of a vector over some `rows` in the two products below.
    pub(super) fn padded(&self, rows: usize) -> usize {
        rows.next_multiple_of(if self.is_dense() { 2 * LINE } else { BAND })
    }

    /// Adds the product of each column's words with `r` to `out`.
    pub(super) fn packed_dots(&self, columns: &[Packed], r: &[f32], out: &mut [f64]) {
        for (band, r) in r.chunks(BAND).enumerate() {
            let column = |at: usize| columns[at].band(band);
            match self.is_dense() {
                true => dense_dots(column, r, out),
                false => sparse_dots(column, r.try_into().expect("whole bands"), out),
            }
        }
    }

    /// The sum of the columns' words, each times its factor.
    pub(super) fn packed_sum(&self, columns: &[Packed], factors: &[f32], rows: usize) -> Lined {
        let mut sum = Lined::zeros(self.padded(rows));
        for (band, sum) in sum.chunks_mut(BAND).enumerate() {
            let column = |at: usize| columns[at].band(band);
            match self.is_dense() {
                true => dense_axpys(column, factors, sum),
                false => sparse_axpys(column, factors, sum.try_into().expect("whole bands")),
            }
        }
        sum
    }
}

fn words(column: &Column) -> usize {
    match column {
        Column::Dense(x) => x.len().next_multiple_of(2 * LINE) / 2,
        Column::Sparse(_, x) => x.len(),
    }
}
