//! The matrix of a time-invariant problem on a tensor mesh, as `M ⊗ W + K ⊗ V`.

use super::pencil::Pencil;
use crate::Result;
use crate::integrate::Face;
use crate::linear::Csr;
use crate::mesh::{Mesh, TIME};
use crate::problem::Problem;
use crate::scheme::DirichletBoundary;
use crate::scheme::form::Form;
use crate::space::Space;

/// Per dimension, the most functions in space for which the factors are cheaper than multigrid.
const MOST_LINES: [usize; 3] = [usize::MAX, 40_000, 4_000];
/// The same at least on a graded mesh, on whose thin cells multigrid takes very many steps.
const MOST_GRADED_LINES: usize = 16_000;
/// The share of its axis' mean width below which a cell makes a mesh graded.
const THIN: f64 = 0.01;

/// The factors of the scheme's matrix on the free functions.
#[derive(Debug)]
pub(in crate::scheme) struct Factors {
    pub(super) mass: Csr,
    pub(super) stiffness: Csr,
    pub(super) in_time: Pencil,
    pub(super) duration: f64,
}

impl Factors {
    /// `None` unless the matrix has this form, and is small enough in space.
    pub fn new(
        problem: &Problem,
        space: &Space,
        form: &Form,
        dirichlet: &DirichletBoundary,
    ) -> Result<Option<Self>> {
        let time = form.time_factors();
        let lines = dirichlet.at_start(space);
        let is_product =
            space.levels().len() == 1 && problem.is_time_invariant() && !problem.transports();
        let most = MOST_LINES[problem.dimension() - 1].max(if is_graded(space.mesh()) {
            MOST_GRADED_LINES
        } else {
            0
        });
        if !(is_product && time.lead.is_some() && (1..=most).contains(&lines.count())) {
            return Ok(None);
        }
        let in_time = Pencil::in_time(&space.levels()[0].basis.axes(0)[TIME], time);
        let [mass, stiffness] = form.in_space(&lines)?;
        let in_time = in_time.after(Face::initial(problem));
        Ok(Some(Self { mass, stiffness, in_time, duration: problem.duration() }))
    }
}

fn is_graded(mesh: &Mesh) -> bool {
    let mut grids = (0..mesh.patches()).flat_map(|patch| &mesh.levels()[0].grids(patch)[..TIME]);
    grids.any(|grid| grid.narrowest() * (grid.cells() as f64) < THIN)
}
