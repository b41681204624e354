"""Beside a time stepper: the time until the true error meets a target."""

import math

from benchmarks import ours, peers
from benchmarks.bench import PEERS, Bench
from benchmarks.process import Failed
from benchmarks.report import Row, figure, times
from benchmarks.stepper.settings import RACES, Race, Settings

STEPPER_LIMIT, SEARCH_LIMIT = 120, 3600
QUICK: ours.Options = {"splines.degree": 2, "splines.cells": 4, "adapt.max_steps": 1}


def seconds_to(run: ours.Run, norm: str, target: float) -> float:
    """The time up to the end of the first step whose true error meets the target, or infinity.

    A run that is not told the solution must prove it, and counts as a whole process.
    """
    if not run.steps[-1].get("error"):
        return run.wall if run.steps[-1]["bound"]["upper"] <= target else math.inf
    steps = zip(run.steps, run.elapsed(), strict=True)
    return next((seconds for step, seconds in steps if step["error"][norm] <= target), math.inf)


def _method(settings: Settings) -> str:
    rule = f"Radau IIA with {settings.stages} stages" if settings.stages else "Crank-Nicolson"
    return f"NGSolve, order {settings.order}, {settings.steps} × {rule}"


def _stepper(bench: Bench, name: str, race: Race, row: Row) -> float:
    flags = ["--quick"] * bench.quick + ["--tune"] * bench.tune
    limit = SEARCH_LIMIT if bench.tune else STEPPER_LIMIT
    ended = peers.python("ngsolve", "stepper", [name, "--threads", bench.threads, *flags], limit)
    if ended.stopped:
        raise Failed(f"the stepper passed the limit of {ended.stopped}")
    results = ended.json_lines()
    records = [
        {
            "stepper": _method(Settings(**result["settings"])),
            "unknowns in space": result["unknowns"],
            "threads": result["threads"],
            "seconds": result["seconds"],
            "error": result["error"],
        }
        for result in results
    ]
    row.say(
        f"The error to reach is {race.target:.4e} in the {race.norm} norm. The stepper uses NGSolve"
        f" {results[0]['version']}, and its first line has the tuned"
        f" `{Settings(**results[0]['settings'])}`."
    )
    row.tabulate(records)
    if not results[0]["error"] <= race.target:
        raise Failed("the stepper's settings miss the target; run with --tune")
    return float(min(r["seconds"] for r in results if r["error"] <= race.target))


def _ours(bench: Bench, name: str, race: Race, row: Row) -> float:
    file, options = PEERS / f"{name}.toml", bench.size({}, QUICK)
    runs = {bench.threads: ours.solve(bench, file, options)}
    # As for the stepper, a small problem may be done sooner on one thread.
    if seconds_to(runs[bench.threads], race.norm, race.target) < 1:
        runs[1] = ours.solve(bench, file, options, 1)
    threads, run = min(runs.items(), key=lambda item: seconds_to(item[1], race.norm, race.target))
    records = [
        {"unknowns": step["unknowns"], "seconds": seconds}
        | ({"error": step["error"][race.norm]} if step.get("error") else {})
        | {"bound": step["bound"]["upper"]}
        for step, seconds in zip(run.steps, run.elapsed(), strict=True)
    ]
    row.say(f"Chronospline takes these steps, on {threads} thread{'s' * (threads > 1)}:")
    row.tabulate(records)
    return seconds_to(run, race.norm, race.target)


def _race(bench: Bench, name: str, measure: str, most: int) -> Row:
    row, race = Row(), RACES[name]

    def against_stepper() -> tuple[str, bool]:
        stepper, own = _stepper(bench, name, race, row), _ours(bench, name, race, row)
        if own == math.inf:
            row.say("Chronospline's run ends before it reaches the error.")
            return "our run ended short of the error", False
        row.say(f"To reach the error, it takes {figure(own / stepper)} times the stepper's time.")
        ratio = times(stepper / own) if own <= stepper else f"{times(own / stepper)} slower"
        return f"{ratio}: {figure(own)} s against {figure(stepper)} s", own / stepper <= most

    row.judge(measure, f"≤ {most} × the stepper's time", against_stepper)
    return row


def moving_source(bench: Bench) -> Row:
    """A spot that is fine at each time in a small part of the domain only."""
    return _race(bench, "moving_source", "a narrow moving source to 1e-3, our bound included", 3)


def example_5(bench: Bench) -> Row:
    """A smooth problem, which suits elements of high order."""
    return _race(bench, "example_5", "Example 5 to the paper's error, our bound included", 1)
