"""The races, with the settings that reached their errors soonest. This module needs no NGSolve."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    """One way to run the stepper."""

    order: int  # of the elements
    finest: float  # the width of the thinnest element, in metres
    steps: int  # in all; after a sudden start, the number of step lengths before the second half
    parts: int = 1  # into which each of those steps is cut


@dataclass(frozen=True)
class Race:
    """A file of tests/ordinary, and the relative error to reach in the energy norm."""

    problem: str
    tolerance: float
    tuned: Settings


RACES = {
    "quench_block": Race("quench_block", 0.01, Settings(3, 7e-4, 5)),
    "stepped_bar": Race("stepped_bar", 0.01, Settings(4, 1e-6, 17, 2)),
    "rough_weld": Race("weld", 0.05, Settings(3, 0.8 * 3e-3, 70)),
    "fine_weld": Race("weld", 0.015, Settings(4, 0.8 * 3e-3, 140)),
}
