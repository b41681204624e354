"""Sums over a tensor rule in space and time: in full, or by sampling if it has too many nodes."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.stats import qmc

from ordinary.body import Floats, Indices

# Takes points, by a node's index on each axis, and nodes in time. Gives shape (points, times).
Integrand = Callable[[Sequence[Indices], Indices], Floats]

# The true solution is cheap on blocks of points × times, so a sample consists of such blocks.
BLOCK_POINTS, BLOCK_TIMES = 128, 8
REPLICATES = 16
# A sampled sum is uncertain by this many standard errors: p = 4e-4 for 15 degrees of freedom.
STANDARD_ERRORS = 4.5


class Estimate(NamedTuple):
    """A number, give or take its uncertainty."""

    value: float
    uncertainty: float


def node_count(weights: Sequence[Floats]) -> int:
    """The nodes of a tensor rule that have a weight."""
    return math.prod(int(np.count_nonzero(axis)) for axis in weights)


def full_sum(integrand: Integrand, weights: Sequence[Floats]) -> float:
    """The sum over all nodes. `weights` has those of each axis, with time last."""
    *space, times = (np.flatnonzero(axis) for axis in weights)
    grid = np.array(np.meshgrid(*space)).reshape(len(space), -1)
    total = 0.0
    for points in np.array_split(grid, math.ceil(grid.shape[1] / 1024), axis=1):
        volumes = np.prod([weights[axis][i] for axis, i in enumerate(points)], axis=0)
        total += volumes @ integrand(list(points), times) @ weights[-1][times]
    return float(total)


class Sampler:
    """Scrambled Sobol points in space times strata in time, by one density per axis."""

    def __init__(self, integrand: Integrand, weights: Sequence[Floats]) -> None:
        self.integrand, self.weights = integrand, weights
        self.random = np.random.default_rng(0)
        self.even = [(axis > 0) / np.count_nonzero(axis) for axis in weights]
        self.densities = self.mixed([axis / axis.sum() for axis in weights])

    def mixed(self, shares: Sequence[Floats]) -> list[Floats]:
        """Densities that follow `shares`, but starve no node."""
        return [0.7 * share + 0.3 * even for share, even in zip(shares, self.even, strict=True)]

    def nodes(self, axis: int, uniform: Floats) -> Indices:
        """The nodes at these quantiles of an axis's density."""
        cumulative = np.cumsum(self.densities[axis])
        return np.searchsorted(cumulative / cumulative[-1], uniform, side="right")

    def marginals(self, blocks: int) -> list[Floats]:
        """An unbiased estimate of the sum, split by the nodes of each axis."""
        space = len(self.weights) - 1
        sobol = qmc.Sobol(space, rng=self.random).random(blocks * BLOCK_POINTS)
        strata = np.arange(BLOCK_TIMES) * blocks + self.random.permutation(blocks)[:, None]
        quantiles = (strata + self.random.random(strata.shape)) / strata.size
        marginals = [np.zeros(len(axis)) for axis in self.weights]
        for uniform, in_time in zip(np.split(sobol, blocks), quantiles, strict=True):
            nodes = [self.nodes(axis, u) for axis, u in enumerate([*uniform.T, in_time])]
            ratios = [self.weights[i][n] / self.densities[i][n] for i, n in enumerate(nodes)]
            terms = self.integrand(nodes[:-1], nodes[-1])
            terms = terms * np.outer(np.prod(ratios[:-1], axis=0), ratios[-1])
            terms /= blocks * terms.size
            for axis, marginal in enumerate(marginals):
                np.add.at(marginal, nodes[axis], terms.sum(axis=int(axis < space)))
        return marginals

    def adapt(self, blocks: int) -> None:
        """Moves the densities to where a pilot sample finds the integrand, as VEGAS does."""
        marginals = self.marginals(blocks)
        if marginals[0].sum() > 0:
            # Neighbours share what they found, since a pilot meets each node only a few times.
            smooth = [
                np.convolve(marginal, np.ones(5))[2:-2] * (weights > 0)
                for marginal, weights in zip(marginals, self.weights, strict=True)
            ]
            self.densities = self.mixed([share / share.sum() for share in smooth])


def sampled_sum(integrand: Integrand, weights: Sequence[Floats], budget: int) -> Estimate:
    """The sum from at most about `budget` nodes, with the scatter of independent replicates."""
    pilots = 2
    per_replicate = budget / (REPLICATES + 2 * pilots) / (BLOCK_POINTS * BLOCK_TIMES)
    blocks = 2 ** max(0, math.floor(math.log2(per_replicate)))
    sampler = Sampler(integrand, weights)
    for _ in range(pilots):
        sampler.adapt(2 * blocks)
    sums = [sampler.marginals(blocks)[0].sum() for _ in range(REPLICATES)]
    standard_error = float(np.std(sums, ddof=1)) / math.sqrt(REPLICATES)
    return Estimate(float(np.mean(sums)), STANDARD_ERRORS * standard_error)
