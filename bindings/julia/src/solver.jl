# A solver's everyday functions: options, runs, the report and evaluation.

"""
    Solver(problem; options...)

A problem with its options, its current mesh, and all that was computed on it. Later changes to
`problem` do not reach it. The keywords are those of `set_options!`.
"""
mutable struct Solver <: Handle{Raw.chs_solver}
    pointer::Ptr{Raw.chs_solver}
    callbacks::Vector{Callback}
    # The library has the addresses of these two; a new closure takes the old one's place inside.
    interrupt::Callback
    linear_solver::Callback
    turn::ReentrantLock
end

# Readers take turns in the library too. But a thread that waits there holds up the garbage
# collector, for which the other thread's callback may be waiting.
Raw.in_turn(call, solver::Solver) = lock(call, solver.turn)

release(solver::Solver) = Raw.chs_solver_free(solver)

function describe(solver::Solver)
    text = string(current_size(solver, "dimension"), "D")
    current_size(solver, "steps") == 0 && return string(text, ", no step yet")
    unknowns = Int(report_value(solver, "unknowns"))
    upper = round(report_value(solver, "bound.upper"), RoundUp; sigdigits = 3)
    kind = is_guaranteed(solver) ? "guaranteed" : "estimated"
    return "$text, $unknowns unknowns, $kind error <= $upper"
end

function new_solver(make, callbacks::Vector{Callback}, options)
    solver = Solver(C_NULL, callbacks, Callback(Returns(false)), Callback(nothing), ReentrantLock())
    created(make, solver)
    set_interrupt!(solver, nothing)
    return set_options!(solver; options...)
end

function Solver(problem::Problem; options...)
    return new_solver(made -> Raw.chs_solver_new(problem, made), copy(problem.callbacks), options)
end

"A solver from a problem file. Keywords override the file's options."
function read_solver(path::AbstractString; options...)
    return new_solver(made -> Raw.chs_solver_read(path, made), Callback[], options)
end

"A solver from the `content` of a problem file, whose paths are relative to `directory`."
function parse_solver(content::AbstractString, directory::AbstractString = "."; options...)
    return new_solver(made -> Raw.chs_solver_parse(content, directory, made), Callback[], options)
end

"""
    set_options!(solver; options...)

Sets options, in order. A keyword is a key with `_` for the dot, such as `solver_method`. The sections
`adapt`, `splines` and `run` may be left out: `tolerance`, `degree`, `threads`.
"""
function set_options!(solver::Solver; options...)
    isempty(options) && return solver
    known = first.(option_meanings())
    settings = Pair{String,Any}[key_of(string(name), known) => value for (name, value) in options]
    # The library refuses an unknown key, and does so before any option has changed.
    for (key, value) in sort!(settings; by = setting -> setting.first in known)
        set_option!(solver, key, value)
    end
    return solver
end

function key_of(keyword::String, known::Vector{String})
    for section in ("adapt.", "splines.", "run.")
        section * keyword in known && return section * keyword
    end
    return replace(keyword, "_" => "."; count = 1)
end

"Sets an option, such as `adapt.tolerance`, to a number, a flag, several numbers or a choice."
function set_option!(solver::Solver, key::AbstractString, value::Real)
    checked(() -> Raw.chs_solver_set_option(solver, key, value))
    return solver
end

function set_option!(solver::Solver, key::AbstractString, value::Union{AbstractArray,Tuple})
    numbers = reals(value)
    checked(() -> Raw.chs_solver_set_option_array(solver, key, numbers, length(numbers)))
    return solver
end

function set_option!(solver::Solver, key::AbstractString, value::Union{AbstractString,Symbol})
    checked(() -> Raw.chs_solver_set_option_text(solver, key, string(value)))
    return solver
end

"The options, as pairs of a key and its meaning."
function option_meanings()
    return map(0:(Int(Raw.chs_option_count()) - 1)) do i
        key = fetch_text((buffer, room, n) -> Raw.chs_option_key(i, buffer, room, n))
        meaning = fetch_text((buffer, room, n) -> Raw.chs_option_meaning(i, buffer, room, n))
        return key => meaning
    end
end

"""
    distribute!(solver, communicator = -1) -> solver

Shares all later work among the MPI ranks of a communicator's Fortran handle; by default, among all
processes.
"""
function distribute!(solver::Solver, communicator::Integer = -1)
    checked(() -> Raw.chs_solver_distribute(solver, communicator))
    return solver
end

"""
    run!(solver; progress) -> Bool

Solves, bounds and refines. Gives `false` if a limit stopped that short of the tolerance.

`progress` gets a named tuple of `event` (`:step` when one is finished), `step`, `unknowns`,
`upper`, `lower` and `target`. With the event `:slab`, `step` is the number of the slab that begins.
It may return `:cancel`.
"""
function run!(solver::Solver; progress = state -> nothing)
    callback = Callback(progress)
    query = succeeded -> Raw.chs_solver_run(
        solver,
        @cfunction(
            call_progress,
            Int32,
            (Ptr{Cvoid}, Int32, Csize_t, Csize_t, Float64, Float64, Float64)
        ),
        pointer_from_objref(callback),
        succeeded,
    )
    flag = GC.@preserve callback fetch_number(query, Int32)
    return flag != 0
end

"Asks `stop()` about every 100 ms while the solver works; `true` cancels. `nothing` removes it."
function set_interrupt!(solver::Solver, stop)
    checked() do
        Raw.chs_solver_set_interrupt(
            solver,
            @cfunction(call_interrupt, Int32, (Ptr{Cvoid},)),
            pointer_from_objref(solver.interrupt),
            C_NULL,
        )
    end
    # The hook itself stays, because that is where Ctrl-C is noticed.
    solver.interrupt.f = stop === nothing ? Returns(false) : stop
    return solver
end

"A current size by `name`, such as `unknowns`, `cells` or `steps`."
function current_size(solver::Solver, name::AbstractString)
    return Int(fetch_number(n -> Raw.chs_solver_size(solver, name, n), Csize_t))
end

"A number of the report, such as `bound.upper`. `step` counts from 1, or from the end if negative."
function report_value(solver::Solver, name::AbstractString; step::Integer = -1)
    number = step < 0 ? step : offset(step, "steps")
    return fetch_number(value -> Raw.chs_solver_report_value(solver, name, number, value), Float64)
end

"An array of the report, such as `outputs.NAME.interval`, `solution.times` or `slabs.upper`."
function report_array(solver::Solver, name::AbstractString)
    numbers = zeros(Float64, current_size(solver, name))
    checked(() -> Raw.chs_solver_report_array(solver, name, numbers, length(numbers)))
    return numbers
end

"The `times` and the `values` of an output, as a named tuple."
function output_history(solver::Solver, name::AbstractString)
    return (
        times = report_array(solver, "outputs.$(name).times"),
        values = report_array(solver, "outputs.$(name).values"),
    )
end

"A text of the report, such as `outcome`, `caveats` or `json`."
function report_text(solver::Solver, name::AbstractString)
    return fetch_text((text, room, n) -> Raw.chs_solver_report_text(solver, name, text, room, n))
end

"Whether the report has a step, and the last one's bounds are guaranteed."
function is_guaranteed(solver::Solver)
    return fetch_number(flag -> Raw.chs_solver_guaranteed(solver, flag), Int32) != 0
end

# Dense points and times, and room for the quantities at each.
function evaluation_arrays(solver::Solver, quantities::AbstractString, x, t)
    expect_size(size(x, 2), length(t), "columns of points, one per time")
    width = fetch_number(n -> Raw.chs_solver_quantity_width(solver, quantities, n), Csize_t)
    return reals(x), reals(t), zeros(Float64, Int(width), length(t))
end

"""
    evaluate(solver, x, t)
    evaluate(solver, quantities, x, t)

The solution at one point and time, or at the columns of `x` and a vector of times. With
`quantities`, such as `"value, gradient"`, each point gives a column of numbers in place of one.
"""
function evaluate(solver::Solver, quantities::AbstractString, x::AbstractMatrix, t::AbstractVector)
    points, times, result = evaluation_arrays(solver, quantities, x, t)
    checked() do
        Raw.chs_solver_evaluate(
            solver, quantities,
            points, length(points), times, length(times), result, length(result),
        )
    end
    return result
end

function evaluate(solver::Solver, quantities::AbstractString, x, t::Real)
    return vec(evaluate(solver, quantities, reshape(reals(x), length(x), 1), Float64[t]))
end

function evaluate(solver::Solver, x::AbstractMatrix, t::AbstractVector)
    return vec(evaluate(solver, "value", x, t))
end

evaluate(solver::Solver, x, t::Real) = only(evaluate(solver, "value", x, t))

"Like `evaluate`, at the parameters `xi[:, i]` and `tau[i]`, all in [0, 1], of one patch."
function evaluate_parameters(
    solver::Solver, quantities::AbstractString, xi::AbstractMatrix, tau::AbstractVector;
    patch::Integer = 1,
)
    number = offset(patch, "patches")
    points, times, result = evaluation_arrays(solver, quantities, xi, tau)
    checked() do
        Raw.chs_solver_evaluate_parameters(
            solver, quantities, number,
            points, length(points), times, length(times), result, length(result),
        )
    end
    return result
end
