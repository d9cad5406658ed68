//! The smooth part of the objective: the loss as a function of the coefficients.

use ndarray::{linalg::general_mat_mul, s, Array2};

use super::Certificate;
use crate::design::Design;
use crate::linalg::axpy;
use crate::{error::Result, loss::Loss, monitor::Monitor};

/// The Hessian is built from this many columns at a time, which bounds the memory that it takes.
const PANEL: usize = 64;

/// The loss, with its derivatives at the point last visited.
pub(crate) struct Smooth<'a> {
    pub design: &'a Design<'a>,
    pub monitor: &'a Monitor,
    pub loss: Box<dyn Loss>,
    offset: Vec<f64>,
    pub eta: Vec<f64>,
    pub residual: Vec<f64>,
    pub value: f64,
}

impl<'a> Smooth<'a> {
    pub fn new(
        design: &'a Design<'a>,
        loss: Box<dyn Loss>,
        offset: Vec<f64>,
        monitor: &'a Monitor,
    ) -> Self {
        let zeros = vec![0.0; design.samples() * design.classes];
        Self { design, monitor, loss, offset, eta: zeros.clone(), residual: zeros, value: 0.0 }
    }

    /// Visits the point at which only `variables` are non-zero, and returns the loss.
    pub fn visit(&mut self, variables: &[usize], coef: &[f64]) -> f64 {
        let mut eta = self.design.forward(variables, coef);
        axpy(1.0, &self.offset, &mut eta);
        self.visit_predictor(eta)
    }

    pub fn visit_predictor(&mut self, eta: Vec<f64>) -> f64 {
        self.value = self.loss.expand(&eta, &mut self.residual);
        self.eta = eta;
        self.value
    }

    /// The negative gradient in `variables`.
    pub fn gradient(&self, variables: &[usize]) -> Vec<f64> {
        self.design.backward(variables, &self.residual)
    }

    /// A cheap estimate of the Hessian's diagonal.
    pub fn stiffness(&self, variables: &[usize]) -> Vec<f64> {
        let mean = (self.loss.trace() / self.design.classes as f64)
            .max(1e-12 * self.value.min(1.0))
            .max(1e-100);
        variables.iter().map(|&j| mean * self.design.scaling_of(j).spread.powi(2)).collect()
    }

    /// The Hessian in `variables`. Only its upper triangle is sure to be filled.
    pub fn hessian(&self, variables: &[usize]) -> Result<Array2<f64>> {
        let panel = |variables: &[usize], curved: bool| {
            let mut values = Vec::with_capacity(variables.len() * self.eta.len());
            for &j in variables {
                let mut column = self.design.forward(&[j], &[1.0]);
                if curved {
                    self.loss.curve(&mut column);
                }
                values.append(&mut column);
            }
            Array2::from_shape_vec((variables.len(), self.eta.len()), values).expect("sized above")
        };
        let mut hessian = Array2::zeros((variables.len(), variables.len()));
        for (row, rows) in variables.chunks(PANEL).enumerate() {
            let left = panel(rows, true);
            for (column, columns) in variables.chunks(PANEL).enumerate().skip(row) {
                self.monitor.check()?;
                let (top, side) = (row * PANEL, column * PANEL);
                let mut block =
                    hessian.slice_mut(s![top..top + rows.len(), side..side + columns.len()]);
                general_mat_mul(1.0, &left, &panel(columns, false).t(), 0.0, &mut block);
            }
        }
        Ok(hessian)
    }

    /// The duality gap at the point last visited, whose unpenalised variables must be optimal.
    ///
    /// `bound` is at least `lambda` and at least the dual norm of the negative gradient `v`, so the
    /// residual times `lambda / bound` is dual feasible. `work` is `<v, b>` over penalised variables.
    pub fn certify(&self, lambda: f64, bound: f64, penalty: f64, work: f64) -> Certificate {
        let shrink = lambda / bound;
        let objective = self.value + lambda * penalty;
        let gap = (self.loss.conjugate_gap(shrink) + lambda * penalty - shrink * work) / objective;
        // The dual point 0 proves a gap of 1, which also stands in for one that is not a number.
        Certificate { loss: self.value, objective, gap: if gap < 1.0 { gap.max(0.0) } else { 1.0 } }
    }
}
