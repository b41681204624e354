//! Faults that users of other spline libraries have met.

use chronospline::mesh::{Axes, Mark};
use chronospline::{ErrorKind, Location, Patch, Solver};

use crate::setup::*;
use crate::shapes::{curved, unit_box};

/// Splines of degree 2 hold it on any mesh of an interval.
const QUADRATIC: &str = "(1 + x - 3*x^2)*(2 - t + t^2)";

fn with_boxes(exact: &str, degree: usize, boxes: &[f64]) -> Solver {
    let options = options![
        "splines.degree" => degree,
        "splines.cells" => 8,
        "splines.refine" => boxes,
        "scheme.delta" => 1e-4,
        "scheme.quadrature" => 8,
    ];
    bounded(known(unit_box(1), exact), options)
}

#[test]
fn refined_cells_too_few_for_a_new_function_change_nothing() {
    let plain = with_boxes(smooth(1), 3, &[]);
    let refined = with_boxes(smooth(1), 3, &[0.375, 0.5, 0.5, 0.625]);
    assert_eq!((last(&refined).cells, last(&refined).unknowns), (64 + 3, 11 * 11));
    let pairs = coefficients(&plain).into_iter().zip(coefficients(&refined));
    assert!(largest(pairs.map(|(a, b)| a - b)) < 1e-11);
    assert_bounds_hold(&refined);
}

#[test]
fn a_run_that_marks_one_cell_at_a_time_does_not_stall() {
    let options = options![
        "splines.degree" => 4,
        "adapt.rings" => 0,
        "adapt.share" => 1e-6,
        "adapt.relative_tolerance" => 0.05,
    ];
    assert_bounds_hold(&finished(known(unit_box(1), PEAK), options));
}

#[test]
fn a_box_that_is_not_aligned_halves_exactly_the_cells_inside_it() {
    let loose = with_boxes(smooth(1), 2, &[0.2, 0.3, 0.8, 0.9]);
    let aligned = with_boxes(smooth(1), 2, &[0.25, 0.375, 0.75, 0.875]);
    assert!(loose.cells().eq(aligned.cells()));
    // 4 × 4 cells hold 2 × 2 coarse functions, and 6 × 6 fine ones.
    assert_eq!((last(&loose).cells, last(&loose).unknowns), (64 + 3 * 16, 100 - 4 + 36));
    assert_bounds_hold(&loose);
    assert_eq!(last(&with_boxes(smooth(1), 2, &[0.26, 0.0, 0.49, 1.0])).cells, 64);
}

#[test]
fn a_box_that_touches_the_boundary_keeps_the_boundary_and_initial_values() {
    // At an end, n cells hold n coarse functions and 2n fine ones; inside, two fewer of each.
    let cases = [
        ([0.0, 0.0, 0.25, 0.25], 100 - 2 * 2 + 4 * 4),
        ([0.875, 0.875, 1.0, 1.0], 100 - 1 + 2 * 2),
        ([0.75, 0.25, 1.0, 0.75], 100 - 2 * 2 + 4 * 6),
        ([0.0, 0.0, 1.0, 1.0], 18 * 18),
    ];
    for (corners, expected) in cases {
        let solver = with_boxes(QUADRATIC, 2, &corners);
        assert_eq!(unknowns(&solver), expected, "{corners:?}");
        assert!(error(&solver).energy < 1e-11, "{corners:?}");
        assert_bounds_hold(&with_boxes(smooth(1), 2, &corners));
    }
}

#[test]
fn the_c0_line_of_a_repeated_knot_survives_refinement() {
    // The map has a kink at 0.4, so a smooth function of x has one in the parameter.
    let knots = [0.0, 0.0, 0.0, 0.4, 0.4, 1.0, 1.0, 1.0];
    let points = [0.0, 0.4, 0.8, 0.9, 1.0].map(|x| [x, 0.0]).into_iter();
    let points: Vec<f64> = points.clone().chain(points.map(|[x, _]| [x, 1.0])).flatten().collect();
    let patch = Patch::new(&[2, 1], &[&knots, &[0.0, 0.0, 1.0, 1.0]], &points, None).unwrap();
    for degree in [2usize, 3] {
        let options = options!["splines.degree" => degree, "splines.cells" => [2, 1, 1]];
        let mut solver = Solver::new(known(patch.clone(), QUADRATIC), options).unwrap();
        assert_eq!(unknowns(&solver), (2 * (2 + degree) - 1) * (degree + 1).pow(2));
        for axes in [Axes::ALL, Axes::SPACE, Axes::ALL] {
            let cells = solver.cells().enumerate();
            let (cell, _) = cells.filter(|(_, cell)| cell.bounds[0][1] == 0.4).last().unwrap();
            refine(&mut solver, &[Mark { cell, axes }]);
            solver.assemble().unwrap();
            solver.solve().unwrap();
            for_seeds(0..50, |rng| {
                let found = solver.evaluate(&[random_location(rng)]).unwrap()[0];
                let (x, t) = (found.position[0], found.time);
                assert!((found.value - (1.0 + x - 3.0 * x * x) * (2.0 - t + t * t)).abs() < 1e-11);
            });
        }
    }
}

#[test]
fn knots_need_not_be_clamped_or_on_the_unit_interval() {
    let patches = [
        Patch::new(&[2], &[&[0.0, 0.0, 0.0, 0.5, 1.0, 1.0, 1.0]], &[0.1, 0.3, 0.5, 0.9], None),
        Patch::new(&[2], &[&[-3.0, -3.0, -3.0, 2.0, 7.0, 7.0, 7.0]], &[0.1, 0.3, 0.5, 0.9], None),
        // On uniform knots a quadratic starts and ends midway between two control points.
        Patch::new(&[2], &[&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]], &[-0.1, 0.3, 0.5, 1.3], None),
    ];
    let solvers = patches.map(|patch| bounded(known(patch.unwrap(), smooth(1)), options![]));
    for solver in &solvers {
        assert_bounds_hold(solver);
        assert_eq!(unknowns(solver), 36);
        assert_close(error(solver).energy, error(&solvers[0]).energy, 1e-10);
        assert_close(at(solver, [0.0; 3], 0.0).position[0], 0.1, 1e-14);
        assert_close(at(solver, [1.0; 3], 0.0).position[0], 0.9, 1e-14);
    }
}

#[test]
fn the_last_knot_can_be_evaluated() {
    let solver = with_boxes(QUADRATIC, 2, &[0.5, 0.5, 1.0, 1.0, 0.75, 0.75, 1.0, 1.0]);
    for location in [Location::Parameter(0, [1.0; 3], 1.0), Location::Physical([1.0; 3], 1.0)] {
        let found = solver.evaluate(&[location]).unwrap()[0];
        assert_close(found.value, -2.0, 1e-11);
        assert_close(found.gradient[0], -10.0, 1e-10);
        assert_close(found.hessian[0][0], -12.0, 1e-8);
        assert_close(found.rate, -1.0, 1e-9);
    }
    for location in [Location::Parameter(0, [1.001; 3], 1.0), Location::Physical([1.0; 3], 1.001)] {
        assert_eq!(solver.evaluate(&[location]).unwrap_err().kind(), ErrorKind::InvalidInput);
    }

    let solver = bounded(known(curved(2), "x + 3*y*t"), options!["splines.degree" => 4]);
    let corner = solver.evaluate(&[Location::Physical([0.0, 2.0, 0.0], 1.0)]).unwrap()[0];
    assert_close(corner.value, at(&solver, [1.0; 3], 1.0).value, 1e-12);
    assert_close(corner.value, 6.0, 1e-3);
    assert_close(corner.gradient[1], 3.0, 1e-2);
}
