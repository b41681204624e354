"""The stepper's true error in the energy norm, against a series."""

import math
from functools import reduce

import ngsolve as ng
import numpy as np
from numpy.polynomial.legendre import leggauss
from scipy.interpolate import make_interp_spline

from benchmarks.box_stepper.cases import Array, Case
from benchmarks.box_stepper.march import March
from benchmarks.box_stepper.settings import Settings

# The intervals of time on which a solution that is smooth in time is sampled.
INTERVALS = 8

Rule = tuple[Array, Array]


def _gauss(breaks: Array, count: int) -> Rule:
    points, weights = leggauss(count)
    halves = np.diff(breaks)[:, None] / 2
    return (breaks[:-1, None] + halves * (1 + points)).ravel(), (halves * weights).ravel()


def relative_error(case: Case, settings: Settings, run: March) -> float:
    """`|||u - u_h||| / |||u|||`."""
    history = make_interp_spline(run.times, run.states, k=case.smoothness)
    solution = ng.GridFunction(run.space)
    breaks = case.breaks(settings)
    inside = [_gauss(x, settings.order + 2) for x in breaks]

    def squares(rules: list[Rule], in_time: Rule, slopes: bool) -> Array:
        """Those of the error and of the solution."""
        axes = [points for points, _ in rules]
        weights = reduce(np.multiply.outer, [weights for _, weights in rules]).ravel()
        places = run.space.mesh(*(x.ravel() for x in np.meshgrid(*axes, indexing="ij")))
        sums = np.zeros(2)
        for time, duration in zip(*in_time, strict=True):
            solution.vec.FV().NumPy()[:] = history(time)
            found = (ng.grad(solution) if slopes else solution)(places)
            for axis, values in enumerate(found.T):
                exact = case.exact(axes, time, axis if slopes else None).ravel()
                sums += duration * np.array([weights @ (values - exact) ** 2, weights @ exact**2])
        return sums

    times = run.times if case.smoothness == 1 else np.linspace(0, case.end, INTERVALS + 1)
    in_time = _gauss(times, 3)
    sums = case.conductivity * squares(inside, in_time, slopes=True)
    sums += case.capacity * squares(inside, (np.array([case.end]), np.ones(1)), slopes=False)
    for axis, x in enumerate(breaks if 0 < case.transfer < math.inf else []):
        side = [*inside[:axis], (x[-1:] * (1 - 1e-12), np.ones(1)), *inside[axis + 1 :]]
        sums += case.transfer * squares(side, in_time, slopes=False)
    return math.sqrt(sums[0] / sums[1])
