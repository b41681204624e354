//! The loops over a rank's cells, and the sums over all ranks.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::OnceLock;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Local;
use super::local::CHUNK;
use super::redistribution::{Redistribution, StripCodec};
use super::schedule::{Schedule, SliceTask};
use crate::Result;
use crate::communicator::{Communicator, Reduction};
use crate::geometry::Side;
use crate::integrate::{
    CellValues, Face, Integrals, Rules, collect_integrals, face_strips, longest_strip, sweep,
    touches,
};
use crate::mesh::{CellStrip, Mesh};
use crate::parallel::for_each_part;
use crate::problem::{Boundary, Problem};
use crate::space::Space;

/// A problem on a mesh, with the cells that this rank integrates over.
pub(crate) struct Context<'a> {
    pub problem: &'a Problem,
    pub mesh: &'a Mesh,
    communicator: Communicator,
    /// This rank's cells, numbered among themselves.
    runs: Vec<CellStrip>,
    /// The numbers in the mesh of each run's cells.
    numbers: Vec<Range<usize>>,
    /// The runs that touch each side of each patch.
    sides: OnceLock<FxHashMap<(usize, Side), Vec<usize>>>,
}

impl<'a> Context<'a> {
    pub fn new(problem: &'a Problem, mesh: &'a Mesh, communicator: &Communicator) -> Self {
        let runs = mesh.runs_of_rank(communicator.rank(), communicator.size());
        Self {
            problem,
            mesh,
            communicator: communicator.clone(),
            numbers: runs.iter().map(CellStrip::numbers).collect(),
            runs: CellStrip::renumbered(runs),
            sides: OnceLock::new(),
        }
    }

    /// The context in which this process has all cells.
    pub fn serial(problem: &'a Problem, mesh: &'a Mesh) -> Self {
        Self::new(problem, mesh, &Communicator::default())
    }

    /// The context of the same ranks for another problem or another mesh.
    pub fn with<'b>(&self, problem: &'b Problem, mesh: &'b Mesh) -> Context<'b> {
        Context::new(problem, mesh, &self.communicator)
    }

    /// For the linear system, which deals out unknowns and not cells.
    pub fn communicator(&self) -> &Communicator {
        &self.communicator
    }

    /// Whether this process has all cells.
    pub fn has_all_cells(&self) -> bool {
        self.communicator.size() == 1
    }

    /// Ends the job, now or later, if no memory is left for its vectors over `space`.
    pub fn keep_memory_for(&self, space: &Space) {
        space.keep_memory(self.communicator.size());
    }
}

/// Loops over this rank's cells.
impl Context<'_> {
    /// The cells, in strips that cannot be extended.
    pub fn runs(&self) -> &[CellStrip] {
        &self.runs
    }

    /// The cells, in strips that suit `rules`.
    pub fn strips(&self, rules: &Rules) -> Vec<CellStrip> {
        self.cut(self.runs.iter(), rules)
    }

    /// Those strips that touch a side of the boundary.
    pub fn side_strips(&self, rules: &Rules, side: &Boundary) -> Vec<CellStrip> {
        let runs = self.sides.get_or_init(|| self.index_sides()).get(&(side.patch, side.side));
        self.cut(runs.into_iter().flatten().map(|&run| &self.runs[run]), rules)
    }

    /// The parts of those strips that touch a face of their patch.
    pub fn face_strips(&self, rules: &Rules, face: Face) -> Vec<CellStrip> {
        face_strips(self.mesh, &self.strips(rules), face)
    }

    /// This rank's share of any list of work.
    pub fn share_of<T>(&self, all: impl Iterator<Item = T>) -> impl Iterator<Item = T> {
        all.skip(self.communicator.rank()).step_by(self.communicator.size())
    }

    /// Calls `work` with the points of `rules` on each strip, in parallel.
    pub fn sweep<S: Default + Send, T: Send>(
        &self,
        strips: &[CellStrip],
        rules: &Rules,
        work: impl Fn(&mut S, &CellValues) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        sweep(self.problem, self.mesh, strips, rules, work)
    }

    pub fn local_count(&self) -> usize {
        self.runs.last().map_or(0, |run| run.numbers().end)
    }

    /// The default value on each cell.
    pub fn zeros<T: Clone + Default>(&self) -> Local<T> {
        Local(vec![T::default(); self.local_count()])
    }

    /// The same for values that will all be written. Their memory is mapped at once, by all threads.
    pub fn mapped_zeros<T: Default + Send>(&self) -> Local<T> {
        Local(
            (0..self.local_count())
                .into_par_iter()
                .with_min_len(CHUNK)
                .map(|_| T::default())
                .collect(),
        )
    }

    /// `work(cells, their values)` for each run of cells along time, in parallel.
    pub fn for_each_run<T: Send>(
        &self,
        values: &mut Local<T>,
        work: impl Fn(&CellStrip, &mut [T]) + Sync,
    ) {
        for_each_part(values, self.runs.iter().map(|run| run.first), |index, values| {
            work(&self.runs[index], values)
        });
    }

    fn cut<'r>(&self, runs: impl Iterator<Item = &'r CellStrip>, rules: &Rules) -> Vec<CellStrip> {
        let longest = longest_strip(self.problem, rules);
        runs.flat_map(|run| run.clone().pieces(longest)).collect()
    }

    fn index_sides(&self) -> FxHashMap<(usize, Side), Vec<usize>> {
        let mut sides = FxHashMap::<_, Vec<usize>>::default();
        for (index, run) in self.runs.iter().enumerate() {
            for side in Side::all(self.mesh.dimension()) {
                if touches(self.mesh, run, side.into()) {
                    sides.entry((run.strip.line.patch, side)).or_default().push(index);
                }
            }
        }
        sides
    }
}

/// Results over the whole mesh, from what each rank has found on its cells. These are collective.
impl Context<'_> {
    pub fn sum(&self, parts: impl IntoIterator<Item = f64>) -> f64 {
        self.communicator.sum(parts.into_iter().fold(0.0, |sum, part| sum + part))
    }

    /// The sum over all cells.
    pub fn total(&self, values: &Local<f64>) -> f64 {
        self.sum([values.sum_of(|&value| value)])
    }

    /// A norm, from its squares on the cells.
    pub fn norm(&self, squares: &Local<f64>) -> f64 {
        self.total(squares).sqrt()
    }

    /// Sums entry by entry.
    pub fn sum_each<'p>(&self, places: impl IntoIterator<Item = &'p mut f64>) {
        self.communicator.reduce_each(Reduction::Sum, places);
    }

    /// The same for a vector.
    pub fn sum_vector(&self, parts: Vec<f64>) -> Vec<f64> {
        self.communicator.reduce(Reduction::Sum, parts)
    }

    /// The integrals against the functions of `space`, from those over each strip.
    pub fn sum_integrals(&self, space: &Space, parts: Vec<Integrals>) -> Vec<f64> {
        self.sum_vector(collect_integrals(space, parts))
    }

    pub fn max(&self, largest: f64) -> f64 {
        self.communicator.max(largest)
    }

    /// Takes the largest, entry by entry.
    pub fn max_each<'p>(&self, places: impl IntoIterator<Item = &'p mut f64>) {
        self.communicator.reduce_each(Reduction::Max, places);
    }

    /// Joins lists.
    pub fn concatenate(&self, list: Vec<f64>) -> Vec<f64> {
        self.communicator.gather(list).concat()
    }

    /// Joins subsets of `all`.
    pub fn unite<T: Copy + Ord>(&self, set: &mut BTreeSet<T>, all: &[T]) {
        assert!(set.iter().all(|member| all.contains(member)), "every member has a place");
        let mut flags: Vec<f64> = all.iter().map(|item| f64::from(set.contains(item))).collect();
        self.max_each(&mut flags);
        set.extend(all.iter().zip(flags).filter(|(_, flag)| *flag > 0.0).map(|(item, _)| item));
    }

    /// The values on all cells, in the mesh's order.
    pub fn gather<const N: usize>(&self, values: Local<[f64; N]>) -> Vec<[f64; N]> {
        if self.has_all_cells() {
            return values.0;
        }
        let mut all = vec![[0.0; N]; self.mesh.cell_count()];
        for entry in 0..N {
            let mut column = vec![0.0; all.len()];
            for (cell, value) in self.numbers.iter().cloned().flatten().zip(values.iter()) {
                column[cell] = value[entry];
            }
            all.iter_mut().zip(self.sum_vector(column)).for_each(|(cell, sum)| cell[entry] = sum);
        }
        all
    }

    /// Cuts time at every cell's ends, and lets `solve` work on whole slices of the mesh.
    ///
    /// It gets some tasks, with groups of at most `group` slices, and the `strips` that hold their
    /// cells. What it returns for each of those cells is added up where the cell came from.
    pub fn by_time_slices<C: StripCodec, const N: usize>(
        &self,
        codec: &C,
        strips: Vec<C::Strip>,
        group: usize,
        solve: impl FnOnce(&[C::Strip], &[SliceTask]) -> Result<Vec<[f64; N]>>,
    ) -> Result<Local<[f64; N]>> {
        let Schedule { tasks, ends } = Schedule::new(self.mesh, &self.communicator, group);
        if self.has_all_cells() {
            return solve(&strips, &tasks).map(Local);
        }
        let mut redistribution = Redistribution::new(self.mesh, &self.communicator, &ends);
        let arrived = redistribution.send(codec, strips)?;
        let mut sums = vec![[0.0; N]; self.local_count()];
        redistribution.bring_back(&solve(&arrived, &tasks)?, &mut sums);
        Ok(Local(sums))
    }
}
