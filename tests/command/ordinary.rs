//! Problems in physical units, posed with default settings.

use std::f64::consts::PI;
use std::fs;

use chronospline::Solver;
use chronospline::io::parse_problem;
use chronospline::mesh::TIME;
use serde_json::Value;

use crate::{Scratch, in_repository, last_step, number, solved, steps};

fn file(name: &str) -> String {
    fs::read_to_string(in_repository(&format!("tests/ordinary/{name}.toml"))).unwrap()
}

fn solver(text: &str) -> Solver {
    let (problem, options) = parse_problem(text, "test", ".").unwrap();
    Solver::new(problem, options).unwrap()
}

/// The knots along an axis of the first patch, each with the most continuity there.
fn knots(solver: &Solver, axis: usize) -> Vec<(f64, i32)> {
    let grid = &solver.mesh().levels()[0].grids(0)[axis];
    (1..grid.cells()).map(|index| (grid.point(index), grid.continuity(index))).collect()
}

fn rough_knots(text: &str, axis: usize) -> Vec<(f64, i32)> {
    let rough = knots(&solver(text), axis).into_iter().filter(|knot| knot.1 < 2);
    rough.map(|(at, continuity)| ((1e12 * at).round() / 1e12, continuity)).collect()
}

fn unknowns(report: &Value) -> Vec<f64> {
    steps(report).iter().map(|step| number(&step["unknowns"])).collect()
}

#[test]
fn sudden_starts_need_few_unknowns() {
    let limits =
        [("foam_block", 5e3), ("quench_bar", 6e3), ("quench_block", 6e4), ("stepped_bar", 1.5e5)];
    for (name, most) in limits {
        let report = solved(&file(name), "");
        let bound = &last_step(&report)["bound"];
        assert!(number(&bound["upper"]) <= 0.01 * number(&bound["norm"]));
        assert!(number(&last_step(&report)["unknowns"]) <= most, "{name}: {:?}", unknowns(&report));
    }
}

#[test]
fn an_axis_on_which_nothing_depends_keeps_one_cell() {
    let mut solver = solver(&file("foam_block"));
    assert!(solver.run().unwrap().succeeded());
    assert!(knots(&solver, 0).len() > 8 && knots(&solver, 1).is_empty());
}

#[test]
fn celsius_and_kelvin_give_the_same_meshes_and_answers() {
    let [celsius, kelvin] = ["wall_celsius", "wall_kelvin"].map(|name| solved(&file(name), ""));
    assert_eq!(unknowns(&celsius), unknowns(&kelvin));
    let outer = |report: &Value| number(&report["outputs"]["outer"]["values"][100]);
    assert!((outer(&kelvin) - outer(&celsius) - 273.15).abs() < 1e-4);
}

#[test]
fn a_body_that_stays_uniform_converges() {
    for data in ["initial = 300", "initial = 300, source = 'sin(9*t)'"] {
        let report =
            solved(&format!("geometry.box = [1, 1]\ntime.end = 1\nequation = {{ {data} }}"), "");
        assert!(number(&last_step(&report)["unknowns"]) < 2e3);
    }
}

#[test]
fn jumps_and_kinks_become_knots() {
    let plate = |data: &str| format!("geometry.box = [2, 1]\ntime.end = 10\n{data}");
    let heater = plate("equation.source = 'step(0.2 - abs(x - 1)) * step(3 - t)'");
    assert_eq!(rough_knots(&heater, 0), [(0.4, 1), (0.6, 1)]);
    assert_eq!(rough_knots(&heater, TIME), [(0.3, 0)]);
    let pulses = plate("equation.source = 'step(1 - (t - 4*floor(t/4)))'");
    assert_eq!(rough_knots(&pulses, TIME), [0.1, 0.4, 0.5, 0.8, 0.9].map(|at| (at, 0)));
    let ramp = plate(
        "boundary = { on = 'left', value = 'min(t, 2) + max(f(t), 0)' }\n\
                      tables.f = { arguments = [0, 5, 7], values = [1, 2, 1] }",
    );
    assert_eq!(rough_knots(&ramp, TIME), [(0.2, 0), (0.5, 0), (0.7, 0)]);
    let disc = plate("equation.source = 'step(0.1 - (x - 1)^2 - (y - 0.5)^2)'");
    assert_eq!(rough_knots(&disc, 0), []);
}

#[test]
fn a_step_of_the_boundary_values_is_bounded_and_can_be_evaluated_at_every_time() {
    // Until the far end is felt, the solution is that of a half-line.
    let text = "geometry.box = 1\ntime.end = 0.02\n\
        boundary = [{ on = 'left', value = '20 + 80*step(t - 0.008)' }, { on = 'right', value = 20 }]\n\
        equation.initial = 20\noutput = { name = 'p', point = [0.05] }";
    let report = solved(text, "");
    assert!(report["guaranteed"] == true && report.get("slabs").is_none());
    let output = &report["outputs"]["p"];
    for (time, value) in
        output["times"].as_array().unwrap().iter().zip(output["values"].as_array().unwrap())
    {
        let since = (number(time) - 0.008).max(1e-300);
        let modes = (1..2000)
            .map(f64::from)
            .map(|n| 2.0 / (n * PI) * (n * PI * 0.05).sin() * (-(n * PI).powi(2) * since).exp());
        let truth = if since < 1e-9 { 20.0 } else { 20.0 + 80.0 * (0.95 - modes.sum::<f64>()) };
        assert!((number(value) - truth).abs() < 0.3, "{value} at {time}, not {truth}");
    }
}

#[test]
fn a_layer_that_varies_along_its_side_has_a_tight_bound() {
    // The variation makes residuals that only flows across the thin cells can carry cheaply.
    let text = "geometry.box = [1, 1]\ntime.end = 0.1\nequation.initial = '1 + cos(pi*y)/2'\n\
                boundary = { on = 'left', value = 0 }";
    let report = solved(text, "");
    assert!(number(&last_step(&report)["unknowns"]) < 3e4, "{:?}", unknowns(&report));
}

#[test]
fn a_thin_film_converges_from_a_mesh_that_knows_nothing_of_it() {
    let report = solved(&file("film_on_glass"), "splines.cells=4");
    assert!(number(&last_step(&report)["unknowns"]) < 1e4, "{:?}", unknowns(&report));
}

#[test]
fn all_solvers_agree_on_graded_meshes() {
    let two_materials = "geometry.patch = [{ box = [1, 1] }, { box = [0.1, 1], origin = [1, 0] }]\n\
        time.end = 0.3\nequation.initial = 1\nmaterial = { on = 2, diffusivity = 300, capacity = 0.1 }\n\
        boundary = { on = ['1:left', '1:top'], transfer = 40, ambient = 0 }\n\
        output = { name = 'p', point = [0.9, 0.8] }";
    let pipe = file("shocked_pipe");
    for (text, name) in [(two_materials, "p"), (&file("quench_bar"), "corner"), (&pipe, "bore")] {
        let [own, direct] = ["auto", "direct"].map(|method| {
            let report = solved(
                text,
                &format!("adapt.max_steps=0 bound.bracket=never solver.method={method}"),
            );
            (
                number(&report["outputs"][name]["values"][7]),
                number(&last_step(&report)["iterations"]),
            )
        });
        assert!(
            (own.0 / direct.0 - 1.0).abs() < 1e-8 && (1.0..40.0).contains(&own.1),
            "{own:?} {direct:?}"
        );
    }
}

#[test]
fn the_starting_file_converges_from_a_warm_start() {
    let scratch = Scratch::new();
    assert_eq!(scratch.run("init warm.toml").status, 0);
    let text = scratch.text("warm.toml").replace("initial = 0", "initial = 20");
    assert!(text.contains("initial = 20"));
    assert_eq!(solved(&text, "")["outcome"], "converged");
}

#[test]
fn steps_taken_one_by_one_insert_knots_too() {
    let mut solver = solver(&file("quench_bar"));
    for _ in 0..3 {
        solver.assemble().and_then(|()| solver.solve()).unwrap();
        let norm = solver.bound().unwrap().norm;
        assert!(!solver.mark().unwrap().is_empty());
        solver.refine().unwrap();
        // The guess is the same function, so its norm is too.
        let size = chronospline::bound::size(solver.problem(), solver.guess().unwrap()).unwrap();
        assert!((size.total.lower / norm - 1.0).abs() < 1e-10);
    }
    assert_eq!(solver.mesh().levels().len(), 1);
}
