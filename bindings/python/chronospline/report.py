"""What a solver has found."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

from . import _raw as raw
from .errors import OutOfOrderError

_COUNTS = ("unknowns", "cells", "levels", "iterations")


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
    """The numbers that were computed on each mesh, by their dotted path in the JSON report."""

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

    def __repr__(self) -> str:
        if not self.steps:
            return "<Report: no steps>"
        return (
            f"<Report: {self.outcome or 'open'} at step {len(self.steps) - 1}, "
            f"{self.unknowns} unknowns, {self.lower!r} <= error <= {self.upper!r}, "
            f"{'guaranteed' if self.guaranteed else 'estimated'}>"
        )


def read_report(solver: raw.chs_solver) -> Report:
    """Copies the report out of a solver."""

    def lines(name: str) -> tuple[str, ...]:
        return tuple(raw.chs_solver_report_text(solver, name).splitlines())

    names = lines("names")
    steps: list[dict[str, float]] = [{} for _ in range(raw.chs_solver_size(solver, "steps"))]
    for index, step in enumerate(steps):
        for name in names:
            with suppress(OutOfOrderError):
                value = raw.chs_solver_report_value(solver, index, name)
                step[name] = int(value) if name.rpartition(".")[2] in _COUNTS else value
    outcome = raw.chs_solver_report_text(solver, "outcome") or None
    guaranteed = bool(raw.chs_solver_guaranteed(solver))
    return Report(outcome, guaranteed, lines("caveats"), lines("assumptions"), tuple(steps))
