//! The numerical core, checked through the solver against what is known without it.

#[macro_use]
mod setup;
mod plain;
mod shapes;

mod assembly;
mod failures;
mod pitfalls;
mod rates;
mod refinement;
mod solvers;
