//! Projected Newton steps on a restricted problem, until its own duality gap is small enough.

use super::model::{Model, Site};
use super::step::Search;
use super::{Certificate, Context, TraceRow};
use crate::design::Cache;
use crate::error::Result;
use crate::linalg::{axpy, dot};
use crate::penalty::{Penalty, Point};

/// A line search accepts a rise of this relative size, which may be the objective's rounding.
const ROUNDING: f64 = 1e-14;
const MOST_HALVINGS: i32 = 12;
/// The damping is the distance from optimality times a factor that starts here. The factor falls
/// after a full step, which nearly collinear columns need, and rises after any other.
const FIRST_CAUTION: f64 = 1e-2;
const LEAST_CAUTION: f64 = 1e-6;
/// The solver gives up after this many iterations that lower neither the objective nor the gap.
const PATIENCE: usize = 60;

/// After this many iterations that do not lower the gap, and twice as many and so on, it looks for dust.
const SWEEP_AFTER: usize = 8;
/// A variable is dust if the penalty's curvature in it is this many times the loss's.
const DUST: f64 = 1e3;

/// A gap that is not worth lowering, however cheaply.
const EXACT: f64 = 1e-12;
/// What an iteration costs beside its products with the Hessian, in such products.
const OVERHEAD: usize = 4;

/// When to stop.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub tolerance: f64,
    /// The length of the trace at which the solver gives up.
    pub most_rows: usize,
    /// Steps go on below the tolerance until they have multiplied by this many columns in all.
    pub spare: usize,
}

/// The best gap and objective so far, and the iterations since they fell.
struct Progress {
    gap: f64,
    merit: f64,
    since_gap: usize,
    idle: usize,
}

impl Default for Progress {
    fn default() -> Self {
        Self { gap: f64::INFINITY, merit: f64::INFINITY, since_gap: 0, idle: 0 }
    }
}

impl Progress {
    fn record(&mut self, gap: f64, merit: f64) {
        (self.since_gap, self.idle) = (self.since_gap + 1, self.idle + 1);
        if gap < 0.9 * self.gap {
            (self.gap, self.since_gap, self.idle) = (gap, 0, 0);
        }
        if merit < self.merit * (1.0 - 1e-10) {
            (self.merit, self.idle) = (merit, 0);
        }
    }

    fn is_stuck(&self) -> bool {
        self.since_gap >= SWEEP_AFTER && self.since_gap.is_power_of_two()
    }
}

/// A problem on a working set, whose first variables are the unpenalised ones.
pub(super) struct Restricted<'a> {
    pub penalty: &'a dyn Penalty,
    pub variables: &'a [usize],
    pub cache: &'a Cache,
    pub lambda: f64,
}

impl Restricted<'_> {
    /// Visits `point` and returns the objective that the line search lowers.
    pub fn visit(&self, context: &mut Context, point: &Point) -> f64 {
        context.smooth.visit(self.variables, &point.coef) + self.lambda * self.penalty.merit(point)
    }

    /// Zeroes the variables that tiny sets hold fast, and returns whether there were any. Newton
    /// steps can shrink such a set for ever, while as a zero set it would be settled with its neighbours.
    fn sweep(&self, point: &mut Point, stiffness: &[f64]) -> bool {
        let ridge = self.penalty.ridge(&point.size);
        let is_dust =
            |&j: &usize| point.coef[j] != 0.0 && self.lambda * ridge[j] > DUST * stiffness[j];
        let dust: Vec<usize> = (0..ridge.len()).filter(is_dust).collect();
        dust.iter().for_each(|&j| point.coef[j] = 0.0);
        self.penalty.tidy(point);
        !dust.is_empty()
    }

    /// Improves `point`, which was visited last, until it meets the goal. Returns its certificate
    /// and the bound on the dual norm that this rests on.
    pub fn solve(
        &self,
        context: &mut Context,
        point: &mut Point,
        Goal { tolerance, most_rows, spare }: Goal,
        trace: &mut Vec<TraceRow>,
    ) -> Result<(Certificate, f64)> {
        let (penalty, lambda, free) =
            (self.penalty, self.lambda, context.unpenalised.variables.len());
        let mut progress = Progress::default();
        let (mut caution, mut products) = (FIRST_CAUTION, 0);
        for iteration in 0usize.. {
            let settled =
                context.unpenalised.settle(&mut context.smooth, &mut point.coef[..free])?;
            let smooth = &context.smooth;
            let (gradient, stiffness) =
                (smooth.gradient(self.variables), smooth.stiffness(self.variables));
            let review =
                penalty.review(&gradient, lambda, point, &stiffness, 3 + 2 * iteration.min(50));
            let work = dot(&gradient[free..], &point.coef[free..]);
            let certify = |bound: f64| smooth.certify(lambda, bound, penalty.value(point), work);
            let mut bound = if settled { review.bound } else { f64::INFINITY };
            let mut certificate = certify(bound);
            let merit = smooth.value + lambda * penalty.merit(point);
            progress.record(certificate.gap, merit);
            // Tiny sets hardly move the objective, so their sizes can split the gradient badly.
            if settled && progress.is_stuck() {
                bound = bound.min(penalty.dual_norm(&gradient, smooth.monitor)?.max(lambda));
                certificate = certify(bound);
            }
            let is_cheap = (products + OVERHEAD) * self.variables.len() < spare;
            let goal = match iteration {
                _ if is_cheap && progress.since_gap == 0 => tolerance.min(EXACT),
                // A prediction's error can be as large as its gap. After a step it is far smaller.
                0 => 1e-3 * tolerance,
                _ => tolerance,
            };
            if certificate.gap <= goal || trace.len() >= most_rows || progress.idle > PATIENCE {
                return Ok((certificate, bound));
            }
            if progress.is_stuck() && self.sweep(point, &stiffness) {
                self.visit(context, point);
                continue;
            }

            let mut start = point.clone();
            // Many correlated sets that enter together can overshoot.
            let entry = (FIRST_CAUTION / caution).min(1.0);
            axpy(entry, &review.entry.coef, &mut start.coef);
            axpy(entry, &review.entry.size, &mut start.size);
            penalty.tidy(&mut start);
            let error = certificate.gap.max(review.bound / lambda - 1.0).min(1.0);
            let site = Site {
                penalty,
                lambda,
                point: &start,
                variables: self.variables,
                gradient: &gradient,
                stiffness: &stiffness,
            };
            let model = Model::new(&site, smooth.design, self.cache, caution * error);
            let accuracy = (0.3 * goal / certificate.gap).clamp(0.03, 0.3);
            let Search { step, products: inner_iterations, finished, .. } =
                Search::run(&model, smooth, accuracy, progress.since_gap)?;
            products += inner_iterations + OVERHEAD;
            let trials =
                (0..MOST_HALVINGS).map(|halvings| model.advance(&step, 0.5f64.powi(halvings)));
            let accepted = trials
                .enumerate()
                .find(|(_, trial)| self.visit(context, trial) <= merit * (1.0 + ROUNDING));
            caution = match accepted {
                Some((0, _)) if finished => (caution / 4.0).max(LEAST_CAUTION),
                _ => caution * 10.0,
            };
            match accepted {
                Some((_, trial)) => *point = trial,
                None => drop(self.visit(context, point)),
            }
            let objective = context.smooth.value + lambda * penalty.value(point);
            trace.push(TraceRow { objective, zero_sets: None, inner_iterations });
        }
        unreachable!("the loop returns when its patience runs out")
    }
}
