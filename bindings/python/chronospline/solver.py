"""The solver."""

import os
from collections.abc import Callable, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from . import _convert as convert
from . import _raw as raw
from ._calls import Callback, dispatch
from ._convert import Floats
from ._options import Option, key_of, set_option
from ._owner import expect
from ._writer import Writer
from .problem import Problem
from .records import Progress
from .report import Report, read_array, read_report

_PROGRESS, _INTERRUPT = raw.chs_progress_fn(dispatch), raw.chs_interrupt_fn(dispatch)
_EVENTS = {event.value: event for event in raw.Event}


class Solver(Writer):
    """A problem with its options, its current mesh, and all that was computed on it.

    It computes without the GIL, and Ctrl-C stops it. Callables run on the thread that called it.
    """

    def __init__(self, problem: Problem, **options: Option) -> None:
        """A solver with `options` as for `set_options`. Later changes to `problem` do not reach it."""
        expect(problem, Problem, "problem")
        self._fields = list(problem._given.values())
        self._start(raw.chs_solver_new(problem._handle), options)

    @classmethod
    def read(cls, path: str | os.PathLike[str], **options: Option) -> Self:
        """The solver for a problem file, with `options` over those of the file."""
        return cls.__new__(cls)._start(raw.chs_solver_read(os.fspath(path)), options)

    @classmethod
    def parse(
        cls, content: str, directory: str | os.PathLike[str] = ".", **options: Option
    ) -> Self:
        """Like `read`, from the text of a problem file. Its paths are relative to `directory`."""
        return cls.__new__(cls)._start(raw.chs_solver_parse(content, os.fspath(directory)), options)

    @classmethod
    def load(
        cls, path: str | os.PathLike[str], problem: Problem | None = None, **options: Option
    ) -> Self:
        """The solver in a checkpoint, with `options` over the saved ones. `run` goes on from there.

        The saved `problem` is needed only to go on computing with callables.
        """
        solver, handle = cls.__new__(cls), raw.chs_problem()
        if problem is not None:
            expect(problem, Problem, "problem")
            solver._fields, handle = list(problem._given.values()), problem._handle
        return solver._start(raw.chs_solver_load(os.fspath(path), handle), options)

    def _start(self, handle: raw.chs_solver, options: dict[str, Option]) -> Self:
        self._handle = handle
        self.set_interrupt(None)
        self.set_options(**options)
        return self

    def set_options(self, **options: Option) -> None:
        """Sets options, in order. If the library refuses one, those before it stay.

        A keyword is a key of `chronospline.options()` with `_` for the dot, such as
        `solver_method`. The sections `adapt`, `splines` and `run` may be left out: `tolerance`,
        `degree`, `threads`. A new value under `splines` starts again from the first mesh.
        """
        for key, value in [(key_of(keyword), value) for keyword, value in options.items()]:
            set_option(self._handle, key, value)

    def set_interrupt(self, should_stop: Callable[[], object] | None) -> None:
        """Sets or removes a hook that is asked about every 100 ms while this solver works.

        A true result stops the call with `CancelledError`. Ctrl-C needs no hook.
        """
        # C always has a hook, because Python handles signals only while it runs.
        callback = Callback(lambda: should_stop is not None and bool(should_stop()))
        raw.chs_solver_set_interrupt(self._handle, _INTERRUPT, callback.user, None)
        self._interrupt = callback

    def distribute(self, communicator: int = -1) -> tuple[int, int]:
        """Shares all later work among MPI ranks, and gives this one's number and the number of all.

        `communicator` is `comm.py2f()` in mpi4py; by default it is all processes.
        """
        raw.chs_solver_distribute(self._handle, communicator)
        return raw.chs_solver_size(self._handle, "rank"), raw.chs_solver_size(self._handle, "ranks")

    def run(self, progress: Callable[[Progress], object] | None = None) -> bool:
        """Solves, bounds and refines, from the current mesh until the tolerance or a limit.

        It gives False if a limit stopped it short of the tolerance; the last step and its bound
        are there all the same. `progress` follows the run, and cancels it by returning True.
        """
        if progress is None:
            return bool(raw.chs_solver_run(self._handle, None, None))

        def tell(event: int, *state: Any) -> bool:
            # A newer library may have more events.
            answer = progress(Progress(_EVENTS[event], *state)) if event in _EVENTS else None
            # Not any true value: a callable that ends in `file.write` does not mean to cancel.
            return answer is True or answer is np.True_

        callback = Callback(tell)
        return bool(raw.chs_solver_run(self._handle, _PROGRESS, callback.user))

    @property
    def report(self) -> Report:
        """A copy of the report as it is now."""
        return read_report(self._handle)

    @property
    def slab_times(self) -> tuple[float, float]:
        """The first and the last time of the current slab, on which `evaluate` works."""
        first, last = read_array(self._handle, "solution.times").tolist()
        return first, last

    def report_json(self) -> str:
        """The report as the command writes it."""
        return raw.chs_solver_report_text(self._handle, "json")

    def evaluate(self, *coordinates: ArrayLike, quantity: str | Sequence[str] = "value") -> Floats:
        """The solution at physical points, as `evaluate(x, y, t)` in 2D. The arrays broadcast.

        `quantity` is "value", "gradient", "rate", "hessian", "position" or "time", or a list of
        them; with "improved." in front, it means the bracket's solution of higher degree. If that
        is more than one number per point, the result has one more axis at the end.
        """
        names, x, t, values = self._arrays(quantity, coordinates)
        raw.chs_solver_evaluate(self._handle, names, x, t, values)
        return _squeezed(values)

    def evaluate_parameters(
        self, *parameters: ArrayLike, quantity: str | Sequence[str] = "value", patch: int = 0
    ) -> Floats:
        """Like `evaluate`, at parameters of a patch and of the current slab, all from 0 to 1."""
        names, xi, tau, values = self._arrays(quantity, parameters)
        raw.chs_solver_evaluate_parameters(self._handle, names, patch, xi, tau, values)
        return _squeezed(values)

    def _arrays(
        self, quantity: str | Sequence[str], coordinates: Sequence[ArrayLike]
    ) -> tuple[str, Floats, Floats, Floats]:
        axes = [*"xyz"[: self.size("dimension")], "t"]
        if len(coordinates) != len(axes):
            raise TypeError(f"expected one argument each for {', '.join(axes)}")
        *space, time = np.broadcast_arrays(*map(convert.floats, coordinates, axes))
        names = quantity if isinstance(quantity, str) else ",".join(quantity)
        width = raw.chs_solver_quantity_width(self._handle, names)
        return names, np.stack(space, axis=-1), time, np.empty((*time.shape, width))

    def _summary(self) -> str:
        sizes = (f"{name}={self.size(name)}" for name in ("unknowns", "cells", "levels", "steps"))
        return ", ".join([f"{self.size('dimension')}D", *sizes])


def _squeezed(values: Floats) -> Floats:
    # The empty index turns an array of no axes into a number.
    return (values[..., 0] if values.shape[-1] == 1 else values)[()]
