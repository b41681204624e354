//! The host's callbacks, under the names of their types. Their `user` is no address, but says how
//! they behave.

use std::slice::{from_raw_parts, from_raw_parts_mut};
use std::sync::atomic::{AtomicPtr, Ordering};

use crate::{Pointer, chs_solver_free, chs_solver_solve};

/// The solver of the latest call, which a callback may call back into.
pub static SOLVER: AtomicPtr<std::ffi::c_void> = AtomicPtr::new(std::ptr::null_mut());

pub const BEHAVIOURS: u8 = 8;

/// The status that a callback returns, and a factor on its values.
fn behave(user: Pointer) -> (i32, f64) {
    match user.addr() {
        1 => (1, 1.0),
        2 => (0, f64::NAN),
        3 => (0, -1.0),
        4 => (0, 1e300),
        5 => (chs_solver_solve(SOLVER.load(Ordering::Relaxed)).min(0), 1.0),
        6 => (chs_solver_free(SOLVER.load(Ordering::Relaxed)).min(0), 1.0),
        _ => (0, 1.0),
    }
}

pub unsafe extern "C" fn chs_field_fn(
    user: Pointer,
    count: usize,
    dimension: usize,
    x: *const f64,
    t: *const f64,
    values: *mut f64,
) -> i32 {
    let (status, factor) = behave(user);
    // SAFETY: the header gives these lengths.
    let (x, t, values) = unsafe {
        let inputs = (from_raw_parts(x, count * dimension), from_raw_parts(t, count));
        (inputs.0, inputs.1, from_raw_parts_mut(values, count))
    };
    for (i, value) in values.iter_mut().enumerate() {
        *value = factor * (1.0 + x[i * dimension] * t[i]);
    }
    status
}

/// One sweep of Jacobi's method: a poor solution, which the library must bound all the same.
pub unsafe extern "C" fn chs_linear_solver_fn(
    user: Pointer,
    rows: usize,
    entries: usize,
    row_starts: *const i64,
    columns: *const i64,
    values: *const f64,
    right_side: *const f64,
    solution: *mut f64,
) -> i32 {
    let (status, factor) = behave(user);
    // SAFETY: the header gives these lengths.
    unsafe {
        let starts = from_raw_parts(row_starts, rows + 1);
        let (columns, values) = (from_raw_parts(columns, entries), from_raw_parts(values, entries));
        for row in 0..rows {
            let mut own = starts[row] as usize..starts[row + 1] as usize;
            let diagonal = own.find(|&k| columns[k] == row as i64).map_or(1.0, |k| values[k]);
            *solution.add(row) = factor * *right_side.add(row) / diagonal;
        }
    }
    status
}

pub extern "C" fn chs_progress_fn(
    user: Pointer,
    _event: i32,
    _step: usize,
    _unknowns: usize,
    _upper: f64,
    _lower: f64,
    _target: f64,
) -> i32 {
    behave(user).0
}

pub extern "C" fn chs_interrupt_fn(user: Pointer) -> i32 {
    behave(user).0
}

pub extern "C" fn chs_destructor_fn(user: Pointer) {
    behave(user);
}
