//! Products with some of the design's columns, from the matrix's small copy.
//!
//! They choose search directions, and with a proven error they bound the gradient outside the working
//! set. No objective, and no gradient that a certificate takes as exact, comes from them.

use std::{borrow::Cow, ops::Range};

use rayon::prelude::*;

use super::sketch::{Packed, Packing};
use super::{Design, Matrix, Scaling, Subsample};
use crate::linalg::{add_singles, dot, max_abs, sum, to_singles, Lined};

/// A copy whose error may be above this share of the column's spread is not used, as when its mean
/// or an outlier in other rows dwarfs that spread. Hessians then keep their small eigenvalues.
const COARSEST: f64 = 1e-3;
/// How many times less a packed value costs than an exact one.
const DENSE_SPEEDUP: usize = 8;
const SPARSE_SPEEDUP: usize = 2;

/// A standardised column is `unit * words + shift`.
#[derive(Clone, Copy)]
pub(super) struct Copied<'a> {
    words: Packed<'a>,
    unit: f64,
    shift: f64,
    /// A bound on the error of its product with a vector of norm 1.
    error: f64,
}

impl<'a> Copied<'a> {
    /// `None` for a column that is read exactly, or left out.
    pub fn new(
        x: &'a Matrix,
        j: usize,
        Scaling { centre, scale, spread }: Scaling,
    ) -> Option<Self> {
        let words = (scale > 0.0).then(|| x.packed(j))??;
        let Packing { middle, unit, error, rounding } = *words.packing();
        (error <= COARSEST * (x.rows() as f64).sqrt() * spread * scale).then(|| Self {
            words,
            unit: unit / scale,
            shift: (middle - centre) / scale,
            error: (error + rounding) / scale,
        })
    }
}

/// The variables of one class that are read from the copy, with the fields of each one's [`Copied`].
struct Copies<'a> {
    places: Vec<usize>,
    columns: Vec<Packed<'a>>,
    unit: Vec<f64>,
    shift: Vec<f64>,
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
        let room = variables.len().min(2 * variables.len() / design.classes);
        let mut by_class: Vec<Copies> =
            (0..design.classes).map(|_| Copies::with_room(room)).collect();
        let mut exact = (Vec::new(), Vec::new());
        for (at, &variable) in variables.iter().enumerate() {
            let (j, k) = design.split(variable);
            let copies = &mut by_class[k];
            let thinned = |copied: Copied<'a>| match subsample {
                Some(subsample) => Some(Copied { words: subsample.packed(j)?, ..copied }),
                None => Some(copied),
            };
            if let Some(copied) = design.copies.get(j).copied().flatten().and_then(thinned) {
                copies.places.push(at);
                copies.columns.push(copied.words);
                copies.unit.push(copied.unit);
                copies.shift.push(copied.shift);
                copies.error.push(copied.error);
            } else if design.intercept && j + 1 == design.scaling.len() {
                copies.intercept = Some(at);
            } else if design.scaling[j].scale > 0.0 {
                exact.extend([(at, variable)]);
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

    /// The rows of the copy.
    fn rows(&self) -> usize {
        self.subsample.map_or(self.design.x.rows(), |subsample| subsample.samples.len())
    }

    /// The copy's row for each sample, or with a subsample the sample of each row. `None` where
    /// samples and rows are the same.
    fn pairing(&self) -> Option<impl Iterator<Item = (usize, usize)> + '_> {
        let (list, of_rows) = match self.subsample {
            None if self.design.samples() == self.design.x.rows() => return None,
            None => (&self.design.rows, false),
            Some(some) => (&some.samples, true),
        };
        Some(list.iter().enumerate().map(move |(k, &at)| if of_rows { (at, k) } else { (k, at) }))
    }

    /// Does `work` on parts of each class's columns, and returns the results part by part. A part
    /// takes the same share of every class, whose columns are then mostly in the cache.
    fn in_parts<T: Send>(&self, work: impl Fn(usize, Range<usize>) -> T + Sync) -> Vec<T> {
        let classes = self.by_class.len();
        let parts = super::part_count(self.width, self.column_cost());
        let each = |task: usize| {
            let (part, class) = (task / classes, task % classes);
            let count = self.by_class[class].columns.len();
            work(class, count * part / parts..count * (part + 1) / parts)
        };
        match parts {
            1 => (0..classes).map(each).collect(),
            _ => (0..parts * classes).into_par_iter().map(each).collect(),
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
        let parts = self.in_parts(|class, span| {
            let copies = &self.by_class[class];
            let mut own: Vec<f64> =
                copies.places[span.clone()].iter().map(|&at| coef[at]).collect();
            let shift = dot(&own, &copies.shift[span.clone()]);
            own.iter_mut().zip(&copies.unit[span.clone()]).for_each(|(own, unit)| *own *= unit);
            let mut factors = vec![0.0; own.len()];
            let size = to_singles(&own, &mut factors);
            (design.x.packed_sum(&copies.columns[span], &factors, self.rows()), size, shift)
        });
        for (class, out) in out.chunks_exact_mut(design.samples()).enumerate() {
            let mut wide = vec![0.0; self.rows()];
            let mut shift = self.by_class[class].intercept.map_or(0.0, |at| coef[at]);
            for (sum, size, own) in parts.iter().skip(class).step_by(design.classes) {
                add_singles(*size, sum, &mut wide);
                shift += own;
            }
            match self.pairing() {
                None => out.iter_mut().zip(wide).for_each(|(out, wide)| *out += wide + shift),
                Some(pairs) => pairs.for_each(|(i, row)| out[i] += wide[row] + shift),
            }
        }
        self.weigh(&mut out);
        out
    }

    /// `X' r`.
    pub fn backward(&self, r: &[f64]) -> Vec<f64> {
        let (design, (places, exact)) = (self.design, &self.exact);
        let (mut out, mut r) = (vec![0.0; self.width], Cow::Borrowed(r));
        if self.subsample.is_some() {
            self.weigh(r.to_mut());
        }
        if !exact.is_empty() {
            places.iter().zip(design.backward(exact, &r)).for_each(|(&at, value)| out[at] = value);
        }
        let lay_out = |r: &[f64]| {
            let mut singles = Lined::zeros(design.x.padded(self.rows()));
            let Some(pairs) = self.pairing() else {
                return (to_singles(r, &mut singles), sum(r), singles);
            };
            let mut wide = vec![0.0; self.rows()];
            pairs.for_each(|(i, row)| wide[row] = r[i]);
            (to_singles(&wide, &mut singles), sum(r), singles)
        };
        let by_class: Vec<_> = r.chunks_exact(design.samples()).map(lay_out).collect();
        let parts = self.in_parts(|class, span| {
            let (copies, (size, total, r)) = (&self.by_class[class], &by_class[class]);
            let mut sums = vec![0.0; span.len()];
            design.x.packed_dots(&copies.columns[span.clone()], r, &mut sums);
            let each =
                sums.iter_mut().zip(&copies.unit[span.clone()]).zip(&copies.shift[span.clone()]);
            each.for_each(|((sum, unit), shift)| *sum = unit * (size * *sum) + shift * total);
            (&copies.places[span], sums)
        });
        for (places, sums) in parts {
            places.iter().zip(sums).for_each(|(&at, sum)| out[at] = sum);
        }
        for (copies, &(_, total, _)) in self.by_class.iter().zip(&by_class) {
            copies.intercept.into_iter().for_each(|at| out[at] = total);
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
