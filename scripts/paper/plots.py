"""Convergence plots: errors and majorants against unknowns."""

import io
import re
from pathlib import Path

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import NullLocator
from printed import PRINTED, default_name
from runs import Runs

EXAMPLES = ["1", "2-1", "2-2", "3", "4a", "4b", "4c", "5"]
# Text stays text and identifiers are fixed, so that the files are small and reproducible.
STYLE = {"svg.fonttype": "none", "svg.hashsalt": "chronospline", "font.size": 9}
FOLDERS = {"default": "default settings", "as-printed": "the paper's settings", "studies": "study"}


def _is_of(example: str, name: str) -> bool:
    return f"{name.rpartition('/')[2]}-".startswith(f"{example}-")


def _frame(axes: Axes, title: str) -> None:
    axes.set(title=f"Example {title}", xscale="log", yscale="log", xlabel="unknowns")
    axes.xaxis.set_minor_locator(NullLocator())
    axes.yaxis.set_minor_locator(NullLocator())
    axes.grid(color="0.9")


def _draw_run(axes: Axes, runs: Runs, name: str, colour: str, label: str) -> None:
    steps = runs[name].steps
    unknowns = [step.unknowns for step in steps]
    axes.plot(unknowns, [step.gradient for step in steps], ".-", color=colour, label=label)
    axes.plot(unknowns, [step.majorant for step in steps], ":", color=colour)


def _draw_printed(axes: Axes, tables: list[str]) -> None:
    rows = [row for table in tables for row in PRINTED[table]]
    points = [(row.unknowns, row.gradient) for row in rows if row.unknowns]
    if points:
        axes.plot(*zip(*points, strict=True), "kx", label="printed ‖∇e‖")
    else:
        for table in tables:
            label = "last printed ‖∇e‖" if table == tables[0] else None
            axes.axhline(PRINTED[table][-1].gradient, color="k", linewidth=0.8, label=label)


def _save(figure: Figure, file: Path) -> None:
    svg = io.StringIO()
    figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
    # Indentation and digits beyond a hundredth of a point only add to the file's size.
    file.write_text(re.sub(r"(?m)^ +|(?<=\.\d\d)\d{3,}", "", svg.getvalue()), encoding="utf-8")


def per_example(runs: Runs, folder: Path) -> None:
    """One plot for each example, with all its runs."""
    for example in EXAMPLES:
        if (default := runs.get(f"default/{example}")) is None:
            continue
        with mpl.rc_context(STYLE):  # type: ignore[arg-type]
            figure = Figure(figsize=(10, 5), layout="constrained")
            axes = figure.subplots()
            _frame(axes, default.title)
            for index, name in enumerate(name for name in runs if _is_of(example, name)):
                variant = runs[name].title.removeprefix(default.title)
                _draw_run(axes, runs, name, f"C{index}", FOLDERS[name.split("/")[0]] + variant)
            _draw_printed(axes, [table for table in PRINTED if _is_of(example, table)])
            figure.legend(loc="outside right upper", title="‖∇e‖, and dotted its first majorant")
            _save(figure, folder / f"example-{example}.svg")


def overview(runs: Runs, file: Path) -> None:
    """Degree 2 with default settings and with the paper's, one panel for each example."""
    colours = {"default": "C0", "as-printed": "C1"}
    with mpl.rc_context(STYLE):  # type: ignore[arg-type]
        figure = Figure(figsize=(10, 5.4), layout="constrained")
        for index, example in enumerate(EXAMPLES):
            if (default := runs.get(f"default/{example}")) is None:
                continue
            axes = figure.add_subplot(2, len(EXAMPLES) // 2, index + 1)
            _frame(axes, default.title)
            table = next(table for table in PRINTED if default_name(table) == f"default/{example}")
            for folder, stem in (("default", example), ("as-printed", table)):
                if f"{folder}/{stem}" in runs:
                    _draw_run(axes, runs, f"{folder}/{stem}", colours[folder], "")
            _draw_printed(axes, [table])
        keys = [Line2D([], [], color=c, label=f"‖∇e‖, {FOLDERS[f]}") for f, c in colours.items()]
        keys.append(Line2D([], [], color="0.4", linestyle=":", label="first majorant"))
        keys.append(Line2D([], [], color="k", linewidth=0.8, marker="x", label="printed ‖∇e‖"))
        figure.legend(handles=keys, loc="outside lower center", ncols=len(keys), frameon=False)
        _save(figure, file)
