//! Every variant of the method converges, with bounds that hold on each step.

use chronospline::{Options, Solver};

use crate::setup::*;
use crate::shapes::{curved, unit_box};

fn converged(options: Options) -> Solver {
    // The boundary and initial values are not zero.
    let exact = format!("{PEAK} + 1e-3*sin(2*x + t)");
    let options = options.with("adapt.relative_tolerance", 0.02).unwrap();
    let solver =
        finished(known(unit_box(1), &exact), options.with("adapt.max_unknowns", 6_000).unwrap());
    assert_bounds_hold(&solver);
    solver
}

fn history(solver: &Solver) -> Vec<f64> {
    solver.report().steps.iter().map(|step| step.bound.upper).collect()
}

#[test]
fn each_option_takes_effect_and_reaches_the_tolerance() {
    let variants = [
        ("default", options![]),
        ("global", options!["scheme.stabilisation" => "global", "scheme.theta" => 0.01]),
        ("theta", options!["scheme.theta" => 0.01]),
        ("no stabilisation", options!["scheme.delta" => 0.0]),
        ("true error", options!["adapt.indicator" => "error"]),
        ("identity", options!["adapt.indicator" => "identity"]),
        ("uniform", options!["adapt.indicator" => "uniform"]),
        ("all axes", options!["adapt.by_direction" => false]),
        ("spline flux", options!["bound.flux" => "spline"]),
        ("spline flux, degree 5", options!["bound.flux" => "spline", "bound.flux_degree" => 5]),
        ("lagged flux", options!["bound.flux_lag" => 1, "bound.flux_degree" => 5]),
        ("lagged bracket", options!["bound.bracket_lag" => 1, "bound.bracket_raise" => 2]),
        ("higher bracket", options!["bound.bracket_raise" => 2]),
        ("always a bracket", options!["bound.bracket" => "always"]),
        ("never a bracket", options!["bound.bracket" => "never"]),
    ];
    let mut seen = Vec::new();
    for (name, options) in variants {
        let solver = converged(options);
        let index = last(&solver).bound.upper / error(&solver).energy;
        println!("{name}: {} unknowns, upper / error {index:.2}", unknowns(&solver));
        assert!(!seen.contains(&history(&solver)), "{name} changes nothing");
        seen.push(history(&solver));
    }
}

#[test]
fn the_global_scheme_and_theta_keep_the_rate_on_a_curved_patch() {
    for stabilisation in ["global", "local"] {
        let [coarse, fine] = [4, 8].map(|cells| {
            let options = options![
                "splines.cells" => cells,
                "scheme.stabilisation" => stabilisation,
                "scheme.theta" => 0.1,
            ];
            let solver = bounded(known(curved(2), smooth(2)), options);
            assert_bounds_hold(&solver);
            error(&solver).energy
        });
        assert!(fine < coarse / 3.8, "{stabilisation}: {coarse:e}, then {fine:e}");
    }
}
