//! The path: from the empty model at the largest lambda down through the others.

use crate::design::Design;
use crate::error::{require, Error, Result};
use crate::linalg::Incidence;
use crate::loss::{pick, Samples};
use crate::monitor::Monitor;
use crate::penalty::{Penalty, Point, Terms};
use crate::problem::{Control, Lambdas, Method, Problem};
use crate::report::{Report, Step};
use crate::solver::{
    Certificate, Context, PaperSolver, Smooth, Solution, Solver, Unpenalised, WorkingSetSolver,
};

/// A loss below this share of the null model's counts as a perfect fit.
const PERFECT: f64 = 1e-20;
/// The largest lambda and the residuals must be within this factor of 1, so that the products of
/// several of them that a Hessian holds neither overflow nor vanish.
const SCALE_RANGE: f64 = 1e50;

/// The fits along a path.
#[derive(Debug, Clone)]
pub struct Path {
    /// One for each lambda, unless [`Problem::most_genes`] ended the path.
    pub steps: Vec<Step>,
    /// The loss with the intercept and the offset alone.
    pub null_loss: f64,
    /// What each gene was divided by, or 0 if it is constant or left out.
    pub scales: Vec<f64>,
}

/// Fits a path, on the threads of the current rayon pool. The result does not depend on their number.
pub fn fit_path(problem: &Problem, control: &Control, monitor: &Monitor) -> Result<Path> {
    problem.check(control)?;
    let Samples { kept, weights, loss } = problem.response.prepare()?;
    if let Some(defect) = loss.defect() {
        return Err(Error::Degenerate(defect));
    }
    let design = Design::new(problem, &kept, &weights)?;
    let (genes, classes) = (problem.x.columns(), design.classes);
    let sets = problem.sets.variables(genes, classes, |j| design.scaling[j].scale > 0.0)?;
    let penalty = penalty(problem, &design, &sets);
    let usable = (0..design.variables()).filter(|&j| design.scaling_of(j).scale > 0.0);
    let free = usable.clone().filter(|&j| penalty.terms().is_unpenalised(j)).collect();
    let mut context = Context {
        smooth: Smooth::new(
            &design,
            loss,
            pick(problem.offset, problem.rows.len(), &kept),
            monitor,
        ),
        penalty: &*penalty,
        unpenalised: Unpenalised::new(free),
        control: *control,
    };
    let (null_loss, empty) = empty_model(problem, &mut context)?;
    let mut solver: Box<dyn Solver> = match control.method {
        Method::Auto => Box::new(WorkingSetSolver::new(empty.clone())),
        Method::Paper => Box::new(PaperSolver::new(penalty.terms(), empty.clone())),
    };

    let report = Report {
        problem,
        control,
        design: &design,
        penalty: &*penalty,
        holders: sets.transpose(design.variables()),
    };
    let mut steps = Vec::new();
    for lambda in sequence(problem.lambdas, empty.lambda)? {
        let mut trace = Vec::new();
        let step = if lambda >= empty.lambda {
            report.step(lambda, &empty.point, empty.certificate, trace)
        } else if lambda == 0.0 {
            let (point, certificate) =
                unpenalised_model(&mut context, usable.clone().collect(), null_loss)?;
            report.step(lambda, &point, certificate, trace)
        } else {
            let solution = solver.solve(&mut context, lambda, &mut trace)?;
            report.step(lambda, &solution.point, solution.certificate, trace)
        };
        if step.coefficients.indices().chunk_by(|a, b| a / classes == b / classes).count()
            > problem.most_genes
        {
            break;
        }
        steps.push(step);
        monitor.advance(1);
    }
    if steps.is_empty() {
        return Err(Error::Degenerate("every `lambda` selects more than `dfmax` genes"));
    }
    monitor.advance(problem.lambdas.count() - steps.len());
    Ok(Path { steps, null_loss, scales: design.scaling[..genes].iter().map(|s| s.scale).collect() })
}

fn penalty(problem: &Problem, design: &Design, sets: &Incidence) -> Box<dyn Penalty> {
    let l1 = |j: usize| {
        problem.penalty_factor.get(j / design.classes).map_or(0.0, |pf| problem.alpha * pf)
    };
    let weights =
        problem.sets.weights.iter().map(|weight| (1.0 - problem.alpha) * weight).collect();
    let terms = Terms::new((0..design.variables()).map(l1).collect(), sets.clone(), weights);
    problem.overlap.penalty(terms, sets)
}

/// The null model's loss, and the fit of the unpenalised variables with the smallest lambda at which
/// it is optimal.
fn empty_model(problem: &Problem, context: &mut Context) -> Result<(f64, Solution)> {
    let Context { smooth, unpenalised, penalty, .. } = context;
    let count = if problem.has_intercept() { smooth.design.classes } else { 0 };
    let mut coef = vec![0.0; unpenalised.variables.len()];
    let first = coef.len() - count;
    smooth.visit(&[], &[]);
    Unpenalised::new(unpenalised.variables[first..].to_vec()).settle(smooth, &mut coef[first..])?;
    let null_loss = smooth.value;
    if !null_loss.is_finite() {
        return Err(Error::Input(
            "`y` or `offset` has values so large that the deviance overflows",
        ));
    }
    if !unpenalised.settle(smooth, &mut coef)? || smooth.value <= PERFECT * null_loss {
        return Err(Error::Degenerate(
            "the offset, the covariates and the unpenalised genes alone fit `y` perfectly or separate its classes",
        ));
    }
    let mut point = penalty.terms().zero();
    unpenalised.variables.iter().zip(coef).for_each(|(&j, coef)| point.coef[j] = coef);
    let mut gradient = smooth.gradient(&(0..point.coef.len()).collect::<Vec<_>>());
    gradient.iter_mut().for_each(|value| *value = value.abs());
    let lambda = penalty.dual_norm(&gradient, smooth.monitor)?;
    let in_range = |size: f64| (SCALE_RANGE.recip()..SCALE_RANGE).contains(&size);
    require(
        lambda == 0.0 || (in_range(lambda) && in_range(smooth.value.sqrt())),
        "`x`, `y` or the penalty's weights are on too extreme a scale (beyond 1e-50 to 1e50); rescale them",
    )?;
    let certificate = Certificate { loss: smooth.value, objective: smooth.value, gap: 0.0 };
    Ok((null_loss, Solution { lambda, point, gradient, certificate }))
}

/// The fit at lambda = 0, where a stationary point is its own certificate.
fn unpenalised_model(
    context: &mut Context,
    variables: Vec<usize>,
    null_loss: f64,
) -> Result<(Point, Certificate)> {
    let smooth = &mut context.smooth;
    if variables.len() >= smooth.eta.len() {
        return Err(Error::Degenerate(
            "`lambda = 0` needs more samples than columns; use a positive lambda",
        ));
    }
    let mut coef = vec![0.0; variables.len()];
    smooth.visit(&[], &[]);
    let settled = Unpenalised::new(variables.clone()).settle(smooth, &mut coef)?;
    let mut point = context.penalty.terms().zero();
    variables.iter().zip(coef).for_each(|(&j, coef)| point.coef[j] = coef);
    let gap = if settled && smooth.value > PERFECT * null_loss { 0.0 } else { 1.0 };
    Ok((point, Certificate { loss: smooth.value, objective: smooth.value, gap }))
}

fn sequence(lambdas: Lambdas, largest: f64) -> Result<Vec<f64>> {
    match lambdas {
        Lambdas::Given(lambdas) => Ok(lambdas.to_vec()),
        Lambdas::Geometric { .. } if largest == 0.0 => Err(Error::Degenerate(
            "no penalised column of `x` varies with `y`: each is constant, dropped, unpenalised or exactly uncorrelated",
        )),
        Lambdas::Geometric { count, ratio } => {
            let steps = count.saturating_sub(1).max(1) as f64;
            Ok((0..count).map(|k| largest * ratio.powf(k as f64 / steps)).collect())
        }
    }
}
