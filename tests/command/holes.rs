//! Data and maps that hide from samples. Each gets a bound that holds, or a caveat.

use crate::{caveat_names, last_step, number, solve};

const MEAN: &str = "output = { name = 'm', mean = 'all' }";

/// Wants a guaranteed interval around the `truth`, and returns its width.
#[track_caller]
fn assert_holds(text: &str, truth: f64) -> f64 {
    let report = solve(&format!("{text}\n{MEAN}"), "--json").report();
    let [lower, upper] = [0, 1].map(|end| number(&report["outputs"]["m"]["interval"][end]));
    assert_eq!(report["guaranteed"], true, "{}", report["caveats"]);
    assert!(
        lower - 1e-13 <= truth && truth <= upper + 1e-13,
        "{truth} is not in [{lower}, {upper}]"
    );
    upper - lower
}

#[test]
fn a_pulse_within_rounding_of_an_edge_is_paid_for() {
    for cells in ["", "splines.cells = 4\n"] {
        let rod = format!("{cells}geometry.box = 1\nadapt.max_steps = 1");
        assert_holds(
            &format!("{rod}\ntime.end = 1000\nequation.source = '1e13*step(1e-13 - t)'"),
            1.0,
        );
        let late = "time = { start = 1700000000, end = 1700000001 }";
        let pulse = "equation.source = '2^20*step(2^-20 - (t - 1700000000))'";
        assert_holds(&format!("{rod}\n{late}\n{pulse}"), 1.0);
        assert_holds(
            &format!("{rod}\ntime.end = 1\nequation.initial = '1e16*step(1e-16 - x)'"),
            1.0,
        );
    }
}

#[test]
fn a_feature_between_two_doubles_is_paid_for() {
    let layer = "geometry = { box = 1, origin = 1e9 }
        time.end = 1
        equation.initial = '1e8*step((x - 1e9) - 0.3)*step(0.30000001 - (x - 1e9))'
        splines.cells = 2
        adapt.max_steps = 0";
    assert_holds(layer, 1.0);

    let pulse = "geometry.box = 1
        time = { start = 1700000000, end = 1700000001 }
        boundary = [{ on = 'left', value = 'step(1e-7 - (t - 1700000000))' }, { on = 'right', value = 0 }]
        splines.cells = 2
        adapt.max_steps = 0";
    // The spline is zero, and a half space takes this energy from a pulse.
    let error = (4.0 * 1e-7 / std::f64::consts::PI).powf(0.25);
    assert!(number(&last_step(&solve(pulse, "--json").report())["bound"]["upper"]) >= error);
}

#[test]
fn sides_are_proved_to_agree_or_have_a_caveat() {
    let verdict = |left: &str, bottom: &str| {
        let text = format!(
            "geometry.box = [1, 1]\ntime.end = 1\nequation.initial = 1\nadapt.max_steps = 0\n\
             tables.T = {{ arguments = [0, 0.2, 0.3, 0.7, 1], values = [1, 3, 2, 5, 4] }}\n\
             boundary = [{{ on = 'left', value = '{left}' }}, {{ on = 'bottom', value = '{bottom}' }}]"
        );
        let report = solve(&text, "--json").report();
        assert_eq!(report["assumptions"], serde_json::json!([]));
        caveat_names(&report).join(" ")
    };
    for history in ["T(t)", "step(t - 0.5)", "abs(t - 0.37) * floor(3*t)", "sin(100*t)"] {
        assert_eq!(verdict(&format!("{history}*(1 - y)"), &format!("{history}*cos(x)")), "");
    }
    for pulse in ["5e-11*max(0, 1 - abs(t - 0.3)/1e-3)", "max(0, 1 - abs(t - 0.5 - 2^-52)*2^52)"] {
        assert!(verdict(&format!("1 + {pulse}"), "1").contains("sides_disagree"));
    }
}

#[test]
fn an_average_on_a_growing_rod_weighs_all_times_alike() {
    let rod = "geometry = { box = 1, frame = [{ time = 1, control_points = [[0], [3]] }] }
        time.end = 1
        equation.source = 1
        boundary = { on = 'all', value = 't' }
        record.interval = 'average'";
    assert!(assert_holds(rod, 0.5) < 1e-8);
}

#[test]
fn a_map_that_is_pinched_between_the_gauss_points_has_a_caveat() {
    let text = "geometry.degrees = [3]
        geometry.knots = [[0, 0, 0, 0, 1, 1, 1, 1]]
        geometry.control_points = [[0.0], [0.35373316951040895], [-0.3329253060100375], [1.0]]
        time.end = 1
        equation.exact = 'sin(pi*x)*exp(-t)'
        adapt.max_steps = 0";
    let report = solve(text, "--json").report();
    assert!(caveat_names(&report).contains(&"unresolved_geometry"), "{}", report["caveats"]);
}

/// Wants a guaranteed run that converges, with both bounds within a factor of 3 of the error.
#[track_caller]
fn assert_useful(text: &str) {
    let report = solve(text, "--json").report();
    let step = last_step(&report);
    let error = number(&step["error"]["energy"]);
    let [lower, upper] = ["lower", "upper"].map(|end| number(&step["bound"][end]) / error);
    assert_eq!((&report["outcome"], &report["guaranteed"]), (&"converged".into(), &true.into()));
    assert_eq!(report["assumptions"], serde_json::json!([]));
    assert!((0.33..=1.0).contains(&lower) && (1.0..=3.0).contains(&upper), "{lower} and {upper}");
}

#[test]
fn an_inlet_amplifies_no_error_without_measure() {
    for transfer in [2.0, 0.5, 0.0] {
        assert_useful(&format!(
            "geometry.box = 3\ntime.end = 1.5\nboundary = {{ on = 'all', transfer = {transfer} }}\n\
             equation = {{ diffusivity = 0.1, velocity = -2, exact = 'sin(t) * cos(x)' }}"
        ));
    }
}

#[test]
fn nor_does_a_rod_that_grows_at_both_ends() {
    assert_useful(
        "geometry = { box = 1, frame = [{ time = 2, control_points = [[-1], [2.5]] }] }
        time.end = 2
        equation = { diffusivity = 0.03, exact = 'cos(x) * exp(-t/3)' }
        boundary = { on = 'all', transfer = 0 }",
    );
}

#[test]
fn a_run_in_slabs_has_both_bounds() {
    assert_useful(
        "geometry.box = 1\ntime.end = 4\nslabs.count = 4\nequation.exact = 'sin(pi*x) * sin(3*t)'",
    );
}

#[test]
fn the_verdict_names_a_factor_of_growth_that_rules() {
    let text = "geometry.box = 1\ntime.end = 1\nadapt.max_steps = 0\nbound.bracket = 'never'\n\
                equation = { reaction = -R, source = 'x' }";
    let says_so = |rate: &str| solve(&text.replace('R', rate), "").out.contains("Growth");
    assert!(says_so("8") && !says_so("0.5"));
}

#[test]
fn a_fixed_mesh_that_misses_the_source_is_bounded_on_a_finer_one() {
    let text = "geometry.box = 1\ntime.end = 100\nadapt.max_steps = 0\nbound.bracket = 'never'\n\
                splines.cells = 2\nequation.exact = 'exp(-((x - 0.37)/0.02)^2)'";
    let report = solve(text, "--json").report();
    let step = last_step(&report);
    let [upper, majorant] = ["upper", "majorant"]
        .map(|name| number(&step["bound"][name]) / number(&step["error"]["energy"]));
    assert!((1.0..1.3).contains(&upper) && majorant > 3.0, "{upper} and {majorant}");
}

#[test]
fn a_fixed_mesh_that_misses_a_pulse_in_time_is_bounded_by_a_correction() {
    let text = "geometry.box = 1\ntime.end = 1\nadapt.max_steps = 0\nbound.bracket = 'never'\n\
                splines.cells = [8, 24]\nboundary = { on = 'all', transfer = 0 }\n\
                equation.exact = 'cos(0.3*x) * exp(-((t - 0.4)/0.06)^2)'";
    let report = solve(text, "--json").report();
    let step = last_step(&report);
    let [upper, majorant, lower] = ["upper", "majorant", "lower"]
        .map(|name| number(&step["bound"][name]) / number(&step["error"]["energy"]));
    assert!(
        (1.0..6.0).contains(&upper) && majorant > 20.0 && lower == 0.0,
        "{upper} and {majorant}"
    );
}

#[test]
fn conduction_absorbs_a_negative_reaction_whatever_the_sides() {
    // The slowest mode decays at the rate 9.87 between held ends, and at 1.71 between these.
    for (sides, reaction) in [("value = 0", -8.0), ("transfer = 1, ambient = 0", -1.2)] {
        let shape = if reaction < -2.0 { "sin(pi*x)" } else { "(1 + x - x^2)" };
        let text = format!(
            "geometry.box = 1\ntime.end = 100\nboundary = {{ on = 'all', {sides} }}\n\
             equation = {{ reaction = {reaction}, exact = '{shape} * sin(t/10)' }}"
        );
        let report = solve(&text, "--json").report();
        let (bound, error) = (&last_step(&report)["bound"], &last_step(&report)["error"]["energy"]);
        assert_eq!(
            (&report["outcome"], &report["guaranteed"]),
            (&"converged".into(), &true.into())
        );
        assert!(
            number(error) <= number(&bound["upper"]) && number(&bound["parts"]["growth"]) < 3.0
        );
    }
}
