//! The choice of a degree, for a run that is given a tolerance and no degree.

use super::spots::suits_tensor_mesh;
use super::{Situation, criterion};
use crate::Result;
use crate::adapt::Options;
use crate::mesh::AXES;
use crate::problem::Problem;

/// The factors by which the first bound must still fall for degrees 3, 4 and so on to pay.
fn worthwhile(problem: &Problem) -> &'static [f64] {
    match problem.dimension() {
        1 => &[8.0, 300.0],
        _ if suits_tensor_mesh(problem) => &[12.0, 80.0, 300.0, 700.0],
        2 if problem.is_time_invariant() => &[12.0, 2000.0],
        _ => &[40.0],
    }
}

/// Whether no setting holds for a certain degree, or needs one degree on all meshes.
pub(super) fn chooses_degree(options: &Options) -> bool {
    options.splines.degree.is_empty()
        && options.delta.or(options.theta).is_none()
        && options.flux_degree.is_none()
        && options.flux_lag + options.bracket_lag == 0
}

/// The degrees for the mesh after the current one. They may only rise after a slab's first step,
/// when the distance to the target is known.
pub(in crate::adapt) fn next_degrees(now: Situation) -> Result<[usize; AXES]> {
    let bound = now.state.bound()?;
    let degrees = now.state.space.degrees();
    // A goal's bound is a product, and rough data keeps any degree from its rate.
    let is_open = now.options.goal.is_none() && bound.verdict.guaranteed();
    let may_rise = chooses_degree(now.options) && is_open && now.state.history.is_empty();
    let Some(target) = criterion(now)?.target.filter(|_| may_rise) else { return Ok(degrees) };
    let distance = bound.upper.min(bound.norm) / target;
    let degree = 2 + worthwhile(now.problem).iter().filter(|&&factor| distance >= factor).count();
    Ok(degrees.map(|current| if current > 0 { degree.max(current) } else { 0 }))
}
