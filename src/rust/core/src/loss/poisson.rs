//! Log-linear regression of counts.

use super::Loss;
use crate::error::{all_non_negative, require, Result};

pub struct Poisson {
    y: Vec<f64>,
    weights: Vec<f64>,
    eta: Vec<f64>,
    mean: Vec<f64>,
}

impl Poisson {
    pub fn new(y: Vec<f64>, weights: Vec<f64>) -> Result<Self> {
        require(all_non_negative(&y), "a poisson `y` must not be negative")?;
        Ok(Self { eta: vec![0.0; y.len()], mean: vec![0.0; y.len()], y, weights })
    }

    /// Half the weighted deviance of `count` from sample `i`'s mean.
    fn divergence(&self, i: usize, count: f64) -> f64 {
        if count == 0.0 {
            return self.weights[i] * self.mean[i];
        }
        let log_ratio = self.eta[i] - count.ln();
        self.weights[i] * count * (log_ratio.exp_m1() - log_ratio)
    }
}

impl Loss for Poisson {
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

    fn conjugate_gap(&self, shrink: f64) -> f64 {
        let dual = |i: usize| shrink * self.mean[i] + (1.0 - shrink) * self.y[i];
        (0..self.y.len()).map(|i| self.divergence(i, dual(i))).sum()
    }

    fn defect(&self) -> Option<&'static str> {
        self.y.iter().all(|&y| y == 0.0).then_some("every count in `y` is zero")
    }
}
