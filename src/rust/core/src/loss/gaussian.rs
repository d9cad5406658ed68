//! Least squares.

use super::interface::multiply;
use super::{Family, Loss, Samples};
use crate::error::{Field, Result};

/// A number for each row.
#[derive(Debug, Clone, Copy)]
pub struct Gaussian<'a>(pub &'a [f64]);

impl Family for Gaussian<'_> {
    fn loss(&self, samples: &Samples) -> Result<Box<dyn Loss>> {
        Field::Outcome.values(self.0, f64::is_finite)?;
        let y = samples.pick(Field::Outcome, self.0, 1)?;
        Ok(Box::new(LeastSquares { y, weights: samples.weights.clone(), value: 0.0 }))
    }
}

struct LeastSquares {
    y: Vec<f64>,
    weights: Vec<f64>,
    value: f64,
}

impl Loss for LeastSquares {
    fn is_quadratic(&self) -> bool {
        true
    }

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

    fn sample_traces(&self) -> Option<Vec<f64>> {
        Some(self.weights.clone())
    }

    fn conjugate_gap(&self, shrink: f64) -> f64 {
        (1.0 - shrink).powi(2) * self.value
    }
}
