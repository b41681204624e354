//! The space-time multigrid preconditioners: one for steady problems that needs no matrix, and
//! one for any.

mod bundles;
mod coarsening;
mod galerkin;
mod levelwise;
mod rim;
mod tensor;

pub(super) use galerkin::Galerkin;
pub(super) use levelwise::Levelwise;
