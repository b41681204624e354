"""One timed run of the stepper, and its true error."""

import math
import time
from contextlib import nullcontext
from dataclasses import dataclass
from typing import Any

import ngsolve as ng
from numpy.polynomial.legendre import leggauss

from benchmarks.stepper.cases import Case
from benchmarks.stepper.methods import History, crank_nicolson, radau
from benchmarks.stepper.settings import Settings


@dataclass(frozen=True)
class Run:
    """A solution, with the time from the outline of the domain to the last step."""

    case: Case
    settings: Settings
    space: Any
    history: History
    threads: int
    seconds: float
    cpu_seconds: float

    def error(self, norm: str, limit: float = math.inf, rough: bool = False) -> float:
        """The "gradient" or "energy" norm of the error. It stops adding once it passes `limit`.

        The `rough` rule is much cheaper, and 1.5% too low on the moving source.
        """
        order = 2 * self.settings.order + (4 if rough else 16)
        case, mesh, steps = self.case, self.space.mesh, self.settings.steps
        solution = ng.GridFunction(self.space)
        slope = ng.grad(solution) - ng.CF((case.exact.Diff(ng.x), case.exact.Diff(ng.y)))

        def integral(square: Any, moment: float) -> float:
            case.time.Set(moment)
            solution.vec.FV().NumPy()[:] = self.history(moment)
            return float(ng.Integrate(square, mesh, order=order))

        total = integral((solution - case.exact) ** 2, 1) if norm == "energy" else 0
        square = (slope * slope).Compile()
        nodes, weights = leggauss(self.settings.stages + (3 if rough and steps > 20 else 5))
        for step in range(steps):
            for node, weight in zip(nodes, weights, strict=True):
                total += weight / (2 * steps) * integral(square, (step + (node + 1) / 2) / steps)
            if total > limit**2:
                break
        return math.sqrt(total)


def run(case: Case, settings: Settings, threads: int = 1) -> Run:
    """Meshes, assembles, factorises and steps."""
    ng.SetNumThreads(threads)
    with ng.TaskManager() if threads > 1 else nullcontext():
        wall, cpu = time.perf_counter(), time.process_time()
        space = ng.H1(case.mesh(settings), order=settings.order, dirichlet="side")
        if settings.stages:
            history = radau(case, space, settings.steps, settings.stages)
        else:
            history = crank_nicolson(case, space, settings.steps)
        wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    return Run(case, settings, space, history, threads, wall, cpu)
