//! Exact products with some of the design's columns. Every certificate rests on them.

use rayon::prelude::*;

use super::matrix::Column;
use super::{part_length, Design, Scaling};
use crate::linalg::{axpy, centred_axpys, centred_dots, non_zeros, sum};

/// Several classes take turns on about this many columns at a time, which stay in the cache.
const TURN: usize = 64;

/// The values at up to four places.
fn pick<T: Copy>(values: &[T], places: &[usize]) -> [T; 4] {
    std::array::from_fn(|k| values[places[k.min(places.len() - 1)]])
}

/// Four dense columns, their scalings and their class.
type Four<'a> = ([&'a [f64]; 4], [Scaling; 4], usize);

impl Design<'_> {
    /// The places of `variables`, in an order in which most fours are of one class. With one class
    /// they lie far apart, since memory is read ahead only along a run.
    fn in_fours(&self, variables: &[usize]) -> Vec<usize> {
        let (mut places, run): (Vec<usize>, _) =
            ((0..variables.len()).collect(), variables.len() / 4);
        if self.classes == 1 {
            places[..4 * run].iter_mut().for_each(|at| *at = *at % 4 * run + *at / 4);
        } else {
            let turns = places.chunks_mut(TURN * self.classes);
            turns.for_each(|turn| turn.sort_by_cached_key(|&at| self.split(variables[at]).1));
        }
        places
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
            for places in self.in_fours(variables).chunks(4) {
                let (variables, coef) = (pick(variables, places), pick(coef, places));
                let (variables, coef) = (&variables[..places.len()], &coef[..places.len()]);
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
            for places in self.in_fours(variables).chunks(4) {
                if let Some((x, scaling, k)) = self.four(&pick(variables, places)[..places.len()]) {
                    let sums =
                        centred_dots(x, scaling.map(|scaling| scaling.centre), &by_class[k].0);
                    (0..4).for_each(|at| out[places[at]] = sums[at] / scaling[at].scale);
                } else {
                    places.iter().for_each(|&at| out[at] = product(variables[at]));
                }
            }
        };
        let mut out = vec![0.0; variables.len()];
        let length = part_length(variables.len(), self.column_cost());
        variables.par_chunks(length).zip(out.par_chunks_mut(length)).for_each(part);
        out
    }
}
