//! Liu and Ye's penalty: the weighted sum of the sets' norms.
//!
//! It is the least of `sum_g w_g (|b_g|^2 / size_g + size_g) / 2`, so a set's size is its norm.

use std::sync::OnceLock;

use super::absorb::Contest;
use super::allowance::Allowance;
use super::{Curvature, Penalty, Point, Restriction, Review, Terms, WorkingSet, ENTRY_FRACTION};
use crate::linalg::Incidence;
use crate::{error::Result, monitor::Monitor};

/// The rounds of a [`Contest`] before its survivors are taken into the working set.
const SCREENING_ROUNDS: usize = 2;
/// The relative accuracy of the largest lambda, and the most rounds spent on reaching it.
const DUAL_NORM_ACCURACY: f64 = 1e-11;
const DUAL_NORM_ROUNDS: usize = 2000;

pub struct Sum {
    terms: Terms,
    /// Made when it is first needed, which for a restricted problem is never.
    allowance: OnceLock<Allowance>,
}

impl Sum {
    pub fn new(terms: Terms) -> Self {
        Self { terms, allowance: OnceLock::new() }
    }
}

impl Penalty for Sum {
    fn terms(&self) -> &Terms {
        &self.terms
    }

    fn ridge(&self, size: &[f64]) -> Vec<f64> {
        let pull: Vec<f64> =
            self.terms.weight.iter().zip(size).map(|(weight, size)| weight / size).collect();
        (0..self.terms.l1.len()).map(|j| self.terms.owners.sum(j, &pull)).collect()
    }

    fn tidy(&self, point: &mut Point) {
        point.size = self.terms.norms(&point.coef);
    }

    fn complete(&self, point: &mut Point) {
        self.tidy(point);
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
    /// A contest at the lower bound improves both, and its survivors shrink as that bound rises.
    fn dual_norm(&self, v: &[f64], monitor: &Monitor) -> Result<f64> {
        let terms = &self.terms;
        let alone = |j: usize| v[j].abs() / (terms.l1[j] + terms.owners.sum(j, &terms.weight));
        let mut lower =
            (0..v.len()).filter(|&j| !terms.is_unpenalised(j)).map(alone).fold(0.0, f64::max);
        if lower == 0.0 {
            return Ok(0.0);
        }
        let mut contest = Contest::new(terms, &mut terms.demand(v, lower), |_| true);
        let mut upper = f64::INFINITY;
        for _ in 0..DUAL_NORM_ROUNDS {
            monitor.check()?;
            contest.round();
            upper = upper.min(lower * contest.overload());
            if upper <= lower * (1.0 + DUAL_NORM_ACCURACY) {
                break;
            }
            for cluster in contest.clusters() {
                let (gain, l1) =
                    cluster.direction.iter().fold((0.0, 0.0), |(gain, l1), &(j, x)| {
                        (gain + x * v[j].abs(), l1 + x * terms.l1[j])
                    });
                lower = lower.max(gain / (l1 + cluster.cost));
            }
            contest.lower_demand(|j| v[j].abs() / lower - terms.l1[j]);
        }
        Ok(upper)
    }

    fn review(
        &self,
        v: &[f64],
        lambda: f64,
        point: &Point,
        stiffness: &[f64],
        effort: usize,
    ) -> Review {
        let (terms, size) = (&self.terms, &point.size);
        let ridge = self.ridge(size);
        // Non-zero sets split a variable as the optimality conditions do. Zero sets take theirs whole.
        let mut bound = terms.ungrouped_level(v, lambda);
        for set in (0..size.len()).filter(|&set| size[set] > 0.0) {
            let pull = terms.weight[set] / size[set];
            bound = terms.set_level(set, v, bound, |_, j| pull / ridge[j]);
        }
        let mut demand = terms.demand(v, lambda);
        let mut contest = Contest::new(terms, &mut demand, |set| size[set] == 0.0);
        (0..effort).for_each(|_| contest.round());
        let pull: Vec<f64> = terms
            .weight
            .iter()
            .zip(size)
            .map(|(w, &s)| if s > 0.0 { lambda * w / s } else { 0.0 })
            .collect();
        let mut entry = terms.zero();
        for cluster in contest.clusters() {
            let direction = cluster.direction.iter();
            let gain = direction.clone().map(|&(j, x)| x * demand[j]).sum::<f64>() - cluster.cost;
            let curvature: f64 = direction
                .clone()
                .map(|&(j, x)| x * x * (stiffness[j] + terms.owners.sum(j, &pull)))
                .sum();
            if gain > 0.0 {
                let step = ENTRY_FRACTION * lambda * gain / curvature;
                direction.for_each(|&(j, x)| entry.coef[j] = (step * x).copysign(v[j]));
            }
        }
        Review { bound: bound.max(lambda * contest.overload()), entry }
    }

    fn extend(&self, v: &[f64], lambda: f64, size: &[f64], working: &mut WorkingSet) -> bool {
        let mut demand = self.terms.demand(v, lambda);
        let allowance = self.allowance.get_or_init(|| Allowance::new(&self.terms));
        allowance.absorb(&self.terms, size, &mut demand);
        let mut contest = Contest::new(&self.terms, &mut demand, |set| size[set] == 0.0);
        for _ in 0..SCREENING_ROUNDS {
            if contest.variables().iter().all(|&j| working.held[j]) {
                break;
            }
            contest.round();
        }
        let exposed =
            |&j: &usize| demand[j] > 0.0 && self.terms.owners.row(j).all(|set| size[set] > 0.0);
        working.hold((0..v.len()).filter(exposed).chain(contest.variables().iter().copied()))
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
