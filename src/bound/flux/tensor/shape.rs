//! The problems and the meshes that the tensor flux serves.

use std::array::from_fn;

use super::axis::Exchange;
use crate::Result;
use crate::bound::flux::FluxProblem;
use crate::geometry::Side;
use crate::linear::small::dot;
use crate::mesh::AXES;
use crate::problem::{Rectangle, SeparatedSource};
use crate::space::Spline;
use crate::spline::{Basis, MAX_ORDER};

/// The number of coefficients of the cells' polynomials, from which the flux of each cell costs too much.
const FEWEST_MODES: usize = 150_000;
/// The most that the cube of an axis' number of B-splines may be per unknown, since its matrices are dense.
const DENSE_WORK: usize = 300;
/// The thinnest cell of space. Below it the modes lose too many digits.
const THINNEST: f64 = 1e-8;

/// One rectangle with a tensor mesh and with constant data on its Robin sides.
pub(super) struct Shape<'a> {
    pub spline: &'a Spline,
    pub bases: &'a [Basis; AXES],
    pub dimension: usize,
    pub rectangle: Rectangle,
    /// Per axis and end, its condition per unit of volume, unless that is a Dirichlet condition.
    pub ends: [[Option<Exchange>; 2]; 3],
    pub source: Source,
}

pub(super) enum Source {
    Constant(f64),
    Separated(SeparatedSource),
}

impl<'a> Shape<'a> {
    pub fn of(task: FluxProblem<'a>) -> Result<Option<Self>> {
        let context = &task.setting.context;
        let problem = context.problem;
        let (&[(1.0, spline)], true) = (task.v, std::ptr::eq(task.v, task.w)) else {
            return Ok(None);
        };
        let Some(rectangle) = problem.rectangle(0).filter(|_| suits(spline)) else {
            return Ok(None);
        };
        let source = match (problem.source(0)?.as_constant(), problem.separated_source()?) {
            (Some(value), _) if value == 0.0 || problem.data_support().is_none() => {
                Source::Constant(value)
            }
            (_, Some(separated)) => Source::Separated(separated),
            _ => return Ok(None),
        };
        let gradients = problem.geometry().patches()[0].point([0.0; 3]).inverse();
        let mut ends = [[None; 2]; 3];
        for side in Side::all(problem.dimension()) {
            let Some(robin) = problem.robin(0, side)? else { continue };
            let (Some(transfer), Some(supply), []) =
                (robin.transfer.as_constant(), robin.supply.as_constant(), &robin.directed[..])
            else {
                return Ok(None);
            };
            let area_per_volume = dot(gradients[side.axis()], gradients[side.axis()]).sqrt();
            ends[side.axis()][usize::from(side.is_upper())] = Some(Exchange {
                transfer: transfer * area_per_volume,
                supply: supply * area_per_volume,
            });
        }
        let bases = spline.space().levels()[0].basis.axes(0);
        Ok(Some(Self { spline, bases, dimension: problem.dimension(), rectangle, ends, source }))
    }

    /// The number of B-splines along each axis.
    pub fn sizes(&self) -> [usize; AXES] {
        from_fn(|axis| self.bases[axis].count() as usize)
    }
}

/// Whether a spline's mesh is a large tensor mesh, on which it is as smooth in space as it can be.
fn suits(spline: &Spline) -> bool {
    let space = spline.space();
    let mesh = space.mesh();
    if !mesh.is_tensor_patch() || mesh.dimension() == 1 {
        return false;
    }
    let bases = space.levels()[0].basis.axes(0);
    let modes: usize = bases.iter().map(|basis| basis.degree() + 1).product();
    let is_smooth = |basis: &Basis| {
        let grid = basis.grid();
        basis.count() == grid.cells() + basis.degree() as u64
            && grid.narrowest() >= THINNEST
            && basis.degree() + 2 <= MAX_ORDER
    };
    modes * mesh.cell_count() >= FEWEST_MODES
        && bases[..mesh.dimension()].iter().all(is_smooth)
        && bases
            .iter()
            .all(|basis| (basis.count() as f64).powi(3) <= (DENSE_WORK * space.count()) as f64)
}
