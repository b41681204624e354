//! What a wrong problem file is told.

use chronospline::io::parse_problem;
use chronospline::{Error, ErrorKind};

use crate::{ROD, rod_with};

fn refusal(text: &str) -> Error {
    parse_problem(text, "rod.toml", ".").map(|_| ()).expect_err(text)
}

/// Each case replaces some text of the rod, and gives the message's start and a part of its rest.
fn assert_told(cases: &[[&str; 4]]) {
    for [old, new, place, cause] in cases {
        let message = refusal(&rod_with(old, new)).to_string();
        let rest = message.strip_prefix(&format!("rod.toml: {place}"));
        assert!(rest.is_some_and(|rest| rest.contains(cause)), "{new}: {message}");
    }
}

#[test]
fn unknown_names_get_a_suggestion() {
    assert_told(&[
        ["[adapt]", "[adpat]", "line 10: adpat: unknown section", "\"adapt\"?"],
        ["initial", "inital", "line 6: equation.inital: unknown key", "\"initial\"?"],
        ["tolerance", "Tolerance", "line 11: adapt.Tolerance", "\"tolerance\"?"],
        ["tolerance", "degree", "line 11: adapt.degree", "belongs in [splines]"],
        ["value", "temperature", "line 9: boundary.temperature", "one of on, value"],
        ["\"all\"", "[\"left\",\n\"rihgt\"]", "line 9: boundary.on", "\"right\"?"],
        ["\"all\"", "\"top\"", "line 8: boundary.on", "in 1D has no side \"top\""],
    ]);
}

#[test]
fn wrong_values_are_named_with_their_line() {
    assert_told(&[
        ["[1.0]", "[-1]", "line 2: geometry.box", "positive"],
        ["box = [1.0]", "file = 'absent.xml'", "line 2: geometry.file", "absent.xml"],
        ["0.1", "0", "line 4: time.end", "later than the start"],
        ["0.1", "nan", "line 4: time.end", "not finite"],
        ["0.1", "\"x\"", "line 4: time.end", "expected a number"],
        ["0.1", "12:00:00", "line 4: time.end", "a time of day"],
        ["pi*x)", "pi*w)", "line 6: equation.initial: column 8", "w"],
        ["pi*x)", "y)", "line 6: equation.initial", "uses y"],
        ["initial = \"sin(pi*x)\"", "capacity = 0", "line 6: equation.capacity", "positive"],
        ["value = 0", "value = true", "line 9: boundary.value", "a formula"],
        ["2e-3", "-1", "line 11: adapt.tolerance", "positive"],
        ["[geometry]", "title = 1\n[geometry]", "line 1: title", "text"],
    ]);
}

#[test]
fn gaps_and_conflicts_are_named_with_their_line() {
    let patch = "degrees = [1, 1]\nknots = [[0, 0, 1, 1], [0, 0, 1, 1]]\ncontrol_points = ";
    let ragged = format!("{patch}[[0, 0], [1, 0],\n[0], [1, 1]]");
    let six = format!("{patch}[[0, 0], [0, 1], [0, 0], [0, 1], [0, 1], [1, 0]]");
    let refine = |corners: &str| format!("[splines]\nrefine = [{{ {corners} }}]\n[adapt]");
    assert_told(&[
        ["end = 0.1", "", "line 3: time", "\"end\" is missing"],
        ["[time]\nend = 0.1", "", "the section [time]", "missing"],
        ["box = [1.0]", "", "line 1: geometry", "\"box\", \"file\""],
        ["[1.0]", "1\nfile = 'a'", "line 3: geometry.file", "with geometry.box"],
        ["box = [1.0]", &ragged, "line 5: geometry.control_points", "point 3"],
        ["box = [1.0]", &six, "line 4: geometry.control_points", "4 points, not 6"],
        [
            "[adapt]",
            "[[boundary]]\non = 'left'\nvalue = 1\n[adapt]",
            "line 11: boundary.on",
            "already",
        ],
        ["value = 0", "", "line 7: boundary", "give \"value\", \"flux\""],
        ["2e-3", "1\nindicator = 'error'", "line 12: adapt.indicator", "exact"],
        ["[adapt]", "[scheme]\ndelta = 1\ntheta = 1\n[adapt]", "line 12: scheme.theta", "delta"],
        [
            "[adapt]",
            &refine("from = [0], to = [1, 1, 1]"),
            "line 11: splines.refine.from",
            "2 numbers",
        ],
        ["[adapt]", &refine("from = [0, 0], to = [1, 2]"), "line 11: splines.refine", "box 1"],
    ]);
}

#[test]
fn syntax_errors_show_their_line_and_a_cure() {
    assert_told(&[
        ["0.1", "0,1", "line 4", "decimal point"],
        ["\"all\"", "“all”", "line 8", "straight quotes"],
        ["box = [1.0]", r#"file = "C:\meshes\a.xml""#, "line 2", "single quotes"],
        // In Shift JIS, the second byte of some characters is a backslash.
        ["[geometry]", "title = \"\u{FFFD}\\\"\n[geometry]", "line 1", "as UTF-8"],
        ["0.1", "0.1\nend = 0.2", "line 5", "`end = 0.2`"],
    ]);
}

#[test]
fn deep_nesting_is_refused() {
    let dotted = format!("{{ {}a = ", "a.".repeat(70));
    for opening in ["[", "{ a = ", "[ } ", &dotted] {
        assert_eq!(refusal(&rod_with("0.1", &opening.repeat(10_000))).kind(), ErrorKind::Limit);
    }
    let deepest = format!("{}1{}", dotted.repeat(8), "}".repeat(8));
    assert!(refusal(&rod_with("0.1", &deepest)).to_string().contains("not a table"));
    assert_eq!(refusal(&rod_with("end", &"a.".repeat(100_000))).kind(), ErrorKind::InvalidInput);
    assert_eq!(refusal(&rod_with("sin", &"(".repeat(1000))).kind(), ErrorKind::Limit);
}

#[test]
fn a_file_cut_short_is_refused() {
    // Once the final time is there, all else has a default; but no line may be cut.
    let (whole, last) = (ROD.find("0.1").unwrap(), ROD.find("0\n[adapt]").unwrap());
    let ends_a_line = |end: &usize| ROD[end - 1..=*end].contains('\n');
    for end in (0..=whole + 2).chain((whole + 3..=last).filter(|end| !ends_a_line(end))) {
        assert!(refusal(&ROD[..end]).to_string().starts_with("rod.toml: "));
    }
}
