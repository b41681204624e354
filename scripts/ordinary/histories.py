"""How a load varies in time: as a formula for the solver, and as jumps and waves for Duhamel."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ordinary.body import Floats


class Jump(NamedTuple):
    """A sudden change of a history."""

    time: float
    height: float


@dataclass(frozen=True)
class History:
    """Σ height × step(t − time) + sin(frequency × t), from t = 0 on."""

    name: str
    formula: str | None
    """None if the problem file gives it as a table."""
    jumps: tuple[Jump, ...] = ()
    frequency: float = 0.0

    def at(self, times: Floats) -> Floats:
        """The values; at a jump, the one before it."""
        values = np.sin(self.frequency * times)
        for jump in self.jumps:
            values += jump.height * (times > jump.time)
        return values


SUDDEN = History("sudden start", "1", (Jump(0, 1),))


def later_step(time: float) -> History:
    """Off until `time`, and on from then."""
    return History("later step", f"step(t - {time})", (Jump(time, 1),))


def tabled_step(time: float) -> History:
    """The same by a table."""
    return History("tabled step", None, (Jump(time, 1),))


def pulse(start: float, stop: float) -> History:
    """On between two times."""
    formula = f"step({stop} - t)" if start == 0 else f"step(t - {start}) * step({stop} - t)"
    return History("pulse", formula, (Jump(start, 1), Jump(stop, -1)))


def sine(period: float) -> History:
    """A sine that starts at 0."""
    return History("sine", f"sin(2*pi*t/{period})", frequency=2 * math.pi / period)


def square_wave(period: float, width: float, count: int) -> History:
    """On for the first `width` of each period. It holds for `count` periods."""
    jumps = [
        jump for n in range(count) for jump in (Jump(n * period, 1), Jump(n * period + width, -1))
    ]
    formula = f"step({width} - (t - {period}*floor(t/{period})))"
    return History("square wave", formula, tuple(jumps))
