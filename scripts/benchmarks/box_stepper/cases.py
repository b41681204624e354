"""The problems, their meshes and their series solutions. Values are measured from the ambient one."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import reduce
from typing import Any

import ngsolve as ng
import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq
from scipy.special import erf

from benchmarks.box_stepper.settings import Settings

Array = NDArray[np.float64]


def growing(length: float, first: float, ratio: float) -> Array:
    """Points from 0 to `length`, with gaps that grow. The last gap takes a small rest."""
    gaps = first * ratio ** np.arange(64.0)
    ends = np.cumsum(gaps)
    return np.array([0, *ends[ends + 0.4 * gaps < length], length])


class Case(ABC):
    """A box of one material. Sides that are not named are insulated."""

    conductivity: float
    capacity: float
    end: float
    initial = 0.0
    # Of the upper sides; if it is infinite, all sides are held at zero.
    transfer = 0.0
    # The degree of the interpolation between steps.
    smoothness = 1

    @abstractmethod
    def breaks(self, settings: Settings) -> list[Array]:
        """The mesh along each axis."""

    @abstractmethod
    def steps(self, settings: Settings) -> list[float]:
        """The lengths of the steps."""

    @abstractmethod
    def exact(self, axes: Sequence[Array], time: float, along: int | None) -> Array:
        """The solution on a grid, or its derivative along an axis."""

    def source(self, time: Any) -> Any:
        """The source for NGSolve, if there is one."""
        return None

    def is_heated(self, centres: Array, time: float) -> NDArray[np.bool_]:
        """Whether the source reaches each element."""
        return np.zeros(len(centres), dtype=bool)


class SuddenStart(Case):
    """A uniform body meets its surroundings. The solution is a product of those of slabs."""

    dimension: int
    # From a plane of symmetry to a side.
    half: float
    TERMS = 2000

    def __init__(self) -> None:
        biot = self.transfer * self.half / self.conductivity
        self.roots = (np.arange(self.TERMS) + 0.5) * math.pi
        if math.isfinite(biot):
            self.roots = np.array(
                [
                    brentq(lambda z: z * math.sin(z) - biot * math.cos(z), top - math.pi / 2, top)
                    for top in self.roots
                ]
            )

    def breaks(self, settings: Settings) -> list[Array]:
        """Graded toward the sides that change."""
        upper = self.half - growing(self.half, settings.finest, 3)[::-1]
        whole = np.concatenate([-upper[:0:-1], upper]) if math.isinf(self.transfer) else upper
        return [whole] * self.dimension

    def steps(self, settings: Settings) -> list[float]:
        """Three steps of each length, so that few matrices are factorised."""
        lengths = [self.end / 2 / 4**k for k in range(settings.steps, 0, -1)]
        whole = [lengths[0], *np.repeat(lengths, 3).tolist(), *[self.end / 8] * 4]
        return [length / settings.parts for length in whole for _ in range(settings.parts)]

    def exact(self, axes: Sequence[Array], time: float, along: int | None) -> Array:
        """By separation of variables."""
        slabs = [self._slab(x, time, is_slope=axis == along) for axis, x in enumerate(axes)]
        return np.asarray(self.initial * reduce(np.multiply.outer, slabs))

    def _slab(self, x: Array, time: float, is_slope: bool) -> Array:
        depth = 2 * math.sqrt(self.conductivity / self.capacity * time)
        if math.isinf(self.transfer) and depth < self.half / 6:
            # The sides do not feel each other yet, and the series would need many terms.
            inward = (self.half - abs(x)) / depth
            slope = -np.sign(x) * 2 / math.sqrt(math.pi) / depth * np.exp(-(inward**2))
            return np.asarray(slope if is_slope else erf(inward))
        decay = (self.roots * depth / (2 * self.half)) ** 2
        z = self.roots[decay < 40]
        sizes = 4 * np.sin(z) / (2 * z + np.sin(2 * z)) * np.exp(-decay[: len(z)])
        waves = z / self.half
        if is_slope:
            return np.asarray(-np.sin(np.outer(x, waves)) @ (waves * sizes))
        return np.asarray(np.cos(np.outer(x, waves)) @ sizes)


class QuenchBlock(SuddenStart):
    """tests/ordinary/quench_block.toml."""

    conductivity, capacity, end, initial, transfer = 30.0, 4.71e6, 20.0, 830.0, 5000.0
    dimension, half = 3, 0.02


class SteppedBar(SuddenStart):
    """tests/ordinary/stepped_bar.toml, around its centre."""

    conductivity, capacity, end, initial, transfer = 50.0, 3.666e6, 200.0, -80.0, math.inf
    dimension, half = 2, 0.05


class Weld(Case):
    """tests/ordinary/weld.toml."""

    conductivity, capacity, end, smoothness = 30.0, 4.71e6, 14.0, 3
    LENGTHS, TERMS = (0.1, 0.04, 0.01), (130, 54, 15)
    RADIUS, START, SPEED = 0.003, 0.015, 0.005
    PEAK = 6 * math.sqrt(3) * 1500 / (RADIUS**3 * math.pi**1.5)

    def breaks(self, settings: Settings) -> list[Array]:
        """Even along the seam, and graded away from it."""
        seam = np.linspace(0.01, 0.09, round(0.08 * 0.8 / settings.finest) + 1)
        across = [growing(length, settings.finest, 2.5) for length in self.LENGTHS[1:]]
        return [np.array([0, *seam, self.LENGTHS[0]]), *across]

    def steps(self, settings: Settings) -> list[float]:
        """Equal ones."""
        return [self.end / settings.steps] * settings.steps

    def source(self, time: Any) -> Any:
        """A Gaussian."""
        square = (ng.x - self.START - self.SPEED * time) ** 2 + ng.y**2 + ng.z**2
        return (self.PEAK * ng.exp(-3 / self.RADIUS**2 * square)).Compile()

    def is_heated(self, centres: Array, time: float) -> NDArray[np.bool_]:
        """Within a few radii of the torch."""
        torch = np.array([self.START + self.SPEED * time, 0, 0])
        return np.asarray(np.linalg.norm(centres - torch, axis=1) < 2.4 * self.RADIUS)

    def exact(self, axes: Sequence[Array], time: float, along: int | None) -> Array:
        """A cosine series. Each mode is driven by a cosine in time, as the torch moves."""
        waves = [
            math.pi / size * np.arange(n) for size, n in zip(self.LENGTHS, self.TERMS, strict=True)
        ]
        area = self.RADIUS * math.sqrt(math.pi / 3)
        spectra = [
            (2 - (k == 0)) / size * area * np.exp(-((k * self.RADIUS) ** 2) / 12)
            for size, k in zip(self.LENGTHS, waves, strict=True)
        ]
        # The plate holds a quarter of the Gaussian.
        drive = self.PEAK / (4 * self.capacity) * reduce(np.multiply.outer, spectra)
        decay = self.conductivity / self.capacity * reduce(np.add.outer, [k * k for k in waves])
        k = waves[0][:, None, None]
        rate = decay + 1j * k * self.SPEED
        rate[0, 0, 0] = 1e-12
        phase = np.exp(1j * k * (self.START + self.SPEED * time))
        field = drive * (-phase * np.expm1(-rate * time) / rate).real
        for axis, (x, k) in enumerate(zip(axes, waves, strict=True)):
            modes = -k * np.sin(np.outer(x, k)) if axis == along else np.cos(np.outer(x, k))
            field = np.tensordot(field, modes, (0, 1))
        return np.asarray(field)


CASES: dict[str, type[Case]] = {
    "quench_block": QuenchBlock,
    "stepped_bar": SteppedBar,
    "weld": Weld,
}
