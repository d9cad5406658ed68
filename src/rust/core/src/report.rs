//! What a fit reports at one lambda.

use sprs::CsVec;

use crate::design::Design;
use crate::linalg::{non_zeros, Incidence};
use crate::loss::Shift;
use crate::penalty::{Penalty, Point};
use crate::problem::Control;
use crate::solver::{Certificate, Status, TraceRow};

/// The fit at one lambda. Coefficients are on the scale of the input, with the classes of a column
/// side by side.
#[derive(Debug, Clone)]
pub struct Step {
    /// The penalty's strength.
    pub lambda: f64,
    /// An intercept for each class.
    pub intercepts: Vec<f64>,
    /// The covariates' coefficients.
    pub covariates: Vec<f64>,
    /// The genes' coefficients.
    pub coefficients: CsVec<f64>,
    /// Each set's norm on the standardised scale, if [`Control::set_norms`] asks for it.
    pub set_norms: CsVec<f64>,
    /// Half the deviance, under weights that sum to 1.
    pub loss: f64,
    /// The loss plus the penalty.
    pub objective: f64,
    /// (primal - dual) / primal of the whole problem, at a feasible dual point.
    pub gap: f64,
    /// Whether the gap is within the tolerance, and if not, why.
    pub status: Status,
    /// The number of iterations.
    pub iterations: usize,
    /// The iterations, if [`Control::trace`] asks for them.
    pub trace: Vec<TraceRow>,
}

/// Puts a solution on the scale of the input.
pub(crate) struct Report<'a> {
    pub shift: Shift,
    pub control: &'a Control,
    pub design: &'a Design<'a>,
    pub penalty: &'a dyn Penalty,
    /// Each variable's sets, those that the penalty ignores too.
    pub holders: Incidence,
}

fn sparse(values: &[f64]) -> CsVec<f64> {
    let at = non_zeros(values);
    let non_zero = at.iter().map(|&at| values[at]).collect();
    CsVec::new(values.len(), at, non_zero)
}

impl Report<'_> {
    pub fn step(
        &self,
        lambda: f64,
        point: &Point,
        certificate: Certificate,
        trace: Vec<TraceRow>,
    ) -> Step {
        let classes = self.design.classes;
        let mut coef = point.coef.clone();
        let mut intercepts = vec![0.0; classes];
        for j in non_zeros(&coef) {
            let scaling = self.design.scaling_of(j);
            coef[j] /= scaling.scale;
            intercepts[j % classes] -= coef[j] * scaling.centre;
        }
        if self.design.intercept {
            intercepts
                .iter_mut()
                .zip(coef.split_off(coef.len() - classes))
                .for_each(|(sum, own)| *sum += own);
        } else {
            intercepts.fill(0.0);
        }
        if self.shift == Shift::Shared {
            let mean = intercepts.iter().sum::<f64>() / classes as f64;
            intercepts.iter_mut().for_each(|intercept| *intercept -= mean);
        }
        let covariates = coef.split_off(self.design.genes() * classes);
        Step {
            lambda,
            intercepts,
            covariates,
            coefficients: sparse(&coef),
            set_norms: if self.control.set_norms {
                sparse(&self.set_norms(lambda, point))
            } else {
                sparse(&[])
            },
            loss: certificate.loss,
            objective: certificate.objective,
            gap: certificate.gap,
            status: if certificate.gap <= self.control.tolerance {
                Status::Certified
            } else if lambda == 0.0 {
                Status::Unbounded
            } else if trace.len() >= self.control.iterations {
                Status::OutOfIterations
            } else {
                Status::Stalled
            },
            iterations: trace.len(),
            trace: if self.control.trace { trace } else { Vec::new() },
        }
    }

    /// The penalty's own norms, and the plain norm of the coefficients for a set that costs nothing.
    fn set_norms(&self, lambda: f64, point: &Point) -> Vec<f64> {
        let weights = &self.penalty.terms().weight;
        if lambda == 0.0 {
            return self.holders.column_norms(&point.coef, weights.len());
        }
        let mut norms = self.penalty.norms(point);
        if weights.contains(&0.0) {
            let plain = self.holders.column_norms(&point.coef, weights.len());
            (0..norms.len())
                .filter(|&set| weights[set] == 0.0)
                .for_each(|set| norms[set] = plain[set]);
        }
        norms
    }
}
