//! What a step costs.

use crate::problem::{Boundary, Problem, RobinCondition};
use crate::space::Space;

/// The work of solving for an unknown.
const SOLVE_WORK: f64 = 500.0;
/// The factor on the work for a mesh that needs multigrid.
pub(super) const LEVELS_WORK: f64 = 5.0;
/// The factor for coefficients or maps that change in time.
const TIME_DEPENDENT_WORK: f64 = 4.0;

/// The work per unknown where the source, the solve and the bound all go axis by axis. The degree hardly matters.
const SEPARABLE_WORK: f64 = 300.0;

/// Whether the problem has a source that varies, and is solved and bounded axis by axis on a tensor mesh.
pub(super) fn has_separable_source(problem: &Problem) -> bool {
    let are_constant = |sides: &[Boundary]| {
        sides.iter().filter_map(Boundary::robin).all(RobinCondition::is_constant)
    };
    problem.rectangle(0).is_some()
        && problem.boundary().is_ok_and(are_constant)
        && problem.separated_source().is_ok_and(|source| source.is_some())
}

/// The Gauss points of a cell, at so many more per axis than the degree of `space`.
pub(super) fn points_per_cell(space: &Space, extra: usize) -> f64 {
    ((space.max_degree() + extra) as f64).powi(space.mesh().dimension() as i32 + 1)
}

/// The work of a step, in Gauss points of the bound on a tensor mesh of a time-invariant problem.
pub(super) fn work_per_unknown(problem: &Problem, space: &Space) -> f64 {
    if space.mesh().is_tensor_patch() && has_separable_source(problem) {
        return SEPARABLE_WORK;
    }
    let has_solid_patches = problem.dimension() == 3 && space.mesh().patches() > 1;
    let needs_multigrid = space.mesh().levels().len() > 1 || has_solid_patches;
    let by_solver = if needs_multigrid { LEVELS_WORK } else { 1.0 };
    let by_time = if problem.is_time_invariant() { 1.0 } else { TIME_DEPENDENT_WORK };
    (points_per_cell(space, 3) + SOLVE_WORK) * by_solver * by_time
}
