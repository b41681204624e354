"""A warm plate cools through its edges. Solve to a tolerance, and read the temperature."""

import chronospline as chs

problem = chs.Problem(chs.Geometry.box([1, 1]), end=0.1, initial="sin(pi*x) * sin(pi*y)")
problem.set_boundary("all", value=0)
solver = chs.Solver(problem, tolerance=5e-3)
solver.run()
print(f"u = {solver.evaluate(0.5, 0.5, 0.1):.4f} at the centre; error <= {solver.report.upper:.1e}")
