//! Bounds on the error of the solution that come from finer meshes.

use std::sync::Arc;

use super::solve::auxiliary_solution;
use crate::adapt::session::Session;
use crate::adapt::strategy::{self, FinerMeshes, Remedy};
use crate::bound::{Majorant, NormInterval, ROUNDING_LEVEL, Setting, Slack, bracket, energy_norm};
use crate::context::Context;
use crate::{ErrorKind, Result};

/// The least of the solution's `majorant` and of the bounds from finer meshes. Its norm is `norm`.
pub(super) fn least_bound(session: &Session, majorant: &Majorant, norm: f64) -> Result<f64> {
    let mut least = majorant.value;
    for remedy in [Remedy::ResolveData, Remedy::Correct] {
        if least <= ROUNDING_LEVEL * norm {
            break;
        }
        match lower_by(session, remedy, majorant, &mut least) {
            // The solution has a bound without it.
            Err(error) if error.kind() == ErrorKind::NotConverged => {}
            result => result?,
        }
    }
    Ok(least)
}

fn lower_by(session: &Session, remedy: Remedy, of_u: &Majorant, least: &mut f64) -> Result<()> {
    let now = session.now();
    let communicator = session.workers.communicator();
    let mut meshes = FinerMeshes::new(now, remedy);
    let mut next = meshes.first_space(of_u, *least)?;
    while let Some(space) = next.map(Arc::new) {
        let u = now.state.spline()?.transfer_on(communicator, space.clone());
        let setting = Setting::new(Context::new(now.problem, space.mesh(), communicator))?;
        let (w, distance) = match remedy {
            Remedy::ResolveData => (u, NormInterval { lower: 0.0, upper: 0.0 }),
            Remedy::Correct => {
                let w = auxiliary_solution(session, now.problem, space.clone(), Some(&u), 0.0)?;
                let distance = energy_norm(&setting, &[(1.0, &w), (-1.0, &u)])?.total;
                (w, distance)
            }
        };
        let of_w = Majorant::compute(&setting, &w, &strategy::flux(now)?, Slack::Usual(*least))?;
        if of_w.verdict == of_u.verdict {
            *least = least.min(bracket(distance, of_w.value).upper);
        }
        next = meshes.next_space(&space, &of_w, distance.lower)?;
    }
    Ok(())
}
