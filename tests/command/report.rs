//! The JSON report.

use serde_json::{Value, json};

use crate::{ROD, in_repository, number, rod_with, solve, solve_file, steps};

fn keys(object: &Value) -> String {
    object.as_object().unwrap().keys().cloned().collect::<Vec<_>>().join(" ")
}

#[test]
fn a_report_holds_only_what_was_computed() {
    let report = solve(ROD, "--json --set bound.bracket=never").report();
    assert_eq!(keys(&report), "guaranteed caveats assumptions outcome steps");
    assert_eq!((&report["guaranteed"], &report["caveats"]), (&json!(true), &json!([])));
    assert_eq!(report["outcome"], "converged");
    let [first, .., last] = steps(&report) else { panic!("{report}") };
    assert_eq!(keys(first), "unknowns degree cells levels iterations bound seconds");
    assert_eq!(keys(&first["seconds"]), "assemble solve bound refine");
    assert_eq!(keys(&first["bound"]), "upper lower majorant norm algebraic parts variation");
    assert_eq!(
        keys(&first["bound"]["parts"]),
        "flux equilibrium source coefficients quadrature initial boundary earlier growth"
    );
    assert_eq!(first["bound"]["lower"], 0.0);
    assert!(number(&last["bound"]["upper"]) <= 2e-3 && number(&last["bound"]["identity"]) > 0.0);
}

#[test]
fn the_bounds_enclose_a_known_error() {
    let known = rod_with("initial = \"", "exact = \"exp(-pi^2*t)*");
    let report = solve(&known, "--json --set bound.second=true").report();
    let last = steps(&report).last().unwrap();
    let (bound, error) = (&last["bound"], &last["error"]);
    assert_eq!(keys(error), "energy gradient final operator");
    assert_eq!(keys(&bound["improved"]), "unknowns upper");
    let second = &bound["second"];
    assert!([&error["gradient"], &second["sharp"], &second["printed"]].map(number).is_sorted());
    let chain =
        [&bound["lower"], &error["energy"], &bound["upper"], &bound["majorant"]].map(number);
    assert!(chain[0] > 0.0 && chain.is_sorted(), "{chain:?}");
}

#[test]
fn the_number_of_threads_changes_no_bit() {
    let [one, two] = [1, 2].map(|threads| {
        let arguments = format!(
            "--json --threads {threads} --set adapt.max_steps=1 --set solver.method=multigrid \
             --set bound.bracket_refinements=0"
        );
        let mut report =
            solve_file(&in_repository("examples/moving_source.toml"), &arguments).report();
        for step in report["steps"].as_array_mut().unwrap() {
            step["seconds"].take();
        }
        report
    });
    assert_eq!(steps(&one).len(), 2);
    assert_eq!(one, two);
}
