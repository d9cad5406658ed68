//! Preconditioners for the Newton system.

use std::ops::Range;

use ndarray::{s, Array2};

use super::model::Model;
use crate::error::Result;
use crate::linalg::{
    add_row, combine_columns, combine_rows, dot, weighted_gram, Cholesky, Row, RANK,
};
use crate::monitor::Monitor;

/// The most sets whose coupling is factored; the rest are taken one at a time.
const MOST_COUPLED: usize = 400;

/// The leading directions are estimates, so a variable keeps this share of its curvature beside them.
const LEAST_REST: f64 = 0.3;

pub(super) enum Preconditioner<'a> {
    /// The exact penalty, with a diagonal and the leading directions in place of the loss's Hessian.
    /// The coefficients are eliminated, which leaves a small system in the sets' sizes.
    Penalty {
        /// The reciprocal of each entry's diagonal, and 0 where it is held fixed.
        inverse: Vec<f64>,
        low_rank: Vec<LowRank<'a>>,
        coupled: Vec<usize>,
        factor: Cholesky,
    },
    /// The whole Hessian, on the entries that are free.
    Exact { free: Vec<usize>, factor: Cholesky },
}

/// The parts of Woodbury's identity for `D + U U'`, in one class.
pub(super) struct LowRank<'a> {
    span: Range<usize>,
    leading: &'a [Row],
    /// `I + U' D^-1 U`.
    capacitance: Cholesky,
    /// Each set's link with the columns of `D^-1 U`.
    links: Vec<Row>,
}

impl<'a> LowRank<'a> {
    fn new(
        model: &Model,
        span: Range<usize>,
        leading: &'a [Row],
        inverse: &[f64],
        monitor: &Monitor,
    ) -> Result<Self> {
        let mut links = vec![[0.0; RANK]; model.gain.len()];
        for j in span.clone() {
            let link = leading[j].map(|u| model.link[j] * inverse[j] * u);
            model.owners.row(j).for_each(|set| add_row(model.gain[set], &link, &mut links[set]));
        }
        let leading = &leading[span.clone()];
        let gram = weighted_gram(leading, &inverse[span.clone()]);
        let capacitance = Cholesky::new(ndarray::arr2(&gram) + Array2::<f64>::eye(RANK), monitor)?;
        Ok(Self { span, leading, capacitance, links })
    }

    /// `-(I + U' D^-1 U)^-1 t`.
    fn correction(&self, mut t: Row) -> Row {
        self.capacitance.solve(&mut t);
        t.map(|t| -t)
    }
}

/// Adds `gain B' diag(weights) B gain` to the upper triangle of `matrix`, at the sets' `places`.
fn add_couplings(
    model: &Model,
    weights: &[f64],
    places: &[Option<usize>],
    matrix: &mut Array2<f64>,
) {
    let (mut present, side) = (Vec::new(), matrix.ncols());
    let data = matrix.as_slice_mut().expect("the matrix is row-major");
    for (j, &weight) in weights.iter().enumerate().filter(|(_, &weight)| weight != 0.0) {
        present.clear();
        present.extend(model.owners.row(j).filter_map(|set| Some((places[set]?, model.gain[set]))));
        present.sort_unstable_by_key(|entry| entry.0);
        for (count, &(a, gain)) in present.iter().enumerate() {
            let (row, factor) = (&mut data[a * side..][..side], weight * gain);
            present[count..].iter().for_each(|&(b, other)| row[b] += factor * other);
        }
    }
}

/// Each entry's place in `chosen`.
fn places(chosen: &[usize], count: usize) -> Vec<Option<usize>> {
    let mut places = vec![None; count];
    chosen.iter().enumerate().for_each(|(place, &at)| places[at] = Some(place));
    places
}

impl<'a> Preconditioner<'a> {
    pub fn penalty(
        model: &Model,
        fixed: &[bool],
        leading: &'a [Row],
        monitor: &Monitor,
    ) -> Result<Self> {
        let width = model.width();
        let rest = |j: usize| {
            let explained = leading.get(j).map_or(0.0, |row| dot(row, row));
            (model.loss_diagonal[j] - explained).max(LEAST_REST * model.loss_diagonal[j])
        };
        let inverse = |j: usize| if fixed[j] { 0.0 } else { (model.diagonal[j] + rest(j)).recip() };
        let mut inverse: Vec<f64> = (0..width).map(inverse).collect();
        let low_rank = model.classes.iter().filter(|_| !leading.is_empty());
        let low_rank =
            low_rank.map(|span| LowRank::new(model, span.clone(), leading, &inverse, monitor));
        let low_rank: Vec<LowRank> = low_rank.collect::<Result<_>>()?;
        let weights: Vec<f64> =
            (0..width).map(|j| model.shared[j] - model.link[j].powi(2) * inverse[j]).collect();
        let mut coupled = Vec::new();
        for (set, sum) in model.to_sets(&weights).enumerate() {
            let diagonal = model.diagonal[width + set] + model.gain[set] * sum;
            let free = !fixed[width + set] && diagonal > 0.0;
            inverse.push(if free { diagonal.recip() } else { 0.0 });
            coupled.extend(free.then_some(set));
        }
        if coupled.len() > MOST_COUPLED {
            let tension = |set: usize| {
                model
                    .members
                    .row(set)
                    .map(|j| model.diagonal[j] / model.loss_diagonal[j])
                    .fold(0.0, f64::max)
            };
            let tension: Vec<f64> = (0..model.gain.len()).map(tension).collect();
            coupled.sort_by(|&a, &b| tension[b].total_cmp(&tension[a]));
            coupled.truncate(MOST_COUPLED);
        }
        let mut matrix = Array2::zeros((coupled.len(), coupled.len()));
        coupled
            .iter()
            .enumerate()
            .for_each(|(at, &set)| matrix[[at, at]] = model.diagonal[width + set]);
        add_couplings(model, &weights, &places(&coupled, model.gain.len()), &mut matrix);
        for low_rank in &low_rank {
            let links: Vec<Row> = coupled.iter().map(|&set| low_rank.links[set]).collect();
            for (at, mut row) in matrix.outer_iter_mut().enumerate() {
                let row = &mut row.as_slice_mut().expect("the matrix is row-major")[at..];
                combine_columns(&links[at..], &low_rank.correction(links[at].map(|x| -x)), row);
            }
        }
        Ok(Self::Penalty { inverse, low_rank, coupled, factor: Cholesky::new(matrix, monitor)? })
    }

    /// `hessian` is the loss's, in the model's variables.
    pub fn exact(
        model: &Model,
        fixed: &[bool],
        hessian: &Array2<f64>,
        monitor: &Monitor,
    ) -> Result<Self> {
        let width = model.width();
        let free: Vec<usize> = (0..fixed.len()).filter(|&at| !fixed[at]).collect();
        let places = places(&free, fixed.len());
        let variables = &free[..free.partition_point(|&at| at < width)];
        let mut matrix = Array2::zeros((free.len(), free.len()));
        for (row, &j) in variables.iter().enumerate() {
            let mut out = matrix.slice_mut(s![row, row..]);
            out.iter_mut()
                .zip(&variables[row..])
                .for_each(|(out, &other)| *out = hessian[[j, other]]);
            for set in model.owners.row(j) {
                if let Some(place) = places[width + set] {
                    matrix[[row, place]] = -model.link[j] * model.gain[set];
                }
            }
        }
        free.iter()
            .enumerate()
            .for_each(|(place, &at)| matrix[[place, place]] += model.diagonal[at]);
        add_couplings(model, &model.shared, &places[width..], &mut matrix);
        Ok(Self::Exact { free, factor: Cholesky::new(matrix, monitor)? })
    }

    /// An approximate solution for the right-hand side `r`, with 0 at the fixed entries.
    pub fn solve(&self, model: &Model, r: &[f64]) -> Vec<f64> {
        match self {
            Self::Exact { free, factor } => {
                let mut out = vec![0.0; r.len()];
                factor.solve_at(free, r, &mut out);
                out
            }
            Self::Penalty { inverse, low_rank, coupled, factor } => {
                let width = model.width();
                let mut scaled: Vec<f64> =
                    r[..width].iter().zip(inverse).map(|(r, d)| r * d).collect();
                let along = |part: &LowRank| combine_rows(part.leading, &scaled[part.span.clone()]);
                let along: Vec<_> = low_rank.iter().map(|part| (part, along(part))).collect();
                scaled.iter_mut().zip(&model.link).for_each(|(scaled, link)| *scaled *= link);
                let mut right: Vec<f64> =
                    model.to_sets(&scaled).zip(&r[width..]).map(|(a, b)| a + b).collect();
                for &(part, t) in &along {
                    combine_columns(&part.links, &part.correction(t), &mut right);
                }
                let mut sizes: Vec<f64> =
                    right.iter().zip(&inverse[width..]).map(|(a, b)| a * b).collect();
                factor.solve_at(coupled, &right, &mut sizes);
                let mut out = model.to_variables(&sizes);
                out.iter_mut()
                    .zip(&model.link)
                    .zip(r)
                    .for_each(|((out, link), r)| *out = r + link * *out);
                for (part, mut t) in along {
                    add_row(1.0, &combine_rows(&part.links, &sizes), &mut t);
                    combine_columns(part.leading, &part.correction(t), &mut out[part.span.clone()]);
                }
                out.iter_mut().zip(inverse).for_each(|(out, inverse)| *out *= inverse);
                out.append(&mut sizes);
                out
            }
        }
    }
}
