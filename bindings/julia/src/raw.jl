# Made by scripts/julia_raw.py; do not edit.

"The C API as it is. include/chronospline.h documents it."
module Raw

import Libdl

# Set when the package is loaded, so that no path is compiled in.
const LIBRARY = Ref{Ptr{Cvoid}}(C_NULL)

entry(name::Symbol) = Libdl.dlsym(LIBRARY[], name)

# Around each call that only reads a solver; `Solver` has a method of its own.
in_turn(call, solver) = call()

const CHS_HEADER_VERSION = Int32(100)

const CHS_OK = Cint(0)
const CHS_INVALID_INPUT = Cint(1)
const CHS_UNSUPPORTED = Cint(2)
const CHS_FILE_ERROR = Cint(3)
const CHS_OUT_OF_ORDER = Cint(4)
const CHS_CALLBACK_FAILED = Cint(5)
const CHS_NOT_CONVERGED = Cint(6)
const CHS_LIMIT_EXCEEDED = Cint(7)
const CHS_CANCELLED = Cint(8)
const CHS_BAD_HANDLE = Cint(9)
const CHS_BUSY = Cint(10)
const CHS_INTERNAL_ERROR = Cint(11)
const CHS_STATUS_NAMES = Dict{Cint,Symbol}(
    CHS_OK => :ok,
    CHS_INVALID_INPUT => :invalid_input,
    CHS_UNSUPPORTED => :unsupported,
    CHS_FILE_ERROR => :file_error,
    CHS_OUT_OF_ORDER => :out_of_order,
    CHS_CALLBACK_FAILED => :callback_failed,
    CHS_NOT_CONVERGED => :not_converged,
    CHS_LIMIT_EXCEEDED => :limit_exceeded,
    CHS_CANCELLED => :cancelled,
    CHS_BAD_HANDLE => :bad_handle,
    CHS_BUSY => :busy,
    CHS_INTERNAL_ERROR => :internal_error,
)

const CHS_EVENT_STEP = Cint(0)
const CHS_EVENT_ASSEMBLE = Cint(1)
const CHS_EVENT_SOLVE = Cint(2)
const CHS_EVENT_BOUND = Cint(3)
const CHS_EVENT_BRACKET = Cint(4)
const CHS_EVENT_REFINE = Cint(5)
const CHS_EVENT_SLAB = Cint(6)
const CHS_EVENT_NAMES = Dict{Cint,Symbol}(
    CHS_EVENT_STEP => :step,
    CHS_EVENT_ASSEMBLE => :assemble,
    CHS_EVENT_SOLVE => :solve,
    CHS_EVENT_BOUND => :bound,
    CHS_EVENT_BRACKET => :bracket,
    CHS_EVENT_REFINE => :refine,
    CHS_EVENT_SLAB => :slab,
)

const CHS_AXES_FIRST = Cint(1)
const CHS_AXES_SECOND = Cint(2)
const CHS_AXES_THIRD = Cint(4)
const CHS_AXES_SPACE = Cint(7)
const CHS_AXES_TIME = Cint(8)
const CHS_AXES_ALL = Cint(15)
const CHS_AXES_NAMES = Dict{Cint,Symbol}(
    CHS_AXES_FIRST => :first,
    CHS_AXES_SECOND => :second,
    CHS_AXES_THIRD => :third,
    CHS_AXES_SPACE => :space,
    CHS_AXES_TIME => :time,
    CHS_AXES_ALL => :all,
)

abstract type chs_definitions end
abstract type chs_field end
abstract type chs_geometry end
abstract type chs_problem end
abstract type chs_solver end

# Everyday: errors

function chs_error_message()
    ccall(entry(:chs_error_message), Cstring, ())
end

# Everyday: geometry

function chs_geometry_box(sides, sides_length, geometry)
    ccall(
        entry(:chs_geometry_box), Cint, (Ptr{Float64}, Csize_t, Ptr{Ptr{chs_geometry}}), sides,
        sides_length, geometry,
    )
end

function chs_geometry_patch(
    degrees, degrees_length, knot_counts, knot_counts_length, knots, knots_length, control_points,
    control_points_length, weights, weights_length, geometry,
)
    ccall(
        entry(:chs_geometry_patch), Cint, (Ptr{Int64}, Csize_t, Ptr{Int64}, Csize_t, Ptr{Float64},
        Csize_t, Ptr{Float64}, Csize_t, Ptr{Float64}, Csize_t, Ptr{Ptr{chs_geometry}}), degrees,
        degrees_length, knot_counts, knot_counts_length, knots, knots_length, control_points,
        control_points_length, weights, weights_length, geometry,
    )
end

function chs_geometry_join(parts, parts_length, geometry)
    ccall(
        entry(:chs_geometry_join), Cint, (Ptr{Ptr{chs_geometry}}, Csize_t, Ptr{Ptr{chs_geometry}}),
        parts, parts_length, geometry,
    )
end

function chs_geometry_moving(frames, frames_length, degree, times, times_length, geometry)
    ccall(
        entry(:chs_geometry_moving), Cint, (Ptr{Ptr{chs_geometry}}, Csize_t, Csize_t, Ptr{Float64},
        Csize_t, Ptr{Ptr{chs_geometry}}), frames, frames_length, degree, times, times_length,
        geometry,
    )
end

function chs_geometry_space_time(
    degrees, degrees_length, knot_counts, knot_counts_length, knots, knots_length, control_points,
    control_points_length, weights, weights_length, geometry,
)
    ccall(
        entry(:chs_geometry_space_time), Cint, (Ptr{Int64}, Csize_t, Ptr{Int64}, Csize_t,
        Ptr{Float64}, Csize_t, Ptr{Float64}, Csize_t, Ptr{Float64}, Csize_t,
        Ptr{Ptr{chs_geometry}}), degrees, degrees_length, knot_counts, knot_counts_length, knots,
        knots_length, control_points, control_points_length, weights, weights_length, geometry,
    )
end

function chs_geometry_read(path, geometry)
    ccall(entry(:chs_geometry_read), Cint, (Cstring, Ptr{Ptr{chs_geometry}}), path, geometry)
end

function chs_geometry_dimension(geometry, dimension)
    ccall(
        entry(:chs_geometry_dimension), Cint, (Ptr{chs_geometry}, Ptr{Csize_t}), geometry,
        dimension,
    )
end

function chs_geometry_patch_count(geometry, count)
    ccall(
        entry(:chs_geometry_patch_count), Cint, (Ptr{chs_geometry}, Ptr{Csize_t}), geometry, count,
    )
end

function chs_geometry_free(geometry)
    ccall(entry(:chs_geometry_free), Cint, (Ptr{chs_geometry},), geometry)
end

# Everyday: fields

function chs_field_constant(value, field)
    ccall(entry(:chs_field_constant), Cint, (Float64, Ptr{Ptr{chs_field}}), value, field)
end

function chs_field_formula(formula, field)
    ccall(entry(:chs_field_formula), Cint, (Cstring, Ptr{Ptr{chs_field}}), formula, field)
end

function chs_field_callback(
    callback, user, destructor, thread_safe, feature_length, feature_duration, field,
)
    ccall(
        entry(:chs_field_callback), Cint, (Ptr{Cvoid}, Ptr{Cvoid}, Ptr{Cvoid}, Int32, Float64,
        Float64, Ptr{Ptr{chs_field}}), callback, user, destructor, thread_safe, feature_length,
        feature_duration, field,
    )
end

function chs_field_free(field)
    ccall(entry(:chs_field_free), Cint, (Ptr{chs_field},), field)
end

# Everyday: constants and measured data

function chs_definitions_new(definitions)
    ccall(entry(:chs_definitions_new), Cint, (Ptr{Ptr{chs_definitions}},), definitions)
end

function chs_definitions_add_constant(definitions, name, value)
    ccall(
        entry(:chs_definitions_add_constant), Cint, (Ptr{chs_definitions}, Cstring, Float64),
        definitions, name, value,
    )
end

function chs_definitions_add_formula(definitions, name, formula)
    ccall(
        entry(:chs_definitions_add_formula), Cint, (Ptr{chs_definitions}, Cstring, Cstring),
        definitions, name, formula,
    )
end

function chs_definitions_add_table(
    definitions, name, arguments, arguments_length, values, values_length, interpolation,
)
    ccall(
        entry(:chs_definitions_add_table), Cint, (Ptr{chs_definitions}, Cstring, Ptr{Float64},
        Csize_t, Ptr{Float64}, Csize_t, Cstring), definitions, name, arguments, arguments_length,
        values, values_length, interpolation,
    )
end

function chs_definitions_read_tables(definitions, name, path, column, interpolation)
    ccall(
        entry(:chs_definitions_read_tables), Cint, (Ptr{chs_definitions}, Cstring, Cstring, Cstring,
        Cstring), definitions, name, path, column, interpolation,
    )
end

function chs_field_formula_with(formula, definitions, field)
    ccall(
        entry(:chs_field_formula_with), Cint, (Cstring, Ptr{chs_definitions}, Ptr{Ptr{chs_field}}),
        formula, definitions, field,
    )
end

function chs_definitions_free(definitions)
    ccall(entry(:chs_definitions_free), Cint, (Ptr{chs_definitions},), definitions)
end

# Everyday: problems

function chs_problem_new(geometry, start, end_, problem)
    ccall(
        entry(:chs_problem_new), Cint, (Ptr{chs_geometry}, Float64, Float64, Ptr{Ptr{chs_problem}}),
        geometry, start, end_, problem,
    )
end

function chs_problem_set(problem, name, field)
    ccall(
        entry(:chs_problem_set), Cint, (Ptr{chs_problem}, Cstring, Ptr{chs_field}), problem, name,
        field,
    )
end

function chs_problem_set_on(problem, on, name, field)
    ccall(
        entry(:chs_problem_set_on), Cint, (Ptr{chs_problem}, Cstring, Cstring, Ptr{chs_field}),
        problem, on, name, field,
    )
end

function chs_problem_set_boundary(problem, on, name, field)
    ccall(
        entry(:chs_problem_set_boundary), Cint, (Ptr{chs_problem}, Cstring, Cstring,
        Ptr{chs_field}), problem, on, name, field,
    )
end

function chs_problem_add_point(problem, name, x, x_length)
    ccall(
        entry(:chs_problem_add_point), Cint, (Ptr{chs_problem}, Cstring, Ptr{Float64}, Csize_t),
        problem, name, x, x_length,
    )
end

function chs_problem_add_mean(problem, name, on, corners, corners_length)
    ccall(
        entry(:chs_problem_add_mean), Cint, (Ptr{chs_problem}, Cstring, Cstring, Ptr{Float64},
        Csize_t), problem, name, on, corners, corners_length,
    )
end

function chs_problem_add_heat_flow(problem, name, on)
    ccall(
        entry(:chs_problem_add_heat_flow), Cint, (Ptr{chs_problem}, Cstring, Cstring), problem,
        name, on,
    )
end

function chs_problem_free(problem)
    ccall(entry(:chs_problem_free), Cint, (Ptr{chs_problem},), problem)
end

# Everyday: solvers

function chs_solver_new(problem, solver)
    ccall(entry(:chs_solver_new), Cint, (Ptr{chs_problem}, Ptr{Ptr{chs_solver}}), problem, solver)
end

function chs_solver_read(path, solver)
    ccall(entry(:chs_solver_read), Cint, (Cstring, Ptr{Ptr{chs_solver}}), path, solver)
end

function chs_solver_parse(content, directory, solver)
    ccall(
        entry(:chs_solver_parse), Cint, (Cstring, Cstring, Ptr{Ptr{chs_solver}}), content,
        directory, solver,
    )
end

function chs_solver_run(solver, progress, user, succeeded)
    ccall(
        entry(:chs_solver_run), Cint, (Ptr{chs_solver}, Ptr{Cvoid}, Ptr{Cvoid}, Ptr{Int32}), solver,
        progress, user, succeeded,
    )
end

function chs_solver_set_interrupt(solver, interrupt, user, destructor)
    ccall(
        entry(:chs_solver_set_interrupt), Cint, (Ptr{chs_solver}, Ptr{Cvoid}, Ptr{Cvoid},
        Ptr{Cvoid}), solver, interrupt, user, destructor,
    )
end

function chs_solver_size(solver, name, size)
    in_turn(solver) do
        ccall(
            entry(:chs_solver_size), Cint, (Ptr{chs_solver}, Cstring, Ptr{Csize_t}), solver, name,
            size,
        )
    end
end

function chs_solver_free(solver)
    ccall(entry(:chs_solver_free), Cint, (Ptr{chs_solver},), solver)
end

# Everyday: options

function chs_solver_set_option(solver, key, value)
    ccall(
        entry(:chs_solver_set_option), Cint, (Ptr{chs_solver}, Cstring, Float64), solver, key,
        value,
    )
end

function chs_solver_set_option_array(solver, key, values, values_length)
    ccall(
        entry(:chs_solver_set_option_array), Cint, (Ptr{chs_solver}, Cstring, Ptr{Float64},
        Csize_t), solver, key, values, values_length,
    )
end

function chs_solver_set_option_text(solver, key, value)
    ccall(
        entry(:chs_solver_set_option_text), Cint, (Ptr{chs_solver}, Cstring, Cstring), solver, key,
        value,
    )
end

function chs_option_count()
    ccall(entry(:chs_option_count), Csize_t, ())
end

function chs_option_key(index, buffer, capacity, length)
    ccall(
        entry(:chs_option_key), Cint, (Csize_t, Ptr{UInt8}, Csize_t, Ptr{Csize_t}), index, buffer,
        capacity, length,
    )
end

function chs_option_meaning(index, buffer, capacity, length)
    ccall(
        entry(:chs_option_meaning), Cint, (Csize_t, Ptr{UInt8}, Csize_t, Ptr{Csize_t}), index,
        buffer, capacity, length,
    )
end

# Everyday: the report

function chs_solver_report_value(solver, name, step, value)
    in_turn(solver) do
        ccall(
            entry(:chs_solver_report_value), Cint, (Ptr{chs_solver}, Cstring, Int64, Ptr{Float64}),
            solver, name, step, value,
        )
    end
end

function chs_solver_report_array(solver, name, values, values_length)
    in_turn(solver) do
        ccall(
            entry(:chs_solver_report_array), Cint, (Ptr{chs_solver}, Cstring, Ptr{Float64},
            Csize_t), solver, name, values, values_length,
        )
    end
end

function chs_solver_report_text(solver, name, buffer, capacity, length)
    in_turn(solver) do
        ccall(
            entry(:chs_solver_report_text), Cint, (Ptr{chs_solver}, Cstring, Ptr{UInt8}, Csize_t,
            Ptr{Csize_t}), solver, name, buffer, capacity, length,
        )
    end
end

function chs_solver_guaranteed(solver, guaranteed)
    in_turn(solver) do
        ccall(
            entry(:chs_solver_guaranteed), Cint, (Ptr{chs_solver}, Ptr{Int32}), solver, guaranteed,
        )
    end
end

# Everyday: evaluation

function chs_solver_evaluate(solver, quantities, x, x_length, t, t_length, values, values_length)
    in_turn(solver) do
        ccall(
            entry(:chs_solver_evaluate), Cint, (Ptr{chs_solver}, Cstring, Ptr{Float64}, Csize_t,
            Ptr{Float64}, Csize_t, Ptr{Float64}, Csize_t), solver, quantities, x, x_length, t,
            t_length, values, values_length,
        )
    end
end

function chs_solver_evaluate_parameters(
    solver, quantities, patch, xi, xi_length, tau, tau_length, values, values_length,
)
    in_turn(solver) do
        ccall(
            entry(:chs_solver_evaluate_parameters), Cint, (Ptr{chs_solver}, Cstring, Csize_t,
            Ptr{Float64}, Csize_t, Ptr{Float64}, Csize_t, Ptr{Float64}, Csize_t), solver,
            quantities, patch, xi, xi_length, tau, tau_length, values, values_length,
        )
    end
end

function chs_solver_quantity_width(solver, quantities, width)
    in_turn(solver) do
        ccall(
            entry(:chs_solver_quantity_width), Cint, (Ptr{chs_solver}, Cstring, Ptr{Csize_t}),
            solver, quantities, width,
        )
    end
end

# Everyday: files, figures and checkpoints

function chs_solver_write(solver, path, times, times_length)
    in_turn(solver) do
        ccall(
            entry(:chs_solver_write), Cint, (Ptr{chs_solver}, Cstring, Ptr{Float64}, Csize_t),
            solver, path, times, times_length,
        )
    end
end

function chs_solver_write_html(solver, path, title, view)
    in_turn(solver) do
        ccall(
            entry(:chs_solver_write_html), Cint, (Ptr{chs_solver}, Cstring, Cstring, Cstring),
            solver, path, title, view,
        )
    end
end

function chs_solver_draw(solver, path, subject, view)
    in_turn(solver) do
        ccall(
            entry(:chs_solver_draw), Cint, (Ptr{chs_solver}, Cstring, Cstring, Cstring), solver,
            path, subject, view,
        )
    end
end

function chs_geometry_write(geometry, path, times, times_length)
    ccall(
        entry(:chs_geometry_write), Cint, (Ptr{chs_geometry}, Cstring, Ptr{Float64}, Csize_t),
        geometry, path, times, times_length,
    )
end

function chs_geometry_draw(geometry, path, view)
    ccall(
        entry(:chs_geometry_draw), Cint, (Ptr{chs_geometry}, Cstring, Cstring), geometry, path,
        view,
    )
end

function chs_solver_save(solver, path)
    in_turn(solver) do
        ccall(entry(:chs_solver_save), Cint, (Ptr{chs_solver}, Cstring), solver, path)
    end
end

function chs_solver_load(path, problem, solver)
    ccall(
        entry(:chs_solver_load), Cint, (Cstring, Ptr{chs_problem}, Ptr{Ptr{chs_solver}}), path,
        problem, solver,
    )
end

function chs_solver_keep_checkpoint(solver, path, seconds)
    ccall(
        entry(:chs_solver_keep_checkpoint), Cint, (Ptr{chs_solver}, Cstring, Float64), solver, path,
        seconds,
    )
end

function chs_solver_keep_series(solver, path, times, times_length)
    ccall(
        entry(:chs_solver_keep_series), Cint, (Ptr{chs_solver}, Cstring, Ptr{Float64}, Csize_t),
        solver, path, times, times_length,
    )
end

function chs_solver_keep_slabs(solver, keep)
    ccall(entry(:chs_solver_keep_slabs), Cint, (Ptr{chs_solver}, Int32), solver, keep)
end

# Advanced: MPI and PETSc

function chs_solver_distribute(solver, communicator)
    ccall(entry(:chs_solver_distribute), Cint, (Ptr{chs_solver}, Int64), solver, communicator)
end

# Advanced: the steps of the loop

function chs_solver_assemble(solver)
    ccall(entry(:chs_solver_assemble), Cint, (Ptr{chs_solver},), solver)
end

function chs_solver_solve(solver)
    ccall(entry(:chs_solver_solve), Cint, (Ptr{chs_solver},), solver)
end

function chs_solver_bound(solver)
    ccall(entry(:chs_solver_bound), Cint, (Ptr{chs_solver},), solver)
end

function chs_solver_bracket(solver)
    ccall(entry(:chs_solver_bracket), Cint, (Ptr{chs_solver},), solver)
end

function chs_solver_identity(solver)
    ccall(entry(:chs_solver_identity), Cint, (Ptr{chs_solver},), solver)
end

function chs_solver_record(solver)
    ccall(entry(:chs_solver_record), Cint, (Ptr{chs_solver},), solver)
end

function chs_solver_indicators(solver, in_space, in_space_length, in_time, in_time_length)
    in_turn(solver) do
        ccall(
            entry(:chs_solver_indicators), Cint, (Ptr{chs_solver}, Ptr{Float64}, Csize_t,
            Ptr{Float64}, Csize_t), solver, in_space, in_space_length, in_time, in_time_length,
        )
    end
end

function chs_solver_mark(solver)
    ccall(entry(:chs_solver_mark), Cint, (Ptr{chs_solver},), solver)
end

function chs_solver_marks(solver, cells, cells_length, axes, axes_length)
    in_turn(solver) do
        ccall(
            entry(:chs_solver_marks), Cint, (Ptr{chs_solver}, Ptr{Int64}, Csize_t, Ptr{Int64},
            Csize_t), solver, cells, cells_length, axes, axes_length,
        )
    end
end

function chs_solver_set_marks(solver, cells, cells_length, axes, axes_length)
    ccall(
        entry(:chs_solver_set_marks), Cint, (Ptr{chs_solver}, Ptr{Int64}, Csize_t, Ptr{Int64},
        Csize_t), solver, cells, cells_length, axes, axes_length,
    )
end

function chs_solver_refine(solver)
    ccall(entry(:chs_solver_refine), Cint, (Ptr{chs_solver},), solver)
end

# Advanced: mesh and basis

function chs_solver_cells(
    solver, patches, patches_length, levels, levels_length, bounds, bounds_length,
)
    in_turn(solver) do
        ccall(
            entry(:chs_solver_cells), Cint, (Ptr{chs_solver}, Ptr{Int64}, Csize_t, Ptr{Int64},
            Csize_t, Ptr{Float64}, Csize_t), solver, patches, patches_length, levels, levels_length,
            bounds, bounds_length,
        )
    end
end

function chs_solver_degrees(solver, degrees, degrees_length)
    in_turn(solver) do
        ccall(
            entry(:chs_solver_degrees), Cint, (Ptr{chs_solver}, Ptr{Int64}, Csize_t), solver,
            degrees, degrees_length,
        )
    end
end

function chs_solver_functions(
    solver, patches, patches_length, levels, levels_length, indices, indices_length,
)
    in_turn(solver) do
        ccall(
            entry(:chs_solver_functions), Cint, (Ptr{chs_solver}, Ptr{Int64}, Csize_t, Ptr{Int64},
            Csize_t, Ptr{Int64}, Csize_t), solver, patches, patches_length, levels, levels_length,
            indices, indices_length,
        )
    end
end

function chs_solver_coefficients(solver, coefficients, coefficients_length)
    in_turn(solver) do
        ccall(
            entry(:chs_solver_coefficients), Cint, (Ptr{chs_solver}, Ptr{Float64}, Csize_t), solver,
            coefficients, coefficients_length,
        )
    end
end

function chs_solver_extraction_shape(solver, cell, rows, columns)
    in_turn(solver) do
        ccall(
            entry(:chs_solver_extraction_shape), Cint, (Ptr{chs_solver}, Csize_t, Ptr{Csize_t},
            Ptr{Csize_t}), solver, cell, rows, columns,
        )
    end
end

function chs_solver_extraction(
    solver, cell, functions, functions_length, coefficients, coefficients_length,
)
    in_turn(solver) do
        ccall(
            entry(:chs_solver_extraction), Cint, (Ptr{chs_solver}, Csize_t, Ptr{Int64}, Csize_t,
            Ptr{Float64}, Csize_t), solver, cell, functions, functions_length, coefficients,
            coefficients_length,
        )
    end
end

# Advanced: the linear system

function chs_solver_matrix(
    solver, row_starts, row_starts_length, columns, columns_length, values, values_length,
)
    in_turn(solver) do
        ccall(
            entry(:chs_solver_matrix), Cint, (Ptr{chs_solver}, Ptr{Int64}, Csize_t, Ptr{Int64},
            Csize_t, Ptr{Float64}, Csize_t), solver, row_starts, row_starts_length, columns,
            columns_length, values, values_length,
        )
    end
end

function chs_solver_right_side(solver, values, values_length)
    in_turn(solver) do
        ccall(
            entry(:chs_solver_right_side), Cint, (Ptr{chs_solver}, Ptr{Float64}, Csize_t), solver,
            values, values_length,
        )
    end
end

function chs_solver_row_functions(solver, functions, functions_length)
    in_turn(solver) do
        ccall(
            entry(:chs_solver_row_functions), Cint, (Ptr{chs_solver}, Ptr{Int64}, Csize_t), solver,
            functions, functions_length,
        )
    end
end

function chs_solver_set_linear_solver(solver, solve, user, destructor)
    ccall(
        entry(:chs_solver_set_linear_solver), Cint, (Ptr{chs_solver}, Ptr{Cvoid}, Ptr{Cvoid},
        Ptr{Cvoid}), solver, solve, user, destructor,
    )
end

# Advanced: solutions from the host

function chs_solver_set_solution(solver, coefficients, coefficients_length)
    ccall(
        entry(:chs_solver_set_solution), Cint, (Ptr{chs_solver}, Ptr{Float64}, Csize_t), solver,
        coefficients, coefficients_length,
    )
end

function chs_solver_set_free_solution(solver, coefficients, coefficients_length)
    ccall(
        entry(:chs_solver_set_free_solution), Cint, (Ptr{chs_solver}, Ptr{Float64}, Csize_t),
        solver, coefficients, coefficients_length,
    )
end

function chs_solver_set_tensor_solution(solver, coefficients, coefficients_length)
    ccall(
        entry(:chs_solver_set_tensor_solution), Cint, (Ptr{chs_solver}, Ptr{Float64}, Csize_t),
        solver, coefficients, coefficients_length,
    )
end

function chs_solver_set_time_steps(solver, times, times_length, coefficients, coefficients_length)
    ccall(
        entry(:chs_solver_set_time_steps), Cint, (Ptr{chs_solver}, Ptr{Float64}, Csize_t,
        Ptr{Float64}, Csize_t), solver, times, times_length, coefficients, coefficients_length,
    )
end

# Advanced: for wrappers

function chs_version()
    ccall(entry(:chs_version), Int32, ())
end

function chs_check_version(version)
    ccall(entry(:chs_check_version), Cint, (Int32,), version)
end

function chs_live_handles()
    ccall(entry(:chs_live_handles), Csize_t, ())
end

end
