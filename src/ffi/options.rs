//! Options by key.

use std::ffi::c_char;

use super::handles::changing;
use super::pointers::{array, text, write_text};
use super::solver::chs_solver;
use super::status::{Result, chs_status, guard, invalid};
use crate::Options;
use crate::adapt::OptionKey;

/// Sets an option to a number or a flag. `key` is the section and the key of a problem file with a
/// dot between them, such as `"adapt.tolerance"`, `"splines.degree"` or `"run.threads"`.
///
/// A new value under `splines` starts again from the first mesh, and one under `scheme` drops the
/// assembled system. A value that conflicts with the options set so far is refused.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chs_solver_set_option(
    solver: *mut chs_solver,
    key: *const c_char,
    value: f64,
) -> chs_status {
    changing(solver, |solver| Ok(solver.set_option(text("key", key)?, value)?))
}

/// Sets an option to several numbers.
///
/// - `values`: as the option's meaning says; `d + 1` numbers for `"splines.cells"`, for example.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chs_solver_set_option_array(
    solver: *mut chs_solver,
    key: *const c_char,
    values: *const f64,
    values_length: usize,
) -> chs_status {
    changing(solver, |solver| {
        Ok(solver.set_option(text("key", key)?, array("values", values, values_length)?)?)
    })
}

/// Sets an option to the name of a choice, such as `"solver.method"` to `"direct"`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chs_solver_set_option_text(
    solver: *mut chs_solver,
    key: *const c_char,
    value: *const c_char,
) -> chs_status {
    changing(solver, |solver| Ok(solver.set_option(text("key", key)?, text("value", value)?)?))
}

/// The number of options.
#[unsafe(no_mangle)]
pub extern "C" fn chs_option_count() -> usize {
    Options::keys().len()
}

fn option(index: usize) -> Result<&'static OptionKey> {
    let keys = Options::keys();
    let missing = || format!("there are {} options, and none at offset {index}", keys.len());
    keys.get(index).ok_or_else(|| invalid(missing()))
}

/// Gives the key of the option with this number, as text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chs_option_key(
    index: usize,
    buffer: *mut c_char,
    capacity: usize,
    length: *mut usize,
) -> chs_status {
    guard(|| write_text(option(index)?.name, buffer, capacity, length))
}

/// Gives the meaning and the default of the option with this number, as text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chs_option_meaning(
    index: usize,
    buffer: *mut c_char,
    capacity: usize,
    length: *mut usize,
) -> chs_status {
    guard(|| write_text(option(index)?.meaning, buffer, capacity, length))
}
