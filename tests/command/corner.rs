//! The re-entrant corner of the L of three squares.

use serde_json::Value;

use crate::{last_step, number, solved, steps};

/// The data is smooth, and the solution behaves as `r^(2/3)` at the corner.
const L_SHAPE: &str = "
geometry.patch = [
  { box = [1, 1], origin = [-1, -1] }, { box = [1, 1], origin = [-1, 0] }, { box = [1, 1] },
]
time.end = 1
equation.source = 'sin(pi*t/2)^2'
boundary = { on = 'all', value = 0 }
splines.cells = 2
";

/// The least-squares rate at which the majorant falls with the unknowns, above 500 of them.
fn rate(report: &Value) -> f64 {
    let fine = steps(report).iter().filter(|step| number(&step["unknowns"]) > 500.0);
    let logs =
        |step: &Value| [&step["unknowns"], &step["bound"]["majorant"]].map(|v| number(v).ln());
    let points: Vec<_> = fine.map(logs).collect();
    assert!(points.len() >= 3);
    let mean = |of: fn(&[f64; 2]) -> f64| points.iter().map(of).sum::<f64>() / points.len() as f64;
    let (x, y) = (mean(|p| p[0]), mean(|p| p[1]));
    (x * y - mean(|p| p[0] * p[1])) / (mean(|p| p[0] * p[0]) - x * x)
}

/// With degree 2 on three axes, a smooth solution has the rate 2/3. The corner leaves 2/9 of it.
#[test]
fn adaptive_refinement_recovers_the_rate_that_uniform_refinement_loses() {
    let uniform = solved(L_SHAPE, "adapt.indicator=uniform adapt.max_steps=3 bound.bracket=never");
    let adaptive = solved(L_SHAPE, "adapt.max_unknowns=16000 bound.bracket=never");
    let rates = [&uniform, &adaptive].map(rate);
    println!("uniform and adaptive rates: {rates:.3?}");
    assert!(rates[0] < 0.3 && rates[1] > 2.0 / 3.0, "{rates:?}");
    assert!(uniform["guaranteed"] == true && adaptive["guaranteed"] == true);

    // The loss is the error's, not the bound's: a uniform mesh has a larger error for certain.
    let bracketed = solved(L_SHAPE, "splines.cells=8 adapt.max_steps=0");
    let (size, bound) = (&last_step(&bracketed)["unknowns"], &last_step(&bracketed)["bound"]);
    let smaller = steps(&adaptive).iter().rfind(|step| number(&step["unknowns"]) <= number(size));
    let upper = number(&smaller.unwrap()["bound"]["upper"]);
    assert!(upper < number(&bound["lower"]), "{upper} against {bound}");
}
