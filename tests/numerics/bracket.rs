//! What a solution of higher degree gives: the bracket, the second majorant, and itself.

use std::f64::consts::SQRT_2;

use chronospline::Solver;

use crate::quadrature::Truth;
use crate::setup::*;
use crate::shapes::{curved, unit_box};

/// Example 1 of Langer, Matculevich and Repin.
const POLYNOMIAL: &str = "(1 - x)*x^2*(1 - t)*t";
const SINES: &str = "sin(pi*x)*sin(pi*t)";

/// Both forms of the second majorant, as multiples of the gradient's error.
fn second_indices(solver: &mut Solver) -> [f64; 2] {
    let second = solver.bracket().unwrap().second.unwrap();
    assert_bounds_hold(solver);
    let [sharp, printed] = [second.sharp, second.printed].map(|b| b / error(solver).gradient);
    assert!(1.0 <= sharp && sharp <= printed, "{sharp} and {printed}");
    [sharp, printed]
}

#[test]
fn the_printed_second_majorant_tends_to_root_two_and_the_sharp_one_to_one() {
    for (exact, flux) in [(POLYNOMIAL, "spline"), (SINES, "spline"), (SINES, "equilibrated")] {
        let mut problem = known(unit_box(1), exact);
        set_all_sides(&mut problem, 0.0);
        let options = options![
            "splines.cells" => 32,
            "bound.second" => true,
            "bound.bracket_raise" => 2,
            "bound.flux" => flux,
        ];
        let [sharp, printed] = second_indices(&mut bounded(problem, options));
        println!("{exact}, {flux}: {sharp:.4} and {printed:.4}");
        assert_close(sharp, 1.0, 0.01);
        assert_close(printed, SQRT_2, 0.01);
    }
}

#[test]
fn the_second_majorant_holds_with_data_that_the_splines_miss() {
    for patch in [unit_box(1), curved(1), curved(2)] {
        for flux in ["equilibrated", "spline"] {
            let d = patch.dimension();
            let options = options![
                "splines.cells" => [5, 2][d - 1],
                "bound.second" => true,
                "bound.flux" => flux,
                "bound.bracket_refinements" => 2 - d,
            ];
            second_indices(&mut bounded(known(patch.clone(), smooth(d)), options));
        }
    }
}

#[test]
fn a_needed_bracket_is_left_out_where_the_majorant_ends_the_run() {
    let lower = |bracket: &str| {
        let options = options!["bound.bracket" => bracket, "adapt.relative_tolerance" => 0.5];
        let solver = finished(known(unit_box(1), SINES), options);
        assert_bounds_hold(&solver);
        last(&solver).bound.lower
    };
    assert!(lower("auto") > 0.0 && lower("needed") == 0.0);
}

#[test]
fn the_bracket_is_tight_and_the_improved_solution_is_within_its_own_bound() {
    for (patch, exact, feature, tolerance) in [
        (unit_box(1), PEAK, 0.05, 0.02),
        (curved(1), SINES, 0.5, 1e-3),
        (curved(2), smooth(2), 1.0, 0.01),
    ] {
        let solver =
            finished(known(patch, exact), options!["adapt.relative_tolerance" => tolerance]);
        assert_bounds_hold(&solver);
        let (bound, error) = (&last(&solver).bound, error(&solver).energy);
        // The improved solution may have knots inside the cells of the quadrature.
        let (truth, points) = (
            Truth::new(formula(exact), feature, feature),
            [28, 7][solver.problem().dimension() - 1],
        );
        let own = truth.error(&solver, Solver::evaluate_improved, points);
        let improved = bound.improved.unwrap().upper;
        println!("{exact}: {:.3?}", [bound.lower, bound.upper, own, improved].map(|x| x / error));
        assert!(own <= improved && improved < 0.5 * error, "{own:e} in {bound:#?}");
        assert!(
            0.7 * error <= bound.lower && bound.upper <= 1.3 * error,
            "{error:e} in {bound:#?}"
        );
    }
}
