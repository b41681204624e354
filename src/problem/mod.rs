//! The coefficients and data of a problem: constants, formulas and callbacks.

mod callback;
mod field;
mod formula;
mod points;

pub use callback::Callback;
pub use field::Field;
pub use formula::{Formula, Variable};
pub use points::Points;
