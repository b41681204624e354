//! Sizes, places and shapes at the edge of double precision, and runs at the edge of memory.

use std::process::Command;

use serde_json::Value;

use super::{Run, in_repository, last_step, number, solve, solved, steps};

/// The last step's error, which must lie in a guaranteed bracket, and its unknowns.
fn certified(report: &Value) -> (f64, f64) {
    let (step, error) = (last_step(report), number(&last_step(report)["error"]["energy"]));
    assert_eq!(report["guaranteed"], true);
    let [lower, upper] = ["lower", "upper"].map(|end| number(&step["bound"][end]));
    assert!(lower <= error && error <= upper, "{lower} {error} {upper}");
    (error, number(&step["unknowns"]))
}

/// Two squares of side `size` from `(offset, offset)`, with one solution in their own units.
fn plates(size: f64, offset: f64) -> (f64, f64) {
    let text = format!(
        "constants = {{ L = {size:e}, o = {offset:e} }}
         geometry.patch = [{{ box = ['L', 'L'], origin = ['o', 'o'] }},
                           {{ box = ['L', 'L'], origin = ['o + L', 'o'] }}]
         time.end = '0.1 * L^2'
         equation.exact = 'sin((3*(x - o) + y - o) / L) * exp(-t / L^2)'"
    );
    let (error, unknowns) = certified(&solved(&text, "adapt.relative_tolerance=0.01"));
    (error / size, unknowns)
}

#[test]
fn size_and_place_change_nothing() {
    let usual = plates(1.0, 0.0);
    for (error, unknowns) in [plates(1e-9, 0.0), plates(1e9, 0.0), plates(1.0, 1e6)] {
        assert!((error / usual.0 - 1.0).abs() < 1e-6 && unknowns == usual.1, "{error} {usual:?}");
    }
}

#[test]
fn a_strip_of_1_to_10000_is_solved() {
    for width in [1e4, 1e-4] {
        let text = format!(
            "geometry.box = [1, {width}]\ntime.end = 0.1\nequation.exact = 'sin(3*x + y/{width} + t)'"
        );
        certified(&solved(&text, "adapt.relative_tolerance=0.01"));
    }
}

#[test]
fn a_corner_takes_25_levels() {
    let text = "geometry.box = [1, 1]\ntime.end = 0.1\nequation.exact = 'sin(3*x + y) * exp(-t)'";
    let corner = |level: i32| format!("{0},{0},{0},1,1,1", 1.0 - 0.5f64.powi(level));
    let boxes = Vec::from_iter((1..25).map(corner)).join(",");
    let [plain, deep] = [String::new(), format!("splines.refine={boxes}")]
        .map(|refined| solved(text, &format!("adapt.max_steps=0 splines.cells=6 {refined}")));
    assert_eq!(last_step(&deep)["levels"], 25);
    assert!(certified(&deep).0 < certified(&plain).0);
}

#[test]
fn zero_data_has_no_error() {
    for cells in [2, 16] {
        let text = "geometry.box = [1, 1]\ntime.end = 1\nequation.source = 0";
        let report = solved(text, &format!("splines.cells={cells}"));
        assert_eq!(steps(&report).len(), 1);
        assert_eq!(number(&last_step(&report)["bound"]["upper"]), 0.0);
    }
}

#[test]
fn data_whose_square_underflows_has_no_bound_of_zero() {
    let text = "geometry.box = 1\ntime.end = 1\nequation.source = '1e-200 * sin(9*x*t)'";
    for method in ["direct", "multigrid"] {
        let run = solve(text, &format!("--json --set solver.method={method}"));
        assert_eq!((run.status, &run.report()["outcome"]), (1, &"rounding_limit".into()));
        assert!(number(&last_step(&run.report())["bound"]["upper"]) > 1e-200);
    }
}

#[test]
fn a_matrix_that_overflows_is_named() {
    let rod = "geometry.box = 1\nequation.initial = 'sin(x)'\nadapt.max_steps = 0";
    let huge = ["equation.diffusivity", "scheme.delta"].map(|key| format!("1\n{key} = 1e308"));
    for end in huge.iter().map(String::as_str).chain(["1e-200"]) {
        let run = solve(&format!("{rod}\ntime.end = {end}"), "--set solver.method=direct");
        assert!(run.status == 1 && run.err.contains("overflows"), "{run:?}");
        // The default solver may get further, since it never forms the matrix.
        let run = solve(&format!("{rod}\ntime.end = {end}"), "");
        assert!(run.status != 0 && run.err.contains("overflows"), "{run:?}");
    }
}

/// An example under a limit of the shell, to a tolerance out of reach.
fn capped(example: &str, limit: &str, options: &str) -> Run {
    let script = format!(
        "{limit} exec \"$0\" solve \"$1\" --json --threads 2 --set adapt.relative_tolerance=1e-9 \
         --set adapt.max_unknowns=1e8 {options}"
    );
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_chronospline")]);
    Run::of(shell.arg(in_repository(&format!("examples/{example}.toml"))))
}

#[test]
#[cfg(target_os = "linux")]
fn a_run_that_outgrows_its_memory_ends_with_its_last_step() {
    let runs = [
        capped("moving_source", "ulimit -v 500000;", ""),
        capped("moving_source", "", "--set run.memory=0.12 --set adapt.refinement=local"),
        // This one's matrices are written out, block by block.
        capped(
            "forging",
            "ulimit -v 500000;",
            "--set splines.degree=3 --set adapt.refinement=local",
        ),
    ];
    for run in runs {
        assert_eq!((run.status, &run.report()["outcome"]), (1, &"memory_limit".into()), "{run:?}");
        assert!(steps(&run.report()).len() > 2 && run.report()["guaranteed"] == true);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_first_mesh_that_does_not_fit_is_refused() {
    for cells in ["10000,10000,1", "500,500,500"] {
        let run =
            capped("moving_source", "ulimit -v 1000000;", &format!("--set splines.cells={cells}"));
        assert!(run.status == 2 && run.err.contains("limit on address space"), "{run:?}");
    }
    let text = "geometry.box = 1\ntime.end = 1\nequation.source = 1\nrun.memory = 1e-3";
    assert!(solve(text, "").err.contains("run.memory leaves 0 MB"));
}
