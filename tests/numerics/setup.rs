//! Short ways to pose, solve and check a problem.

use chronospline::adapt::{Bound, Evaluation, Step};
use chronospline::bound::TrueError;
use chronospline::mesh::{Axes, Mark};
use chronospline::problem::Points;
use chronospline::{Callback, Field, Formula, Geometry, Location, Options, Problem, Solver};
use fastrand::Rng;

/// Options from keys and values, on one thread unless they say otherwise.
macro_rules! options {
    ($($key:expr => $value:expr),* $(,)?) => {
        chronospline::Options::default()
            .with("run.threads", 1)
            $(.and_then(|options| options.with($key, $value)))*
            .unwrap()
    };
}

/// Example 3 of Langer, Matculevich and Repin.
pub const PEAK: &str = "(x^2 - x)*(t^2 - t)*exp(-100*((x - 0.8)^2 + (t - 0.05)^2))";

pub fn formula(text: &str) -> Formula {
    Formula::parse(text).unwrap_or_else(|error| panic!("{text}: {error}"))
}

/// The problem on the times 0 to 1 whose data all comes from `exact`.
pub fn known(geometry: impl Into<Geometry>, exact: &str) -> Problem {
    let mut problem = Problem::new(geometry.into(), 0.0, 1.0).unwrap();
    problem.set_exact(formula(exact)).unwrap();
    problem
}

/// A smooth function that no spline matches, on the boundary or at the start.
pub fn smooth(dimension: usize) -> &'static str {
    [
        "sin(2*x + t + 0.3)*exp(-t) + x",
        "sin(x + 0.7*y + t)*cos(y - t) + x",
        "sin(x + 0.7*y + t)*cos(z - 0.5*y - t) + x",
    ][dimension - 1]
}

pub fn solve_and_bound(solver: &mut Solver) {
    solver.assemble().unwrap();
    solver.solve().unwrap();
    solver.bound().unwrap();
}

/// One more step of the adaptive loop.
pub fn adapt(solver: &mut Solver) {
    solver.mark().unwrap();
    solver.refine().unwrap();
    solve_and_bound(solver);
}

/// A solver that has solved and bounded on its first mesh.
pub fn bounded(problem: Problem, options: Options) -> Solver {
    let mut solver = Solver::new(problem, options).unwrap();
    solve_and_bound(&mut solver);
    solver
}

/// A solver whose run did what was asked.
pub fn finished(problem: Problem, options: Options) -> Solver {
    let mut solver = Solver::new(problem, options).unwrap();
    let outcome = solver.run().unwrap();
    assert!(outcome.succeeded(), "{outcome:?} at {:?}", last(&solver));
    solver
}

pub fn last(solver: &Solver) -> &Step {
    solver.report().steps.last().unwrap()
}

pub fn error(solver: &Solver) -> TrueError {
    last(solver).error.unwrap()
}

pub fn coefficients(solver: &Solver) -> Vec<f64> {
    solver.solution().unwrap().coefficients().to_vec()
}

pub fn unknowns(solver: &Solver) -> usize {
    solver.functions().count()
}

pub fn at(solver: &Solver, parameters: [f64; 3], time: f64) -> Evaluation {
    solver.evaluate(&[Location::Parameter(0, parameters, time)]).unwrap()[0]
}

#[track_caller]
pub fn assert_encloses(bound: &Bound, error: f64) {
    assert!(bound.verdict.guaranteed(), "{:?}", bound.verdict);
    assert!(bound.lower <= error && error <= bound.upper, "the error is {error:e}: {bound:#?}");
    assert!(bound.upper <= bound.majorant, "{bound:#?}");
}

/// Every step so far is guaranteed, and rightly so.
#[track_caller]
pub fn assert_bounds_hold(solver: &Solver) {
    assert!(!solver.report().steps.is_empty());
    for step in &solver.report().steps {
        assert_encloses(&step.bound, step.error.unwrap().energy);
    }
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64, share: f64) {
    assert!((found - expected).abs() <= share * expected.abs(), "{found:e}, not {expected:e}");
}

pub fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().map(f64::abs).max_by(f64::total_cmp).unwrap_or(0.0)
}

pub fn between(rng: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * rng.f64()
}

/// Every order of magnitude between the two is as likely.
pub fn magnitude(rng: &mut Rng, low: f64, high: f64) -> f64 {
    between(rng, low.ln(), high.ln()).exp()
}

pub fn random_location(rng: &mut Rng) -> Location {
    Location::Parameter(0, [rng.f64(), rng.f64(), rng.f64()], rng.f64())
}

/// A few cells, the finest preferred so that levels pile up, each with axes of its own.
pub fn random_marks(rng: &mut Rng, solver: &Solver) -> Vec<Mark> {
    let (count, dimension) = (solver.cells().count(), solver.problem().dimension());
    let mark = |_| {
        let first = if rng.bool() { count - count.div_ceil(8) } else { 0 };
        let mut one = [false; 4];
        one[rng.usize(..dimension)] = true;
        let axes = [Axes::ALL, Axes::SPACE, Axes::TIME, Axes(one)][rng.usize(..4)];
        Mark { cell: rng.usize(first..count), axes }
    };
    (0..[3, 2, 1][dimension - 1]).map(mark).collect()
}

pub fn refine(solver: &mut Solver, marks: &[Mark]) {
    solver.set_marks(marks).unwrap();
    solver.refine().unwrap();
}

/// Checks each seed, and names the one that fails.
pub fn for_seeds(seeds: std::ops::Range<u64>, mut check: impl FnMut(&mut Rng)) {
    struct Seed(u64);
    impl Drop for Seed {
        fn drop(&mut self) {
            if std::thread::panicking() {
                eprintln!("failed with seed {}", self.0);
            }
        }
    }
    for seed in seeds.map(Seed) {
        check(&mut Rng::with_seed(seed.0));
    }
}

/// A callback with the values of a formula, of which the library sees nothing else.
pub fn sampled(formula: Formula, dimension: usize) -> Callback {
    let callback = Callback::new(move |x, times, values| {
        let padded = |point: &[f64]| std::array::from_fn(|i| point.get(i).copied().unwrap_or(0.0));
        let space: Vec<[f64; 3]> = x.chunks(dimension).map(padded).collect();
        formula.evaluate(Points::Scattered { space: &space, times }, values);
        Ok(())
    });
    callback.thread_safe(true)
}

/// The problem on the times 0 to 1 with this source, and zero for all other data.
pub fn heated(geometry: impl Into<Geometry>, source: impl Into<Field>) -> Problem {
    let mut problem = Problem::new(geometry.into(), 0.0, 1.0).unwrap();
    problem.set_source(source).unwrap();
    set_all_sides(&mut problem, 0.0);
    problem
}

pub fn set_all_sides(problem: &mut Problem, value: impl Into<Field>) {
    problem.set_boundary("all", "value", value).unwrap();
}

/// A solver that has bounded the error of the spline 0, which is the solution's own norm.
pub fn bounded_zero(problem: Problem, options: Options) -> Solver {
    let mut solver = Solver::new(problem, options).unwrap();
    solver.set_solution(&vec![0.0; unknowns(&solver)]).unwrap();
    solver.bound().unwrap();
    solver
}
