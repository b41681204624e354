"""The named tuples that a solver gives. Numbering starts at 0, and time is the last axis."""

from typing import NamedTuple

from ._convert import Floats, Integers
from ._raw import Event


class Progress(NamedTuple):
    """Where a run is."""

    event: Event
    step: int
    """The step's number in the report; with `Event.SLAB`, that of the slab that begins."""
    unknowns: int
    """The size of its space."""
    upper: float
    """The upper bound of the run's last finished step; infinity before that."""
    lower: float
    """Its lower bound."""
    target: float
    """The upper bound at which the run, or its current slab, will end; 0 while none is known."""


class Slab(NamedTuple):
    """A slab of time that a run has left behind."""

    times: tuple[float, float]
    steps: int
    unknowns: int
    upper: float
    """The upper bound, from the start of the run to the end of this slab."""
    error: float | None
    """The true error over the same time, if the exact solution is known."""
    seconds: float
    outcome: str


class Cells(NamedTuple):
    """The active cells of a mesh."""

    patches: Integers
    levels: Integers
    bounds: Floats
    """Shape `(cells, d + 1, 2)`: the lower and the upper parameter on each axis."""


class Functions(NamedTuple):
    """The basis functions, each by the B-spline that it is the truncation of."""

    patches: Integers
    levels: Integers
    indices: Integers
    """Shape `(unknowns, d + 1)`: the place among its level's B-splines on each axis."""


class Extraction(NamedTuple):
    """The basis functions on a cell, as polynomials in the parameters."""

    functions: Integers
    """Their numbers, increasing."""
    coefficients: Floats
    """A row per function, and a column per Bernstein polynomial, with the first axis fastest."""


class Indicators(NamedTuple):
    """The squared error indicator of each cell, as two parts that add up to it."""

    in_space: Floats
    """The part that a finer mesh in space would reduce."""
    in_time: Floats
    """The part that a finer mesh in time would reduce."""


class Marks(NamedTuple):
    """The cells to refine."""

    cells: Integers
    axes: Integers
    """For each, the `Axes` along which it is halved."""
