//! Coefficients that break a guarantee get a caveat that names the cause.

use chronospline::bound::Caveat;
use chronospline::{ErrorKind, Options, Problem, Solver};

use crate::setup::*;
use crate::shapes::unit_box;
use crate::terms_wide::{one_cell, posed, rod};

#[track_caller]
fn assert_caveat(problem: Problem, options: Options, caveat: Caveat) {
    let solver = finished(problem, options.with("adapt.max_steps", 0).unwrap());
    let verdict = &last(&solver).bound.verdict;
    assert!(!verdict.guaranteed() && verdict.caveats.iter().eq([&caveat]), "{verdict:?}");
}

#[test]
fn coefficients_that_are_negative_between_the_samples() {
    let dip = |variable: &str| format!("1 - 1.5*exp(-((({variable}) - 0.37)/0.001)^2)");
    let problems = [
        rod(&[("capacity", &dip("x"))], &[]),
        rod(&[("diffusivity", &dip("x"))], &[]),
        rod(&[("diffusivity", &dip("t"))], &[]),
        posed(unit_box(2).into(), &[("diffusivity.xy", &format!("1 - ({})", dip("y")))], &[]),
        rod(&[], &[("left", "transfer", &dip("t")), ("left", "ambient", "1")]),
    ];
    problems
        .into_iter()
        .for_each(|problem| assert_caveat(problem, one_cell(), Caveat::NotPositive));
}

#[test]
fn a_transfer_that_is_negative_by_a_small_share_of_its_size() {
    let transfer = "1e6*(1 - 1.001*step(1e-4 - abs(t - 0.37)))";
    let problem =
        rod(&[("initial", "1")], &[("left", "transfer", transfer), ("left", "ambient", "0")]);
    // While it is −1000, the solution grows as exp(10⁶ t), by the factor exp(200).
    let mut solver = Solver::new(problem, one_cell()).unwrap();
    solver.set_solution(&vec![0.0; unknowns(&solver)]).unwrap();
    match solver.bound() {
        Ok(bound) => assert!(!bound.verdict.guaranteed() || bound.upper > 1e50, "{bound:#?}"),
        Err(error) => assert_eq!(error.kind(), ErrorKind::InvalidInput, "{error}"),
    }
}

#[test]
fn a_flow_or_a_capacity_that_jumps() {
    let jumps = [
        vec![("velocity.x", "step(x - 0.37)")],
        vec![("velocity.x", "sign(x - 0.5)")],
        vec![("velocity.x", "1"), ("capacity", "1 + step(x - 0.5)")],
        vec![("capacity", "1 + step(t - 0.37)")],
        vec![("capacity", "1 + step(t - 0.5)")],
        vec![("capacity", "2 - step(0.5 - t)")],
        vec![("capacity", "1 + step(t - x)")],
    ];
    for (data, slabs) in jumps.iter().flat_map(|data| [(data, 1), (data, 2)]) {
        let options = options!["splines.cells" => 2, "slabs.count" => slabs];
        assert_caveat(rod(data, &[("all", "value", "0")]), options, Caveat::RoughTransport);
    }
}

#[test]
fn jumps_that_let_no_error_grow_are_guaranteed() {
    let data = [
        ("capacity", "1 + step(x - 0.37)"),
        ("diffusivity", "1 + step(t - x)"),
        ("reaction", "step(x - 0.6)"),
    ];
    for data in [&data[..], &[("velocity.x", "step(t - 0.37)")]] {
        let solver = bounded(rod(data, &[("all", "value", "t")]), one_cell());
        assert!(solver.report().guaranteed(), "{:?}", solver.report().verdict());
    }
}
