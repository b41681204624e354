//! The equation: its weak form at a point, what follows from that on a strip and over a mesh, and
//! the functionals that outputs are.

mod data;
mod deprecated;
mod functional;
mod operator;
mod point;
mod product;
mod residual;
mod separated;

pub use functional::{Functional, MeanTime};
pub(crate) use product::{FactorNodes, FactorTable, add_outer_product};
pub(crate) use residual::weak_residual;
pub(crate) use separated::{SeparatedRows, TimeRows};
