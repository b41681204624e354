//! Enclosures of a function and its derivatives over a box: interval arithmetic, and Taylor
//! series with interval coefficients.
//!
//! Nothing is rounded outwards, so an enclosure holds up to rounding error only.

mod interval;
mod interval_functions;
mod jet;
mod jet_functions;
#[cfg(test)]
mod tests;

pub use interval::Interval;
pub(crate) use interval_functions::{atan2, sign, step};
pub use jet::{Jet, MAX_JET_ORDER};
