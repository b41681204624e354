"""Runs on several MPI ranks, against one rank and against the serial run."""

import math
import re
from functools import cache, partial
from pathlib import Path
from typing import Any

from benchmarks import ours
from benchmarks.bench import Bench
from benchmarks.process import Failed
from benchmarks.report import Row, times
from benchmarks.rows.costs import HOT_SPOT

MANY = 8
# The projection: its unknowns and ranks, and the network that it assumes.
UNKNOWNS, RANKS = 1e9, 1024
LATENCY, BANDWIDTH = 2e-6, 5e9


def _whole_runs(bench: Bench) -> dict[str, tuple[Path, ours.Options]]:
    cube = {"adapt.relative_tolerance": bench.size(0.03, 0.3), "adapt.max_unknowns": 1e6}
    return {
        "2+1": (HOT_SPOT, {"adapt.relative_tolerance": bench.size(2e-3, 0.2)}),
        "3+1": (ours.unit_box(bench, 3), cube),
    }


def speed(bench: Bench) -> Row:
    """Whole adaptive runs with one thread per process."""
    row, records = Row(), []

    @cache
    def seconds(axes: str) -> list[float]:
        file, options = _whole_runs(bench)[axes]
        runs = [ours.solve(bench, file, options, 1, ranks=ranks) for ranks in (2, 1, 0)][::-1]
        names = ("serial, s", "one rank, s", "two ranks, s")
        walls = [run.wall for run in runs]
        own = {"axes": axes, "unknowns": runs[0].unknowns}
        records.append(own | dict(zip(names, walls, strict=True)))
        return walls

    def gain(axes: str) -> tuple[str, bool]:
        ratio = seconds(axes)[1] / seconds(axes)[2]
        return times(ratio), ratio >= 1.6

    def overhead(axes: str) -> tuple[str, bool]:
        ratio = seconds(axes)[1] / seconds(axes)[0]
        return times(ratio), ratio <= 1.5

    for axes in ("2+1", "3+1"):
        row.judge(f"two ranks against one, {axes}", "≥ 1.6 ×", partial(gain, axes))
        row.judge(f"one rank's time against serial, {axes}", "≤ 1.5 ×", partial(overhead, axes))
    row.explain("Adaptive runs with default options, timed with the start of MPI.", records)
    return row


@cache
def _step(bench: Bench, axes: str, ranks: int) -> ours.Run:
    if axes == "2+1":
        file, mesh = ours.THREE_LEVELS, {"splines.cells": bench.size(96, 16)}
    else:
        file, mesh = ours.unit_box(bench, 3), {"splines.cells": bench.size([40, 40, 40, 24], 6)}
    return ours.solve(bench, file, {**ours.COLD, **mesh}, 1, timed=False, ranks=ranks)


def _numbers(run: ours.Run, pattern: str) -> list[int]:
    if not (found := re.search(pattern.replace("#", r"(\d+)"), run.said)):
        raise Failed(f'the run did not say "{pattern}"')
    return [int(number) for number in found.groups()]


def many(bench: Bench) -> Row:
    """One step on more ranks than there need be cores."""
    row, records = Row(), []

    def steps(axes: str) -> tuple[str, bool]:
        runs = [_step(bench, axes, ranks) for ranks in (1, MANY)]
        counts = [run.steps[0]["iterations"] for run in runs]
        records.extend(
            {"axes": axes, "ranks": ranks, "unknowns": run.unknowns, "GMRES steps": count}
            | {"peak of a rank, GB": run.peak_bytes / 1e9}
            for ranks, run, count in zip((1, MANY), runs, counts, strict=True)
        )
        return times(counts[1] / counts[0]), counts[1] <= 1.5 * counts[0]

    def balance(axes: str) -> tuple[str, bool]:
        run = _step(bench, axes, MANY)
        mean = run.steps[0]["cells"] / MANY
        worst = max(abs(cells / mean - 1) for cells in _numbers(run, "had # to # cells"))
        return f"{worst:.1%}", worst <= 0.1

    def memory(axes: str) -> tuple[str, bool]:
        ratio = _step(bench, axes, MANY).peak_bytes / _step(bench, axes, 1).peak_bytes
        return times(ratio), ratio <= 0.25

    for axes in ("2+1", "3+1"):
        place = f"on {MANY} ranks, {axes}"
        row.judge(f"GMRES steps {place}, against one", "≤ 1.5 ×", partial(steps, axes))
        row.judge(f"cells per rank {place}, from the mean", "≤ 10%", partial(balance, axes))
        row.judge(f"peak memory of a rank {place}, against one", "≤ 0.25 ×", partial(memory, axes))
    row.explain("Assembly, solve and first majorant of degree 2.", records)
    return row


def _project(bench: Bench, axes: str) -> dict[str, Any]:
    one, two, eight = (_step(bench, axes, ranks) for ranks in (1, 2, MANY))
    size, dimension = one.unknowns, int(axes[0])
    messages, sent, reductions, reduced = _numbers(
        eight, "# messages of # bytes, # reductions of # bytes"
    )
    # A cost that is `each + shared / ranks` follows from two numbers of ranks.
    base = ours.solve(bench, ours.unit_box(bench, 1), ours.COLD, 1, timed=False, ranks=MANY)
    held = [(run.peak_bytes - base.peak_bytes) / size for run in (one, eight)]
    each_bytes = (MANY * held[1] - held[0]) / (MANY - 1)
    each_time = max(2 * two.seconds() - one.seconds(), 0) / size
    shared_time = one.seconds() / size - each_time
    growth = UNKNOWNS / size
    # Messages are taken to grow with a rank's unknowns. A grid more for each halving adds to them.
    grids = math.log2(UNKNOWNS) / math.log2(size)
    waits = grids * (messages * 3 ** (dimension - 1) + reductions * 2 * math.log2(RANKS))
    return {
        "measured: shared work, µs per unknown": 1e6 * shared_time,
        "measured: work of every rank, µs per unknown": 1e6 * each_time,
        "measured: shared memory, bytes per unknown": held[0] - each_bytes,
        "measured: memory of every rank, bytes per unknown": each_bytes,
        "measured: the same, per cell": each_bytes * size / one.steps[0]["cells"],
        "measured: messages of a rank": messages,
        "measured: their bytes per unknown of that rank": sent * MANY / size,
        "measured: reductions": reductions,
        "measured: their bytes per unknown": reduced / size,
        "projected: shared work, s": shared_time * UNKNOWNS / RANKS,
        "projected: work of every rank, s": each_time * UNKNOWNS,
        "projected: messages, s": waits * LATENCY + sent * growth * MANY / RANKS / BANDWIDTH,
        "projected: reductions of whole vectors, s": 2 * reduced * growth / BANDWIDTH,
        "projected: shared memory per rank, GB": (held[0] - each_bytes) * UNKNOWNS / RANKS / 1e9,
        "projected: memory of every rank, GB": each_bytes * UNKNOWNS / 1e9,
    }


def projection(bench: Bench) -> Row:
    """The cost model of docs/cluster.md."""
    row, (flat, solid) = Row(), (_project(bench, axes) for axes in ("2+1", "3+1"))
    records = [{"for one step": name, "2+1": flat[name], "3+1": solid[name]} for name in flat]
    row.explain(f"A projection to {UNKNOWNS:.0e} unknowns on {RANKS:,} ranks.", records)
    return row
