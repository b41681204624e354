# A warm plate cools through its edges. Solve to a tolerance, and read the temperature.
using Chronospline

problem = Problem(box(1, 1), (0, 0.1); initial = "sin(pi*x) * sin(pi*y)")
set_boundary!(problem, "all"; value = 0)
solver = Solver(problem; tolerance = 5e-3)
run!(solver) || error("stopped short of the tolerance")
println("u at the centre: ", evaluate(solver, [0.5, 0.5], 0.1))
println("the error's energy norm is at most ", report_value(solver, "bound.upper"))
