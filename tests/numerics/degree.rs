//! The degree that a run chooses when it is given none.

use chronospline::Options;

use crate::setup::*;
use crate::shapes::unit_box;

const SINES: &str = "sin(pi*x)*sin(pi*t)";

fn degrees_of_run(options: Options) -> Vec<usize> {
    let solver = finished(known(unit_box(1), SINES), options);
    assert_bounds_hold(&solver);
    assert_eq!(solver.space().max_degree(), last(&solver).degree);
    let mut degrees: Vec<usize> = solver.report().steps.iter().map(|step| step.degree).collect();
    degrees.dedup();
    degrees
}

#[test]
fn a_farther_tolerance_raises_it_once() {
    let degrees = |tolerance| degrees_of_run(options!["adapt.tolerance" => tolerance]);
    assert_eq!([2e-2, 2e-3, 1e-5].map(degrees), [vec![2], vec![2, 3], vec![2, 4]]);
}

#[test]
fn settings_that_are_tied_to_it_keep_it() {
    for (name, value) in
        [("splines.degree", 2.0), ("scheme.delta", 0.0), ("bound.flux_degree", 4.0)]
    {
        let options = options!["adapt.tolerance" => 2e-3].with(name, value).unwrap();
        assert_eq!(degrees_of_run(options), [2], "{name}");
    }
    assert_eq!(degrees_of_run(options!["adapt.max_steps" => 3]), [2]);
}

#[test]
fn a_raised_degree_needs_fewer_unknowns() {
    let unknowns = |options| last(&finished(known(unit_box(1), PEAK), options)).unknowns;
    let chosen = options!["adapt.relative_tolerance" => 2e-4];
    assert!(3 * unknowns(chosen.clone()) < unknowns(chosen.with("splines.degree", 2).unwrap()));
}
