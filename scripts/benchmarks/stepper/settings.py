"""What the search may vary, and what it found. This module does not need NGSolve."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    """One way to run the stepper."""

    stages: int  # of Radau IIA, whose order is 2 stages - 1; 0 for Crank-Nicolson
    order: int  # of the elements
    quads: bool  # quadrilaterals where Netgen can make them, or triangles
    size: float  # of the elements, within the band if there is one
    band: float  # half the width of the fine band along a source's path, in standard deviations
    steps: int


@dataclass(frozen=True)
class Race:
    """A true error to reach, and the settings with which `search` reached it soonest."""

    title: str
    norm: str  # a key of a report's `error`
    target: float
    tuned: Settings
    # Coarser and finer settings, for the plot. They were not searched.
    others: list[Settings]


# For a Gaussian of the deviation s, the gradient's square integrates to pi, and its own to pi s^2.
GAUSSIAN_NORM = math.sqrt(math.pi * (1 + 0.01**2))

# By the name of the problem file in benches/peers.
RACES = {
    "moving_source": Race(
        "A narrow moving source",
        "energy",
        1e-3 * GAUSSIAN_NORM,
        Settings(stages=0, order=9, quads=False, size=0.0333, band=3, steps=169),
        [
            Settings(0, 5, False, 0.03, 2.5, 90),
            Settings(0, 7, False, 0.033, 3, 125),
            Settings(0, 10, False, 0.028, 4, 260),
        ],
    ),
    "example_5": Race(
        "Example 5",
        "gradient",
        2.2747e-4,
        Settings(stages=0, order=6, quads=False, size=1, band=0, steps=11),
        [
            Settings(0, 4, False, 1, 0, 4),
            Settings(0, 5, False, 1, 0, 6),
            Settings(3, 7, False, 1, 0, 1),
            Settings(3, 8, False, 1, 0, 1),
        ],
    ),
}
