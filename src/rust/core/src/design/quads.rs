//! Single-precision copies of the working set's dense columns, multiplied four at a time.

use std::collections::HashMap;

use rayon::prelude::*;

use super::{Design, Products, GRAIN, MOST_PARTS};
use crate::linalg::{axpy_four, dot_four, narrow, normalise, LANES};

/// The copies may always hold this many values. Beyond that they get a quarter of the matrix's bytes.
const LEAST_BUDGET: usize = 1 << 24;

/// Columns scaled to a root mean square of 1. Empty where they would take too much memory.
#[derive(Default)]
pub(super) struct Singles {
    columns: HashMap<usize, Vec<f32>>,
}

impl Singles {
    /// Holds the columns of `variables`, and no others.
    pub fn hold(&mut self, design: &Design, variables: &[usize]) {
        let budget = LEAST_BUDGET.max(design.x.rows() * design.x.columns() / 2);
        let needed = design.samples() * variables.len().min(design.scaling.len());
        if needed > budget {
            return self.columns.clear();
        }
        let mut old = std::mem::replace(&mut self.columns, HashMap::with_capacity(variables.len()));
        for &variable in variables {
            let j = design.split(variable).0;
            self.columns.entry(j).or_insert_with(|| {
                old.remove(&j).unwrap_or_else(|| {
                    let unit = [design.scaling[j].spread.recip()];
                    narrow(&design.forward(&[j * design.classes], &unit)[..design.samples()], 1.0)
                })
            });
        }
    }

    /// `None` if there are no copies.
    pub fn products(&self, design: &Design, variables: &[usize]) -> Option<impl Products + '_> {
        if self.columns.is_empty() {
            return None;
        }
        let mut by_class = vec![Vec::new(); design.classes];
        for (at, &variable) in variables.iter().enumerate() {
            let (j, k) = design.split(variable);
            by_class[k].push((at, design.scaling[j].spread, self.columns[&j].as_slice()));
        }
        let by_class = by_class.iter().map(|entries| entries.chunks(4).map(Quad::new).collect());
        let by_class = by_class.collect();
        Some(Quads { samples: design.samples(), width: variables.len(), by_class })
    }
}

struct Quad<'a> {
    at: [usize; 4],
    spread: [f64; 4],
    columns: [&'a [f32]; 4],
}

impl<'a> Quad<'a> {
    /// From places, spreads and columns. Fewer than four repeat the first with a spread of 0.
    fn new(entries: &[(usize, f64, &'a [f32])]) -> Self {
        let entry = |c: usize| *entries.get(c).unwrap_or(&(entries[0].0, 0.0, entries[0].2));
        Self {
            at: std::array::from_fn(|c| entry(c).0),
            spread: std::array::from_fn(|c| entry(c).1),
            columns: std::array::from_fn(|c| entry(c).2),
        }
    }
}

struct Quads<'a> {
    samples: usize,
    width: usize,
    by_class: Vec<Vec<Quad<'a>>>,
}

impl Quads<'_> {
    fn part_length(&self, quads: &[Quad]) -> usize {
        quads.len().div_ceil(MOST_PARTS).max(GRAIN / self.samples + 1)
    }
}

impl Products for Quads<'_> {
    fn forward(&self, coef: &[f64]) -> Vec<f64> {
        let n = self.samples;
        let mut out = vec![0.0; n * self.by_class.len()];
        for (quads, out) in self.by_class.iter().zip(out.chunks_exact_mut(n)) {
            let part = |quads: &[Quad]| {
                let factors = quads
                    .iter()
                    .map(|quad| std::array::from_fn(|c| coef[quad.at[c]] * quad.spread[c]));
                let factors: Vec<[f64; 4]> = factors.collect();
                let (size, factors) = normalise(factors.as_flattened());
                let mut sum = vec![0.0; n.next_multiple_of(LANES)];
                for (quad, factors) in quads.iter().zip(factors.chunks_exact(4)) {
                    axpy_four(std::array::from_fn(|c| factors[c]), quad.columns, &mut sum);
                }
                (size, sum)
            };
            let parts: Vec<_> = quads.par_chunks(self.part_length(quads)).map(part).collect();
            for (size, sum) in parts {
                out.iter_mut().zip(sum).for_each(|(out, sum)| *out += size * f64::from(sum));
            }
        }
        out
    }

    fn backward(&self, r: &[f64]) -> Vec<f64> {
        let mut out = vec![0.0; self.width];
        for (quads, r) in self.by_class.iter().zip(r.chunks_exact(self.samples)) {
            let (size, r) = normalise(r);
            let each = quads.par_iter().with_min_len(self.part_length(quads));
            let sums: Vec<[f32; 4]> = each.map(|quad| dot_four(quad.columns, &r)).collect();
            for (quad, sums) in quads.iter().zip(sums) {
                (0..4).for_each(|c| out[quad.at[c]] += size * quad.spread[c] * f64::from(sums[c]));
            }
        }
        out
    }
}
