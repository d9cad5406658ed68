//! What to fit and how, checked in one place.

use crate::design::Matrix;
use crate::error::{all_finite, all_non_negative, require, Result};
use crate::loss::Response;
use crate::penalty::{Overlap, Sets};

/// One model, on some rows of a matrix.
#[derive(Debug, Clone)]
pub struct Problem<'a> {
    /// Samples by genes, all finite.
    pub x: &'a Matrix<'a>,
    /// The rows of `x` to fit, in increasing order. Everything below is for these rows alone.
    pub rows: Vec<usize>,
    /// The outcome and its weights.
    pub response: Response<'a>,
    /// Added to the linear predictor: a column for each class, or empty.
    pub offset: &'a [f64],
    /// Unpenalised columns, one after another.
    pub covariates: &'a [f64],
    /// The sets of genes.
    pub sets: Sets<'a>,
    /// For each gene, whether it may enter the model.
    pub usable: Vec<bool>,
    /// For each gene, the weight of its l1 term.
    pub penalty_factor: &'a [f64],
    /// How overlapping sets are charged.
    pub overlap: Overlap,
    /// The l1 term's share of the penalty.
    pub alpha: f64,
    /// Whether the penalty applies to genes scaled to a standard deviation of 1.
    pub standardize: bool,
    /// Whether to fit an intercept. A Cox model has none either way.
    pub intercept: bool,
    /// Where to solve.
    pub lambdas: Lambdas<'a>,
    /// The path ends before the first lambda that selects more genes than this.
    pub most_genes: usize,
}

/// The lambdas of a path.
#[derive(Debug, Clone, Copy)]
pub enum Lambdas<'a> {
    /// These, in decreasing order.
    Given(&'a [f64]),
    /// A geometric sequence that starts at the smallest lambda with an empty model.
    Geometric {
        /// The number of lambdas.
        count: usize,
        /// The last over the first.
        ratio: f64,
    },
}

impl Lambdas<'_> {
    /// The number of lambdas.
    pub fn count(&self) -> usize {
        match *self {
            Self::Given(lambdas) => lambdas.len(),
            Self::Geometric { count, .. } => count,
        }
    }
}

/// The algorithm.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Method {
    /// Newton steps on a working set.
    Auto,
    /// Liu and Ye's Algorithm 1 on all genes, for [`Overlap::Sum`].
    Paper,
}

/// The solver's settings.
#[derive(Debug, Clone, Copy)]
pub struct Control {
    /// The relative duality gap to reach at each lambda.
    pub tolerance: f64,
    /// The most iterations for one lambda.
    pub iterations: usize,
    /// The algorithm.
    pub method: Method,
    /// Whether to record every iteration.
    pub trace: bool,
    /// Whether to record the sets' norms, which on a network outnumber the coefficients.
    pub set_norms: bool,
}

impl Problem<'_> {
    pub(crate) fn has_intercept(&self) -> bool {
        self.intercept && !self.response.ignores_shift()
    }

    pub(crate) fn check(&self, control: &Control) -> Result<()> {
        let (n, p) = (self.rows.len(), self.x.columns());
        let in_order = self.rows.windows(2).all(|pair| pair[0] < pair[1]);
        let in_range = self.rows.last().is_some_and(|&last| last < self.x.rows());
        require(in_order && in_range, "the rows to fit must be increasing rows of `x`")?;
        require(self.response.y.len() == n, "`y` must have a value for each row")?;
        let full = n * self.response.classes();
        require([0, full].contains(&self.offset.len()), "`offset` has the wrong length")?;
        require(all_finite(self.offset), "`offset` must be finite")?;
        require(self.covariates.len() % n == 0, "`covariates` has the wrong number of rows")?;
        require(all_finite(self.covariates), "`covariates` must be finite")?;
        let per_gene = self.usable.len() == p && self.penalty_factor.len() == p;
        require(per_gene, "`penalty.factor` must have a value for each column")?;
        require(all_non_negative(self.penalty_factor), "`penalty.factor` must not be negative")?;
        require((0.0..=1.0).contains(&self.alpha), "`alpha` must be between 0 and 1")?;
        let variables = (p + self.covariates.len() / n + 1).saturating_mul(self.response.classes());
        require(u32::try_from(variables).is_ok(), "the model has more than 2^32 coefficients")?;
        require(self.lambdas.count() > 0, "there must be at least one lambda")?;
        match self.lambdas {
            Lambdas::Given(lambdas) => require(
                all_non_negative(lambdas) && lambdas.windows(2).all(|pair| pair[0] >= pair[1]),
                "`lambda` must be decreasing and not negative",
            )?,
            Lambdas::Geometric { ratio, .. } => {
                require(ratio > 0.0 && ratio <= 1.0, "`lambda.min.ratio` must be between 0 and 1")?;
            }
        }
        require(control.tolerance > 0.0, "`tol` must be positive")?;
        let supported = control.method == Method::Auto || self.overlap == Overlap::Sum;
        require(supported, "the paper's method solves only the \"sum\" penalty")
    }
}
