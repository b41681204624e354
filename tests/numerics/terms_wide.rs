//! The terms that materials, sides and slabs add to the majorant are needed: without one, the bound
//! of some case is below the error. The errors here are worked out by hand, or bounded from below.

use std::f64::consts::PI;

use chronospline::bound::Parts;
use chronospline::{Field, Geometry, Options, Problem, Solver};

use crate::setup::*;
use crate::shapes::{mapped, unit_box};

/// A peak of height 1 that the Gauss points of one cell miss.
fn peak(variable: &str) -> String {
    format!("exp(-(({variable} - 0.37)/0.01)^2)")
}

/// The integral of that peak.
fn peak_area() -> f64 {
    0.01 * PI.sqrt()
}

/// A rod that is insulated, unless `sides` say otherwise.
pub fn rod(data: &[(&str, &str)], sides: &[(&str, &str, &str)]) -> Problem {
    posed(unit_box(1).into(), data, sides)
}

pub fn posed(geometry: Geometry, data: &[(&str, &str)], sides: &[(&str, &str, &str)]) -> Problem {
    let mut problem = Problem::new(geometry, 0.0, 1.0).unwrap();
    data.iter().for_each(|(name, text)| problem.set(name, formula(text)).unwrap());
    sides
        .iter()
        .for_each(|(on, name, text)| problem.set_boundary(on, name, formula(text)).unwrap());
    problem
}

pub fn one_cell() -> Options {
    options!["splines.cells" => 1]
}

/// No less than the majorant with these parts, since a residual costs twice its part at most.
fn most(parts: Parts) -> f64 {
    let residual = parts.flux
        + 2.0 * (parts.equilibrium + parts.source + parts.coefficients + parts.quadrature);
    parts.growth * (parts.earlier + parts.initial + residual) + parts.boundary
}

#[track_caller]
fn assert_needed(solver: &Solver, error: f64, remove: fn(&mut Parts)) {
    let bound = &last(solver).bound;
    // Some of these bounds are attained.
    assert_encloses(bound, error * (1.0 - 1e-12));
    let mut parts = bound.parts;
    remove(&mut parts);
    println!("{:.4} of the error, and {:.4} without", bound.majorant / error, most(parts) / error);
    assert!(most(parts) < 0.99 * error, "the error is {error:e}: {bound:#?}");
}

fn bounded_constant(problem: Problem, value: f64) -> Solver {
    let mut solver = Solver::new(problem, one_cell()).unwrap();
    solver.set_solution(&vec![value; unknowns(&solver)]).unwrap();
    solver.bound().unwrap();
    solver
}

#[test]
fn a_diffusivity_between_the_gauss_points() {
    // The spline is x, and its energy exceeds the solution's, 1 / ∫ A⁻¹, by the error's.
    let data = [
        ("diffusivity", &*format!("1/(1 + 9*{})", peak("x"))),
        ("capacity", "1e-12"),
        ("initial", "x"),
    ];
    let solver = bounded(rod(&data, &[("all", "value", "x")]), one_cell());
    let at = |k: i32| 1.0 / (1.0 + 9.0 * (-((f64::from(k) * 1e-4 - 0.37) / 0.01).powi(2)).exp());
    let of_spline = (0..10_000).map(at).sum::<f64>() * 1e-4;
    let error = (of_spline - 1.0 / (1.0 + 9.0 * peak_area())).sqrt();
    assert_needed(&solver, error, |parts| parts.coefficients = 0.0);
}

#[test]
fn a_reaction_between_the_gauss_points() {
    // The solution stays even, and falls from 1 to 1 − s. The reaction's part of the norm is left out.
    let problem = rod(&[("reaction", &format!("50*{}", peak("t"))), ("initial", "1")], &[]);
    let lost = 1.0 - (-50.0 * peak_area()).exp();
    assert_needed(&bounded_constant(problem, 1.0), lost, |parts| parts.coefficients = 0.0);
}

#[test]
fn a_flux_between_the_gauss_points() {
    // All heat stays, so the final mean is the flux's integral.
    let problem = rod(&[], &[("left", "flux", &peak("t"))]);
    assert_needed(&bounded_constant(problem, 0.0), peak_area(), |parts| parts.boundary = 0.0);
}

#[test]
fn an_ambient_value_between_the_gauss_points() {
    // Without capacity the solution is the ambient value.
    let ambient = peak("t");
    let problem = rod(
        &[("capacity", "1e-12")],
        &[("left", "transfer", "1e3"), ("left", "ambient", &ambient)],
    );
    let error = (1e3 * peak_area() / 2f64.sqrt()).sqrt();
    assert_needed(&bounded_constant(problem, 0.0), error * (1.0 - 1e-6), |parts| {
        parts.boundary = 0.0
    });
}

#[test]
fn a_transfer_between_the_gauss_points() {
    // The rod conducts so well that it stays even, and cools as with a reaction.
    let transfer = format!("50*{}", peak("t"));
    let sides = [("left", "transfer", &*transfer), ("left", "ambient", "0")];
    let problem = rod(&[("diffusivity", "1e6"), ("initial", "1")], &sides);
    let lost = 1.0 - (-50.0 * peak_area()).exp();
    assert_needed(&bounded_constant(problem, 1.0), lost, |parts| parts.boundary = 0.0);
}

#[test]
fn the_residual_that_an_insulated_body_keeps() {
    // The solution is t.
    let solver = bounded_constant(rod(&[("source", "1")], &[]), 0.0);
    assert_needed(&solver, 1.0, |parts| parts.equilibrium = 0.0);
}

#[track_caller]
fn assert_grows(problem: Problem, error: f64) {
    assert_needed(&bounded_constant(problem, 0.0), error, |parts| parts.growth = 1.0);
}

#[test]
fn growth_by_a_negative_reaction() {
    assert_grows(rod(&[("reaction", "-2"), ("initial", "1")], &[]), 2f64.exp());
}

#[test]
fn growth_of_the_capacity() {
    let problem = rod(&[("capacity", "exp(3*t)"), ("initial", "1")], &[]);
    let solver = bounded_zero(problem, options!["splines.cells" => [1, 32]]);
    assert_needed(&solver, 1.5f64.exp(), |parts| parts.growth = 1.0);
}

/// A peak that a flow spreads by the factor `exp(∫ rate)`, with next to no conduction.
fn spread_by(rate: &str) -> Problem {
    let (velocity, initial) = (format!("(x - 0.37)*{rate}"), peak("x"));
    rod(
        &[("velocity.x", &velocity), ("diffusivity", "1e-14"), ("initial", &initial)],
        &[("all", "value", "0")],
    )
}

fn norm_of_the_peak(spread: f64) -> f64 {
    (spread * peak_area() / 2f64.sqrt()).sqrt() * (1.0 - 1e-6)
}

#[test]
fn growth_by_a_flow_that_spreads() {
    assert_grows(spread_by("2"), norm_of_the_peak(2f64.exp()));
}

#[test]
fn growth_by_a_flow_that_spreads_between_the_gauss_points() {
    let rate = "100*exp(-((t - 0.5)/0.01)^2)";
    let (mut problem, error) = (spread_by(rate), norm_of_the_peak((100.0 * peak_area()).exp()));
    assert_grows(problem.clone(), error);

    let hidden =
        sampled(formula(&format!("(x - 0.37)*{rate}")), 1).feature_size(Some(1.0), Some(0.01));
    problem.set("velocity.x", Field::callback(hidden.unwrap())).unwrap();
    let bound = last(&bounded_constant(problem, 0.0)).bound.clone();
    assert!(
        !bound.verdict.guaranteed() || error <= bound.upper,
        "the error is {error:e}: {bound:#?}"
    );
}

#[test]
fn growth_by_an_inflow() {
    // A layer at the insulated inlet fills the rod. Its mean with the weight exp(−4x) is kept, and
    // all else decays as exp(−(4 + π²) t).
    let data = [("velocity.x", "4"), ("initial", "exp(-4*x)")];
    let even = (1.0 - (-8f64).exp()) / 2.0 / (1.0 - (-4f64).exp());
    assert_grows(rod(&data, &[]), even * (1.0 - 1e-4));
}

#[test]
fn growth_of_the_domain() {
    // The solution is 1 on a rod that doubles its length.
    let frames = [1.0, 2.0].map(|length| mapped(&unit_box(1), |x| x.map(|x| length * x)).into());
    let geometry = Geometry::moving(frames.to_vec(), &[0.0, 1.0]).unwrap();
    assert_grows(posed(geometry, &[("initial", "1")], &[]), 2f64.sqrt());
}

/// Bounds constant splines on two slabs, against the solution 1.
fn two_slabs(values: [f64; 2]) -> Solver {
    let options = options!["slabs.count" => 2, "slabs.pause" => true, "adapt.max_steps" => 0];
    let mut solver = Solver::new(rod(&[("initial", "1")], &[]), options).unwrap();
    solver.set_solution(&vec![values[0]; unknowns(&solver)]).unwrap();
    solver.run().unwrap();
    solver.run().unwrap();
    solver.set_solution(&vec![values[1]; unknowns(&solver)]).unwrap();
    solver.bound().unwrap();
    solver
}

#[test]
fn the_error_of_earlier_slabs() {
    assert_needed(&two_slabs([0.5, 0.25]), 0.75, |parts| parts.earlier = 0.0);
}

#[test]
fn the_jump_between_slabs() {
    assert_needed(&two_slabs([0.5, 0.25]), 0.75, |parts| parts.initial = 0.0);
}

/// The side with the value 1 touches the first patch at a corner only, or at an edge in 3D. That
/// patch conducts `k` times as well, and is held at 0 further away.
#[test]
fn values_that_touch_a_patch_at_a_corner_or_an_edge() {
    for d in [2, 3] {
        let [even, steep] = [1.0, 1e6].map(|k| {
            let patches = [0.0, 1.0].map(|a| mapped(&unit_box(d), |[x, y, z]| [x + a, y, z]));
            let sides = [("2:top", "value", "1"), ("1:left, 1:bottom", "value", "0")];
            let mut problem = posed(Geometry::new(patches.to_vec()).unwrap(), &[], &sides);
            problem.set_on("1", "diffusivity", k).unwrap();
            bounded_constant(problem, 0.0)
        });
        // By Thomson's principle, with a stream function r^λ around the corner and λ = 2 / (π √k),
        // every function with these values has the energy √k, but for a share below 1 / √k.
        let error = 999f64.sqrt();
        assert_encloses(&last(&steep).bound, error);
        // The terms of the faces do not depend on k, since the first patch's faces have no mismatch.
        assert!(last(&even).bound.upper < 0.2 * error);
    }
}
