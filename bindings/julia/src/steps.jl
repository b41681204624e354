# The steps of the loop, the mesh and basis, the linear system, and solutions from the host.

"Assembles the linear system on the current mesh."
function assemble!(solver::Solver)
    checked(() -> Raw.chs_solver_assemble(solver))
    return solver
end

"Solves the assembled system."
function solve!(solver::Solver)
    checked(() -> Raw.chs_solver_solve(solver))
    return solver
end

"Bounds the solution's error, computes the indicators, and adds a step to the report."
function bound!(solver::Solver)
    checked(() -> Raw.chs_solver_bound(solver))
    return solver
end

"Tightens the bounds of the current step with a solution of higher degree."
function bracket!(solver::Solver)
    checked(() -> Raw.chs_solver_bracket(solver))
    return solver
end

"Adds `bound.identity` to the current step."
function error_identity!(solver::Solver)
    checked(() -> Raw.chs_solver_identity(solver))
    return solver
end

"After `bound!`, adds the outputs and the energy balance to the report, as a run does."
function record!(solver::Solver)
    checked(() -> Raw.chs_solver_record(solver))
    return solver
end

"Marks cells by the indicators."
function mark!(solver::Solver)
    checked(() -> Raw.chs_solver_mark(solver))
    return solver
end

"Refines the marked cells."
function refine!(solver::Solver)
    checked(() -> Raw.chs_solver_refine(solver))
    return solver
end

"Each cell's squared error indicator, as the parts `in_space` and `in_time`."
function error_indicators(solver::Solver)
    n = current_size(solver, "cells")
    in_space = zeros(Float64, n)
    in_time = zeros(Float64, n)
    checked(() -> Raw.chs_solver_indicators(solver, in_space, n, in_time, n))
    return (in_space = in_space, in_time = in_time)
end

"The marked `cells`, and the `axes` of each as bits: 1, 2 and 4 for space, and 8 for time."
function current_marks(solver::Solver)
    n = current_size(solver, "marks")
    cells = zeros(Int64, n)
    bits = zeros(Int64, n)
    checked(() -> Raw.chs_solver_marks(solver, cells, n, bits, n))
    return (cells = cells .+ 1, axes = bits)
end

"Marks these `cells`, with `bits` as in `current_marks`. By default every axis is halved."
function set_marks!(solver::Solver, cells, bits = Int64[])
    offsets = Int64[offset(cell, "cells") for cell in cells]
    sets = integers(bits)
    checked(() -> Raw.chs_solver_set_marks(solver, offsets, length(offsets), sets, length(sets)))
    return solver
end

"""
The active cells: their `patches`, their `levels` from 0, and in `bounds[:, axis, cell]` the lower
and the upper end of their parameters.
"""
function mesh_cells(solver::Solver)
    n = current_size(solver, "cells")
    patches = zeros(Int64, n)
    levels = zeros(Int64, n)
    bounds = zeros(Float64, 2, current_size(solver, "dimension") + 1, n)
    checked(() -> Raw.chs_solver_cells(solver, patches, n, levels, n, bounds, length(bounds)))
    return (patches = patches .+ 1, levels = levels, bounds = bounds)
end

"The degree on each axis, with time last."
function spline_degrees(solver::Solver)
    degrees = zeros(Int64, current_size(solver, "dimension") + 1)
    checked(() -> Raw.chs_solver_degrees(solver, degrees, length(degrees)))
    return degrees
end

"""
The basis functions: their `patches`, their `levels` from 0, and in `indices[axis, function]` their
places among their level's B-splines.
"""
function basis_functions(solver::Solver)
    n = current_size(solver, "unknowns")
    patches = zeros(Int64, n)
    levels = zeros(Int64, n)
    indices = zeros(Int64, current_size(solver, "dimension") + 1, n)
    checked(() -> Raw.chs_solver_functions(solver, patches, n, levels, n, indices, length(indices)))
    return (patches = patches .+ 1, levels = levels, indices = indices .+ 1)
end

"The solution's coefficient of each basis function."
function solution_coefficients(solver::Solver)
    coefficients = zeros(Float64, current_size(solver, "unknowns"))
    checked(() -> Raw.chs_solver_coefficients(solver, coefficients, length(coefficients)))
    return coefficients
end

"""
The Bezier extraction of a cell: `coefficients[:, k]` are the coefficients of the basis function
`functions[k]`, with the first axis fastest and time slowest.
"""
function bezier_extraction(solver::Solver, cell::Integer)
    number = offset(cell, "cells")
    rows = Ref{Csize_t}(0)
    columns = Ref{Csize_t}(0)
    checked(() -> Raw.chs_solver_extraction_shape(solver, number, rows, columns))
    n = Int(rows[])
    functions = zeros(Int64, n)
    coefficients = zeros(Float64, Int(columns[]), n)
    checked() do
        Raw.chs_solver_extraction(solver, number, functions, n, coefficients, length(coefficients))
    end
    return (functions = functions .+ 1, coefficients = coefficients)
end

"The assembled matrix, as a `SparseMatrixCSC`."
function system_matrix(solver::Solver)
    n = current_size(solver, "entries")
    starts = zeros(Int64, current_size(solver, "rows") + 1)
    columns = zeros(Int64, n)
    entries = zeros(Float64, n)
    checked(() -> Raw.chs_solver_matrix(solver, starts, length(starts), columns, n, entries, n))
    return from_rows(starts, columns, entries)
end

"The right side of the assembled system."
function right_side(solver::Solver)
    numbers = zeros(Float64, current_size(solver, "rows"))
    checked(() -> Raw.chs_solver_right_side(solver, numbers, length(numbers)))
    return numbers
end

"The basis function behind each row and column of the assembled system."
function row_functions(solver::Solver)
    functions = zeros(Int64, current_size(solver, "rows"))
    checked(() -> Raw.chs_solver_row_functions(solver, functions, length(functions)))
    return functions .+ 1
end

"Lets `f(matrix, right_side, guess)` solve the scheme's systems. `nothing` ends that."
function set_linear_solver!(solver::Solver, f)
    checked() do
        Raw.chs_solver_set_linear_solver(
            solver,
            @cfunction(
                call_linear_solver,
                Int32,
                (
                    Ptr{Cvoid}, Csize_t, Csize_t, Ptr{Int64}, Ptr{Int64},
                    Ptr{Float64}, Ptr{Float64}, Ptr{Float64},
                )
            ),
            pointer_from_objref(solver.linear_solver),
            C_NULL,
        )
    end
    solver.linear_solver.f = f
    return solver
end

function set_linear_solver!(solver::Solver, ::Nothing)
    checked(() -> Raw.chs_solver_set_linear_solver(solver, C_NULL, C_NULL, C_NULL))
    solver.linear_solver.f = nothing
    return solver
end

"Takes any spline of the current space as the solution."
function set_solution!(solver::Solver, coefficients::AbstractArray)
    numbers = reals(coefficients)
    checked(() -> Raw.chs_solver_set_solution(solver, numbers, length(numbers)))
    return solver
end

"Takes a solution of the assembled system."
function set_free_solution!(solver::Solver, coefficients::AbstractArray)
    numbers = reals(coefficients)
    checked(() -> Raw.chs_solver_set_free_solution(solver, numbers, length(numbers)))
    return solver
end

"""
Takes a tensor-product spline, as an array with an index per axis and time last. With several
patches it is a matrix, each of whose columns holds one patch after another.
"""
function set_tensor_solution!(solver::Solver, coefficients::AbstractArray)
    numbers = reals(coefficients)
    checked(() -> Raw.chs_solver_set_tensor_solution(solver, numbers, length(numbers)))
    return solver
end

"Takes a time stepper's result. The last index of `coefficients` is that of `times`."
function set_time_steps!(solver::Solver, times::AbstractVector, coefficients::AbstractArray)
    expect_size(size(coefficients, ndims(coefficients)), length(times), "slices, one per time")
    t = reals(times)
    numbers = reals(coefficients)
    checked(() -> Raw.chs_solver_set_time_steps(solver, t, length(t), numbers, length(numbers)))
    return solver
end
