//! The adaptive loop.

use std::ops::ControlFlow::{self, Break, Continue};
use std::time::{Duration, Instant};

use super::diagnosis::diagnosis;
use super::options::Bracket;
use super::session::Session;
use super::state::State;
use super::steps::{self, Effort};
use super::strategy::{self, BracketEffort, Course, Decision, Focus, Settling, Situation};
use super::workers::Timed;
use super::{Event, Milestone, Outcome, Phase, Solver};
use crate::space::Space;
use crate::threads::release_freed_memory;
use crate::{Error, ErrorKind, Result};

impl Solver {
    /// Solves, bounds and refines from the current mesh until the tolerance or a limit is reached.
    pub fn run(&mut self) -> Result<Outcome> {
        self.run_with(|_| Continue(()))
    }

    /// Like [`run`](Self::run), with news for `progress`, which can cancel.
    ///
    /// A run that is cancelled, whose linear solver fails, or whose observer cannot write a file,
    /// keeps its last finished step, and if it is cancelled, records that step's outputs. After any
    /// other error the solver is as it was before the call.
    pub fn run_with(
        &mut self,
        mut progress: impl FnMut(Event) -> ControlFlow<()>,
    ) -> Result<Outcome> {
        let before = self.session.state.clone();
        let mut run = Run { solver: self, progress: &mut progress, last: None, best: None };
        match run.all_slabs() {
            Ok(outcome) => run.end(outcome),
            Err(error) => Err(run.recover(error, before)),
        }
    }
}

/// One call of [`Solver::run`].
struct Run<'a> {
    solver: &'a mut Solver,
    progress: &'a mut dyn FnMut(Event) -> ControlFlow<()>,
    /// The state after the last finished step.
    last: Option<State>,
    /// That with the least bound on the last one's slab of time.
    best: Option<State>,
}

/// The space of the next step, and the round of settling that this is, if any.
struct Refinement {
    space: Timed<Space>,
    settling: Option<Settling>,
}

/// The next step, or the reason why this one is the last.
type Next = ControlFlow<Outcome, Refinement>;

/// The algorithm on one slab of time.
impl Run<'_> {
    fn adapt(&mut self, deadline: Option<Instant>) -> Result<Outcome> {
        loop {
            self.solve()?;
            self.bound()?;
            let next = match strategy::decide(self.now())? {
                Decision::Refine => self.mark(&[], self.now().state.course.settling)?,
                Decision::Settle(settling, reason) => self.mark_for_outputs(settling, reason)?,
                Decision::Stop(reason) => Break(reason),
            };
            if next.is_break() {
                self.complete_bounds()?;
            }
            self.finish_step(deadline)?;
            match next {
                Continue(refinement) => self.refine(refinement)?,
                Break(reason) => return strategy::outcome(self.now(), reason),
            }
        }
    }

    /// Solves on the current mesh, unless that is done.
    fn solve(&mut self) -> Result<()> {
        if self.now().state.solution.is_some() {
            return Ok(());
        }
        if self.now().state.system.is_none() {
            self.announce(Phase::Assemble)?;
            self.solver.assemble()?;
        }
        self.announce(Phase::Solve)?;
        self.solver.solve()?;
        // The matrix is the largest thing held, and the bracket needs room for a larger one.
        self.session().state.system = None;
        if self.solver.communicator().size() > 1 {
            release_freed_memory();
        }
        Ok(())
    }

    /// Computes the majorant, unless that is done, and the bracket if it may end the run.
    fn bound(&mut self) -> Result<()> {
        let has_goal = self.now().options.goal.is_some();
        if !self.now().state.bound().is_ok_and(|bound| bound.goal.is_some() || !has_goal) {
            self.announce(Phase::Bound)?;
            self.solver.bound()?;
        }
        if let Some(effort) = strategy::early_bracket(self.now())? {
            self.bracket(effort)?;
            self.session().state.course.predicted_ratio = strategy::predicted_ratio(self.now())?;
        }
        Ok(())
    }

    /// Finds the next space, for some `foci` or else for the bound, or the limit that it would pass.
    fn mark(&mut self, foci: &[Focus], settling: Option<Settling>) -> Result<Next> {
        self.announce(Phase::Refine)?;
        Ok(match steps::finer_space(self.session(), foci) {
            Ok(space) if space.value.count() > strategy::unknowns_limit(self.now()) => {
                Break(Outcome::UnknownsLimit)
            }
            Ok(space) => Continue(Refinement { space, settling }),
            Err(error) if error.kind() == ErrorKind::Limit => Break(Outcome::DepthLimit),
            Err(error) if error.kind() == ErrorKind::OutOfMemory => Break(Outcome::MemoryLimit),
            Err(error) => return Err(error),
        })
    }

    /// The same for the outputs that have not settled, if there are any and they are worth it.
    fn mark_for_outputs(&mut self, settling: Settling, otherwise: Outcome) -> Result<Next> {
        let foci = match steps::unsettled_outputs(self.session(), settling.has_stalled) {
            Err(error) if error.kind() == ErrorKind::OutOfMemory => Vec::new(),
            found => found?,
        };
        if !foci.is_empty()
            && let Continue(next) = self.mark(&foci, Some(settling))?
            && strategy::affords(self.now(), &next.space.value, settling)
        {
            return Ok(Continue(next));
        }
        Ok(Break(otherwise))
    }

    fn refine(&mut self, Refinement { space, settling }: Refinement) -> Result<()> {
        steps::advance(self.session(), space)?;
        let course = &mut self.session().state.course;
        course.settling = settling;
        course.refinements += 1;
        Ok(())
    }

    /// Gives the last step of a slab its lower bound, and that of a plain run its error identity.
    fn complete_bounds(&mut self) -> Result<()> {
        if let Some(effort) = strategy::final_bracket(self.now()) {
            self.bracket(effort)?;
        }
        if self.now().options.identity
            && self.now().problem.is_plain()
            && self.solver.slab_count() == 1
        {
            self.solver.identity()?;
        }
        Ok(())
    }

    fn bracket(&mut self, effort: BracketEffort) -> Result<()> {
        if self.now().options.bracket == Bracket::Never || self.now().state.improved.is_some() {
            return Ok(());
        }
        self.announce(Phase::Bracket)?;
        match steps::bracket(self.session(), effort) {
            // The step has a bound without it.
            Err(error) if error.kind() == ErrorKind::OutOfMemory => Ok(()),
            result => result,
        }
    }

    /// Keeps the step to fall back on, and tells of it. Only from then on may time run out.
    fn finish_step(&mut self, deadline: Option<Instant>) -> Result<()> {
        let state = State { system: None, ..self.now().state.clone() };
        let upper = |state: &State| state.report.steps.last().map(|step| step.bound.upper);
        let is_better = |best: &State| {
            best.report.slabs.len() == state.report.slabs.len() && upper(best) < upper(&state)
        };
        self.best = self.best.take().filter(is_better).or(Some(state.clone()));
        self.last = Some(state);
        self.session().workers.deadline = deadline;
        let observed = self.observe(Milestone::Step);
        let target = strategy::criterion(self.now())?.target;
        let index = self.now().steps().len() - 1;
        let step = &self.now().steps()[index].clone();
        observed.and(self.tell(Event::Step { index, step, target }))
    }
}

/// Slabs of time, limits and failures.
impl Run<'_> {
    fn all_slabs(&mut self) -> Result<Outcome> {
        let state = &mut self.session().state;
        if !std::mem::take(&mut state.resumes) {
            state.course = Course::default();
        }
        if let Some(outcome) =
            state.paused.filter(|_| state.report.outcome == Some(Outcome::Paused))
        {
            steps::next_slab(self.session(), outcome)?;
        }
        let start = Instant::now();
        let slabs = self.now().slabs_left() + 1;
        loop {
            let share = (slabs - self.now().slabs_left()) as f64 / slabs as f64;
            let seconds = self.now().options.max_seconds;
            let outcome =
                self.slab(seconds.map(|all| start + Duration::from_secs_f64(share * all)))?;
            if self.now().slabs_left() == 0 {
                return strategy::overall_outcome(self.now(), outcome);
            }
            if self.now().options.pause {
                self.session().state.paused = Some(outcome);
                return Ok(Outcome::Paused);
            }
            steps::next_slab(self.session(), outcome)?;
        }
    }

    /// Solves the current slab, and records its outputs.
    fn slab(&mut self, deadline: Option<Instant>) -> Result<Outcome> {
        let index = self.now().state.report.slabs.len();
        let count = self.solver.slab_count();
        if count > 1 {
            self.tell(Event::Slab { index, count, times: self.solver.slab_times() })?;
        }
        self.session().state.report.outcome = None;
        let result = self.adapt(deadline);
        let is_late = self.session().workers.is_late();
        self.session().workers.deadline = None;
        let outcome = match result {
            Err(error) => self.end_at_limit(error, deadline.map(|_| is_late))?,
            Ok(outcome) => outcome,
        };
        let effort = if outcome == Outcome::TimeLimit { Effort::Least } else { Effort::Full };
        steps::record(self.session(), effort)?;
        let state = &mut self.session().state;
        state.report.diagnosis = (!outcome.succeeded()).then(|| diagnosis(state)).transpose()?;
        self.observe(Milestone::Slab)?;
        Ok(outcome)
    }

    /// Goes back to a finished step of the slab, if `error` means that a later one has run out of
    /// memory or of time. With a limit on time, `is_late` says whether this rank has passed it.
    fn end_at_limit(&mut self, error: Error, is_late: Option<bool>) -> Result<Outcome> {
        let communicator = self.solver.communicator();
        // The ranks' clocks differ.
        let on_any_rank =
            |is_late: bool| communicator.agree(|| Ok(communicator.max(f64::from(is_late)) > 0.0));
        let (limit, state) = match (error.kind(), is_late) {
            (ErrorKind::OutOfMemory, _) => (Outcome::MemoryLimit, &self.last),
            (ErrorKind::Cancelled, Some(is_late)) if on_any_rank(is_late)? => {
                (Outcome::TimeLimit, &self.best)
            }
            _ => return Err(error),
        };
        let slab = self.now().state.report.slabs.len();
        self.solver.session.state =
            state.clone().filter(|state| state.report.slabs.len() == slab).ok_or(error)?;
        match limit {
            Outcome::MemoryLimit => Ok(limit),
            _ => strategy::outcome(self.now(), limit),
        }
    }

    fn end(mut self, outcome: Outcome) -> Result<Outcome> {
        self.session().state.report.outcome = Some(outcome);
        self.observe(Milestone::End).map(|()| outcome)
    }

    /// Goes back to the last finished step, or to the state `before` the run.
    fn recover(mut self, error: Error, before: State) -> Error {
        use ErrorKind::{Cancelled, Io, NotConverged, OutOfMemory};
        let keeps_steps = matches!(error.kind(), Cancelled | NotConverged | Io | OutOfMemory);
        let finished = self.last.take().filter(|_| keeps_steps);
        let records = finished.is_some() && error.kind() == Cancelled;
        let session = self.session();
        session.state = finished.unwrap_or(before);
        if records {
            let interrupt = session.workers.interrupt.take();
            // The cancellation is the error to report.
            _ = steps::record(session, Effort::Least);
            session.workers.interrupt = interrupt;
        }
        error
    }

    fn now(&self) -> Situation<'_> {
        self.solver.session.now()
    }

    fn session(&mut self) -> &mut Session {
        &mut self.solver.session
    }

    fn observe(&self, milestone: Milestone) -> Result<()> {
        let solver = &*self.solver;
        let observer = solver.observer.as_ref();
        solver
            .communicator()
            .agree(|| observer.map_or(Ok(()), |observe| observe(solver, milestone)))
    }

    fn tell(&mut self, event: Event) -> Result<()> {
        self.solver.communicator().agree(|| match (self.progress)(event) {
            Continue(()) => Ok(()),
            Break(()) => Err(Error::new(ErrorKind::Cancelled, "the run was cancelled")),
        })
    }

    fn announce(&mut self, phase: Phase) -> Result<()> {
        let state = self.now().state;
        let step = state.report.steps.len() - usize::from(state.assessment.is_some());
        self.tell(Event::Phase { step, phase, unknowns: state.space.count() })
    }
}
