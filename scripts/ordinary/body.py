"""A body that is a product of axes: a box, a layered wall, or a quarter of a ring or a pipe."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Indices = NDArray[np.intp]


@dataclass(frozen=True)
class Material:
    """In W/(m K) and J/(m³ K)."""

    name: str
    conductivity: float
    capacity: float

    @property
    def diffusivity(self) -> float:
        """In m²/s."""
        return self.conductivity / self.capacity


@dataclass(frozen=True)
class Condition:
    """The kind of a side's condition. Its datum is a flux if Neumann, and else a temperature."""

    kind: Literal["Dirichlet", "Neumann", "Robin"]
    transfer: float = 0.0


DIRICHLET, NEUMANN = Condition("Dirichlet"), Condition("Neumann")


class Side(NamedTuple):
    """The lower (0) or the upper (1) end of an axis."""

    axis: int
    end: int


@dataclass(frozen=True)
class Axis:
    """Layers between `edges`, each a patch wide, and the conditions at both ends."""

    edges: tuple[float, ...]
    materials: tuple[Material, ...]
    ends: tuple[Condition, Condition] = (NEUMANN, NEUMANN)
    radial: bool = False

    @property
    def length(self) -> float:
        """From end to end."""
        return self.edges[-1] - self.edges[0]

    @property
    def diffusion_time(self) -> float:
        """(Σ thickness / √diffusivity)², which is L²/a for one material."""
        diffusivities = [material.diffusivity for material in self.materials]
        return float(np.sum(np.diff(self.edges) / np.sqrt(diffusivities)) ** 2)

    @property
    def resistance(self) -> float:
        """Σ thickness / conductivity. Times a transfer coefficient, it is the Biot number."""
        return float(np.sum(np.diff(self.edges) / [m.conductivity for m in self.materials]))

    def position_of(self, end: int) -> float:
        """The coordinate of an end."""
        return self.edges[-1 if end else 0]

    def materials_at(self, positions: Floats) -> list[Material]:
        """The material at each position."""
        return [self.materials[i] for i in np.searchsorted(self.edges[1:-1], positions)]


@dataclass(frozen=True)
class Body:
    """Only the first axis may be radial, or have several materials.

    After a radial axis comes the angle, from 0 to π/2. The solution separates only if nothing
    varies along that angle, nor along layers of different materials.
    """

    axes: tuple[Axis, ...]

    @property
    def is_ring(self) -> bool:
        """Whether the first two coordinates are polar."""
        return self.axes[0].radial

    @property
    def sides(self) -> list[Side]:
        """All sides."""
        return [Side(axis, end) for axis in range(len(self.axes)) for end in (0, 1)]

    def condition(self, side: Side) -> Condition:
        """The condition on a side."""
        return self.axes[side.axis].ends[side.end]

    @property
    def patches(self) -> list[tuple[int, ...]]:
        """Each patch's layer on every axis, with the first axis fastest."""
        counts = [len(axis.materials) for axis in self.axes]
        return [layers[::-1] for layers in np.ndindex(*counts[::-1])]

    def coordinates(self, axis: int, layer: int, parameters: Floats) -> Floats:
        """Where a patch's parameters lie on an axis."""
        if self.is_ring and axis == 1:
            # The rational quadratic arc is uniform in the tangent of half the angle to its middle.
            tangents: Floats = (2 * parameters - 1) * math.tan(math.pi / 8)
            return np.asarray(math.pi / 4 + 2 * np.arctan(tangents))
        lower, upper = self.axes[axis].edges[layer : layer + 2]
        return (1 - parameters) * lower + parameters * upper

    def cartesian(self, point: Sequence[Floats]) -> list[Floats]:
        """x, y and z from the coordinates on the axes."""
        if not self.is_ring:
            return list(point)
        radius, angle, *rest = point
        return [radius * np.cos(angle), radius * np.sin(angle), *rest]

    def along_axes(self, point: Sequence[Floats], vector: Sequence[Floats]) -> list[Floats]:
        """The components of a Cartesian vector along the axes at a point."""
        if not self.is_ring:
            return list(vector)
        cos, sin = np.cos(point[1]), np.sin(point[1])
        x, y, *rest = vector
        return [cos * x + sin * y, cos * y - sin * x, *rest]
