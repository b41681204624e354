"""A rod under a measured power curve, whose linear systems SciPy solves."""

import numpy as np
from scipy.sparse.linalg import spsolve

import chronospline as chs

names = chs.Definitions(width=0.2, profile="exp(-((x - 0.5) / width)^2)")
names.add_table("power", [0, 0.25, 0.5, 1], [0, 40, 40, 0])
problem = chs.Problem(chs.Geometry.box([1]), end=1, source=chs.Field("power(t) * profile", names))
problem.set_boundary(["left", "right"], value=0)

solver = chs.Solver(problem)
for step in range(3):
    if step > 0:
        solver.mark()  # or set_marks(cells, axes), by indicators()
        solver.refine()
    solver.assemble()
    solver.set_free_solution(spsolve(solver.matrix(), solver.right_side()))
    print(f"{solver.size('unknowns')} unknowns: error <= {solver.bound():.3e}")

solver.set_linear_solver(lambda matrix, right_side, guess: spsolve(matrix, right_side))
succeeded = solver.run()

cells, coefficients = solver.cells(), solver.coefficients()
total = 0.0
for cell, bounds in enumerate(cells.bounds):
    functions, bernstein = solver.extraction(cell)
    # All Bernstein polynomials of a cell have the same integral.
    total += np.prod(np.diff(bounds)) * np.mean(coefficients[functions] @ bernstein)
print(f"the mean of u over space and time is {total:.4f}")
raise SystemExit(not succeeded)
