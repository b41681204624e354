//! Maps that the cells do not resolve. With plain data and next to no capacity nothing else
//! loosens the bound, so the way in which it treats the map alone must keep it above the error.

use std::f64::consts::PI;

use chronospline::{Formula, Options, Patch, Problem, Solver};
use fastrand::Rng;

use crate::quadrature::Truth;
use crate::setup::*;
use crate::shapes::{distorted_box, weighted_interval};

const CAPACITY: f64 = 1e-9;

fn steady(patch: Patch, source: f64) -> Problem {
    let mut problem = heated(patch, source);
    problem.set_capacity(CAPACITY).unwrap();
    problem
}

/// `‖∇u‖` for `−Δu = 1` on the unit interval, and by the sine series on the unit square.
fn steady_norm(dimension: usize) -> f64 {
    let odd = || (0..400).map(|k| f64::from(2 * k + 1) * PI);
    let row = |a: f64| odd().map(|b| 64.0 / (a * a * b * b * (a * a + b * b))).sum::<f64>();
    if dimension == 1 { 1.0 / 12.0 } else { odd().map(row).sum::<f64>() }.sqrt()
}

fn random_options(rng: &mut Rng, dimension: usize) -> Options {
    options![
        "splines.cells" => &[vec![rng.usize(1..=4 - dimension); dimension], vec![1]].concat()[..],
        "bound.flux" => if rng.usize(..3) == 0 { "spline" } else { "equilibrated" },
        "bound.flux_degree" => rng.usize(3..=6),
        "bound.bracket_refinements" => 0,
    ]
}

/// Whether the bracket is guaranteed. If so, it must hold `error`, which is known to 1e-7.
#[track_caller]
fn check(mut solver: Solver, error: f64) -> bool {
    let bound = solver.bracket().unwrap();
    let holds = bound.lower <= (1.0 + 1e-7) * error && (1.0 - 1e-7) * error <= bound.upper;
    assert!(holds || !bound.verdict.guaranteed(), "the error is {error:e}: {bound:#?}");
    bound.verdict.guaranteed()
}

/// Most of the random cases must be guaranteed, or little is tested.
fn check_most(count: u64, case: impl Fn(&mut Rng) -> (Solver, f64)) {
    let mut guaranteed = 0;
    for_seeds(0..count, |rng| {
        let (solver, error) = case(rng);
        guaranteed += u64::from(check(solver, error));
    });
    assert!(2 * guaranteed > count, "{guaranteed} of {count} are guaranteed");
}

fn zero_spline_under_random_weights(count: u64, widest: f64) {
    let norms = [1, 2].map(steady_norm);
    check_most(count, |rng| {
        let (d, spread) = (if rng.usize(..10) == 0 { 2 } else { 1 }, magnitude(rng, 1.2, widest));
        let problem = steady(distorted_box(rng, d, spread), 1.0);
        (bounded_zero(problem, random_options(rng, d)), norms[d - 1])
    });
}

fn scheme_under_random_weights(count: u64, widest: f64) {
    let exact = formula("x*(1 - x)/2");
    let truth = Truth { capacity: Formula::constant(CAPACITY), ..Truth::new(exact, 0.2, 1.0) };
    check_most(count, |rng| {
        let spread = magnitude(rng, 1.2, widest);
        let mut problem = steady(distorted_box(rng, 1, spread), 1.0);
        problem.set_initial(truth.exact.clone()).unwrap();
        let solver = bounded(problem, random_options(rng, 1));
        let error = truth.error(&solver, Solver::evaluate, 8);
        (solver, error)
    });
}

#[test]
fn under_moderate_random_weights() {
    zero_spline_under_random_weights(100, 5.0);
    scheme_under_random_weights(150, 5.0);
}

#[test]
fn under_heavy_random_weights() {
    zero_spline_under_random_weights(100, 30.0);
    scheme_under_random_weights(200, 30.0);
}

/// `[0, 1]` in straight pieces of very different speeds.
fn uneven_interval(rng: &mut Rng) -> Patch {
    let count = rng.usize(2..=9);
    let [ends, points] = [0; 2].map(|_| {
        let mut ends = vec![0.0];
        (0..count).for_each(|k| ends.push(ends[k] + magnitude(rng, 0.03, 1.0)));
        ends.iter().map(|end| end / ends[count]).collect::<Vec<f64>>()
    });
    Patch::new(&[1], &[&[&[0.0], &ends[..], &[1.0]].concat()], &points, None).unwrap()
}

#[test]
fn a_boundary_mismatch_under_uneven_maps() {
    check_most(200, |rng| {
        let patch = if rng.bool() { uneven_interval(rng) } else { distorted_box(rng, 1, 10.0) };
        let mut problem = steady(patch, 0.0);
        set_all_sides(&mut problem, formula("(2*x - 1)*t"));
        (bounded_zero(problem, random_options(rng, 1)), (4.0f64 / 3.0).sqrt())
    });
}

fn under_heavy_weights(flux: &str) {
    for weight in [10.0, 30.0, 100.0, 300.0, 1e3, 1e4] {
        for cells in [1, 4] {
            let options = options!["splines.cells" => [cells, 1], "bound.flux" => flux];
            check(bounded_zero(steady(weighted_interval(weight), 1.0), options), steady_norm(1));
        }
    }
}

#[test]
fn an_equilibrated_flux_under_heavy_weights() {
    under_heavy_weights("equilibrated");
}

#[test]
fn a_spline_flux_under_heavy_weights() {
    under_heavy_weights("spline");
}
