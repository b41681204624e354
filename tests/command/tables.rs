//! Measured data and constants in problem files.

use std::f64::consts::PI;

use crate::{ROD, Scratch, number, rod_with, solve, solve_file, steps};

#[test]
fn the_bound_covers_the_error_of_a_solution_with_a_table() {
    let scratch = Scratch::new();
    let row = |i: i32| format!("{};{}\n", f64::from(i) / 7.0, (PI * f64::from(i) / 5.0).sin());
    let rows: String = (0..8).map(row).collect();
    scratch.file("courbe été.csv", format!("Furnace;\nt [s];T [K]\n{}", rows.replace('.', ",")));
    for interpolation in ["linear", "smooth"] {
        let text = format!(
            "geometry.box = [1]\ntime.end = 1\nequation.exact = 'cos(x) * furnace(t)'\n\
             tables.furnace = {{ file = 'courbe été.csv', interpolation = '{interpolation}' }}\n\
             adapt.relative_tolerance = 0.05"
        );
        let run = solve_file(&scratch.file("problem.toml", text), "--json --threads 1");
        let report = run.report();
        assert!(run.status == 0 && report["guaranteed"] == true, "{run:?}");
        for step in steps(&report) {
            assert!(number(&step["error"]["energy"]) <= number(&step["bound"]["upper"]), "{step}");
        }
    }
}

#[test]
fn a_table_gives_the_run_of_the_formula_that_it_equals() {
    let with_source = |source| rod_with("[equation]", &format!("[equation]\nsource = '{source}'"));
    let names = "[constants]\nheat = 'power(t) * shape'\nshape = 'x'\nend = '2*ramp'\nramp = 0.03\n\
        [tables.power]\narguments = [0, 'ramp', 'end', 'end']\nvalues = [0, 3, 3, 0]";
    let texts = [with_source("heat") + names, with_source("min(100*t, 3) * step(0.06 - t) * x")];
    let [named, plain] = texts
        .map(|text| solve(&(text.replace("tolerance = 2e-3", "max_steps = 0")), "--json").report());
    assert_eq!(named["guaranteed"], true);
    let identity = |report| number(&steps(report)[0]["bound"]["identity"]);
    assert!((identity(&named) / identity(&plain) - 1.0).abs() < 1e-9);
}

#[test]
fn mistakes_name_their_line() {
    let scratch = Scratch::new();
    scratch.file("data.csv", "t,u\n0,1\n1,\n2,3");
    for (addition, expected) in [
        (
            "[constants]\na = 'b'\nb = 'c'\nc = '2*b'",
            "line 14: constants.b: is defined by itself: b uses c uses b",
        ),
        ("[constants]\nt = 1", "line 13: constants.t: `t` is a built-in name"),
        ("[constants]\na = [1]", "line 13: constants.a: expected a number or a formula"),
        ("[constants]\nradius = 1\na = 'raduis'", "line 14: constants.a: column 1: unknown name"),
        ("[constant]\na = 1", "did you mean \"constants\"?"),
        ("[tables.f]\nfile = 'data.csv'", "data.csv: line 3: column \"u\": the value is missing"),
        (
            "[tables.f]\nfile = 'data.csv'\nvalues = [1]",
            "line 14: tables.f.values: cannot be given",
        ),
        (
            "[tables.f]\nfile = 'data.csv'\ninterpolation = 'cubic'",
            "line 14: tables.f.interpolation",
        ),
        ("[tables.f]\narguments = [0, 1]", "line 12: tables.f: the key \"values\" is missing"),
        (
            "[tables.f]\narguments = [1, 0]\nvalues = [1, 2]",
            "line 12: tables.f: row 2: the arguments",
        ),
        ("[tables.f]\narguments = 0\nvalues = 'f(0)'", "tables.f: is defined by itself: f uses f"),
        ("[tables.f]", "line 12: tables.f: give \"file\", or"),
    ] {
        let run = solve_file(&scratch.file("problem.toml", format!("{ROD}{addition}")), "");
        assert!(run.status == 2 && run.err.contains(expected), "{run:?}");
    }
}
