//! The first refinement of each worked example. `scripts/worked-examples` runs them to their end.

use std::f64::consts::PI;

use serde_json::Value;

use crate::{in_repository, number, solve_file, steps};

fn refined_once(name: &str) -> Value {
    let file = in_repository(&format!("examples/{name}.toml"));
    let run =
        solve_file(&file, "--json --set adapt.max_steps=1 --set adapt.relative_tolerance=0.01");
    let report = run.report();
    let [first, second] = steps(&report) else { panic!("{run:?}") };
    assert!(number(&second["bound"]["upper"]) < 0.8 * number(&first["bound"]["upper"]));
    assert_eq!(report["guaranteed"], true, "{}", report["caveats"]);
    report
}

fn assert_near(found: &Value, expected: f64, share: f64) {
    assert!((number(found) / expected - 1.0).abs() < share, "{found}, not {expected}");
}

#[test]
fn the_plate_receives_the_power_of_the_laser() {
    let (power, duration, thickness) = (200.0, 3.0, 0.002);
    let report = refined_once("laser_track");
    assert_near(&report["balance"]["supplied"], power * duration / thickness, 0.01);
}

#[test]
fn the_pipe_stores_what_the_water_gives() {
    let report = refined_once("thermal_shock");
    let volume = 0.5 * PI * (0.05f64.powi(2) - 0.03f64.powi(2)) * 0.5 * PI * 0.12;
    let stored = 7850.0 * 480.0 * volume * number(&report["outputs"]["wall_mean"]["values"][100]);
    assert_near(&report["balance"]["conducted"], stored, 0.02);
}

#[test]
fn the_bar_receives_the_plastic_work() {
    let work = 0.9 * 100e6 * 2.0 / 3f64.sqrt() * 1.5f64.ln() * 0.02 * 0.02;
    assert_near(&refined_once("forging")["balance"]["supplied"], work, 0.005);
}
