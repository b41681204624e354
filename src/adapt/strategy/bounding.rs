//! How much work a majorant gets.

use super::tolerance::{reference_size, target_for};
use super::work::points_per_cell;
use super::{Situation, halves_marked_cells};
use crate::Result;
use crate::bound::{Flux, FluxKind, Size, Slack};
use crate::problem::{Boundary, Field, Problem, RobinCondition};

/// The number of Gauss points of a bound from which it takes fewer per cell.
const LEAN_FROM: f64 = 1e7;
/// The factors on the cost of a point where the map is curved, and where it moves.
const CURVED_POINT: f64 = 2.0;
const MOVING_POINT: f64 = 16.0;

/// The flux for the solution's majorant.
pub(in crate::adapt) fn flux(now: Situation) -> Result<Flux> {
    let flux = now.options.flux(Some(now.state.lagged(now.options.flux_lag)))?;
    Ok(match is_free(now) {
        true if has_polynomial_residual(now.problem)? => Flux { raise: Some(1), ..flux },
        true if is_lean(now) => Flux { raise: Some(2), ..flux },
        _ => flux,
    })
}

/// That for the bracket's solution, which on a large mesh gets as many Gauss points as the other.
pub(in crate::adapt) fn bracket_flux(now: Situation) -> Result<Flux> {
    Ok(if is_free(now) && is_lean(now) {
        Flux { raise: Some(1), ..flux(now)? }
    } else {
        flux(now)?
    })
}

/// Whether the options leave the flux's degree open.
fn is_free(Situation { options, problem, .. }: Situation) -> bool {
    options.flux_degree.is_none()
        && !halves_marked_cells(options, problem)
        && options.flux != Some(FluxKind::Spline)
        && options.flux_lag == 0
}

/// Whether all patches are rectangles with constant data, so that residuals have the solution's degree.
fn has_polynomial_residual(problem: &Problem) -> Result<bool> {
    let is_simple = |patch| {
        problem.rectangle(patch).is_some() && problem.source(patch).is_ok_and(Field::is_constant)
    };
    Ok((0..problem.geometry().patches().len()).all(is_simple)
        && problem.boundary()?.iter().filter_map(Boundary::robin).all(RobinCondition::is_constant))
}

/// Whether the flux has a degree less than usual. A mesh that is so fine resolves the data and the map, and no
/// coefficient raises the degree of the residual.
fn is_lean(Situation { problem, state, .. }: Situation) -> bool {
    let mut patches = 0..state.mesh().patches();
    let geometry = problem.geometry();
    let cost = match patches.clone().all(|patch| geometry.is_affine(patch)) {
        true if state.space.max_degree() <= 2 => return false,
        true => 1.0,
        false if geometry.is_moving() => MOVING_POINT,
        false => CURVED_POINT,
    };
    cost * state.mesh().cell_count() as f64 * points_per_cell(&state.space, 3) > LEAN_FROM
        && patches
            .all(|patch| problem.material(patch).is_constant() && !geometry.is_degenerate(patch))
}

/// How loosely the data may be enclosed, for a solution of this size.
pub(in crate::adapt) fn slack(Situation { options, .. }: Situation, size: &Size) -> Slack {
    let size = reference_size(options, size.energy.total.lower, size.variation.total());
    let target = target_for(options, size).filter(|_| options.goal.is_none());
    target.map_or(Slack::Usual(0.0), Slack::Toward)
}
