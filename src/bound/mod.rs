//! Bounds on the error of any spline, and true errors against a known solution.
//!
//! `docs/bounds.md` states and proves what is computed here. Every norm is weighted by the
//! material: `‖∇·‖` by the diffusivity, and the norms at a fixed time by the capacity.

mod caveat;
mod data;
mod flux;
mod indicators;
mod majorant;
mod norms;
mod second;
mod settled;

pub use caveat::{Assumption, Caveat, Datum, Verdict};
pub use flux::{Flux, FluxKind};
pub use indicators::Indicators;
pub use majorant::{Majorant, Parts};
pub use norms::{Between, Energy, TrueError, energy, identity, true_error};
pub use second::{SecondMajorant, second_majorant};

use crate::problem::Problem;

/// A constant with `‖v‖ ≤ C ‖√A ∇v‖` for all `v` that vanish on the boundary: that of a box which
/// holds the domain.
fn friedrichs_constant(problem: &Problem) -> f64 {
    let sides = &problem.geometry().bounding_box()[..problem.dimension()];
    let curvature: f64 = sides.iter().map(|side| side.width().powi(-2)).sum();
    (std::f64::consts::PI * (problem.diffusivity() * curvature).sqrt()).recip()
}

/// The norm whose squares on the cells are given.
fn root_of_sum(squares: &[f64]) -> f64 {
    squares.iter().fold(0.0, |sum, square| sum + square).sqrt()
}
