//! Bounds on the error of any spline, and true errors against a known solution.
//!
//! `docs/bounds.md` states and proves what is computed here, and numbers in parentheses are its
//! equations. Each is a pure function in `theorems`. `flux`, `terms` and `norms` measure what they
//! need, with `enclosures` for what lies between the Gauss points. Every factor that is not proved is
//! in `safety`.

mod caveat;
mod deprecated;
mod enclosures;
mod flux;
mod indicators;
mod majorant;
mod mean;
mod modes;
mod norms;
mod profiles;
mod region_mean;
mod residual;
mod safety;
mod second;
mod serial;
mod setting;
mod terms;
mod theorems;

pub use caveat::{Assumption, Caveat, Datum, Verdict};
#[allow(deprecated)]
pub use deprecated::*;
pub use flux::{Flux, FluxKind};
pub use indicators::Indicators;
pub(crate) use indicators::{AxisIndicators, ByAxis, Direction};
pub(crate) use majorant::Slack;
pub use majorant::{Majorant, Parts};
pub use mean::MeanInterval;
pub(crate) use mean::{Adjoint, Primal};
pub use norms::{Energy, TrueError};
pub(crate) use norms::{Size, energy_norm, error_identity, error_norms, identity_norm};
pub use safety::LEAST_BOUND;
pub(crate) use safety::ROUNDING_LEVEL;
pub(crate) use second::bound_gradient;
pub use serial::{energy, identity, second_majorant, size, true_error};
pub(crate) use setting::Setting;
pub(crate) use terms::source_resolution;
pub use theorems::bracket::NormInterval;
pub(crate) use theorems::bracket::bracket;
pub use theorems::second::SecondMajorant;
