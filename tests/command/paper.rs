//! The targets on the cheap examples of `docs/paper.md`. `scripts/paper` checks all of them.

use chronospline::Solver;
use chronospline::adapt::Step;
use chronospline::bound::Caveat;
use chronospline::io::read_problem;
use chronospline::mesh::TIME;

use crate::in_repository;

fn solved(name: &str) -> Solver {
    let file = in_repository(&format!("examples/paper/{name}.toml"));
    let (problem, options) = read_problem(file).unwrap();
    let mut solver = Solver::new(problem, options).unwrap();
    assert!(solver.run().unwrap().succeeded(), "{name}");
    solver
}

fn gradient(step: &Step) -> f64 {
    step.error.unwrap().gradient
}

/// The size of the first step whose error is at most `printed`.
fn unknowns_for(printed: f64, solver: &Solver) -> usize {
    let step = solver.report().steps.iter().find(|step| gradient(step) <= printed);
    step.unwrap_or_else(|| panic!("no step reaches {printed:e}")).unknowns
}

/// Wants the last bounds guaranteed, and within `least` and `most` times the error.
fn assert_bracket(solver: &Solver, least: f64, most: f64) {
    let last = solver.report().steps.last().unwrap();
    let [lower, upper] =
        [last.bound.lower, last.bound.upper].map(|b| b / last.error.unwrap().energy);
    assert!([least, lower, 1.0, upper, most].is_sorted(), "{lower} to {upper}");
    assert!(solver.report().guaranteed());
}

#[test]
fn example_1_beats_the_last_rows_with_a_tight_bracket() {
    let solver = solved("default/1");
    assert!(unknowns_for(4.9501e-6, &solver) <= 11_512);
    assert!(unknowns_for(2.3071e-5, &solver) <= 2_706);
    assert_bracket(&solver, 0.9, 1.1);
}

#[test]
fn example_1_gives_the_printed_uniform_row_and_a_second_index_of_root_2() {
    let solver = solved("as-printed/1-sigma-0.6");
    let [_, uniform, .., last] = &solver.report().steps[..] else { panic!("too few steps") };
    assert!((gradient(uniform) / 2.5516e-3 - 1.0).abs() < 1e-4);
    assert!((uniform.error.unwrap().operator / 7.9057e-2 - 1.0).abs() < 1e-4);
    let second = last.bound.second.unwrap();
    assert!((second.printed / gradient(last) - 2f64.sqrt()).abs() < 0.01);
    assert!((second.sharp / gradient(last) - 1.0).abs() < 0.01);
}

#[test]
fn example_3_beats_the_last_row_and_keeps_its_level() {
    let mut solver = solved("default/3");
    assert!(unknowns_for(5.2517e-6, &solver) <= 4_368);
    assert_bracket(&solver, 0.7, 1.3);

    solver.set_option("bound.bracket", "never").unwrap();
    solver.set_option("adapt.tolerance", 1.5e-6).unwrap();
    solver.run().unwrap();
    let large = solver.report().steps.iter().filter(|step| step.unknowns > 3_000);
    let levels: Vec<f64> = large.map(|step| gradient(step) * step.unknowns as f64).collect();
    assert!(levels.len() >= 2 && levels.iter().all(|&level| level <= 0.023), "{levels:?}");
}

#[test]
fn a_kink_in_time_needs_a_third_of_the_unknowns_by_direction() {
    let (by_direction, on_all_axes) = (solved("default/4b"), solved("studies/4b-all-axes"));
    let [few, many] = [&by_direction, &on_all_axes].map(|solver| unknowns_for(2.9478e-3, solver));
    assert!(3 * few <= many, "{few} against {many}");
    assert_bracket(&by_direction, 0.0, 1.8);
}

#[test]
fn example_4_reaches_its_other_bounded_rows() {
    for (name, printed) in [("4b-cubic", 7.9328e-4), ("4c", 1.1070e-4), ("4c-cubic", 2.9692e-5)] {
        let solver = solved(&format!("default/{name}"));
        assert!(gradient(solver.report().steps.last().unwrap()) <= printed, "{name}");
        assert_bracket(&solver, 0.0, 1.8);
    }
}

#[test]
fn a_cusp_in_time_draws_the_mesh_and_has_no_guarantee() {
    let solver = solved("default/4a");
    let caveats = &solver.report().verdict().unwrap().caveats;
    assert!(caveats.iter().any(|caveat| matches!(caveat, Caveat::Unbounded(_))), "{caveats:?}");
    assert!(gradient(solver.report().steps.last().unwrap()) <= 3.2498e-2);
    // The time 1 has the parameter 1/2.
    let spans = || solver.cells().map(|cell| cell.bounds[TIME]);
    let shortest = spans().map(|[start, end]| end - start).fold(1.0, f64::min);
    assert!(shortest < 1e-3, "{shortest}");
    let mut finest = spans().filter(|[start, end]| end - start < 1.5 * shortest);
    assert!(finest.all(|[start, _]| (start - 0.5).abs() < 0.01));
}
