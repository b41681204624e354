# Definitions, fields and problems.

"Named constants, formulas and tables, for `Field(formula, definitions)`."
mutable struct Definitions <: Handle{Raw.chs_definitions}
    pointer::Ptr{Raw.chs_definitions}
end

Definitions() = created(made -> Raw.chs_definitions_new(made), Definitions(C_NULL))

release(definitions::Definitions) = Raw.chs_definitions_free(definitions)

describe(::Definitions) = ""

"Names a number, or a formula that may use the names defined before."
function define!(definitions::Definitions, name::AbstractString, value::Real)
    checked(() -> Raw.chs_definitions_add_constant(definitions, name, value))
    return definitions
end

function define!(definitions::Definitions, name::AbstractString, formula::AbstractString)
    checked(() -> Raw.chs_definitions_add_formula(definitions, name, formula))
    return definitions
end

"Names a table. `interpolation` is `:linear`, `:step` or `:smooth`."
function define_table!(
    definitions::Definitions, name::AbstractString, arguments, results; interpolation = :linear,
)
    a = reals(arguments)
    v = reals(results)
    kind = string(interpolation)
    checked() do
        Raw.chs_definitions_add_table(definitions, name, a, length(a), v, length(v), kind)
    end
    return definitions
end

"Names the tables of a CSV file: all, or the one with the heading `column`."
function read_tables!(
    definitions::Definitions, name::AbstractString, path::AbstractString;
    column::AbstractString = "", interpolation = :linear,
)
    kind = string(interpolation)
    checked(() -> Raw.chs_definitions_read_tables(definitions, name, path, column, kind))
    return definitions
end

"""
    Field(number)
    Field(formula[, definitions])
    Field(f; feature_length = 0, feature_duration = 0, batch = false)

A scalar function of space and time. `f(x, t)` gets a point and a time; with `batch`, it gets a
matrix with a column per point and a vector of times, and gives a vector. It runs only in the task
that called the solver. Without the sizes of its smallest feature, the bound is an estimate.
"""
mutable struct Field <: Handle{Raw.chs_field}
    pointer::Ptr{Raw.chs_field}
    callbacks::Vector{Callback}
    description::String
end

release(field::Field) = Raw.chs_field_free(field)

describe(field::Field) = field.description

function Field(value::Real)
    field = Field(C_NULL, Callback[], string(value))
    return created(made -> Raw.chs_field_constant(value, made), field)
end

function Field(formula::AbstractString)
    field = Field(C_NULL, Callback[], repr(formula))
    return created(made -> Raw.chs_field_formula(formula, made), field)
end

function Field(formula::AbstractString, definitions::Definitions)
    field = Field(C_NULL, Callback[], repr(formula))
    return created(made -> Raw.chs_field_formula_with(formula, definitions, made), field)
end

function Field(f::Function; feature_length = 0, feature_duration = 0, batch::Bool = false)
    callback = Callback(batch ? f : pointwise(f))
    return created(Field(C_NULL, Callback[callback], "function")) do made
        Raw.chs_field_callback(
            @cfunction(
                call_field,
                Int32,
                (Ptr{Cvoid}, Csize_t, Csize_t, Ptr{Float64}, Ptr{Float64}, Ptr{Float64})
            ),
            pointer_from_objref(callback), C_NULL, 0, feature_length, feature_duration, made,
        )
    end
end

pointwise(f) = (x, t) -> Float64[f(view(x, :, i), t[i]) for i in eachindex(t)]

as_field(field::Field) = field
as_field(data) = Field(data)

"""
    Problem(geometry, (start, stop); data...)

A heat problem. The keywords are those of `set_data!`, such as `source` and `initial`.
"""
mutable struct Problem <: Handle{Raw.chs_problem}
    pointer::Ptr{Raw.chs_problem}
    callbacks::Vector{Callback}
    description::String
end

release(problem::Problem) = Raw.chs_problem_free(problem)

describe(problem::Problem) = problem.description

function Problem(geometry::Geometry, times::Tuple{Real,Real}; data...)
    start, stop = times
    problem = Problem(C_NULL, Callback[], "$(describe(geometry)), from t = $start to $stop")
    created(made -> Raw.chs_problem_new(geometry, start, stop, made), problem)
    for (name, datum) in data
        set_data!(problem, string(name), datum)
    end
    return problem
end

"""
    set_data!(problem, name, data; on)

Sets the coefficient or datum `name`, such as `"source"` or `"velocity.x"`, to a number, a formula, a
function `f(x, t)` or a `Field`. `on` keeps it to some patches: a number, a name, or several.
"""
function set_data!(problem::Problem, name::AbstractString, data; on = nothing)
    field = as_field(data)
    # First, so that not even Ctrl-C can leave the library with a closure that nothing keeps.
    union!(problem.callbacks, field.callbacks)
    if on === nothing
        checked(() -> Raw.chs_problem_set(problem, name, field))
    else
        patches = patch_names(on)
        checked(() -> Raw.chs_problem_set_on(problem, patches, name, field))
    end
    return problem
end

patch_names(on::Union{AbstractString,Integer}) = string(on)
patch_names(on) = join(on, ",")

"""
    set_boundary!(problem, on, name, data)
    set_boundary!(problem, on; data...)

Sets `value`, `flux`, `transfer` or `ambient` on sides such as `"all"` or `"left, 2:top"`. A side
that gets no condition is insulated.
"""
function set_boundary!(problem::Problem, on::AbstractString, name::AbstractString, data)
    field = as_field(data)
    union!(problem.callbacks, field.callbacks)
    checked(() -> Raw.chs_problem_set_boundary(problem, on, name, field))
    return problem
end

function set_boundary!(problem::Problem, on::AbstractString; data...)
    isempty(data) && throw(ArgumentError("set_boundary! needs a datum, such as value = 0"))
    for (name, datum) in data
        set_boundary!(problem, on, string(name), datum)
    end
    return problem
end

"Records the solution at the position `x`, for `output_history(solver, name)`."
function add_point!(problem::Problem, name::AbstractString, x)
    position = reals(x)
    checked(() -> Raw.chs_problem_add_point(problem, name, position, length(position)))
    return problem
end

"Records the mean `on` some patches. `corners = (lower, upper)` narrows it to a box of parameters."
function add_mean!(problem::Problem, name::AbstractString; on = "all", corners = ())
    patches = patch_names(on)
    ends = Float64[parameter for corner in corners for parameter in corner]
    checked(() -> Raw.chs_problem_add_mean(problem, name, patches, ends, length(ends)))
    return problem
end

"Records the heat that enters by conduction `on` some sides, per unit of time."
function add_heat_flow!(problem::Problem, name::AbstractString, on::AbstractString)
    checked(() -> Raw.chs_problem_add_heat_flow(problem, name, on))
    return problem
end
