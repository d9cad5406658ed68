//! Products with some of the design's columns, from the matrix's small copy.
//!
//! They choose search directions, and with a proven error they bound the gradient outside the working
//! set. No objective, and no gradient that a certificate takes as exact, comes from them.

use rayon::prelude::*;

use super::sketch::Packed;
use super::{Design, Scaling, Subsample};
use crate::linalg::{dot, max_abs, sum, to_single};

/// A copy whose error may be above this share of the column's spread is not used, as when its mean
/// or an outlier in other rows dwarfs that spread. Hessians then keep their small eigenvalues.
const COARSEST: f64 = 1e-3;
/// How many times less a packed value costs than an exact one.
const DENSE_SPEEDUP: usize = 8;
const SPARSE_SPEEDUP: usize = 2;

/// The variables of one class that are read from the copy. Each is `unit * words + shift`.
struct Copies<'a> {
    places: Vec<usize>,
    columns: Vec<Packed<'a>>,
    unit: Vec<f64>,
    shift: Vec<f64>,
    /// A bound on the error of its product with a vector of norm 1.
    error: Vec<f64>,
    /// The intercept's place. Its products are sums that are made anyway.
    intercept: Option<usize>,
}

impl Copies<'_> {
    fn with_room(room: usize) -> Self {
        let [unit, shift, error] = [room; 3].map(Vec::with_capacity);
        Self {
            places: Vec::with_capacity(room),
            columns: Vec::with_capacity(room),
            unit,
            shift,
            error,
            intercept: None,
        }
    }
}

pub(crate) struct Products<'a> {
    design: &'a Design<'a>,
    subsample: Option<&'a Subsample>,
    width: usize,
    by_class: Vec<Copies<'a>>,
    /// The places of the variables that are read exactly, and those variables.
    exact: (Vec<usize>, Vec<usize>),
}

/// The largest size among `values`, and the factor that brings it to 1.
fn size(values: &[f64]) -> (f64, f64) {
    let size = max_abs(values).max(f64::MIN_POSITIVE);
    (size, size.recip())
}

impl<'a> Products<'a> {
    pub fn new(design: &'a Design<'a>, variables: &[usize]) -> Self {
        Self::on(design, variables, None)
    }

    /// With a `subsample`, each row of `X` is multiplied by its root.
    pub fn on(
        design: &'a Design<'a>,
        variables: &[usize],
        subsample: Option<&'a Subsample>,
    ) -> Self {
        let room = variables.len() / design.classes;
        let mut by_class: Vec<Copies> =
            (0..design.classes).map(|_| Copies::with_room(room)).collect();
        let mut exact = (Vec::new(), Vec::new());
        let allowed = COARSEST * (design.x.rows() as f64).sqrt();
        for (at, &variable) in variables.iter().enumerate() {
            let (j, k) = design.split(variable);
            let Scaling { centre, scale, spread } = design.scaling[j];
            if scale == 0.0 {
                continue;
            }
            let copies = &mut by_class[k];
            if design.intercept && j + 1 == design.scaling.len() {
                copies.intercept = Some(at);
                continue;
            }
            let packed =
                subsample.map_or_else(|| design.x.packed(j), |subsample| subsample.packed(j));
            match packed.filter(|x| x.packing().error <= allowed * spread * scale) {
                Some(column) => {
                    let inverse = scale.recip();
                    copies.places.push(at);
                    copies.columns.push(column);
                    copies
                        .error
                        .push((column.packing().error + column.packing().rounding) * inverse);
                    copies.unit.push(column.packing().unit * inverse);
                    copies.shift.push((column.packing().middle - centre) * inverse);
                }
                None => exact.extend([(at, variable)]),
            }
        }
        Self { design, subsample, width: variables.len(), by_class, exact }
    }

    /// The multiplications that one column takes, counted as exact ones of the same cost.
    pub fn column_cost(&self) -> usize {
        self.design.column_cost().div_ceil(if self.design.x.is_dense() {
            DENSE_SPEEDUP
        } else {
            SPARSE_SPEEDUP
        })
    }

    fn padded_rows(&self) -> usize {
        let x = self.design.x;
        x.padded(self.subsample.map_or(x.rows(), |subsample| subsample.samples.len()))
    }

    /// Goes through each sample that the copy holds, with its row there.
    fn each_row(&self, mut each: impl FnMut(usize, usize)) {
        match self.subsample {
            None => self.design.rows.iter().enumerate().for_each(|(i, &row)| each(i, row)),
            Some(some) => some.samples.iter().enumerate().for_each(|(row, &i)| each(i, row)),
        }
    }

    /// Multiplies a vector over the samples by the subsample's roots.
    pub fn weigh(&self, values: &mut [f64]) {
        let Some(Subsample { roots, .. }) = self.subsample else { return };
        for values in values.chunks_exact_mut(roots.len()) {
            values.iter_mut().zip(roots).for_each(|(value, root)| *value *= root);
        }
    }

    /// `X b`.
    pub fn forward(&self, coef: &[f64]) -> Vec<f64> {
        let (design, (places, exact)) = (self.design, &self.exact);
        let mut out = design.forward(exact, &places.iter().map(|&at| coef[at]).collect::<Vec<_>>());
        for (copies, out) in self.by_class.iter().zip(out.chunks_exact_mut(design.samples())) {
            let mut own: Vec<f64> = copies.places.iter().map(|&at| coef[at]).collect();
            let shift = dot(&own, &copies.shift) + copies.intercept.map_or(0.0, |at| coef[at]);
            own.iter_mut().zip(&copies.unit).for_each(|(own, unit)| *own *= unit);
            let (size, inverse) = size(&own);
            let factors: Vec<f32> = own.iter().map(|own| to_single(own * inverse)).collect();
            let length = super::part_length(factors.len(), self.column_cost());
            let parts = copies.columns.par_chunks(length).zip(factors.par_chunks(length));
            let parts: Vec<_> = parts
                .map(|(x, factors)| design.x.packed_sum(x, factors, self.padded_rows()))
                .collect();
            let Some(sum) = parts.into_iter().reduce(|mut sum, part| {
                sum.iter_mut().zip(part).for_each(|(sum, part)| *sum += part);
                sum
            }) else {
                out.iter_mut().for_each(|out| *out += shift);
                continue;
            };
            self.each_row(|i, row| out[i] += size * f64::from(sum[row]) + shift);
        }
        self.weigh(&mut out);
        out
    }

    /// `X' r`.
    pub fn backward(&self, r: &[f64]) -> Vec<f64> {
        let (design, (places, exact)) = (self.design, &self.exact);
        let (mut out, mut r) = (vec![0.0; self.width], r.to_vec());
        self.weigh(&mut r);
        if !exact.is_empty() {
            places.iter().zip(design.backward(exact, &r)).for_each(|(&at, value)| out[at] = value);
        }
        for (copies, r) in self.by_class.iter().zip(r.chunks_exact(design.samples())) {
            let ((size, inverse), total) = (size(r), sum(r));
            copies.intercept.into_iter().for_each(|at| out[at] = total);
            let mut wide = vec![0.0; self.padded_rows()];
            self.each_row(|i, row| wide[row] = to_single(r[i] * inverse));
            let mut sums = vec![0.0; copies.columns.len()];
            let length = super::part_length(sums.len(), self.column_cost());
            let parts = copies.columns.par_chunks(length).zip(sums.par_chunks_mut(length));
            parts.for_each(|(columns, sums)| design.x.packed_dots(columns, &wide, sums));
            let each = copies.places.iter().zip(sums).zip(&copies.unit).zip(&copies.shift);
            each.for_each(|(((&at, sum), unit), shift)| {
                out[at] = unit * (size * sum) + shift * total
            });
        }
        out
    }

    /// [`Self::backward`], with each entry moved away from 0 by a bound on its error. An entry with a
    /// `sign` is moved that way instead, and is 0 if it still has the other.
    pub fn bounds(&self, r: &[f64], sign: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut out = self.backward(r);
        for (at, out) in out.iter_mut().enumerate() {
            *out = if sign(at) == 0.0 { out.abs() } else { sign(at) * *out };
        }
        for (copies, r) in self.by_class.iter().zip(r.chunks_exact(self.design.samples())) {
            let (size, inverse) = size(r);
            let norm = size * r.iter().map(|r| (r * inverse).powi(2)).sum::<f64>().sqrt();
            copies
                .places
                .iter()
                .zip(&copies.error)
                .for_each(|(&at, error)| out[at] += error * norm);
        }
        out.iter_mut().for_each(|out| *out = out.max(0.0));
        out
    }
}
