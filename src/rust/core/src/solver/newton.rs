//! Projected Newton steps on a restricted problem, until its own duality gap is small enough.

use super::control::{Damping, Goal, Progress};
use super::model::{Iterate, Model};
use super::step::Search;
use super::{Context, TraceRow};
use crate::certificate::Certificate;
use crate::design::Subsample;
use crate::error::Result;
use crate::linalg::{axpy, dot};
use crate::penalty::{Optimality, Penalty, Point};

/// A line search accepts a rise of this relative size, which may be the objective's rounding.
const ROUNDING: f64 = 1e-14;
/// A step that must be shorter than this is better mended by more damping.
const MOST_HALVINGS: i32 = 12;
/// A variable is all but zero if the penalty's curvature in it is this many times the loss's.
const PINNED: f64 = 1e3;
/// What an iteration costs beside its products with the Hessian, in such products.
const OVERHEAD: usize = 4;
/// Steps with an estimated Hessian converge only linearly. This many reach the default tolerance.
const SUBSAMPLED_STEPS: usize = 4;
/// The forcing term of inexact Newton: a step shrinks the gradient by a factor in this range, and
/// aims at this share of the gap that is wanted. More accuracy is lost to the change of face.
const FORCING: (f64, f64) = (0.03, 0.3);
const FORCING_SHARE: f64 = 0.3;

/// A problem on a working set, whose first variables are the unpenalised ones.
pub(super) struct Restricted<'a> {
    pub penalty: &'a dyn Penalty,
    pub variables: &'a [usize],
    pub lambda: f64,
}

/// What is known of an iterate.
struct Assessment {
    /// The negative gradient.
    gradient: Vec<f64>,
    loss_diagonal: Vec<f64>,
    optimality: Optimality,
    merit: f64,
    certificate: Certificate,
    /// The bound on the dual norm that the certificate rests on.
    bound: f64,
}

impl Restricted<'_> {
    /// Evaluates `point`, and returns the objective that the line search lowers.
    pub fn evaluate(&self, context: &mut Context, point: &Point) -> f64 {
        let loss = context.smooth.evaluate(self.variables, &point.coef);
        loss + self.lambda * self.penalty.merit(point)
    }

    /// Improves `point`, which was evaluated last, until it meets the goal. Returns its certificate
    /// and the bound on the dual norm that this rests on.
    pub fn solve(
        &self,
        context: &mut Context,
        point: &mut Point,
        goal: Goal,
        trace: &mut Vec<TraceRow>,
    ) -> Result<(Certificate, f64)> {
        let (mut progress, mut damping, mut products) = (Progress::new(), Damping::new(), 0);
        let mut subsample = None;
        for iteration in 0.. {
            context.smooth.monitor.check()?;
            let now = self.assess(context, point, iteration, &mut progress)?;
            let wanted = goal.gap(&progress, iteration, (products + OVERHEAD) * point.coef.len());
            let gap = now.certificate.gap;
            if gap <= wanted || trace.len() >= goal.most_rows || progress.has_stalled() {
                return Ok((now.certificate, now.bound));
            }
            if progress.is_stuck() && self.prune(point, &now.loss_diagonal) {
                self.evaluate(context, point);
                continue;
            }
            // An estimate of the Hessian serves while the gap falls, and then the whole takes over.
            if progress.since_gap > 1 || iteration >= SUBSAMPLED_STEPS {
                subsample = None;
            } else if iteration == 0 {
                subsample = context.sampling.draw(&context.smooth, self.variables);
            }
            let forcing = (FORCING_SHARE * wanted / gap).clamp(FORCING.0, FORCING.1);
            let inner_iterations = self.step(
                context,
                point,
                &now,
                &mut damping,
                &mut subsample,
                (forcing, progress.since_gap),
            )?;
            products += inner_iterations + OVERHEAD;
            let objective = context.smooth.value + self.lambda * self.penalty.value(point);
            trace.push(TraceRow { objective, zero_sets: None, inner_iterations });
        }
        unreachable!("the loop returns when it stalls")
    }

    /// Fits the unpenalised variables of `point`, and certifies it.
    fn assess(
        &self,
        Context { smooth, unpenalised, .. }: &mut Context,
        point: &mut Point,
        iteration: usize,
        progress: &mut Progress,
    ) -> Result<Assessment> {
        let (penalty, lambda, free) = (self.penalty, self.lambda, unpenalised.variables.len());
        let stationary = unpenalised.minimise(smooth, &mut point.coef[..free])?;
        let gradient = smooth.gradient(self.variables);
        let feasible = smooth.design.clip(self.variables, gradient.clone());
        let loss_diagonal = smooth.hessian_diagonal(self.variables);
        let optimality = penalty.optimality(&feasible, lambda, point, &loss_diagonal, iteration);
        let (value, inner) = (penalty.value(point), dot(&gradient[free..], &point.coef[free..]));
        let mut bound = if stationary { optimality.bound } else { f64::INFINITY };
        let mut certificate = Certificate::new(smooth, lambda, bound, value, inner);
        let merit = smooth.value + lambda * penalty.merit(point);
        progress.record(certificate.gap, merit);
        // Tiny sets hardly move the objective, so their sizes can split the gradient badly.
        if stationary && progress.is_stuck() {
            bound = bound.min(penalty.dual_norm(&feasible, smooth.monitor)?.max(lambda));
            certificate = Certificate::new(smooth, lambda, bound, value, inner);
        }
        Ok(Assessment { gradient, loss_diagonal, optimality, merit, certificate, bound })
    }

    /// Zeroes the variables that tiny sets pin down, and returns whether there were any. Newton steps
    /// can shrink such a set for ever, while as a zero set it is tested with its neighbours.
    fn prune(&self, point: &mut Point, loss_diagonal: &[f64]) -> bool {
        let ridge = self.penalty.ridge(&point.size);
        let is_pinned =
            |&j: &usize| point.coef[j] != 0.0 && self.lambda * ridge[j] > PINNED * loss_diagonal[j];
        let pinned: Vec<usize> = (0..ridge.len()).filter(is_pinned).collect();
        pinned.iter().for_each(|&j| point.coef[j] = 0.0);
        self.penalty.tidy(point);
        !pinned.is_empty()
    }

    /// One damped step with a backtracking line search. Returns the products that it took.
    fn step(
        &self,
        context: &mut Context,
        point: &mut Point,
        now: &Assessment,
        damping: &mut Damping,
        subsample: &mut Option<Subsample>,
        (forcing, releases): (f64, usize),
    ) -> Result<usize> {
        let mut start = point.clone();
        axpy(damping.entry(), &now.optimality.entry.coef, &mut start.coef);
        axpy(damping.entry(), &now.optimality.entry.size, &mut start.size);
        self.penalty.tidy(&mut start);
        let iterate = Iterate {
            penalty: self.penalty,
            lambda: self.lambda,
            point: &start,
            variables: self.variables,
            gradient: &now.gradient,
            loss_diagonal: &now.loss_diagonal,
        };
        let distance = now.certificate.gap.max(now.optimality.bound / self.lambda - 1.0).min(1.0);
        let model =
            Model::new(&iterate, context.smooth.design, subsample.as_ref(), damping.0 * distance);
        let leading = context.directions.rows(&model, &context.smooth)?;
        let Search { step, products, finished, .. } =
            Search::run(&model, &context.smooth, &leading, forcing, releases)?;
        context.directions.products += products;
        let before = subsample.as_ref().map_or(Vec::new(), |_| context.smooth.eta.clone());
        let accepted = (0..MOST_HALVINGS)
            .map(|halvings| (halvings, model.advance(&step, 0.5f64.powi(halvings))))
            .find(|(_, trial)| self.evaluate(context, trial) <= now.merit * (1.0 + ROUNDING));
        damping.update(finished && matches!(accepted, Some((0, _))));
        match accepted {
            Some((_, trial)) => *point = trial,
            None => drop(self.evaluate(context, point)),
        }
        let curvature = dot(&step, &model.descent);
        subsample
            .take_if(|used| !context.sampling.judge(&context.smooth, used, &before, curvature));
        Ok(products)
    }
}
