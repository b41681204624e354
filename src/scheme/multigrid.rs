//! The space-time multigrid preconditioner.
//!
//! One V-cycle runs over the THB spaces that end at each level. On each it smooths the finest
//! level's functions and their neighbours, corrects from the space without that level, and then
//! from the level's own B-splines coarsened in space only. All coarse matrices are Galerkin
//! products. The smoother solves for bundles of neighbouring lines with all their times at once,
//! which makes it indifferent to the ratio `h_t / h_x²`.

use std::array::from_fn;
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;

use super::{Held, System};
use crate::Result;
use crate::geometry::Geometry;
use crate::linear::vector::axpy;
use crate::linear::{BlockSmoother, Csr, Lu, RowWriter};
use crate::mesh::{AXES, IndexSet, Line, TIME};
use crate::space::{Selection, Space, TensorBasis};
use crate::spline::{Family, Grid};
use crate::threads::check_interrupt;

/// An approximate inverse of a matrix.
pub(super) enum Cycle<'a> {
    Direct(Box<Lu>),
    Smoothed { matrix: Cow<'a, Csr>, smoother: BlockSmoother, corrections: Vec<Correction> },
}

/// A coarse space with its own cycle.
pub(super) struct Correction {
    prolongation: Csr,
    restriction: Csr,
    cycle: Cycle<'static>,
}

impl Correction {
    fn new(
        matrix: &Csr,
        prolongation: Csr,
        cycle: impl FnOnce(Csr) -> Result<Cycle<'static>>,
    ) -> Result<Self> {
        check_interrupt()?;
        let restriction = prolongation.transposed();
        let coarse = restriction.times_both(matrix, &prolongation);
        Ok(Self { prolongation, restriction, cycle: cycle(coarse)? })
    }
}

impl<'a> Cycle<'a> {
    /// The preconditioner of a system.
    pub fn new(system: &'a System, geometry: &Geometry) -> Result<Self> {
        let domain = Domain { held: &system.held, lengths: axis_lengths(geometry) };
        Self::of_hierarchy(Cow::Borrowed(system.matrix()), system.space(), system.free(), &domain)
    }

    /// An approximation of `A⁻¹ b`.
    pub fn apply(&self, b: &[f64]) -> Vec<f64> {
        match self {
            Self::Direct(factors) => factors.solve(b),
            Self::Smoothed { matrix, smoother, corrections } => {
                let mut x = smoother.start(matrix, b);
                for Correction { prolongation, restriction, cycle } in corrections {
                    let coarse = cycle.apply(&restriction.apply(&matrix.residual(b, &x)));
                    axpy(&mut x, 1.0, &prolongation.apply(&coarse));
                }
                smoother.finish(matrix, b, &mut x);
                x
            }
        }
    }

    fn of_hierarchy(
        matrix: Cow<'a, Csr>,
        space: &Space,
        free: &Selection,
        domain: &Domain,
    ) -> Result<Self> {
        let (mesh, last) = (space.mesh(), space.levels().len() - 1);
        let (first, finest) = free.levels().last().expect("a mesh has a level");
        let mut corrections = Vec::new();
        if first > 0 {
            let coarse = space.on(Arc::new(mesh.up_to(last - 1)));
            let coarse_free = domain.held.free(&coarse);
            let shape = [free.count(), coarse_free.count()];
            let prolongation = space.prolongation(&coarse).select(
                shape,
                |i| free.function(i),
                |j| coarse_free.number(j),
            );
            let cycle =
                |matrix| Cycle::of_hierarchy(Cow::Owned(matrix), &coarse, &coarse_free, domain);
            corrections.push(Correction::new(&matrix, prolongation, cycle)?);
        }
        let level = TensorLevel {
            basis: space.levels()[last].basis.clone(),
            cells: mesh.levels()[last].cells.clone(),
            splines: finest.clone(),
            families: space.families(),
        };
        if let Some(coarse) = level.coarser(domain) {
            corrections.extend(level.correction(&matrix, first, coarse, domain)?);
        }

        // The finest space is smoothed whole, so that a line is solved through all its levels.
        let first = if matches!(matrix, Cow::Borrowed(_)) { 0 } else { first };
        let smoothed =
            with_neighbours(&matrix, &(0..free.count()).map(|i| i >= first).collect::<Vec<_>>());
        let levels = free
            .levels()
            .zip(space.levels())
            .map(|((first, set), level)| (first, set, &level.basis));
        let smoother = BlockSmoother::new(&matrix, bundles(levels, |i| smoothed[i]));
        let matrix = match matrix {
            // Residuals change only next to the smoothed unknowns, so the other rows can go.
            Cow::Owned(matrix) => {
                Cow::Owned(matrix.keeping_rows(&with_neighbours(&matrix, &smoothed)))
            }
            shared => shared,
        };
        Ok(Self::Smoothed { matrix, smoother, corrections })
    }
}

/// The chosen unknowns, and those whose rows have an entry for one of them.
fn with_neighbours(matrix: &Csr, chosen: &[bool]) -> Vec<bool> {
    matrix.map_rows(|i, row| chosen[i] || row.columns.iter().any(|&j| chosen[j as usize]))
}

/// Groups of `p + 1` neighbouring lines per axis, each ordered by time so that it is banded.
/// `levels` gives the number of each level's first unknown; those with one grid in space share
/// their lines.
fn bundles<'a>(
    levels: impl Iterator<Item = (usize, &'a IndexSet, &'a TensorBasis)>,
    keep: impl Fn(usize) -> bool + Sync,
) -> Vec<Vec<u32>> {
    let mut runs = Vec::new();
    for (first, splines, basis) in levels {
        runs.extend(splines.runs().iter().map(|run| {
            let (line, bases) = (run.strip.line, basis.axes(run.strip.line.patch));
            let bundle =
                Line { at: from_fn(|a| line.at[a] / (bases[a].degree() as u64 + 1)), ..line };
            ((from_fn::<u64, 3, _>(|a| bases[a].count()), bundle), first, run, &bases[TIME])
        }));
    }
    runs.sort_by_key(|run| run.0);
    let groups = runs.par_chunk_by(|a, b| a.0 == b.0).map(|runs| {
        let mut unknowns = Vec::new();
        for &(_, first, run, basis) in runs {
            let middle =
                |time: u64| basis.knot(time) + basis.knot(time + basis.degree() as u64 + 1);
            let all = run.strip.times.clone().zip(first + run.first..);
            unknowns
                .extend(all.filter(|&(_, i)| keep(i)).map(|(time, i)| (middle(time), i as u32)));
        }
        unknowns.sort_by(|a, b| a.0.total_cmp(&b.0));
        unknowns.into_iter().map(|(_, unknown)| unknown).collect::<Vec<u32>>()
    });
    groups.filter(|unknowns| !unknowns.is_empty()).collect()
}

/// What coarsening needs to know of the domain.
struct Domain<'a> {
    held: &'a Held,
    lengths: Vec<[f64; 3]>,
}

/// The mean physical length of each patch along each parameter.
fn axis_lengths(geometry: &Geometry) -> Vec<[f64; 3]> {
    const SAMPLES: [[f64; 3]; 4] =
        [[0.2, 0.4, 0.8], [0.4, 0.8, 0.6], [0.6, 0.2, 0.4], [0.8, 0.6, 0.2]];
    let lengths = |patch: &crate::geometry::Patch| {
        let jacobians = SAMPLES.map(|parameters| patch.point(parameters).jacobian);
        from_fn(|a| jacobians.iter().map(|j| 0.25 * j[0][a].hypot(j[1][a]).hypot(j[2][a])).sum())
    };
    geometry.patches().iter().map(lengths).collect()
}

/// The free B-splines of one tensor grid that live inside a region.
struct TensorLevel {
    basis: TensorBasis,
    cells: IndexSet,
    splines: IndexSet,
    families: [Family; AXES],
}

impl TensorLevel {
    /// The level with the shortest cells in space doubled: the smoother leaves the error smooth
    /// only along the axes that couple most strongly. `None` if no axis can be coarsened.
    fn coarser(&self, domain: &Domain) -> Option<Self> {
        let (topology, patches) = (self.basis.topology(), 0..domain.lengths.len());
        let grid = |patch: usize, axis: usize| self.basis.axes(patch)[axis].grid();
        // Axes that interfaces tie together are coarsened together, from the same end.
        let coarser = |patch: usize, axis: usize| {
            let class = topology.axis_class(patch, axis);
            let coarser = grid(patch, axis).coarser(self.families[axis].degree, class.flipped)?;
            let is_symmetric = 2 * coarser.cells() == grid(patch, axis).cells();
            (is_symmetric || !class.twisted).then_some((class.class, coarser))
        };
        let mut sizes = BTreeMap::new();
        for (patch, axis) in
            patches.clone().flat_map(|patch| (0..TIME).map(move |axis| (patch, axis)))
        {
            if let Some((class, _)) = coarser(patch, axis) {
                let size = sizes.entry(class).or_insert(f64::MAX);
                *size = size.min(domain.lengths[patch][axis] / grid(patch, axis).cells() as f64);
            }
        }
        let shortest = sizes.values().copied().reduce(f64::min)?;
        let grids = |patch| -> [Grid; AXES] {
            from_fn(|axis| match (axis < TIME).then(|| coarser(patch, axis)).flatten() {
                Some((class, coarser)) if sizes[&class] < 1.9 * shortest => coarser,
                _ => grid(patch, axis).clone(),
            })
        };
        let basis = TensorBasis::new(topology, patches.map(grids), self.families);
        let cover = |to: &TensorBasis, from: &TensorBasis, cells: &IndexSet| {
            cells.map(|patch, a, range| {
                to.axes(patch)[a].grid().cover(from.axes(patch)[a].grid(), range)
            })
        };
        let overlapping = cover(&basis, &self.basis, &self.cells);
        let outside = cover(&self.basis, &basis, &overlapping).without(&self.cells);
        let cells = overlapping.without(&cover(&basis, &self.basis, &outside));
        let inside = basis.first_twins(&basis.inside(&cells));
        let splines = inside.strips().map(|strip| domain.held.free_part(&basis, strip)).collect();
        Some(Self { basis, cells, splines, families: self.families })
    }

    /// The correction from `coarse`, for a matrix in which this level's unknowns start at `first`.
    fn correction(
        &self,
        matrix: &Csr,
        first: usize,
        coarse: Self,
        domain: &Domain,
    ) -> Result<Option<Correction>> {
        if coarse.splines.is_empty() {
            return Ok(None);
        }
        let write = |parents: &mut Vec<_>, rows: std::ops::Range<usize>, writer: &mut RowWriter| {
            let mut subdivision = self.basis.subdivision(&coarse.basis).joined();
            (rows.start..rows.end.min(first)).for_each(|_| writer.end_row());
            for run in self
                .splines
                .numbered(rows.start.saturating_sub(first)..rows.end.saturating_sub(first))
            {
                for time in run.strip.times {
                    subdivision.parents((run.strip.line, time), &coarse.splines, parents);
                    parents.iter().for_each(|&(parent, share)| writer.add(parent, share));
                    writer.end_row();
                }
            }
        };
        let prolongation = Csr::from_ranges([matrix.rows(), coarse.splines.len()], write).0;
        Correction::new(matrix, prolongation, |matrix| coarse.cycle(matrix, domain)).map(Some)
    }

    fn cycle(&self, matrix: Csr, domain: &Domain) -> Result<Cycle<'static>> {
        let blocks = bundles([(0, &self.splines, &self.basis)].into_iter(), |_| true);
        let correction = match self.coarser(domain) {
            _ if blocks.len() == 1 => None,
            Some(coarse) => self.correction(&matrix, 0, coarse, domain)?,
            None => return Ok(Cycle::Direct(Box::new(Lu::new(&matrix)?))),
        };
        let smoother = BlockSmoother::new(&matrix, blocks);
        Ok(Cycle::Smoothed {
            matrix: Cow::Owned(matrix),
            smoother,
            corrections: Vec::from_iter(correction),
        })
    }
}
