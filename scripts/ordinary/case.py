"""A problem whose solution is known: a body at one temperature, and the loads that disturb it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ordinary.body import Body, Side
from ordinary.histories import History


class Band(NamedTuple):
    """An interval of an axis."""

    lower: float
    upper: float


@dataclass(frozen=True)
class Load:
    """amplitude × history, added to the datum of some sides or, without sides, to the source."""

    history: History
    amplitude: float
    sides: tuple[Side, ...] = ()
    bands: Mapping[int, Band] = field(default_factory=dict)
    """By axis, the only part on which a flux or a source acts."""


@dataclass(frozen=True)
class Case:
    """A side has at most one load. Without one it is insulated, or sees the initial temperature."""

    body: Body
    end: float
    initial: float
    loads: tuple[Load, ...]
    probes: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    """The points to record, in the coordinates of the axes."""
    title: str = ""

    @property
    def jump_times(self) -> list[float]:
        """The start, and every time before the end at which a load jumps."""
        times = {jump.time for load in self.loads for jump in load.history.jumps}
        return sorted(time for time in times | {0.0} if time < self.end)

    def edges(self, axis: int) -> list[float]:
        """Where the solution may be rough on an axis: sides, interfaces and the edges of bands."""
        of_bands = {edge for load in self.loads for edge in load.bands.get(axis, ())}
        return sorted(of_bands.union(self.body.axes[axis].edges))
