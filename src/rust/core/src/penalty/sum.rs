//! Liu and Ye's penalty: the weighted sum of the sets' norms.
//!
//! It is the least of `sum_g w_g (|b_g|^2 / size_g + size_g) / 2`, so a set's size is its norm.

use std::sync::OnceLock;

use super::fixed_split::FixedSplit;
use super::splitting::Splitting;
use super::{
    Curvature, Optimality, Penalty, Point, Restriction, Screening, Terms, WorkingSet,
    ENTRY_FRACTION,
};
use crate::linalg::Incidence;
use crate::{error::Result, monitor::Monitor};

/// The rounds of a [`Splitting`] before its survivors are taken into the working set.
const SCREENING_ROUNDS: usize = 2;
/// The rounds in a test of optimality. They grow with the iterations, as a close call takes more.
const FIRST_ROUNDS: usize = 3;
const MORE_ROUNDS: usize = 2;
const LAST_INCREASE: usize = 50;
/// The relative accuracy of the largest lambda, and the most rounds spent on reaching it.
const DUAL_NORM_ACCURACY: f64 = 1e-11;
const DUAL_NORM_ROUNDS: usize = 2000;

pub struct Sum {
    terms: Terms,
    /// Made when it is first needed, which for a restricted problem is never.
    fixed_split: OnceLock<FixedSplit>,
}

impl Sum {
    pub fn new(terms: Terms) -> Self {
        Self { terms, fixed_split: OnceLock::new() }
    }
}

impl Penalty for Sum {
    fn terms(&self) -> &Terms {
        &self.terms
    }

    fn ridge(&self, size: &[f64]) -> Vec<f64> {
        let multiplier: Vec<f64> =
            self.terms.weight.iter().zip(size).map(|(weight, size)| weight / size).collect();
        (0..self.terms.l1.len()).map(|j| self.terms.owners.sum(j, &multiplier)).collect()
    }

    fn tidy(&self, point: &mut Point) {
        point.size = self.terms.norms(&point.coef);
    }

    fn norms(&self, point: &Point) -> Vec<f64> {
        point.size.clone()
    }

    fn curvature(&self, point: &Point) -> Curvature {
        let own: Vec<f64> =
            self.terms.weight.iter().zip(&point.size).map(|(weight, size)| weight / size).collect();
        Curvature {
            ridge: self.ridge(&point.size),
            link: point.coef.clone(),
            shared: vec![0.0; point.coef.len()],
            slope: vec![0.0; own.len()],
            gain: own.iter().zip(&point.size).map(|(own, size)| own / size).collect(),
            own,
        }
    }

    /// Any direction bounds the answer from below, and any split of `v` among the sets from above.
    /// A splitting at the lower bound improves both, and its survivors shrink as that bound rises.
    fn dual_norm(&self, v: &[f64], monitor: &Monitor) -> Result<f64> {
        let terms = &self.terms;
        let alone = |j: usize| v[j].abs() / (terms.l1[j] + terms.owners.sum(j, &terms.weight));
        let mut lower =
            (0..v.len()).filter(|&j| !terms.is_unpenalised(j)).map(alone).fold(0.0, f64::max);
        if lower == 0.0 {
            return Ok(0.0);
        }
        let mut splitting = Splitting::new(terms, &mut terms.excess(v, lower), |_| true);
        let mut upper = f64::INFINITY;
        for _ in 0..DUAL_NORM_ROUNDS {
            monitor.check()?;
            splitting.round();
            upper = upper.min(lower * splitting.overload());
            if upper <= lower * (1.0 + DUAL_NORM_ACCURACY) {
                break;
            }
            for cluster in splitting.clusters() {
                let (gain, l1) =
                    cluster.direction.iter().fold((0.0, 0.0), |(gain, l1), &(j, x)| {
                        (gain + x * v[j].abs(), l1 + x * terms.l1[j])
                    });
                lower = lower.max(gain / (l1 + cluster.cost));
            }
            splitting.lower_excess(|j| v[j].abs() / lower - terms.l1[j]);
        }
        Ok(upper)
    }

    fn optimality(
        &self,
        v: &[f64],
        lambda: f64,
        point: &Point,
        loss_diagonal: &[f64],
        iteration: usize,
    ) -> Optimality {
        let (terms, size) = (&self.terms, &point.size);
        let ridge = self.ridge(size);
        // Non-zero sets split a variable as the optimality conditions do. Zero sets take theirs whole.
        let mut bound = terms.ungrouped_level(v, lambda);
        for set in (0..size.len()).filter(|&set| size[set] > 0.0) {
            let multiplier = terms.weight[set] / size[set];
            bound = terms.set_level(set, v, bound, |_, j| multiplier / ridge[j]);
        }
        let mut excess = terms.excess(v, lambda);
        let mut splitting = Splitting::new(terms, &mut excess, |set| size[set] == 0.0);
        (0..FIRST_ROUNDS + MORE_ROUNDS * iteration.min(LAST_INCREASE))
            .for_each(|_| splitting.round());
        let multiplier: Vec<f64> = terms
            .weight
            .iter()
            .zip(size)
            .map(|(w, &s)| if s > 0.0 { lambda * w / s } else { 0.0 })
            .collect();
        let mut entry = terms.zero();
        for cluster in splitting.clusters() {
            let direction = cluster.direction.iter();
            let gain = direction.clone().map(|&(j, x)| x * excess[j]).sum::<f64>() - cluster.cost;
            let curvature: f64 = direction
                .clone()
                .map(|&(j, x)| x * x * (loss_diagonal[j] + terms.owners.sum(j, &multiplier)))
                .sum();
            if gain > 0.0 {
                let step = ENTRY_FRACTION * lambda * gain / curvature;
                direction.for_each(|&(j, x)| entry.coef[j] = (step * x).copysign(v[j]));
            }
        }
        Optimality { bound: bound.max(lambda * splitting.overload()), entry }
    }
}

impl Screening for Sum {
    fn complete(&self, point: &mut Point) {
        self.tidy(point);
    }

    fn extend(&self, v: &[f64], lambda: f64, size: &[f64], working: &mut WorkingSet) -> bool {
        let mut excess = self.terms.excess(v, lambda);
        let fixed_split = self.fixed_split.get_or_init(|| FixedSplit::new(&self.terms));
        fixed_split.absorb(&self.terms, size, &mut excess);
        let mut splitting = Splitting::new(&self.terms, &mut excess, |set| size[set] == 0.0);
        for _ in 0..SCREENING_ROUNDS {
            if splitting.variables().iter().all(|&j| working.held[j]) {
                break;
            }
            splitting.round();
        }
        let exposed =
            |&j: &usize| excess[j] > 0.0 && self.terms.owners.row(j).all(|set| size[set] > 0.0);
        let found = (0..v.len()).filter(exposed).chain(splitting.variables().iter().copied());
        working.hold(found.filter(|&j| !self.terms.is_unpenalised(j)))
    }

    /// Sets that look alike on the working set add their weights, and sets of one join the l1 term.
    fn restrict(&self, working: &WorkingSet) -> Restriction {
        let (patterns, origins) = self.terms.patterns(&working.variables, |_| true);
        let mut merged = vec![0.0; patterns.rows()];
        origins.iter().for_each(|&(set, at)| merged[at] += self.terms.weight[set]);
        let mut l1: Vec<f64> = working.variables.iter().map(|&j| self.terms.l1[j]).collect();
        let (mut members, mut weight) = (Incidence::default(), Vec::new());
        for (at, merged) in merged.into_iter().enumerate() {
            if let &[single] = patterns.slice(at) {
                l1[single as usize] += merged;
            } else {
                members.push(patterns.row(at));
                weight.push(merged);
            }
        }
        Restriction {
            penalty: Box::new(Self::new(Terms::new(l1, members, weight))),
            origins: Vec::new(),
        }
    }
}
