"""examples/moving_source.toml through the Python package: annulus.py SOURCE RELATIVE_TOLERANCE"""

import math
import sys

import chronospline as chs

w = math.sqrt(0.5)
knots = [[0, 0, 1, 1], [0, 0, 0, 1, 1, 1]]
points = [[1, 0], [2, 0], [1, 1], [2, 2], [0, 1], [0, 2]]
annulus = chs.Geometry([1, 2], knots, points, [1, 1, w, w, 1, 1])
problem = chs.Problem(annulus, end=1, source=sys.argv[1])
problem.set_boundary("all", value=0)
solver = chs.Solver(problem, degree=2, cells=[4, 8, 4], relative_tolerance=float(sys.argv[2]))
succeeded = solver.run()
print(solver.report.unknowns, solver.report.lower, solver.report.upper)
sys.exit(not succeeded)
