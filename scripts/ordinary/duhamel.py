"""From the transform of a kernel K to the convolution ∫ K(τ) g(t − τ) dτ with a history g."""

import math

import numpy as np
from numpy.polynomial import legendre

from ordinary.body import Complexes, Floats
from ordinary.histories import History

# The lags τ lie on panels that grow by GROWTH. On each, a kernel is a polynomial to about 1e-9.
GROWTH, NODES = 3, 16
# No panel is longer than this share of the horizon, so that a few periods of a sine are resolved.
LONGEST = 1 / 16
# The trapezoidal rule on the contour errs by about exp(−2π (π/4) / STEP).
STEP = 0.14


def flushed(values: Complexes) -> Floats:
    """Real and imaginary parts in turn, without the tiny ones whose products are denormal."""
    parts = np.ascontiguousarray(values).view(np.float64)
    return np.where(np.abs(parts) < 1e-140, 0.0, parts)


class Lags:
    """Gauss nodes for the lags up to `horizon`, with a first panel below `shortest`."""

    def __init__(self, shortest: float, horizon: float) -> None:
        count = math.ceil(math.log(horizon / shortest, GROWTH))
        graded = LONGEST * float(GROWTH) ** -np.arange(count, 0, -1)
        self.edges = horizon * np.r_[0, graded, np.arange(1, 1 / LONGEST + 1) * LONGEST]
        self.halves = np.diff(self.edges) / 2
        nodes, weights = legendre.leggauss(NODES)
        self.lags = (self.edges[:-1, None] + self.halves[:, None] * (1 + nodes)).ravel()
        self.weights = np.outer(self.halves, weights)
        lagrange = np.linalg.inv(legendre.legvander(nodes, NODES - 1))
        self.antiderivatives = legendre.legint(lagrange, lbnd=-1)

        # One hyperbola s = (1 + sin(iu − π/4)) / horizon around the negative axis serves all lags.
        u = np.arange(STEP / 2, math.log(200 * horizon / self.lags[0]), STEP)
        self.contour: Complexes = (1 + np.sin(1j * u - math.pi / 4)) / horizon
        factors = STEP / math.pi * np.cos(1j * u - math.pi / 4) / horizon
        self.bromwich = flushed(np.conj(factors * np.exp(np.outer(self.lags, self.contour)))).T

    def invert(self, transform: Complexes) -> Floats:
        """A kernel at the lags, from its transform on `contour`."""
        return flushed(transform) @ self.bromwich

    def integrals(self, limits: Floats) -> Floats:
        """Weights for the integral from 0 to each limit, or 0 if that is negative."""
        limits = np.maximum(limits, 0)
        panels = np.searchsorted(self.edges[1:-1], limits)
        weights = (np.arange(len(self.halves)) < panels[:, None])[..., None] * self.weights
        halves = self.halves[panels]
        local = (limits - self.edges[panels]) / halves - 1
        partial = legendre.legvander(local, NODES) @ self.antiderivatives
        weights[np.arange(len(limits)), panels] = (halves * (limits > 0))[:, None] * partial
        return np.asarray(weights.reshape(len(limits), -1))

    def convolution(self, history: History, times: Floats) -> Floats:
        """Weights for the convolution with a history. Shape (times, lags)."""
        weights = np.zeros((len(times), len(self.lags)))
        if history.frequency:
            wave = np.sin(history.frequency * (times[:, None] - self.lags))
            weights += self.integrals(times) * wave
        for jump in history.jumps:
            weights += jump.height * self.integrals(times - jump.time)
        return weights
