//! Integrals over space at one time.

use super::{Probe, rules_for};
use crate::Result;
use crate::geometry::Side;
use crate::integrate::{Nodes, Rules, sweep, touches};
use crate::mesh::{CellStrip, Strip, TIME};
use crate::problem::{Problem, Region};
use crate::space::Spline;
use crate::team::Team;

/// This rank's part of the cells that hold a time, level by level, with the rules for that time in them.
fn cells_at(problem: &Problem, spline: &Spline, time: f64) -> Vec<(Vec<CellStrip>, Rules)> {
    let (at, rules) =
        (((time - problem.times()[0]) / problem.duration()).clamp(0.0, 1.0), rules_for(spline));
    let on_level = |(index, level): (usize, &crate::mesh::Level)| {
        let grid = &level.grids(0)[TIME];
        let (cell, [from, to]) = (grid.locate(at), grid.bounds(grid.locate(at)));
        let holding = level.active.runs().iter().filter(|run| run.strip.times.contains(&cell));
        let cells = holding.map(|run| CellStrip {
            level: index,
            strip: Strip { line: run.strip.line, times: cell..cell + 1 },
            first: level.first_cell + run.number(cell),
        });
        let team = Team::current();
        (
            cells.skip(team.rank()).step_by(team.size()).collect(),
            rules.at(TIME, (at - from) / (to - from)),
        )
    };
    spline.mesh().levels().iter().enumerate().map(on_level).collect()
}

/// The mean of a spline over a region, whose ends must be knots of its mesh.
pub fn mean(problem: &Problem, spline: &Spline, region: &Region, time: f64) -> Result<f64> {
    let (mut total, mut volume) = (0.0, 0.0);
    for (mut cells, rules) in cells_at(problem, spline, time) {
        cells.retain(|cell| region.patches.contains(&cell.strip.line.patch));
        let on_cell = |probe: &mut Probe, nodes: &Nodes| {
            Ok(nodes.lies_in(&region.ends).then(|| {
                probe.load(spline, nodes, &rules);
                (
                    nodes.integral(|site| nodes.volume(site), &probe.values),
                    (0..nodes.sites()).map(|site| nodes.volume(site)).sum::<f64>(),
                )
            }))
        };
        for (own, size) in
            sweep(problem, spline.mesh(), &cells, &rules, on_cell)?.into_iter().flatten()
        {
            (total, volume) = (total + own, volume + size);
        }
    }
    Ok(Team::current().sum(total) / Team::current().sum(volume))
}

/// The heat that conduction brings in through some sides, per unit of time.
pub fn heat_flow(
    problem: &Problem,
    spline: &Spline,
    sides: &[(usize, Side)],
    time: f64,
) -> Result<f64> {
    let (mesh, mut total) = (spline.mesh(), 0.0);
    for (cells, rules) in cells_at(problem, spline, time) {
        for side in Side::all(mesh.dimension()) {
            let is_chosen = |cell: &&CellStrip| {
                touches(mesh, cell, side.into()) && sides.contains(&(cell.strip.line.patch, side))
            };
            let (cells, rules): (Vec<_>, _) =
                (cells.iter().filter(is_chosen).cloned().collect(), rules.on(side.into()));
            let on_cell = |probe: &mut Probe, nodes: &Nodes| {
                probe.load(spline, nodes, &rules);
                probe.inflow(problem, nodes, side)
            };
            total += sweep(problem, mesh, &cells, &rules, on_cell)?.iter().sum::<f64>();
        }
    }
    Ok(Team::current().sum(total))
}
