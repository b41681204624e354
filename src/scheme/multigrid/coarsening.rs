//! The B-splines of a level's region, and their coarsening in space alone.

use std::array::from_fn;
use std::collections::BTreeMap;

use crate::geometry::Geometry;
use crate::mesh::{AXES, IndexSet, TIME, mirrored};
use crate::scheme::Held;
use crate::space::{Space, TensorBasis};
use crate::spline::{Family, Grid};

/// What coarsening needs to know of the domain.
pub(super) struct Domain<'a> {
    pub held: &'a Held,
    lengths: Vec<[f64; 3]>,
}

impl<'a> Domain<'a> {
    pub fn new(held: &'a Held, geometry: &Geometry) -> Self {
        Self { held, lengths: axis_lengths(geometry) }
    }

    /// The free first twins among `splines`.
    pub fn free(&self, basis: &TensorBasis, splines: &IndexSet) -> IndexSet {
        basis.first_twins(splines).strips().map(|strip| self.held.free_part(basis, strip)).collect()
    }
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
pub(super) struct TensorLevel {
    pub basis: TensorBasis,
    pub cells: IndexSet,
    pub splines: IndexSet,
    families: [Family; AXES],
}

impl TensorLevel {
    /// A level of a space, with its free `splines`.
    pub fn of(space: &Space, index: usize, splines: IndexSet) -> Self {
        let (basis, region) = (space.levels()[index].basis.clone(), &space.mesh().levels()[index]);
        Self { basis, cells: region.cells.clone(), splines, families: space.families() }
    }

    /// The level with the shortest cells in space doubled: the smoother leaves the error smooth
    /// only along the axes that couple most strongly. `None` if no axis can be coarsened.
    pub fn coarser(&self, domain: &Domain) -> Option<Self> {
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
        // A cell stays only if those across an interface do, so that twins stay together.
        let images = |cells: &IndexSet| {
            mirrored(topology, cells, |patch, a| basis.axes(patch)[a].grid().cells())
        };
        let cells = cells.without(&images(&images(&cells).without(&cells)));
        let splines = domain.free(&basis, &basis.inside(&cells));
        Some(Self { basis, cells, splines, families: self.families })
    }
}
