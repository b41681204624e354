//! The part of the equilibrated flux that carries each cell's mean residual to the boundary,
//! or as far as is worth its energy.
//!
//! The flux needs no continuity in time. So time is cut at every cell's ends, and each slice is
//! a problem in space alone, with one right side per Legendre mode in time of the slice.

use std::array::from_fn;

use rustc_hash::FxHashMap;

use super::basis::RaviartThomasBasis;
use super::links::Column;
use super::local_flux::LocalFlux;
use super::slice::{Flows, Loads, SliceMesh};
use crate::Result;
use crate::context::{SliceInterval, SliceTask};
use crate::linear::vector::{short_axpy, short_dot};
use crate::linear::{Dense, Strided, product};
use crate::mesh::{Line, Mesh, TIME};
use crate::parallel::{Pool, try_map};
use crate::problem::Problem;
use crate::space::Space;
use crate::spline::{Rule, legendre};

/// A cell of the mesh, as a slice sees it.
#[derive(Clone, Copy)]
struct Member {
    column: u32,
    strip: u32,
    offset: u32,
}

/// The cells between two times.
struct Slice {
    /// In order of their columns.
    present: Vec<Member>,
    /// Per level whose cells last longer, from their Legendre modes in time to the slice's.
    tables: Vec<Option<Dense>>,
    duration: f64,
}

impl Slice {
    fn columns(&self) -> impl Iterator<Item = u32> {
        self.present.iter().map(|member| member.column)
    }
}

/// What the slices add up for a cell.
#[derive(Clone, Copy, Default)]
pub(super) struct Sums {
    /// The change of the correction's energy.
    pub energy: f64,
    /// The energy, anywhere, of carrying the cell's mean residual away.
    pub caused: f64,
    /// The part of that from the modes in time that `∂t u_h` cannot follow.
    pub caused_fast: f64,
    /// The part from all modes but the first.
    pub caused_changing: f64,
    /// The squared norm of what is left of the residual.
    pub imbalance: f64,
}

/// The same as plain numbers, which can be added up from several slices.
pub(super) type Numbers = [f64; 5];

impl From<Numbers> for Sums {
    fn from([energy, caused, caused_fast, caused_changing, imbalance]: Numbers) -> Self {
        Self { energy, caused, caused_fast, caused_changing, imbalance }
    }
}

/// The arrays of one batch of slices, with the right side fastest.
#[derive(Default)]
struct Workspace {
    loads: Loads,
    flows: Flows,
    /// The parts of the sources from the modes that `∂t u_h` cannot follow, and from all but the first.
    fast_sources: Vec<f64>,
    changing_sources: Vec<f64>,
    /// Per column, the place of its last cell among a task's sums.
    latest: Vec<usize>,
}

pub(super) struct Slices<'a> {
    mesh: &'a Mesh,
    locals: &'a [LocalFlux],
    basis: &'a RaviartThomasBasis,
    columns: Vec<Column>,
    /// Per level and cell in time, the active cells.
    members: Vec<FxHashMap<u64, Vec<Member>>>,
    rule: &'a Rule,
    /// The first Legendre mode in time that `∂t u_h` cannot follow.
    fast: usize,
    duration: f64,
    /// Whether equal slices have equal energies.
    is_time_invariant: bool,
}

impl<'a> Slices<'a> {
    pub fn new(
        space: &'a Space,
        problem: &Problem,
        locals: &'a [LocalFlux],
        basis: &'a RaviartThomasBasis,
        rule: &'a Rule,
    ) -> Self {
        let mesh = space.mesh();
        let key = |level: usize, line: Line| {
            (from_fn::<u32, 3, _>(|a| mesh.levels()[level].depth[a]), line)
        };
        let mut numbers = FxHashMap::default();
        let mut owners = Vec::new();
        let mut members = vec![FxHashMap::<u64, Vec<Member>>::default(); mesh.levels().len()];
        for (strip, local) in (0..).zip(locals) {
            let column = *numbers
                .entry(key(local.cells.level, local.cells.strip.line))
                .or_insert_with(|| {
                    owners.push(local);
                    owners.len() as u32 - 1
                });
            for (offset, time) in (0..).zip(local.cells.strip.times.clone()) {
                members[local.cells.level].entry(time).or_default().push(Member {
                    column,
                    strip,
                    offset,
                });
            }
        }
        let column = |local: &&'a LocalFlux| {
            Column::new(mesh, &local.cells, |level, line| numbers.get(&key(level, line)).copied())
        };
        let columns = owners.iter().map(column).collect();
        let fast = space.degrees()[TIME];
        Self {
            mesh,
            locals,
            basis,
            columns,
            members,
            rule,
            fast,
            duration: problem.duration(),
            is_time_invariant: problem.is_time_invariant(),
        }
    }

    /// What the slices of some tasks add up for each cell.
    pub fn solve(&self, tasks: &[SliceTask]) -> Result<Vec<Numbers>> {
        let cells = self.locals.last().map_or(0, |local| local.cells.numbers().end);
        let mut sums = vec![Numbers::default(); cells];
        // On a tensor mesh all slices have the same cells, and share one factorisation.
        let are_equal = self.is_time_invariant && self.mesh.levels().len() == 1;
        let first = tasks.first().filter(|_| are_equal).map(|groups| self.slice(groups[0][0]));
        let shared = first.map(|slice| self.factor(&slice)).transpose()?;
        let pool = Pool::<Workspace>::default();
        let solve = |run: &SliceTask| pool.with(|work| self.solve_run(run, shared.as_ref(), work));
        for (cell, part) in try_map(tasks, solve)?.iter().flatten() {
            short_axpy(&mut sums[*cell], 1.0, part);
        }
        Ok(sums)
    }

    /// The cells of the slice over a cell in time of a level.
    fn slice(&self, (finest, time): SliceInterval) -> Slice {
        let m = self.rule.count();
        let level = &self.mesh.levels()[finest];
        let mut present = Vec::<Member>::new();
        let mut tables = Vec::new();
        for (coarser, members) in self.mesh.levels()[..=finest].iter().zip(&self.members) {
            let halvings = level.depth[TIME] - coarser.depth[TIME];
            let on_level = members.get(&(time >> halvings));
            let parts = 1u64 << halvings;
            let inside = |x: &f64| legendre(m, ((time % parts) as f64 + x) / parts as f64);
            let restriction = || {
                let on_slice: Vec<Vec<f64>> =
                    self.rule.points.iter().map(|&x| legendre(m, x).collect()).collect();
                let on_cell: Vec<Vec<f64>> =
                    self.rule.points.iter().map(|x| inside(x).collect()).collect();
                Dense::from_fn(m, m, |k, j| {
                    (0..m).map(|q| self.rule.weights[q] * on_slice[q][k] * on_cell[q][j]).sum()
                })
            };
            present.extend(on_level.into_iter().flatten());
            tables.push((on_level.is_some() && halvings > 0).then(restriction));
        }
        present.sort_by_key(|member| member.column);
        let [start, end] = level.grids(0)[TIME].bounds(time);
        Slice { present, tables, duration: (end - start) * self.duration }
    }

    fn solve_run(
        &self,
        groups: &[Vec<SliceInterval>],
        shared: Option<&SliceMesh>,
        work: &mut Workspace,
    ) -> Result<Vec<(usize, Numbers)>> {
        let mut sums = Vec::new();
        work.latest.clear();
        work.latest.resize(self.columns.len(), usize::MAX);
        let mut last = None::<SliceMesh>;
        for group in groups {
            let slices: Vec<Slice> = group.iter().map(|&interval| self.slice(interval)).collect();
            for batch in
                slices.chunk_by(|a, b| self.is_time_invariant && a.columns().eq(b.columns()))
            {
                crate::threads::check_interrupt()?;
                let fits = |mesh: &SliceMesh| {
                    self.is_time_invariant && batch[0].columns().eq(mesh.columns().iter().copied())
                };
                last.take_if(|last| !fits(last));
                let mesh = match (shared, &mut last) {
                    (Some(mesh), _) => mesh,
                    (None, Some(mesh)) => mesh,
                    (None, none) => none.insert(self.factor(&batch[0])?),
                };
                self.solve_batch(mesh, batch, work, &mut sums);
            }
        }
        Ok(sums)
    }

    fn factor(&self, slice: &Slice) -> Result<SliceMesh<'a>> {
        let locals: Vec<_> = slice.present.iter().map(|member| self.local(member)).collect();
        SliceMesh::new(&self.columns, slice.columns().collect(), &locals, self.basis)
    }

    fn local(&self, member: &Member) -> &'a LocalFlux {
        &self.locals[member.strip as usize]
    }

    /// Solves slices of one mesh together, and adds up what their flows do.
    fn solve_batch(
        &self,
        mesh: &SliceMesh,
        batch: &[Slice],
        work: &mut Workspace,
        sums: &mut Vec<(usize, Numbers)>,
    ) {
        self.load(batch, work);
        let Workspace { loads, flows, fast_sources, changing_sources, latest } = work;
        mesh.solve(loads, flows);
        let m = self.rule.count();
        for (cell, &column) in mesh.columns().iter().enumerate() {
            for (index, slice) in batch.iter().enumerate() {
                let member = slice.present[cell];
                let local = self.local(&member);
                let number = local.cells.first + member.offset as usize;
                // A cell that lasts over many slices keeps one entry.
                let place = &mut latest[column as usize];
                if sums.get(*place).is_none_or(|entry| entry.0 != number) {
                    *place = sums.len();
                    sums.push((number, Numbers::default()));
                }
                let [energy, caused, caused_fast, caused_changing, imbalance] = &mut sums[*place].1;
                let start = cell * loads.count + index * m;
                for side in start..start + m {
                    *energy += slice.duration * flows.energy[side];
                    *caused += slice.duration * flows.caused[side];
                    *caused_fast += slice.duration * fast_sources[side] * flows.potential[side];
                    *caused_changing +=
                        slice.duration * changing_sources[side] * flows.potential[side];
                    *imbalance += slice.duration * local.residual_weight * flows.imbalance[side];
                }
            }
        }
    }

    /// Writes the right sides of a batch.
    fn load(
        &self,
        batch: &[Slice],
        Workspace { loads, fast_sources, changing_sources, .. }: &mut Workspace,
    ) {
        let m = self.rule.count();
        let shapes = self.basis.count;
        let cells = batch[0].present.len();
        let count = m * batch.len();
        loads.count = count;
        loads.energy = 0.0;
        loads.moments.resize(cells * shapes * count, 0.0);
        for sources in [&mut loads.sources, fast_sources, changing_sources] {
            sources.resize(cells * count, 0.0);
        }
        for cell in 0..cells {
            for (side, slice) in (0..).step_by(m).zip(batch) {
                let local = self.local(&slice.present[cell]);
                let start = slice.present[cell].offset as usize * m;
                let modes = Strided(&local.moments[start..], local.energy.len());
                let residual = &modes.0[shapes * modes.1..][..m];
                let out = &mut loads.moments[cell * shapes * count + side..];
                let table = &slice.tables[local.cells.level];
                match table {
                    Some(table) => product(
                        [shapes, m, m],
                        modes,
                        Strided(table.by_columns(), m),
                        Strided(out, count),
                        false,
                    ),
                    None => {
                        for shape in 0..shapes {
                            out[shape * count..][..m]
                                .copy_from_slice(&modes.0[shape * modes.1..][..m]);
                        }
                    }
                }
                for (mode, at) in (cell * count + side..).take(m).enumerate() {
                    // The slice's mode of what the cell's modes hold from the `first` on.
                    let from = |first: usize| match table {
                        Some(table) => short_dot(&table.row(mode)[first..], &residual[first..]),
                        None if mode >= first => residual[mode],
                        None => 0.0,
                    };
                    loads.sources[at] = from(0);
                    changing_sources[at] = from(1);
                    fast_sources[at] = from(self.fast);
                }
                loads.energy += local.energy[start..][..m].iter().sum::<f64>();
            }
        }
    }
}
