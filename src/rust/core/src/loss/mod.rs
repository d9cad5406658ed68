//! The losses: half the deviance, under weights that sum to 1, so that a perfect fit scores 0.

mod binomial;
mod cox;
mod gaussian;
mod multinomial;
mod poisson;

use crate::error::{all_finite, all_non_negative, require, Result};

/// How Cox's partial likelihood treats events at the same time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ties {
    /// The tied samples leave the risk set a fraction at a time.
    Efron,
    /// Every tied event sees the whole risk set.
    Breslow,
}

/// The kind of outcome, which says what [`Response::y`] holds.
#[derive(Debug, Clone, Copy)]
pub enum Family<'a> {
    /// Numbers.
    Gaussian,
    /// 0 or 1.
    Binomial,
    /// Counts.
    Poisson,
    /// Class numbers from 1 to the given number of classes.
    Multinomial(usize),
    /// Times, with a status for each that is 1 for an event and 0 for censoring.
    Cox(&'a [f64], Ties),
}

/// The outcome of some samples.
#[derive(Debug, Clone, Copy)]
pub struct Response<'a> {
    /// The kind of outcome.
    pub family: Family<'a>,
    /// A value for each sample.
    pub y: &'a [f64],
    /// A weight for each sample, on any scale. A sample of weight 0 plays no part.
    pub weights: &'a [f64],
}

/// A smooth convex function of the linear predictor `eta`.
pub(crate) trait Loss: Send + Sync {
    /// Returns the loss at `eta` and writes its negative gradient. The other methods then refer
    /// to this point.
    fn expand(&mut self, eta: &[f64], residual: &mut [f64]) -> f64;

    /// Multiplies `direction` by the Hessian, in place.
    fn curve(&self, direction: &mut [f64]);

    /// The trace of the Hessian.
    fn trace(&self) -> f64;

    /// The loss's share of the duality gap when the dual point is `shrink` times the gradient `g`:
    /// `f(eta) + f*(shrink g) - shrink <g, eta>`, or an upper bound on it.
    fn conjugate_gap(&self, shrink: f64) -> f64;

    /// Why these outcomes leave nothing to fit, if they do.
    fn defect(&self) -> Option<&'static str> {
        None
    }
}

/// The samples of positive weight, their weights scaled to sum to 1, and their loss.
pub(crate) struct Samples {
    pub kept: Vec<usize>,
    pub weights: Vec<f64>,
    pub loss: Box<dyn Loss>,
}

impl Response<'_> {
    pub(crate) fn classes(&self) -> usize {
        match self.family {
            Family::Multinomial(classes) => classes,
            _ => 1,
        }
    }

    /// Whether adding a constant to the linear predictor leaves the loss as it is.
    pub(crate) fn ignores_shift(&self) -> bool {
        matches!(self.family, Family::Cox(..))
    }

    pub(crate) fn prepare(&self) -> Result<Samples> {
        require(self.weights.len() == self.y.len(), "`weights` and `y` differ in length")?;
        require(all_finite(self.y), "`y` must be finite")?;
        require(all_non_negative(self.weights), "`weights` must be finite and not negative")?;
        let total: f64 = self.weights.iter().sum();
        require(total > 0.0 && total.is_finite(), "`weights` must have a positive, finite sum")?;
        let kept: Vec<usize> =
            (0..self.y.len()).filter(|&i| self.weights[i] / total > 0.0).collect();
        let weights: Vec<f64> = kept.iter().map(|&i| self.weights[i] / total).collect();
        let (y, w) = (pick(self.y, self.y.len(), &kept), weights.clone());
        let loss: Box<dyn Loss> = match self.family {
            Family::Gaussian => Box::new(gaussian::Gaussian::new(y, w)),
            Family::Binomial => Box::new(binomial::Binomial::new(y, w)?),
            Family::Poisson => Box::new(poisson::Poisson::new(y, w)?),
            Family::Multinomial(classes) => {
                Box::new(multinomial::Multinomial::new(&y, w, classes)?)
            }
            Family::Cox(status, ties) => {
                require(status.len() == self.y.len(), "times and statuses differ in length")?;
                Box::new(cox::Cox::new(&y, &pick(status, status.len(), &kept), w, ties)?)
            }
        };
        Ok(Samples { kept, weights, loss })
    }
}

/// The `kept` rows of a column-major matrix with `rows` rows.
pub(crate) fn pick(values: &[f64], rows: usize, kept: &[usize]) -> Vec<f64> {
    values.chunks_exact(rows).flat_map(|column| kept.iter().map(|&i| column[i])).collect()
}

/// The loss of each of several linear predictors, which `eta` holds one after another.
pub fn path_loss(response: &Response, eta: &[f64]) -> Result<Vec<f64>> {
    let Samples { kept, mut loss, .. } = response.prepare()?;
    let (rows, classes) = (response.y.len(), response.classes());
    require(eta.len() % (rows * classes) == 0, "the linear predictor has the wrong length")?;
    let mut residual = vec![0.0; kept.len() * classes];
    let each = eta.chunks_exact(rows * classes);
    Ok(each.map(|eta| loss.expand(&pick(eta, rows, &kept), &mut residual)).collect())
}

fn multiply(direction: &mut [f64], by: &[f64]) {
    direction.iter_mut().zip(by).for_each(|(direction, by)| *direction *= by);
}

/// The conjugate gap of a classifier that gives the true classes the probabilities
/// `exp(-surprise)`: the relative entropy from moving `1 - shrink` of the other classes' mass there.
fn class_gap(weights: &[f64], surprise: &[f64], shrink: f64) -> f64 {
    let log_shrink = shrink.max(f64::MIN_POSITIVE).ln();
    let term = |(weight, &surprise): (&f64, &f64)| {
        let wrong = -shrink * (-surprise).exp_m1();
        if wrong >= 1.0 {
            return 0.0;
        }
        weight * (wrong * log_shrink + (1.0 - wrong) * ((-wrong).ln_1p() + surprise))
    };
    weights.iter().zip(surprise).map(term).sum()
}

#[cfg(test)]
mod tests;
