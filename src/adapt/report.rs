//! What a run found. Every value is a norm, not its square.

use crate::bound::{Parts, SecondMajorant, TrueError, Verdict};
use crate::output::Balance;

/// The bounds on the error `(‖∇e‖² + ‖e‖²_T)^½` of one solution, from the start of the first
/// slab of time to the end of the current one.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bound {
    /// The best upper bound that was computed.
    pub upper: f64,
    /// The best lower bound that was computed; 0 without the bracket.
    pub lower: f64,
    /// The first majorant.
    pub majorant: f64,
    /// Its terms.
    pub parts: Parts,
    /// An estimate of what the inexact linear solve adds to the error. The bounds cover it.
    pub algebraic: f64,
    /// The same norm of the solution itself.
    pub norm: f64,
    /// That of the solution less the constant that makes it least. A relative tolerance is a share
    /// of this. It is `None` in steps from a checkpoint that does not hold it.
    pub variation: Option<f64>,
    /// The right side of the error identity, if it was computed.
    pub identity: Option<f64>,
    /// The second majorant, which bounds `‖∇e‖`, if it was computed.
    pub second: Option<SecondMajorant>,
    /// The solution of higher degree that gave the bracket, if that was computed.
    pub improved: Option<Improved>,
    /// The interval of the mean that the run aims at, if it has a goal.
    pub goal: Option<[f64; 2]>,
    /// How far the bounds can be trusted.
    pub verdict: Verdict,
}

/// The solution of higher degree behind a bracket.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Improved {
    /// The size of its space.
    pub unknowns: usize,
    /// An upper bound on its own error.
    pub upper: f64,
}

/// Wall-clock times of a step's phases.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Seconds {
    /// Boundary values, matrix and right side.
    pub assemble: f64,
    /// The linear solve with its set-up.
    pub solve: f64,
    /// All bounds, and the outputs.
    pub bound: f64,
    /// The refinement that made this step's mesh, with its space and the transfer.
    pub refine: f64,
}

impl Seconds {
    /// The sum of all phases.
    pub fn total(&self) -> f64 {
        self.assemble + self.solve + self.bound + self.refine
    }
}

/// One mesh with its solution and bounds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// The number of basis functions, those on the boundary too.
    pub unknowns: usize,
    /// The number of active cells.
    pub cells: usize,
    /// The highest degree of any axis.
    pub degree: usize,
    /// The number of levels.
    pub levels: usize,
    /// The GMRES steps; 0 for any other solve.
    pub iterations: usize,
    /// The bounds.
    pub bound: Bound,
    /// The true error, if the exact solution is known.
    pub error: Option<TrueError>,
    /// Where the time went.
    pub seconds: Seconds,
}

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// The upper bound is within the tolerance.
    Converged,
    /// No tolerance was set, and the run went to its limit.
    Completed,
    /// The limit on steps came before the tolerance.
    StepLimit,
    /// The limit on unknowns came before the tolerance.
    UnknownsLimit,
    /// The next step needs more memory than there is.
    MemoryLimit,
    /// A cell cannot be halved again, and the tolerance is not reached.
    DepthLimit,
    /// The bound is at the level of rounding errors, and the tolerance is below that.
    RoundingLimit,
    /// Every slab of time met its share of the tolerance, but the whole run misses it.
    SlabLimit,
    /// A slab of time is finished, and the next run goes on with the next.
    Paused,
    /// The bound cannot be finite, or falls too slowly to reach the tolerance within the limits.
    Stalled,
    /// The limit on time came before the tolerance.
    TimeLimit,
}

impl Outcome {
    /// Whether the run did what was asked.
    pub fn succeeded(self) -> bool {
        matches!(self, Self::Converged | Self::Completed | Self::Paused)
    }

    /// The name in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Converged => "converged",
            Self::Completed => "completed",
            Self::StepLimit => "step_limit",
            Self::UnknownsLimit => "unknowns_limit",
            Self::MemoryLimit => "memory_limit",
            Self::DepthLimit => "depth_limit",
            Self::RoundingLimit => "rounding_limit",
            Self::SlabLimit => "slab_limit",
            Self::Paused => "paused",
            Self::Stalled => "stalled",
            Self::TimeLimit => "time_limit",
        }
    }
}

/// A slab of time that a run has left behind.
#[derive(Clone, Debug, PartialEq)]
pub struct Slab {
    /// Its first and last time.
    pub times: [f64; 2],
    /// The number of its steps.
    pub steps: usize,
    /// The size of its last space.
    pub unknowns: usize,
    /// The upper bound, from the start of the run to the end of this slab.
    pub upper: f64,
    /// The true error over the same time, if the exact solution is known.
    pub error: Option<TrueError>,
    /// The time that its steps took.
    pub seconds: f64,
    /// Why its refinement ended.
    pub outcome: Outcome,
    /// `‖∇u_h‖`, the verdict and the balance, all up to the end of this slab.
    pub(crate) conducted: f64,
    /// What the slabs so far add to the variation.
    pub(crate) varied: Option<f64>,
    pub(crate) verdict: Verdict,
    pub(crate) balance: Option<Balance>,
}

/// An output over time.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct History {
    /// The output's name.
    pub name: String,
    /// The times at which it was sampled.
    pub times: Vec<f64>,
    /// Its values then; NaN where a moving domain has left the point.
    pub values: Vec<f64>,
    /// Estimates of their errors, which prove nothing: the distances to the values of a solution of
    /// higher degree. There are none if the run had no such solution.
    pub estimated_errors: Option<Vec<f64>>,
    /// For a mean, the interval that holds its true value at the final time, or on average.
    pub interval: Option<[f64; 2]>,
    /// Whether that interval is for the average over time.
    pub averaged: bool,
}

/// All steps that were bounded so far.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// The steps of the current slab of time, one per mesh.
    pub steps: Vec<Step>,
    /// The slabs before it.
    pub slabs: Vec<Slab>,
    /// The outputs, as last recorded.
    pub outputs: Vec<History>,
    /// The energy balance, if it was recorded.
    pub balance: Option<Balance>,
    /// The sides that are insulated because they were given no condition.
    pub insulated: Vec<String>,
    /// Why the last run ended, if it did and nothing has changed since.
    pub outcome: Option<Outcome>,
    /// If it ended short of its tolerance: which term rules the bound, where, and what to change.
    pub diagnosis: Option<String>,
}

impl Report {
    /// How far the last step's bounds can be trusted.
    pub fn verdict(&self) -> Option<&Verdict> {
        self.steps.last().map(|step| &step.bound.verdict)
    }

    /// Whether there is a step, and its bounds are guaranteed.
    pub fn guaranteed(&self) -> bool {
        self.verdict().is_some_and(Verdict::guaranteed)
    }
}
