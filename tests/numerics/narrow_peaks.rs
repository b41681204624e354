//! Sources that are a thousandth of the domain wide, and lie between the first mesh's points.

use chronospline::{Field, Problem, Solver};
use fastrand::Rng;

use crate::quadrature::Truth;
use crate::setup::*;
use crate::shapes::unit_box;

/// Half of a peak's width, at 1/e of its height.
const RADIUS: f64 = 5e-4;

/// A solution with a peak at a random place on `axes`; `text` gets the distance in radii.
fn peaked(rng: &mut Rng, axes: &[usize], text: impl Fn(&str) -> String) -> Truth {
    let (mut window, mut offsets) = ([[0.0; 2]; 4], Vec::new());
    for &axis in axes {
        let centre = between(rng, 0.01, 0.99);
        window[axis] = [centre - 5.0 * RADIUS, centre + 5.0 * RADIUS];
        offsets.push(format!("(({} - {centre})/{RADIUS})", ["x", "y", "z", "t"][axis]));
    }
    Truth { window, ..Truth::new(formula(&text(&offsets.join("^2 + "))), RADIUS, RADIUS) }
}

fn gaussian(offsets: &str) -> String {
    format!("exp(-({offsets}^2))*t")
}

#[track_caller]
fn assert_valid(solver: &Solver, truth: &Truth) {
    assert_encloses(&last(solver).bound, truth.error(solver, Solver::evaluate, 5));
}

/// No step before the peak is resolved gives a false bound, and a run resolves it.
fn assert_found(problem: Problem, truth: &Truth, tolerance: f64) {
    let options = options!["splines.cells" => 4, "adapt.relative_tolerance" => tolerance];
    let mut solver = bounded(problem, options);
    while unknowns(&solver) < 600 && last(&solver).bound.upper > 0.5 * last(&solver).bound.norm {
        assert_valid(&solver, truth);
        adapt(&mut solver);
    }
    assert!(solver.report().steps.len() > 1, "the first mesh cannot know the solution");
    assert!(solver.run().unwrap().succeeded());
    assert_valid(&solver, truth);
    let (steps, bound) = (solver.report().steps.len(), &last(&solver).bound);
    println!(
        "{steps} steps, {} unknowns, {:.3} of the norm",
        unknowns(&solver),
        bound.upper / bound.norm
    );
}

#[test]
fn narrow_in_space() {
    for_seeds(0..6, |rng| {
        let truth = peaked(rng, &[0], gaussian);
        assert_found(heated(unit_box(1), truth.source()), &truth, 0.05);
    });
}

#[test]
fn narrow_in_space_and_time() {
    for_seeds(10..14, |rng| {
        let truth = peaked(rng, &[0, 3], gaussian);
        assert_found(heated(unit_box(1), truth.source()), &truth, 0.05);
    });
}

#[test]
fn narrow_and_of_one_sign() {
    // Its second derivative is a Gaussian, and with little capacity that is all of the source.
    let kink = |s: &str| format!("t*({s}*erf({s}) + exp(-{s}^2)/sqrt(pi))");
    for_seeds(20..24, |rng| {
        let truth = Truth { capacity: formula("1e-9"), ..peaked(rng, &[0], kink) };
        let mut problem = heated(unit_box(1), truth.source());
        problem.set_capacity(1e-9).unwrap();
        set_all_sides(&mut problem, truth.exact.clone());
        assert_found(problem, &truth, 0.01);
    });
}

#[test]
fn narrow_in_two_dimensions() {
    for_seeds(30..31, |rng| {
        let truth = peaked(rng, &[0, 1], gaussian);
        assert_found(heated(unit_box(2), truth.source()), &truth, 0.3);
    });
}

#[test]
fn in_a_callback_with_a_feature_size() {
    for_seeds(40..44, |rng| {
        let truth = peaked(rng, &[0], gaussian);
        let source = sampled(truth.source(), 1).feature_size(Some(2.0 * RADIUS), Some(1.0));
        assert_found(heated(unit_box(1), Field::callback(source.unwrap())), &truth, 0.05);
    });
}
