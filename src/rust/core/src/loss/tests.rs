//! Every loss against finite differences of itself, and its gap against the conjugate's definition.

use super::*;
use crate::linalg::{axpy, dot};

const WEIGHTS: [f64; 7] = [1.0, 2.0, 0.5, 1.0, 3.0, 1.5, 1.0];
const STATUS: [f64; 7] = [1.0, 0.0, 1.0, 1.0, 1.0, 0.0, 1.0];
const SMALL: [f64; 7] = [2.0, 1.0, 3.0, 2.0, 2.0, 3.0, 3.0];

/// Each loss, with a point to test it at.
fn cases() -> Vec<(Box<dyn Loss>, Vec<f64>)> {
    let families: Vec<Box<dyn Family>> = vec![
        Box::new(Gaussian(&SMALL)),
        Box::new(Binomial(&STATUS)),
        Box::new(Poisson(&STATUS)),
        Box::new(Multinomial { class: SMALL.map(|y| y - 1.0).into(), classes: 3 }),
        Box::new(Cox { time: &SMALL, status: &STATUS, ties: Ties::Efron }),
        Box::new(Cox { time: &SMALL, status: &STATUS, ties: Ties::Breslow }),
    ];
    let case = |family| {
        let (_, loss) = Response { family, weights: &WEIGHTS }.prepare().unwrap();
        let eta = (0..7 * loss.columns()).map(|i| (1.7 * i as f64).sin()).collect();
        (loss, eta)
    };
    families.into_iter().map(case).collect()
}

fn evaluate(loss: &mut dyn Loss, eta: &[f64]) -> (f64, Vec<f64>) {
    let mut residual = vec![0.0; eta.len()];
    (loss.expand(eta, &mut residual), residual)
}

#[test]
fn derivatives_match_finite_differences() {
    const STEP: f64 = 1e-5;
    for (mut loss, eta) in cases() {
        let mut trace = 0.0;
        for i in 0..eta.len() {
            let mut unit = vec![0.0; eta.len()];
            unit[i] = 1.0;
            let [above, below] = [STEP, -STEP].map(|step| {
                let mut moved = eta.clone();
                moved[i] += step;
                evaluate(&mut *loss, &moved)
            });
            let (_, residual) = evaluate(&mut *loss, &eta);
            assert!(((above.0 - below.0) / (2.0 * STEP) + residual[i]).abs() < 1e-8);
            loss.curve(&mut unit);
            for (j, entry) in unit.iter().enumerate() {
                assert!(((below.1[j] - above.1[j]) / (2.0 * STEP) - entry).abs() < 1e-8);
            }
            trace += unit[i];
        }
        assert!((loss.trace() - trace).abs() < 1e-12);
    }
}

#[test]
fn the_conjugate_gap_bounds_the_true_one_closely() {
    for (mut loss, eta) in cases() {
        for shrink in [1.0, 0.99, 0.6] {
            let (value, residual) = evaluate(&mut *loss, &eta);
            let claimed = loss.conjugate_gap(shrink);
            // The gap is how far `f + shrink <residual, .>` can fall from `eta`.
            let mut best = eta.clone();
            for _ in 0..3000 {
                let mut step = evaluate(&mut *loss, &best).1;
                axpy(-shrink, &residual, &mut step);
                axpy(1.0, &step, &mut best);
            }
            let moved = dot(&residual, &eta) - dot(&residual, &best);
            let truth = value - evaluate(&mut *loss, &best).0 + shrink * moved;
            assert!(
                claimed >= truth - 1e-12 && claimed <= 6.0 * truth + 1e-12,
                "{claimed} {truth}"
            );
        }
    }
}

#[test]
fn a_huge_linear_predictor_overflows_nothing() {
    for (mut loss, eta) in cases().into_iter().skip(3) {
        let eta: Vec<f64> = eta.iter().map(|eta| 5000.0 * eta).collect();
        let (value, residual) = evaluate(&mut *loss, &eta);
        assert!(value.is_finite() && loss.conjugate_gap(0.9).is_finite());
        assert!(residual.iter().all(|r| r.is_finite()));
    }
}
