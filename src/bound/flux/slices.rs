//! The part of the equilibrated flux that carries each cell's mean residual to the boundary.
//!
//! The flux needs no continuity in time. So time is cut at every cell's ends, and each slice is
//! a problem in space alone, with one right side per Gauss point of the slice.

use std::array::from_fn;

use rustc_hash::FxHashMap;

use super::FluxTerms;
use super::local::{FACES, LocalFlux};
use super::slice::{Column, Loads, SliceMesh};
use crate::Result;
use crate::bound::Indicators;
use crate::linear::vector::short_dot;
use crate::mesh::{Line, Mesh, TIME};
use crate::parallel::try_map;
use crate::problem::Problem;
use crate::space::Space;
use crate::spline::{Rule, legendre};

/// The number of runs of slices that are solved apart. Within a run, equal slices share their
/// factorisation.
const RUNS: usize = 16;

/// A cell of the mesh, as a slice sees it.
#[derive(Clone, Copy)]
struct Member {
    column: u32,
    strip: u32,
    offset: u32,
}

/// What the slices add up for a cell.
#[derive(Clone, Copy, Default)]
struct Sums {
    /// The change of the correction's energy.
    energy: f64,
    /// The energy, anywhere, that the cell's residual causes by varying fast in time.
    caused: f64,
    /// The squared norm of what is left of the residual.
    imbalance: f64,
}

struct Slices<'a> {
    mesh: &'a Mesh,
    locals: &'a [LocalFlux],
    columns: Vec<Column>,
    /// Per level and cell in time, the active cells.
    members: Vec<FxHashMap<u64, Vec<Member>>>,
    rule: Rule,
    /// The first Legendre mode in time that `∂t u_h` cannot follow.
    fast: usize,
    duration: f64,
}

/// Completes the local corrections to a flux in equilibrium, and measures it.
pub(super) fn balance(
    space: &Space,
    problem: &Problem,
    locals: Vec<LocalFlux>,
) -> Result<FluxTerms> {
    let slices = Slices::new(space, problem, &locals);
    let (mesh, modes) = (space.mesh(), slices.rule.count());
    let intervals = slices.intervals();
    let runs: Vec<_> = intervals.chunks(intervals.len().div_ceil(RUNS)).collect();
    let mut sums = vec![Sums::default(); mesh.cell_count()];
    for (cell, part) in try_map(&runs, |run| slices.solve_run(run))?.into_iter().flatten() {
        sums[cell].energy += part.energy;
        sums[cell].caused += part.caused;
        sums[cell].imbalance += part.imbalance;
    }
    let zeros = || vec![0.0; mesh.cell_count()];
    let mut terms = FluxTerms {
        flux: zeros(),
        equilibrium: zeros(),
        quadrature: zeros(),
        indicators: Indicators::zero(mesh.cell_count()),
    };
    let estimates = try_map(&locals, |local| Ok(local_estimates(local, mesh.dimension(), modes)))?;
    for (local, estimates) in locals.iter().zip(estimates) {
        let grid = &mesh.levels()[local.cells.level].grids(0)[TIME];
        for (offset, (cell, time)) in
            local.cells.numbers().zip(local.cells.strip.times.clone()).enumerate()
        {
            let ([start, end], own) = (grid.bounds(time), offset * modes..(offset + 1) * modes);
            let duration = (end - start) * slices.duration;
            terms.flux[cell] = (duration * local.energy[own.clone()].iter().sum::<f64>()
                + sums[cell].energy)
                .max(0.0);
            terms.equilibrium[cell] = sums[cell].imbalance;
            terms.quadrature[cell] =
                (local.unseen[offset] + local.roughness * terms.flux[cell].sqrt()).powi(2);
            let (slow, fast) = estimates[own].split_at(slices.fast);
            terms.indicators.in_space[cell] = duration * slow.iter().sum::<f64>();
            terms.indicators.in_time[cell] =
                duration * fast.iter().sum::<f64>() + sums[cell].caused.abs();
        }
    }
    Ok(terms)
}

/// Per cell and mode, the energy of the correction if any flow that keeps the balance may pass
/// through the cell: the error that arises in the cell itself.
fn local_estimates(local: &LocalFlux, dimension: usize, modes: usize) -> Vec<f64> {
    let times = local.cells.strip.count() * modes;
    // Per axis, the flows are a mean and a slope; the slopes must add up to minus the residual.
    let block = |a: usize, i: usize, j: usize| local.mass[2 * a + i][2 * a + j];
    let through: [f64; 3] = from_fn(|a| block(a, 0, 0) + 2.0 * block(a, 0, 1) + block(a, 1, 1));
    let estimate = |at: usize| {
        let moment = |face: usize| local.moments[face * times + at];
        let saved =
            (0..dimension).map(|a| (moment(2 * a) + moment(2 * a + 1)).powi(2) / through[a]);
        (local.energy[at] - saved.sum::<f64>()).max(0.0)
    };
    (0..times).map(estimate).collect()
}

impl<'a> Slices<'a> {
    fn new(space: &'a Space, problem: &Problem, locals: &'a [LocalFlux]) -> Self {
        let mesh = space.mesh();
        let key = |level: usize, line: Line| {
            (from_fn::<u32, 3, _>(|a| mesh.levels()[level].depth[a]), line)
        };
        let (mut numbers, mut owners) = (FxHashMap::default(), Vec::new());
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
        let column = |local: &&LocalFlux| {
            Column::new(mesh, local, |level, line| numbers.get(&key(level, line)).copied())
        };
        let modes = locals[0].energy.len() / locals[0].cells.strip.count();
        let (columns, fast) = (owners.iter().map(column).collect(), space.degrees()[TIME]);
        Self {
            mesh,
            locals,
            columns,
            members,
            rule: Rule::gauss(modes),
            fast,
            duration: problem.duration(),
        }
    }

    /// The cells in time that no finer level divides, with their levels, in order of time.
    fn intervals(&self) -> Vec<(usize, u64)> {
        let mut intervals = Vec::new();
        for (index, level) in self.mesh.levels().iter().enumerate() {
            let divided = level.refined.times();
            let whole = |time: &u64| {
                !divided
                    .get(divided.partition_point(|r| r.end <= *time))
                    .is_some_and(|r| r.contains(time))
            };
            intervals.extend(
                level.active.times().into_iter().flatten().filter(whole).map(|time| (index, time)),
            );
        }
        let start =
            |&(level, time): &(usize, u64)| self.mesh.levels()[level].grids(0)[TIME].point(time);
        intervals.sort_by(|a, b| start(a).total_cmp(&start(b)));
        intervals
    }

    fn solve_run(&self, intervals: &[(usize, u64)]) -> Result<FxHashMap<usize, Sums>> {
        let (m, faces) = (self.rule.count(), 2 * self.mesh.dimension());
        let (mut sums, mut last) = (FxHashMap::<usize, Sums>::default(), None::<SliceMesh>);
        for &(finest, time) in intervals {
            crate::threads::check_interrupt()?;
            let level = &self.mesh.levels()[finest];
            let (mut present, mut tables) = (Vec::<Member>::new(), Vec::new());
            for (coarser, members) in self.mesh.levels()[..=finest].iter().zip(&self.members) {
                let halvings = level.depth[TIME] - coarser.depth[TIME];
                present.extend(members.get(&(time >> halvings)).into_iter().flatten());
                let parts = 1u64 << halvings;
                let inside = |x: &f64| legendre(m, ((time % parts) as f64 + x) / parts as f64);
                tables.push(self.rule.points.iter().flat_map(inside).collect::<Vec<f64>>());
            }
            present.sort_by_key(|member| member.column);
            let columns: Vec<u32> = present.iter().map(|member| member.column).collect();
            let slice = match last.take() {
                Some(slice) if slice.columns() == columns => slice,
                _ => SliceMesh::new(&self.columns, columns, faces)?,
            };

            let (mut loads, mut fast_sources) =
                (Loads { count: m, ..Loads::default() }, Vec::new());
            for member in &present {
                let local = &self.locals[member.strip as usize];
                let (table, start) =
                    (tables[local.cells.level].chunks(m), member.offset as usize * m);
                let row = |row: usize| &local.moments[row * local.energy.len() + start..][..m];
                for face in 0..faces {
                    loads.moments.extend(table.clone().map(|modes| short_dot(modes, row(face))));
                }
                loads.sources.extend(table.clone().map(|modes| short_dot(modes, row(faces))));
                fast_sources.extend(
                    table.map(|modes| short_dot(&modes[self.fast..], &row(faces)[self.fast..])),
                );
                loads.energy += local.energy[start..][..m].iter().sum::<f64>();
            }
            let flows = slice.solve(&self.columns, &loads);

            let [start, end] = level.grids(0)[TIME].bounds(time);
            for (index, member) in present.iter().enumerate() {
                let (local, column) =
                    (&self.locals[member.strip as usize], &self.columns[member.column as usize]);
                let sums = sums.entry(local.cells.first + member.offset as usize).or_default();
                for (q, weight) in self.rule.weights.iter().enumerate() {
                    let (weight, at) = (weight * (end - start) * self.duration, index * m + q);
                    let own: [f64; FACES] = from_fn(|f| {
                        if f < faces { flows.through[(index * faces + f) * m + q] } else { 0.0 }
                    });
                    let change = |f: usize| {
                        own[f]
                            * (2.0 * loads.moments[(index * faces + f) * m + q]
                                + short_dot(&column.mass[f], &own))
                    };
                    let outflow: f64 = own.chunks(2).map(|pair| pair[1] - pair[0]).sum();
                    sums.energy += weight * (0..faces).map(change).sum::<f64>();
                    sums.caused += weight * fast_sources[at] * flows.potential[at];
                    sums.imbalance += weight * (outflow + loads.sources[at]).powi(2) / local.volume;
                }
            }
            last = Some(slice);
        }
        Ok(sums)
    }
}
