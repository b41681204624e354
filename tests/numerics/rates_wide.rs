//! The error and its bound fall at the optimal rate with every kind of material, side and domain.

use chronospline::{Definitions, Formula, Geometry, Interpolation, Problem, Table};
use fastrand::Rng;

use crate::layouts::lattice;
use crate::setup::*;
use crate::shapes::{mapped, unit_box};

/// The first `d` coordinates' part of a text that is written for two.
fn in_dimension(d: usize, text: &str) -> String {
    if d == 1 { text.replace('y', "0.3") } else { text.to_owned() }
}

fn wave(d: usize) -> Problem {
    known(unit_box(d), &in_dimension(d, "sin(3*x + 2*y + t + 0.3)"))
}

fn with(mut problem: Problem, data: &[(&str, &str)]) -> Problem {
    let d = problem.dimension();
    for (name, text) in data.iter().filter(|(name, _)| d > 1 || !name.contains(".y")) {
        problem.set(name, formula(&in_dimension(d, text))).unwrap();
    }
    problem
}

fn cooled(mut problem: Problem, on: &str, transfer: &str) -> Problem {
    let transfer = formula(&in_dimension(problem.dimension(), transfer));
    problem.set_boundary(on, "transfer", transfer).unwrap();
    problem
}

/// With degrees 2 and 3 in 1+1, and 2 in 2+1.
#[track_caller]
fn assert_rates(dimensions: &[usize], slabs: usize, problem: impl Fn(usize) -> Problem) {
    let all =
        [(1, 2, [[12, 12], [24, 24]]), (1, 3, [[12, 12], [24, 24]]), (2, 2, [[4, 2], [8, 4]])];
    for (d, degree, meshes) in all.into_iter().filter(|own| dimensions.contains(&own.0)) {
        let [coarse, fine] = meshes.map(|[in_space, in_time]| {
            let options = options![
                "splines.degree" => degree,
                "splines.cells" => &[vec![in_space; d], vec![in_time]].concat()[..],
                "slabs.count" => slabs,
                "adapt.max_steps" => 0,
                "bound.bracket" => "never",
            ];
            let solver = finished(problem(d), options);
            assert_bounds_hold(&solver);
            [error(&solver).energy, last(&solver).bound.majorant]
        });
        let ([of_error, of_bound], p) =
            ([0, 1].map(|k| (coarse[k] / fine[k]).log2()), degree as f64);
        println!(
            "{d}+1, degree {degree}: rate {of_error:.2}, and {of_bound:.2} for the majorant, at {:.2} errors",
            fine[1] / fine[0]
        );
        assert!(
            (p - 0.15..p + 0.75).contains(&of_error),
            "{d}+1, degree {degree}: rate {of_error}"
        );
        assert!(fine[1] < 10.0 * fine[0], "{d}+1, degree {degree}: {fine:?}");
        assert!(
            of_bound >= p - 0.15,
            "{d}+1, degree {degree}: the majorant has the rate {of_bound}"
        );
    }
}

const BOTH: &[usize] = &[1, 2];
const TENSOR: [(&str, &str); 3] = [
    ("diffusivity.xx", "2 + x*y"),
    ("diffusivity.xy", "0.5*cos(x + y)"),
    ("diffusivity.yy", "1 + x"),
];
const FLOW: [(&str, &str); 2] = [("velocity.x", "1 + 0.5*x*y"), ("velocity.y", "t - x")];

#[test]
fn capacity() {
    assert_rates(BOTH, 1, |d| with(wave(d), &[("capacity", "2 + sin(2*x + y) + 0.3*t")]));
}

#[test]
fn scalar_diffusivity() {
    assert_rates(BOTH, 1, |d| with(wave(d), &[("diffusivity", "2 + sin(2*x + y)")]));
}

#[test]
fn tensor_diffusivity() {
    assert_rates(&[2], 1, |d| with(wave(d), &TENSOR));
}

#[test]
fn unsteady_diffusivity() {
    assert_rates(BOTH, 1, |d| with(wave(d), &[("diffusivity", "2 + sin(x + y - 2*t)")]));
}

#[test]
fn reaction_of_both_signs() {
    assert_rates(BOTH, 1, |d| with(wave(d), &[("reaction", "20*x*x - 1 + y")]));
}

#[test]
fn advection() {
    assert_rates(BOTH, 1, |d| with(wave(d), &FLOW));
}

#[test]
fn flux_sides() {
    assert_rates(BOTH, 1, |d| cooled(wave(d), ["left", "left, top"][d - 1], "0"));
}

#[test]
fn convective_sides() {
    assert_rates(BOTH, 1, |d| cooled(wave(d), "all", "3 + x + y*t"));
}

#[test]
fn an_insulated_body() {
    assert_rates(BOTH, 1, |d| {
        let mut problem =
            known(unit_box(d), &in_dimension(d, "t + cos(pi*x)*cos(pi*y)*sin(t + 1)"));
        problem.set_boundary("all", "flux", 0.0).unwrap();
        problem
    });
}

fn two_boxes(d: usize) -> Geometry {
    Geometry::new(lattice(&mut Rng::with_seed(1), d, &[[0; 3], [1, 0, 0]], 1, 0.0)).unwrap()
}

/// Two boxes that meet where `x` is 1. The second conducts 100 times as well along that axis.
fn layered(geometry: Geometry, x: &str, diffusivity: &str) -> Problem {
    let (d, mut problem) =
        (geometry.dimension(), Problem::new(geometry.clone(), 0.0, 1.0).unwrap());
    for (index, patch) in geometry.patches().iter().enumerate() {
        let contrast = if patch.point([0.5; 3]).position[0] < 1.0 { 1 } else { 100 };
        let data = [
            ("exact", format!("sin(3*({x} - 1)/{contrast} + y + t)")),
            ("diffusivity", diffusivity.to_owned()),
            ("diffusivity.xx", format!("{contrast}*({diffusivity})")),
            ("capacity", format!("(1 + 1/{contrast})*(2 + x*y)")),
        ];
        for (name, text) in data {
            problem
                .set_on(&(index + 1).to_string(), name, formula(&in_dimension(d, &text)))
                .unwrap();
        }
    }
    problem
}

#[test]
fn several_patches_with_a_jump() {
    assert_rates(BOTH, 1, |d| layered(two_boxes(d), "x", "1"));
}

/// The domain that is stretched by `1 + t/4` along x, and sheared.
fn stretched(first: Geometry) -> Geometry {
    let moved = |patch| mapped(patch, |[x, y, z]| [1.25 * x, y + 0.1 * x, z]);
    let last = Geometry::new(first.patches().iter().map(moved).collect()).unwrap();
    Geometry::moving(vec![first, last], &[0.0, 1.0]).unwrap()
}

#[test]
fn a_moving_domain() {
    assert_rates(BOTH, 1, |d| {
        known(stretched(unit_box(d).into()), &in_dimension(d, "sin(3*x + 2*y + t)"))
    });
}

#[test]
fn slabs() {
    assert_rates(BOTH, 3, wave);
}

/// `exp(−t)`, as a table that is closer to it than any of the splines.
fn measured(text: &str) -> Formula {
    let times: Vec<f64> = (-2..=102).map(|k| f64::from(k) / 100.0).collect();
    let values: Vec<f64> = times.iter().map(|t| (-t).exp()).collect();
    let mut names = Definitions::default();
    names
        .add_table("furnace", Table::new(&times, &values, Interpolation::Smooth).unwrap())
        .unwrap();
    Formula::parse_with(text, &names).unwrap()
}

#[test]
fn a_table_as_data() {
    assert_rates(BOTH, 1, |d| {
        let shape = in_dimension(d, "sin(3*x + 2*y)");
        let mut problem = known(unit_box(d), &format!("exp(-t)*{shape}"));
        problem.set_source(measured(&format!("{}*furnace(t)*{shape}", [8, 12][d - 1]))).unwrap();
        problem.set_boundary("all", "value", measured(&format!("furnace(t)*{shape}"))).unwrap();
        problem
    });
}

#[test]
fn all_together() {
    assert_rates(BOTH, 2, |d| {
        let problem = layered(stretched(two_boxes(d)), "x/(1 + t/4)", "40 + 9*sin(x + y - t)");
        let mut problem =
            with(problem, &[("velocity.x", "x/(4 + t) + 0.1*y"), ("velocity.y", "0.1*(x - t)")]);
        problem.set("reaction", measured("4*x*furnace(t) - 0.3")).unwrap();
        let geometry = problem.geometry().clone();
        for ((patch, side), transfer) in
            geometry.topology().boundary().into_iter().skip(2 * (d - 1)).zip(["0", "3 + x*t", "0"])
        {
            problem = cooled(problem, &geometry.side_name(patch, side), transfer);
        }
        problem
    });
}
