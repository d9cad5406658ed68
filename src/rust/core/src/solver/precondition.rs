//! Preconditioners for the Newton system.

use ndarray::{s, Array2};

use super::model::Model;
use crate::error::Result;
use crate::linalg::Cholesky;
use crate::monitor::Monitor;

/// The most sets whose coupling is factored; the rest are taken one at a time.
const MOST_COUPLED: usize = 400;

pub(super) enum Preconditioner {
    /// The exact penalty, with a diagonal in place of the loss's Hessian. The coefficients are
    /// eliminated, which leaves a small system in the sets' sizes.
    Penalty {
        /// The reciprocal of each entry's diagonal, and 0 where it is held fixed.
        inverse: Vec<f64>,
        coupled: Vec<usize>,
        factor: Cholesky,
    },
    /// The whole Hessian, on the entries that are free.
    Exact { free: Vec<usize>, factor: Cholesky },
}

/// Adds `gain B' diag(weights) B gain` to the upper triangle of `matrix`, at the sets' `places`.
fn add_couplings(
    model: &Model,
    weights: &[f64],
    places: &[Option<usize>],
    matrix: &mut Array2<f64>,
) {
    let mut present = Vec::new();
    for (j, &weight) in weights.iter().enumerate().filter(|(_, &weight)| weight != 0.0) {
        present.clear();
        present.extend(model.owners.row(j).filter_map(|set| Some((places[set]?, model.gain[set]))));
        for (count, &(a, gain)) in present.iter().enumerate() {
            for &(b, other) in &present[..=count] {
                matrix[[a.min(b), a.max(b)]] += weight * gain * other;
            }
        }
    }
}

/// Each entry's place in `chosen`.
fn places(chosen: &[usize], count: usize) -> Vec<Option<usize>> {
    let mut places = vec![None; count];
    chosen.iter().enumerate().for_each(|(place, &at)| places[at] = Some(place));
    places
}

impl Preconditioner {
    pub fn penalty(model: &Model, fixed: &[bool], monitor: &Monitor) -> Result<Self> {
        let width = model.width();
        let inverse = |j: usize| {
            if fixed[j] {
                0.0
            } else {
                (model.diagonal[j] + model.loss_diagonal[j]).recip()
            }
        };
        let mut inverse: Vec<f64> = (0..width).map(inverse).collect();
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
        Ok(Self::Penalty { inverse, coupled, factor: Cholesky::new(matrix, monitor)? })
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
            Self::Penalty { inverse, coupled, factor } => {
                let width = model.width();
                let pushed: Vec<f64> =
                    (0..width).map(|j| model.link[j] * inverse[j] * r[j]).collect();
                let right: Vec<f64> =
                    model.to_sets(&pushed).zip(&r[width..]).map(|(a, b)| a + b).collect();
                let mut sizes: Vec<f64> =
                    right.iter().zip(&inverse[width..]).map(|(a, b)| a * b).collect();
                factor.solve_at(coupled, &right, &mut sizes);
                let mut out = model.to_variables(&sizes);
                out.iter_mut()
                    .enumerate()
                    .for_each(|(j, out)| *out = inverse[j] * (r[j] + model.link[j] * *out));
                out.append(&mut sizes);
                out
            }
        }
    }
}
