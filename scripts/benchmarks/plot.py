"""The plot of error against time."""

import io
import re
from pathlib import Path

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from benchmarks.report import Row
from benchmarks.stepper.settings import RACES, Race

# Text stays text and identifiers are fixed, so that the file is small and reproducible.
STYLE = {"svg.fonttype": "none", "svg.hashsalt": "chronospline", "font.size": 9}


def _panel(axes: Axes, race: Race, row: Row) -> None:
    def curve(side: str, key: str, style: str, label: str) -> None:
        records = [record for record in row.raw if side in record and key in record]
        points = [(record["seconds"], record[key]) for record in records]
        points.sort(key=lambda point: point[0])
        axes.plot([x for x, _ in points], [y for _, y in points], style, label=label)

    curve("bound", "error", "C0.-", "Chronospline, true error")
    curve("bound", "bound", "C0:", "its guaranteed bound")
    curve("stepper", "error", "C1s", "NGSolve with time steps, true error")
    axes.axhline(race.target, color="k", linewidth=0.8, label="error to reach")
    axes.set(title=race.title, xscale="log", yscale="log", xlabel="seconds")
    axes.set(ylabel=f"error in the {race.norm} norm")
    axes.xaxis.set_minor_locator(NullLocator())
    axes.yaxis.set_minor_locator(NullLocator())
    axes.grid(color="0.9")


def error_against_time(races: dict[str, Row], file: Path) -> None:
    """A panel for each race."""
    with mpl.rc_context(STYLE):  # type: ignore[arg-type]
        figure = Figure(figsize=(9, 3.8), layout="constrained")
        for index, (name, row) in enumerate(races.items()):
            _panel(figure.add_subplot(1, len(races), index + 1), RACES[name], row)
        keys, labels = figure.axes[0].get_legend_handles_labels()
        figure.legend(keys, labels, loc="outside lower center", ncols=len(keys), frameon=False)
        svg = io.StringIO()
        figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
    # Indentation and digits beyond a hundredth of a point only add to the file's size.
    file.write_text(re.sub(r"(?m)^ +|(?<=\.\d\d)\d{3,}", "", svg.getvalue()), encoding="utf-8")
