//! The design: the genes, covariates and intercept of one fit, standardised on the fly.
//!
//! A *class* is a column of the linear predictor, whatever the loss makes of it. A *variable* is one
//! coefficient: column `j` in class `k` is variable `j * classes + k`. Vectors over samples hold one
//! class after another.

mod bands;
mod cache;
mod matrix;
mod quads;
mod scaling;
mod sketch;

pub(crate) use cache::{Cache, Products};
use matrix::Column;
pub use matrix::Matrix;
use rayon::prelude::*;
pub(crate) use scaling::{Layout, Scaling};
pub use scaling::{Sign, Standardize};
use sketch::Probe;

use crate::linalg::{axpy, BLOCK};

/// Work below this many multiplications is not worth handing to another thread.
const GRAIN: usize = 1 << 13;
/// Work goes to more than [`MOST_PARTS`] threads only if each gets this many multiplications.
const COARSE_GRAIN: usize = 1 << 17;
/// A sum over columns is cut into at most this many parts, whatever the number of threads, so
/// that its rounding does not depend on them.
const MOST_PARTS: usize = 8;

pub(crate) struct Design<'a> {
    x: &'a Matrix<'a>,
    /// The covariates, then the intercept's ones, laid out over all rows of `x`.
    extra: Vec<Vec<f64>>,
    rows: Vec<usize>,
    pub scaling: Vec<Scaling>,
    /// The sign that each of the genes' variables must keep. Empty if all are free.
    signs: Vec<i8>,
    /// The number of columns of the linear predictor.
    pub classes: usize,
    /// Whether the last column is an intercept.
    pub intercept: bool,
}

impl Design<'_> {
    pub fn samples(&self) -> usize {
        self.rows.len()
    }

    pub fn genes(&self) -> usize {
        self.x.columns()
    }

    pub fn variables(&self) -> usize {
        self.scaling.len() * self.classes
    }

    pub fn scaling_of(&self, variable: usize) -> Scaling {
        self.scaling[self.split(variable).0]
    }

    /// The variables that are not left out.
    pub fn usable(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.variables()).filter(|&j| self.scaling_of(j).scale > 0.0)
    }

    /// The sign that a variable must keep, or 0.
    pub fn sign_of(&self, variable: usize) -> f64 {
        self.signs.get(variable).map_or(0.0, |&sign| sign.into())
    }

    /// `values`, one for each of `variables`, with 0 for those of a forbidden sign.
    pub fn clip(&self, variables: &[usize], mut values: Vec<f64>) -> Vec<f64> {
        if !self.signs.is_empty() {
            let each = values.iter_mut().zip(variables);
            each.filter(|(value, &j)| **value * self.sign_of(j) < 0.0).for_each(|(v, _)| *v = 0.0);
        }
        values
    }

    /// The multiplications that one column's product takes.
    pub fn column_cost(&self) -> usize {
        self.x.column_cost()
    }

    /// A variable's column and class.
    fn split(&self, variable: usize) -> (usize, usize) {
        match self.classes {
            1 => (variable, 0),
            classes => (variable / classes, variable % classes),
        }
    }

    fn column(&self, j: usize) -> Column<'_> {
        match j.checked_sub(self.x.columns()) {
            None => self.x.column(j),
            Some(extra) => Column::Dense(&self.extra[extra]),
        }
    }

    /// The fewest of `count` columns that a thread takes.
    fn grain(&self, count: usize) -> usize {
        let cost = self.column_cost();
        (count / MOST_PARTS).clamp(GRAIN / cost + 1, COARSE_GRAIN / cost + 1)
    }

    /// The columns in each part of a sum over `count` of them.
    fn part_length(&self, count: usize) -> usize {
        count.div_ceil(MOST_PARTS).max(self.grain(count))
    }

    /// Lays values for this fit's samples out over all rows of `x`, with zeros elsewhere.
    fn widen(&self, values: &[f64]) -> Vec<f64> {
        let mut wide = vec![0.0; self.x.rows()];
        self.rows.iter().zip(values).for_each(|(&row, &value)| wide[row] = value);
        wide
    }

    /// `X b`, for the coefficients `coef` of `variables`.
    pub fn forward(&self, variables: &[usize], coef: &[f64]) -> Vec<f64> {
        let (height, n) = (self.x.rows(), self.samples());
        let part = |(variables, coef): (&[usize], &[f64])| {
            let mut wide = vec![0.0; height * self.classes];
            let mut shift = vec![0.0; self.classes];
            for (&variable, &coef) in variables.iter().zip(coef).filter(|(_, &coef)| coef != 0.0) {
                let (j, k) = self.split(variable);
                let Scaling { centre, scale, .. } = self.scaling[j];
                shift[k] +=
                    self.column(j).add_to(coef / scale, centre, &mut wide[k * height..][..height]);
            }
            let mut out = Vec::with_capacity(n * self.classes);
            for (wide, shift) in wide.chunks_exact(height).zip(shift) {
                out.extend(self.rows.iter().map(|&row| wide[row] + shift));
            }
            out
        };
        let length = self.part_length(variables.len());
        if variables.len() <= length {
            return part((variables, coef));
        }
        let parts = variables.par_chunks(length).zip(coef.par_chunks(length));
        let mut parts: Vec<Vec<f64>> = parts.map(part).collect();
        let mut out = parts.swap_remove(0);
        parts.iter().for_each(|part| axpy(1.0, part, &mut out));
        out
    }

    /// `X' r` at `variables`, with 0 for those that are left out of the model.
    pub fn backward(&self, variables: &[usize], r: &[f64]) -> Vec<f64> {
        let by_class = r.chunks_exact(self.samples());
        let by_class: Vec<(Vec<f64>, f64)> =
            by_class.map(|r| (self.widen(r), r.iter().sum())).collect();
        let product = |&variable: &usize| {
            let (j, k) = self.split(variable);
            let Scaling { centre, scale, .. } = self.scaling[j];
            if scale == 0.0 {
                return 0.0;
            }
            self.column(j).dot(centre, &by_class[k].0, by_class[k].1) / scale
        };
        variables.par_iter().with_min_len(self.grain(variables.len())).map(product).collect()
    }

    /// For every gene's variables, a close upper bound on the size of `X' r` after [`Self::clip`].
    /// The other variables get 0.
    pub fn magnitudes(&self, r: &[f64]) -> Vec<f64> {
        let genes = self.x.columns() * self.classes;
        let mut out = vec![0.0; genes];
        if let Some(sketch) = &self.x.sketch {
            let probes: Vec<Probe> =
                r.chunks_exact(self.samples()).map(|r| Probe::new(&self.widen(r))).collect();
            let blocks = out
                .par_chunks_mut(BLOCK * self.classes)
                .with_min_len(self.grain(genes).div_ceil(BLOCK));
            blocks.enumerate().for_each(|(block, out)| {
                let scaling = &self.scaling[block * BLOCK..];
                for (k, probe) in probes.iter().enumerate() {
                    let bounds = sketch
                        .products(block, probe, |at| scaling.get(at).map_or(0.0, |s| s.centre));
                    let each = out.chunks_exact_mut(self.classes).zip(bounds).zip(scaling);
                    for (at, ((out, (product, error)), s)) in each.enumerate() {
                        let bound = match self.sign_of((block * BLOCK + at) * self.classes) {
                            0.0 => product.abs() + error,
                            sign => (sign * product + error).max(0.0),
                        };
                        out[k] = if s.scale == 0.0 { 0.0 } else { bound / s.scale };
                    }
                }
            });
        } else {
            let all: Vec<usize> = (0..genes).collect();
            out = self.clip(&all, self.backward(&all, r));
            out.iter_mut().for_each(|value| *value = value.abs());
        }
        out.resize(self.variables(), 0.0);
        out
    }
}
