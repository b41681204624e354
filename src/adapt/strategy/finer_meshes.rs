//! When the bound gets finer meshes than the solution.
//!
//! A run refines the cells that make its majorant loose. Where it may not, a little work on finer cells can still
//! make the bound useful.

use super::marking::dorfler_by_axis;
use super::work::work_per_unknown;
use super::{Situation, decide::is_last_step};
use crate::bound::Majorant;
use crate::space::Space;
use crate::{ErrorKind, Result};

/// The share of the indicators that each refinement aims at.
const SHARE: f64 = 0.95;
/// The most work on all finer meshes of one remedy together, and the most such meshes.
const MOST_WORK: f64 = 4e7;
const MOST_MESHES: usize = 16;
/// The factor on the work for cells whose data is unresolved, so that its enclosure splits them many times.
const DATA_WORK: f64 = 4.0;
/// The same where the map must be enclosed on each part too.
const CURVED_DATA_WORK: f64 = 40.0;
/// How many times the estimate of the error a bound must be to get a correction.
const LOOSE: f64 = 8.0;
/// How many times its distance from the solution the majorant of a corrected one may stay.
const TIGHT: f64 = 4.0;

/// What is done on the finer meshes.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::adapt) enum Remedy {
    /// The same spline is bounded. What the Gauss points miss of the data is paid for in L², though it oscillates and
    /// does little harm.
    ResolveData,
    /// Its defect is corrected. The majorant holds `∂t e` and Dirichlet values in norms that may be far larger than
    /// the error, and multiplies them by the growth.
    Correct,
}

/// The meshes on which a solution is bounded.
pub(in crate::adapt) struct FinerMeshes<'a> {
    now: Situation<'a>,
    remedy: Remedy,
    work: f64,
    meshes: usize,
}

impl<'a> FinerMeshes<'a> {
    pub fn new(now: Situation<'a>, remedy: Remedy) -> Self {
        let is_wanted =
            is_last_step(now) && now.options.flux.is_none() && now.options.flux_lag == 0;
        Self { now, remedy, work: 0.0, meshes: if is_wanted { MOST_MESHES } else { 0 } }
    }

    /// The first space for a solution with this `majorant`, whose best bound so far is `upper`.
    pub fn first_space(&mut self, majorant: &Majorant, upper: f64) -> Result<Option<Space>> {
        let space = &self.now.state.space;
        match self.remedy {
            Remedy::ResolveData => self.next_space(space, majorant, 0.0),
            Remedy::Correct
                if upper > LOOSE * majorant.estimate && self.may_go_on(space, majorant) =>
            {
                let algebraic = self.now.state.solution()?.algebraic_error;
                // On its own mesh, the scheme's solution has no defect to correct.
                match algebraic > 0.0 && LOOSE * algebraic < majorant.estimate {
                    true => self.next_space(space, majorant, 0.0),
                    false => Ok(self.afford(space.on(space.mesh().clone()))),
                }
            }
            Remedy::Correct => Ok(None),
        }
    }

    /// The space after one whose spline has this `majorant` and this `distance` from the solution.
    pub fn next_space(
        &mut self,
        space: &Space,
        majorant: &Majorant,
        distance: f64,
    ) -> Result<Option<Space>> {
        let indicators = match self.remedy {
            Remedy::ResolveData => majorant.unresolved_data.as_ref(),
            Remedy::Correct => (majorant.value > TIGHT * distance).then_some(&majorant.by_axis),
        };
        let Some(indicators) = indicators.filter(|_| self.may_go_on(space, majorant)) else {
            return Ok(None);
        };
        let marks = dorfler_by_axis(indicators, SHARE, 1.0);
        match self.now.options.refined(space.mesh(), space.degrees(), &marks) {
            Err(error) if error.kind() == ErrorKind::Limit => Ok(None),
            finer => Ok(self.afford(finer?)),
        }
    }

    fn may_go_on(&self, space: &Space, majorant: &Majorant) -> bool {
        self.meshes > 0
            && self.work + self.work_on(space) <= MOST_WORK
            && majorant.verdict.guaranteed()
    }

    fn afford(&mut self, space: Space) -> Option<Space> {
        self.work += self.work_on(&space);
        self.meshes -= 1;
        (self.work <= MOST_WORK).then_some(space)
    }

    fn work_on(&self, space: &Space) -> f64 {
        let problem = self.now.problem;
        let is_curved =
            !(0..space.mesh().patches()).all(|patch| problem.geometry().is_affine(patch));
        let by_data = match self.remedy {
            Remedy::ResolveData if is_curved && problem.dimension() > 1 => CURVED_DATA_WORK,
            Remedy::ResolveData => DATA_WORK,
            Remedy::Correct => 1.0,
        };
        by_data * space.mesh().cell_count() as f64 * work_per_unknown(problem, space)
    }
}
