//! What a run found. Every value is a norm, not its square.

use crate::bound::{Parts, SecondMajorant, TrueError, Verdict};

/// The bounds on the error `(‖∇e‖² + ‖e‖²_T)^½` of one solution.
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
    /// The right side of the error identity, if it was computed.
    pub identity: Option<f64>,
    /// The second majorant, which bounds `‖∇e‖`, if it was computed.
    pub second: Option<SecondMajorant>,
    /// The solution of higher degree that gave the bracket, if that was computed.
    pub improved: Option<Improved>,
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
    /// All bounds.
    pub bound: f64,
    /// The refinement that made this step's mesh, with its space and the transfer.
    pub refine: f64,
}

/// One mesh with its solution and bounds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// The number of basis functions, those on the boundary too.
    pub unknowns: usize,
    /// The number of active cells.
    pub cells: usize,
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
    /// A cell cannot be halved again, and the tolerance is not reached.
    DepthLimit,
    /// The bound is at the level of rounding errors, and the tolerance is below that.
    RoundingLimit,
}

impl Outcome {
    /// Whether the run did what was asked.
    pub fn succeeded(self) -> bool {
        matches!(self, Self::Converged | Self::Completed)
    }

    /// The name in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Converged => "converged",
            Self::Completed => "completed",
            Self::StepLimit => "step_limit",
            Self::UnknownsLimit => "unknowns_limit",
            Self::DepthLimit => "depth_limit",
            Self::RoundingLimit => "rounding_limit",
        }
    }
}

/// All steps that were bounded so far.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// The steps, one per mesh.
    pub steps: Vec<Step>,
    /// Why the last run ended, if it did and nothing has changed since.
    pub outcome: Option<Outcome>,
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
