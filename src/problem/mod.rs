//! The coefficients and data of a problem: constants, formulas and callbacks.

mod callback;
mod definition;
mod field;
mod formula;
mod points;

pub use callback::Callback;
pub use definition::{Exact, Problem};
pub use field::Field;
pub use formula::{Formula, Variable};
pub use points::Points;
