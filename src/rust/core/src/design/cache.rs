//! Single-precision copies of the working set's columns, for products with the Hessian.
//!
//! These products only choose a search direction, and run twice as fast on half the bytes. No
//! gradient, objective or certificate comes from them.

use std::collections::HashMap;

use rayon::prelude::*;

use super::{Design, GRAIN, MOST_PARTS};
use crate::linalg::{axpy_four, dot_four, max_abs, narrow, to_single, LANES};

/// A cache may always hold this many values. Beyond that it gets a quarter of the matrix's bytes.
const LEAST_BUDGET: usize = 1 << 24;

/// Columns of a dense design, each scaled to a root mean square of 1. Empty for a sparse design, and
/// where they would take too much memory.
#[derive(Default)]
pub(crate) struct Cache {
    columns: HashMap<usize, Vec<f32>>,
}

impl Cache {
    /// Holds the columns of `variables`, and no others.
    pub fn hold(&mut self, design: &Design, variables: &[usize]) {
        let budget = LEAST_BUDGET.max(design.x.rows() * design.x.columns() / 2);
        let needed = design.samples() * variables.len().min(design.scaling.len());
        if !design.x.is_dense() || needed > budget {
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

    /// The columns of `variables`, which are among those last given to [`Self::hold`].
    pub fn view<'a>(&'a self, design: &'a Design, variables: Vec<usize>) -> View<'a> {
        let mut quads = Vec::new();
        if !self.columns.is_empty() {
            quads.resize_with(design.classes, Vec::new);
            let mut by_class = vec![Vec::new(); design.classes];
            for (at, &variable) in variables.iter().enumerate() {
                let (j, k) = design.split(variable);
                by_class[k].push((at, design.scaling[j].spread, self.columns[&j].as_slice()));
            }
            for (quads, entries) in quads.iter_mut().zip(by_class) {
                quads.extend(entries.chunks(4).map(|chunk| {
                    // A short chunk repeats its first column with a factor of 0.
                    let entry = |c: usize| *chunk.get(c).unwrap_or(&(chunk[0].0, 0.0, chunk[0].2));
                    Quad {
                        at: std::array::from_fn(|c| entry(c).0),
                        spread: std::array::from_fn(|c| entry(c).1),
                        columns: std::array::from_fn(|c| entry(c).2),
                    }
                }));
            }
        }
        View { design, variables, quads }
    }
}

struct Quad<'a> {
    at: [usize; 4],
    spread: [f64; 4],
    columns: [&'a [f32]; 4],
}

/// Approximate products with some columns of the design.
pub(crate) struct View<'a> {
    design: &'a Design<'a>,
    pub variables: Vec<usize>,
    /// For each class. Empty where the exact products serve.
    quads: Vec<Vec<Quad<'a>>>,
}

impl View<'_> {
    fn part_length(&self, quads: &[Quad]) -> usize {
        quads.len().div_ceil(MOST_PARTS).max(GRAIN / self.design.samples() + 1)
    }

    /// `X b`.
    pub fn forward(&self, coef: &[f64]) -> Vec<f64> {
        if self.quads.is_empty() {
            return self.design.forward(&self.variables, coef);
        }
        let n = self.design.samples();
        let mut out = vec![0.0; n * self.quads.len()];
        for (quads, out) in self.quads.iter().zip(out.chunks_exact_mut(n)) {
            let part = |quads: &[Quad]| {
                let factors = quads
                    .iter()
                    .map(|quad| std::array::from_fn(|c| coef[quad.at[c]] * quad.spread[c]));
                let factors: Vec<[f64; 4]> = factors.collect();
                let size = max_abs(factors.as_flattened()).max(f64::MIN_POSITIVE);
                let (mut sum, inverse) = (vec![0.0; n.next_multiple_of(LANES)], size.recip());
                for (quad, factors) in quads.iter().zip(factors) {
                    axpy_four(factors.map(|f| to_single(f * inverse)), quad.columns, &mut sum);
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

    /// `X' r`.
    pub fn backward(&self, r: &[f64]) -> Vec<f64> {
        if self.quads.is_empty() {
            return self.design.backward(&self.variables, r);
        }
        let mut out = vec![0.0; self.variables.len()];
        for (quads, r) in self.quads.iter().zip(r.chunks_exact(self.design.samples())) {
            let size = max_abs(r).max(f64::MIN_POSITIVE);
            let r = narrow(r, size.recip());
            let each = quads.par_iter().with_min_len(self.part_length(quads));
            let sums: Vec<[f32; 4]> = each.map(|quad| dot_four(quad.columns, &r)).collect();
            for (quad, sums) in quads.iter().zip(sums) {
                (0..4).for_each(|c| out[quad.at[c]] += size * quad.spread[c] * f64::from(sums[c]));
            }
        }
        out
    }
}
