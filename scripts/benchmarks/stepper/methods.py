"""Crank-Nicolson and Radau IIA, with matrices that are factorised once.

Each returns the solution's coefficients as a function of time, since the error is an integral over
all times. What that function does is not timed.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import Any

import ngsolve as ng
import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray
from scipy.interpolate import BarycentricInterpolator, make_interp_spline

from benchmarks.stepper.cases import Case

Vector = NDArray[Any]
History = Callable[[float], Vector]

# Straight lines between the steps would need ten times as many steps on the moving source.
INTERPOLATION_DEGREE = 7


class Data:
    """A case's loads and boundary values, as vectors over a space."""

    def __init__(self, case: Case, space: Any) -> None:
        self.case, self.space = case, space
        self._heated = case.heated(space.mesh)
        self._values = ng.GridFunction(space)
        self._sides = space.mesh.Boundaries("side")

    def load(self, density: Any) -> History:
        """The integrals of `density` against the basis, as a function of time."""
        integrator = ng.SymbolicLFI(density * self.space.TestFunction())
        form = ng.LinearForm(self.space)
        form += integrator

        def at(time: float) -> Vector:
            self.case.time.Set(time)
            if self._heated:
                integrator.SetDefinedOnElements(self._heated(time))
            return np.array(form.Assemble().vec.FV().NumPy())

        return at

    def initial(self) -> Vector:
        """The known solution at the start, projected element by element."""
        return self._project(0, None)

    def sides(self, time: float) -> Vector:
        """The known solution on the sides, and zero inside; a single zero if that is all."""
        return np.zeros(1) if self.case.zero_on_sides else self._project(time, self._sides)

    def _project(self, time: float, region: Any) -> Vector:
        self.case.time.Set(time)
        self._values.Set(self.case.exact, definedon=region)
        return np.array(self._values.vec.FV().NumPy())


def _product(operator: Any, space: Any) -> Callable[[Vector], Vector]:
    """An operator of NGSolve as a function of arrays."""
    given, result = ng.GridFunction(space).vec, ng.GridFunction(space).vec
    into, out = given.FV().NumPy(), result.FV().NumPy()

    def apply(vector: Vector) -> Vector:
        into[:] = vector
        operator.Mult(given, result)
        return np.array(out)

    return apply


def _mass(space: Any) -> Callable[[Vector], Vector]:
    """The product with the mass matrix M."""
    u, v = space.TnT()
    form = ng.BilinearForm(u * v * ng.dx, symmetric=True, symmetric_storage=True)
    return _product(form.Assemble().mat, space)


def _solver(space: Any, shift: complex) -> Callable[[Vector, Vector], Vector]:
    """Factorises shift M + K, with the elements' inner unknowns condensed.

    The result takes the load and the values on the sides.
    """
    u, v = space.TnT()
    terms = (shift * u * v + ng.grad(u) * ng.grad(v)) * ng.dx
    form = ng.BilinearForm(terms, symmetric=True, condense=True).Assemble()
    skeleton = form.mat.Inverse(space.FreeDofs(coupling=True), inverse="sparsecholesky")
    one = ng.IdentityMatrix(space.ndof, complex=space.is_complex)
    extend, restrict = one + form.harmonic_extension, one + form.harmonic_extension_trans
    inverse = _product(extend @ skeleton @ restrict + form.inner_solve, space)
    lift = _product(extend @ (one - skeleton @ form.mat), space)
    return lambda load, sides: inverse(load) + lift(sides) if sides.any() else inverse(load)


def crank_nicolson(case: Case, space: Any, steps: int) -> History:
    """The trapezoidal rule. A step is one load, one product and one solve."""
    data, mass, shift = Data(case, space), _mass(space), 2.0 * steps
    solve, source = _solver(space, shift), data.load(case.source)
    times = np.linspace(0, 1, steps + 1)

    # The rule does not damp errors of the start, so this is the projection that the steps follow.
    load, held = source(0), data.sides(0)
    states = [solve(data.load(shift * case.exact - case.laplacian)(0), held)]
    for time in times[1:].tolist():
        last, last_load, last_held = states[-1], load, held
        load, held = source(time), data.sides(time)
        # The unknown is the sum of the last state and the next.
        states.append(solve(mass(2 * shift * last) + last_load + load, last_held + held) - last)

    spline = cache(lambda: make_interp_spline(times, states, k=min(INTERPOLATION_DEGREE, steps)))
    return lambda time: np.asarray(spline()(time))


@cache
def _radau_nodes_and_slopes(stages: int) -> tuple[Vector, Vector]:
    """The nodes in (0, 1], and the inverse of the Butcher matrix."""
    nodes = (legendre.legroots([0] * (stages - 1) + [-1, 1]) + 1) / 2
    powers = np.arange(1, stages + 1)
    values = nodes[:, None] ** powers
    return nodes, (powers * values / nodes[:, None]) @ np.linalg.inv(values)


def radau(case: Case, space: Any, steps: int, stages: int) -> History:
    """Radau IIA. Its stages decouple into one solve for each conjugate pair of eigenvalues."""
    nodes, slopes = _radau_nodes_and_slopes(stages)
    shifts, modes = np.linalg.eig(slopes * steps)
    kept = shifts.imag >= 0
    into, back = np.linalg.inv(modes)[kept], (modes * np.where(shifts.imag > 0, 2, 1))[:, kept]
    data, mass = Data(case, space), _mass(space)
    twin = ng.H1(space.mesh, order=space.globalorder, dirichlet="side", complex=True)
    source = data.load(case.source)
    solvers = [_solver(twin, complex(shift)) for shift in shifts[kept]]

    states = [data.initial()]
    for step in range(steps):
        times = ((step + nodes) / steps).tolist()
        loads = into @ [source(time) for time in times]
        loads += np.outer(shifts[kept] * into.sum(axis=1), mass(states[-1]))
        sides = into @ [data.sides(time) for time in times]
        parts = [solve(loads[k], sides[k]) for k, solve in enumerate(solvers)]
        states.extend((back @ parts).real)

    def collocation_polynomial(time: float) -> Vector:
        step = min(math.floor(time * steps), steps - 1)
        own = np.array(states[step * stages : (step + 1) * stages + 1])
        return np.asarray(BarycentricInterpolator([0, *nodes], own)(time * steps - step))

    return collocation_polynomial
