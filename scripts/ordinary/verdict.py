"""What a case of the family came to, and the summary of many."""

import math
import statistics
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from ordinary.cubature import Estimate

# As a share of the range of temperatures.
POINT_TOLERANCE = 0.01
PASSING_PERCENT = 98
UNKNOWN = Estimate(math.nan, math.nan)


@dataclass(frozen=True)
class Verdict:
    """A run that gave no bound or no outputs leaves their numbers NaN."""

    number: int
    title: str
    outcome: str
    seconds: float
    guaranteed: bool = False
    unknowns: int = 0
    steps: int = 0
    point_error: float = math.nan
    lower: float = math.nan
    upper: float = math.nan
    error: Estimate = UNKNOWN

    @property
    def bound_is_false(self) -> bool:
        """Whether the true error is not within guaranteed bounds."""
        error, doubt = self.error
        return self.guaranteed and not self.lower - doubt <= error <= self.upper + doubt

    @property
    def fault(self) -> str | None:
        """Why the case fails, if it does."""
        if self.bound_is_false:
            return "FALSE BOUND"
        if self.outcome != "converged":
            return self.outcome
        if not self.guaranteed:
            return "not guaranteed"
        return None if self.point_error <= POINT_TOLERANCE else "wrong values"

    def line(self) -> str:
        """One row."""
        error, doubt = self.error
        return (
            f"{self.number:4} {'FAIL' if self.fault else 'ok  '} {self.title:84} {self.outcome:14} "
            f"{self.unknowns:7} unknowns {self.steps:3} steps {self.seconds:6.1f} s  "
            f"points {self.point_error:7.2%}  lower/error {self.lower / error:.3f}  "
            f"upper/error {self.upper / error:.3f} ±{doubt / error:.1%}"
            + (f"  {self.fault}" if self.fault not in (None, self.outcome) else "")
        )


def summary(verdicts: Sequence[Verdict]) -> str:
    """The lines after the last row."""
    faults = Counter(verdict.fault for verdict in verdicts)
    passed = faults.pop(None, 0)
    lines = [
        f"{passed} of {len(verdicts)} ({passed / len(verdicts):.1%}) converge with right values"
    ]
    for fault, count in faults.most_common():
        numbers = " ".join(str(verdict.number) for verdict in verdicts if verdict.fault == fault)
        lines.append(f"  {fault} ({count}): {numbers}")
    lines.append(f"false bounds: {sum(verdict.bound_is_false for verdict in verdicts)}")
    ratios = [verdict.upper / verdict.error.value for verdict in verdicts if verdict.guaranteed]
    if ratios:
        lines.append(f"median upper/error: {statistics.median(ratios):.3f}")
    slowest = sorted(verdicts, key=lambda verdict: -verdict.seconds)[:5]
    lines.append("slowest: " + ", ".join(f"{v.number} ({v.seconds:.1f} s)" for v in slowest))
    return "\n".join(lines)


def family_passes(verdicts: Sequence[Verdict]) -> bool:
    """Whether enough cases pass, and no bound is false."""
    passed = sum(verdict.fault is None for verdict in verdicts)
    enough = 100 * passed >= PASSING_PERCENT * len(verdicts)
    return enough and not any(verdict.bound_is_false for verdict in verdicts)
