//! The times at which a solver holds its solution.

use crate::{Error, Result, Solver};

/// A time within this share of an interval's length of its end counts as that end.
const MARGIN: f64 = 1e-12;

/// Whether `time` is in an interval, but for rounding.
pub(super) fn holds([start, end]: [f64; 2], time: f64) -> bool {
    (-MARGIN..=1.0 + MARGIN).contains(&((time - start) / (end - start)))
}

/// The parameter in `[0, 1]` of a time in the current slab.
pub(super) fn parameter(solver: &Solver, time: f64) -> Result<f64> {
    let [start, end] = solver.slab_times();
    if holds([start, end], time) {
        return Ok(((time - start) / (end - start)).clamp(0.0, 1.0));
    }
    let which = if solver.slab_count() > 1 { ", the slab that the solver holds" } else { "" };
    Err(Error::invalid(format!("the time {time} is outside [{start}, {end}]{which}")))
}
