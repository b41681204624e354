//! A change of units changes no mesh and no relative bound.

use chronospline::{Field, Options, Patch, Problem, Solver};

use crate::setup::*;
use crate::shapes::{curved, mapped, unit_box};

/// Steel that a spot heats for 90 s, in units of which a metre and a second hold so many.
fn run(shape: &Patch, options: &Options, callback: bool, [metre, second]: [f64; 2]) -> Solver {
    let (length, duration, d) = (0.05 * metre, 90.0 * second, shape.dimension());
    let patch = mapped(shape, |point| point.map(|x| length * x));
    let mut problem = Problem::new(patch.into(), 0.0, duration).unwrap();
    problem.set_capacity(3.8e6 / metre.powi(3)).unwrap();
    problem.set_diffusivity(45.0 / (metre * second)).unwrap();

    let [x, y] = ["x", if d == 1 { "0" } else { "y" }].map(|name| format!("({name}/{length})"));
    let (t, power) = (format!("(t/{duration})"), 2e7 / (metre.powi(3) * second));
    let source = formula(&format!("{power}*exp(-20*(({x} - 0.8)^2 + ({y} - {t})^2))"));
    let hinted =
        sampled(source.clone(), d).feature_size(Some(0.21 * length), Some(0.21 * duration));
    let source = if callback { Field::callback(hinted.unwrap()) } else { source.into() };
    problem.set_source(source).unwrap();
    let outside = formula(&format!("20 + 5*sin(2*{x} + {y} + 3*{t})"));
    problem.set_initial(outside.clone()).unwrap();
    set_all_sides(&mut problem, outside);
    finished(problem, options.clone())
}

#[test]
fn metres_and_seconds_against_millimetres_and_hours() {
    let cases = [
        (unit_box(1), options!["adapt.relative_tolerance" => 1e-3], false),
        (unit_box(1), options!["adapt.max_steps" => 5, "solver.method" => "multigrid"], true),
        (curved(1), options!["adapt.max_steps" => 5, "bound.flux" => "spline"], false),
        (curved(2), options!["adapt.max_steps" => 2, "bound.bracket_refinements" => 0], false),
    ];
    for (shape, options, callback) in cases {
        let [a, b] = [[1.0, 1.0], [1e3, 1.0 / 3600.0]].map(|u| run(&shape, &options, callback, u));
        assert!(a.report().steps.len() > 2 && a.report().guaranteed());
        assert_eq!(a.report().steps.len(), b.report().steps.len());
        assert!(a.cells().eq(b.cells()));
        for (a, b) in a.report().steps.iter().zip(&b.report().steps) {
            assert_eq!((a.unknowns, a.cells, a.iterations), (b.unknowns, b.cells, b.iterations));
            let (a, b) = (&a.bound, &b.bound);
            assert_eq!(a.verdict, b.verdict);
            for (own, other) in [(a.upper, b.upper), (a.lower, b.lower), (a.majorant, b.majorant)] {
                assert_close(own / a.norm, other / b.norm, 1e-6);
            }
        }
    }
}
