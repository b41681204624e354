"""The true solution of a case. It uses nothing of the library.

The response to an impulse is a product of one kernel per axis. One axis takes the impulse, and on
each of the others the load's profile relaxes under homogeneous conditions.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ordinary.body import DIRICHLET, NEUMANN, Axis, Floats, Indices
from ordinary.case import Band, Case, Load
from ordinary.duhamel import Lags
from ordinary.transforms import Impulse, transform

# As a share of the shortest time scale. It resolves points down to 1e-12 of a side from that side.
SHORTEST_LAG = 1e-26


class Kernel(NamedTuple):
    """A factor of the response to an impulse, and its derivative. Shape (positions, lags)."""

    value: Floats
    slope: Floats


class Response(NamedTuple):
    """What a load adds: a sum of products of kernels, convolved with its history."""

    products: list[list[Kernel]]
    convolution: Floats


class Reference:
    """The solution on a grid: given positions on each axis, and given times."""

    def __init__(self, case: Case, positions: Sequence[Floats], times: Floats) -> None:
        self.case, self.positions, self.times = case, positions, times
        scale = min(case.end, *(axis.diffusion_time for axis in case.body.axes))
        self.lags = Lags(SHORTEST_LAG * scale, case.end)
        self.responses = [self._response(load) for load in case.loads]

    def _kernel(self, axis: int, impulse: Impulse, factor: float = 1) -> Kernel:
        parts = transform(
            self.case.body.axes[axis], impulse, self.positions[axis], self.lags.contour
        )
        return Kernel(*(factor * self.lags.invert(part) for part in parts))

    def _relaxation(self, axis: int, load: Load) -> Kernel:
        """The decay of a temperature that starts as 1 on the load's band."""
        along = self.case.body.axes[axis]
        if along.ends == (NEUMANN, NEUMANN) and axis not in load.bands:
            shape = (len(self.positions[axis]), 1)
            return Kernel(np.ones(shape), np.zeros(shape))
        (material,) = set(along.materials)
        band = load.bands.get(axis, whole(along))
        return self._kernel(axis, Impulse(band=band), material.capacity)

    def _response(self, load: Load) -> Response:
        axes = self.case.body.axes
        impulses = {
            axis: Impulse(ends=tuple(side.end for side in load.sides if side.axis == axis))
            for axis, _ in load.sides
        } or {0: Impulse(band=load.bands.get(0, whole(axes[0])))}
        relaxations = {
            axis: self._relaxation(axis, load)
            for axis in range(len(axes))
            if impulses.keys() - {axis}
        }
        products = [
            [self._kernel(i, impulse) if i == axis else relaxations[i] for i in range(len(axes))]
            for axis, impulse in impulses.items()
        ]
        return Response(products, load.amplitude * self.lags.convolution(load.history, self.times))

    def _rise(self, points: Sequence[Indices], times: Indices, derivative: int | None) -> Floats:
        total = np.zeros((len(points[0]), len(times)))
        for response in self.responses:
            weights = response.convolution[times].T
            for kernels in response.products:
                product = np.ones((len(points[0]), 1))
                for axis, kernel in enumerate(kernels):
                    factor = kernel.slope if axis == derivative else kernel.value
                    product = product * factor[points[axis]]
                total += product @ weights
        return total

    def values(self, points: Sequence[Indices], times: Indices) -> Floats:
        """Shape (points, times). A point has an index into the positions of each axis."""
        rise, body = self._rise(points, times, None), self.case.body
        # On a Dirichlet side the kernel is a Dirac mass, which the lags do not hold.
        for load in self.case.loads:
            for side in (side for side in load.sides if body.condition(side) == DIRICHLET):
                positions = self.positions[side.axis][points[side.axis]]
                on_side = positions == body.axes[side.axis].position_of(side.end)
                rise[on_side] = load.amplitude * load.history.at(self.times[times])
        return self.case.initial + rise

    def slopes(self, points: Sequence[Indices], times: Indices) -> list[Floats]:
        """Likewise the derivatives along the axes, off the sides."""
        return [self._rise(points, times, axis) for axis in range(len(points))]


def whole(axis: Axis) -> Band:
    """An axis from end to end."""
    return Band(axis.edges[0], axis.edges[-1])


def history_at(case: Case, point: Sequence[float], times: Floats) -> Floats:
    """The temperatures at one point."""
    reference = Reference(case, [np.array([x], dtype=float) for x in point], times)
    first = np.zeros(1, dtype=np.intp)
    return reference.values([first] * len(point), np.arange(len(times))).ravel()


def temperature_range(case: Case) -> float:
    """The highest less the lowest temperature, on a grid. It is never too large."""
    positions = []
    for axis in range(len(case.body.axes)):
        edges = case.edges(axis)
        positions.append(np.unique(np.linspace(edges[:-1], edges[1:], 5)))
    times = np.union1d(np.linspace(0, case.end, 201), case.jump_times)
    points = np.indices([len(x) for x in positions]).reshape(len(positions), -1)
    values = Reference(case, positions, times).values(list(points), np.arange(len(times)))
    return float(np.ptp(values))
