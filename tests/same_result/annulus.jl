# examples/moving_source.toml through the Julia package: annulus.jl SOURCE RELATIVE_TOLERANCE
using Chronospline

w = sqrt(0.5)
knots = ([0, 0, 1, 1], [0, 0, 0, 1, 1, 1])
annulus = nurbs_patch((1, 2), knots, [1 2 1 2 0 0; 0 0 1 2 1 2]; weights = [1, 1, w, w, 1, 1])
problem = set_boundary!(Problem(annulus, (0, 1); source = ARGS[1]), "all"; value = 0)
solver = Solver(problem; degree = 2, cells = [4, 8, 4], relative_tolerance = parse(Float64, ARGS[2]))
succeeded = run!(solver)
join(stdout, [report_value(solver, key) for key in ("unknowns", "bound.lower", "bound.upper")], " ")
exit(succeeded ? 0 : 1)
