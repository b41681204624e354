//! Outputs at single times.

use super::point::values_at;
use super::probe::{Probe, rules_for};
use crate::Result;
use crate::context::Context;
use crate::geometry::Side;
use crate::integrate::{CellValues, Rules, touches};
use crate::linear::vector::short_axpy;
use crate::mesh::{CellStrip, Strip, TIME};
use crate::problem::{Problem, Quantity, Region};
use crate::space::Spline;
use crate::spline::Rule;

/// The most times at which a cell is sampled at once.
const BATCH: usize = 32;

fn parameter_of(problem: &Problem, time: f64) -> f64 {
    ((time - problem.times()[0]) / problem.duration()).clamp(0.0, 1.0)
}

/// This rank's part of the cells that hold some `times`, which no knot parts. They come level by
/// level, with the rules for those times in them.
fn cells_at(context: &Context, spline: &Spline, times: &[f64]) -> Vec<(Vec<CellStrip>, Rules)> {
    let problem = context.problem;
    let rules = rules_for(spline);
    let on_level = |(index, level): (usize, &crate::mesh::Level)| {
        let grid = &level.grids(0)[TIME];
        let cell = grid.locate(parameter_of(problem, times[0]));
        let [from, to] = grid.bounds(cell);
        let points = times.iter().map(|&time| (parameter_of(problem, time) - from) / (to - from));
        let in_time = Rule { points: points.collect(), weights: vec![1.0; times.len()] };
        let holding = level.active.runs().iter().filter(|run| run.strip.times.contains(&cell));
        let cells = holding.map(|run| CellStrip {
            level: index,
            strip: Strip { line: run.strip.line, times: cell..cell + 1 },
            first: level.first_cell + run.number(cell),
        });
        let rule = |axis| if axis == TIME { in_time.clone() } else { rules.axis(axis).clone() };
        // At one time the rules are flat, so that their weights leave out the cell's duration.
        let rules = match in_time.points[..] {
            [share] => rules.at(TIME, share),
            _ => rules.with(rule),
        };
        (context.share_of(cells).collect(), rules)
    };
    spline.mesh().levels().iter().enumerate().map(on_level).collect()
}

/// The means over a region at some times, in order. Those in one cell share the work on the map.
pub(super) fn means(
    context: &Context,
    spline: &Spline,
    region: &Region,
    times: &[f64],
) -> Result<Vec<f64>> {
    let finest = &spline.mesh().levels()[spline.mesh().levels().len() - 1].grids(0)[TIME];
    let cell = |time: f64| finest.locate(parameter_of(context.problem, time));
    let batches =
        times.chunk_by(|&a, &b| cell(a) == cell(b)).flat_map(|in_cell| in_cell.chunks(BATCH));
    let mut all = Vec::new();
    for batch in batches {
        // The integrals of the spline at each time, and then the volumes.
        let mut sums = vec![0.0; 2 * batch.len()];
        for (mut cells, rules) in cells_at(context, spline, batch) {
            cells.retain(|cell| region.patches.contains(&cell.strip.line.patch));
            let on_cell = |probe: &mut Probe, nodes: &CellValues| {
                let mut integrals = vec![0.0; 2 * batch.len()];
                if nodes.lies_in(&region.ends) {
                    probe.load(spline, nodes, &rules);
                    for (point, values) in probe.values.chunks(batch.len()).enumerate() {
                        for (moment, value) in values.iter().enumerate() {
                            let volume = nodes.volume(nodes.site(point, moment));
                            integrals[moment] += volume * value;
                            integrals[batch.len() + moment] += volume;
                        }
                    }
                }
                Ok(integrals)
            };
            let found = context.sweep(&cells, &rules, on_cell)?;
            found.iter().for_each(|integrals| short_axpy(&mut sums, 1.0, integrals));
        }
        let sums = context.sum_vector(sums);
        all.extend(sums.iter().zip(&sums[batch.len()..]).map(|(total, volume)| total / volume));
    }
    Ok(all)
}

/// The heat that conduction brings in through some sides, per unit of time.
pub(super) fn heat_flow_at(
    context: &Context,
    spline: &Spline,
    sides: &[(usize, Side)],
    time: f64,
) -> Result<f64> {
    let mesh = spline.mesh();
    let mut total = 0.0;
    for (cells, rules) in cells_at(context, spline, &[time]) {
        for side in Side::all(mesh.dimension()) {
            let is_chosen = |cell: &&CellStrip| {
                touches(mesh, cell, side.into()) && sides.contains(&(cell.strip.line.patch, side))
            };
            let cells: Vec<_> = cells.iter().filter(is_chosen).cloned().collect();
            let rules = rules.on(side.into());
            let on_cell = |probe: &mut Probe, nodes: &CellValues| {
                probe.load(spline, nodes, &rules);
                probe.inflow(context.problem, nodes, side)
            };
            total += context.sweep(&cells, &rules, on_cell)?.iter().sum::<f64>();
        }
    }
    Ok(context.sum([total]))
}

/// The values of an output at some times, in order; NaN where a moving domain has left its point.
pub(crate) fn history(
    context: &Context,
    spline: &Spline,
    quantity: &Quantity,
    times: &[f64],
) -> Result<Vec<f64>> {
    // An improved solution may have a mesh of its own.
    let context = &context.with(context.problem, spline.mesh());
    match quantity {
        Quantity::Point(position) => Ok(values_at(context.problem, spline, *position, times)),
        Quantity::Mean(region) => means(context, spline, region, times),
        Quantity::HeatFlow(sides) => {
            times.iter().map(|&time| heat_flow_at(context, spline, sides, time)).collect()
        }
    }
}
