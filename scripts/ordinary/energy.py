"""The true error in the energy norm: |||e|||² = (k∇e, ∇e) + (h e, e) on Robin sides + ‖√c e‖²_T."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ordinary.body import Floats, Indices
from ordinary.case import Case
from ordinary.cubature import Estimate, Integrand, full_sum, node_count, sampled_sum
from ordinary.reference import Reference
from ordinary.rules import gauss, space_breaks, time_breaks

# The most points for the integral over the body, and for each over a side or the final time.
VOLUME_BUDGET, FACE_BUDGET = 1_000_000, 400_000


@dataclass(frozen=True)
class Approximation:
    """A piecewise smooth function on a slab of time. Its callables take x, y, z and t."""

    value: Callable[..., Floats]
    gradient: Callable[..., Floats]
    """With the components on a last axis, which 1D may leave out."""
    breaks: Sequence[Floats]
    """The lines of its mesh on each of the body's axes, and last in time."""
    degree: int
    is_last: bool = True


class Term(NamedTuple):
    """An integral of the norm's square, with the weights of each axis and last of time."""

    integrand: Integrand
    weights: list[Floats]
    budget: int


class Quadrature:
    """The terms of the norm by `count` Gauss nodes per interval and axis."""

    def __init__(self, case: Case, approximation: Approximation, count: int) -> None:
        self.case, self.approximation = case, approximation
        *mesh, steps = approximation.breaks
        rules = [gauss(space_breaks(case, i, lines), count) for i, lines in enumerate(mesh)]
        in_time = gauss(time_breaks(case, steps), count)
        # The ends are nodes without weight, for the terms on the sides and at the final time.
        self.positions = [
            np.r_[axis.edges[0], rule.nodes, axis.edges[-1]]
            for axis, rule in zip(case.body.axes, rules, strict=True)
        ]
        self.times = np.r_[steps[0], in_time.nodes, steps[-1]]
        self.weights = [np.r_[0, rule.weights, 0] for rule in (*rules, in_time)]
        self.reference = Reference(case, self.positions, self.times)

    def point(self, points: Sequence[Indices]) -> list[Floats]:
        """The coordinates on the axes, as columns."""
        return [axis[i, None] for axis, i in zip(self.positions, points, strict=True)]

    def squared_error(self, points: Sequence[Indices], times: Indices) -> Floats:
        """e²."""
        place = self.case.body.cartesian(self.point(points))
        values = self.approximation.value(*place, self.times[times])
        return np.square(self.reference.values(points, times) - values)

    def squared_gradient(self, points: Sequence[Indices], times: Indices) -> Floats:
        """|∇e|²."""
        body, point = self.case.body, self.point(points)
        gradient = self.approximation.gradient(*body.cartesian(point), self.times[times])
        components = np.moveaxis(gradient.reshape(len(points[0]), len(times), -1), -1, 0)
        slopes = np.array(body.along_axes(point, list(components)))
        return np.asarray(np.square(self.reference.slopes(points, times) - slopes).sum(axis=0))

    def weighted(self, coefficient: Floats | float, face: tuple[int, int] | None) -> list[Floats]:
        """The weights with a coefficient of the first coordinate; on a face, by axis and end."""
        weights = list(self.weights)
        if face is not None:
            axis, end = face
            weights[axis] = np.zeros_like(weights[axis])
            weights[axis][-end] = 1
        jacobian = self.positions[0] if self.case.body.is_ring else 1
        weights[0] = weights[0] * coefficient * jacobian
        return weights

    def terms(self) -> list[Term]:
        """The integrals over the body, the Robin sides and the final time."""
        body = self.case.body
        materials = body.axes[0].materials_at(self.positions[0])
        conductivity = np.array([material.conductivity for material in materials])
        terms = [Term(self.squared_gradient, self.weighted(conductivity, None), VOLUME_BUDGET)]
        for side in body.sides:
            if transfer := body.condition(side).transfer:
                terms.append(Term(self.squared_error, self.weighted(transfer, side), FACE_BUDGET))
        if self.approximation.is_last:
            capacity = np.array([material.capacity for material in materials])
            final = self.weighted(capacity, (len(body.axes), 1))
            terms.append(Term(self.squared_error, final, FACE_BUDGET))
        return terms


def squared_norm(case: Case, approximation: Approximation) -> Estimate:
    """One slab's share. A term that is summed in full is uncertain by its change with the rule."""
    fine = Quadrature(case, approximation, approximation.degree + 3).terms()
    coarse: list[Term] = []
    value = uncertainty = 0.0
    for i, term in enumerate(fine):
        if node_count(term.weights) > term.budget:
            part, doubt = sampled_sum(*term)
        else:
            coarse = coarse or Quadrature(case, approximation, approximation.degree + 2).terms()
            part = full_sum(term.integrand, term.weights)
            doubt = abs(part - full_sum(coarse[i].integrand, coarse[i].weights))
        value, uncertainty = value + part, uncertainty + doubt
    return Estimate(value, uncertainty)


def true_error(case: Case, slabs: Iterable[Approximation]) -> Estimate:
    """|||u − u_h|||, with the uncertainty of the quadrature."""
    squares = [squared_norm(case, slab) for slab in slabs]
    square = sum(part.value for part in squares)
    least = max(square - sum(part.uncertainty for part in squares), 0)
    return Estimate(math.sqrt(square), math.sqrt(square) - math.sqrt(least))
