//! The part of the equilibrated flux that carries each cell's mean residual to the boundary,
//! or as far as is worth its energy.
//!
//! The flux needs no continuity in time. So time is cut at every cell's ends, and each slice is
//! a problem in space alone, with one right side per Gauss point of the slice.

use std::array::from_fn;

use rustc_hash::FxHashMap;

use super::basis::RaviartThomasBasis;
use super::links::Column;
use super::local_flux::LocalFlux;
use super::slice::{Loads, SliceMesh};
use crate::Result;
use crate::context::{SliceInterval, SliceTask};
use crate::linear::vector::{short_axpy, short_dot};
use crate::linear::{Dense, Strided, product};
use crate::mesh::{Line, Mesh, TIME};
use crate::parallel::try_map;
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
    /// Per level, from the Legendre modes of its cell in time to the slice's Gauss points.
    tables: Vec<Dense>,
    /// Those of the Gauss points, in physical time.
    weights: Vec<f64>,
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
        for (cell, part) in
            try_map(tasks, |run| self.solve_run(run, shared.as_ref()))?.iter().flatten()
        {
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
            let table = |_| Dense::from_rows(self.rule.points.iter().map(inside));
            present.extend(on_level.into_iter().flatten());
            tables.push(on_level.map(table).unwrap_or_default());
        }
        present.sort_by_key(|member| member.column);
        let [start, end] = level.grids(0)[TIME].bounds(time);
        let weights = self.rule.weights.iter().map(|w| w * (end - start) * self.duration).collect();
        Slice { present, tables, weights }
    }

    fn solve_run(
        &self,
        groups: &[Vec<SliceInterval>],
        shared: Option<&SliceMesh>,
    ) -> Result<FxHashMap<usize, Numbers>> {
        let mut sums = FxHashMap::default();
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
                self.solve_batch(mesh, batch, &mut sums);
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
    fn solve_batch(&self, mesh: &SliceMesh, batch: &[Slice], sums: &mut FxHashMap<usize, Numbers>) {
        let m = self.rule.count();
        let basis = self.basis.count;
        let cells = mesh.columns().len();
        let count = m * batch.len();
        let zeros = |rows: usize| vec![0.0; cells * rows * count];
        let mut loads = Loads { count, moments: zeros(basis), sources: zeros(1), energy: 0.0 };
        let [mut fast_sources, mut changing_sources] = [zeros(1), zeros(1)];
        let places = || {
            (0..cells)
                .flat_map(|cell| (0..).step_by(m).zip(batch).map(move |member| (cell, member)))
        };
        for (cell, (side, slice)) in places() {
            let local = self.local(&slice.present[cell]);
            let start = slice.present[cell].offset as usize * m;
            let table = slice.tables[local.cells.level].by_columns();
            let modes = Strided(&local.moments[start..], local.energy.len());
            let out = Strided(&mut loads.moments[cell * basis * count + side..], count);
            product([basis, m, m], modes, Strided(table, m), out, false);
            let residual = &modes.0[basis * modes.1..][..m];
            let at = cell * count + side;
            let values = loads.sources[at..][..m].iter_mut().zip(&mut fast_sources[at..]);
            for (point, (all, fast)) in values.enumerate() {
                let polynomials = slice.tables[local.cells.level].row(point);
                let split = self.fast;
                *fast = short_dot(&polynomials[split..], &residual[split..]);
                *all = *fast + short_dot(&polynomials[..split], residual);
                changing_sources[at + point] = *all - polynomials[0] * residual[0];
            }
            loads.energy += local.energy[start..][..m].iter().sum::<f64>() / batch.len() as f64;
        }
        let flows = mesh.solve(&loads);
        for sources in [&mut fast_sources, &mut changing_sources] {
            sources.iter_mut().zip(&flows.potential).for_each(|(source, p)| *source *= p);
        }
        for (cell, (side, slice)) in places() {
            let member = slice.present[cell];
            let local = self.local(&slice.present[cell]);
            let sums = sums.entry(local.cells.first + member.offset as usize).or_default();
            let integral =
                |values: &[f64]| short_dot(&slice.weights, &values[cell * count + side..]);
            let [energy, caused, caused_fast, caused_changing, imbalance] = sums;
            *energy += integral(&flows.energy);
            *caused += integral(&flows.caused);
            *caused_fast += integral(&fast_sources);
            *caused_changing += integral(&changing_sources);
            *imbalance += integral(&flows.imbalance) * local.residual_weight;
        }
    }
}
