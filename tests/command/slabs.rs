//! Long runs in slabs of time.

use std::f64::consts::PI;

use serde_json::Value;

use crate::{caveat_names, last_step, number, solve, solved};

#[test]
fn the_bound_of_a_hundred_slabs_covers_the_error_at_the_end_of_each() {
    // The insulated rod forgets no error, and the one with held ends forgets it quickly.
    for sides in ["{ on = 'all', value = 0 }", "{ on = 'all', flux = 0 }"] {
        let shape = if sides.contains("value") { "sin" } else { "cos" };
        let report = solved(
            &format!(
                "geometry.box = 1\ntime.end = 10\nboundary = {sides}\n\
                 equation.exact = '{shape}(pi*x) * cos(3*t) + {shape}(3*pi*x) * sin(2*t)^2'"
            ),
            "slabs.count=100 adapt.relative_tolerance=0.03",
        );
        let earlier = report["slabs"].as_array().unwrap();
        assert_eq!(earlier.len(), 99);
        for slab in earlier {
            assert!(number(&slab["error"]) <= number(&slab["upper"]), "{slab}");
        }
        let last = last_step(&report);
        let (error, upper) = (number(&last["error"]["energy"]), number(&last["bound"]["upper"]));
        println!("100 slabs, {sides}: upper / error = {:.2}", upper / error);
        assert!(number(&earlier[98]["error"]) > 5.0 * number(&earlier[0]["error"]));
        assert!(error <= upper && upper <= 0.03 * number(&last["bound"]["norm"]));
        assert_eq!(report["guaranteed"], true);
    }
}

/// The source is switched off at 0.3, and the left end jumps to 1 at 0.7.
const SWITCHED: &str = "
geometry.box = 1
time.end = 1
equation.source = '10 * step(0.3 - t) * sin(pi*x)'
boundary = [{ on = 'left', value = 'step(t - 0.7)' }, { on = 'right', value = 0 }]
output = { name = 'mean', mean = 'all' }
adapt = { relative_tolerance = 0.1, max_steps = 12 }
";

fn assert_switched_mean(report: &Value) {
    assert_eq!(report["guaranteed"], true, "{}", report["caveats"]);
    let decay = |n: f64, time: f64| (-(n * PI).powi(2) * time).exp();
    let of_source = 20.0 / PI.powi(3) * (1.0 - decay(1.0, 0.3)) * decay(1.0, 0.7);
    let modes = [1.0, 3.0].map(|n: f64| 4.0 / (n * PI).powi(2) * decay(n, 0.3));
    let mean = of_source + 0.5 - modes[0] - modes[1];
    let interval = &report["outputs"]["mean"]["interval"];
    assert!(number(&interval[0]) <= mean && mean <= number(&interval[1]), "{mean} {interval}");
    assert!((number(&report["outputs"]["mean"]["values"][100]) - mean).abs() < 2e-3);
}

#[test]
fn named_jumps_keep_the_guarantee() {
    let report = solved(SWITCHED, "slabs.breaks=0.3,0.7");
    let ends = report["slabs"].as_array().unwrap().iter().map(|slab| number(&slab["times"][1]));
    assert_eq!(ends.collect::<Vec<_>>(), [0.3, 0.7]);
    assert_switched_mean(&report);
}

#[test]
fn jumps_that_are_not_named_keep_it_in_one_slab() {
    let report = solved(SWITCHED, "");
    assert!(report.get("slabs").is_none());
    assert_switched_mean(&report);
}

#[test]
fn a_jump_of_boundary_values_inside_a_given_cell_loses_it() {
    let report = solve(SWITCHED, "--json --set adapt.max_steps=2 --set splines.cells=4").report();
    assert_eq!(caveat_names(&report), ["rough_boundary"]);
}
