"""Closed-form Laplace transforms of the response of one axis to an impulse.

In each layer c s U − k ΔU = f has the solution f/(c s) + a P + b Q, where P and Q decay from the
layer's two edges at the rate q = √(c s/k): exponentials, or on a radial axis K₀ and I₀.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import ive, kve

from ordinary.body import Axis, Complexes, Floats, Material
from ordinary.case import Band


@dataclass(frozen=True)
class Impulse:
    """A unit impulse in the datum of some ends, and in the source within a band."""

    ends: tuple[int, ...] = ()
    band: Band | None = None


class Transform(NamedTuple):
    """A function and its derivative along the axis. The last index is that of s."""

    value: Complexes
    slope: Complexes


def scaled_bessel(order: int, z: Complexes, growing: bool) -> Complexes:
    """exp(−z) I(z) if `growing`, and else exp(z) K(z), for |arg z| ≤ 3π/8."""
    result, far = np.empty_like(z), np.abs(z) > 100
    near = z[~far]
    result[~far] = ive(order, near) * np.exp(-1j * near.imag) if growing else kve(order, near)
    # Hankel's expansion, since SciPy gives up on large arguments.
    ratio = (-1 if growing else 1) / (8 * z[far])
    series = np.ones_like(ratio)
    for n in range(9, 0, -1):
        series = 1 + series * ratio * ((4 * order**2 - (2 * n - 1) ** 2) / n)
    result[far] = series * np.sqrt((1 / math.pi if growing else math.pi) / (2 * z[far]))
    return result


@dataclass(frozen=True)
class Layer:
    """A part of an axis with one material and one source."""

    extent: Band
    material: Material
    radial: bool
    heated: bool

    def modes(self, positions: Floats, s: Complexes) -> Transform:
        """P and Q, each 1 at its own edge so that none overflows. Shape (2, positions, s)."""
        rate: Complexes = np.sqrt(s / self.material.diffusivity, dtype=complex)
        x = positions[:, None]
        values, slopes = [], []
        for sign, edge in zip((-1, 1), self.extent, strict=True):
            value = slope = np.exp(sign * rate * (x - edge))
            if self.radial:
                scale = value / scaled_bessel(0, rate * edge, sign > 0)
                value, slope = (scale * scaled_bessel(n, rate * x, sign > 0) for n in (0, 1))
            values.append(value)
            slopes.append(sign * rate * slope)
        return Transform(np.array(values), np.array(slopes))

    def particular(self, s: Complexes) -> Complexes:
        """f/(c s)."""
        return self.heated / (self.material.capacity * s)


def layers_of(axis: Axis, band: Band | None) -> list[Layer]:
    """The axis's layers, cut again at the edges of the band."""
    edges = np.union1d(axis.edges, band or [])
    middles = (edges[:-1] + edges[1:]) / 2
    return [
        Layer(
            extent=Band(edges[i], edges[i + 1]),
            material=material,
            radial=axis.radial,
            heated=band is not None and band.lower < middles[i] < band.upper,
        )
        for i, material in enumerate(axis.materials_at(middles))
    ]


def amplitudes(axis: Axis, layers: list[Layer], impulse: Impulse, s: Complexes) -> Complexes:
    """a and b, from the conditions at the ends and the interfaces. Shape (layers, 2, s)."""
    size = 2 * len(layers)
    matrix = np.zeros((size, len(layers), 2, len(s)), dtype=complex)
    right = np.zeros((size, len(s)), dtype=complex)
    for i, layer in enumerate(layers):
        modes = layer.modes(np.array(layer.extent), s)
        for end, outward in enumerate((-1, 1)):
            value = modes.value[:, end]
            flux = outward * layer.material.conductivity * modes.slope[:, end]
            row = 2 * i + end
            if 0 < row < size - 1:
                # An interface has a row for the jump of the value, and one for that of the flux.
                row = 2 * (i + end) - 1
                matrix[row, i], matrix[row + 1, i] = outward * value, flux
                right[row] -= outward * layer.particular(s)
                continue
            condition, datum = axis.ends[end], float(end in impulse.ends)
            if condition.kind == "Neumann":
                matrix[row, i], right[row] = flux, datum
            else:
                film = flux / condition.transfer if condition.kind == "Robin" else 0
                matrix[row, i], right[row] = value + film, datum - layer.particular(s)
    systems = matrix.reshape(size, size, -1).transpose(2, 0, 1)
    scale = np.abs(systems).max(axis=2, keepdims=True)
    solved = np.linalg.solve(systems / scale, right.T[..., None] / scale)
    return np.asarray(solved[..., 0].T.reshape(-1, 2, len(s)), dtype=complex)


def transform(axis: Axis, impulse: Impulse, positions: Floats, s: Complexes) -> Transform:
    """The transform of the response. Shape (positions, s)."""
    layers = layers_of(axis, impulse.band)
    owners = np.searchsorted([layer.extent.upper for layer in layers[:-1]], positions)
    value, slope = np.empty((2, len(positions), len(s)), dtype=complex)
    for i, (a, b) in enumerate(amplitudes(axis, layers, impulse, s)):
        modes = layers[i].modes(positions[owners == i], s)
        value[owners == i] = a * modes.value[0] + b * modes.value[1] + layers[i].particular(s)
        slope[owners == i] = a * modes.slope[0] + b * modes.slope[1]
    return Transform(value, slope)
