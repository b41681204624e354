//! The truncated hierarchical basis.
//!
//! On the active cells of a level, a THB-spline is a combination of that level's B-splines: its
//! *local* B-splines. One that lives inside the level's region is *active*: its coefficient is
//! that of a THB function. One that reaches outside is *passive*: its coefficient follows from
//! the coarser level by subdivision. That is all of truncation, so the extraction to a cell's
//! B-splines is stored once per passive B-spline and shared by all cells under it.
//!
//! Of the B-splines that join across an interface between patches only the first is active. Its
//! twins are passive, with its coefficient.

use std::array::from_fn;
use std::ops::Range;
use std::sync::Arc;

use super::TensorBasis;
use crate::linear::{Csr, RowWriter};
use crate::mesh::{AXES, IndexSet, Level, Line, Mesh, Strip};
use crate::parallel::map_indices;
use crate::spline::Family;
use crate::threads::keep_memory;

/// Marks the entries of [`SpaceLevel::roles`] that are rows of the passive extraction.
const PASSIVE: u32 = 1 << 31;

/// About what the sets of B-splines take for each run of cells while they are made.
const BYTES_PER_RUN: usize = 1500;
/// About what assembly, a solve or a bound takes in whole vectors, per function: on each rank, and
/// on all together.
const BYTES_PER_FUNCTION: [usize; 2] = [48, 200];

/// Where the coefficient of a local B-spline comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It is that of the THB function with this number.
    Active(usize),
    /// It is this row of [`SpaceLevel::extraction`] times the THB coefficients.
    Passive(usize),
}

/// The B-splines of one level that a space uses.
#[derive(Debug)]
pub struct SpaceLevel {
    /// All B-splines of the level.
    pub basis: TensorBasis,
    /// Those that live on the level's region.
    pub touching: IndexSet,
    /// Those that live nowhere else.
    pub inside: IndexSet,
    /// The active and the passive ones.
    pub local: IndexSet,
    /// The active ones, each the parent of one THB function.
    pub active: IndexSet,
    /// The passive ones.
    pub passive: IndexSet,
    /// The number in the space of the first active one.
    pub first_function: usize,
    /// The coefficients of the passive B-splines in the THB functions up to this level.
    pub extraction: Csr,
    roles: Vec<u32>,
}

impl SpaceLevel {
    /// The level with its sets of B-splines, but not yet linked to the one before.
    fn new(basis: TensorBasis, level: &Level) -> Self {
        let touching = basis.touching(&level.cells);
        // The first level has all cells.
        let is_first = level.depth == [0; AXES];
        let inside = || if is_first { touching.clone() } else { basis.inside(&level.cells) };
        let (inside, covered) = rayon::join(inside, || basis.inside(&level.refined));
        let parents = inside.without(&covered);
        let active = basis.first_twins(&parents);
        let local = touching.without(&inside).union(&parents);
        let passive = local.without(&active);
        let (first_function, extraction, roles) = Default::default();
        Self { basis, touching, inside, local, active, passive, first_function, extraction, roles }
    }

    /// Numbers the functions, and finds the coefficients of the passive B-splines.
    fn link(&mut self, coarser: Option<&Self>) {
        let Self { basis, local, active, passive, .. } = &*self;
        let first_function = coarser.map_or(0, |coarser| coarser.functions().end);
        let mut roles = vec![0; local.len()];
        for (set, base) in [(active, first_function as u32), (passive, PASSIVE)] {
            for run in set.runs() {
                let first =
                    local.find(run.strip.line, run.strip.times.start).expect("in the union");
                let numbers = base + run.first as u32..;
                roles[first..][..run.strip.count()]
                    .iter_mut()
                    .zip(numbers)
                    .for_each(|(r, n)| *r = n);
            }
        }
        let write = |parents: &mut Vec<_>, rows, writer: &mut RowWriter| {
            let mut source = coarser.map(|coarser| (coarser, basis.subdivision(&coarser.basis)));
            for Strip { line, times } in passive.numbered(rows).map(|run| run.strip) {
                let twin = basis.first_twin(line);
                for time in times {
                    if let Some(number) = active.find(twin, time) {
                        writer.add(first_function + number, 1.0);
                    } else {
                        let (coarser, subdivision) =
                            source.as_mut().expect("meshes match at interfaces");
                        subdivision.parents((line, time), &coarser.local, parents);
                        parents.iter().for_each(|&(i, share)| coarser.add_row(i, share, writer));
                    }
                    writer.end_row();
                }
            }
        };
        let extraction = Csr::from_ranges([passive.len(), first_function + active.len()], write).0;
        self.first_function = first_function;
        self.extraction = extraction;
        self.roles = roles;
    }

    /// The numbers in the space of this level's THB functions.
    pub fn functions(&self) -> Range<usize> {
        self.first_function..self.first_function + self.active.len()
    }

    /// Where the coefficient of a local B-spline comes from.
    #[inline]
    pub fn role(&self, local: usize) -> Role {
        match self.roles[local] {
            code if code & PASSIVE == 0 => Role::Active(code as usize),
            code => Role::Passive((code & !PASSIVE) as usize),
        }
    }

    /// Visits the THB functions that hold a share of a local B-spline, with those shares.
    #[inline]
    pub fn for_each_share(&self, local: usize, mut visit: impl FnMut(usize, f64)) {
        match self.role(local) {
            Role::Active(function) => visit(function, 1.0),
            Role::Passive(row) => self.extraction.row(row).iter().for_each(|(j, s)| visit(j, s)),
        }
    }

    /// Adds `factor` times a local B-spline's coefficient, as a row over the THB functions.
    #[inline]
    pub fn add_row(&self, local: usize, factor: f64, writer: &mut RowWriter) {
        self.for_each_share(local, |function, share| writer.add(function, factor * share));
    }

    /// The number of the first local B-spline on each line over active cells, for the cells'
    /// B-splines `times` along time.
    pub fn starts(&self, cells: Line, times: Range<u64>) -> impl Iterator<Item = usize> + '_ {
        let start = move |line| self.local.find_strip(line, times.clone());
        self.basis.lines_on(cells).map(move |line| start(line).expect("an active cell's B-splines"))
    }
}

/// The THB-splines of given families on a mesh. Functions are numbered level by level.
#[derive(Debug)]
pub struct Space {
    mesh: Arc<Mesh>,
    families: [Family; AXES],
    levels: Vec<SpaceLevel>,
}

impl Space {
    /// The space of the smoothest splines of `degrees`; those of unused axes are ignored.
    pub fn new(mesh: Arc<Mesh>, degrees: [usize; AXES]) -> Self {
        let mut families = [Family::smooth(0); AXES];
        mesh.axes().for_each(|axis| families[axis] = Family::smooth(degrees[axis]));
        Self::with_families(mesh, families)
    }

    /// The space of the given families; those of unused axes must have degree 0.
    pub fn with_families(mesh: Arc<Mesh>, families: [Family; AXES]) -> Self {
        let splines_per_cell: usize = families.iter().map(|family| family.degree + 1).product();
        let runs = mesh.levels().iter().map(|level| level.cells.runs().len()).sum::<usize>();
        keep_memory(BYTES_PER_RUN * (runs + splines_per_cell) + 16 * mesh.cell_count());
        let unlinked = map_indices(mesh.levels().len(), |index| {
            let level = &mesh.levels()[index];
            let grids = (0..mesh.patches()).map(|patch| level.grids(patch).clone());
            SpaceLevel::new(TensorBasis::new(mesh.topology(), grids, families), level)
        });
        let mut levels: Vec<SpaceLevel> = Vec::new();
        for mut level in unlinked {
            level.link(levels.last());
            levels.push(level);
        }
        Self { mesh, families, levels }
    }

    /// The same families on another mesh.
    #[must_use]
    pub fn on(&self, mesh: Arc<Mesh>) -> Self {
        Self::with_families(mesh, self.families)
    }

    /// The mesh.
    pub fn mesh(&self) -> &Arc<Mesh> {
        &self.mesh
    }

    /// The family of each axis.
    pub fn families(&self) -> [Family; AXES] {
        self.families
    }

    /// The degree on each axis; 0 on unused ones.
    pub fn degrees(&self) -> [usize; AXES] {
        from_fn(|axis| self.families[axis].degree)
    }

    /// The highest degree of any axis.
    pub fn max_degree(&self) -> usize {
        self.degrees().into_iter().max().unwrap_or(0)
    }

    /// The levels, coarsest first.
    pub fn levels(&self) -> &[SpaceLevel] {
        &self.levels
    }

    /// The number of THB functions.
    pub fn count(&self) -> usize {
        self.levels[self.levels.len() - 1].functions().end
    }

    /// Ends the current job, now or later, if no memory is left for the vectors over this space on
    /// one of so many ranks.
    pub(crate) fn keep_memory(&self, ranks: usize) {
        let [each, shared] = BYTES_PER_FUNCTION.map(|bytes| bytes * self.count());
        keep_memory(each + shared / ranks);
    }

    /// Per level, the coefficients of the local B-splines of the spline with THB `coefficients`.
    pub fn to_local(&self, coefficients: &[f64]) -> Vec<Vec<f64>> {
        let on_level = |level: &SpaceLevel| {
            let passive = level.extraction.apply(coefficients);
            let coefficient = |local| match level.role(local) {
                Role::Active(function) => coefficients[function],
                Role::Passive(row) => passive[row],
            };
            (0..level.local.len()).map(coefficient).collect()
        };
        self.levels.iter().map(on_level).collect()
    }

    /// The transpose of [`to_local`](Self::to_local): integrals against the THB functions from
    /// those against the local B-splines.
    pub fn collect_local(&self, integrals: &[Vec<f64>]) -> Vec<f64> {
        let mut sums = vec![0.0; self.count()];
        for (level, integrals) in self.levels.iter().zip(integrals) {
            for (local, &integral) in integrals.iter().enumerate() {
                level.for_each_share(local, |function, share| sums[function] += share * integral);
            }
        }
        sums
    }
}
