//! Solutions that the host computed. Any of them can be bounded.

use super::handles::changing;
use super::pointers::array;
use super::solver::chs_solver;
use super::status::chs_status;

/// Takes any spline of the current space as the solution. As with every function of this section,
/// chs_solver_bound() then certifies it.
///
/// - `coefficients`: `"unknowns"` numbers, in the order of chs_solver_functions().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chs_solver_set_solution(
    solver: *mut chs_solver,
    coefficients: *const f64,
    coefficients_length: usize,
) -> chs_status {
    changing(solver, |solver| {
        Ok(solver.set_solution(array("coefficients", coefficients, coefficients_length)?)?)
    })
}

/// Takes a solution of the assembled system: the free coefficients alone.
///
/// - `coefficients`: `"rows"` numbers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chs_solver_set_free_solution(
    solver: *mut chs_solver,
    coefficients: *const f64,
    coefficients_length: usize,
) -> chs_status {
    changing(solver, |solver| {
        Ok(solver.set_free_solution(array("coefficients", coefficients, coefficients_length)?)?)
    })
}

/// Takes a tensor-product spline on a mesh of one level as the solution.
///
/// - `coefficients`: one per B-spline of each patch, with the first axis fastest, then the patch,
///   and time slowest. With no interface, these are `"unknowns"` numbers. Of the coefficients that
///   an interface joins, the first is taken.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chs_solver_set_tensor_solution(
    solver: *mut chs_solver,
    coefficients: *const f64,
    coefficients_length: usize,
) -> chs_status {
    changing(solver, |solver| {
        Ok(solver.set_tensor_solution(array("coefficients", coefficients, coefficients_length)?)?)
    })
}

/// Takes a time stepper's result as the solution, joined linearly in time. The solver starts again
/// on that mesh, with degree 1 in time. There must be a single slab of time.
///
/// - `times`: `n` increasing times, from the problem's first to its last.
/// - `coefficients`: `n * m` numbers, time after time: the `m` coefficients of a spline in space,
///   with the options `"splines.degree"` and `"splines.cells"`, in the order of
///   chs_solver_set_tensor_solution().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chs_solver_set_time_steps(
    solver: *mut chs_solver,
    times: *const f64,
    times_length: usize,
    coefficients: *const f64,
    coefficients_length: usize,
) -> chs_status {
    changing(solver, |solver| {
        let coefficients = array("coefficients", coefficients, coefficients_length)?;
        Ok(solver.set_time_steps(array("times", times, times_length)?, coefficients)?)
    })
}
