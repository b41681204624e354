//! Whether a step should halve single cells rather than insert knots.

use std::array::from_fn;
use std::collections::BTreeSet;

use super::first_mesh::Layers;
use super::knots::KnotPlanner;
use super::marking::dorfler_by_axis;
use super::work::LEVELS_WORK;
use crate::bound::{AxisIndicators, ByAxis};
use crate::mesh::{AXES, Mesh, TIME};
use crate::parallel::map_indices;
use crate::space::Space;

/// The least and the most that the choice of a kind of mesh looks ahead, as a fall of the bound.
const HORIZONS: [f64; 2] = [8.0, 30.0];
/// An isolated feature has half of the indicators in at most this share of the cells.
const ISOLATED_SHARE: f64 = 0.08;
/// Knots through those cells then add at least this many times the cells that halving them does.
const ISOLATED_GAIN: f64 = 2.5;
/// Per dimension, the factor by which rings and the grading between levels widen a region of halved cells.
const HALOS: [f64; 3] = [1.2, 4.0, 7.0];
const CELLS_PER_TASK: usize = 2048;

/// Whether halving single cells promises to bring about a `fall` of the bound with less work than
/// knots do.
pub(super) fn levels_pay(
    space: &Space,
    indicators: &AxisIndicators,
    (planner, layers): (&KnotPlanner, &Layers),
    fall: f64,
) -> bool {
    let mesh = space.mesh();
    let left = fall.clamp(HORIZONS[0], HORIZONS[1]).powi(-2);
    let by_cells =
        1.0 + HALOS[mesh.dimension() - 1] * (growth_by_cells(space, indicators, left) - 1.0);
    let time = &mesh.levels()[0].grids(0)[TIME];
    let is_sudden = layers.are_sudden() || (1..time.cells()).any(|knot| time.is_edge(knot));
    // In 1+1 an unknown on levels costs no more, unless they have to be laid over thin layers.
    let cost = match mesh.levels().len() {
        1 if mesh.dimension() > 1 || is_sudden => LEVELS_WORK,
        1 if !is_isolated(mesh, indicators) => return false,
        _ => 1.0,
    };
    // Where knots fall short because cells are as narrow as they can be, so would levels.
    let by_knots = planner.forecast(left, f64::MAX);
    by_knots.left <= left && cost * by_cells < by_knots.growth
}

/// Whether the error on a tensor mesh gathers in a few cells that do not line up along any axis.
fn is_isolated(mesh: &Mesh, indicators: &AxisIndicators) -> bool {
    let marks = dorfler_by_axis(indicators, 0.5, 1.0);
    let mut by_halving = 0.0;
    let mut spans = BTreeSet::new();
    for mark in &marks {
        let cell = mesh.cell(mark.cell);
        let halved: Vec<usize> = mesh.axes().filter(|&axis| mark.axes.0[axis]).collect();
        by_halving += f64::from((1 << halved.len()) - 1);
        spans.extend(
            halved
                .iter()
                .map(|&a| (cell.line.patch, a, *cell.line.at.get(a).unwrap_or(&cell.time))),
        );
    }
    let cells_with_knots = |patch: usize| -> f64 {
        let added =
            |axis: usize| spans.range((patch, axis, 0)..(patch, axis + 1, 0)).count() as u64;
        let grids = mesh.levels()[0].grids(patch);
        mesh.axes().map(|axis| (grids[axis].cells() + added(axis)) as f64).product()
    };
    let cells = mesh.cell_count() as f64;
    let by_knots = (0..mesh.patches()).map(cells_with_knots).sum::<f64>() - cells;
    marks.len() as f64 <= ISOLATED_SHARE * cells && by_knots >= ISOLATED_GAIN * by_halving
}

/// The factor on the cells if each were divided as it pleased, until the share `left` of the
/// indicators is left. At best all parts then hold the same error.
fn growth_by_cells(space: &Space, indicators: &AxisIndicators, left: f64) -> f64 {
    let order = 2.0 * space.max_degree() as f64;
    let power = (order + space.mesh().axes().count() as f64).recip();
    let on_part = |part: &[ByAxis], level: f64| {
        let mut square = 0.0;
        let mut cells = 0.0;
        for squares in part {
            let parts: [f64; AXES] =
                from_fn(
                    |a| if squares[a] > level { (squares[a] / level).powf(power) } else { 1.0 },
                );
            square += (0..AXES).map(|a| squares[a] / parts[a].powi(order as i32)).sum::<f64>();
            cells += parts.iter().product::<f64>();
        }
        (square, cells)
    };
    let parts: Vec<&[ByAxis]> = indicators.0.chunks(CELLS_PER_TASK).collect();
    let outcome = |level: f64| {
        let outcomes = map_indices(parts.len(), |part| on_part(parts[part], level));
        outcomes.into_iter().fold((0.0, 0.0), |sum, part| (sum.0 + part.0, sum.1 + part.1))
    };
    let wanted = left * indicators.sum();
    let mut low = 1e-12 * wanted;
    let mut high = indicators.sum();
    for _ in 0..10 {
        let middle = low.sqrt() * high.sqrt();
        *if outcome(middle).0 <= wanted { &mut low } else { &mut high } = middle;
    }
    outcome(low).1 / indicators.0.len() as f64
}
