//! The two-sided bound `|||w − u_h||| ∓ B(w)`, from a solution `w` of higher degree.

use std::sync::Arc;

use super::marking::dorfler;
use super::run::ROUNDING;
use super::{Bound, Improved, Options};
use crate::bound::{Flux, Majorant, energy, second_majorant};
use crate::mesh::Mesh;
use crate::problem::Problem;
use crate::scheme::LinearSolver;
use crate::space::{Space, Spline};
use crate::{ErrorKind, Result};

/// `B(w)`, as a share of the distance, at which the bracket is tight enough.
const TIGHT: f64 = 0.09;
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
/// The residual that `w` may keep, as a share of the solution's error.
const NEGLIGIBLE: f64 = 1e-3;

pub(super) struct Sharpening<'a> {
    pub problem: &'a Problem,
    pub options: &'a Options,
    pub solution: &'a Spline,
    pub majorant: &'a Majorant,
    pub flux: Flux,
    /// The mesh on which `w` is solved for: the solution's, or an earlier one.
    pub mesh: Arc<Mesh>,
    /// The bound that the caller hopes for, if the bracket is of no use otherwise.
    pub target: Option<f64>,
}

impl Sharpening<'_> {
    /// Tightens `bound`, and returns `w`. While the bracket is wide, `w`'s own mesh is refined.
    pub fn tighten(&self, bound: &mut Bound) -> Result<Spline> {
        let Self { problem, options, .. } = *self;
        let degrees = self.solution.space().degrees().map(|p| p + options.bracket_raise);
        let mut w = self.solve(Space::new(self.mesh.clone(), degrees), None)?;
        let (mut u, mut unknowns) = (self.solution.clone(), w.space().count());
        if !Arc::ptr_eq(&self.mesh, u.mesh()) {
            w = w.transfer(Arc::new(w.space().on(u.mesh().clone())));
        }
        let (limit, mut before) = (MOST_GROWTH * unknowns, f64::INFINITY);
        // Refining cannot remove a caveat of the data, and steps cost more in more dimensions.
        let mut free_steps =
            if problem.dimension() == 1 && bound.verdict.guaranteed() { FREE_STEPS } else { 0 };
        let mut refinements = if options.bracket_lag > 0 { 0 } else { options.bracket_refinements };
        loop {
            let distance = energy(problem, &[(1.0, &w), (-1.0, &u)])?.total;
            let of_w = Majorant::new(problem, &w, &self.flux, 0.6 * distance.upper)?;
            // A bound that holds is never traded for a tighter one that may not.
            if of_w.verdict.guaranteed() || !bound.verdict.guaranteed() {
                bound.upper = bound.upper.min(distance.upper + of_w.value);
                bound.lower = bound.lower.max(distance.lower - of_w.value);
                bound.verdict.merge(&of_w.verdict);
                bound.improved = Some(Improved { unknowns, upper: of_w.value });
            }
            let hopeless =
                self.target.is_some_and(|target| distance.lower * (1.0 + 0.5 * TIGHT) > target);
            let tight = of_w.value <= (TIGHT * distance.lower).max(ROUNDING * bound.norm);
            let stalled = of_w.value > WORTHWHILE * std::mem::replace(&mut before, of_w.value);
            // Where a source jumps inside cells, steps gain little and their enclosures cost much.
            let is_free = unknowns <= SMALL
                && of_w.value > WIDE * distance.lower
                && free_steps > 0
                && of_w.parts.source < of_w.parts.flux;
            let finer = if tight || hopeless || (stalled && !is_free) || refinements == 0 {
                None
            } else {
                self.finer_space(w.space(), &of_w)?
            };
            let Some(finer) = finer.filter(|space| is_free || space.count() <= limit) else {
                if options.second && bound.improved.is_some() {
                    bound.second = Some(second_majorant(
                        problem,
                        (&u, self.majorant),
                        (&w, &of_w),
                        &self.flux,
                    )?);
                }
                return Ok(w);
            };
            *if is_free { &mut free_steps } else { &mut refinements } -= 1;
            unknowns = finer.count();
            u = u.transfer(Arc::new(u.space().on(finer.mesh().clone())));
            w = self.solve(finer, Some(&w))?;
        }
    }

    fn solve(&self, space: Space, coarser: Option<&Spline>) -> Result<Spline> {
        let system = self.options.scheme()?.assemble(self.problem, Arc::new(space))?;
        let guess = coarser.map(|coarser| coarser.transfer(system.space().clone()));
        let negligible = NEGLIGIBLE * self.majorant.estimate;
        let solver = LinearSolver { negligible, ..self.options.solver.for_bracket() };
        Ok(solver.solve(&system, self.problem, guess.as_ref())?.spline)
    }

    fn finer_space(&self, space: &Space, majorant: &Majorant) -> Result<Option<Space>> {
        match self.options.refined(
            space.mesh(),
            space.degrees(),
            &dorfler(&majorant.indicators, SHARE, 1.0, true),
        ) {
            Err(error) if error.kind() == ErrorKind::Limit => Ok(None),
            result => result.map(Some),
        }
    }
}
