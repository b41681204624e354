//! The two-sided bound `|||w − u_h||| ∓ B(w)`, from a solution `w` of higher degree.

use std::sync::Arc;

use super::bound::majorant;
use super::solve::auxiliary_solution;
use crate::Result;
use crate::adapt::session::Session;
use crate::adapt::strategy::{self, BracketEffort, BracketRefinement};
use crate::adapt::{Bound, Improved};
use crate::bound::{
    self, Caveat, Majorant, NormInterval, ROUNDING_LEVEL, Setting, bound_gradient, energy_norm,
};
use crate::context::Context;
use crate::mesh::TIME;
use crate::problem::Problem;
use crate::space::{Space, Spline};

/// Tightens the bound from both sides, and keeps `w` as the improved solution.
pub(in crate::adapt) fn bracket(session: &mut Session, effort: BracketEffort) -> Result<()> {
    session.state.solution()?;
    let of_u = majorant(session)?;
    let mut bound = session.state.bound()?.clone();
    let w = session.workers.timed(|| tighten(session, of_u, effort, &mut bound))?;
    let (spline, distance) = w.value;
    session.state.improved = Some(Arc::new(spline));
    session.state.distance = distance;
    session.state.update_bound(bound, w.seconds);
    Ok(())
}

/// Tightens `bound`. Returns `w`, and `E(w − u_h)` if the next slab can build on it. While the bracket is
/// wide, the mesh of `w` alone is refined.
fn tighten(
    session: &Session,
    of_u: &Majorant,
    effort: BracketEffort,
    bound: &mut Bound,
) -> Result<(Spline, Option<NormInterval>)> {
    let now = session.now();
    let communicator = session.workers.communicator();
    let flux = strategy::bracket_flux(now)?;
    let on_mesh_of = |spline: &Spline, other: &Space| {
        spline.transfer_on(communicator, Arc::new(spline.space().on(other.mesh().clone())))
    };
    // Over slabs, `w` starts from its own end and not from that of the solution.
    let before = now.state.improved_before.as_ref();
    let own_problem = before.map(|before| {
        session.request.whole.slab(now.problem.times(), Some(before.carried.clone()))
    });
    let problem = own_problem.as_ref().unwrap_or(now.problem);
    let from_the_start =
        |in_slab: NormInterval| before.map_or(in_slab, |before| in_slab.hypot(before.distance));
    let mut w = first_w(session, problem, of_u)?;
    if matches!(effort, BracketEffort::Optional) && strategy::is_dear(&now.state.space) {
        return Ok((w, None));
    }
    let mut refinement = BracketRefinement::new(now, effort, w.space())?;
    let mut u = now.state.spline()?.clone();
    if !Arc::ptr_eq(w.mesh(), u.mesh()) {
        w = on_mesh_of(&w, u.space());
    }
    loop {
        let setting = Setting::new(Context::new(problem, w.mesh(), communicator))?;
        let apart = energy_norm(&setting, &[(1.0, &w), (-1.0, &u)])?;
        let distance = from_the_start(apart.total);
        let of_w = Majorant::compute(&setting, &w, &flux, refinement.slack(w.space(), distance))?;
        // A bound that holds is never traded for a tighter one that may not.
        let is_trusted = of_w.verdict.guaranteed() || !bound.verdict.guaranteed();
        if is_trusted {
            narrow(bound, distance, &of_w, refinement.unknowns);
        }
        let Some(finer) = refinement.next_space(w.space(), &of_w, distance, bound)? else {
            if now.options.second && bound.improved.is_some() {
                bound.second = Some(bound_gradient(&setting, (&u, of_u), (&w, &of_w), &flux)?);
            }
            return Ok((w, is_trusted.then(|| from_the_start(apart.gradient))));
        };
        u = on_mesh_of(&u, &finer);
        w = auxiliary_solution(session, problem, Arc::new(finer), Some(&w), of_u.estimate)?;
    }
}

/// The solution of higher degree on the solution's mesh, or on an earlier one.
fn first_w(session: &Session, problem: &Problem, of_u: &Majorant) -> Result<Spline> {
    let Session { request, state, .. } = session;
    let lag = request.options.bracket_lag;
    let degrees = state.space.degrees().map(|p| p + request.options.bracket_raise);
    let fits = |known: &&Spline| known.space().degrees()[TIME] == degrees[TIME] && lag == 0;
    if let Some(known) =
        state.reference.as_deref().filter(fits).filter(|_| state.improved_before.is_none())
    {
        return Ok(known.clone());
    }
    let space = Arc::new(Space::new(state.lagged(lag), degrees));
    auxiliary_solution(session, problem, space, None, of_u.estimate)
}

/// Narrows `bound` by the bracket of a `w` with so many `unknowns`.
fn narrow(bound: &mut Bound, distance: NormInterval, of_w: &Majorant, unknowns: usize) {
    let NormInterval { lower, upper } = bound::bracket(distance, of_w.value);
    bound.lower = bound.lower.max(lower);
    bound.upper = bound.upper.min(upper);
    bound.verdict.merge(&of_w.verdict);
    bound.improved = Some(Improved { unknowns, upper: of_w.value });
    if bound.lower > bound.upper + ROUNDING_LEVEL * bound.norm {
        bound.verdict.caveats.insert(Caveat::Contradiction);
    }
}
