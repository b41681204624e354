//! Exit statuses, the table, the verdict and the streams.

use crate::{ROD, Scratch, command, rod_with, solve, solve_file, steps};

/// The text without its line breaks and padding.
fn flowing(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn a_run_shows_a_row_per_step_and_a_verdict() {
    let (plain, json) = (solve(ROD, ""), solve(ROD, "--json"));
    assert_eq!((plain.status, json.status, plain.err.as_str()), (0, 0, ""));
    for text in [&plain.out, &json.err] {
        let (table, verdict) = text.split_once("\n\n").unwrap();
        assert_eq!(table.lines().count(), 1 + steps(&json.report()).len());
        assert!(table.lines().all(|row| row.len() == table.find('\n').unwrap()), "{table}");
        assert!(flowing(verdict).ends_with("Guaranteed yes Ended within the tolerance 2.000e-03"));
        assert!(text.lines().all(|line| line.len() <= 80) && !text.contains(['\r', '\u{1B}']));
    }
}

#[test]
fn quiet_leaves_only_the_report() {
    let (plain, json) = (solve(ROD, "--quiet"), solve(ROD, "--quiet --json"));
    assert_eq!((plain.status, plain.out + &plain.err + &json.err), (0, String::new()));
    assert_eq!(json.report()["outcome"], "converged");
}

#[test]
fn a_limit_gives_status_1_and_the_report() {
    for (limit, outcome) in [("max_steps", "step_limit"), ("max_unknowns", "unknowns_limit")] {
        let run = solve(ROD, &format!("--json --set adapt.tolerance=1e-9 --set adapt.{limit}=1"));
        assert_eq!((run.status, &run.report()["outcome"]), (1, &outcome.into()));
        assert!(flowing(&run.err).contains(&format!("adapt.{limit}")), "{run:?}");
    }
    let run = solve(&rod_with("tolerance = 2e-3", "max_steps = 1"), "--json");
    assert_eq!((run.status, &run.report()["outcome"]), (0, &"completed".into()));
}

#[test]
fn a_failed_linear_solve_gives_status_1_and_the_finished_steps() {
    let failing = "--json --set adapt.tolerance=1e-9 --set solver.max_iterations=1 \
                   --set solver.tolerance=1e-13 --set adapt.indicator=uniform \
                   --set solver.method=multigrid";
    for (start, has_steps) in [("1", true), ("128", false)] {
        let run =
            solve(ROD, &format!("{failing} --set adapt.max_steps=6 --set splines.cells={start}"));
        let report = run.report();
        assert_eq!((run.status, !steps(&report).is_empty()), (1, has_steps), "{run:?}");
        assert!(report["outcome"].is_null() && run.err.contains("error: "), "{run:?}");
    }
}

#[test]
fn bad_input_gives_status_2_and_no_report() {
    let missing = solve_file(&Scratch::new().0.join("absent.toml"), "--json");
    for (run, message) in [
        (missing, "absent.toml: cannot read"),
        (solve(&rod_with("end", "ned"), "--json"), "problem.toml: line 4: time.ned"),
        (solve(&rod_with("sin(pi*x)", "sqrt(x - 2)"), "--json"), "problem.toml: "),
        (solve(ROD, "--json --set adapt.tolerence=1"), "did you mean \"adapt.tolerance\""),
        (solve(ROD, "--json --set splines.cells=1,2,3"), "splines.cells: expected one number"),
        (solve(ROD, "--json --set adapt.tolerance"), "KEY=VALUE"),
        (solve(ROD, "--json --threads many"), "--threads"),
        (solve(ROD, "--json --threads 100000"), "--threads"),
    ] {
        assert!(run.status == 2 && run.out.is_empty() && run.err.contains(message), "{run:?}");
    }
}

#[test]
fn the_last_setting_wins() {
    let text = rod_with("tolerance = 2e-3", "max_steps = 0\n[splines]\ncells = 2");
    let report = solve(&text, "--json --set splines.cells=9 --set splines.cells=[3,5]").report();
    assert_eq!(steps(&report)[0]["cells"], 15);
}

#[test]
fn a_closed_pipe_is_no_crash() {
    let scratch = Scratch::new();
    let file = scratch.file("rod.toml", ROD);
    for (arguments, expected) in [("", 1), ("--json", 0), ("--set no.such=1", 2)] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let status =
            command(&file, arguments).stdout(writer.try_clone().unwrap()).stderr(writer).status();
        assert_eq!(status.unwrap().code(), Some(expected), "{arguments}");
    }
}

#[test]
fn a_folded_sliver_runs_without_a_guarantee() {
    let dart = "degrees = [1, 1]\nknots = [[0, 0, 1, 1], [0, 0, 1, 1]]\n\
                control_points = [[0, 0], [1, 0], [0, 1], [0.499, 0.499]]";
    let text = rod_with("box = [1.0]", dart).replace("initial", "source");
    let run = solve(&text.replace("tolerance = 2e-3", "max_steps = 0"), "--json");
    let report = run.report();
    assert_eq!((run.status, &report["guaranteed"]), (0, &false.into()));
    assert!(report["caveats"][0].as_str().unwrap().starts_with("folded_sliver: "));
    for words in ["Guaranteed no", "Caveat folded_sliver", "position (4.990e-01, 4.990e-01)"] {
        assert!(flowing(&run.err).contains(words), "{}", run.err);
    }
}
