//! The loop over cells, and what runs inside it: sum factorisation and Kronecker assembly.
//!
//! The unit of work is a strip of cells along time. It shares one sample of the geometry, and its
//! time points form the long contiguous axis that the vector kernels run along.

mod axis_samples;
mod cell_values;
mod coarsen;
mod cut;
mod deprecated;
mod derivative;
mod face;
mod in_time;
mod kronecker;
mod lead;
mod level_form;
mod load;
mod matrix_free;
mod metric;
mod rules;
mod sampler;
mod segments;
mod space_matrix;
mod stencil;
mod sweep;
mod tables;
mod time_dependent;
mod truncated;

pub(crate) use axis_samples::AxisSamples;
pub use cell_values::CellValues;
pub(crate) use cut::Jumps;
#[allow(deprecated)]
pub use deprecated::*;
pub use derivative::Derivative;
pub use face::Face;
pub(crate) use in_time::InTime;
pub(crate) use kronecker::TimeIntegrals;
pub use kronecker::{KroneckerForm, LineFilter, TimeFactors};
pub(crate) use lead::Lead;
pub use level_form::{LevelForm, TERMS};
pub(crate) use load::Integrals;
pub use load::{LoadIntegrator, collect_integrals};
pub use matrix_free::MatrixFree;
pub use metric::Metric;
pub use rules::Rules;
pub use sampler::{Sampler, Terms};
pub use segments::{RowBuilder, Rows, padded_zeros};
pub use space_matrix::SpaceMatrix;
pub use sweep::{face_strips, longest_strip, side_strips, sweep, touches};
pub use tables::Tables;
