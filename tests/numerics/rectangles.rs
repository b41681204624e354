//! Rectangles and sources that are products take short cuts, which must give what the general ways give.

use std::array::from_fn;
use std::f64::consts::PI;

use chronospline::{Geometry, Options, Patch, Problem, Solver};
use fastrand::Rng;

use crate::setup::{
    assert_close, assert_encloses, between, bounded, bounded_zero, coefficients, error, for_seeds,
    formula, heated, known, largest, last, magnitude, random_marks, refine, solve_and_bound,
};
use crate::shapes::{mapped, unit_box};

/// One box or two in a row, whose parameters may run along any coordinates and in any direction.
pub fn boxes(rng: &mut Rng, d: usize) -> Geometry {
    let lengths: [f64; 3] = from_fn(|_| magnitude(rng, 0.02, 1.0));
    let place = |index: usize| -> Patch {
        let (turns, is_flipped) = (rng.usize(..d), rng.bool());
        mapped(&unit_box(d), |unit| {
            let mut x: [f64; 3] = from_fn(|i| if i < d { unit[(i + turns) % d] } else { 0.0 });
            x[0] = index as f64 + if is_flipped { 1.0 - x[0] } else { x[0] };
            from_fn(|i| lengths[i] * x[i])
        })
    };
    let patches: Vec<Patch> = (0..2).map(place).collect();
    Geometry::new(patches[..rng.usize(1..=2)].to_vec()).unwrap()
}

/// A spot that moves along `x`, and is about as wide as a cell.
fn spot(rng: &mut Rng, geometry: &Geometry) -> String {
    let hull = geometry.bounding_box();
    let square = |i: usize| {
        let path = format!("{} + {}*t", between(rng, 0.0, 0.5), if i == 0 { 0.4 } else { 0.0 });
        format!("({}/{} - ({path}))^2", ["x", "y", "z"][i], hull[i].width())
    };
    format!("5*exp(-8*({}))", (0..geometry.dimension()).map(square).collect::<Vec<_>>().join(" + "))
}

/// The same function, in a form that is no sum of products.
pub fn disguised(source: &str, d: usize) -> String {
    format!("{source} + 1e-200*sin({} + t)", ["x", "x + y", "x + y + z"][d - 1])
}

fn random_problem(rng: &mut Rng, d: usize) -> Problem {
    let geometry = boxes(rng, d);
    let source = spot(rng, &geometry);
    let source = ["2".to_owned(), disguised(&source, d), source][rng.usize(..3)].clone();
    let mut problem = Problem::new(geometry, 0.0, 1.0).unwrap();
    problem.set_source(formula(&source)).unwrap();
    problem.set_initial(1.0).unwrap();
    for patch in 1..=problem.geometry().patches().len() {
        let mut set =
            |name: &str, value: f64| problem.set_on(&patch.to_string(), name, value).unwrap();
        set("capacity", magnitude(rng, 0.1, 100.0));
        set("reaction", f64::from(rng.bool()));
        for x in "xyz".chars().take(d) {
            set(&format!("diffusivity.{x}{x}"), magnitude(rng, 0.01, 1.0));
        }
    }
    for (patch, side) in problem.geometry().topology().boundary() {
        let on = problem.geometry().side_name(patch, side);
        let (name, value) =
            [("value", "1"), ("flux", "sin(3*t + x)"), ("transfer", "4")][rng.usize(..3)];
        problem.set_boundary(&on, name, formula(value)).unwrap();
        if name == "transfer" {
            problem.set_boundary(&on, "ambient", 0.5).unwrap();
        }
    }
    problem
}

fn fixed_mesh(d: usize, degree: usize) -> Options {
    options!["splines.degree" => degree, "splines.cells" => [7, 3, 2][d - 1], "bound.flux_degree" => degree + 3]
}

#[test]
fn the_flux_from_coefficients_is_that_from_the_gauss_points() {
    for_seeds(0..36, |rng| {
        let d = [1, 2, 2, 3][rng.usize(..4)];
        let problem = random_problem(rng, d);
        // A flow of no effect is enough to take the general way.
        let mut flowing = problem.clone();
        flowing.set("velocity.x", 1e-200).unwrap();
        let options = fixed_mesh(d, if d == 3 { 2 } else { rng.usize(2..=4) });
        let [mut modal, mut sampled] =
            [problem, flowing].map(|problem| bounded(problem, options.clone()));
        if rng.bool() {
            let marks = random_marks(rng, &modal);
            for solver in [&mut modal, &mut sampled] {
                refine(solver, &marks);
                solve_and_bound(solver);
            }
        }
        sampled.set_solution(&coefficients(&modal)).unwrap();
        sampled.bound().unwrap();
        let [modal, sampled] = [&modal, &sampled].map(|solver| last(solver).bound.parts);
        assert!(modal.quadrature == 0.0 && modal.flux > 0.0, "{modal:?}");
        // The flux differs only by what the Gauss points do not see of it, which is orthogonal to the rest.
        let unseen = (modal.flux.powi(2) - sampled.flux.powi(2)) / modal.flux.powi(2);
        let most = (sampled.quadrature / modal.flux).powi(2);
        assert!((-1e-7..=most + 1e-7).contains(&unseen), "{modal:?}\n{sampled:?}");
        assert!(
            (modal.equilibrium - sampled.equilibrium).abs() <= 1e-5 * modal.flux,
            "{modal:?}\n{sampled:?}"
        );
    });
}

#[test]
fn a_product_gives_the_solution_of_the_same_source_in_another_form() {
    for_seeds(0..12, |rng| {
        let d = rng.usize(2..=3);
        let geometry = boxes(rng, d);
        let source = spot(rng, &geometry);
        let options = fixed_mesh(d, 2).with("solver.method", "direct").unwrap();
        let [product, other] = [source.clone(), disguised(&source, d)].map(|source| {
            coefficients(&bounded(heated(geometry.clone(), formula(&source)), options.clone()))
        });
        let gap = largest(product.iter().zip(&other).map(|(a, b)| a - b));
        assert!(gap <= 1e-11 * largest(other), "{gap}");
    });
}

/// A mesh on which one box gets the flux and the norms that are tensor products.
fn large_mesh(rng: &mut Rng, d: usize) -> Options {
    let cells: Vec<usize> =
        (0..=d).map(|_| if d == 2 { rng.usize(14..20) } else { rng.usize(5..7) }).collect();
    options!["splines.degree" => 3, "splines.cells" => &cells[..], "bound.bracket_refinements" => 0]
}

/// With a flow of no effect, all is found cell by cell.
#[test]
fn a_large_tensor_mesh_gives_the_norms_and_nearly_the_bound_of_its_cells() {
    let mut ratios = Vec::new();
    for_seeds(0..14, |rng| {
        let d = rng.usize(2..=3);
        let mut problem = Problem::new(
            Geometry::new(boxes(rng, d).patches()[..1].to_vec()).unwrap(),
            1.0,
            1.0 + magnitude(rng, 0.01, 1.0),
        )
        .unwrap();
        let source = [spot(rng, problem.geometry()), "2".to_owned(), "sin(3*t)".to_owned()]
            [rng.usize(..3)]
        .clone();
        problem.set_source(formula(&source)).unwrap();
        problem.set_initial(1.0).unwrap();
        problem.set_diffusivity(magnitude(rng, 1e-3, 1.0)).unwrap();
        problem.set("reaction", f64::from(rng.bool())).unwrap();
        for (patch, side) in problem.geometry().topology().boundary() {
            let on = problem.geometry().side_name(patch, side);
            let mut set = |name: &str, value: f64| problem.set_boundary(&on, name, value).unwrap();
            match rng.usize(..3) {
                0 => set("value", 1.0),
                1 => set("flux", between(rng, -1.0, 1.0)),
                _ => {
                    set("transfer", magnitude(rng, 1e-6, 1e3));
                    set("ambient", 0.5);
                }
            }
        }
        let mut flowing = problem.clone();
        flowing.set("velocity.x", 1e-200).unwrap();
        let options = large_mesh(rng, d);
        let [mut tensor, mut by_cells] =
            [problem, flowing].map(|problem| bounded(problem, options.clone()));
        let mut all = coefficients(&tensor);
        let gap = largest(all.iter().zip(coefficients(&by_cells)).map(|(a, b)| a - b));
        assert!(gap <= 1e-3 * largest(all.iter().copied()), "{gap}");
        // The flux must also serve a spline that solves nothing.
        let factor = if rng.bool() { 1.0 } else { 1.01 };
        all.iter_mut().for_each(|coefficient| *coefficient = 1.0 + factor * (*coefficient - 1.0));
        for solver in [&mut tensor, &mut by_cells] {
            solver.set_solution(&all).unwrap();
            solver.bound().unwrap();
            solver.bracket().unwrap();
        }
        let [tensor, by_cells] = [&tensor, &by_cells].map(|solver| &last(solver).bound);
        assert_close(tensor.norm, by_cells.norm, 1e-10);
        assert_close(tensor.variation.unwrap(), by_cells.variation.unwrap(), 1e-8);
        assert!(
            tensor.lower <= by_cells.upper && by_cells.lower <= tensor.upper,
            "{tensor:?}\n{by_cells:?}"
        );
        ratios.push(tensor.majorant / by_cells.majorant);
    });
    // Neither flux is the least of all, so either may win.
    ratios.sort_by(f64::total_cmp);
    assert!(ratios[0] > 0.5 && ratios[ratios.len() - 1] < 2.0, "{ratios:?}");
    assert_close(ratios[ratios.len() / 2], 1.0, 0.05);
}

/// The solution has constant data on its sides and a source that is a product.
#[test]
fn the_bounds_on_a_large_tensor_mesh_hold_the_true_error() {
    let mut sharpest = f64::INFINITY;
    for_seeds(0..24, |rng| {
        let d = rng.usize(2..=3);
        let [wave, rate, conductivity] =
            [between(rng, 1.0, 9.0), between(rng, -20.0, 2.0), magnitude(rng, 1e-3, 10.0)];
        // At x = 1 the flux of cos(k x) is k tan(k) times its value.
        let wave = if wave.tan() > 0.0 { wave } else { wave + 0.5 * PI };
        let across = ["sin(2*pi*y)", "sin(2*pi*y)*cos(pi*z)"][d - 2];
        let shape = format!("cos({wave}*x)*{across}*exp({rate}*t)");
        let decay = conductivity * (wave * wave + [4.0, 5.0][d - 2] * PI * PI);
        let mut problem = known(unit_box(d), &format!("7 + {shape}"));
        problem.set_diffusivity(conductivity).unwrap();
        problem.set_source(formula(&format!("{}*{shape}", rate + decay))).unwrap();
        for (patch, side) in problem.geometry().topology().boundary() {
            let on = problem.geometry().side_name(patch, side);
            let mut set = |name: &str, value: f64| problem.set_boundary(&on, name, value).unwrap();
            match (side.axis(), side.is_upper()) {
                (0, true) => {
                    set("transfer", conductivity * wave * wave.tan());
                    set("ambient", 7.0);
                }
                (1, _) => set("value", 7.0),
                _ => set("flux", 0.0),
            }
        }
        let mut solver = bounded(problem, large_mesh(rng, d));
        let factor = [1.0, 0.9, 0.0][rng.usize(..3)];
        solver
            .set_solution(
                &coefficients(&solver).iter().map(|c| 7.0 + factor * (c - 7.0)).collect::<Vec<_>>(),
            )
            .unwrap();
        solver.bound().unwrap();
        solver.bracket().unwrap();
        let (bound, error) = (&last(&solver).bound, error(&solver).energy);
        assert_encloses(bound, error);
        assert!(error <= bound.majorant, "{bound:?}, {error}");
        sharpest = sharpest.min(bound.majorant / error);
    });
    // So a part that the flux left out would show.
    assert!(sharpest < 1.1, "{sharpest}");
}

/// The Gauss points see nothing of these peaks, so the term must be the whole norm of the source.
#[test]
fn a_product_hides_no_peak_between_the_gauss_points() {
    let width = 1e-3;
    let across = |sharp: i32| (width * (0.5 * std::f64::consts::PI).sqrt()).powi(sharp).sqrt();
    let peak = |x: &str| format!("exp(-(({x} - 0.3717)/{width})^2)");
    for (source, norm) in [
        (format!("{}*{}", peak("x"), peak("y")), across(2)),
        (format!("{}*3*t*y", peak("x")), across(1)),
        (format!("{}*{}*{}", peak("x"), peak("t"), peak("y")), across(3)),
        (peak("t"), across(1)),
    ] {
        let options =
            options!["splines.cells" => 1, "adapt.refinement" => "local", "bound.second" => true];
        let solver: Solver = bounded_zero(heated(unit_box(2), formula(&source)), options);
        let bound = &last(&solver).bound;
        let friedrichs = 1.0 / (std::f64::consts::PI * 2f64.sqrt());
        assert!(
            bound.verdict.guaranteed() && bound.parts.source >= friedrichs * norm,
            "{source}: {bound:?}"
        );
        assert_close(bound.parts.source, friedrichs * norm, 1.5);
    }
}
