//! When a run pays for the bracket, and how far the mesh of its solution `w` is refined.

use super::marking::dorfler;
use super::plan::{Aim, Marking};
use super::work::{points_per_cell, work_per_unknown};
use super::{Plan, Situation, criterion, halves_marked_cells};
use crate::adapt::Bound;
use crate::adapt::options::Bracket;
use crate::bound::{Majorant, NormInterval, ROUNDING_LEVEL, Slack};
use crate::space::Space;
use crate::{ErrorKind, Result};

/// The most that a bracket is expected to gain on a mesh that is refined for the majorant.
const MOST_GAIN: f64 = 1.5;
/// `B(w)`, as a share of the distance, at which the bracket is tight enough.
const TIGHT: f64 = 0.09;
/// The share of the distance that the data of such a `w` is enclosed against.
const DATA_SCALE: f64 = 0.6;
/// The share of `B(w)²` that each refinement of `w`'s mesh aims at.
const SHARE: f64 = 0.85;
/// In 1+1, so many refinements of a space of at most this size do not count, while `B(w)` is above
/// this share of the distance.
const FREE_STEPS: usize = 12;
const SMALL: usize = 10_000;
const WIDE: f64 = 0.25;
/// The most that a refinement may leave of `B(w)` for another to be tried.
const WORTHWHILE: f64 = 0.75;
/// How many times as large as at first `w`'s space may become.
const MOST_GROWTH: usize = 3;
/// The most Gauss points that the bound of `w` may take if the bracket is optional.
const MOST_POINTS: f64 = 4e7;
/// The most work of a step on a finer mesh for `w`, unless the bracket is asked for.
const MOST_WORK: f64 = 1e8;
/// The work of a step from which a bracket that is optional may stay wide.
const OPTIONAL_WORK: f64 = 1e7;
/// The residual that `w` may keep, as a share of the solution's error.
const NEGLIGIBLE: f64 = 1e-3;

/// How much a bracket is worth.
#[derive(Clone, Copy, Debug)]
pub(in crate::adapt) enum BracketEffort {
    Full,
    /// It is of no use once it shows the error to be above this target.
    Toward(f64),
    /// Nobody has asked for it, and the run ends without it. If it is dear, only `w` is found.
    Optional,
}

/// The bracket that a step gets before the run decides: if it is asked for, or may end the run.
pub(in crate::adapt) fn early_bracket(now: Situation) -> Result<Option<BracketEffort>> {
    let Situation { options, problem, state, .. } = now;
    if options.bracket == Bracket::Always {
        return Ok(Some(BracketEffort::Full));
    }
    let Some(target) = criterion(now)?.target else { return Ok(None) };
    let bound = state.bound()?;
    let estimate = state.assessment()?.estimate;
    let predicted = estimate + state.course.predicted_ratio * (bound.majorant - estimate);
    let is_near = bound.majorant / MOST_GAIN <= target && !is_dear(&state.space);
    let is_promising = now.ends_by_bracket()
        && state.course.settling.is_none_or(|round| !round.has_stalled)
        && (halves_marked_cells(options, problem) || is_near)
        && (predicted..bound.upper).contains(&target);
    Ok(is_promising.then_some(BracketEffort::Toward(target)))
}

/// The share of the majorant's excess over the error's estimate that this step's bracket has left.
pub(in crate::adapt) fn predicted_ratio(now: Situation) -> Result<f64> {
    let bound = now.state.bound()?;
    let estimate = now.state.assessment()?.estimate;
    Ok((bound.upper - estimate) / (bound.majorant - estimate).max(f64::MIN_POSITIVE))
}

/// The bracket that the last step of a run gets, if any.
pub(in crate::adapt) fn final_bracket(
    Situation { options, problem, .. }: Situation,
) -> Option<BracketEffort> {
    let is_wanted = options.bracket != Bracket::Automatic
        || options.second
        || halves_marked_cells(options, problem);
    let effort = if is_wanted { BracketEffort::Full } else { BracketEffort::Optional };
    (options.bracket != Bracket::Needed || options.second).then_some(effort)
}

/// Whether a bracket for a solution in `space` costs more than a finer mesh is likely to.
pub(in crate::adapt) fn is_dear(space: &Space) -> bool {
    points_per_cell(space, 2) * space.mesh().cell_count() as f64 > MOST_POINTS
}

/// The residual that a better solution may keep, beside a solution whose error is about `error`.
pub(in crate::adapt) fn negligible_residual(error: f64) -> f64 {
    NEGLIGIBLE * error
}

/// The refinement of the mesh of `w`.
pub(in crate::adapt) struct BracketRefinement<'a> {
    now: Situation<'a>,
    effort: BracketEffort,
    /// The size of the space that `w` was last solved for in, and the most that it may be.
    pub unknowns: usize,
    limit: usize,
    /// `B(w)` on the mesh before.
    before: f64,
    free_steps: usize,
    steps: usize,
}

impl<'a> BracketRefinement<'a> {
    /// For a `w` that was solved for in `space`.
    pub fn new(now: Situation<'a>, effort: BracketEffort, space: &Space) -> Result<Self> {
        let Situation { options, problem, state, .. } = now;
        let affordable = match options.bracket {
            Bracket::Automatic | Bracket::Needed => {
                (MOST_WORK / work_per_unknown(problem, space)) as usize
            }
            _ => usize::MAX,
        };
        // Refining cannot remove a caveat of the data, and steps cost more in more dimensions.
        let has_free_steps = problem.dimension() == 1 && state.bound()?.verdict.guaranteed();
        Ok(Self {
            now,
            effort,
            unknowns: space.count(),
            limit: affordable.min(MOST_GROWTH * space.count()),
            before: f64::INFINITY,
            free_steps: if has_free_steps { FREE_STEPS } else { 0 },
            steps: if options.bracket_lag > 0 { 0 } else { options.bracket_refinements },
        })
    }

    /// `B(w)`, as a share of the distance, at which a `w` in `space` needs no finer mesh.
    fn enough(&self, space: &Space) -> f64 {
        let work = self.unknowns as f64 * work_per_unknown(self.now.problem, space);
        if matches!(self.effort, BracketEffort::Optional) && work > OPTIONAL_WORK {
            WIDE
        } else {
            TIGHT
        }
    }

    /// How loosely the data of that `w` may be enclosed, at this `distance` from the solution.
    pub fn slack(&self, space: &Space, distance: NormInterval) -> Slack {
        Slack::Usual(DATA_SCALE * self.enough(space) / TIGHT * distance.upper)
    }

    /// The next space after that of `w`, unless the bracket is tight enough or not worth more.
    pub fn next_space(
        &mut self,
        space: &Space,
        of_w: &Majorant,
        distance: NormInterval,
        bound: &Bound,
    ) -> Result<Option<Space>> {
        let is_hopeless = matches!(self.effort,
            BracketEffort::Toward(target) if distance.lower * (1.0 + 0.5 * TIGHT) > target);
        let enough = self.enough(space);
        let is_tight = of_w.value <= (enough * distance.lower).max(ROUNDING_LEVEL * bound.norm);
        let has_stalled = of_w.value > WORTHWHILE * std::mem::replace(&mut self.before, of_w.value);
        // Where a source jumps inside cells, steps gain little and their enclosures cost much.
        let is_free = self.unknowns <= SMALL
            && of_w.value > WIDE * distance.lower
            && self.free_steps > 0
            && of_w.parts.source < of_w.parts.flux;
        let is_full = self.unknowns >= self.limit;
        if is_tight || is_hopeless || ((has_stalled || is_full) && !is_free) || self.steps == 0 {
            return Ok(None);
        }
        let aim = Aim {
            fall: of_w.value / (0.8 * TIGHT * distance.lower),
            unknowns: if is_free { MOST_GROWTH * self.unknowns } else { self.limit },
            rate: None,
            may_respace: false,
            marking: Marking { least_share: SHARE, most_share: SHARE, time_weight: 1.0 },
        };
        let finer = self.refined(space, of_w, aim)?;
        let Some(finer) = finer.filter(|finer| is_free || finer.count() <= self.limit) else {
            return Ok(None);
        };
        *if is_free { &mut self.free_steps } else { &mut self.steps } -= 1;
        self.unknowns = finer.count();
        Ok(Some(finer))
    }

    fn refined(&self, space: &Space, majorant: &Majorant, aim: Aim) -> Result<Option<Space>> {
        let Situation { options, problem, .. } = self.now;
        let plan = match halves_marked_cells(options, problem) {
            true => Plan::Cells(dorfler(&majorant.indicators, SHARE, 1.0, true)),
            false => Plan::new((problem, options), space, &majorant.by_axis, aim)?,
        };
        match plan.space(options, space.mesh(), space.degrees()) {
            Err(error) if error.kind() == ErrorKind::Limit => Ok(None),
            result => result.map(Some),
        }
    }
}
