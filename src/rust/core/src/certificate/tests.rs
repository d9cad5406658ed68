//! Weak duality: wherever a certificate is taken, its dual objective is below the optimum.

use super::*;
use crate::design::{Design, Layout};
use crate::penalty::Terms;
use crate::testing::{Random, Toy, CONTROL, OVERLAPS};
use crate::{fit_path, Lambdas, Monitor, Sign};

#[test]
fn no_random_point_proves_too_much() {
    const LAMBDA: f64 = 0.03;
    let (mut random, monitor) = (Random(4), Monitor::default());
    for (overlap, binary, sign) in (0..8).map(|k| (OVERLAPS[k % 2], k & 2 > 0, k & 4 > 0)) {
        let toy = Toy::new((30, 12), (5, 3), binary);
        let x = toy.matrix();
        let mut problem = toy.problem(&x, overlap);
        problem.lambdas = Lambdas::Given(&[LAMBDA]);
        problem.signs = vec![if sign { Sign::NonNegative } else { Sign::Free }; 12];
        let best = fit_path(&problem, &CONTROL, &monitor).unwrap().steps.remove(0);

        let (samples, loss) = problem.response.prepare().unwrap();
        let layout = Layout {
            rows: samples.kept,
            weights: &samples.weights,
            covariates: &[],
            usable: &problem.usable,
            signs: &problem.signs,
            standardize: problem.standardize,
            centred: true,
            intercept: true,
            classes: 1,
        };
        let (design, _) = Design::new(&x, layout, &monitor).unwrap();
        let sets = problem.sets.variables(12, 1, |_| true).unwrap();
        let l1 = (0..13).map(|j| if j < 12 { 0.5 } else { 0.0 }).collect();
        let weights = toy.weights.iter().map(|weight| 0.5 * weight).collect();
        let penalty = overlap.penalty(Terms::new(l1, sets.clone(), weights), &sets);
        let mut smooth = Smooth::new(&design, loss, Vec::new(), &monitor);
        let mut unpenalised = Unpenalised::new(&mut smooth, vec![12]).unwrap();
        let all: Vec<usize> = (0..13).collect();
        for distance in [1e-3, 1e-2, 0.1, 1.0].repeat(10) {
            let mut point = penalty.terms().zero();
            let near =
                |j: usize| best.coefficients.get(j).unwrap_or(&0.0) + distance * random.next();
            point.coef = design.clip(&all, (0..13).map(near).collect());
            point.size = penalty.sizes(penalty.terms().norms(&point.coef));
            smooth.evaluate(&all, &point.coef);
            assert!(unpenalised.minimise_within(&mut smooth, &mut point.coef).unwrap());
            let v = smooth.gradient(&all);
            let inner = crate::linalg::dot(&v[..12], &point.coef);
            let v = design.clip(&all, v);
            let quick = penalty.optimality(&v, LAMBDA, &point, &[1.0; 13], 0).bound;
            for bound in [quick, penalty.dual_norm(&v, &|_| 0.0, &monitor).unwrap().max(LAMBDA)] {
                let value = penalty.value(&point);
                let certificate = Certificate::new(&smooth, LAMBDA, bound, value, inner);
                assert!(certificate.gap > 0.0 && (certificate.gap < 1.0 || distance > 0.01));
                assert!(certificate.dual() <= best.objective);
                assert!(certificate.objective >= best.objective * (1.0 - best.gap));
            }
            // A bound that is false shows as a negative gap, which proves nothing.
            let broken = Certificate::new(&smooth, LAMBDA, LAMBDA, 0.0, 1e-3);
            assert!(broken.gap < 0.0 && !broken.proves(1.0));
        }
    }
}
