//! The path: from the empty model at the largest lambda down through the others.

use crate::design::{Design, Layout};
use crate::error::{require, Error, Field, Result};
use crate::linalg::{dot, Incidence};
use crate::loss::{Loss, Samples, Shift};
use crate::monitor::Monitor;
use crate::penalty::{Penalty, Point, Terms};
use crate::problem::{Control, Lambdas, Method, Problem, Start};
use crate::report::{Report, Step};
use crate::solver::{
    Certificate, Context, PaperSolver, Smooth, Solution, Solver, Unpenalised, WorkingSetSolver,
};

/// A loss below this share of the null model's counts as a perfect fit.
const PERFECT: f64 = 1e-20;
/// Errors of a few roundings in the linear predictor cost this share of its squared size.
const ROUNDING: f64 = 1e-30;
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
    /// The weighted mean and standard deviation of every gene, those left out too.
    pub moments: Vec<(f64, f64)>,
}

/// Fits a path, on the threads of the current rayon pool. The result does not depend on their number.
pub fn fit_path(problem: &Problem, control: &Control, monitor: &Monitor) -> Result<Path> {
    let (samples, loss) = problem.response.prepare()?;
    problem.check(control, loss.columns())?;
    let shift = loss.shift();
    // Without an intercept to run off to infinity, the penalty alone keeps the optimum finite.
    if problem.intercept || shift == Shift::Ignored {
        loss.defect().map_or(Ok(()), Err)?;
    }
    let (design, moments) = design(problem, &samples, &*loss)?;
    let (genes, classes) = (problem.x.columns(), design.classes);
    let sets = problem.sets.variables(genes, classes, |j| design.scaling[j].scale > 0.0)?;
    let penalty = penalty(problem, &design, &sets);
    let usable = (0..design.variables()).filter(|&j| design.scaling_of(j).scale > 0.0);
    let free = usable.clone().filter(|&j| penalty.terms().is_unpenalised(j)).collect();
    let offset_columns = if problem.offset.is_empty() { 0 } else { classes };
    let offset = samples.pick(Field::Offset, problem.offset, offset_columns)?;
    let mut context = Context {
        smooth: Smooth::new(&design, loss, offset, monitor),
        penalty: &*penalty,
        unpenalised: Unpenalised::new(free),
        control: *control,
    };
    let (null_loss, empty) = empty_model(&mut context)?;
    let lambdas = sequence(problem.lambdas, empty.lambda)?;
    let first = lambdas.iter().find(|&&lambda| 0.0 < lambda && lambda < empty.lambda);
    let start = match problem.start.zip(first) {
        Some((start, &lambda)) => warm_start(&mut context, start, lambda, &empty)?,
        None => empty.clone(),
    };
    let mut solver: Box<dyn Solver> = match control.method {
        Method::Auto => Box::new(WorkingSetSolver::new(start)),
        Method::Paper => Box::new(PaperSolver::new(penalty.terms(), start)),
    };

    let report = Report {
        shift,
        control,
        design: &design,
        penalty: &*penalty,
        holders: sets.transpose(design.variables()),
    };
    let mut steps = Vec::new();
    for lambda in lambdas {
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
        let genes = step.coefficients.indices().chunk_by(|a, b| a / classes == b / classes).count();
        if genes > problem.most_genes {
            require(!steps.is_empty(), Error::TooManyGenes { genes, most: problem.most_genes })?;
            break;
        }
        steps.push(step);
        monitor.advance(1);
    }
    monitor.advance(problem.lambdas.count() - steps.len());
    Ok(Path {
        steps,
        null_loss,
        scales: design.scaling[..genes].iter().map(|s| s.scale).collect(),
        moments,
    })
}

fn design<'a>(
    problem: &Problem<'a>,
    samples: &Samples,
    loss: &dyn Loss,
) -> Result<(Design<'a>, Vec<(f64, f64)>)> {
    let covariates = problem.covariates.len() / samples.rows;
    let ignores_shift = loss.shift() == Shift::Ignored;
    let layout = Layout {
        rows: samples.pick(Field::Rows, &problem.rows, 1)?,
        weights: &samples.weights,
        covariates: &samples.pick(Field::Covariates, problem.covariates, covariates)?,
        usable: &problem.usable,
        standardize: problem.standardize,
        centred: problem.intercept || ignores_shift,
        intercept: problem.intercept && !ignores_shift,
        classes: loss.columns(),
    };
    Design::new(problem.x, layout)
}

/// The better of `start` and the `empty` model at `lambda`.
fn warm_start(
    context: &mut Context,
    start: Start,
    lambda: f64,
    empty: &Solution,
) -> Result<Solution> {
    let Context { smooth, unpenalised, penalty, .. } = context;
    let mut point = empty.point.clone();
    for (j, coef) in start.coefficients.iter().enumerate() {
        point.coef[j] = coef * smooth.design.scaling_of(j).scale;
    }
    point.size = penalty.sizes(match start.set_norms {
        [] => penalty.terms().norms(&point.coef),
        given => given.to_vec(),
    });
    penalty.tidy(&mut point);
    let all: Vec<usize> = (0..point.coef.len()).collect();
    let mut free: Vec<f64> = unpenalised.variables.iter().map(|&j| point.coef[j]).collect();
    let usable =
        smooth.visit(&all, &point.coef).is_finite() && unpenalised.settle(smooth, &mut free)?;
    unpenalised.variables.iter().zip(free).for_each(|(&j, coef)| point.coef[j] = coef);
    let objective = smooth.value + lambda * penalty.value(&point);
    if !(usable && objective < empty.certificate.objective) {
        return Ok(empty.clone());
    }
    let gradient = smooth.design.magnitudes(&smooth.residual);
    let certificate = Certificate { loss: smooth.value, objective, gap: 1.0 };
    Ok(Solution { lambda, point, gradient, certificate })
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
fn empty_model(context: &mut Context) -> Result<(f64, Solution)> {
    let Context { smooth, unpenalised, penalty, .. } = context;
    let count = if smooth.design.intercept { smooth.design.classes } else { 0 };
    let mut coef = vec![0.0; unpenalised.variables.len()];
    let first = coef.len() - count;
    smooth.visit(&[], &[]);
    Unpenalised::new(unpenalised.variables[first..].to_vec()).settle(smooth, &mut coef[first..])?;
    let null_loss = smooth.value;
    require(null_loss.is_finite(), Error::LossOverflow)?;
    let mut curved = smooth.eta.clone();
    smooth.loss.curve(&mut curved);
    require(null_loss > ROUNDING * dot(&curved, &smooth.eta), Error::NothingToExplain)?;
    let found = unpenalised.settle(smooth, &mut coef)?;
    require(found && smooth.value > PERFECT * null_loss, Error::UnpenalisedSuffice)?;
    let mut point = penalty.terms().zero();
    unpenalised.variables.iter().zip(coef).for_each(|(&j, coef)| point.coef[j] = coef);
    let mut gradient = smooth.gradient(&(0..point.coef.len()).collect::<Vec<_>>());
    gradient.iter_mut().for_each(|value| *value = value.abs());
    let lambda = penalty.dual_norm(&gradient, smooth.monitor)?;
    let in_range = |size: f64| (SCALE_RANGE.recip()..SCALE_RANGE).contains(&size);
    require(
        lambda == 0.0 || (in_range(lambda) && in_range(smooth.value.sqrt())),
        Error::ExtremeScale { lambda, residual: smooth.value.sqrt() },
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
    let (values, coefficients) = (smooth.eta.len(), variables.len());
    require(coefficients < values, Error::Underdetermined { values, coefficients })?;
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
        Lambdas::Geometric { .. } if largest == 0.0 => Err(Error::NoSignal),
        Lambdas::Geometric { count, ratio } => {
            let steps = count.saturating_sub(1).max(1) as f64;
            Ok((0..count).map(|k| largest * ratio.powf(k as f64 / steps)).collect())
        }
    }
}
