//! Spots that move along several axes of a box: sources that are sums of products, whose factors share the time.

use std::f64::consts::PI;

use chronospline::spline::Rule;
use chronospline::{Geometry, Outcome, Solver};
use fastrand::Rng;

use crate::rectangles::{boxes, disguised};
use crate::setup::{
    assert_close, assert_encloses, between, bounded, bounded_zero, coefficients, error, for_seeds,
    formula, heated, known, largest, last,
};
use crate::shapes::unit_box;

/// A Gaussian on a straight path through the unit square.
#[derive(Clone, Copy)]
struct Spot {
    start: [f64; 2],
    velocity: [f64; 2],
    sharpness: f64,
}

impl Spot {
    fn random(rng: &mut Rng, sharpness: f64) -> Self {
        let start = [(); 2].map(|()| between(rng, 0.3, 0.5));
        Self { start, velocity: [(); 2].map(|()| between(rng, -0.1, 0.3)), sharpness }
    }

    fn formula(self) -> String {
        let Self { start: [x, y], velocity: [u, v], sharpness } = self;
        format!("exp(-{sharpness}*((x - {x} - ({u})*t)^2 + (y - {y} - ({v})*t)^2))")
    }

    fn value(self, [x, y, t]: [f64; 3]) -> f64 {
        let offset = |i: usize, at: f64| at - self.start[i] - self.velocity[i] * t;
        (-self.sharpness * (offset(0, x).powi(2) + offset(1, y).powi(2))).exp()
    }
}

/// `‖f − I f‖` on the unit cube with so many equal cells and Gauss points per axis.
fn interpolation_error(f: impl Fn([f64; 3]) -> f64, cells: usize, points: usize) -> f64 {
    let [coarse, fine] = [Rule::gauss(points), Rule::gauss(points + 4)];
    let indices = |n: usize| (0..n.pow(3)).map(move |k| [k / (n * n), k / n % n, k % n]);
    let lagrange: Vec<Vec<f64>> =
        fine.points.iter().map(|&x| coarse.lagrange(x).collect()).collect();
    let mut square = 0.0;
    for cell in indices(cells) {
        let at = |rule: &Rule, q: [usize; 3]| {
            f([0, 1, 2].map(|a| (cell[a] as f64 + rule.points[q[a]]) / cells as f64))
        };
        let samples: Vec<f64> = indices(points).map(|q| at(&coarse, q)).collect();
        for q @ [i, j, k] in indices(fine.count()) {
            let terms = indices(points).zip(&samples);
            let interpolant: f64 = terms
                .map(|([a, b, c], f)| lagrange[i][a] * lagrange[j][b] * lagrange[k][c] * f)
                .sum();
            square += fine.weights[i]
                * fine.weights[j]
                * fine.weights[k]
                * (at(&fine, q) - interpolant).powi(2);
        }
    }
    (square / cells.pow(3) as f64).sqrt()
}

/// The bound on that norm, for the zero spline of degree 2 on 8 cells per axis.
fn enclosed_error(source: &str) -> f64 {
    let options = options!["splines.cells" => 8, "splines.degree" => 2, "bound.flux_degree" => 5,
        "adapt.refinement" => "local", "bound.second" => true];
    let solver: Solver = bounded_zero(heated(unit_box(2), formula(source)), options);
    let bound = &last(&solver).bound;
    assert!(bound.verdict.guaranteed(), "{source}: {bound:?}");
    bound.parts.source * PI * 2f64.sqrt()
}

#[test]
fn the_error_of_interpolating_two_spots_is_enclosed() {
    for_seeds(0..4, |rng| {
        let [wide, narrow] =
            [30.0, between(rng, 100.0, 900.0)].map(|sharpness| Spot::random(rng, sharpness));
        let enclosed = enclosed_error(&format!("{} - 2*y*t*{}", wide.formula(), narrow.formula()));
        let exact =
            interpolation_error(|at| wide.value(at) - 2.0 * at[1] * at[2] * narrow.value(at), 8, 5);
        assert!(exact <= enclosed && enclosed <= 30.0 * exact, "{enclosed} for {exact}");
    });
}

/// The Gauss points see almost nothing of this spot, so the term must be about its whole norm.
#[test]
fn a_moving_spot_cannot_hide_between_the_gauss_points() {
    let spot = Spot { start: [0.3117, 0.4413], velocity: [0.002, -0.001], sharpness: 1e6 };
    let norm = (0.5 * PI / spot.sharpness).sqrt();
    assert!(enclosed_error(&spot.formula()) >= norm);
}

#[test]
fn a_sum_of_products_gives_the_solution_of_the_same_source_in_another_form() {
    for_seeds(0..10, |rng| {
        let d = rng.usize(2..=3);
        let geometry = Geometry::new(boxes(rng, d).patches()[..1].to_vec()).unwrap();
        let last = ["y", "z"][d - 2];
        let source = format!(
            "(x - {last}*t)^2*exp(-9*((x - 0.2*t)^2 + (y - t/7)^2)) + step(t - 0.5)*{last}"
        );
        let options =
            options!["splines.degree" => 3, "splines.cells" => 4, "solver.method" => "direct"];
        let [sum, other] = [source.clone(), disguised(&source, d)].map(|source| {
            coefficients(&bounded(heated(geometry.clone(), formula(&source)), options.clone()))
        });
        let gap = largest(sum.iter().zip(&other).map(|(a, b)| a - b));
        assert!(gap <= 1e-10 * largest(other), "{gap}");
    });
}

#[test]
fn the_majorant_of_a_moving_spot_holds_the_true_error() {
    let mut sharpest = f64::INFINITY;
    for_seeds(0..12, |rng| {
        let sharpness = between(rng, 20.0, 300.0);
        let spot = Spot::random(rng, sharpness);
        let cells = [(); 3].map(|()| rng.usize(14..20));
        let options = options!["splines.degree" => rng.usize(3..=5), "splines.cells" => &cells[..]];
        let mut solver = bounded(known(unit_box(2), &spot.formula()), options);
        let factor = [1.0, 0.9, 0.0][rng.usize(..3)];
        solver
            .set_solution(&coefficients(&solver).iter().map(|c| factor * c).collect::<Vec<_>>())
            .unwrap();
        solver.bound().unwrap();
        let (bound, error) = (&last(&solver).bound, error(&solver).energy);
        assert_encloses(bound, error);
        sharpest = sharpest.min(bound.majorant / error);
    });
    assert!(sharpest < 1.5, "{sharpest}");
}

#[test]
fn the_error_identity_on_a_large_tensor_mesh_is_the_norm_of_the_true_error() {
    let spot = Spot { start: [0.35, 0.4], velocity: [0.3, 0.2], sharpness: 500.0 };
    let options = options!["splines.degree" => 5, "splines.cells" => [48, 50, 33]];
    let mut solver = bounded(known(unit_box(2), &spot.formula()), options);
    let identity = solver.identity().unwrap();
    assert_close(identity, error(&solver).operator, 1e-4);
}

#[test]
fn a_laser_on_a_circle_converges_on_a_tensor_mesh() {
    let mut problem =
        chronospline::Problem::new(Geometry::cuboid(&[0.05, 0.05]).unwrap(), 0.0, 4.0).unwrap();
    let power = "2e9*exp(-((x - 0.025 - 0.012*cos(t))^2 + (y - 0.025 - 0.012*sin(t))^2)/0.002^2)";
    problem.set_source(formula(power)).unwrap();
    problem.set_initial(20.0).unwrap();
    problem.set_diffusivity(30.0).unwrap();
    problem.set("capacity", 4.7e6).unwrap();
    let mut solver = Solver::new(problem, chronospline::Options::default()).unwrap();
    assert_eq!(solver.run().unwrap(), Outcome::Converged);
    let step = last(&solver);
    assert!(step.bound.verdict.guaranteed() && step.levels == 1, "{step:?}");
}

/// Dense matrices along this axis of time would take 30 GB.
#[test]
fn a_moving_spot_may_have_very_many_steps() {
    let spot = Spot { start: [0.3, 0.4], velocity: [0.3, 0.2], sharpness: 2.0 };
    let options = options!["splines.degree" => 2, "splines.cells" => [1, 1, 25_000]];
    let mut solver = Solver::new(heated(unit_box(2), formula(&spot.formula())), options).unwrap();
    solver.assemble().unwrap();
    solver.solve().unwrap();
    assert!((0.01..1.0).contains(&largest(coefficients(&solver))));
}
