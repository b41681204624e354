//! When the flux gets a finer mesh than the solution.
//!
//! What the Gauss points miss of the data is paid for in L², though it oscillates and does little harm. A
//! run refines such cells anyway. Where it may not, the same spline is bounded on finer cells.

use super::marking::dorfler_by_axis;
use super::work::work_per_unknown;
use super::{Situation, decide::is_last_step};
use crate::bound::Majorant;
use crate::space::Space;
use crate::{ErrorKind, Result};

/// The share of the data's indicators that each refinement aims at.
const SHARE: f64 = 0.95;
/// The most work on all finer meshes together, and the most such meshes.
const MOST_WORK: f64 = 4e7;
const MOST_MESHES: usize = 16;

/// The refinement of the mesh on which a solution is bounded.
pub(in crate::adapt) struct FluxRefinement<'a> {
    now: Situation<'a>,
    work: f64,
    meshes: usize,
}

impl<'a> FluxRefinement<'a> {
    pub fn new(now: Situation<'a>) -> Self {
        let is_wanted =
            is_last_step(now) && now.options.flux.is_none() && now.options.flux_lag == 0;
        Self { now, work: 0.0, meshes: if is_wanted { MOST_MESHES } else { 0 } }
    }

    /// The next space after the one that has given `majorant`, unless that resolves the data.
    pub fn next_space(&mut self, space: &Space, majorant: &Majorant) -> Result<Option<Space>> {
        let work = |space: &Space| {
            space.mesh().cell_count() as f64 * work_per_unknown(self.now.problem, space)
        };
        let may_go_on = self.meshes > 0
            && self.work + work(space) <= MOST_WORK
            && majorant.verdict.guaranteed();
        let Some(indicators) = majorant.unresolved_data.as_ref().filter(|_| may_go_on) else {
            return Ok(None);
        };
        let marks = dorfler_by_axis(indicators, SHARE, 1.0);
        let finer = match self.now.options.refined(space.mesh(), space.degrees(), &marks) {
            Err(error) if error.kind() == ErrorKind::Limit => return Ok(None),
            finer => finer?,
        };
        self.work += work(&finer);
        self.meshes -= 1;
        Ok((self.work <= MOST_WORK).then_some(finer))
    }
}
