"""What a solver has found."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from . import _raw as raw
from ._convert import Floats
from .errors import OutOfOrderError
from .plotting import plot_report, report_html
from .records import Slab

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COUNTS = ("unknowns", "degree", "cells", "levels", "iterations")


@dataclass(frozen=True, eq=False)
class History:
    """An output over time."""

    times: Floats
    values: Floats
    """NaN while a moving domain does not hold a point."""
    interval: tuple[float, float] | None
    """For a mean, what encloses its true value at the final time."""
    estimated_errors: Floats | None = None
    """Estimates of the values' errors, which prove nothing; None if the run made none."""

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, History)
            and self.interval == other.interval
            and np.array_equal(self.times, other.times)
            and np.array_equal(self.values, other.values, equal_nan=True)
        )


@dataclass(frozen=True, repr=False)
class Report:
    """A solver's report at one moment. `report["bound.upper"]` is a number of the last step."""

    outcome: str | None
    """Why the last run ended, such as "converged"; None if none did, or the solver has changed."""
    guaranteed: bool
    """Whether there is a step, and the last one's bounds have no caveat."""
    caveats: tuple[str, ...]
    """Why those bounds are only estimates."""
    assumptions: tuple[str, ...]
    """What they take on trust."""
    steps: tuple[Mapping[str, float], ...]
    """The numbers for each mesh of the current slab, by their dotted path in the JSON report."""
    slabs: tuple[Slab, ...]
    """The slabs of time before the current one."""
    outputs: Mapping[str, History]
    """The outputs by name, as last recorded."""
    balance: Mapping[str, float]
    """The amounts of heat, such as "stored"; empty without the option `record_balance`."""
    insulated: tuple[str, ...]
    """The sides that are insulated because they were given no condition."""
    diagnosis: str | None = None
    """If the run ended short of its tolerance: what rules the bound, where, and what to change."""

    def __getitem__(self, name: str) -> float:
        if not self.steps:
            raise OutOfOrderError("the report has no step yet: call run or bound first")
        if name not in self.steps[-1]:
            raise KeyError(f"the last step has no {name}, but {', '.join(self.steps[-1])}")
        return self.steps[-1][name]

    @property
    def upper(self) -> float:
        """The last upper bound on the energy norm of the error."""
        return self["bound.upper"]

    @property
    def lower(self) -> float:
        """The last lower bound; 0 without the bracket."""
        return self["bound.lower"]

    @property
    def unknowns(self) -> int:
        """The number of basis functions of the last step."""
        return int(self["unknowns"])

    def plot(self, subject: str = "convergence", axes: "Axes | None" = None) -> "Axes":
        """Plots "convergence", "timing" or "outputs.NAME" with matplotlib, and gives the axes."""
        return plot_report(self, subject, axes)

    def _repr_html_(self) -> str:
        return report_html(self)

    def __repr__(self) -> str:
        if not self.steps:
            return "<Report: no steps>"
        return (
            f"<Report: {self.outcome or 'open'} at step {len(self.steps) - 1}, "
            f"{self.unknowns} unknowns, {self.lower!r} <= error <= {self.upper!r}, "
            f"{'guaranteed' if self.guaranteed else 'estimated'}>"
        )


def read_array(solver: raw.chs_solver, name: str) -> Floats:
    """Copies an array of the report out of a solver."""
    values = np.empty(raw.chs_solver_size(solver, name))
    raw.chs_solver_report_array(solver, name, values)
    return values


def _lines(solver: raw.chs_solver, name: str) -> tuple[str, ...]:
    text = raw.chs_solver_report_text(solver, name)
    return tuple(text.split("\n")) if text else ()


def _history(solver: raw.chs_solver, name: str) -> History:
    times, values = (read_array(solver, f"outputs.{name}.{key}") for key in ("times", "values"))
    interval, errors = None, None
    with suppress(OutOfOrderError):
        lower, upper = read_array(solver, f"outputs.{name}.interval").tolist()
        interval = (lower, upper)
    with suppress(OutOfOrderError):
        errors = read_array(solver, f"outputs.{name}.estimated_errors")
    return History(times, values, interval, errors)


def _slabs(solver: raw.chs_solver) -> tuple[Slab, ...]:
    outcomes = _lines(solver, "slabs.outcome")
    times, steps, unknowns, upper, seconds = (
        read_array(solver, f"slabs.{key}").tolist()
        for key in ("times", "steps", "unknowns", "upper", "seconds")
    )
    errors = [None] * len(outcomes)
    with suppress(OutOfOrderError):
        errors = read_array(solver, "slabs.error").tolist()
    ends = zip(times[::2], times[1::2], strict=True)
    return tuple(
        map(Slab, ends, map(int, steps), map(int, unknowns), upper, errors, seconds, outcomes)
    )


def read_report(solver: raw.chs_solver) -> Report:
    """Copies the report out of a solver."""
    names = _lines(solver, "names")
    steps: list[dict[str, float]] = [{} for _ in range(raw.chs_solver_size(solver, "steps"))]
    for index, step in enumerate(steps):
        for name in names:
            with suppress(OutOfOrderError):
                value = raw.chs_solver_report_value(solver, name, index)
                step[name] = int(value) if name.rpartition(".")[2] in _COUNTS else value
    return Report(
        outcome=raw.chs_solver_report_text(solver, "outcome") or None,
        guaranteed=bool(raw.chs_solver_guaranteed(solver)),
        caveats=_lines(solver, "caveats"),
        assumptions=_lines(solver, "assumptions"),
        steps=tuple(steps),
        slabs=_slabs(solver),
        outputs={name: _history(solver, name) for name in _lines(solver, "outputs")},
        balance={
            key: raw.chs_solver_report_value(solver, f"balance.{key}", -1)
            for key in _lines(solver, "balance")
        },
        insulated=_lines(solver, "insulated"),
        diagnosis=raw.chs_solver_report_text(solver, "diagnosis") or None,
    )
