"""Problems in physical units with default settings, as whole processes."""

from functools import cache, partial
from typing import Any

from benchmarks import ours, peers
from benchmarks.bench import ROOT, Bench
from benchmarks.box_stepper.settings import RACES
from benchmarks.process import Failed, NotRun
from benchmarks.report import Row, figure, times

ORDINARY = ROOT / "tests" / "ordinary"
IN_TWO_AXES = (
    "foam_block",
    "heated_strip",
    "quench_bar",
    "shocked_pipe",
    "stepped_bar",
    "switched_heater",
)
STEPPER_LIMIT = 300
# The stepper's error may be this much above the tolerance, so that no near miss weakens it.
LENIENCE = 1.1
# Nobody waits for a run that is this short, in seconds.
AT_ONCE = 0.3


def _converged(bench: Bench, problem: str, tolerance: float | None) -> ours.Run:
    options = {} if tolerance is None else {"adapt.relative_tolerance": tolerance}
    options = bench.size(options, {"adapt.relative_tolerance": 0.5})
    run = ours.solve(bench, ORDINARY / f"{problem}.toml", options)
    if run.report["outcome"] != "converged" or not run.report["guaranteed"]:
        raise Failed(f"{problem} did not converge with a guarantee")
    return run


@cache
def _stepper(bench: Bench, name: str) -> dict[str, Any]:
    if name not in RACES:
        raise NotRun(f"the stepper has no settings for {name}")
    arguments = [name, "--threads", bench.threads]
    ended = peers.python("ngsolve", "box_stepper", arguments, STEPPER_LIMIT)
    if ended.stopped:
        raise Failed(f"the stepper passed the limit of {ended.stopped}")
    result = ended.json_lines()[0]
    if not result["error"] <= LENIENCE * RACES[name].tolerance:
        raise Failed(f"the stepper's settings miss the tolerance of {name}")
    return result


def boxes(bench: Bench) -> Row:
    """The time until our bound meets a tolerance, against that until the stepper's error does."""
    row, records = Row(), []

    def race(name: str, most: float) -> tuple[str, bool]:
        problem, tolerance = RACES[name].problem, RACES[name].tolerance
        stepper, run = _stepper(bench, name), _converged(bench, problem, tolerance)
        ratio = run.wall / stepper["seconds"]
        records.append(
            {
                "problem": f"`{problem}`",
                "tolerance": f"{tolerance:.1%}",
                "stepper": f"order {stepper['order']}, {stepper['steps']} steps",
                "its error": f"{stepper['error']:.2%}",
                "its seconds": stepper["seconds"],
                "our unknowns": run.unknowns,
                "our seconds": run.wall,
                "ratio": ratio,
            }
        )
        return times(ratio), ratio <= most

    for name, most in (
        ("quench_block", 1),
        ("stepped_bar", 3),
        ("rough_weld", 2),
        ("fine_weld", 1),
    ):
        measure = f"`{RACES[name].problem}` to {RACES[name].tolerance:.1%}, over the stepper's time"
        row.judge(measure, f"≤ {most} ×", partial(race, name, most))
    row.tabulate(records)
    return row


def plane(bench: Bench) -> Row:
    """The problems in 2+1 whose energy is finite."""
    row, records = Row(), []

    def is_quick(problem: str) -> tuple[str, bool]:
        run = _converged(bench, problem, None)
        records.append({"problem": f"`{problem}`", "unknowns": run.unknowns, "seconds": run.wall})
        if run.wall <= AT_ONCE or problem not in RACES:
            return f"{figure(run.wall)} s", run.wall <= AT_ONCE
        ratio = run.wall / _stepper(bench, problem)["seconds"]
        return f"{figure(run.wall)} s, {times(ratio)}", ratio <= 3

    for problem in IN_TWO_AXES:
        row.judge(
            f"`{problem}`", f"≤ {AT_ONCE} s, or ≤ 3 × the stepper", partial(is_quick, problem)
        )
    row.tabulate(records)
    return row


def memory(bench: Bench) -> Row:
    """The peak of an adaptive run in 3+1."""
    row = Row()

    def per_unknown() -> tuple[str, bool]:
        run = _converged(bench, "weld", RACES["fine_weld"].tolerance)
        size = run.peak_bytes / run.unknowns
        row.say(
            f"The run ends with {run.unknowns:,} unknowns. Its peak is"
            f" {figure(run.peak_bytes / 1e9)} GB, or {figure(size)} bytes per unknown."
        )
        return f"{figure(size)} bytes", size <= 2000

    row.judge("peak memory per unknown of an adaptive 3+1 run", "≤ 2,000 bytes", per_unknown)
    return row
