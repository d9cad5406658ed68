//! Softmax regression, with a linear predictor for every class.

use super::interface::class_gap;
use super::{Defect, Family, Loss, Samples, Shift};
use crate::error::{Field, Result};

/// A class for each row.
#[derive(Debug, Clone)]
pub struct Multinomial {
    /// Each row's class, counted from 0.
    pub class: Vec<f64>,
    /// The number of classes.
    pub classes: usize,
}

impl Family for Multinomial {
    fn loss(&self, samples: &Samples) -> Result<Box<dyn Loss>> {
        let valid = |y: f64| y.fract() == 0.0 && (0.0..self.classes as f64).contains(&y);
        Field::Outcome.values(&self.class, valid)?;
        let class = samples.pick(Field::Outcome, &self.class, 1)?;
        Ok(Box::new(Softmax {
            classes: self.classes,
            weights: samples.weights.clone(),
            log_loss: vec![0.0; class.len()],
            probability: vec![0.0; class.len() * self.classes],
            class: class.into_iter().map(|class| class as usize).collect(),
        }))
    }
}

struct Softmax {
    class: Vec<usize>,
    classes: usize,
    weights: Vec<f64>,
    /// Minus the log of the probability given to the true class.
    log_loss: Vec<f64>,
    probability: Vec<f64>,
}

impl Softmax {
    /// Where sample `i`'s classes lie in a vector over samples and classes.
    fn places(&self, i: usize) -> impl Iterator<Item = usize> + Clone {
        (i..self.probability.len()).step_by(self.class.len())
    }
}

impl Loss for Softmax {
    fn columns(&self) -> usize {
        self.classes
    }

    fn shift(&self) -> Shift {
        Shift::Shared
    }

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
            self.log_loss[i] =
                if eta[truth] == top { wrong.ln_1p() } else { total.ln() + top - eta[truth] };
            for at in self.places(i) {
                self.probability[at] /= total;
                residual[at] = -self.weights[i] * self.probability[at];
            }
            residual[truth] = self.weights[i] * wrong / total;
            value += self.weights[i] * self.log_loss[i];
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

    fn sample_traces(&self) -> Option<Vec<f64>> {
        let spread = |i: usize| {
            self.places(i)
                .map(|at| self.probability[at] * (1.0 - self.probability[at]))
                .sum::<f64>()
        };
        Some(self.weights.iter().enumerate().map(|(i, weight)| weight * spread(i)).collect())
    }

    fn conjugate_gap(&self, shrink: f64) -> f64 {
        class_gap(&self.weights, &self.log_loss, shrink)
    }

    fn defect(&self) -> Option<Defect> {
        let empty = (0..self.classes).find(|class| !self.class.contains(class));
        empty.map(|class| Defect::EmptyClass { class })
    }
}
