//! The oscillation of data: bounds on its distance from its interpolant, cell by cell.

use std::array::from_fn;

use rustc_hash::{FxHashMap, FxHashSet};

use super::enclosed::Enclosure;
use super::{Deviation, Interpolant, Slopes, sampled};
use crate::Result;
use crate::bound::{ByAxis, Datum, Verdict};
use crate::context::Context;
use crate::integrate::{CellValues, Rules, longest_strip};
use crate::mesh::{CellStrip, Strip, TIME};
use crate::parallel::try_map;

/// The lines per axis in a tile.
const TILE: u64 = 4;

/// How much a loose enclosure may add to a norm over a domain.
#[derive(Clone, Copy)]
pub(in crate::bound) struct Allowance {
    pub norm: f64,
    /// The domain's measure.
    pub measure: f64,
    /// The number of cells that share the allowance.
    pub cells: f64,
}

impl Allowance {
    /// The deviation that uses up the share of cells of this `volume`, in a norm with this `weight`.
    fn on(self, nodes: &CellValues, volume: f64, weight: f64) -> f64 {
        let longest = nodes.durations().fold(0.0, f64::max);
        self.norm / (weight * self.measure.min(self.cells * volume * longest)).sqrt()
    }
}

/// Finds the deviations of one datum.
pub(in crate::bound) struct Oscillation<'a> {
    pub interpolant: Interpolant<'a>,
    /// By the level and the cells of a strip, a deviation that holds on a whole tile of strips.
    of_tiles: FxHashMap<(usize, Strip), Deviation>,
}

impl<'a> Oscillation<'a> {
    pub fn new(context: &Context<'a>, rules: &'a Rules, data: &'a Slopes, datum: Datum) -> Self {
        let interpolant = Interpolant::new(context, rules, data, datum);
        Self { interpolant, of_tiles: FxHashMap::default() }
    }

    /// Encloses a formula once for each tile of neighbours that holds any of the `strips` of a patch.
    /// Where the data is tame, they then need no enclosures of their own.
    pub fn with_tiles(mut self, patch: usize, strips: &[CellStrip]) -> Result<Self> {
        let Interpolant { problem, mesh, rules, data, .. } = self.interpolant;
        if data.field().as_formula().is_none() || data.field().is_constant() || strips.is_empty() {
            return Ok(self);
        }
        let geometry = problem.geometry();
        let in_time = geometry.time_breaks();
        let in_space: [_; TIME] =
            from_fn(
                |a| if a < geometry.dimension() { geometry.breaks(patch, a) } else { Vec::new() },
            );
        // The map is enclosed within one knot span.
        let tile = |cells: &CellStrip| {
            let grids = mesh.levels()[cells.level].grids(patch);
            let Strip { line, times } = &cells.strip;
            let middle =
                |axis: usize, cell: u64| grids[axis].point(cell) + 0.5 * grids[axis].width(cell);
            let span =
                |breaks: &[(f64, usize)], x: f64| breaks.partition_point(|&(knot, _)| knot < x);
            let in_space: [_; TIME] =
                from_fn(|a| (line.at[a] / TILE, span(&in_space[a], middle(a, line.at[a]))));
            let time = problem.time_at(middle(TIME, times.start));
            let length = if problem.is_time_invariant() { 4 * TILE } else { TILE };
            (cells.level, in_space, times.start / length, span(&in_time, time))
        };
        // A tile holds all strips of the mesh in it, whichever of them were asked for.
        let on_patch = |cells: &CellStrip| cells.strip.line.patch == patch;
        let wanted: FxHashSet<_> =
            strips.iter().filter(|cells| on_patch(cells)).map(tile).collect();
        let longest = longest_strip(problem, rules);
        let all = mesh.runs().filter(on_patch).flat_map(|run| run.pieces(longest));
        let mut members: Vec<_> = all
            .map(|cells| (tile(&cells), cells))
            .filter(|(key, _)| wanted.contains(key))
            .collect();
        members.sort_by_key(|(key, _)| *key);
        let tiles: Vec<Vec<&CellStrip>> = (members.chunk_by(|a, b| a.0 == b.0))
            .filter(|tile| tile.len() > 2)
            .map(|tile| tile.iter().map(|(_, cells)| cells).collect())
            .collect();
        let enclose =
            |tile: &Vec<_>| Ok(Enclosure::new(&self.interpolant, patch, None).on_all(tile).1);
        for (tile, remainder) in tiles.iter().zip(try_map(&tiles, enclose)?) {
            let bounded = tile.iter().filter(|_| remainder.total.is_finite());
            self.of_tiles.extend(
                bounded.map(|cells| ((cells.level, cells.strip.clone()), remainder.into())),
            );
        }
        Ok(self)
    }

    /// What had to be assumed.
    pub fn verdict(self) -> Verdict {
        self.interpolant.verdict()
    }

    /// The deviation of the data, or of its derivative `along` an axis, on each cell of a strip.
    /// No work is spent on making it smaller than `slack`.
    pub fn deviations(
        &self,
        scratch: &mut CellValues,
        nodes: &CellValues,
        along: Option<usize>,
        slack: f64,
    ) -> Result<Vec<Deviation>> {
        let field = self.interpolant.data.field();
        let count = nodes.cells.strip.count();
        if let Some(feature) = field.feature_size() {
            return sampled::deviations(&self.interpolant, feature, scratch, nodes, along);
        }
        if field.is_constant() {
            return Ok(vec![Deviation::default(); count]);
        }
        match self.of_tile(nodes, slack).filter(|_| along.is_none()) {
            Some(deviation) => Ok(vec![deviation; count]),
            None => Enclosure::new(&self.interpolant, nodes.patch(), along)
                .deviations(&nodes.cells, slack),
        }
    }

    /// Per cell, `weight` times the square of the deviation's physical norm.
    pub fn squared_norms(
        &self,
        scratch: &mut CellValues,
        nodes: &CellValues,
        weight: f64,
        allowance: Allowance,
    ) -> Result<Vec<ByAxis>> {
        let volume = self.volume(nodes);
        let deviations =
            self.deviations(scratch, nodes, None, allowance.on(nodes, volume, weight))?;
        let cells = deviations.into_iter().zip(nodes.durations());
        Ok(cells
            .map(|(deviation, duration)| deviation.squared(weight * volume * duration))
            .collect())
    }

    /// The number of cells on which [`squared_norms`](Self::squared_norms) would have much work.
    pub fn count_doubtful(&self, nodes: &CellValues, weight: f64, allowance: Allowance) -> usize {
        let slack = allowance.on(nodes, self.volume(nodes), weight);
        match self.interpolant.data.field().as_formula() {
            Some(_) if self.of_tile(nodes, slack).is_some() => 0,
            Some(_) => Enclosure::new(&self.interpolant, nodes.patch(), None)
                .count_doubtful(&nodes.cells, slack),
            None => nodes.cells.strip.count(),
        }
    }

    /// The most that the volume of each cell may be.
    fn volume(&self, nodes: &CellValues) -> f64 {
        nodes.determinants(self.interpolant.problem).hi * nodes.measure()
    }

    /// The deviation on a strip's tile, if that is within `slack`.
    fn of_tile(&self, nodes: &CellValues, slack: f64) -> Option<Deviation> {
        let known = self.of_tiles.get(&(nodes.cells.level, nodes.cells.strip.clone()));
        known.copied().filter(|deviation| deviation.size() <= slack)
    }
}
