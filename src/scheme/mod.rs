//! The stabilised space-time scheme: its linear system and the solution of that.

mod constraints;
mod form;
mod held;
mod krylov;
mod multigrid;
mod reach;
mod rows;
mod separable;
mod solve;
mod stabilisation;
mod system;

pub use constraints::matches_constant_sides;
pub use held::Held;
pub use solve::{LinearSolver, Method, Solution};
pub use stabilisation::Stabilisation;
pub use system::{Scheme, System};
