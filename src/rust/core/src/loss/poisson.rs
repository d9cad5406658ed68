//! Log-linear regression of counts.

use super::{Defect, Family, Loss, Samples};
use crate::error::{non_negative, Field, Result};

/// A count for each row.
#[derive(Debug, Clone, Copy)]
pub struct Poisson<'a>(pub &'a [f64]);

impl Family for Poisson<'_> {
    fn loss(&self, samples: &Samples) -> Result<Box<dyn Loss>> {
        Field::Outcome.values(self.0, non_negative)?;
        let y = samples.pick(Field::Outcome, self.0, 1)?;
        let (weights, zeros) = (samples.weights.clone(), vec![0.0; y.len()]);
        Ok(Box::new(LogLinear { y, weights, eta: zeros.clone(), mean: zeros }))
    }
}

struct LogLinear {
    y: Vec<f64>,
    weights: Vec<f64>,
    eta: Vec<f64>,
    mean: Vec<f64>,
}

impl LogLinear {
    /// Half the weighted deviance of `count` from sample `i`'s mean.
    fn divergence(&self, i: usize, count: f64) -> f64 {
        if count == 0.0 {
            return self.weights[i] * self.mean[i];
        }
        let log_ratio = self.eta[i] - count.ln();
        self.weights[i] * count * (log_ratio.exp_m1() - log_ratio)
    }
}

impl Loss for LogLinear {
    fn expand(&mut self, eta: &[f64], residual: &mut [f64]) -> f64 {
        self.eta.copy_from_slice(eta);
        for (i, residual) in residual.iter_mut().enumerate() {
            self.mean[i] = eta[i].exp();
            *residual = self.weights[i] * (self.y[i] - self.mean[i]);
        }
        (0..eta.len()).map(|i| self.divergence(i, self.y[i])).sum()
    }

    fn curve(&self, direction: &mut [f64]) {
        for (i, direction) in direction.iter_mut().enumerate() {
            *direction *= self.weights[i] * self.mean[i];
        }
    }

    fn trace(&self) -> f64 {
        crate::linalg::dot(&self.weights, &self.mean)
    }

    fn sample_traces(&self) -> Option<Vec<f64>> {
        Some(self.weights.iter().zip(&self.mean).map(|(weight, mean)| weight * mean).collect())
    }

    fn conjugate_gap(&self, shrink: f64) -> f64 {
        let dual = |i: usize| shrink * self.mean[i] + (1.0 - shrink) * self.y[i];
        (0..self.y.len()).map(|i| self.divergence(i, dual(i))).sum()
    }

    fn defect(&self) -> Option<Defect> {
        self.y.iter().all(|&y| y == 0.0).then_some(Defect::NoCounts)
    }
}
