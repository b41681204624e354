"""The problem of examples/moving_source.toml, from control points and a function.

moving_source.py [RELATIVE_TOLERANCE]
"""

import sys

import numpy as np
from numpy.typing import NDArray

import chronospline as chs

Array = NDArray[np.float64]
tolerance = float(sys.argv[1]) if len(sys.argv) > 1 else 0.01

annulus = chs.Geometry(
    degrees=[1, 2],
    knots=[[0, 0, 1, 1], [0, 0, 0, 1, 1, 1]],
    control_points=[[1, 0], [2, 0], [1, 1], [2, 2], [0, 1], [0, 2]],
    weights=[1, 1, np.sqrt(0.5), np.sqrt(0.5), 1, 1],
)


def spot(x: Array, y: Array, t: Array) -> Array:
    """A Gaussian that is switched on smoothly, and moves from 15 to 75 degrees."""
    angle = np.pi / 12 + np.pi / 3 * t
    distance2 = (x - 1.5 * np.cos(angle)) ** 2 + (y - 1.5 * np.sin(angle)) ** 2
    heat: Array = 100 * (1 - np.exp(-10 * t)) * np.exp(-50 * distance2)
    return heat


# The spot's standard deviation, and the time that it takes to move that far.
source = chs.Field(spot, feature_length=0.1, feature_duration=0.1 / (1.5 * np.pi / 3))
problem = chs.Problem(annulus, end=1, source=source)
problem.set_boundary("all", value=0)


def show(now: chs.Progress) -> None:
    """Prints each finished step."""
    if now.event == chs.Event.STEP:
        print(f"step {now.step:2}: {now.unknowns:6} unknowns, error <= {now.upper:.3e}")


solver = chs.Solver(problem, cells=[4, 8, 4], relative_tolerance=tolerance)
succeeded = solver.run(show)

angles, times = np.linspace(0, np.pi / 2, 91), np.array([[0.25], [0.5], [0.75]])
u = solver.evaluate(1.5 * np.cos(angles), 1.5 * np.sin(angles), times)  # shape (3, 91)
print("the middle arc is hottest at", u.argmax(axis=1), "degrees")
print(solver.report)
sys.exit(not (succeeded and solver.report.guaranteed))
