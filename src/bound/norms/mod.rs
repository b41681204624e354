//! Norms of splines, true errors, and the error identity.

mod difference;
mod energy;
mod identity;
mod rectangles;
mod settled;
mod tensor;
mod tensor_residual;
mod true_error;
mod variation;

pub use energy::Energy;
pub(crate) use energy::{energy_norm, size_and_conduction};
pub(crate) use identity::{error_identity, identity_norm};
pub use true_error::TrueError;
pub(crate) use true_error::error_norms;
pub(crate) use variation::Size;
