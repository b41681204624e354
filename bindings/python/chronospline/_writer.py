"""The part of a solver that makes files and figures."""

import os

from numpy.typing import ArrayLike

from . import _raw as raw
from ._stepper import Stepper
from .errors import BadHandleError, BusyError, Error
from .plotting import Figure, Page, Setting, figure_from, page_from, report_html, view_settings
from .report import read_report


class Writer(Stepper):
    """The methods of `Solver` that show a result, hand it on, or save it."""

    def write(self, path: str | os.PathLike[str], times: ArrayLike = ()) -> None:
        """Writes a result in the format that the end of `path` names.

        - .pvd: a series for ParaView at `times`, by default 21 equal ones.
        - .vtu, .xml: one time for ParaView or G+Smo; by default all of the current slab.
        - .csv, .json, .html: the outputs over time, the report, or the report as a page.
        """
        raw.chs_solver_write(self._handle, os.fspath(path), times)

    def plot(self, subject: str = "solution", **view: Setting) -> Figure:
        """A figure, to `save` or `show`, or for a notebook.

        `subject` is "solution", "mesh", "convergence", "slabs", "timing", "outputs", "outputs.NAME"
        or "geometry"; in 1+1 also "space_time" or "space_time_mesh". `view` takes `time`, `min` and
        `max`, and in 3D `azimuth`, `elevation`, `cut`, and `cut_x` to `cut_z`.
        """
        settings = view_settings(**view)
        return figure_from(lambda path: raw.chs_solver_draw(self._handle, path, subject, settings))

    def page(self, title: str = "", **view: Setting) -> Page:
        """The report as one HTML page, to `save` or for a notebook. `view` is as for `plot`."""
        settings = view_settings(**view)
        return page_from(
            lambda path: raw.chs_solver_write_html(self._handle, path, title, settings)
        )

    def save(self, path: str | os.PathLike[str]) -> None:
        """Saves a checkpoint, for `Solver.load`."""
        raw.chs_solver_save(self._handle, os.fspath(path))

    def keep_checkpoint(self, path: str | os.PathLike[str] | None, seconds: float = 60) -> None:
        """Makes later runs save a checkpoint: after their first step, after steps at least
        `seconds` apart, and at their end. None ends that."""
        raw.chs_solver_keep_checkpoint(self._handle, os.fspath(path or ""), seconds)

    def keep_series(self, path: str | os.PathLike[str] | None, times: ArrayLike = ()) -> None:
        """Makes later runs `write` a .pvd series after each slab of time. None ends that."""
        raw.chs_solver_keep_series(self._handle, os.fspath(path or ""), times)

    def keep_slabs(self, keep: bool = True) -> None:
        """Makes later runs keep earlier slabs of time in memory, for `plot` and `page`."""
        raw.chs_solver_keep_slabs(self._handle, bool(keep))

    def _repr_html_(self) -> str | None:
        """The verdict and the steps, and the solution if there is one."""
        try:
            verdict = report_html(read_report(self._handle))
        except (BadHandleError, BusyError):
            return None
        try:
            return verdict + self.plot().svg
        except Error:
            return verdict
