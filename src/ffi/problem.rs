//! The problem handle.

use std::ffi::c_char;

use super::field::chs_field;
use super::geometry::chs_geometry;
use super::handles::{Handle, changing, cloned, create, free};
use super::pointers::{Output, text};
use super::status::{chs_status, guard};
use crate::Problem;

/// A heat problem: a domain, a time interval, coefficients and data.
pub struct chs_problem;

impl Handle for chs_problem {
    type Value = Problem;
    const KIND: &str = "problem";
}

/// Makes the problem `c du/dt - div(A grad u) = f` on `geometry`, from time `start` to time `end`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chs_problem_new(
    geometry: *const chs_geometry,
    start: f64,
    end: f64,
    problem: *mut *mut chs_problem,
) -> chs_status {
    guard(|| {
        let made = Problem::new(cloned(geometry)?, start, end)?;
        Output::one("problem", problem)?.set(create(made));
        Ok(())
    })
}

/// Sets a coefficient or datum, by the `name` that it has under `[equation]` in a problem file:
///
/// - `"source"`: `f`; 0 by default.
/// - `"initial"`: the values at the start; 0 by default.
/// - `"diffusivity"`, `"capacity"`: `A` and `c`; 1 by default.
/// - `"exact"`: a known solution, as a formula. It stands in for data that is not set, and lets the
///   report give true errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chs_problem_set(
    problem: *mut chs_problem,
    name: *const c_char,
    field: *const chs_field,
) -> chs_status {
    changing(problem, |problem| Ok(problem.set(text("name", name)?, cloned(field)?)?))
}

/// Sets a boundary condition, in place of any that those sides had.
///
/// - `on`: `"all"`, or sides of the parameter box with commas between them: `"left"`, `"right"`
///   (axis 1), `"bottom"`, `"top"` (axis 2), `"front"`, `"back"` (axis 3).
/// - `name`: as under `[[boundary]]` in a problem file. `"value"` prescribes `u`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chs_problem_set_boundary(
    problem: *mut chs_problem,
    on: *const c_char,
    name: *const c_char,
    field: *const chs_field,
) -> chs_status {
    changing(problem, |problem| {
        Ok(problem.set_boundary(text("on", on)?, text("name", name)?, cloned(field)?)?)
    })
}

/// Frees a problem. Solvers that were made from it keep their copy. NULL is allowed.
#[unsafe(no_mangle)]
pub extern "C" fn chs_problem_free(problem: *mut chs_problem) -> chs_status {
    free(problem)
}
