"""Solves a case through the Python package, and compares the result with the true solution."""

import time
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

import chronospline as chs
from ordinary.case import Case
from ordinary.energy import Approximation, true_error
from ordinary.family import draw_case
from ordinary.problem_file import problem_file
from ordinary.reference import history_at, temperature_range
from ordinary.verdict import Verdict

Options = Mapping[str, str | float | list[float]]


def approximation(case: Case, solver: chs.Solver, is_last: bool) -> Approximation:
    """The solver's current slab, with the lines of all its cells."""
    body, cells = case.body, solver.cells()
    breaks = []
    for axis in range(len(body.axes)):
        lines = [
            body.coordinates(axis, layers[axis], cells.bounds[cells.patches == patch, axis])
            for patch, layers in enumerate(body.patches)
        ]
        breaks.append(np.unique(np.concatenate(lines)))
    start, stop = solver.slab_times
    shares = np.unique(cells.bounds[:, -1])
    breaks.append((1 - shares) * start + shares * stop)
    gradient = partial(solver.evaluate, quantity="gradient")
    return Approximation(solver.evaluate, gradient, breaks, int(solver.degrees().max()), is_last)


def slabs(case: Case, solver: chs.Solver, options: Options) -> Iterator[Approximation]:
    """The solution, slab by slab. A solver holds only its last, so several need a second run."""
    if solver.report.slabs:
        solver = chs.Solver.parse(problem_file(case))
        solver.set_options(**options, slabs_pause=True)
        solver.run()
        while solver.report.outcome == "paused":
            yield approximation(case, solver, is_last=False)
            solver.run()
    yield approximation(case, solver, is_last=True)


def point_error(case: Case, report: chs.Report) -> float:
    """The largest error of a recorded value, as a share of the range of temperatures."""
    errors = []
    for name, point in case.probes.items():
        recorded = report.outputs[name]
        # At the start and at a jump, the solution has two values.
        apart = np.abs(recorded.times[:, None] - case.jump_times).min(axis=1) > 1e-12 * case.end
        true = history_at(case, point, recorded.times[apart])
        errors.append(np.abs(recorded.values[apart] - true).max())
    return float(np.max(errors)) / temperature_range(case)


def judge(number: int, options: Options, limit: float) -> Verdict:
    """Solves the case with this number, for at most `limit` seconds."""
    case, start = draw_case(number), time.monotonic()
    try:
        solver = chs.Solver.parse(problem_file(case))
        solver.set_options(**options)
        solver.set_interrupt(lambda: time.monotonic() > start + limit)
        solver.run()
    except chs.CancelledError:
        return Verdict(number, case.title, "time_limit", time.monotonic() - start)
    except chs.Error as error:
        return Verdict(number, case.title, f"error: {error}", time.monotonic() - start)
    seconds, report = time.monotonic() - start, solver.report
    solver.set_interrupt(None)
    verdict = Verdict(number, case.title, str(report.outcome), seconds)
    if not report.steps:
        return verdict
    return replace(
        verdict,
        guaranteed=report.guaranteed,
        unknowns=report.unknowns + sum(slab.unknowns for slab in report.slabs),
        steps=len(report.steps) + sum(slab.steps for slab in report.slabs),
        point_error=point_error(case, report),
        lower=report.lower,
        upper=report.upper,
        error=true_error(case, slabs(case, solver, options)),
    )
