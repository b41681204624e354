"""Beside the first release, and a moving domain beside one at rest."""

import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from benchmarks import ours
from benchmarks.bench import ROOT, Bench
from benchmarks.process import NotRun
from benchmarks.report import Row, figure, times
from benchmarks.rows.everyday import ORDINARY
from benchmarks.rows.hardware import rates

EXAMPLES = ROOT / "examples"
ONE_STEP: ours.Options = {"adapt.max_steps": 0, "bound.bracket": "never", "bound.identity": "false"}


def _mesh(bench: Bench, degree: int, cells: object) -> ours.Options:
    return {**ONE_STEP, "splines.degree": degree, "splines.cells": bench.size(cells, 8)}


def _released(bench: Bench) -> Bench:
    if "CHRONOSPLINE_RELEASED" not in os.environ:
        raise NotRun("CHRONOSPLINE_RELEASED is not set")
    return replace(bench, command=Path(os.environ["CHRONOSPLINE_RELEASED"]).resolve())


def _solving(run: ours.Run) -> float:
    return run.seconds("solve", step=0)


def _bounding(run: ours.Run) -> float:
    return run.seconds("bound", step=0)


def _without_outputs(bench: Bench, file: Path) -> Path:
    """A copy of a problem file up to its first output, whose time would count as the bound's."""
    copy = bench.output / file.name
    copy.write_text(file.read_text(encoding="utf-8").partition("[[output]]")[0], encoding="utf-8")
    return copy


def released(bench: Bench) -> Row:
    """The same files and options for both."""
    row, records = Row(), []
    bar, block = (
        _without_outputs(bench, ORDINARY / f"quench_{name}.toml") for name in ("bar", "block")
    )
    bend = _without_outputs(bench, EXAMPLES / "thermal_shock.toml")
    cases: list[tuple[str, Path, ours.Options, Callable[[ours.Run], float], int]] = [
        ("the solve on a box, 2+1", bar, _mesh(bench, 2, 98), _solving, 20),
        ("the majorant on a box, 2+1", bar, _mesh(bench, 3, 48), _bounding, 10),
        ("the majorant on a box, 3+1", block, _mesh(bench, 3, 12), _bounding, 10),
        ("the majorant on a ring, 2+1", ours.THREE_LEVELS, _mesh(bench, 2, 32), _bounding, 3),
        ("the majorant on a pipe bend, 3+1", bend, _mesh(bench, 2, [12, 6, 10, 16]), _bounding, 3),
        (
            "`examples/moving_source.toml`",
            EXAMPLES / "moving_source.toml",
            {},
            lambda run: run.wall,
            5,
        ),
    ]

    def gain(
        name: str,
        file: Path,
        options: ours.Options,
        seconds: Callable[[ours.Run], float],
        least: int,
    ) -> tuple[str, bool]:
        before, now = (ours.solve(which, file, options) for which in (_released(bench), bench))
        ratio = seconds(before) / seconds(now)
        records.append(
            {
                "case": name,
                "unknowns": now.unknowns,
                "first release, s": seconds(before),
                "today, s": seconds(now),
                "ratio": ratio,
            }
        )
        return times(ratio), ratio >= least

    def share_of_peak() -> tuple[str, bool]:
        run = ours.solve(bench, bar, _mesh(bench, 2, 98))
        # Into the eigenvectors of two axes and back, with a multiplication and an addition each.
        flops = 8 * run.unknowns ** (4 / 3)
        share = flops / _solving(run) / rates(bench, bench.threads)["flops"]
        row.say(
            f"Over that solve, its dense products amount to {figure(100 * share)}% of the peak rate."
        )
        return f"{share:.1%}", share >= 0.3

    for case in cases:
        row.judge(f"{case[0]}, against the first release", f"≥ {case[-1]} ×", partial(gain, *case))
    row.tabulate(records)
    row.judge("that solve, against the machine's peak rate", "≥ 30%", share_of_peak)
    return row


def motion(bench: Bench) -> Row:
    """A step on a square that is flattened, and on one that stays."""
    row = Row()
    resting = ours.unit_box(bench, 2)
    moving = bench.output / "flattened.toml"
    frame = "[{ time = 1, control_points = [[0, 0], [1.5, 0], [0, 0.7], [1.5, 0.7]] }]"
    text = f"{resting.read_text(encoding='utf-8')}geometry.frame = {frame}\n"
    moving.write_text(text, encoding="utf-8")

    def against_rest() -> tuple[str, bool]:
        runs = [ours.solve(bench, file, _mesh(bench, 3, 16)) for file in (resting, moving)]
        row.tabulate(
            [
                {"domain": name, "unknowns": run.unknowns}
                | {f"{phase}, s": run.seconds(phase) for phase in ("assemble", "solve", "bound")}
                for name, run in zip(("at rest", "moving"), runs, strict=True)
            ]
        )
        ratio = runs[1].seconds() / runs[0].seconds()
        return times(ratio), ratio <= 4

    row.judge("a step on a moving domain, against one at rest", "≤ 4 ×", against_rest)
    return row
