//! Projected Newton steps on a restricted problem, until its own duality gap is small enough.

use super::control::{Damping, Goal, Progress};
use super::model::{Iterate, Model};
use super::restricted::{Assessment, Restricted};
use super::step::Search;
use super::{Context, TraceRow};
use crate::certificate::Certificate;
use crate::design::Subsample;
use crate::error::Result;
use crate::linalg::{axpy, dot};
use crate::penalty::Point;

/// A line search accepts a rise of this relative size, which may be the objective's rounding.
const ROUNDING: f64 = 1e-14;
/// To or from an estimate, it accepts a rise of this share of the gap.
const ESTIMATE_ERROR: f64 = 1e-2;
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

impl Restricted<'_> {
    /// Improves `point`, which was evaluated last, until it meets the goal. Returns its certificate
    /// and the bound on the dual norm that this rests on.
    pub fn solve(
        &mut self,
        context: &mut Context,
        point: &mut Point,
        goal: Goal,
        trace: &mut Vec<TraceRow>,
    ) -> Result<(Certificate, f64)> {
        let (mut progress, mut damping, mut products) = (Progress::new(), Damping::new(), 0);
        let mut subsample = None;
        for iteration in 0.. {
            context.smooth.monitor.check()?;
            let columns = (products + OVERHEAD) * point.coef.len();
            let is_done = |gap: f64, progress: &Progress, rows: usize| {
                gap <= goal.gap(progress, iteration, columns)
                    || rows >= goal.most_rows
                    || progress.has_stalled()
            };
            let mut now = self.assess(context, point, iteration)?;
            if !self.evaluator.is_final && is_done(now.certificate.gap, &progress, trace.len()) {
                self.evaluate(&mut context.smooth, point, true);
                now = self.assess(context, point, iteration)?;
            }
            progress.record(now.certificate.gap, now.merit);
            if progress.is_stuck() {
                self.tighten(&context.smooth, &mut now, goal.tolerance)?;
            }
            let (gap, wanted) = (now.certificate.gap, goal.gap(&progress, iteration, columns));
            if self.evaluator.is_final && is_done(gap, &progress, trace.len()) {
                return Ok((now.certificate, now.bound));
            }
            if progress.is_stuck() && self.prune(point, &now.loss_diagonal) {
                self.evaluate(&mut context.smooth, point, true);
                continue;
            }
            // An estimate of the Hessian serves while the gap falls, and then the whole takes over.
            if progress.since_gap > 1 || iteration >= SUBSAMPLED_STEPS {
                subsample = None;
            } else if iteration == 0 {
                subsample = context.sampling.draw(&context.smooth, self.variables);
            }
            let forcing = (FORCING_SHARE * wanted / gap).clamp(FORCING.0, FORCING.1);
            let is_final = goal.needs_exact(&progress, iteration, gap);
            let inner_iterations = self.step(
                context,
                point,
                &now,
                &mut damping,
                &mut subsample,
                (forcing, progress.since_gap, is_final),
            )?;
            products += inner_iterations + OVERHEAD;
            let objective =
                self.evaluator.loss(&context.smooth) + self.lambda * self.penalty.value(point);
            trace.push(TraceRow { objective, zero_sets: None, inner_iterations });
        }
        unreachable!("the loop returns when it stalls")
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
        &mut self,
        context: &mut Context,
        point: &mut Point,
        now: &Assessment,
        damping: &mut Damping,
        subsample: &mut Option<Subsample>,
        (forcing, releases, is_final): (f64, usize, bool),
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
        let leading = context.directions.leading(&model, &context.smooth)?;
        let Search { step, products, finished, .. } =
            Search::run(&model, &context.smooth, &leading, forcing, releases)?;
        context.directions.products += products;
        let before = subsample.as_ref().map_or(Vec::new(), |_| context.smooth.eta.clone());
        let allowed = if self.evaluator.is_final && is_final {
            ROUNDING
        } else {
            ESTIMATE_ERROR * now.certificate.gap
        };
        let smooth = &mut context.smooth;
        let accepted = (0..MOST_HALVINGS)
            .map(|halvings| (halvings, model.advance(&step, 0.5f64.powi(halvings))))
            .find(|(_, trial)| {
                self.evaluate(smooth, trial, is_final) <= now.merit * (1.0 + allowed)
            });
        damping.update(finished && matches!(accepted, Some((0, _))));
        match accepted {
            Some((_, trial)) => *point = trial,
            None => drop(self.evaluate(smooth, point, true)),
        }
        let curvature = dot(&step, &model.descent);
        subsample
            .take_if(|used| !context.sampling.judge(&context.smooth, used, &before, curvature));
        Ok(products)
    }
}
