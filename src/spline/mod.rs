//! Splines and polynomials in one variable.

mod basis;
mod bspline;
mod grid;
mod legendre;
mod rule;

pub use basis::{Basis, Family, Weights};
pub use bspline::{MAX_ORDER, blossoms, derivatives};
pub use grid::Grid;
pub use legendre::{legendre, markov_constant};
pub use rule::{MAX_GAUSS_POINTS, Rule};
