//! Woodbury's identity for a diagonal plus the leading directions, `D + U U'`, in one class.

use std::ops::Range;

use ndarray::{arr2, linalg::general_mat_mul, Array2, Axis};

use super::model::Model;
use crate::error::Result;
use crate::linalg::{axpy, combine_columns, combine_rows, combine_some, dot, weighted_gram};
use crate::linalg::{Cholesky, Row, Short, RANK};
use crate::monitor::Monitor;

pub(super) struct LowRank<'a> {
    span: Range<usize>,
    /// `U` is these rows, each times its root.
    rows: &'a [Row],
    roots: Vec<f64>,
    /// `-(I + U' D^-1 U)^-1`.
    kernel: Array2<f64>,
    /// The link of each column of `D^-1 U` with each set.
    links: Array2<f64>,
}

impl<'a> LowRank<'a> {
    /// For the variables in `span`. `inverse` has the reciprocals of `D`.
    pub fn new(
        model: &Model,
        span: Range<usize>,
        rows: &'a [Row],
        inverse: &[f64],
        monitor: &Monitor,
    ) -> Result<Self> {
        let (loss, inverse) = (&model.loss_diagonal[span.clone()], &inverse[span.clone()]);
        let roots: Vec<f64> = loss.iter().map(|loss| loss.sqrt()).collect();
        let each = model.link[span.clone()].iter().zip(inverse).zip(&roots);
        let mut factors = vec![0.0; span.start];
        factors.extend(each.map(|((link, inverse), root)| link * inverse * root));
        let mut links = Array2::zeros((RANK, model.gain.len()));
        for (set, (mut link, gain)) in links.axis_iter_mut(Axis(1)).zip(&model.gain).enumerate() {
            let members = model.members.slice(set);
            let place = |end: usize| members.partition_point(|&j| (j as usize) < end);
            let sums = combine_some(rows, &factors, &members[place(span.start)..place(span.end)]);
            link.iter_mut().zip(sums).for_each(|(link, sum)| *link = gain * sum);
        }
        let rows = &rows[span.clone()];
        let weights: Vec<f64> = loss.iter().zip(inverse).map(|(loss, d)| loss * d).collect();
        let identity = Array2::<f64>::eye(RANK);
        let capacitance = Cholesky::new(arr2(&weighted_gram(rows, &weights)) + &identity, monitor)?;
        let mut kernel = -identity;
        for mut row in kernel.outer_iter_mut() {
            capacitance.solve(row.as_slice_mut().expect("the matrix is row-major"));
        }
        Ok(Self { span, rows, roots, kernel, links })
    }

    /// Adds what eliminating the coefficients leaves of this part to the system in some `sets`.
    pub fn couple(&self, sets: &[usize], matrix: &mut Array2<f64>) {
        let links = Array2::from_shape_fn((RANK, sets.len()), |(k, at)| self.links[[k, sets[at]]]);
        general_mat_mul(-1.0, &links.t(), &self.kernel.dot(&links), 1.0, matrix);
    }

    fn correction(&self, t: &Short) -> Short {
        let kernel = self.kernel.as_slice().expect("the matrix is row-major");
        std::array::from_fn(|k| kernel[k * RANK..][..RANK].iter().zip(t).map(|(a, b)| a * b).sum())
    }

    fn links(&self) -> impl Iterator<Item = &[f64]> {
        let links = self.links.as_slice().expect("the matrix is row-major");
        links.chunks_exact(self.links.ncols().max(1))
    }

    /// Returns `U' scaled`, and adds its part to the sets' right-hand side.
    pub fn eliminate(&self, scaled: &[f64], right: &mut [f64]) -> Short {
        let each = scaled[self.span.clone()].iter().zip(&self.roots);
        let along = combine_rows(self.rows, &each.map(|(x, root)| x * root).collect::<Vec<_>>());
        self.links().zip(self.correction(&along)).for_each(|(link, by)| axpy(by, link, right));
        along
    }

    /// Adds its part to the variables' right-hand side `out`, once the `sizes` are known.
    pub fn substitute(&self, mut along: Short, sizes: &[f64], out: &mut [f64]) {
        along.iter_mut().zip(self.links()).for_each(|(along, link)| *along += dot(link, sizes));
        let out = &mut out[self.span.clone()];
        combine_columns(self.rows, &self.correction(&along), &self.roots, out);
    }
}
