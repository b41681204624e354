//! The projection of initial values on a tensor mesh, whose mass matrix is a Kronecker product.

use faer::Side;
use faer::linalg::solvers::DenseSolveCore;

use super::dirichlet::free_ranges;
use crate::Result;
use crate::integrate::AxisSamples;
use crate::linear::AxisMap;
use crate::linear::vector::zip_with;
use crate::mesh::{TIME, lines_in};
use crate::problem::Problem;
use crate::space::Space;
use crate::spline::Rule;

/// The coefficients at the start that no side fixes, from the `integrals` of the initial value against all functions
/// and from the `known` coefficients. `None` unless the mesh is a tensor mesh in 2D or 3D with short axes.
pub(super) fn project_at_start(
    problem: &Problem,
    space: &Space,
    integrals: &[f64],
    known: &[f64],
) -> Result<Option<Vec<f64>>> {
    let d = problem.dimension();
    let bases = space.levels()[0].basis.axes(0);
    if !(space.mesh().is_tensor_patch() && d > 1 && AxisSamples::suit(&bases[..d])) {
        return Ok(None);
    }
    let sizes = bases.each_ref().map(|basis| basis.count() as usize);
    let first = if problem.runs_backward() { sizes[TIME] - 1 } else { 0 };
    let at_start =
        |all: &[f64]| all[first..].iter().step_by(sizes[TIME]).copied().collect::<Vec<f64>>();
    let mass =
        |axis: usize| AxisSamples::new(&bases[axis], &Rule::gauss(bases[axis].degree() + 1)).mass();
    let masses: Vec<_> = (0..d).map(mass).collect();

    let mut lift = at_start(known);
    let mut next = Vec::new();
    for (axis, mass) in masses.iter().enumerate() {
        let inner = sizes[axis + 1..TIME].iter().product();
        AxisMap::dense([sizes[axis]; 2], |i, j| mass[(i, j)]).apply(&lift, inner, &mut next);
        std::mem::swap(&mut lift, &mut next);
    }
    let right_side = zip_with(&at_start(integrals), &lift, |integral, lift| integral - lift);
    let free = free_ranges(problem, [sizes[0], sizes[1], sizes[2]])?;
    let entry = |[i, j, k]: [u64; 3]| {
        right_side[(i as usize * sizes[1] + j as usize) * sizes[2] + k as usize]
    };
    let lines = lines_in(0, free.clone().map(|range| range.start as u64..range.end as u64));
    let mut values: Vec<f64> = lines.map(|line| entry(line.at)).collect();
    for (axis, (mass, own)) in masses.iter().zip(&free).enumerate() {
        let Ok(factors) =
            mass.submatrix(own.start, own.start, own.len(), own.len()).llt(Side::Lower)
        else {
            return Ok(None);
        };
        let inverse = factors.inverse();
        let inner = free[axis + 1..].iter().map(|range| range.len()).product();
        AxisMap::dense([own.len(); 2], |i, j| inverse[(i, j)]).apply(&values, inner, &mut next);
        std::mem::swap(&mut values, &mut next);
    }
    Ok(Some(values))
}
