//! Bounds on the error of any spline, and true errors against a known solution.
//!
//! `docs/bounds.md` states and proves what is computed here. Every norm is weighted by the
//! material: those at a fixed time by the capacity, and `‖∇v‖²` stands for the energy
//! `(A∇v, ∇v) + (max(r, 0) v, v) + (α v, v)_Γ`.

mod caveat;
mod constants;
mod data;
mod flux;
mod indicators;
mod majorant;
mod modes;
mod norms;
mod output;
mod second;
mod settled;

pub use caveat::{Assumption, Caveat, Datum, Verdict};
pub use flux::{Flux, FluxKind};
pub use indicators::Indicators;
pub use majorant::{Majorant, Parts};
pub use norms::{Between, Energy, TrueError, energy, identity, size, true_error};
pub use output::{MeanInterval, mean_interval};
pub use second::{SecondMajorant, second_majorant};

/// The norm whose squares on the cells are given.
fn root_of_sum(squares: &[f64]) -> f64 {
    squares.iter().fold(0.0, |sum, square| sum + square).sqrt()
}
