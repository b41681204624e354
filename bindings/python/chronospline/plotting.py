"""Figures and notebook displays.

The library draws the figures of solvers and geometries itself. Only `Figure.show` and
`plot_report` need matplotlib.
"""

import io
import os
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING

from .errors import InvalidInputError, OutOfOrderError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .report import Report

Setting = float | str | None
"""A value of a view's `time`, `min`, `max`, `azimuth`, `elevation`, `cut` or `cut_x` to `cut_z`."""

_PHASES = ("assemble", "solve", "bound", "refine")


@dataclass(frozen=True)
class Figure:
    """A finished picture. A notebook shows it, and it stays as it is when its solver goes on."""

    svg: str = field(repr=False)
    png: bytes = field(repr=False)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a file that ends in .svg or .png. On an error an earlier file stays."""
        content = {".svg": self.svg.encode(), ".png": self.png}.get(Path(path).suffix.lower())
        if content is None:
            raise InvalidInputError(f"{os.fspath(path)}: a figure's file must end in .svg or .png")
        _replace(Path(path), content)

    def show(self, axes: "Axes | None" = None) -> None:
        """Puts the picture into matplotlib's `axes`, or else into a window of its own."""
        target = axes or _new_axes()
        from matplotlib import image

        target.imshow(image.imread(io.BytesIO(self.png)))
        target.set_axis_off()
        if axes is None:
            from matplotlib import pyplot

            pyplot.show()

    def _repr_svg_(self) -> str:
        return self.svg

    def _repr_png_(self) -> bytes:
        return self.png


@dataclass(frozen=True)
class Page:
    """The report in one HTML file. A notebook shows it, with its slider."""

    html: str = field(repr=False)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the file. On an error an earlier one stays."""
        _replace(Path(path), self.html.encode())

    def _repr_html_(self) -> str:
        # In a frame, the page's styles and the notebook's do not meet.
        return (
            '<iframe title="Chronospline report" sandbox="allow-scripts allow-downloads" '
            f'style="width:100%; height:860px; border:0" srcdoc="{escape(self.html)}"></iframe>'
        )


def view_settings(**view: Setting) -> str:
    """A view as the library reads it, such as "time=0.5,cut=none". None leaves the default."""
    texts = {
        name: value if isinstance(value, str) else repr(float(value))
        for name, value in view.items()
        if value is not None
    }
    return ",".join(f"{name}={text}" for name, text in texts.items())


def figure_from(write: Callable[[str], object]) -> Figure:
    """The figure that `write` puts into the .svg or .png file whose path it gets."""
    return Figure(_written(write, "figure.svg").decode(), _written(write, "figure.png"))


def page_from(write: Callable[[str], object]) -> Page:
    """The page that `write` puts into the .html file whose path it gets."""
    return Page(_written(write, "report.html").decode())


def plot_report(
    report: "Report", subject: str = "convergence", axes: "Axes | None" = None
) -> "Axes":
    """Plots "convergence", "timing" or "outputs.NAME" with matplotlib, and gives the axes.

    Several reports may share `axes`.
    """
    subjects = ["convergence", "timing", *(f"outputs.{name}" for name in report.outputs)]
    if not report.steps:
        raise OutOfOrderError("the report has no step yet: call run or bound first")
    if subject not in subjects:
        raise InvalidInputError(f'a report plots {", ".join(subjects)}, but not "{subject}"')
    axes = axes or _new_axes()
    if subject == "convergence":
        _convergence(report, axes)
    elif subject == "timing":
        _timing(report, axes)
    else:
        _history(report, subject.removeprefix("outputs."), axes)
    axes.legend()
    return axes


def report_html(report: "Report") -> str:
    """A report's verdict and steps, for a notebook."""
    if not report.steps:
        return "<p>No step is bounded yet.</p>"
    claim = "Guaranteed:</b> the error is at most"
    if not report.guaranteed:
        claim = "Not guaranteed:</b> the error is estimated at up to"
    facts = [
        *(f"Caveat: {text}" for text in report.caveats),
        *(f"Assumes: {text}" for text in report.assumptions),
        *(f"Insulated for want of a condition: {side}" for side in report.insulated),
        f"Outcome: {report.outcome or 'no run has ended here'}",
    ]
    rows = [["step", "unknowns", "levels", "lower", "upper", "seconds"]]
    rows += [
        [
            str(index),
            f"{step['unknowns']:,}",
            str(step["levels"]),
            _outward(step["bound.lower"], ROUND_FLOOR) if step["bound.lower"] else "",
            _outward(step["bound.upper"], ROUND_CEILING),
            f"{sum(step[f'seconds.{phase}'] for phase in _PHASES):.3g}",
        ]
        for index, step in enumerate(report.steps)
    ]
    items = "".join(f"<li>{escape(fact)}</li>" for fact in facts)
    table = "".join(f"<tr><td>{'</td><td>'.join(row)}</td></tr>" for row in rows)
    return (
        f"<p><b>{claim} {_outward(report.upper, ROUND_CEILING)} in the energy norm.</p>"
        f"<ul>{items}</ul><table>{table}</table>"
    )


def _outward(bound: float, rounding: str) -> str:
    """Four digits, rounded so that a bound stays one."""
    return f"{Context(prec=4, rounding=rounding).create_decimal_from_float(bound):.3e}"


def _convergence(report: "Report", axes: "Axes") -> None:
    upper = "upper bound" if report.guaranteed else "upper estimate"
    curves = {"bound.upper": upper, "bound.lower": "lower bound", "error.energy": "true error"}
    for name, label in curves.items():
        if steps := [step for step in report.steps if step.get(name, 0) > 0]:
            sizes, values = ([step[key] for step in steps] for key in ("unknowns", name))
            axes.loglog(sizes, values, marker="o", markersize=4, label=label)
    if steps := [step for step in report.steps if step["bound.lower"] > 0]:
        keys = ("unknowns", "bound.lower", "bound.upper")
        sizes, lowers, uppers = ([step[key] for step in steps] for key in keys)
        axes.vlines(sizes, lowers, uppers, color="C2", alpha=0.4, linewidth=10, label="bracket")
    axes.set(xlabel="unknowns", ylabel="error in the energy norm")


def _timing(report: "Report", axes: "Axes") -> None:
    below = [0.0] * len(report.steps)
    for phase in _PHASES:
        seconds = [step[f"seconds.{phase}"] for step in report.steps]
        axes.bar(range(len(seconds)), seconds, bottom=below, label=phase)
        below = [a + b for a, b in zip(below, seconds, strict=True)]
    axes.locator_params(axis="x", integer=True)
    axes.set(xlabel="step", ylabel="seconds")


def _history(report: "Report", name: str, axes: "Axes") -> None:
    history = report.outputs[name]
    # matplotlib reads dollars as mathematics, and leaves a label out that starts with "_".
    axes.plot(history.times, history.values, label=" " + name.replace("$", r"\$"))
    axes.set(xlabel="t")


def _new_axes() -> "Axes":
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError(
            "this needs matplotlib: pip install matplotlib. Solver.plot and Figure.save do not."
        ) from error
    return pyplot.subplots(layout="constrained")[1]


def _written(write: Callable[[str], object], name: str) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, name)
        write(str(path))
        return path.read_bytes()


def _replace(path: Path, content: bytes) -> None:
    path = path.resolve()
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        temporary = Path(folder, path.name)
        temporary.write_bytes(content)
        temporary.replace(path)
