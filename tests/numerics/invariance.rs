//! A run with every feature does not depend on threads, units, pauses or failed calls.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use chronospline::adapt::Seconds;
use chronospline::{
    Callback, ErrorKind, Field, Geometry, Options, Outcome, Problem, Report, Solver,
};
use fastrand::Rng;

use crate::failures::assert_refused;
use crate::layouts::lattice;
use crate::setup::*;
use crate::shapes::mapped;

const SI: [f64; 2] = [1.0, 1.0];
/// With the dimension, whether the domain moves and a flow passes, and the number of slabs.
const KINDS: [(usize, bool, usize); 4] = [(1, true, 3), (1, false, 1), (2, false, 2), (2, true, 1)];

/// Steel and copper, heated for 90 s, in units of which a metre and a second hold so many.
fn workpiece(d: usize, moves: bool, [metre, second]: [f64; 2]) -> Problem {
    let (length, duration) = (0.02 * metre, 90.0 * second);
    let patches = lattice(&mut Rng::with_seed(5), d, &[[0; 3], [1, 0, 0]], 1, 0.0);
    let [first, last] = [1.0, 1.1].map(|stretch| {
        let scaled = |patch| mapped(patch, |[x, y, z]| [stretch * x, y, z].map(|x| length * x));
        Geometry::new(patches.iter().map(scaled).collect()).unwrap()
    });
    let geometry =
        if moves { Geometry::moving(vec![first, last], &[0.0, duration]).unwrap() } else { first };
    let mut problem = Problem::new(geometry.clone(), 0.0, duration).unwrap();
    // From a text in coordinates of unit size, with its unit's powers of the metre and the second.
    let field = |text: &str, [metres, seconds]: [i32; 2]| {
        let y = if d == 1 { "0.3".to_owned() } else { format!("(y/{length})") };
        let text = text
            .replace('X', &format!("(x/{length})"))
            .replace('Y', &y)
            .replace('T', &format!("(t/{duration})"));
        formula(&format!("{}*({text})", metre.powi(metres) * second.powi(seconds)))
    };
    let data = [
        ("all", "capacity", "3.8e6*(1 + 0.1*X)", [-3, 0]),
        ("1", "diffusivity", "45 + 9*Y + 3*X", [-1, -1]),
        ("2", "diffusivity", "390", [-1, -1]),
        ("2", "diffusivity.xx", "300", [-1, -1]),
        ("all", "reaction", "1e4*(X - 0.5)", [-3, -1]),
        ("all", "velocity.x", if moves { "5e-5*(1 + X)" } else { "0" }, [1, -1]),
        ("all", "source", "2e7*exp(-5*((X - 0.7 - T)^2 + (Y - 0.4)^2))", [-3, -1]),
        ("all", "initial", "20 + Y", [0, 0]),
    ];
    for (on, name, text, unit) in data {
        problem.set_on(on, name, field(text, unit)).unwrap();
    }
    let sides = geometry
        .topology()
        .boundary()
        .into_iter()
        .map(|(patch, side)| geometry.side_name(patch, side));
    let sides: Vec<String> = sides.collect();
    problem.set_boundary(&sides[0], "value", field("20 + Y + 9*sin(3*T)", [0, 0])).unwrap();
    let cooled = &sides[sides.len() - 1];
    problem.set_boundary(cooled, "transfer", field("900 + 99*Y", [-2, -1])).unwrap();
    problem.set_boundary(cooled, "ambient", 20.0).unwrap();
    problem.set_boundary(cooled, "flux", field("1e4*sin(5*T + Y)", [-2, -1])).unwrap();
    problem.add_mean("mean", "1", &[]).unwrap();
    problem.add_point("point", &[0.7 * length; 2][..d]).unwrap();
    problem
}

fn settings(d: usize, slabs: usize) -> Options {
    options![
        "splines.cells" => [4, 2][d - 1],
        "adapt.max_steps" => [3, 1][d - 1],
        "slabs.count" => slabs,
        "solver.method" => "multigrid",
        "bound.bracket_refinements" => 0,
        "record.samples" => 7,
        "record.balance" => true,
    ]
}

/// All that a run gives, but for its times.
fn results(solver: &Solver) -> (Report, Vec<f64>) {
    let mut report = solver.report().clone();
    assert!(report.guaranteed() && report.steps.len() > 1, "{report:?}");
    report.steps.iter_mut().for_each(|step| step.seconds = Seconds::default());
    report.slabs.iter_mut().for_each(|slab| slab.seconds = 0.0);
    (report, coefficients(solver))
}

#[test]
fn threads_and_pauses_change_no_bit() {
    for (d, moves, slabs) in KINDS {
        let (problem, options) = (workpiece(d, moves, SI), settings(d, slabs));
        let unbroken = finished(problem.clone(), options.clone());
        let options = options.with("run.threads", 3).unwrap().with("slabs.pause", true).unwrap();
        let mut paused = Solver::new(problem, options).unwrap();
        (1..slabs).for_each(|_| assert_eq!(paused.run().unwrap(), Outcome::Paused));
        assert_eq!(paused.run().unwrap(), Outcome::Completed);
        assert_eq!(results(&unbroken), results(&paused));
    }
}

#[test]
fn units_change_no_mesh_and_no_relative_bound() {
    for (d, moves, slabs) in KINDS {
        let [a, b] = [SI, [1e3, 1.0 / 3600.0]]
            .map(|units| finished(workpiece(d, moves, units), settings(d, slabs)));
        assert!(a.cells().eq(b.cells()), "{d}+1, {moves}");
        let [(a, _), (b, _)] = [&a, &b].map(results);
        for (a, b) in a.steps.iter().zip(&b.steps) {
            assert_eq!((a.unknowns, a.iterations), (b.unknowns, b.iterations));
            assert_close(a.bound.upper / a.bound.norm, b.bound.upper / b.bound.norm, 1e-6);
        }
        for (a, b) in a.outputs.iter().zip(&b.outputs) {
            let [a, b] = [a, b].map(|own| own.values.iter().chain(own.interval.iter().flatten()));
            let size = largest(a.clone().copied());
            assert!(a.zip(b).all(|(a, b)| (a - b).abs() <= 1e-6 * size), "{d}+1, {moves}");
        }
    }
}

#[test]
fn a_coefficient_that_fails_in_any_slab_leaves_the_solver_as_it_was() {
    let calls_left = Arc::new(AtomicUsize::new(usize::MAX));
    let counter = calls_left.clone();
    let diffusivity = Callback::new(move |x, _, values| {
        counter.fetch_update(SeqCst, SeqCst, |left| left.checked_sub(1)).or(Err("no data"))?;
        values.iter_mut().zip(x).for_each(|(value, x)| *value = 45.0 + 100.0 * x);
        Ok(())
    });
    let mut problem = workpiece(1, true, SI);
    let diffusivity = diffusivity.thread_safe(true).feature_size(Some(0.02), Some(90.0)).unwrap();
    problem.set_on("1", "diffusivity", Field::callback(diffusivity)).unwrap();
    let undisturbed = finished(problem.clone(), settings(1, 3));
    let calls = usize::MAX - calls_left.load(SeqCst);

    let mut solver =
        Solver::new(problem, settings(1, 3).with("slabs.pause", true).unwrap()).unwrap();
    solver.run().unwrap();
    let calls = calls - (usize::MAX - calls - calls_left.load(SeqCst));
    solver.set_option("slabs.pause", false).unwrap();
    for fifth in 0..=5 {
        calls_left.store((calls - 1) * fifth / 5, SeqCst);
        assert_refused(&mut solver, ErrorKind::Callback, Solver::run);
    }
    calls_left.store(usize::MAX, SeqCst);
    solver.run().unwrap();
    assert_eq!(results(&solver), results(&undisturbed));
}
