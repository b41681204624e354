# Results in files: data for other programs, figures, and checkpoints.

"""
    write_result(path, solver; times)

Writes a `.pvd`, `.vtu`, `.xml`, `.csv`, `.json` or `.html` file. The first takes increasing `times`,
and the next two may take one.
"""
function write_result(path::AbstractString, solver::Solver; times = Float64[])
    t = reals(times)
    checked(() -> Raw.chs_solver_write(solver, path, t, length(t)))
    return nothing
end

"Writes the report as one HTML page. Other keywords are those of `write_figure`."
function write_html(path::AbstractString, solver::Solver; title::AbstractString = "", settings...)
    checked(() -> Raw.chs_solver_write_html(solver, path, title, view_text(settings)))
    return nothing
end

"Writes a `.xml`, `.txt` or `.g2` file. A moving domain needs a `time`."
function write_geometry(path::AbstractString, geometry::Geometry; time = nothing)
    t = time === nothing ? Float64[] : Float64[time]
    checked(() -> Raw.chs_geometry_write(geometry, path, t, length(t)))
    return nothing
end

"""
    write_figure(path, solver, subject = "solution"; time, min, max, ...)
    write_figure(path, geometry; time, azimuth, elevation)

Writes a figure to a `.svg` or `.png` file. The keywords are the settings of its view.
"""
function write_figure(path::AbstractString, solver::Solver, subject = "solution"; settings...)
    checked(() -> Raw.chs_solver_draw(solver, path, string(subject), view_text(settings)))
    return nothing
end

function write_figure(path::AbstractString, geometry::Geometry; settings...)
    checked(() -> Raw.chs_geometry_draw(geometry, path, view_text(settings)))
    return nothing
end

function view_text(settings)
    plain(value) = value isa Real ? Float64(value) : value
    return join([string(key, "=", plain(value)) for (key, value) in settings], ",")
end

"Saves a solver with its problem and options."
function save_checkpoint(path::AbstractString, solver::Solver)
    checked(() -> Raw.chs_solver_save(solver, path))
    return nothing
end

"The solver in a checkpoint. To go on computing with closures, it needs the saved `problem`."
function load_checkpoint(path::AbstractString; options...)
    return new_solver(made -> Raw.chs_solver_load(path, C_NULL, made), Callback[], options)
end

function load_checkpoint(path::AbstractString, problem::Problem; options...)
    make = made -> Raw.chs_solver_load(path, problem, made)
    return new_solver(make, copy(problem.callbacks), options)
end

"Makes later runs save a checkpoint, at least `seconds` apart. An empty `path` ends that."
function keep_checkpoint!(solver::Solver, path::AbstractString; seconds::Real = 60)
    checked(() -> Raw.chs_solver_keep_checkpoint(solver, path, seconds))
    return solver
end

"Makes later runs write a `.pvd` series after each slab of time. An empty `path` ends that."
function keep_series!(solver::Solver, path::AbstractString; times = Float64[])
    t = reals(times)
    checked(() -> Raw.chs_solver_keep_series(solver, path, t, length(t)))
    return solver
end

"Sets whether later runs keep earlier slabs of time in memory, for figures and the HTML page."
function keep_slabs!(solver::Solver, keep::Bool = true)
    checked(() -> Raw.chs_solver_keep_slabs(solver, keep))
    return solver
end
