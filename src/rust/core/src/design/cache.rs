//! Lower-precision copies of the working set's columns, for products with the Hessian.
//!
//! These products only choose a search direction, and run much faster on fewer bytes. No gradient,
//! objective or certificate comes from them.

use super::{bands::Bands, quads::Singles, Design};

/// Products with some of the design's columns, to about single precision.
pub(crate) trait Products {
    /// `X b`.
    fn forward(&self, coef: &[f64]) -> Vec<f64>;

    /// `X' r`.
    fn backward(&self, r: &[f64]) -> Vec<f64>;
}

#[derive(Default)]
pub(crate) struct Cache {
    dense: Singles,
    sparse: Bands,
}

impl Cache {
    /// Prepares for products with any of `variables`.
    pub fn hold(&mut self, design: &Design, variables: &[usize]) {
        if design.x.is_dense() {
            self.dense.hold(design, variables);
        } else {
            self.sparse.hold(design, variables);
        }
    }

    /// `variables` are among those last given to [`Self::hold`]. Columns without a copy are read exactly.
    pub fn products<'a>(
        &'a self,
        design: &'a Design,
        variables: &[usize],
    ) -> Box<dyn Products + 'a> {
        match self.dense.products(design, variables) {
            Some(products) => Box::new(products),
            None => Box::new(self.sparse.products(design, variables)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::design::{Layout, Matrix, Standardize};

    /// More than two bands, even with a fifth of the rows left out.
    const ROWS: usize = 11_000;
    const CLASSES: usize = 2;

    fn wave(i: usize) -> f64 {
        ((i * i) as f64).sin()
    }

    fn check(x: &Matrix) {
        let rows: Vec<usize> = (0..ROWS).filter(|i| i % 5 != 3).collect();
        let (n, genes) = (rows.len(), x.columns());
        let layout = Layout {
            rows,
            weights: &vec![1.0 / n as f64; n],
            covariates: &[],
            usable: &vec![true; genes],
            signs: &[],
            standardize: Standardize::Unit,
            centred: true,
            intercept: true,
            classes: CLASSES,
        };
        let (design, _) = Design::new(x, layout).unwrap();
        let assert_close = |actual: Vec<f64>, exact: Vec<f64>| {
            let allowed = 1e-4 * crate::linalg::max_abs(&exact);
            assert_eq!(actual.len(), exact.len());
            assert!(actual.iter().zip(exact).all(|(a, b)| (a - b).abs() <= allowed));
        };
        let r: Vec<f64> = (0..n * CLASSES).map(|i| 0.3 + wave(i + 5)).collect();
        let mut cache = Cache::default();
        // The working set grows, shrinks and grows again.
        for variables in [vec![3, 0], (0..design.variables()).rev().collect(), vec![5], vec![1, 5]]
        {
            cache.hold(&design, &variables);
            let products = cache.products(&design, &variables);
            let coef: Vec<f64> = variables.iter().map(|&j| wave(j + 1)).collect();
            assert_close(products.forward(&coef), design.forward(&variables, &coef));
            assert_close(products.backward(&r), design.backward(&variables, &r));
        }
    }

    fn check_both_kinds(shapes: &[&dyn Fn(usize) -> f64]) {
        let dense: Vec<f64> = shapes.iter().flat_map(|shape| (0..ROWS).map(shape)).collect();
        check(&Matrix::dense(ROWS, shapes.len(), &dense).unwrap());
        let (mut start, mut rows, mut values) = (vec![0], Vec::new(), Vec::new());
        for column in dense.chunks_exact(ROWS) {
            for (row, &value) in column.iter().enumerate().filter(|(_, &value)| value != 0.0) {
                rows.push(row as i32);
                values.push(value);
            }
            start.push(rows.len() as i32);
        }
        check(&Matrix::sparse(ROWS, &start, &rows, &values).unwrap());
    }

    #[test]
    fn copies_give_the_exact_products_closely() {
        check_both_kinds(&[
            &|i| wave(i).max(0.9) - 0.9,
            &|i| 1e-40 * wave(i + 1).min(0.0),
            &|i| 1e40 * f64::from(i > 9000),
            &|i| 1e6 + wave(i + 2),
            // The outlier is in a row that is left out.
            &|i| if i == 3 { 1e9 } else { wave(i + 3) },
        ]);
    }

    #[test]
    fn a_matrix_too_sparse_for_bands_is_read_exactly() {
        check_both_kinds(&[&|i| f64::from(i == 0), &|i| f64::from(i == 7), &|i| f64::from(i == 9)]);
    }
}
