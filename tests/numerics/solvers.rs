//! The linear solvers, and the threads.

use chronospline::adapt::Seconds;
use chronospline::{ErrorKind, Geometry, Options, Solver};
use fastrand::Rng;

use crate::layouts::lattice;
use crate::setup::*;
use crate::shapes::{self, curved, mapped, unit_box};

#[test]
fn results_do_not_depend_on_the_number_of_threads() {
    let cases = [
        (known(unit_box(1), PEAK), options!["splines.cells" => 40, "adapt.max_steps" => 3]),
        (known(curved(1), PEAK), options!["adapt.max_steps" => 4, "bound.flux" => "spline"]),
        (known(curved(2), smooth(2)), options!["splines.cells" => 6, "adapt.max_steps" => 1]),
        (known(unit_box(3), smooth(3)), options!["splines.cells" => 2, "adapt.max_steps" => 0]),
    ];
    for (problem, options) in cases {
        let options = options.with("solver.method", "multigrid").unwrap();
        let [one, two, three] = [1, 2, 3].map(|threads| {
            let solver =
                finished(problem.clone(), options.clone().with("run.threads", threads).unwrap());
            let mut report = solver.report().clone();
            report.steps.iter_mut().for_each(|step| step.seconds = Seconds::default());
            (report, coefficients(&solver), solver.indicators().unwrap().clone())
        });
        assert_eq!((&one.0, &one.0), (&two.0, &three.0));
        assert!(one == two && one == three);
    }
}

/// Solves by both methods, compares, and returns the steps of GMRES.
fn steps_to_agree(solver: &mut Solver) -> usize {
    solver.assemble().unwrap();
    let [direct, iterated] = ["direct", "multigrid"].map(|method| {
        solver.set_option("solver.method", method).unwrap();
        solver.solve().unwrap();
        coefficients(solver)
    });
    let gap = largest(direct.iter().zip(iterated).map(|(a, b)| a - b)) / largest(direct);
    assert!(gap < 1e-6, "the solvers differ by {gap:e}");
    solver.bound().unwrap();
    last(solver).iterations
}

fn three_levels(dimension: usize, cells: usize) -> Options {
    let boxes = [0.2, 0.8, 0.35, 0.65].map(|end| vec![end; dimension + 1]).concat();
    options!["splines.cells" => cells, "splines.refine" => &boxes[..]]
}

#[test]
fn multigrid_finds_the_direct_solution_in_few_steps() {
    for (d, cells, degree) in [(1, 40, 2), (1, 30, 3), (2, 10, 2), (2, 7, 3)] {
        let options = three_levels(d, cells).with("splines.degree", degree).unwrap();
        let steps = steps_to_agree(&mut Solver::new(known(curved(d), smooth(d)), options).unwrap());
        assert!((1..=30).contains(&steps), "{d}+1, degree {degree}: {steps} steps");
    }
}

#[track_caller]
fn assert_few_steps_on_several_patches(kinds: &[&str], most: [usize; 3]) {
    let mut counts = Vec::new();
    for (d, cells) in [(1, 24), (2, 6), (3, 2)] {
        let blocks = [[0; 3], [1, 0, 0], if d == 1 { [2, 0, 0] } else { [0, 1, 0] }];
        let patches = lattice(&mut Rng::with_seed(3), d, &blocks, 1, 0.0);
        let frames = [0.0, 0.3].map(|share| {
            let moved =
                |patch| mapped(patch, |[x, y, z]| [x + share * (x + 1.0), y + share * x, z]);
            Geometry::new(patches.iter().map(moved).collect()).unwrap()
        });
        for &kind in kinds {
            let geometry = match kind {
                "moving" => Geometry::moving(frames.to_vec(), &[0.0, 1.0]).unwrap(),
                _ => frames[0].clone(),
            };
            let mut problem = heated(geometry, formula("1 + x*t"));
            match kind {
                "jump" => problem.set_on("2", "diffusivity", 1e4).unwrap(),
                "insulated" => problem.set_boundary("all", "flux", 0.0).unwrap(),
                "advection" => problem.set("velocity.x", 30.0).unwrap(),
                _ => {}
            }
            let options = if d < 3 {
                three_levels(d, cells)
            } else {
                options!["splines.cells" => [4, 4, 4, cells]]
            };
            counts.push((d, kind, steps_to_agree(&mut Solver::new(problem, options).unwrap())));
        }
    }
    println!("{counts:?}");
    assert!(counts.iter().all(|&(d, _, steps)| (1..=most[d - 1]).contains(&steps)), "{counts:?}");
}

#[test]
fn multigrid_takes_few_steps_on_several_patches() {
    assert_few_steps_on_several_patches(&["plain", "jump", "insulated", "moving"], [30; 3]);
}

#[test]
fn multigrid_takes_few_steps_with_advection() {
    assert_few_steps_on_several_patches(&["advection"], [30; 3]);
}

#[test]
fn the_solvers_agree_on_random_meshes_and_materials() {
    for_seeds(0..16, |rng| {
        let d = [1, 1, 2, 2, 3][rng.usize(..5)];
        let mut problem = known(shapes::any(rng, d), smooth(d));
        problem.set_diffusivity(magnitude(rng, 1e-3, 1e3)).unwrap();
        let options = options!["splines.cells" => [16, 4, 2][d - 1], "solver.tolerance" => 1e-12];
        let mut solver = Solver::new(problem, options).unwrap();
        for _ in 0..[6, 2, 1][d - 1] {
            let marks = random_marks(rng, &solver);
            refine(&mut solver, &marks);
        }
        steps_to_agree(&mut solver);
    });
}

#[test]
fn a_solve_that_does_not_converge_says_so() {
    let options = three_levels(1, 40).with("solver.method", "multigrid").unwrap();
    let options = options.with("solver.max_iterations", 2).unwrap();
    let mut solver = Solver::new(known(unit_box(1), PEAK), options).unwrap();
    solver.assemble().unwrap();
    for error in [solver.solve().unwrap_err(), solver.run().unwrap_err()] {
        assert_eq!(error.kind(), ErrorKind::NotConverged);
        assert!(error.to_string().contains("after 2 steps"), "{error}");
    }
    assert!(solver.solution().is_err() && solver.report().steps.is_empty());

    // Left to choose, the library falls back on the direct solver.
    solver.set_option("solver.method", "auto").unwrap();
    solve_and_bound(&mut solver);
    assert_eq!(last(&solver).iterations, 0);
    assert_bounds_hold(&solver);
}

#[test]
fn multigrid_converges_with_a_strong_flow() {
    for (d, cells, speed) in [(1, 64, 3000.0), (2, 12, 300.0), (2, 12, 3000.0)] {
        let mut problem = heated(unit_box(d), formula("1 + x*t"));
        problem.set("velocity.x", speed).unwrap();
        let steps = steps_to_agree(&mut Solver::new(problem, three_levels(d, cells)).unwrap());
        assert!((1..=60).contains(&steps), "{steps} steps in {d}+1 at a speed of {speed}");
    }
}
