//! Outputs against closed forms.

use std::f64::consts::PI;

use serde_json::Value;

use crate::{last_step, number, solved, steps};

/// All data is given, and is that of `u = exp(x − t) (1 + y)`.
const PLATE: &str = "
geometry.box = [1, 2]
time.end = 1
constants.u = 'exp(x - t) * (1 + y)'
boundary = [
  { on = 'left', value = 'u' },
  { on = 'right', transfer = 4, ambient = '1.5 * u' },
  { on = 'bottom', flux = '-0.5 * exp(x - t)' },
  { on = 'top', flux = '0.5 * exp(x - t)' },
]
output = [
  { name = 'point', point = [0.3, 1.5] },
  { name = 'mean', mean = 'all', from = [0.4, 0], to = [1, 0.5] },
  { name = 'held', heat_flow = 'left' },
  { name = 'open', heat_flow = ['right', 'top'] },
]
record = { samples = 5, balance = true }

[equation]
capacity = 3
diffusivity = [2, 0.5]
velocity = [0.25, 0]
reaction = 1
source = '(-3 + 0.75 - 2 + 1) * u'
initial = 'u'
";

fn assert_near(name: &str, found: &Value, expected: f64, share: f64) {
    assert!((number(found) / expected - 1.0).abs() < share, "{name}: {found}, not {expected}");
}

#[test]
fn histories_and_the_balance_match_closed_forms_over_several_slabs() {
    let report =
        solved(PLATE, "slabs.count=2 splines.degree=3 adapt.max_steps=0 bound.bracket=never");
    let e = 1f64.exp();
    for (name, at_start, share) in [
        ("point", 2.5 * 0.3f64.exp(), 1e-4),
        ("mean", 1.5 * (e - 0.4f64.exp()) / 0.6, 1e-4),
        ("held", -8.0, 1e-3),
        ("open", 8.0 * e + 0.5 * (e - 1.0), 1e-4),
    ] {
        let output = &report["outputs"][name];
        for k in 0..=5 {
            let time = k as f64 / 5.0;
            assert!((number(&output["times"][k]) - time).abs() < 1e-12);
            assert_near(name, &output["values"][k], at_start * (-time).exp(), share);
        }
    }
    // Every amount is a multiple of the integral of u over space and time.
    let integral = 4.0 * (e - 1.0) * (1.0 - 1.0 / e);
    for (name, factor) in [
        ("stored", -3.0),
        ("supplied", -3.25),
        ("conducted", 2.0),
        ("transported", -0.75),
        ("absorbed", 1.0),
    ] {
        assert_near(name, &report["balance"][name], factor * integral, 1e-3);
    }
    assert!(number(&report["balance"]["defect"]).abs() < 1e-3 * integral);
}

/// A cooled rod with a hot spot that is gone at the end, where `u` is `exp(−0.6) sin(πx)`.
const ROD_WITH_SPOT: &str = "
geometry.box = 1
time.end = 0.2
equation.exact = 'exp(-3*t) * sin(pi*x) + exp(-200*(x - 0.75)^2) * sin(5*pi*t)^2'
boundary = { on = 'all', transfer = 2 }
output = { name = 'mean', mean = 'all' }
bound.bracket = 'never'
";

/// The width of the last interval. It and those of the steps hold the mean over `[from, to]`.
fn checked_width(report: &Value, from: f64, to: f64) -> f64 {
    let mean = (-0.6f64).exp() * ((from * PI).cos() - (to * PI).cos()) / ((to - from) * PI);
    let last = [0, 1].map(|end| number(&report["outputs"]["mean"]["interval"][end]));
    let goals = steps(report).iter().filter_map(|step| step["bound"].get("goal"));
    for [lower, upper] in
        goals.map(|goal| [&goal["lower"], &goal["upper"]].map(number)).chain([last])
    {
        assert!(lower <= mean && mean <= upper, "{mean}: {lower} to {upper}");
    }
    assert_eq!(report["guaranteed"], true);
    last[1] - last[0]
}

#[test]
fn the_mean_over_a_box_lies_in_its_interval() {
    let boxed = ROD_WITH_SPOT.replace("mean = 'all'", "mean = 'all', from = 0.1, to = 0.3");
    let report = solved(&boxed, "adapt.goal=mean adapt.tolerance=0.02");
    assert!(last_step(&report)["bound"].get("goal").is_some());
    assert!(checked_width(&report, 0.1, 0.3) <= 0.04);
}

#[test]
fn the_average_over_time_lies_in_a_narrow_interval() {
    let rod = "
        geometry.box = 1
        time.end = 0.2
        equation.exact = 'exp(-3*t) * sin(pi*x)'
        output = { name = 'mean', mean = 'all', from = 0.1, to = 0.3 }";
    let report = solved(rod, "record.interval=average adapt.goal=mean adapt.tolerance=1e-5");
    let in_space = ((0.1 * PI).cos() - (0.3 * PI).cos()) / (0.2 * PI);
    let average = in_space * (1.0 - (-0.6f64).exp()) / 0.6;
    let [lower, upper] = [0, 1].map(|end| number(&report["outputs"]["mean"]["interval"][end]));
    assert!(lower <= average && average <= upper, "{average}: {lower} to {upper}");
    assert!(upper - lower < 0.2 * number(&last_step(&report)["bound"]["majorant"]));
}

#[test]
fn aiming_at_an_average_narrows_its_interval_faster() {
    let rod = "
        geometry.box = 1
        time.end = 0.2
        equation.source = '100 * t * exp(-100*(x - 0.8)^2)'
        boundary = { on = 'all', value = 0 }
        output = { name = 'mean', mean = 'all', from = 0.1, to = 0.3 }
        record.interval = 'average'
        bound.bracket = 'never'";
    let [aimed, plain] = ["adapt.goal=mean", ""].map(|goal| {
        let report = solved(rod, &format!("adapt.max_unknowns=3000 {goal}"));
        let [lower, upper] = [0, 1].map(|end| number(&report["outputs"]["mean"]["interval"][end]));
        // At the best rate, the width falls as the square of the unknowns.
        (upper - lower) * number(&last_step(&report)["unknowns"]).powi(2)
    });
    assert!(aimed < 0.8 * plain, "{aimed} against {plain}");
}
