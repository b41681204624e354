//! The library's system is that of the plain quadrature loop.

use std::array::from_fn;

use chronospline::adapt::CellInfo;
use chronospline::{Options, Patch, Problem, Solver};

use crate::plain::Scheme;
use crate::setup::*;
use crate::shapes;

const CAPACITY: f64 = 1.7;
const DIFFUSIVITY: f64 = 0.6;
const TIMES: [f64; 2] = [0.25, 1.05];
const DURATION: f64 = TIMES[1] - TIMES[0];

fn solver(patch: Patch, degrees: &[usize], options: Options) -> Solver {
    let dimension = patch.dimension();
    let mut problem = Problem::new(patch.into(), TIMES[0], TIMES[1]).unwrap();
    problem.set_capacity(CAPACITY).unwrap();
    problem.set_diffusivity(DIFFUSIVITY).unwrap();
    problem.set_source(formula(smooth(dimension))).unwrap();
    problem.set_initial(formula("cos(x)")).unwrap();
    set_all_sides(&mut problem, formula("cos(x + t - 0.25)"));
    let points = degrees.iter().max().unwrap() + 2;
    let options = options.with("splines.degree", degrees).unwrap();
    Solver::new(problem, options.with("scheme.quadrature", points).unwrap()).unwrap()
}

#[track_caller]
fn compare(mut solver: Solver, degrees: &[usize], delta: &dyn Fn(&CellInfo) -> f64) {
    let d = degrees.len() - 1;
    let used = |axis: usize| axis < d || axis == 3;
    let scheme = Scheme {
        capacity: CAPACITY,
        diffusivity: DIFFUSIVITY,
        source: formula(smooth(d)).into(),
        delta,
        degrees: from_fn(|axis| if used(axis) { degrees[axis.min(d)] } else { 0 }),
        points: from_fn(|axis| if used(axis) { degrees.iter().max().unwrap() + 2 } else { 1 }),
    };
    let plain = scheme.assemble(&solver);
    solver.assemble().unwrap();
    let count = solver.system().unwrap().right_side().len();
    assert!(count > 0);
    solver.set_free_solution(&vec![0.0; count]).unwrap();
    let (fixed, system) = (coefficients(&solver), solver.system().unwrap());
    let x: Vec<f64> = (0..count).map(|i| (i as f64).sin()).collect();
    let (without_matrix, with_matrix) = (system.apply(&x), system.matrix().apply(&x));
    for i in 0..count {
        let function = system.free().function(i);
        let row = &plain.rows[function];
        let (size, mut difference) = (largest(row.iter().map(|entry| entry.1)), vec![0.0; count]);
        let mut right_side = plain.load[function];
        for &(column, value) in row {
            match system.free().number(column) {
                Some(j) => difference[j] += value,
                None => right_side -= value * fixed[column],
            }
        }
        system.matrix().row(i).iter().for_each(|(j, value)| difference[j] -= value);
        let gap = largest(difference) / size;
        assert!(gap <= 1e-11, "degrees {degrees:?}: row {i} differs by {gap:e}");
        let gap = (without_matrix[i] - with_matrix[i]).abs() / size;
        assert!(gap <= 1e-11, "degrees {degrees:?}: product {i} differs by {gap:e}");
        let gap = (right_side - system.right_side()[i]).abs() / size.max(right_side.abs());
        assert!(gap <= 1e-11, "degrees {degrees:?}: right side {i} differs by {gap:e}");
    }
}

/// Nested boxes that are off the centre, and touch the boundary on the first axis.
fn levels(dimension: usize) -> Options {
    let corners = |low: f64, high: f64| {
        let lower = (0..=dimension).map(move |axis| if axis == 0 { 0.0 } else { low });
        lower.chain((0..=dimension).map(move |_| high))
    };
    let boxes: Vec<f64> = match dimension {
        3 => corners(0.0, 0.5).collect(),
        _ => corners(0.25, 1.0).chain(corners(0.375, 0.875)).collect(),
    };
    options!["splines.cells" => if dimension == 3 { 2 } else { 4 }, "splines.refine" => &boxes[..]]
}

#[test]
fn on_boxes_and_curved_patches_with_levels_and_mixed_degrees() {
    let all: [&[usize]; 6] = [&[2, 2], &[3, 5], &[8, 2], &[2, 2, 2], &[3, 2, 2], &[2, 3, 2, 2]];
    for degrees in all {
        let d = degrees.len() - 1;
        for patch in [Patch::cuboid(&[1.3, 0.7, 2.0][..d]).unwrap(), shapes::curved(d)] {
            let solver = solver(patch, degrees, levels(d).with("scheme.delta", 0.02).unwrap());
            assert!(solver.cells().any(|cell| cell.level == if d == 3 { 1 } else { 2 }));
            compare(solver, degrees, &|_| 0.02);
        }
    }
}

#[test]
fn on_random_patches_refined_in_random_directions() {
    for_seeds(0..18, |rng| {
        let d = [1, 1, 2, 2, 2, 3][rng.usize(..6)];
        let degrees: Vec<usize> = (0..=d).map(|_| rng.usize(2..=5 - d)).collect();
        let options = options!["splines.cells" => [4, 2, 1][d - 1], "scheme.delta" => 0.01, "adapt.rings" => 0];
        let mut solver = solver(shapes::any(rng, d), &degrees, options);
        for _ in 0..[4, 3, 2][d - 1] {
            let marks = random_marks(rng, &solver);
            refine(&mut solver, &marks);
        }
        compare(solver, &degrees, &|_| 0.01);
    });
}

const SIDES: [f64; 2] = [1.5, 2.5];

/// The sides of a cell of the box, and then its duration.
fn extents(cell: &CellInfo) -> [f64; 3] {
    let widths = cell.bounds.map(|[low, high]| high - low);
    [SIDES[0] * widths[0], SIDES[1] * widths[1], DURATION * widths[3]]
}

#[test]
fn the_default_weight_is_half_the_finest_step_and_on_coarser_levels_a_safe_part_of_the_rest() {
    // Smooth splines that vanish on the sides make both forms of the upwind term equal.
    let finest = DURATION / 48.0;
    let delta = |cell: &CellInfo| {
        let [a, b, duration] = extents(cell);
        let inverse_constant = DIFFUSIVITY * (12.0 / (a * a) + 60.0 / (b * b));
        0.5 * finest + 0.5 * (CAPACITY / inverse_constant).min(duration - finest)
    };
    let at_all_times = [0.0, 0.5, 0.0, 1.0, 1.0, 1.0, 0.0, 0.5, 0.0, 0.75, 0.75, 1.0];
    let options = options!["splines.cells" => [2, 2, 12], "splines.refine" => at_all_times];
    compare(solver(Patch::cuboid(&SIDES).unwrap(), &[2, 3, 2], options), &[2, 3, 2], &delta);
}

#[test]
fn theta_multiplies_the_diameter_of_each_cell() {
    let options = levels(2).with("scheme.theta", 0.05).unwrap();
    let delta = |cell: &CellInfo| 0.05 * extents(cell).into_iter().fold(0.0, f64::hypot);
    compare(solver(Patch::cuboid(&SIDES).unwrap(), &[2; 3], options), &[2; 3], &delta);
}
