# The problem of examples/moving_source.toml, from control points and a closure: a hot spot travels
# along a quarter annulus whose edges are held at zero.
#
#     julia moving_source.jl [RELATIVE_TOLERANCE]
using Chronospline

tolerance = isempty(ARGS) ? 0.01 : parse(Float64, ARGS[1])

knots = ([0, 0, 1, 1], [0, 0, 0, 1, 1, 1])
points = [1 2 1 2 0 0; 0 0 1 2 1 2]
annulus = nurbs_patch((1, 2), knots, points; weights = [1, 1, sqrt(0.5), sqrt(0.5), 1, 1])

# A Gaussian of width 0.1 that is switched on smoothly, and moves from 15 to 75 degrees.
heat = Field(feature_length = 0.1, feature_duration = 0.1 / (1.5 * pi / 3)) do x, t
    s, c = sincos(pi / 12 + pi / 3 * t)
    return 100 * (1 - exp(-10 * t)) * exp(-50 * ((x[1] - 1.5 * c)^2 + (x[2] - 1.5 * s)^2))
end
problem = Problem(annulus, (0, 1); source = heat)
set_boundary!(problem, "all"; value = 0)

function print_step(state)
    state.event == :step && println(state.unknowns, " unknowns, error <= ", state.upper)
end
solver = Solver(problem; cells = [4, 8, 4], relative_tolerance = tolerance)
succeeded = run!(solver; progress = print_step)

u = evaluate(solver, "value, gradient", 1.5 * [cos(pi / 4), sin(pi / 4)], 0.5)
println("under the spot at t = 0.5: u = ", u[1], ", gradient ", u[2:3])
upper = report_value(solver, "bound.upper")
println("unknowns ", current_size(solver, "unknowns"), " upper ", upper)
succeeded && is_guaranteed(solver) || error("no guaranteed bound within the tolerance")

# Solve the last mesh's system with Julia's sparse LU, and certify that solution.
assemble!(solver)
set_free_solution!(solver, system_matrix(solver) \ right_side(solver))
bracket!(bound!(solver))
println(solver)
