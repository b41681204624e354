//! The values of a separate implementation; see `tests/reference/README.md`.

use std::fs;
use std::path::Path;

use crate::{in_repository, number, solve_file, steps};

/// Errors below this are rounding noise.
const NOISE: f64 = 1e-9;

/// Solves the files that `wanted` picks, checks unknowns and errors, and wants each majorant
/// within `band` times the listed one.
fn check(folder: &Path, setting: &str, band: [f64; 2], wanted: impl Fn(&str) -> bool) {
    let table = fs::read_to_string(folder.join("expected.csv")).unwrap();
    let rows: Vec<Vec<&str>> = table.lines().map(|line| line.split(',').collect()).collect();
    assert_eq!(
        rows[0],
        ["name", "unknowns", "gradient", "final", "energy", "operator", "majorant"]
    );
    assert!(rows.len() > 11);
    let mut misses = Vec::new();
    for row in rows[1..].iter().filter(|row| wanted(row[0])) {
        let (name, listed) = (row[0], |column: usize| row[column].parse::<f64>().unwrap());
        let arguments = format!("--json --set bound.bracket=never --set {setting}");
        let run = solve_file(&folder.join(format!("{name}.toml")), &arguments);
        assert_eq!(run.status, 0, "{name}: {}", run.err);
        let report = run.report();
        let [step] = steps(&report) else { panic!("{name}: not one step") };
        assert_eq!(number(&step["unknowns"]), listed(1), "{name}");
        assert_eq!(report["guaranteed"], true, "{name}");
        for column in 2..6 {
            let (norm, expected) = (rows[0][column], listed(column));
            let found = number(&step["error"][norm]);
            if (found - expected).abs() > 1e-5 * expected && found.max(expected) >= NOISE {
                misses.push(format!("{name}: {norm} is {found:e}, not {expected:e}"));
            }
        }
        let majorant = number(&step["bound"]["majorant"]);
        assert!(number(&step["error"]["energy"]) <= majorant, "{name}");
        let ratio = majorant / listed(6);
        if !(band[0]..=band[1]).contains(&ratio) {
            misses.push(format!("{name}: the majorant is {ratio} times the listed one"));
        }
    }
    assert!(misses.is_empty(), "{misses:#?}");
}

#[test]
fn the_direct_solver_gives_every_row() {
    check(&in_repository("tests/reference"), "solver.method=direct", [0.0, 1.05], |_| true);
}

#[test]
fn multigrid_gives_every_row() {
    check(&in_repository("tests/reference"), "solver.method=multigrid", [0.0, 1.05], |_| true);
}

#[test]
fn the_spline_flux_gives_the_listed_majorant() {
    // In 3D this flux is slow.
    let is_quick = |name: &str| name != "cube_p2";
    check(&in_repository("tests/reference"), "bound.flux=spline", [0.99, 1.01], is_quick);
}

#[test]
fn the_originals_give_every_row_with_their_geometry_file() {
    let folder = in_repository("../shared/reference");
    if !folder.is_dir() {
        return eprintln!("not run: {} is absent", folder.display());
    }
    check(&folder, "solver.method=auto", [0.0, 1.05], |_| true);
}
