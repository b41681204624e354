"""Runs the problem files of the paper through the command, and keeps their reports."""

import hashlib
import json
import subprocess
import sys
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
PROBLEMS = ROOT / "examples" / "paper"


@dataclass(frozen=True)
class Step:
    """One mesh. Each bound is given as a multiple of the error that it bounds."""

    unknowns: int
    gradient: float
    operator: float
    first: float
    lower: float
    upper: float
    second: float | None
    sharp: float | None
    majorant: float

    @staticmethod
    def from_json(step: dict[str, Any]) -> "Step":
        """Reads an element of a report's `steps`."""
        bound, error = step["bound"], step["error"]
        second = {
            name: value / error["gradient"] for name, value in bound.get("second", {}).items()
        }
        return Step(
            unknowns=step["unknowns"],
            gradient=error["gradient"],
            operator=error["operator"],
            first=bound["majorant"] / error["energy"],
            lower=bound["lower"] / error["energy"],
            upper=bound["upper"] / error["energy"],
            second=second.get("printed"),
            sharp=second.get("sharp"),
            majorant=bound["majorant"],
        )


@dataclass(frozen=True)
class Run:
    """What one problem file gave."""

    title: str
    axes: int
    steps: list[Step]
    caveats: list[str]

    def reaching(self, gradient: float) -> Step | None:
        """The first step whose error is at most `gradient`."""
        return next((step for step in self.steps if step.gradient <= gradient), None)


# By a file's path under PROBLEMS, without its suffix.
Runs = dict[str, Run]


def all_names() -> list[str]:
    """The names of all problem files."""
    return sorted(f"{file.parent.name}/{file.stem}" for file in PROBLEMS.glob("*/*.toml"))


def solve(name: str, command: Path, threads: int, reports: Path) -> Run:
    """Solves a problem file, unless `reports` has the result of the same file and command."""
    file = PROBLEMS / f"{name}.toml"
    digest = hashlib.sha256(command.read_bytes() + file.read_bytes()).hexdigest()[:12]
    kept = reports / f"{name}.{digest}.json"
    if not kept.exists():
        print(f"solving {name}", file=sys.stderr)
        arguments = ["solve", str(file), "--json", "--quiet", "--threads", str(threads)]
        done = subprocess.run([command, *arguments], stdout=subprocess.PIPE, check=False)
        if done.returncode != 0:
            sys.exit(f"{file}: the command ended with status {done.returncode}")
        kept.parent.mkdir(parents=True, exist_ok=True)
        kept.write_bytes(done.stdout)
    report = json.loads(kept.read_bytes())
    problem = tomllib.loads(file.read_text(encoding="utf-8"))
    geometry = problem["geometry"]
    return Run(
        title=problem["title"].removeprefix("Example "),
        axes=1 + len(geometry.get("box") or geometry["degrees"]),
        steps=[Step.from_json(step) for step in report["steps"]],
        caveats=[caveat.split(":")[0] for caveat in report["caveats"]],
    )
