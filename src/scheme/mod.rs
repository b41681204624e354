//! The stabilised space-time scheme: its linear system and the solution of that.

mod assemble;
mod constraints;
mod deprecated;
mod dirichlet;
mod distributed;
mod form;
mod ghost_cells;
mod iteration;
mod linear_solver;
mod multigrid;
mod operator;
mod product_load;
mod rows;
mod separable;
mod separated_load;
mod solve;
mod stabilisation;
mod system;
mod tensor_projection;
mod unknowns;

pub use assemble::Scheme;
pub use constraints::matches_constant_sides;
#[allow(deprecated)]
pub use deprecated::*;
pub use dirichlet::DirichletBoundary;
pub use linear_solver::{LinearSolver, Method, Solution};
pub use stabilisation::Stabilisation;
pub use system::System;
