//! Cox's partial likelihood, weighted as `survival::coxph` weights it.
//!
//! After one sort by falling time each risk set extends the one before, so the gradient and a
//! product with the Hessian are two running sums. Risks are kept relative to the largest so far,
//! which no spread of the linear predictor can overflow.

use std::ops::Range;

use super::interface::multiply;
use super::{Defect, Family, Loss, Samples, Shift};
use crate::error::{Field, Result};

/// How Cox's partial likelihood treats events at the same time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ties {
    /// The tied samples leave the risk set a fraction at a time.
    Efron,
    /// Every tied event sees the whole risk set.
    Breslow,
}

/// Times to an event.
#[derive(Debug, Clone, Copy)]
pub struct Cox<'a> {
    /// When each row ends.
    pub time: &'a [f64],
    /// For each row, 1 for an event and 0 for censoring.
    pub status: &'a [f64],
    /// The rule for events at the same time.
    pub ties: Ties,
}

impl Family for Cox<'_> {
    fn loss(&self, samples: &Samples) -> Result<Box<dyn Loss>> {
        Field::Outcome.values(self.time, f64::is_finite)?;
        Field::Outcome.values(self.status, |status| status == 0.0 || status == 1.0)?;
        let time = samples.pick(Field::Outcome, self.time, 1)?;
        let status = samples.pick(Field::Outcome, self.status, 1)?;
        Ok(Box::new(PartialLikelihood::new(&time, &status, samples.weights.clone(), self.ties)))
    }
}

/// The samples that join the risk set at one event time, as ranges of [`PartialLikelihood::order`].
#[derive(Default)]
struct Block {
    censored: Range<usize>,
    events: Range<usize>,
    /// The events' total weight.
    weight: f64,
    /// Brings the previous block's risks to this block's scale.
    decay: f64,
    /// The risk of the set without these events, and the events' own.
    others: f64,
    own: f64,
    /// The events' weighted mean of the linear predictor, on this block's scale.
    mean_eta: f64,
    /// The sums over terms of `weight * fraction^k / risk^2`, for k = 0, 1, 2.
    second: [f64; 3],
}

impl Block {
    /// The log-sum-exp terms: each one's weight, the fraction of the events at risk, and its risk.
    fn terms(&self, ties: Ties) -> impl Iterator<Item = (f64, f64, f64)> {
        let count = if ties == Ties::Efron { self.events.len() } else { 1 };
        let (weight, others, own) = (self.weight / count as f64, self.others, self.own);
        (0..count).map(move |gone| {
            let fraction = 1.0 - gone as f64 / count as f64;
            (weight, fraction, others + fraction * own)
        })
    }

    /// A term's excess over its least value, for each unit of its weight.
    fn excess(&self, fraction: f64, risk: f64) -> f64 {
        (risk / (fraction * self.weight)).ln() - self.mean_eta
    }
}

struct PartialLikelihood {
    order: Vec<usize>,
    blocks: Vec<Block>,
    ties: Ties,
    weights: Vec<f64>,
    risk: Vec<f64>,
    /// Each sample's expected weight of events.
    expected: Vec<f64>,
}

impl PartialLikelihood {
    fn new(time: &[f64], status: &[f64], weights: Vec<f64>, ties: Ties) -> Self {
        let mut order: Vec<usize> = (0..time.len()).collect();
        order.sort_by(|&a, &b| time[b].total_cmp(&time[a]).then(status[a].total_cmp(&status[b])));
        let mut blocks = Vec::new();
        let (mut joined, mut at) = (0, 0);
        for run in order.chunk_by(|&a, &b| time[a] == time[b] && status[a] == status[b]) {
            let events = at..at + run.len();
            at = events.end;
            if status[run[0]] == 1.0 {
                let weight = run.iter().map(|&i| weights[i]).sum();
                blocks.push(Block {
                    censored: joined..events.start,
                    events,
                    weight,
                    ..Block::default()
                });
                joined = at;
            }
        }
        let zeros = vec![0.0; time.len()];
        Self { order, blocks, ties, weights, risk: zeros.clone(), expected: zeros }
    }

    fn samples(&self, range: &Range<usize>) -> impl Iterator<Item = usize> + '_ {
        self.order[range.clone()].iter().copied()
    }

    /// Gives each sample the sum of what the risk sets that hold it charge. `charges` has, for each
    /// block, the charge to the samples other than its events, and to its events.
    fn collect(&self, charges: &[(f64, f64)], power: i32, mut give: impl FnMut(usize, f64)) {
        let mut carried = 0.0;
        for (block, &(others, own)) in self.blocks.iter().zip(charges).rev() {
            self.samples(&block.events).for_each(|i| give(i, carried + own));
            self.samples(&block.censored).for_each(|i| give(i, carried + others));
            carried = (carried + others) * block.decay.powi(power);
        }
    }
}

impl Loss for PartialLikelihood {
    fn shift(&self) -> Shift {
        Shift::Ignored
    }

    fn expand(&mut self, eta: &[f64], residual: &mut [f64]) -> f64 {
        let (mut top, mut total, mut value) = (f64::NEG_INFINITY, 0.0, 0.0);
        let mut charges = Vec::with_capacity(self.blocks.len());
        residual.fill(0.0);
        for block in &mut self.blocks {
            let (censored, events) =
                (&self.order[block.censored.clone()], &self.order[block.events.clone()]);
            let before = top;
            top = censored.iter().chain(events).fold(top, |top, &i| top.max(eta[i]));
            block.decay = (before - top).exp();
            for &i in censored.iter().chain(events) {
                self.risk[i] = self.weights[i] * (eta[i] - top).exp();
            }
            events.iter().for_each(|&i| residual[i] = self.weights[i]);
            block.others =
                total * block.decay + censored.iter().map(|&i| self.risk[i]).sum::<f64>();
            block.own = events.iter().map(|&i| self.risk[i]).sum();
            block.mean_eta = events.iter().map(|&i| self.weights[i] * (eta[i] - top)).sum::<f64>()
                / block.weight;
            total = block.others + block.own;
            let mut charge = (0.0, 0.0);
            block.second = [0.0; 3];
            for (weight, fraction, risk) in block.terms(self.ties) {
                value += weight * block.excess(fraction, risk);
                charge = (charge.0 + weight / risk, charge.1 + weight * fraction / risk);
                for (k, second) in block.second.iter_mut().enumerate() {
                    *second += weight / risk * fraction.powi(k as i32) / risk;
                }
            }
            charges.push(charge);
        }
        let mut expected = std::mem::take(&mut self.expected);
        self.collect(&charges, 1, |i, charge| {
            expected[i] = self.risk[i] * charge;
            residual[i] -= expected[i];
        });
        self.expected = expected;
        value
    }

    fn curve(&self, direction: &mut [f64]) {
        let mut total = 0.0;
        let charge = |block: &Block| {
            let sum = |range| self.samples(range).map(|i| self.risk[i] * direction[i]).sum::<f64>();
            let (others, own) = (total * block.decay + sum(&block.censored), sum(&block.events));
            total = others + own;
            let [plain, once, twice] = block.second;
            (plain * others + once * own, once * others + twice * own)
        };
        let charges: Vec<(f64, f64)> = self.blocks.iter().map(charge).collect();
        multiply(direction, &self.expected);
        self.collect(&charges, 1, |i, charge| direction[i] -= self.risk[i] * charge);
    }

    fn trace(&self) -> f64 {
        let charges: Vec<(f64, f64)> =
            self.blocks.iter().map(|b| (b.second[0], b.second[2])).collect();
        let mut trace = 0.0;
        self.collect(&charges, 2, |i, charge| {
            trace += self.expected[i] - self.risk[i].powi(2) * charge
        });
        trace
    }

    /// Each term's gap is a relative entropy: of its distribution over the risk set, moved by
    /// `1 - shrink` towards the events, from the unmoved one. Convexity bounds it, and so does the
    /// chi-squared divergence; unlike the entropy, both take linear time under Efron's ties.
    fn conjugate_gap(&self, shrink: f64) -> f64 {
        let moved = 1.0 - shrink;
        let mut gap = 0.0;
        for block in &self.blocks {
            let spread = |i: usize| (self.weights[i] / block.weight).powi(2) / self.risk[i];
            let spread: f64 = self.samples(&block.events).map(spread).sum();
            for (weight, fraction, risk) in block.terms(self.ties) {
                let chi_squared = risk * spread / fraction - 1.0;
                gap += weight
                    * (moved * block.excess(fraction, risk))
                        .min((moved * moved * chi_squared).ln_1p());
            }
        }
        gap
    }

    fn defect(&self) -> Option<Defect> {
        self.blocks.is_empty().then_some(Defect::NoEvents)
    }
}
