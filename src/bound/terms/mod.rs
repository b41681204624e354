//! The terms that the data adds to the majorant, and the constants that it needs.

mod carried;
mod constants;
mod edges;
mod geometry;
mod growth;
mod inflow;
mod initial;
mod jumps;
mod layer;
mod lifting;
mod product_source;
mod products;
mod robin;
mod separated_source;
mod source;
mod traces;
mod transport;

pub(super) use constants::{Payment, box_lengths, choose_inequality};
pub(super) use geometry::{leave_out_slivers, verdict_on_geometry};
pub(super) use growth::growths;
pub(super) use initial::initial_error;
pub(super) use lifting::Lifter;
pub(super) use products::coefficient_terms;
pub(super) use robin::robin_terms;
pub(crate) use source::source_resolution;
pub(super) use source::source_term;
pub(super) use traces::Traces;
pub(super) use transport::Transport;
