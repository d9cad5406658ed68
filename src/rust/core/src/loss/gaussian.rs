//! Least squares.

use super::{multiply, Loss};

pub struct Gaussian {
    y: Vec<f64>,
    weights: Vec<f64>,
    value: f64,
}

impl Gaussian {
    pub fn new(y: Vec<f64>, weights: Vec<f64>) -> Self {
        Self { y, weights, value: 0.0 }
    }
}

impl Loss for Gaussian {
    fn expand(&mut self, eta: &[f64], residual: &mut [f64]) -> f64 {
        self.value = 0.0;
        for (i, residual) in residual.iter_mut().enumerate() {
            let error = self.y[i] - eta[i];
            *residual = self.weights[i] * error;
            self.value += 0.5 * *residual * error;
        }
        self.value
    }

    fn curve(&self, direction: &mut [f64]) {
        multiply(direction, &self.weights);
    }

    fn trace(&self) -> f64 {
        1.0
    }

    fn conjugate_gap(&self, shrink: f64) -> f64 {
        (1.0 - shrink).powi(2) * self.value
    }

    fn defect(&self) -> Option<&'static str> {
        self.y.iter().all(|&y| y == self.y[0]).then_some("`y` is constant")
    }
}
