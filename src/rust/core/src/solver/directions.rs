//! The leading directions of the loss's Hessian, carried along the path to precondition it.
//!
//! A few factors make up much of any expression matrix, and conjugate gradients would have to find
//! them again for every system. This is Nyström's approximation `U U'`, where `U = X' Z`. Each renewal
//! is one step of subspace iteration from the last. Each class has directions of its own.

use super::model::Model;
use crate::design::Products;
use crate::error::Result;
use crate::linalg::{add_row, axpy, dot, Row, RANK};
use crate::smooth::Smooth;

/// A renewal costs [`RANK`] products, and comes after this many times as many.
const RENEW_AFTER: usize = 16;
/// Below this many multiplications in a product, the preconditioner costs more than it saves.
const LEAST_WORK: usize = 1 << 13;
/// A direction that keeps less than this share of its curvature beside the earlier ones is rounding.
const DEPENDENT: f64 = 1e-8;

#[derive(Default)]
pub(crate) struct Directions {
    /// The columns of `Z`, over the samples.
    basis: Vec<Vec<f64>>,
    /// The trace of the loss's Hessian when they were made.
    trace: f64,
    /// The rows of `U` that have been needed since.
    rows: Vec<Row>,
    /// Each variable's place among them.
    places: Vec<Option<u32>>,
    /// The products with the Hessian since then.
    pub products: usize,
}

impl Directions {
    /// The rows of `U` for the model's variables, or none where they would not pay.
    pub(super) fn rows(&mut self, model: &Model, smooth: &Smooth) -> Result<Vec<Row>> {
        if model.width() < 2 * RANK || model.width() * model.products.column_cost() < LEAST_WORK {
            return Ok(Vec::new());
        }
        if self.products >= RENEW_AFTER * RANK || self.basis.is_empty() {
            self.renew(model, smooth)?;
        }
        self.current(model, smooth)
    }

    fn current(&mut self, model: &Model, smooth: &Smooth) -> Result<Vec<Row>> {
        self.places.resize(smooth.design.variables(), None);
        let is_new = |&j: &usize| self.places[j].is_none();
        let new: Vec<usize> = model.columns.iter().copied().filter(is_new).collect();
        if !new.is_empty() {
            let (products, mut rows) =
                (Products::new(smooth.design, &new), vec![[0.0; RANK]; new.len()]);
            for (k, z) in self.basis.iter().enumerate() {
                smooth.monitor.check()?;
                rows.iter_mut().zip(products.backward(z)).for_each(|(row, value)| row[k] = value);
            }
            new.iter().zip(self.rows.len() as u32..).for_each(|(&j, at)| self.places[j] = Some(at));
            self.rows.append(&mut rows);
        }
        let growth = if self.trace > 0.0 { (smooth.loss.trace() / self.trace).sqrt() } else { 0.0 };
        let mut rows = vec![[0.0; RANK]; model.width()];
        let places = model.columns.iter().filter_map(|&j| self.places[j]);
        rows.iter_mut()
            .zip(places)
            .for_each(|(row, at)| add_row(growth, &self.rows[at as usize], row));
        Ok(rows)
    }

    fn renew(&mut self, model: &Model, smooth: &Smooth) -> Result<()> {
        let rows = self.current(model, smooth)?;
        let (n, mut images) = (smooth.design.samples(), Vec::<Vec<f64>>::new());
        self.basis.clear();
        for k in 0..RANK {
            smooth.monitor.check()?;
            let entry = |(at, row): (usize, &Row)| {
                let diagonal = model.diagonal[at] + model.loss_diagonal[at];
                match row[k] {
                    // Any start will do that has a part in every direction.
                    0.0 => ((at * RANK + k) as f64).powi(2).sin() / diagonal.sqrt(),
                    known => known / diagonal,
                }
            };
            let start: Vec<f64> = rows.iter().enumerate().map(entry).collect();
            let mut image = model.products.forward(&start);
            let mut z = Vec::with_capacity(image.len());
            for class in (0..image.len()).step_by(n).map(|first| first..first + n) {
                let mut curved = vec![0.0; image.len()];
                let image = &mut image[class.clone()];
                curved[class.clone()].copy_from_slice(image);
                smooth.loss.curve(&mut curved);
                let curved = &mut curved[class.clone()];
                let whole = dot(image, curved);
                for (earlier, z) in images.iter().zip(&self.basis) {
                    let overlap = dot(&z[class.clone()], image);
                    axpy(-overlap, &earlier[class.clone()], image);
                    axpy(-overlap, &z[class.clone()], curved);
                }
                let rest = dot(image, curved);
                let inverse =
                    if rest > DEPENDENT * whole.abs() { rest.sqrt().recip() } else { 0.0 };
                image.iter_mut().for_each(|value| *value *= inverse);
                z.extend(curved.iter().map(|value| value * inverse));
            }
            images.push(image);
            self.basis.push(z);
        }
        self.rows = vec![[0.0; RANK]; model.width()];
        for (k, z) in self.basis.iter_mut().enumerate() {
            smooth.monitor.check()?;
            self.rows.iter_mut().zip(model.products.backward(z)).for_each(|(row, u)| row[k] = u);
            model.products.weigh(z);
        }
        self.places.fill(None);
        model.columns.iter().zip(0..).for_each(|(&j, at)| self.places[j] = Some(at));
        (self.trace, self.products) = (smooth.loss.trace(), 0);
        Ok(())
    }
}
