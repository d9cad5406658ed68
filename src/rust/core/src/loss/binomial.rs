//! Logistic regression.

use super::{class_gap, multiply, Loss};
use crate::error::{require, Result};

pub struct Binomial {
    /// The outcome as -1 or 1.
    sign: Vec<f64>,
    weights: Vec<f64>,
    /// Minus the log of the probability given to the true class.
    surprise: Vec<f64>,
    curvature: Vec<f64>,
}

impl Binomial {
    pub fn new(y: Vec<f64>, weights: Vec<f64>) -> Result<Self> {
        require(y.iter().all(|&y| y == 0.0 || y == 1.0), "a binomial `y` must be 0 or 1")?;
        let sign = y.iter().map(|y| 2.0 * y - 1.0).collect();
        Ok(Self { sign, weights, surprise: vec![0.0; y.len()], curvature: vec![0.0; y.len()] })
    }
}

impl Loss for Binomial {
    fn expand(&mut self, eta: &[f64], residual: &mut [f64]) -> f64 {
        let mut value = 0.0;
        for (i, residual) in residual.iter_mut().enumerate() {
            let margin = self.sign[i] * eta[i];
            let odds = (-margin.abs()).exp();
            let likelier = 1.0 / (1.0 + odds);
            let wrong = if margin > 0.0 { odds * likelier } else { likelier };
            self.surprise[i] = odds.ln_1p() + (-margin).max(0.0);
            self.curvature[i] = self.weights[i] * odds * likelier * likelier;
            *residual = self.weights[i] * self.sign[i] * wrong;
            value += self.weights[i] * self.surprise[i];
        }
        value
    }

    fn curve(&self, direction: &mut [f64]) {
        multiply(direction, &self.curvature);
    }

    fn trace(&self) -> f64 {
        self.curvature.iter().sum()
    }

    fn conjugate_gap(&self, shrink: f64) -> f64 {
        class_gap(&self.weights, &self.surprise, shrink)
    }

    fn defect(&self) -> Option<&'static str> {
        let one_class = self.sign.iter().all(|&sign| sign == self.sign[0]);
        one_class.then_some("`y` has only one class among the samples of positive weight")
    }
}
