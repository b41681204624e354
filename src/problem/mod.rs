//! The coefficients and data of a problem: constants, formulas, tables and callbacks.

mod callback;
mod definition;
mod field;
mod formula;
mod named;
mod points;
mod table;

pub use callback::Callback;
pub use definition::{Exact, Problem};
pub use field::Field;
pub use formula::{Definitions, Formula, Variable};
pub(crate) use named::look_up;
pub use points::Points;
pub use table::{Interpolation, Table};
