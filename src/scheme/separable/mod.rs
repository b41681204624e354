//! Solvers that use the tensor structure of a mesh of one level.

mod alternating;
mod diagonalisation;
mod factors;
mod lines;
mod operator;
mod pencil;
mod weights;

pub(super) use self::alternating::Alternating;
pub(super) use self::diagonalisation::FastDiagonalisation;
pub(super) use self::factors::Factors;
pub(super) use self::operator::Separable;
