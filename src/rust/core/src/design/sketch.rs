//! A 16-bit copy of a dense matrix, from which products follow with a proven error.
//!
//! Outside the working set the solver needs only an upper bound on the gradient's size. The copy
//! gives one from a quarter of the bytes, and all fits on the same matrix share it.

use std::sync::OnceLock;

use crate::linalg::{normalise, quantise, range, weighted_rows, BLOCK};

/// Single-precision sums are cut into runs of this length, which limits their rounding.
const RUN: usize = 128;
/// The error of a product, in steps of the copy times the sum of `|r|`: half a step from the copy
/// itself, and `2^15 * 2^-24` from each of a term's `RUN + 2` or fewer roundings.
const ERROR: f64 = 0.51 + (RUN + 2) as f64 / 512.0;

/// Columns that are copied together, when a fit first asks for one of them. Each is
/// `middle + step * level`, to within half a step.
#[derive(Debug)]
struct Block {
    rows: Vec<[i16; BLOCK]>,
    middle: [f64; BLOCK],
    step: [f64; BLOCK],
}

#[derive(Debug)]
pub(super) struct Sketch<'a> {
    values: &'a [f64],
    rows: usize,
    blocks: Vec<OnceLock<Block>>,
}

/// A vector to multiply by, as `size * values`.
pub(super) struct Probe {
    values: Vec<f32>,
    size: f64,
    total: f64,
    absolute_total: f64,
}

impl Probe {
    pub fn new(r: &[f64]) -> Self {
        let (size, values) = normalise(r);
        Self {
            values,
            size,
            total: r.iter().sum(),
            absolute_total: r.iter().map(|r| r.abs()).sum(),
        }
    }
}

impl<'a> Sketch<'a> {
    pub fn new(values: &'a [f64], rows: usize, columns: usize) -> Self {
        Self {
            values,
            rows,
            blocks: (0..columns.div_ceil(BLOCK)).map(|_| OnceLock::new()).collect(),
        }
    }

    fn copy(&self, block: usize) -> Block {
        let mut copy =
            Block { rows: vec![[0; BLOCK]; self.rows], middle: [0.0; BLOCK], step: [0.0; BLOCK] };
        let mut levels = vec![0; self.rows];
        let columns = self.values[block * BLOCK * self.rows..].chunks_exact(self.rows);
        for (at, column) in columns.take(BLOCK).enumerate() {
            let (low, high) = range(column);
            let middle = 0.5 * low + 0.5 * high;
            let step =
                ((high - middle).max(middle - low) / f64::from(i16::MAX)).max(f64::MIN_POSITIVE);
            quantise(column, middle, step.recip(), &mut levels);
            copy.rows.iter_mut().zip(&levels).for_each(|(row, &level)| row[at] = level);
            (copy.middle[at], copy.step[at]) = (middle, step);
        }
        copy
    }

    /// `(x - centre)' r` for the columns of a block, each with a bound on its error.
    pub fn products(
        &self,
        block: usize,
        probe: &Probe,
        centre: impl Fn(usize) -> f64,
    ) -> [(f64, f64); BLOCK] {
        let Block { rows, middle, step } = self.blocks[block].get_or_init(|| self.copy(block));
        let mut sums = [0.0; BLOCK];
        for (rows, r) in rows.chunks(RUN).zip(probe.values.chunks(RUN)) {
            sums.iter_mut()
                .zip(weighted_rows(rows, r))
                .for_each(|(sum, part)| *sum += f64::from(part));
        }
        std::array::from_fn(|at| {
            let product =
                step[at] * (probe.size * sums[at]) + (middle[at] - centre(at)) * probe.total;
            (product, ERROR * step[at] * probe.absolute_total)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bounds_hold_and_are_tight() {
        let rows = 3 * RUN + 5;
        let wave = |i: usize| ((i * i) as f64).sin();
        let shapes: [&dyn Fn(usize) -> f64; 5] = [
            &wave,
            &|i| 1e9 + wave(i),
            &|i| 1e-200 * wave(i + 1),
            &|i| if i == 7 { 1e4 } else { wave(i) },
            &|_| 0.1,
        ];
        let values: Vec<f64> = shapes.iter().flat_map(|shape| (0..rows).map(shape)).collect();
        let sketch = Sketch::new(&values, rows, shapes.len());
        let centre = |j: usize| shapes.get(j).map_or(0.0, |shape| shape(0));
        for r in [&wave as &dyn Fn(usize) -> f64, &|_| 1.0, &|i| 1e30 * wave(i + 3).powi(9)] {
            let r: Vec<f64> = (0..rows).map(r).collect();
            let products = sketch.products(0, &Probe::new(&r), centre);
            for (j, x) in values.chunks_exact(rows).enumerate() {
                let exact = x.iter().zip(&r).map(|(x, r)| (x - centre(j)) * r).sum::<f64>();
                let (low, high) = range(x);
                let slack = 3e-5 * (high - low + 1e-300) * r.iter().map(|r| r.abs()).sum::<f64>();
                let (product, error) = products[j];
                assert!((product - exact).abs() <= error && error <= slack, "column {j}");
            }
        }
    }
}
