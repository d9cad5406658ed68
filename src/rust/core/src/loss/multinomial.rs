//! Softmax regression, with a linear predictor for every class.

use super::{class_gap, Loss};
use crate::error::{require, Result};

pub struct Multinomial {
    class: Vec<usize>,
    classes: usize,
    weights: Vec<f64>,
    /// Minus the log of the probability given to the true class.
    surprise: Vec<f64>,
    probability: Vec<f64>,
}

impl Multinomial {
    pub fn new(y: &[f64], weights: Vec<f64>, classes: usize) -> Result<Self> {
        let valid = |&y: &f64| y.fract() == 0.0 && (1.0..=classes as f64).contains(&y);
        require(y.iter().all(valid), "a multinomial `y` must hold class numbers")?;
        Ok(Self {
            class: y.iter().map(|&y| y as usize - 1).collect(),
            classes,
            weights,
            surprise: vec![0.0; y.len()],
            probability: vec![0.0; y.len() * classes],
        })
    }

    /// Where sample `i`'s classes lie in a vector over samples and classes.
    fn places(&self, i: usize) -> impl Iterator<Item = usize> + Clone {
        (i..self.probability.len()).step_by(self.class.len())
    }
}

impl Loss for Multinomial {
    fn expand(&mut self, eta: &[f64], residual: &mut [f64]) -> f64 {
        let mut value = 0.0;
        for i in 0..self.class.len() {
            let truth = self.class[i] * self.class.len() + i;
            let top = self.places(i).map(|at| eta[at]).fold(f64::NEG_INFINITY, f64::max);
            self.places(i).for_each(|at| self.probability[at] = (eta[at] - top).exp());
            // The wrong classes are summed apart, so that a confident fit keeps its digits.
            let wrong = self.places(i).filter(|&at| at != truth);
            let wrong: f64 = wrong.map(|at| self.probability[at]).sum();
            let total = wrong + self.probability[truth];
            self.surprise[i] =
                if eta[truth] == top { wrong.ln_1p() } else { total.ln() + top - eta[truth] };
            for at in self.places(i) {
                self.probability[at] /= total;
                residual[at] = -self.weights[i] * self.probability[at];
            }
            residual[truth] = self.weights[i] * wrong / total;
            value += self.weights[i] * self.surprise[i];
        }
        value
    }

    fn curve(&self, direction: &mut [f64]) {
        for (i, weight) in self.weights.iter().enumerate() {
            let mean: f64 = self.places(i).map(|at| self.probability[at] * direction[at]).sum();
            for at in self.places(i) {
                direction[at] = weight * self.probability[at] * (direction[at] - mean);
            }
        }
    }

    fn trace(&self) -> f64 {
        let each = self.probability.iter().zip(self.weights.iter().cycle());
        each.map(|(p, weight)| weight * p * (1.0 - p)).sum()
    }

    fn conjugate_gap(&self, shrink: f64) -> f64 {
        class_gap(&self.weights, &self.surprise, shrink)
    }

    fn defect(&self) -> Option<&'static str> {
        let missing = (0..self.classes).any(|class| !self.class.contains(&class));
        missing.then_some("a class of `y` has no sample of positive weight")
    }
}
