//! The design: the genes, covariates and intercept of one fit, standardised on the fly.
//!
//! A *class* is a column of the linear predictor, whatever the loss makes of it. A *variable* is one
//! coefficient: column `j` in class `k` is variable `j * classes + k`. Vectors over samples hold one
//! class after another.

mod matrix;
mod products;
mod scaling;
mod sketch;
mod subsample;
#[cfg(test)]
mod tests;

use matrix::Column;
pub use matrix::Matrix;
pub(crate) use products::Products;
use rayon::prelude::*;
pub(crate) use scaling::{Layout, Scaling};
pub use scaling::{Sign, Standardize};
pub(crate) use subsample::Subsample;

use crate::linalg::{axpy, centred_axpys, centred_dots, non_zeros, sum};

/// Work below this many multiplications is not worth handing to another thread.
const GRAIN: usize = 1 << 14;
/// Work is cut into more than [`FEW_PARTS`] only if each part gets this many multiplications.
const COARSE_GRAIN: usize = 1 << 21;
const FEW_PARTS: usize = 8;
/// Each part of a sum has a vector of its own, so there are never more than this.
const MOST_PARTS: usize = 32;

/// The columns in each part of work on `count` that each `cost` so much. It does not depend on the
/// number of threads, and so neither does the rounding of a sum.
fn part_length(count: usize, cost: usize) -> usize {
    let parts = (count * cost / COARSE_GRAIN).clamp(FEW_PARTS, MOST_PARTS);
    count.div_ceil(parts).max(GRAIN / cost + 1).next_multiple_of(4)
}

/// Four dense columns, their scalings and their class.
type Four<'a> = ([&'a [f64]; 4], [Scaling; 4], usize);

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
    pub fn split(&self, variable: usize) -> (usize, usize) {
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

    /// Lays values for this fit's samples out over all rows of `x`, with zeros elsewhere.
    fn widen(&self, values: &[f64]) -> Vec<f64> {
        if values.len() == self.x.rows() {
            return values.to_vec();
        }
        let mut wide = vec![0.0; self.x.rows()];
        self.rows.iter().zip(values).for_each(|(&row, &value)| wide[row] = value);
        wide
    }

    /// The columns of four variables, if all are dense, usable and of one class.
    fn four(&self, variables: &[usize]) -> Option<Four<'_>> {
        let (mut x, mut scaling) = ([&[][..]; 4], [Scaling::default(); 4]);
        let class = self.split(*variables.get(3)?).1;
        for at in 0..4 {
            let (j, k) = self.split(variables[at]);
            let Column::Dense(values) = self.column(j) else { return None };
            (x[at], scaling[at]) = (values, self.scaling[j]);
            (k == class && scaling[at].scale > 0.0).then_some(())?;
        }
        Some((x, scaling, class))
    }

    /// `X b`, for the coefficients `coef` of `variables`.
    pub fn forward(&self, variables: &[usize], coef: &[f64]) -> Vec<f64> {
        let (height, n) = (self.x.rows(), self.samples());
        let part = |(variables, coef): (&[usize], &[f64])| {
            let mut wide = vec![0.0; height * self.classes];
            let mut shift = vec![0.0; self.classes];
            for (variables, coef) in variables.chunks(4).zip(coef.chunks(4)) {
                if let Some((x, scaling, k)) = self.four(variables) {
                    let factors = std::array::from_fn(|at| coef[at] / scaling[at].scale);
                    let out = &mut wide[k * height..][..height];
                    centred_axpys(factors, x, scaling.map(|scaling| scaling.centre), out);
                    continue;
                }
                for (&variable, &coef) in variables.iter().zip(coef) {
                    let (j, k) = self.split(variable);
                    let Scaling { centre, scale, .. } = self.scaling[j];
                    let out = &mut wide[k * height..][..height];
                    shift[k] += self.column(j).add_to(coef / scale, centre, out);
                }
            }
            let mut out = Vec::with_capacity(n * self.classes);
            for (wide, shift) in wide.chunks_exact(height).zip(shift) {
                out.extend(self.rows.iter().map(|&row| wide[row] + shift));
            }
            out
        };
        let (variables, coef): (Vec<usize>, Vec<f64>) =
            non_zeros(coef).into_iter().map(|at| (variables[at], coef[at])).unzip();
        let length = part_length(variables.len(), self.column_cost());
        if variables.is_empty() {
            return vec![0.0; n * self.classes];
        } else if variables.len() <= length {
            return part((&variables, &coef));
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
        let by_class: Vec<(Vec<f64>, f64)> = by_class.map(|r| (self.widen(r), sum(r))).collect();
        let product = |variable: usize| {
            let (j, k) = self.split(variable);
            let Scaling { centre, scale, .. } = self.scaling[j];
            if scale == 0.0 {
                return 0.0;
            }
            self.column(j).dot(centre, &by_class[k].0, by_class[k].1) / scale
        };
        let part = |(variables, out): (&[usize], &mut [f64])| {
            for (variables, out) in variables.chunks(4).zip(out.chunks_mut(4)) {
                if let Some((x, scaling, k)) = self.four(variables) {
                    let sums =
                        centred_dots(x, scaling.map(|scaling| scaling.centre), &by_class[k].0);
                    (0..4).for_each(|at| out[at] = sums[at] / scaling[at].scale);
                } else {
                    out.iter_mut().zip(variables).for_each(|(out, &j)| *out = product(j));
                }
            }
        };
        let mut out = vec![0.0; variables.len()];
        let length = part_length(variables.len(), self.column_cost());
        variables.par_chunks(length).zip(out.par_chunks_mut(length)).for_each(part);
        out
    }
}
