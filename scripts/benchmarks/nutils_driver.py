"""Assembles and solves benches/peers/three_levels.toml with nutils.

    python -m benchmarks.nutils_driver DEGREE CELLS DELTA THREADS [solve]

Its output has the form of the G+Smo driver's. As there, making the basis is not timed.
"""

import json
import sys
import time
from typing import Any

import numpy as np
import nutils
import treelog
from nutils import function, mesh, parallel
from scipy.sparse import csr_array
from scipy.sparse.linalg import spsolve

BOXES = [([1 / 4] * 3, [3 / 4, 3 / 4, 7 / 8]), ([3 / 8] * 3, [5 / 8, 5 / 8, 11 / 16])]
PROBES = [(radius, 0.5, time) for radius in (0.1, 0.3, 0.55) for time in (0.25, 0.5, 0.75, 1)]


def three_levels(cells: int) -> tuple[Any, Any]:
    """The mesh, and its parameters (radius, angle, time) in the unit cube."""
    topology, indices = mesh.rectilinear([cells] * 3)
    parameters = indices / cells
    for lower, upper in BOXES:
        centres = topology.sample("gauss", 1).eval(parameters)
        inside = np.all((lower < centres) & (centres < upper), axis=1)
        topology = topology.refined_by(np.flatnonzero(inside))
    return topology, parameters


def quarter_annulus(parameters: Any) -> Any:
    """The NURBS map, written out: x, y and t."""
    radius, s, t = parameters
    first, middle, last = (1 - s) ** 2, 2**0.5 * s * (1 - s), s**2
    scale = (1 + radius) / (first + middle + last)
    return np.stack([scale * (first + middle), scale * (middle + last), t])


def assemble(points: Any, basis: Any, position: Any, delta: float) -> tuple[Any, Any]:
    """The scheme's matrix and load, from one loop over the cells."""
    x, y, t = position
    s = x**2 + y**2
    source = x * y * (2 * (s - 1) * (4 - s) * np.cos(2 * t) - (60 - 32 * s) * np.sin(2 * t))
    gradient = function.grad(basis, position)
    dx, dy, rate = gradient.T
    hessian = function.grad(gradient[:, :2], position)
    laplacian = hessian[:, 0, 0] + hessian[:, 1, 1]
    volume = function.J(position)
    pairs = [(basis, rate), (dx, dx), (dy, dy), (delta * rate, rate - laplacian)]
    form = sum((test * volume)[:, None] * trial for test, trial in pairs)
    load = points.integral((basis + delta * rate) * (source * volume))
    *matrix, load = function.eval([*function.as_csr(points.integral(form)), load])
    values, starts, columns = matrix
    return csr_array((values, columns, starts), shape=(len(basis),) * 2), load


def solve(topology: Any, parameters: Any, basis: Any, matrix: Any, load: Any) -> Any:
    """The solution that is zero on the sides and at the start."""
    held = topology.boundary["left,right,bottom,top,front"]
    free = held.integrate(basis * function.J(parameters), degree=1) < 1e-12
    coefficients = np.zeros(len(basis))
    coefficients[free] = spsolve(matrix[free][:, free].tocsc(), load[free])
    return basis @ coefficients


def main(degree: int, cells: int, delta: float, solving: bool) -> None:
    """Prints a line of JSON for the assembly, and one for the solution."""
    topology, parameters = three_levels(cells)
    basis = topology.basis("th-spline", degree=degree)
    # Chronospline's Gauss rule; n points have the degree 2 n - 1.
    points = topology.sample("gauss", (2 * degree + 3, 2 * degree + 3, 2 * degree + 1))
    start = time.perf_counter()
    matrix, load = assemble(points, basis, quarter_annulus(parameters), delta)
    seconds = time.perf_counter() - start
    print(json.dumps({"seconds": seconds, "unknowns": len(basis), "version": nutils.__version__}))
    if solving:
        solution = solve(topology, parameters, basis, matrix, load)
        probes = topology.locate(parameters, np.array(PROBES), eps=1e-13).eval(solution)
        print(json.dumps({"solver": "lu", "probes": probes.tolist()}))


if __name__ == "__main__":
    degree, cells, delta, threads, *solvers = sys.argv[1:]
    with treelog.set(treelog.NullLog()), parallel.maxprocs(int(threads)):
        main(int(degree), int(cells), float(delta), bool(solvers))
