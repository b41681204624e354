//! The numerical core, checked through the solver against what is known without it.

#[macro_use]
mod setup;
mod layouts;
mod plain;
mod quadrature;
mod shapes;

mod assembly;
mod bracket;
mod campaign;
mod caveats;
mod caveats_wide;
mod degree;
mod distortion;
mod failures;
mod identity;
mod invariance;
mod narrow_peaks;
mod pitfalls;
mod rates;
mod rates_wide;
mod rectangles;
mod refinement;
mod solvers;
mod spots;
mod terms;
mod terms_wide;
mod time_steps;
mod units;
mod variants;
