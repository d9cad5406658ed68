//! Least squares for several outcomes, of which a row may lack some.

use super::interface::multiply;
use super::{Family, Loss, Samples};
use crate::error::{Field, Result};

/// Several numbers for each row.
#[derive(Debug, Clone, Copy)]
pub struct MultiGaussian<'a> {
    /// One outcome after another. NaN marks a cell that is left out of the loss.
    pub y: &'a [f64],
    /// The number of outcomes.
    pub outcomes: usize,
}

impl Family for MultiGaussian<'_> {
    fn loss(&self, samples: &Samples) -> Result<Box<dyn Loss>> {
        Field::Outcome.values(self.y, |y| !y.is_infinite())?;
        Field::Outcome.values(&[self.outcomes as f64], |outcomes| outcomes > 0.0)?;
        let y = samples.pick(Field::Outcome, self.y, self.outcomes)?;
        let cell = |(&y, &weight): (&f64, &f64)| if y.is_nan() { (0.0, 0.0) } else { (y, weight) };
        let (y, weights) = y.iter().zip(samples.weights.iter().cycle()).map(cell).unzip();
        Ok(Box::new(Cells { y, weights, outcomes: self.outcomes, value: 0.0 }))
    }
}

/// A missing cell has no weight, so its gradient is 0, as every dual point must be there.
struct Cells {
    y: Vec<f64>,
    weights: Vec<f64>,
    outcomes: usize,
    value: f64,
}

impl Loss for Cells {
    fn columns(&self) -> usize {
        self.outcomes
    }

    fn is_quadratic(&self) -> bool {
        true
    }

    fn expand(&mut self, eta: &[f64], residual: &mut [f64]) -> f64 {
        residual.iter_mut().zip(self.y.iter().zip(eta)).for_each(|(r, (y, eta))| *r = y - eta);
        self.value = residual.iter().zip(&self.weights).map(|(r, w)| 0.5 * w * r * r).sum();
        multiply(residual, &self.weights);
        self.value
    }

    fn curve(&self, direction: &mut [f64]) {
        multiply(direction, &self.weights);
    }

    fn trace(&self) -> f64 {
        self.weights.iter().sum()
    }

    fn conjugate_gap(&self, shrink: f64) -> f64 {
        (1.0 - shrink).powi(2) * self.value
    }
}
