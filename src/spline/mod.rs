//! Splines and polynomials in one variable.

mod bspline;

pub use bspline::{MAX_ORDER, blossoms, derivatives};
