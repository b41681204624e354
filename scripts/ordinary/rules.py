"""Composite Gauss rules on one axis that follow both the solver's mesh and the true solution."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss

from ordinary.body import Floats
from ordinary.case import Case

# An interval ends at most this many times as far from a rough place as it starts.
GRADING = 3
# The first interval at a rough place, as a share of the solution's own length or time.
FINEST_LENGTH, FINEST_TIME = 1e-8, 1e-16
# After a later jump, times that are closer to it than this share of its time are lost to rounding.
CLOCK_RESOLUTION = 1e-14


class Rule(NamedTuple):
    """Nodes and their weights."""

    nodes: Floats
    weights: Floats


def gauss(breaks: Floats, count: int) -> Rule:
    """`count` nodes between each two breaks."""
    nodes, weights = leggauss(count)
    halves = np.diff(breaks)[:, None] / 2
    return Rule((breaks[:-1, None] + halves * (1 + nodes)).ravel(), (halves * weights).ravel())


def graded(breaks: Floats, origin: float, limit: float, finest: float) -> list[float]:
    """The further breaks that grade the intervals between `origin` and `limit` toward `origin`."""
    direction, reach = np.sign(limit - origin), abs(limit - origin)
    distances = direction * (breaks - origin)
    distances = np.sort(distances[(distances > finest) & (distances < reach)])
    added = [finest]
    for near, far in pairwise([finest, *distances, reach]):
        count = int(np.ceil(np.log(far / near) / np.log(GRADING)))
        added += list(np.geomspace(near, far, count + 1)[1:-1])
    return [origin + direction * distance for distance in added]


def merged(breaks: Floats, extra: Sequence[float]) -> Floats:
    """Both sets, without the slivers between breaks that differ by rounding."""
    union = np.union1d(breaks, extra)
    return union[np.r_[True, np.diff(union) > 1e-15 * np.abs(union[1:])]]


def space_breaks(case: Case, axis: int, mesh: Floats) -> Floats:
    """The mesh's breaks, graded toward sides, interfaces and the edges of heaters."""
    along, edges = case.body.axes[axis], case.edges(axis)
    if case.body.is_ring and axis == 1:
        return merged(mesh, edges)
    finest = FINEST_LENGTH * along.length * min(1, case.end / along.diffusion_time) ** 0.5
    extra = list(edges)
    for lower, upper in pairwise(edges):
        middle = (lower + upper) / 2
        extra += [middle, *graded(mesh, lower, middle, finest)]
        extra += graded(mesh, upper, middle, finest)
    return merged(mesh, extra)


def time_breaks(case: Case, mesh: Floats) -> Floats:
    """The mesh's breaks, graded toward the start and each jump from after them."""
    scale = min(case.end, case.body.axes[0].diffusion_time)
    extra = list(case.jump_times)
    for jump, following in pairwise([*case.jump_times, case.end]):
        extra += graded(mesh, jump, following, max(FINEST_TIME * scale, CLOCK_RESOLUTION * jump))
    for frequency in (load.history.frequency for load in case.loads if load.history.frequency):
        extra += list(np.arange(0, case.end, 1 / frequency))
    return merged(mesh, [time for time in extra if mesh[0] < time < mesh[-1]])
