//! The levels of a mesh and their cells.

use std::array::from_fn;
use std::ops::Range;

use super::{AXES, Depth, IndexSet, Line, Strip, TIME};
use crate::geometry::{Geometry, Topology};
use crate::spline::Grid;

/// The most times that an axis is halved. Beyond it, double precision no longer places Gauss
/// points in a cell accurately.
pub const MAX_DEPTH: u32 = 32;

/// One level: a tensor grid on each patch, and the region in which it is used.
#[derive(Clone, Debug)]
pub struct Level {
    /// How often each axis is halved.
    pub depth: Depth,
    /// The cells of this level's region.
    pub cells: IndexSet,
    /// Those that finer levels cover.
    pub refined: IndexSet,
    /// The others, which are cells of the mesh.
    pub active: IndexSet,
    /// The number in the mesh of the first active cell.
    pub first_cell: usize,
    grids: Vec<[Grid; AXES]>,
}

impl Level {
    /// The grid of each axis of a patch.
    pub fn grids(&self, patch: usize) -> &[Grid; AXES] {
        &self.grids[patch]
    }

    /// The cells of this level that overlap `cells` of another.
    pub fn cover(&self, other: &Level, cells: &IndexSet) -> IndexSet {
        cells.map(|patch, axis, range| {
            self.grids[patch][axis].cover(&other.grids[patch][axis], range)
        })
    }

    /// The line of this level that holds `line` of a level that is no coarser in space.
    pub fn holding(&self, finer: &Level, line: Line) -> Line {
        Line { at: from_fn(|axis| line.at[axis] >> (finer.depth[axis] - self.depth[axis])), ..line }
    }

    /// `cells` with `rings[axis]` more cells on both sides of each axis.
    pub fn widen(&self, cells: &IndexSet, rings: [usize; AXES]) -> IndexSet {
        cells.map(|patch, axis, range| {
            let rings = rings[axis] as u64;
            let count = self.grids[patch][axis].cells();
            range.start.saturating_sub(rings)..(range.end + rings).min(count)
        })
    }
}

/// An active cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    /// Its level.
    pub level: usize,
    /// Its patch and its indices in space.
    pub line: Line,
    /// Its index in time.
    pub time: u64,
}

/// Active cells that follow each other in time: the unit of work of every loop over cells.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CellStrip {
    /// Their level.
    pub level: usize,
    /// Their indices.
    pub strip: Strip,
    /// The number of the first: in the mesh, or among those of one rank.
    pub first: usize,
}

impl CellStrip {
    /// The numbers of the cells.
    pub fn numbers(&self) -> Range<usize> {
        self.first..self.first + self.strip.count()
    }

    /// Some of the cells, counted from the first.
    #[must_use]
    pub fn part(&self, cells: Range<usize>) -> Self {
        let start = self.strip.times.start;
        let times = start + cells.start as u64..start + cells.end as u64;
        Self {
            level: self.level,
            strip: Strip { times, ..self.strip },
            first: self.first + cells.start,
        }
    }

    /// The same strips, with their cells numbered among themselves.
    pub(crate) fn renumbered(mut strips: Vec<Self>) -> Vec<Self> {
        let mut first = 0;
        for cells in &mut strips {
            cells.first = first;
            first += cells.strip.count();
        }
        strips
    }

    /// The first of the cells.
    pub(crate) fn first_cell(&self) -> Cell {
        Cell { level: self.level, line: self.strip.line, time: self.strip.times.start }
    }

    /// The fewest equal parts of at most `longest` cells.
    pub fn pieces(self, longest: usize) -> impl Iterator<Item = Self> {
        let count = self.strip.count();
        let parts = self.strip.count().div_ceil(longest);
        (0..parts).map(move |i| self.part(i * count / parts..(i + 1) * count / parts))
    }
}

/// Nested regions on ever finer tensor grids. Cells are numbered level by level. Cells that touch
/// across an interface between patches are of one level.
#[derive(Clone, Debug)]
pub struct Mesh {
    dimension: usize,
    topology: Topology,
    levels: Vec<Level>,
}

impl Mesh {
    /// The mesh of one level, with the given grids on each patch. They must match at interfaces.
    pub fn new(geometry: &Geometry, grids: Vec<[Grid; AXES]>) -> Self {
        Self::of_grids(geometry.dimension(), geometry.topology(), grids)
    }

    pub(super) fn of_grids(
        dimension: usize,
        topology: &Topology,
        grids: Vec<[Grid; AXES]>,
    ) -> Self {
        let whole = |(patch, grids): (usize, &[Grid; AXES])| {
            IndexSet::box_strips(patch, from_fn(|axis| 0..grids[axis].cells()))
        };
        let cells: IndexSet = grids.iter().enumerate().flat_map(whole).collect();
        let refined = IndexSet::default();
        let active = cells.clone();
        let level = Level { depth: [0; AXES], cells, refined, active, first_cell: 0, grids };
        Self { dimension, topology: topology.clone(), levels: vec![level] }
    }

    /// A level of this mesh's family with no cells.
    pub(super) fn empty_level(&self, depth: Depth) -> Level {
        let deepen = |grids: &[Grid; AXES]| from_fn(|axis| grids[axis].at_depth(depth[axis]));
        let grids = self.levels[0].grids.iter().map(deepen).collect();
        let [cells, refined, active] = from_fn(|_| IndexSet::default());
        Level { depth, cells, refined, active, first_cell: 0, grids }
    }

    /// The mesh whose levels have the given depths and refined cells. Refined cells outside their
    /// level's region are ignored, and the first level with none is the last.
    pub fn with_levels(&self, levels: impl IntoIterator<Item = (Depth, IndexSet)>) -> Self {
        let mut built: Vec<Level> = Vec::new();
        for (depth, refined) in levels {
            let mut level = self.empty_level(depth);
            match built.last() {
                None => level.cells = self.levels[0].cells.clone(),
                Some(coarser) if coarser.refined.is_empty() => break,
                Some(coarser) => {
                    level.cells = level.cover(coarser, &coarser.refined);
                    level.first_cell = coarser.first_cell + coarser.active.len();
                }
            }
            level.active = level.cells.without(&refined);
            level.refined = level.cells.without(&level.active);
            built.push(level);
        }
        Self { dimension: self.dimension, topology: self.topology.clone(), levels: built }
    }

    /// The mesh without the levels after `last`.
    #[must_use]
    pub fn up_to(&self, last: usize) -> Self {
        let kept = self.levels[..last].iter().map(|level| (level.depth, level.refined.clone()));
        self.with_levels(kept.chain([(self.levels[last].depth, IndexSet::default())]))
    }

    /// The number of space dimensions.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The axes in use: those of space, then time.
    pub fn axes(&self) -> impl Iterator<Item = usize> + Clone + use<> {
        (0..self.dimension).chain([TIME])
    }

    /// How the patches meet.
    pub fn topology(&self) -> &Topology {
        &self.topology
    }

    /// Whether it is one level on one patch that does not meet itself, so that its splines are tensor products.
    pub(crate) fn is_tensor_patch(&self) -> bool {
        self.levels().len() == 1 && self.patches() == 1 && !self.topology().has_interfaces()
    }

    /// The number of patches.
    pub fn patches(&self) -> usize {
        self.levels[0].grids.len()
    }

    /// The levels, coarsest first.
    pub fn levels(&self) -> &[Level] {
        &self.levels
    }

    /// The number of active cells.
    pub fn cell_count(&self) -> usize {
        self.levels.iter().map(|level| level.active.len()).sum()
    }

    /// The active cells in order, in strips that cannot be extended.
    pub fn runs(&self) -> impl Iterator<Item = CellStrip> + '_ {
        self.levels.iter().enumerate().flat_map(|(index, level)| {
            level.active.runs().iter().map(move |run| CellStrip {
                level: index,
                strip: run.strip.clone(),
                first: level.first_cell + run.first,
            })
        })
    }

    /// The active cells in order, in strips of at most `longest`.
    pub fn strips(&self, longest: usize) -> Vec<CellStrip> {
        self.runs().flat_map(|run| run.pieces(longest)).collect()
    }

    /// The active cells in order.
    pub fn cells(&self) -> impl Iterator<Item = Cell> + use<> {
        self.strips(usize::MAX).into_iter().flat_map(|CellStrip { level, strip, .. }| {
            strip.times.map(move |time| Cell { level, line: strip.line, time })
        })
    }

    /// The active cell with a number below [`cell_count`](Self::cell_count).
    pub fn cell(&self, number: usize) -> Cell {
        let level = self.levels.partition_point(|level| level.first_cell <= number) - 1;
        let local = number - self.levels[level].first_cell;
        let run =
            self.levels[level].active.numbered(local..local + 1).next().expect("a cell's number");
        Cell { level, line: run.strip.line, time: run.strip.times.start }
    }

    /// The ends of a cell on each axis.
    pub fn bounds(&self, cell: Cell) -> [[f64; 2]; AXES] {
        let grids = self.levels[cell.level].grids(cell.line.patch);
        from_fn(|axis| {
            grids[axis].bounds(if axis == TIME { cell.time } else { cell.line.at[axis] })
        })
    }

    /// The active cell that holds a point of a patch's parameter box.
    pub fn locate(&self, patch: usize, point: [f64; AXES]) -> Cell {
        let finest = &self.levels[self.levels.len() - 1];
        let at: [u64; AXES] = from_fn(|axis| finest.grids(patch)[axis].locate(point[axis]));
        let holding = |(index, level): (usize, &Level)| {
            let line = level.holding(finest, Line { patch, at: [at[0], at[1], at[2]] });
            let time = at[TIME] >> (finest.depth[TIME] - level.depth[TIME]);
            level.active.find(line, time).map(|_| Cell { level: index, line, time })
        };
        self.levels.iter().enumerate().find_map(holding).expect("the active cells cover the box")
    }
}
