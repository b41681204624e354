//! Runs that cannot reach their tolerance end by themselves, with outputs and a reason.

use std::fs;
use std::ops::ControlFlow;

use chronospline::adapt::Event;
use chronospline::io::parse_problem;
use chronospline::{ErrorKind, Solver};

use crate::{Scratch, caveat_names, in_repository, number, solve, steps};

fn file(name: &str) -> String {
    fs::read_to_string(in_repository(&format!("tests/ordinary/{name}.toml"))).unwrap()
}

#[test]
fn sides_that_disagree_are_warned_of_and_named_and_the_outputs_settle() {
    let scratch = Scratch::new();
    scratch.file("corner.toml", file("rough_corner"));
    let check = scratch.run("check corner.toml --no-draw");
    assert!(
        check.status == 0
            && check.out.contains("Warning: ")
            && check.out.contains("sides_disagree"),
        "{check:?}"
    );

    let run = scratch.run("solve corner.toml --json");
    let report = run.report();
    assert_eq!((run.status, &report["outcome"]), (1, &"stalled".into()));
    assert_eq!(caveat_names(&report), ["sides_disagree"]);
    let diagnosis = report["diagnosis"].as_str().unwrap();
    assert!(
        diagnosis.contains("disagree")
            && diagnosis.contains("near (")
            && diagnosis.contains("blend")
    );
    // By symmetry the centre tends to the mean of the sides; 0.74% of that is still missing.
    let missing = 16.0 / std::f64::consts::PI.powi(2)
        * (-2.0 * std::f64::consts::PI.powi(2) * 50.0 / 3.666e6 * 200.0 / 0.01).exp();
    assert!(
        (number(&report["outputs"]["centre"]["values"][100]) - 75.0 * (1.0 - missing)).abs() < 0.05
    );
}

#[test]
fn a_run_out_of_time_ends_with_its_best_step() {
    let run = solve(&file("quench_bar"), "--json --set adapt.max_seconds=1e-9");
    let report = run.report();
    assert_eq!(
        (run.status, &report["outcome"], steps(&report).len()),
        (1, &"time_limit".into(), 1)
    );
    assert_eq!(report["outputs"]["centre"]["values"].as_array().unwrap().len(), 101);
    assert!(report["guaranteed"] == true && report["diagnosis"].is_string());
}

#[test]
fn a_cancelled_run_records_its_outputs() {
    let (problem, options) = parse_problem(&file("quench_bar"), "test", ".").unwrap();
    let mut solver = Solver::new(problem, options).unwrap();
    let stop = |event: Event| match event {
        Event::Phase { step: 1, .. } => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    };
    assert_eq!(solver.run_with(stop).unwrap_err().kind(), ErrorKind::Cancelled);
    let centre = &solver.report().outputs[0].values;
    assert!(centre.len() == 101 && (centre[0] - 850.0).abs() < 1e-9 && centre[100] < 600.0);
}

#[test]
fn the_verdict_says_what_is_proved_and_what_is_estimated() {
    let text = format!("{}\n[[output]]\nname = 'all'\nmean = 'all'", file("quench_bar"));
    let out = solve(&text, "").out;
    let line = |name: &str| out.lines().find(|line| line.contains(&format!(" {name} = "))).unwrap();
    assert!(line("centre").ends_with("estimated") && line("all").ends_with("proved"), "{out}");
}
