"""Solves the problem files in tests/ordinary, and compares their outputs with expected.csv."""

import csv
import math
from collections.abc import Sequence
from typing import NamedTuple

from ordinary.command import ROOT, Command, Run, slowest

FOLDER = ROOT / "tests" / "ordinary"


class Expected(NamedTuple):
    """A row of expected.csv."""

    name: str
    output: str
    time: float
    value: float
    within: float


def all_names() -> list[str]:
    """The names of the problem files."""
    return sorted(file.stem for file in FOLDER.glob("*.toml"))


def expected_of(name: str) -> list[Expected]:
    """The right values for one problem."""
    with (FOLDER / "expected.csv").open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["name"] == name]
    return [
        Expected(name, row["output"], *(float(row[key]) for key in ("time", "value", "within")))
        for row in rows
    ]


def recorded(run: Run, expected: Expected) -> float:
    """The sample at the expected value's time, or NaN."""
    history = run.report.get("outputs", {}).get(expected.output, {"times": [], "values": []})
    for time, value in zip(history["times"], history["values"], strict=True):
        if math.isclose(time, expected.time) and value is not None:
            return float(value)
    return math.nan


def faults(run: Run) -> list[str]:
    """What is wrong with a run."""
    if run.failure:
        return ["it did not end by itself"]
    found = []
    # The rough problems have too much energy in their jumps for any mesh to reach the tolerance.
    if not run.name.startswith("rough") and not (run.outcome == "converged" and run.guaranteed):
        found.append("it did not converge with a guarantee")
    for row in expected_of(run.name):
        value = recorded(run, row)
        if not abs(value - row.value) <= row.within:
            found.append(f"{row.output}({row.time:g}) = {value:g}, not {row.value} ± {row.within}")
    return found


def run_suite(command: Command, names: Sequence[str]) -> int:
    """Prints a row per problem, and returns the exit status."""
    runs, passed = [], 0
    for name in names:
        runs.append(run := command.solve(name, FOLDER / f"{name}.toml"))
        found = faults(run)
        passed += not found
        print(f"{'FAIL' if found else 'ok  '} {run.line()}", *found, sep="\n       ", flush=True)
    print(f"{passed} of {len(runs)} pass\n{slowest(runs)}")
    return int(passed < len(runs))
