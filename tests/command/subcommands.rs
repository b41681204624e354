//! `init`, `check` and `eval`, and what a misspelt word is told.

use chronospline::io::parse_problem;

use crate::{ROD, Run, Scratch, in_repository, rod_with};

/// The words of each line, with single spaces between them.
fn lines(run: &Run) -> Vec<String> {
    run.out.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}

/// The header and the rows of what `eval` printed; NaN for an empty cell.
fn table(run: &Run) -> (&str, Vec<Vec<f64>>) {
    let (header, rows) = run.out.split_once('\n').unwrap_or_else(|| panic!("{run:?}"));
    let cell = |text: &str| if text.is_empty() { f64::NAN } else { text.parse().unwrap() };
    (header, rows.lines().map(|row| row.split(',').map(cell).collect()).collect())
}

#[test]
fn the_starting_file_is_solved_and_never_written_over() {
    let scratch = Scratch::new();
    assert_eq!(scratch.run("init").status, 0);
    let run = scratch.run("solve problem.toml");
    assert!(run.status == 0 && lines(&run).contains(&"Guaranteed yes".into()), "{run:?}");
    assert!(scratch.text("results/report.html").contains("A plate with a hot spot"));

    let text = scratch.text("problem.toml");
    let is_setting = |line: &&str| line.split(' ').nth(1) == Some("=");
    let settings: Vec<_> =
        text.lines().filter_map(|line| line.strip_prefix("# ").filter(is_setting)).collect();
    let all_on =
        settings.iter().fold(text.clone(), |text, own| text.replace(&format!("# {own}"), own));
    assert!(settings.len() >= 5);
    parse_problem(&all_on, "problem.toml", ".").unwrap();

    scratch.file("problem.toml", "mine");
    assert!(scratch.run("init problem.toml").status == 2 && scratch.text("problem.toml") == "mine");
}

#[test]
fn check_lists_and_draws_the_patches_and_sides() {
    let scratch = Scratch::new();
    scratch.file(
        "p.toml",
        "geometry.patch = [{ box = [0.1, 0.3] }, { box = [0.2, 0.3], origin = [0.1, 0], name = 'fin' }]
         time.end = 1
         boundary = [{ on = 'left', value = 'y*t' }, { on = 'right', transfer = 3, ambient = 0 }, { on = '2:top', flux = 7 }]
         write.geometry = 'g.xml'",
    );
    let run = scratch.run("check p.toml");
    for line in [
        "2 fin (0.2, 0.15) 1 x 1 2 x 2",
        "1:left - (0, 0.15) value y*t",
        "1:right - (0.1, 0.15) interface with 2:left",
        "1:top - (0.05, 0.3) insulated",
        "2:right - (0.3, 0.15) transfer 3",
        "2:top - (0.2, 0.3) flux 7",
        "A run writes g.xml.",
        "p.toml is valid.",
    ] {
        assert!(
            run.status == 0 && lines(&run).contains(&line.into()),
            "{line} in\n{}{}",
            run.out,
            run.err
        );
    }
    assert!(["2:top", "fin"].iter().all(|name| scratch.text("p-sides.svg").contains(name)));
    assert!(!scratch.0.join("g.xml").exists());

    scratch.run("solve p.toml --set adapt.max_steps=0 --set splines.cells=1");
    let run = scratch.run("check g.xml --draw g.png");
    assert!(
        lines(&run).iter().any(|line| line.ends_with("(0.1, 0.15) interface with 1:right")),
        "{run:?}"
    );
    assert!(scratch.0.join("g.png").exists() && !scratch.0.join("g-sides.svg").exists());
}

#[test]
fn check_finds_data_that_a_run_would_fail_on() {
    let scratch = Scratch::new();
    scratch.file("p.toml", rod_with("initial = \"sin(pi*x)\"", "source = 'sqrt(x - 0.5)'"));
    let run = scratch.run("check p.toml --no-draw");
    assert!(run.status == 2 && run.err.contains("`sqrt(x - 0.5)` gives NaN"), "{run:?}");
}

#[test]
fn eval_samples_every_slab_of_a_saved_run() {
    let scratch = Scratch::new();
    scratch
        .file("p.toml", std::fs::read(in_repository("tests/checkpoints/version_1.toml")).unwrap());
    assert_eq!(
        scratch.run("solve p.toml --checkpoint run.chk --set bound.bracket=never").status,
        0
    );
    scratch.file("points.csv", "T;y;x\n0,2;0,7;1,5\n0,9;0,6;0,25\n");
    scratch.file("bare.csv", "0.5 0.75\n1.5 0.75\n");
    for (arguments, count) in [
        ("--grid 3 --time 0.1,0.7", 36),
        ("--at 0.3,0.6 --at 1.9,0.9,0.4", 2),
        ("--at 1.2,0.6 --steps 3", 4),
        ("--points points.csv", 2),
        ("--points bare.csv --time 0.3", 2),
    ] {
        let run = scratch.run(&format!("eval run.chk --derivatives {arguments}"));
        let (header, rows) = table(&run);
        assert_eq!((header, rows.len()), ("x,y,t,u,du_dx,du_dy,du_dt", count));
        for row in rows {
            let [x, y, t] = [row[0], row[1], row[2]];
            let (ramp, slope) = if t < 0.5 { (4.0 * t, 4.0) } else { (3.0 - 2.0 * t, -2.0) };
            let exact = [x * x * y + x * t + ramp, 2.0 * x * y + t, x * x, x + slope];
            assert!(
                exact.iter().zip(&row[3..]).all(|(a, b)| (a - b).abs() < 1e-9),
                "{arguments}: {row:?}"
            );
        }
    }
    assert_eq!(table(&scratch.run("eval run.chk --points points.csv")).1[0][..3], [1.5, 0.7, 0.2]);
    let (_, left) = table(&scratch.run("eval run.chk --at 1,0.3 --steps 2"));
    assert_eq!(Vec::from_iter(left.iter().map(|row| row[3].is_nan())), [false, false, true]);
    assert_eq!(scratch.run("eval run.chk --histories -o h.csv").out, "");
    assert!(scratch.text("h.csv").starts_with("t,sensor,mean,flow\n0.0,"));
}

#[test]
fn eval_refuses_what_it_cannot_sample() {
    let scratch = Scratch::new();
    scratch.file("p.toml", ROD);
    scratch.run("solve p.toml --checkpoint run.chk");
    scratch.file("line.csv", "x\n0.25\n0.5\n");
    scratch.file("bad.csv", "x,t\n0.25,0\n0.5,soon\n");
    assert_eq!(table(&scratch.run("eval run.chk --points line.csv")).1[1][..2], [0.5, 0.1]);
    for (arguments, cause) in [
        ("run.chk", "required"),
        ("run.chk --at -1", "the point [-1.0] is outside the domain"),
        ("run.chk --at 0.5,0.2", "the time 0.2 is outside [0, 0.1]"),
        ("run.chk --at 0.5 --time nan", "the time NaN is outside"),
        ("run.chk --at 0,0,0", "--at: expected 1 coordinates"),
        ("run.chk --points bad.csv", "bad.csv: line 3"),
        ("run.chk --grid 10000000 --steps 1000000", "more than 10000000 rows"),
        ("run.chk --histories", "no output was recorded"),
        ("run.chk --grid 2 -o run.chk", "run.chk is an input"),
        ("p.toml --grid 2", "p.toml: the file is not a checkpoint"),
    ] {
        let run = scratch.run(&format!("eval {arguments}"));
        assert!(run.status == 2 && run.out.is_empty() && run.err.contains(cause), "{run:?}");
    }
}

#[test]
fn a_misspelt_word_gets_a_suggestion() {
    let scratch = Scratch::new();
    scratch.file("p.toml", format!("{ROD}[[output]]\nname = 'average'\nmean = 'all'"));
    scratch.file("side.toml", rod_with("\"all\"", "'lfet'"));
    scratch.file("value.toml", format!("{ROD}[bound]\nbracket = 'allways'"));
    for (arguments, suggestion) in [
        ("slove p.toml", "'solve'"),
        ("chek p.toml", "'check'"),
        ("solve p.toml --resmue", "'--resume'"),
        ("solve p.toml --set adapt.tolerence=1", "\"adapt.tolerance\"?"),
        ("solve p.toml --set solver.method=multigird", "\"multigrid\"?"),
        ("solve p.toml --set adapt.goal=avrage", "\"average\"?"),
        ("check p.toml --view azimut=3", "\"azimuth\"?"),
        ("check side.toml", "\"left\"?"),
        ("check value.toml", "\"always\"?"),
    ] {
        let run = scratch.run(arguments);
        assert!(run.status == 2 && run.err.contains(suggestion), "{run:?}");
    }
}
