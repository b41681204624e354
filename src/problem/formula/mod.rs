//! Formulas in `x`, `y`, `z` and `t`: parsed, differentiated exactly, evaluated in batches and
//! enclosed over boxes. `docs/formulas.md` describes the language.

mod definitions;
mod derivative;
mod enclosure;
mod evaluation;
mod exp;
mod expression;
mod factors;
mod graph;
mod kernels;
mod lexer;
mod meaning;
mod operation;
mod parser;
mod printer;
mod program;
mod relaxation;
#[cfg(feature = "formats")]
pub(super) mod saved;
mod separation;
mod switches;
#[cfg(test)]
mod tests;

mod variable;

pub use self::definitions::Definitions;
pub use self::expression::Formula;
pub(crate) use self::switches::Switch;
pub use self::variable::Variable;
