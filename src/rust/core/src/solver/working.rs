//! The default solver: predict the next solution, solve on the variables that may matter, and prove
//! that the others do not.

use super::newton::Restricted;
use super::{Context, Solution, Solver, TraceRow};
use crate::design::Cache;
use crate::error::Result;
use crate::penalty::{Penalty, Point, WorkingSet};

/// A longer jump in lambda than this is cut into stages, which keeps the working set small.
const STAGE_RATIO: f64 = 0.8;
const STAGE_TOLERANCE: f64 = 1e-2;
const STAGE_ITERATIONS: usize = 20;
/// The working set is chosen for a lambda that is lower by this share of the last jump.
const MARGIN: f64 = 0.5;

pub(crate) struct WorkingSetSolver {
    last: Solution,
    before: Option<Solution>,
    cache: Cache,
}

/// `last + ahead * (last - before)`.
fn extrapolate(before: &[f64], last: &[f64], ahead: f64) -> Vec<f64> {
    last.iter().zip(before).map(|(last, before)| last + ahead * (last - before)).collect()
}

/// Extends the line through two points, stopping each entry where it would leave its sign.
fn predict(penalty: &dyn Penalty, before: &Point, last: &Point, ahead: f64) -> Point {
    let size: Vec<f64> =
        extrapolate(&before.size, &last.size, ahead).iter().map(|size| size.max(0.0)).collect();
    let ridge = penalty.ridge(&size);
    let mut coef = extrapolate(&before.coef, &last.coef, ahead);
    for (j, coef) in coef.iter_mut().enumerate() {
        if ridge[j].is_infinite() || (penalty.terms().l1[j] > 0.0 && *coef * last.coef[j] <= 0.0) {
            *coef = 0.0;
        }
    }
    let mut point = Point { coef, size };
    penalty.tidy(&mut point);
    point
}

impl WorkingSetSolver {
    pub fn new(start: Solution) -> Self {
        Self { last: start, before: None, cache: Cache::default() }
    }

    fn stage(
        &mut self,
        context: &mut Context,
        lambda: f64,
        tolerance: f64,
        trace: &mut Vec<TraceRow>,
        most_rows: usize,
    ) -> Result<()> {
        let (penalty, last) = (context.penalty, &self.last);
        let before = self.before.as_ref().filter(|before| before.lambda > last.lambda);
        let mut history = before.map(|before| {
            (before, ((last.lambda - lambda) / (before.lambda - last.lambda)).min(3.0))
        });
        let mut gradient = match history {
            Some((before, ahead)) => extrapolate(&before.gradient, &last.gradient, ahead),
            None => last.gradient.clone(),
        };
        let mut working = WorkingSet::new(&context.unpenalised.variables, &last.point);
        let cautious = lambda * (lambda / last.lambda).max(STAGE_RATIO).powf(MARGIN);
        penalty.extend(&gradient, cautious, &last.point.size, &mut working);

        let mut point = last.point.clone();
        let mut gradient_rows = None;
        let certificate = loop {
            let (variables, restriction) = (&working.variables, penalty.restrict(&working));
            self.cache.hold(context.smooth.design, variables);
            let problem = Restricted {
                penalty: &*restriction.penalty,
                variables,
                cache: &self.cache,
                lambda,
            };
            let mut local = restriction.lower(&point, variables);
            if let Some((before, ahead)) = history.take() {
                let guess = predict(
                    problem.penalty,
                    &restriction.lower(&before.point, variables),
                    &local,
                    ahead,
                );
                if problem.visit(context, &guess)
                    < last.certificate.loss + lambda * problem.penalty.merit(&local)
                {
                    local = guess;
                } else {
                    problem.visit(context, &local);
                }
            } else if gradient_rows.is_none() {
                problem.visit(context, &local);
            }
            let (certificate, bound) =
                problem.solve(context, &mut local, tolerance, trace, most_rows)?;
            point = restriction.lift(&local, variables, penalty);
            if gradient_rows.replace(trace.len()) != Some(trace.len()) {
                gradient = context.smooth.full_gradient();
            }
            if !penalty.extend(&gradient, bound, &point.size, &mut working) {
                break certificate;
            }
        };
        self.before = Some(std::mem::replace(
            &mut self.last,
            Solution { lambda, point, gradient, certificate },
        ));
        Ok(())
    }
}

impl Solver for WorkingSetSolver {
    fn solve(
        &mut self,
        context: &mut Context,
        lambda: f64,
        trace: &mut Vec<TraceRow>,
    ) -> Result<&Solution> {
        let control = context.control;
        let mut ratio = STAGE_RATIO;
        while self.last.lambda * ratio * STAGE_RATIO.sqrt() > lambda
            && trace.len() < control.iterations
        {
            let (rows, most_rows) =
                (trace.len(), control.iterations.min(trace.len() + STAGE_ITERATIONS));
            self.stage(
                context,
                self.last.lambda * ratio,
                STAGE_TOLERANCE.max(control.tolerance),
                trace,
                most_rows,
            )?;
            // Where the path is straight, or beyond the reach of double precision, stages lengthen.
            let plain = trace.len() <= rows + 1 || self.last.certificate.gap > 0.5;
            ratio = if plain { ratio * ratio.max(0.1) } else { ratio.sqrt().min(STAGE_RATIO) };
        }
        self.stage(context, lambda, control.tolerance, trace, control.iterations)?;
        Ok(&self.last)
    }
}
