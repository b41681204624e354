"""The paper's tables beside runs with its settings, and the studies. Absent runs are left out."""

import math

from printed import PRINTED, Row
from runs import Run, Runs, Step
from table import ABSENT, Table, count, norm, ratio

# A step stands beside a printed row only if their unknowns differ by less than this factor.
COMPARABLE = 2.0
COLUMNS = ["unknowns", "‖∇e‖", "I", "II"]


def _beside(row: Row, run: Run) -> int | None:
    """The index of the step of about the row's size or, if that is not printed, of its number."""
    if (unknowns := row.unknowns) is None:
        return row.refinement - 1 if row.refinement <= len(run.steps) else None
    gap, index = min((abs(math.log(s.unknowns / unknowns)), i) for i, s in enumerate(run.steps))
    return index if gap < math.log(COMPARABLE) else None


def _cells(item: Row | Step) -> list[str]:
    return [count(item.unknowns), norm(item.gradient), ratio(item.first), ratio(item.second)]


def _header(columns: list[str]) -> list[str]:
    first, *others = columns
    return [f"paper: {first}", *others, f"ours: {first}", *others]


def _order(run: Run, index: int) -> float | None:
    """The order of convergence over the last refinement, with h = unknowns^(-1/axes)."""
    if index == 0:
        return None
    before, after = run.steps[index - 1 : index + 1]
    growth = math.log(after.unknowns / before.unknowns)
    return run.axes * math.log(before.gradient / after.gradient) / growth if growth else None


def all_rows(runs: Runs) -> Table:
    """Every printed row."""
    columns = [*COLUMNS, "operator norm", "order"]
    table = Table("all rows", ["example", "refinement", *_header(columns)])
    for name, rows in PRINTED.items():
        if (run := runs.get(f"as-printed/{name}")) is None:
            continue
        for row in rows:
            theirs = [*_cells(row), norm(row.operator), ratio(row.order)]
            ours = [ABSENT] * len(columns)
            if (index := _beside(row, run)) is not None:
                step = run.steps[index]
                ours = [*_cells(step), norm(step.operator), ratio(_order(run, index))]
            table.rows.append([run.title, str(row.refinement), *theirs, *ours])
    return table


def as_printed(runs: Runs) -> Table:
    """The last step of each run with the paper's settings, beside the printed row nearest to it."""
    table = Table("as printed", ["example", *_header(COLUMNS)])
    for name, run in runs.items():
        folder, _, stem = name.partition("/")
        if folder != "as-printed":
            continue
        rows = [row for row in PRINTED.get(stem, []) if _beside(row, run) is not None]
        theirs = _cells(rows[-1]) if rows else [ABSENT] * len(COLUMNS)
        table.rows.append([run.title, *theirs, *_cells(run.steps[-1])])
    return table


def studies(runs: Runs) -> Table:
    """The last step of each run that changes one of the default settings."""
    table = Table("studies", ["example", "unknowns", "‖∇e‖", "I"])
    for name, run in runs.items():
        if name.startswith("studies/") and not name.endswith("all-axes"):
            table.rows.append([run.title, *_cells(run.steps[-1])[:3]])
    return table
