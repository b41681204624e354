"""A timed run of an L-stable SDIRK method of order two, on tensor-product elements."""

import itertools
import math
import time
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass
from typing import Any

import ngsolve as ng
import numpy as np
from ngsolve import meshes

from benchmarks.box_stepper.cases import Array, Case
from benchmarks.box_stepper.settings import Settings

GAMMA = 1 - math.sqrt(0.5)


@dataclass(frozen=True)
class March:
    """The coefficients after each step, and the time from meshing to the last one."""

    space: Any
    times: Array
    states: list[Array]
    seconds: float


def _mesh(breaks: list[Array]) -> Any:
    def place(*unit: float) -> tuple[float, ...]:
        return tuple(x[round(u * (len(x) - 1))] for u, x in zip(unit, breaks, strict=True))

    counts = {f"n{name}": len(x) - 1 for name, x in zip("xyz", breaks, strict=False)}
    make = meshes.MakeStructured3DMesh if len(breaks) == 3 else meshes.MakeStructured2DMesh
    return make(mapping=place, **counts)


def _load(case: Case, space: Any) -> Callable[[float], Any]:
    now, form = ng.Parameter(0), ng.LinearForm(space)
    density = case.source(now)
    if density is None:
        zero = form.Assemble().vec
        return lambda _: zero
    integrator = ng.SymbolicLFI(density * space.TestFunction())
    form += integrator
    cells = space.mesh.ngmesh
    centres = cells.Coordinates()[cells.Elements3D().NumPy()["nodes"][:, :8] - 1].mean(axis=1)

    def at(moment: float) -> Any:
        now.Set(moment)
        integrator.SetDefinedOnElements(ng.BitArray(case.is_heated(centres, moment).tolist()))
        return form.Assemble().vec

    return at


def _matrices(case: Case, space: Any) -> list[Any]:
    u, v = space.TnT()
    conduction = case.conductivity * ng.grad(u) * ng.grad(v) * ng.dx
    if 0 < case.transfer < math.inf:
        conduction += case.transfer * u * v * ng.ds("front|right|top")
    forms = [case.capacity * u * v * ng.dx, conduction]
    return [ng.BilinearForm(form, symmetric=True).Assemble().mat for form in forms]


def _march(case: Case, settings: Settings) -> March:
    start = time.perf_counter()
    held = ".*" if math.isinf(case.transfer) else ""
    space = ng.H1(_mesh(case.breaks(settings)), order=settings.order, dirichlet=held)
    (mass, stiffness), load = _matrices(case, space), _load(case, space)
    solution = ng.GridFunction(space)
    solution.Set(case.initial)
    u = solution.vec
    right, slope, shifted = u.CreateVector(), u.CreateVector(), mass.CreateMatrix()
    if held:
        right.data = mass * u
        u.data = mass.Inverse(space.FreeDofs(), inverse="sparsecholesky") * right
    times, states = [0.0], [np.array(u.FV().NumPy())]
    for length, equal_steps in itertools.groupby(case.steps(settings)):
        shifted.AsVector().data = mass.AsVector() + GAMMA * length * stiffness.AsVector()
        inverse = shifted.Inverse(space.FreeDofs(), inverse="sparsecholesky")
        for _ in equal_steps:
            for node, weight in ((GAMMA, 1 - GAMMA), (1, GAMMA)):
                right.data = load(times[-1] + node * length) - stiffness * u
                slope.data = inverse * right
                u.data += weight * length * slope
            times.append(times[-1] + length)
            states.append(np.array(u.FV().NumPy()))
    return March(space, np.array(times), states, time.perf_counter() - start)


def march(case: Case, settings: Settings, threads: int) -> March:
    """Meshes, assembles, factorises and steps."""
    ng.SetNumThreads(threads)
    with ng.TaskManager() if threads > 1 else nullcontext():
        return _march(case, settings)
