//! Packed copies of the working set's sparse columns, cut into bands of samples.
//!
//! A sparse product's time goes into scattered accesses to a vector over the samples, and into waiting
//! for memory. One band of that vector fits in the processor's first cache, and a band's values are
//! read in one sweep.

use std::collections::HashMap;

use rayon::prelude::*;

use super::{Column, Design, Products, Scaling};
use crate::linalg::{axpy, max_abs, normalise};

const HEIGHT: usize = 4096;
/// The packed value of a column's largest entry.
const TOP: f64 = (i32::MAX as usize - 2 * HEIGHT) as f64;
/// With fewer values than this in a band of the average column, bands cost more than they save.
const LEAST_FILL: usize = 4;
/// Packing errs by a millionth of a column's largest entry. A column is not packed if that would be
/// more than this many millionths of its spread, as when its mean dwarfs the spread.
const COARSEST: f64 = 100.0;

/// Each value is rounded to the nearest integer whose remainder by [`HEIGHT`] is its row.
#[derive(Default)]
struct Band {
    values: Vec<i32>,
    /// Where each column ends.
    ends: Vec<u32>,
}

impl Band {
    fn push(&mut self, row: usize, value: f64) {
        let level = ((value - row as f64) / HEIGHT as f64).round() as i32;
        self.values.push(level * HEIGHT as i32 + row as i32);
    }

    fn column(&self, slot: usize) -> &[i32] {
        let start = slot.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.values[start as usize..self.ends[slot] as usize]
    }

    fn add_to(&self, slot: usize, factor: f32, out: &mut [f32; HEIGHT]) {
        let wide = self.column(slot).chunks_exact(4);
        wide.remainder().iter().for_each(|&x| out[x as usize % HEIGHT] += factor * x as f32);
        for x in wide {
            let terms: [f32; 4] = std::array::from_fn(|lane| factor * x[lane] as f32);
            (0..4).for_each(|lane| out[x[lane] as usize % HEIGHT] += terms[lane]);
        }
    }

    fn dot(&self, slot: usize, r: &[f32; HEIGHT]) -> f32 {
        let term = |&x: &i32| x as f32 * r[x as usize % HEIGHT];
        let wide = self.column(slot).chunks_exact(4);
        let tail: f32 = wide.remainder().iter().map(term).sum();
        let mut lanes = [0.0; 4];
        wide.for_each(|x| (0..4).for_each(|lane| lanes[lane] += term(&x[lane])));
        lanes.iter().sum::<f32>() + tail
    }
}

/// A column of the design is `unit` times the packed column at `slot`, less `shift`.
#[derive(Clone, Copy)]
struct Packed {
    slot: usize,
    unit: f64,
    shift: f64,
}

/// Empty for a design that is dense, or too sparse to gain.
#[derive(Default)]
pub(super) struct Bands {
    bands: Vec<Band>,
    columns: HashMap<usize, Packed>,
}

impl Bands {
    /// Holds the columns of `variables` that can be packed, and few others.
    pub fn hold(&mut self, design: &Design, variables: &[usize]) {
        let count = design.samples().div_ceil(HEIGHT);
        if design.column_cost() < LEAST_FILL * count {
            return;
        }
        if 4 * self.columns.len() > 5 * variables.len() {
            *self = Self::default();
        }
        self.bands.resize_with(count, Band::default);
        let mut sample = vec![None; design.x.rows()];
        design.rows.iter().enumerate().for_each(|(i, &row)| sample[row] = Some(i));
        for j in variables.iter().map(|&variable| design.split(variable).0) {
            if !self.columns.contains_key(&j) {
                self.pack(design, j, &sample);
            }
        }
    }

    fn pack(&mut self, design: &Design, j: usize, sample: &[Option<usize>]) {
        let Column::Sparse(rows, x) = design.column(j) else { return };
        let Scaling { centre, scale, spread } = design.scaling[j];
        let size = max_abs(x) / scale;
        let fill = x.len() as f64 / sample.len() as f64;
        if size * fill.sqrt() > COARSEST * spread {
            return;
        }
        let unit = size / TOP;
        for (&row, x) in rows.iter().zip(x) {
            if let Some(i) = sample[row as usize] {
                self.bands[i / HEIGHT].push(i % HEIGHT, x / scale / unit);
            }
        }
        self.bands.iter_mut().for_each(|band| band.ends.push(band.values.len() as u32));
        self.columns.insert(j, Packed { slot: self.columns.len(), unit, shift: centre / scale });
    }

    /// Products from the bands, and exact ones for the variables that these do not hold.
    pub fn products<'a>(&'a self, design: &'a Design, variables: &[usize]) -> impl Products + 'a {
        let mut by_class = vec![Vec::new(); design.classes];
        let mut others = (Vec::new(), Vec::new());
        for (at, &variable) in variables.iter().enumerate() {
            let (j, k) = design.split(variable);
            match self.columns.get(&j) {
                Some(&packed) => by_class[k].push((at, packed)),
                None => others.extend([(at, variable)]),
            }
        }
        by_class.iter_mut().for_each(|entries| entries.sort_unstable_by_key(|entry| entry.1.slot));
        Banded { design, bands: &self.bands, width: variables.len(), by_class, others }
    }
}

struct Banded<'a> {
    design: &'a Design<'a>,
    bands: &'a [Band],
    width: usize,
    /// The places of the packed variables, each with its column.
    by_class: Vec<Vec<(usize, Packed)>>,
    /// The places of the other variables, and those variables.
    others: (Vec<usize>, Vec<usize>),
}

impl Products for Banded<'_> {
    fn forward(&self, coef: &[f64]) -> Vec<f64> {
        let (n, (places, others)) = (self.design.samples(), &self.others);
        let theirs: Vec<f64> = places.iter().map(|&at| coef[at]).collect();
        let mut out = self.design.forward(others, &theirs);
        let part = |entries: &[(usize, Packed)]| {
            let factors: Vec<f64> = entries.iter().map(|&(at, x)| coef[at] * x.unit).collect();
            let (size, factors) = normalise(&factors);
            let mut sum = vec![[0.0; HEIGHT]; self.bands.len()];
            for (band, sum) in self.bands.iter().zip(&mut sum) {
                entries.iter().zip(&factors).for_each(|((_, x), &f)| band.add_to(x.slot, f, sum));
            }
            let shift: f64 = entries.iter().map(|&(at, x)| coef[at] * x.shift).sum();
            sum.as_flattened()[..n].iter().map(|&sum| size * f64::from(sum) - shift).collect()
        };
        for (entries, out) in self.by_class.iter().zip(out.chunks_exact_mut(n)) {
            let parts = entries.par_chunks(self.design.part_length(entries.len()));
            let parts: Vec<Vec<f64>> = parts.map(part).collect();
            parts.iter().for_each(|part| axpy(1.0, part, out));
        }
        out
    }

    fn backward(&self, r: &[f64]) -> Vec<f64> {
        let (n, (places, others)) = (self.design.samples(), &self.others);
        let mut out = vec![0.0; self.width];
        places.iter().zip(self.design.backward(others, r)).for_each(|(&at, value)| out[at] = value);
        for (entries, r) in self.by_class.iter().zip(r.chunks_exact(n)) {
            if entries.is_empty() {
                continue;
            }
            let ((size, narrow), total) = (normalise(r), r.iter().sum::<f64>());
            let mut r = vec![[0.0; HEIGHT]; self.bands.len()];
            r.as_flattened_mut()[..n].copy_from_slice(&narrow[..n]);
            let part = |entries: &[(usize, Packed)]| {
                let mut sums = vec![0.0; entries.len()];
                for (band, r) in self.bands.iter().zip(&r) {
                    for (sum, (_, x)) in sums.iter_mut().zip(entries) {
                        *sum += f64::from(band.dot(x.slot, r));
                    }
                }
                sums
            };
            let parts = entries.par_chunks(self.design.part_length(entries.len()));
            let parts: Vec<Vec<f64>> = parts.map(part).collect();
            for (&(at, x), sum) in entries.iter().zip(parts.into_iter().flatten()) {
                out[at] = x.unit * size * sum - x.shift * total;
            }
        }
        out
    }
}
