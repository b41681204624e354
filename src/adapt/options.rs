//! The settings of a solver.

use std::collections::BTreeMap;

use super::OptionValue;
use crate::bound::FluxKind;
use crate::scheme::LinearSolver;

/// The highest degree of a solution's splines.
pub const MAX_DEGREE: usize = 10;
/// The most cells or unknowns of a mesh.
pub const MAX_UNKNOWNS: usize = 200_000_000;

/// When the two-sided bracket is computed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bracket {
    /// On the last step, and when it may make this step the last.
    Automatic,
    /// Only when it may make this step the last.
    Needed,
    Always,
    Never,
}

/// Whose shares decide which cells are refined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Indicator {
    Majorant,
    Identity,
    Error,
    Uniform,
}

/// How a mesh is refined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Refinement {
    /// By knots or by levels, whichever is cheaper.
    Automatic,
    /// By knots along whole axes.
    Tensor,
    /// By levels, from a mesh of equal cells.
    Local,
}

/// All settings, each under the key that it has in a problem file. [`Options::keys`] lists them.
#[derive(Clone, Debug, PartialEq)]
pub struct Options {
    pub(super) splines: Splines,
    pub(super) delta: Option<f64>,
    pub(super) theta: Option<f64>,
    pub(super) global: bool,
    pub(super) quadrature: Option<usize>,
    pub(super) solver: LinearSolver,
    pub(super) flux: Option<FluxKind>,
    pub(super) flux_degree: Option<usize>,
    pub(super) flux_lag: usize,
    pub(super) bracket: Bracket,
    pub(super) bracket_raise: usize,
    pub(super) bracket_lag: usize,
    pub(super) bracket_refinements: usize,
    pub(super) identity: bool,
    pub(super) second: bool,
    pub(super) tolerance: Option<f64>,
    pub(super) relative_tolerance: Option<f64>,
    pub(super) max_steps: Option<usize>,
    pub(super) max_unknowns: Option<usize>,
    pub(super) max_seconds: Option<f64>,
    pub(super) refinement: Refinement,
    pub(super) indicator: Indicator,
    pub(super) share: Option<f64>,
    pub(super) time_weight: Option<f64>,
    pub(super) rings: usize,
    pub(super) grading: usize,
    pub(super) by_direction: bool,
    pub(super) threads: usize,
    /// In bytes.
    pub(super) memory: Option<u64>,
    pub(super) goal: Option<String>,
    pub(super) slabs: Slabs,
    pub(super) pause: bool,
    pub(super) samples: usize,
    pub(super) balance: bool,
    pub(super) average: bool,
    pub(super) given: Given,
}

/// The options that were set, by name, as a checkpoint holds them. Comparisons ignore them.
#[derive(Clone, Debug, Default)]
pub(super) struct Given(pub BTreeMap<&'static str, OptionValue>);

impl PartialEq for Given {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// The settings that divide the time into slabs.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Slabs {
    pub count: usize,
    pub breaks: Vec<f64>,
}

/// The settings that define the first mesh and space.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Splines {
    /// None, one, or one per axis.
    pub degree: Vec<usize>,
    /// None, one, or one per axis.
    pub cells: Vec<usize>,
    /// Per box its lower corner, then its upper one.
    pub refine: Vec<f64>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            splines: Splines::default(),
            delta: None,
            theta: None,
            global: false,
            quadrature: None,
            solver: LinearSolver::default(),
            flux: None,
            flux_degree: None,
            flux_lag: 0,
            bracket: Bracket::Automatic,
            bracket_raise: 1,
            bracket_lag: 0,
            bracket_refinements: 3,
            identity: true,
            second: false,
            tolerance: None,
            relative_tolerance: None,
            max_steps: None,
            max_unknowns: None,
            max_seconds: None,
            refinement: Refinement::Automatic,
            indicator: Indicator::Majorant,
            share: None,
            time_weight: None,
            rings: 1,
            grading: 2,
            by_direction: true,
            threads: 0,
            memory: None,
            goal: None,
            slabs: Slabs { count: 1, breaks: Vec::new() },
            pause: false,
            samples: 100,
            balance: false,
            average: false,
            given: Given::default(),
        }
    }
}
