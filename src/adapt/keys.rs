//! The options by name: the one table behind problem files, the C API and every wrapper.

use super::options::{Bracket, Indicator, Refinement};
use super::{MAX_DEGREE, MAX_UNKNOWNS, OptionValue, Options};
use crate::bound::FluxKind;
use crate::scheme::Method;
use crate::{Error, Result};

/// An option's name and meaning.
pub struct OptionKey {
    /// The section and the key in a problem file, joined by a dot.
    pub name: &'static str,
    /// What it does, with its default.
    pub meaning: &'static str,
    set: fn(&mut Options, &OptionValue) -> Result<()>,
}

macro_rules! keys {
    (|$options:ident, $value:ident| $($name:literal, $meaning:literal, $field:expr => $parsed:expr;)*) => {
        &[$(OptionKey {
            name: $name,
            meaning: $meaning,
            set: |$options, $value| {
                $field = $parsed;
                Ok(())
            },
        }),*]
    };
}

const METHODS: [(&str, Method); 3] =
    [("auto", Method::Automatic), ("direct", Method::Direct), ("multigrid", Method::Multigrid)];
const FLUXES: [(&str, FluxKind); 2] =
    [("equilibrated", FluxKind::Equilibrated), ("spline", FluxKind::Spline)];
const BRACKETS: [(&str, Bracket); 4] = [
    ("auto", Bracket::Automatic),
    ("needed", Bracket::Needed),
    ("always", Bracket::Always),
    ("never", Bracket::Never),
];
const REFINEMENTS: [(&str, Refinement); 3] =
    [("auto", Refinement::Automatic), ("tensor", Refinement::Tensor), ("local", Refinement::Local)];
const INDICATORS: [(&str, Indicator); 4] = [
    ("majorant", Indicator::Majorant),
    ("identity", Indicator::Identity),
    ("error", Indicator::Error),
    ("uniform", Indicator::Uniform),
];

const KEYS: &[OptionKey] = keys! { |o, v|
    "splines.degree",
        "The degree, 2 to 10: one number, or one per axis with time last. By default 2, or 3 after a \
         sudden change, which a run raises after its first step if the tolerance is far.",
        o.splines.degree => v.counts(2..=MAX_DEGREE)?;
    "splines.cells",
        "Equal cells per knot span of the geometry, and in time: one number, or one per axis. By \
         default the first mesh follows the data.",
        o.splines.cells => v.counts(1..=MAX_UNKNOWNS)?;
    "splines.refine",
        "Boxes in parameters scaled to [0, 1], each as its lower and then its upper corner. Box k \
         halves exactly the cells of level k inside it.",
        o.splines.refine => v.numbers()?.to_vec();
    "scheme.delta",
        "A constant weight of the upwind term, in units of time. By default it is about half \
         the local time step.",
        o.delta => Some(v.number(0.0..=f64::MAX)?);
    "scheme.theta",
        "Makes that weight theta times the cell's diameter in space and time.",
        o.theta => Some(v.number(0.0..=f64::MAX)?);
    "scheme.stabilisation",
        "\"local\" (default), or \"global\": one weight, theta times the smallest diameter.",
        o.global => v.choice(&[("local", false), ("global", true)])?;
    "scheme.quadrature",
        "The least number of Gauss points per axis, for assembly, bounds and errors; up to 16.",
        o.quadrature => Some(v.count(1..=16)?);
    "solver.method",
        "\"auto\" (default), \"direct\" or \"multigrid\".",
        o.solver.method => v.choice(&METHODS)?;
    "solver.tolerance",
        "The relative residual at which GMRES stops. By default 1e-10, or 2e-3 of the residual \
         of the last mesh's solution.",
        o.solver.tolerance => Some(v.number(f64::MIN_POSITIVE..=1.0)?);
    "solver.max_iterations",
        "The most GMRES steps. Default 300.",
        o.solver.max_iterations => v.count(1..=100_000)?;
    "bound.flux",
        "\"equilibrated\" (default) or \"spline\".",
        o.flux => Some(v.choice(&FLUXES)?);
    "bound.flux_degree",
        "The flux's degree: above the solution's, and at most 12. By default the solution's plus \
         3 if equilibrated, or less where that is enough, and plus 1 for splines.",
        o.flux_degree => Some(v.count(3..=12)?);
    "bound.flux_lag",
        "Seeks a spline flux on the mesh of this many steps earlier. Default 0.",
        o.flux_lag => v.count(0..=1000)?;
    "bound.bracket",
        "When to compute the two-sided bound: \"auto\" (default: when it may end the run, and on \
         the last step), \"needed\" (only when it may end the run), \"always\" or \"never\".",
        o.bracket => v.choice(&BRACKETS)?;
    "bound.bracket_raise",
        "How many degrees the bracket's solution has more: 1 (default) or 2.",
        o.bracket_raise => v.count(1..=2)?;
    "bound.bracket_lag",
        "Solves for it on the mesh of this many steps earlier. Default 0.",
        o.bracket_lag => v.count(0..=1000)?;
    "bound.bracket_refinements",
        "How often the mesh of the bracket's solution may be refined while its majorant is above 9% \
         of the distance between the two solutions. Default 3; a small 1+1 problem may take up to \
         12 more.",
        o.bracket_refinements => v.count(0..=100)?;
    "bound.identity",
        "Whether the last step of a plain problem computes the error identity. Default true.",
        o.identity => v.flag()?;
    "bound.second",
        "Whether to compute the second majorant with the bracket. Default false.",
        o.second => v.flag()?;
    "adapt.tolerance",
        "Stop when the upper bound is at most this.",
        o.tolerance => Some(v.number(f64::MIN_POSITIVE..=f64::MAX)?);
    "adapt.relative_tolerance",
        "Stop when it is at most this share of the solution's norm, taken without any offset. If no \
         tolerance and no limit on steps or unknowns is set it is 0.01, and outputs must settle too.",
        o.relative_tolerance => Some(v.number(f64::MIN_POSITIVE..=f64::MAX)?);
    "adapt.max_steps",
        "The most refinements; 0 solves and bounds once. Default 100.",
        o.max_steps => Some(v.count(0..=100_000)?);
    "adapt.max_unknowns",
        "No refinement goes past this size. By default it follows the work per unknown.",
        o.max_unknowns => Some(v.count(1..=MAX_UNKNOWNS)?);
    "adapt.max_seconds",
        "Ends a run with its best step after this time. The first step is always finished.",
        o.max_seconds => Some(v.number(f64::MIN_POSITIVE..=1e9)?);
    "adapt.refinement",
        "\"tensor\" inserts knots along whole axes, and \"local\" halves marked cells of an equal \
         mesh. \"auto\" (default) takes what is cheaper in each step.",
        o.refinement => v.choice(&REFINEMENTS)?;
    "adapt.indicator",
        "What to mark by: \"majorant\" (default), \"identity\", \"error\" (the true one) or \
         \"uniform\" (all cells).",
        o.indicator => v.choice(&INDICATORS)?;
    "adapt.share",
        "The share of the squared indicators that locally marked cells hold. Default 0.5, and in \
         2+1 and 3+1 0.8 while the bound is above four times the tolerance.",
        o.share => Some(v.number(f64::MIN_POSITIVE..=1.0)?);
    "adapt.time_weight",
        "The weight of the indicators' parts in time. By default 0.3 while the majorant \
         falls briskly and the bracket can end the run, and else 1.",
        o.time_weight => Some(v.number(f64::MIN_POSITIVE..=1e6)?);
    "adapt.rings",
        "The rings of neighbours refined with a marked cell. Default 1.",
        o.rings => v.count(0..=16)?;
    "adapt.grading",
        "The most levels whose functions may live on one cell, 2 or more. Default 2.",
        o.grading => v.count(2..=64)?;
    "adapt.by_direction",
        "Whether a cell may be halved in space alone or in time alone. Default true.",
        o.by_direction => v.flag()?;
    "adapt.goal",
        "The name of a mean to refine for. The tolerances then hold for half the width of its \
         interval, the relative one as a share of the mean.",
        o.goal => Some(v.text()?.to_owned());
    "slabs.count",
        "The number of equal slabs of time, each solved adaptively from the first mesh. Default 1.",
        o.slabs.count => v.count(1..=100_000)?;
    "slabs.breaks",
        "Further times at which a slab ends.",
        o.slabs.breaks => v.numbers()?.to_vec();
    "slabs.pause",
        "Whether a run returns after each slab, so that the host can read its solution. Default \
         false.",
        o.pause => v.flag()?;
    "record.samples",
        "The number of equal intervals of time at whose ends outputs are recorded. Default 100.",
        o.samples => v.count(1..=1_000_000)?;
    "record.interval",
        "What a mean's interval holds: its \"final\" value (default), or its \"average\" over time.",
        o.average => v.choice(&[("final", false), ("average", true)])?;
    "record.balance",
        "Whether to record the energy balance. Default false.",
        o.balance => v.flag()?;
    "run.threads",
        "The number of threads; 0 (default) takes all cores, or under MPI one per rank.",
        o.threads => v.count(0..=1024)?;
    "run.memory",
        "The most memory that the process may hold, in GB; by default what the system leaves it.",
        o.memory => Some((1e9 * v.number(f64::MIN_POSITIVE..=f64::MAX)?) as u64);
};

impl Options {
    /// All options.
    pub fn keys() -> &'static [OptionKey] {
        KEYS
    }

    /// Sets an option. On an error nothing changes.
    pub fn set(&mut self, name: &str, value: impl Into<OptionValue>) -> Result<()> {
        let Some(key) = KEYS.iter().find(|key| key.name == name) else {
            let near = crate::suggest::nearest(name, KEYS.iter().map(|key| key.name));
            let hint = near.map_or_else(String::new, |near| format!("; did you mean \"{near}\"?"));
            return Err(Error::invalid(format!("there is no option \"{name}\"{hint}")));
        };
        let value = value.into();
        (key.set)(self, &value).map_err(|error| error.at(name))?;
        self.given.0.insert(key.name, value);
        Ok(())
    }

    /// Like [`set`](Self::set), for a chain of calls.
    pub fn with(mut self, name: &str, value: impl Into<OptionValue>) -> Result<Self> {
        self.set(name, value).map(|()| self)
    }
}
