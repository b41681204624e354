//! A random way to a spline and its bounds: the mesh, the solve and the flux.

use std::sync::Arc;

use chronospline::{Options, Result, Solver};
use fastrand::Rng;

use super::case::Case;
use crate::setup::{between, coefficients, largest, magnitude, random_marks, unknowns};

/// Bounds some spline on each slab of time, and shows the solver to `look` after each.
pub fn bound(
    rng: &mut Rng,
    case: &mut Case,
    mut look: impl FnMut(&Case, &Solver),
) -> Result<Solver> {
    let (dimension, is_plain) = (case.problem.dimension(), case.is_plain());
    let options = settings(&mut rng.fork(), case)?;
    let mut solver = Solver::new(case.problem.clone(), options)?;
    for slab in 0..solver.slab_count() {
        if slab > 0 {
            // A paused run goes on to the next slab, whose solution is then replaced.
            solver.run()?;
        }
        case.labels.push(refine(&mut rng.fork(), &mut solver, is_plain)?);
        case.labels.push(solve(&mut rng.fork(), &mut solver, case.shifts)?);
        solver.bound()?;
        if rng.f64() < if is_plain { [0.9, 0.5, 0.25] } else { [0.4, 0.1, 0.0] }[dimension - 1] {
            solver.bracket()?;
        }
        if needs_run(case) {
            solver.run()?;
        }
        look(case, &solver);
    }
    Ok(solver)
}

fn needs_run(case: &Case) -> bool {
    !(case.is_plain() && case.problem.outputs().is_empty())
}

fn settings(rng: &mut Rng, case: &mut Case) -> Result<Options> {
    let needs_run = needs_run(case);
    let (d, is_plain, labels) = (case.problem.dimension(), case.is_plain(), &mut case.labels);
    let mut per_axis = |least: usize, most: [usize; 3]| -> Vec<usize> {
        let mut all: Vec<usize> = (0..=d).map(|_| rng.usize(least..=most[d - 1])).collect();
        if case.problem.geometry().topology().has_interfaces() {
            let first = all[0];
            all[..d].fill(first);
        }
        all
    };
    let most = if is_plain { [[4, 3, 2], [10, 3, 2]] } else { [[3, 2, 2], [5, 2, 1]] };
    let (degrees, cells) = (per_axis(2, most[0]), per_axis(1, most[1]));
    let mut options = options![
        "splines.degree" => &degrees[..],
        "splines.cells" => &cells[..],
        "adapt.rings" => rng.usize(..=1),
        "adapt.grading" => [2, 2, 3, 8][rng.usize(..4)],
        "bound.second" => rng.usize(..3) == 0 && is_plain,
        "bound.bracket_raise" => if d == 1 && is_plain { rng.usize(1..=2) } else { 1 },
        "bound.bracket_refinements" => if d == 1 && is_plain { rng.usize(..=2) } else { 0 },
        "bound.bracket_lag" => usize::from(rng.usize(..6) == 0),
        // A run only records the outputs, and pauses.
        "bound.bracket" => if needs_run { "never" } else { "auto" },
        "adapt.max_steps" => 0,
        "record.samples" => 1,
        "slabs.count" => case.slabs,
        "slabs.pause" => true,
    ];
    if rng.usize(..[3, 5, 20][d - 1]) == 0 && is_plain {
        options = options.with("bound.flux", "spline")?.with("bound.flux_lag", rng.usize(..=1))?;
        labels.push("spline flux");
    } else {
        labels.push("equilibrated flux");
    }
    if rng.usize(..4) == 0 {
        options.set("bound.flux_degree", degrees.iter().max().unwrap() + rng.usize(1..=2))?;
    }
    if d < 3 && rng.usize(..5) == 0 {
        let corners = [(0.0, 0.4), (0.6, 1.0)].map(|(low, high)| {
            (0..=d).map(|_| between(rng, low - 0.2, high + 0.2).clamp(0.0, 1.0)).collect::<Vec<_>>()
        });
        let upper = corners[1].iter().zip(&corners[0]).map(|(high, low)| high.max(*low));
        let ends: Vec<f64> = corners[0].iter().copied().chain(upper).collect();
        options.set("splines.refine", &ends[..])?;
    }
    if case.slabs > 1 && rng.bool() {
        options.set("slabs.breaks", [case.problem.time_at(between(rng, 0.05, 0.95))])?;
    }
    if let Some(mean) = case.problem.outputs().first().filter(|_| case.slabs == 1 && rng.bool()) {
        options.set("adapt.goal", mean.name.as_str())?;
    }
    if case.slabs == 1 && d < 3 && !case.problem.outputs().is_empty() && rng.bool() {
        options.set("record.interval", "average")?;
        labels.push("average over time");
    }
    Ok(options)
}

fn refine(rng: &mut Rng, solver: &mut Solver, is_plain: bool) -> Result<&'static str> {
    let (d, kind) = (solver.problem().dimension(), rng.usize(..3));
    let most = if is_plain { [6, 2, 1] } else { [if kind == 1 { 4 } else { 1 }, 1, 1] };
    let steps = if kind == 0 { 0 } else { rng.usize(1..=most[d - 1]) };
    for _ in 0..steps {
        if unknowns(solver) > [250, 150, 110][d - 1] {
            break;
        }
        if kind == 1 {
            solver.set_marks(&random_marks(rng, solver))?;
        } else {
            solver.assemble()?;
            solver.solve()?;
            solver.bound()?;
            solver.mark()?;
        }
        solver.refine()?;
    }
    let refined = solver.cells().any(|cell| cell.level > 0);
    Ok(["first mesh", "random mesh", "adapted mesh"][if refined { kind } else { 0 }])
}

fn solve(rng: &mut Rng, solver: &mut Solver, shifts: bool) -> Result<&'static str> {
    let kind = if shifts { 5 } else { rng.usize(..10) };
    if kind == 0 {
        solver.set_option("solver.method", "multigrid")?;
        solver.set_option("solver.tolerance", magnitude(rng, 1e-3, 0.9))?;
    } else if kind == 1 {
        let sweeps = rng.usize(..10);
        solver.set_host_solver(Some(Arc::new(move |matrix, right_side, x| {
            // Kaczmarz's method never diverges, and is slow.
            for i in (0..sweeps).flat_map(|_| 0..right_side.len()) {
                let row = matrix.row(i);
                let square: f64 = row.iter().map(|(_, a)| a * a).sum();
                let step = (right_side[i] - row.dot(x)) / square;
                row.iter().for_each(|(j, a)| x[j] += step * a);
            }
            Ok(())
        })));
    }
    solver.assemble()?;
    solver.solve()?;

    let mut all = coefficients(solver);
    let size = largest(all.iter().copied()) * magnitude(rng, 1e-4, 1.0);
    let free = solver.system()?.free();
    let label = match kind {
        0 | 1 => return Ok("sloppy solve"),
        2 => {
            (0..free.count()).for_each(|i| all[free.function(i)] += between(rng, -size, size));
            "perturbed inside"
        }
        3 => {
            all.iter_mut().for_each(|c| *c += between(rng, -size, size));
            "perturbed everywhere"
        }
        4 => {
            let fixed = (0..all.len()).filter(|&function| free.number(function).is_none());
            all[rng.choice(fixed.collect::<Vec<_>>()).unwrap_or(0)] += size;
            "one fixed value wrong"
        }
        5 => {
            let (factor, shift) = [(0.0, 0.0), (1.0, size), (0.9, 0.0)][rng.usize(..3)];
            all.iter_mut().for_each(|c| *c = factor * *c + shift);
            "scaled or shifted"
        }
        _ => return Ok("exact solve"),
    };
    solver.set_solution(&all)?;
    Ok(label)
}
