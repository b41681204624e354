//! The files under `[write]`.

use std::fs;

use chronospline::io::{parse_problem, read_geometry};

use crate::{ROD, Scratch, number, rod_with};

const ALL: &str = "
title = 'A bar that grows'
geometry = { box = [1, 1], frame = { time = 1, control_points = [[0, 0], [2, 0], [0, 1], [2, 1]] } }
time.end = 1
equation.exact = 'x + y*t'
output = [{ name = '=late, \"far\"', point = [1.6, 0.5] }, { name = 'near', point = [0.5, 0.5] }]
splines.cells = 1
slabs.count = 2
record.samples = 4
adapt.max_steps = 0

[write]
html = 'out/report.html'
figure = [{ file = 'out/early.svg', time = 0.25 }, { file = 'out/bounds.png', show = 'slabs' }]
paraview = { file = 'out/series.pvd', times = [0, 0.5, 0.75] }
vtu = ['out/whole.vtu', { file = 'out/joint.vtu', time = 0.5 }]
gismo = { file = 'out/early.xml', time = 0.25 }
geometry = { file = 'out/last.g2', time = 1 }
histories = 'out/outputs.csv'
json = 'out/report.json'
";

#[test]
fn every_kind_of_file_is_written_beside_the_problem_for_all_slabs() {
    let scratch = Scratch::new();
    fs::create_dir(scratch.0.join("case")).unwrap();
    scratch.file("case/p.toml", ALL);
    let run = scratch.run("solve case/p.toml --json --write json=here.json");
    assert!(run.status == 0 && scratch.text("here.json") == run.out, "{run:?}");

    let entries = fs::read_dir(scratch.0.join("case/out")).unwrap();
    let mut names: Vec<_> =
        entries.map(|own| own.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    let expected = "bounds.png early.svg early.xml joint.vtu last.g2 outputs.csv report.html report.json \
                    series.pvd series_0000.vtu series_0001.vtu series_0002.vtu whole_slab0001.vtu \
                    whole_slab0002.vtu";
    assert_eq!(names.join(" "), expected);
    let text = |name: &str| scratch.text(&format!("case/out/{name}"));
    assert!(text("joint.vtu") == text("series_0001.vtu") && text("early.svg").contains("t = 0.25"));
    assert!(text("report.html").contains("<h1>A bar that grows</h1>"));
    let last = read_geometry(scratch.0.join("case/out/last.g2")).unwrap();
    assert_eq!(last.patches()[0].control_points(), [0.0, 0.0, 2.0, 0.0, 0.0, 1.0, 2.0, 1.0]);

    let (histories, report) = (text("outputs.csv"), run.report());
    let rows: Vec<&str> = histories.lines().collect();
    assert_eq!((rows[0], rows.len()), (r#"t,"'=late, ""far""",near"#, 6));
    for (k, row) in rows[1..].iter().enumerate() {
        let cells: Vec<Option<f64>> = row.split(',').map(|cell| cell.parse().ok()).collect();
        let (time, near) = (cells[0].unwrap(), cells[2].unwrap());
        assert!(time == 0.25 * k as f64 && (near - 0.5 - 0.5 * time).abs() < 1e-10, "{row}");
        assert!((near - number(&report["outputs"]["near"]["values"][k])).abs() < 1e-15);
        assert_eq!(cells[1].is_some(), time > 0.6, "{row}");
    }
}

#[test]
fn a_file_that_could_not_be_written_is_refused_with_its_line() {
    for (line, cause) in [
        ("htlm = 'a.html'", "write.htlm: unknown key; did you mean \"html\"?"),
        ("html = 1", "write.html: expected text"),
        ("json = ''", "the file's name is empty"),
        ("paraview = 'a.vtu'", "must end in .pvd"),
        ("figure = 'a.jpg'", "must end in .svg or .png"),
        ("geometry = 'a.step'", "must end in .xml or .txt or .g2"),
        ("vtu = { time = 0 }", "the key \"file\" is missing"),
        ("vtu = { file = 'a.vtu', tiem = 0 }", "did you mean \"time\"?"),
        ("gismo = { file = 'a.xml', time = 7 }", "the time 7 is outside [0, 0.1]"),
        ("paraview = { file = 'a.pvd', times = [0.1, 0] }", "must increase"),
        ("paraview = { file = 'a.pvd', steps = 1e9 }", "from 1 to 10000"),
        ("figure = { file = 'a.svg', show = 'mesch' }", "did you mean \"mesh\"?"),
        (
            "figure = { file = 'a.svg', min = 1, max = 0 }",
            "write.figure.max: min (1) must be below",
        ),
        ("histories = 'a.csv'", "no [[output]]"),
    ] {
        let error =
            parse_problem(&format!("{ROD}[write]\n{line}"), "rod", ".").unwrap_err().to_string();
        assert!(error.starts_with("rod: line 13: ") && error.contains(cause), "{error}");
    }
    for (text, cause) in [
        (format!("{ROD}[output]\nhtml = 'a.html'"), "files to write belong in [write]"),
        (rod_with("[1.0]", "[1, 1, 1]\n[write]\nvtu = 'a.vtu'"), "give a time"),
        (
            rod_with("[1.0]", "[1, 1]\n[write]\nfigure = { file = 'a.svg', show = 'space_time' }"),
            "1+1",
        ),
        (ALL.replace("'slabs' }", "'outputs.naer' }"), "did you mean \"near\"?"),
    ] {
        assert!(
            parse_problem(&text, "rod", ".").unwrap_err().to_string().contains(cause),
            "{cause}"
        );
    }
}

#[test]
fn a_place_that_cannot_be_written_is_found_before_the_run() {
    let scratch = Scratch::new();
    scratch.file("p.toml", ROD);
    for (wishes, cause) in [
        ("html=p.toml/a.html", "cannot write p.toml/a.html"),
        ("json=p.toml", "p.toml is an input"),
        ("json=a --checkpoint ./a", "is to be written twice"),
        ("paravew=a.pvd", "--write: write.paravew: unknown key; did you mean \"paraview\"?"),
        ("a.html", "--write: expected KIND=FILE"),
    ] {
        let run = scratch.run(&format!("solve p.toml --write {wishes}"));
        assert!(run.status == 2 && run.out.is_empty() && run.err.contains(cause), "{run:?}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn one_file_that_fails_loses_neither_the_report_nor_the_others() {
    let scratch = Scratch::new();
    scratch.file("p.toml", ROD);
    let run = scratch.run("solve p.toml --json --write json=/dev/full --write vtu=a.vtu");
    assert!(run.status == 2 && run.err.contains("cannot write /dev/full: No space"), "{run:?}");
    assert!(run.report()["outcome"] == "converged" && scratch.0.join("a.vtu").exists());
}
