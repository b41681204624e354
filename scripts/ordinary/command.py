"""Runs the command on a problem file."""

import json
import subprocess
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
# How long a run that was told to stop may take to write its report, in seconds.
GRACE = 10


@dataclass(frozen=True)
class Run:
    """What one problem file gave."""

    name: str
    seconds: float
    failure: str | None
    """Why the run did not end by itself, if it did not."""
    report: dict[str, Any] = field(repr=False)

    @property
    def outcome(self) -> str:
        """The report's outcome, or the failure."""
        return self.failure or self.report["outcome"]

    @property
    def guaranteed(self) -> bool:
        """Whether the bounds have no caveat."""
        return bool(self.report.get("guaranteed"))

    def line(self) -> str:
        """One row."""
        steps = self.report.get("steps")
        caveats = ",".join(caveat.split(":")[0] for caveat in self.report.get("caveats", []))
        return (
            f"{self.name:36} {self.outcome:14} "
            f"{'guaranteed' if self.guaranteed else caveats or '-':16} "
            f"{steps[-1]['unknowns'] if steps else 0:7} unknowns {self.seconds:6.1f} s"
        )


@dataclass(frozen=True)
class Command:
    """The program, a limit in seconds for each run, and options as KEY=VALUE."""

    path: Path
    limit: float
    settings: Sequence[str] = ()

    def refusal(self, file: Path) -> str | None:
        """Why a file is bad input, if it is."""
        arguments = [str(self.path), "check", str(file), "--no-draw"]
        done = subprocess.run(arguments, capture_output=True, text=True, check=False)
        return done.stderr.strip() if done.returncode == 2 else None

    def solve(self, name: str, file: Path) -> Run:
        """Solves a problem file."""
        arguments = [str(self.path), "solve", str(file), "--json", "--quiet"]
        arguments += [word for setting in self.settings for word in ("--set", setting)]
        start, failure = time.monotonic(), None
        with subprocess.Popen(arguments, stdout=subprocess.PIPE) as process:
            try:
                output, _ = process.communicate(timeout=self.limit)
            except subprocess.TimeoutExpired:
                failure, output = "time_limit", stop(process)
        report = json.loads(output) if output and process.returncode in (0, 1) else {}
        if not report.get("outcome"):
            failure = failure or f"exit status {process.returncode}"
        return Run(name, time.monotonic() - start, failure, report)


def stop(process: subprocess.Popen[bytes]) -> bytes:
    """Ends a run, and gives the report of its finished steps if that comes in time."""
    process.terminate()
    try:
        return process.communicate(timeout=GRACE)[0]
    except subprocess.TimeoutExpired:
        process.kill()
        return b""


def slowest(runs: Sequence[Run]) -> str:
    """A line with the five that took longest."""
    five = sorted(runs, key=lambda run: -run.seconds)[:5]
    return "slowest: " + ", ".join(f"{run.name} ({run.seconds:.1f} s)" for run in five)
