//! The exact fit of the unpenalised variables, given the rest.
//!
//! A dual point is feasible only if it is orthogonal to their columns. The residual is, once they
//! are optimal, so this runs before every certificate.

use super::Smooth;
use crate::error::Result;
use crate::linalg::{axpy, dot, Cholesky};

const MOST_STEPS: usize = 200;
const MOST_HALVINGS: usize = 60;
/// Newton decrements, relative to the loss: one that is 0 to working precision, and one below which
/// rounding may be all that stops it from falling further.
const EXACT: f64 = 1e-26;
const NEARLY_EXACT: f64 = 1e-13;

pub(crate) struct Unpenalised {
    pub variables: Vec<usize>,
    /// The Hessian at some earlier point. It is renewed when it stops converging quickly.
    factor: Option<Cholesky>,
}

impl Unpenalised {
    pub fn new(variables: Vec<usize>) -> Self {
        Self { variables, factor: None }
    }

    /// Minimises over `coef`, starting at the point last visited. Returns whether it found a minimum.
    pub fn settle(&mut self, smooth: &mut Smooth, coef: &mut [f64]) -> Result<bool> {
        let mut last = f64::INFINITY;
        for _ in 0..MOST_STEPS {
            let gradient = smooth.gradient(&self.variables);
            let (mut step, mut decrement) = self.step(smooth, &gradient)?;
            if decrement > EXACT * smooth.value && decrement > 1e-3 * last {
                self.factor = None;
                (step, decrement) = self.step(smooth, &gradient)?;
            }
            let nearly_exact = decrement <= NEARLY_EXACT * smooth.value;
            if decrement <= EXACT * smooth.value || (nearly_exact && decrement > 0.9 * last) {
                return Ok(true);
            }
            last = decrement;
            let (start, before) = (smooth.eta.clone(), smooth.value);
            let change = smooth.design.forward(&self.variables, &step);
            // A step's gain can be below the rounding of the loss.
            let length =
                (0..MOST_HALVINGS as i32).map(|halvings| 0.5f64.powi(halvings)).find(|&length| {
                    let mut eta = start.clone();
                    axpy(length, &change, &mut eta);
                    smooth.visit_predictor(eta) <= before - 1e-4 * length * decrement
                        || nearly_exact
                });
            match length {
                Some(length) => axpy(length, &step, coef),
                None => {
                    smooth.visit_predictor(start);
                    self.factor = None;
                    return Ok(false);
                }
            }
        }
        Ok(false)
    }

    /// The Newton step and its decrement.
    fn step(&mut self, smooth: &Smooth, gradient: &[f64]) -> Result<(Vec<f64>, f64)> {
        smooth.monitor.check()?;
        let factor = match &mut self.factor {
            Some(factor) => factor,
            none => none.insert(Cholesky::new(smooth.hessian(&self.variables)?, smooth.monitor)?),
        };
        let mut step = gradient.to_vec();
        factor.solve(&mut step);
        let decrement = dot(&step, gradient);
        Ok((step, decrement))
    }
}
