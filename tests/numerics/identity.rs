//! The error identity, and the norms of the true error.

use std::f64::consts::{E, PI};

use chronospline::Solver;

use crate::setup::*;
use crate::shapes::{curved, unit_box};

/// The identity's right side over its left one, less 1.
fn gap(solver: &mut Solver) -> f64 {
    solver.bound().unwrap();
    solver.identity().unwrap() / error(solver).operator - 1.0
}

#[test]
fn it_holds_for_any_spline_with_the_right_boundary_values() {
    let cases = [
        (unit_box(1), "sin(3*pi*x)*cos(4*t) + 2"),
        (curved(1), "x*(1 - x)*exp(x - 3*t) + 2"),
        (unit_box(2), "sin(pi*x)*sin(2*pi*y)*cos(x + 2*t) + 2"),
        (curved(2), "x*y*(x^2 + y^2 - 1)*(4 - x^2 - y^2)*cos(2*t) + 2"),
        (unit_box(3), "sin(pi*x)*y*(1 - y)*z*(1 - z)*exp(-t) + 2"),
    ];
    let rng = &mut fastrand::Rng::with_seed(1);
    for (patch, exact) in cases {
        let d = patch.dimension();
        let mut problem = known(patch, exact);
        problem.set_capacity(2.5).unwrap();
        problem.set_diffusivity(0.3).unwrap();
        set_all_sides(&mut problem, 2.0);
        let options = options!["splines.cells" => [6, 2, 1][d - 1], "adapt.rings" => 0];
        let mut solver = Solver::new(problem, options).unwrap();
        for _ in 0..[3, 2, 1][d - 1] {
            let marks = random_marks(rng, &solver);
            refine(&mut solver, &marks);
        }
        solver.assemble().unwrap();
        solver.solve().unwrap();
        let solved = gap(&mut solver);
        let count = solver.system().unwrap().right_side().len();
        solver.set_free_solution(&(0..count).map(|_| rng.f64()).collect::<Vec<_>>()).unwrap();
        let random = gap(&mut solver);
        println!("{exact}: {solved:.1e} and {random:.1e}");
        assert!(solved.abs() < 1e-6 && random.abs() < 1e-6, "{exact}: {solved:e}, {random:e}");
    }
}

#[test]
fn it_does_not_hold_with_wrong_boundary_values() {
    assert!(gap(&mut bounded_zero(known(unit_box(1), "x^2 + 2*t"), options![])).abs() > 0.1);
}

#[test]
fn the_true_errors_of_the_zero_spline_are_the_norms_of_the_solution() {
    let (capacity, diffusivity) = (2.5, 0.3);
    let mut problem = known(unit_box(1), "sin(pi*x)*exp(t)");
    problem.set_capacity(capacity).unwrap();
    problem.set_diffusivity(diffusivity).unwrap();
    let found = error(&bounded_zero(problem, options![]));
    let (inside, at_end, stiffness) = ((E * E - 1.0) / 4.0, E * E / 2.0, diffusivity * PI * PI);
    let operator = (stiffness * stiffness / capacity + capacity) * inside + stiffness * at_end;
    assert_close(found.gradient.powi(2), stiffness * inside, 1e-9);
    assert_close(found.r#final.powi(2), capacity * at_end, 1e-9);
    assert_close(found.energy.powi(2), stiffness * inside + capacity * at_end, 1e-9);
    assert_close(found.operator.powi(2), operator, 1e-9);
}
