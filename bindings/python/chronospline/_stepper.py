"""The advanced half of a solver: single steps, the mesh, the system, and foreign solutions."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _convert as convert
from . import _raw as raw
from ._calls import Callback, dispatch
from ._convert import Floats, Integers
from ._owner import Owner
from .errors import CallbackError, InvalidInputError
from .records import Cells, Extraction, Functions, Indicators, Marks

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Matrix: TypeAlias = "csr_array[np.float64, tuple[int, int]]"
LinearSolver: TypeAlias = Callable[[Matrix, Floats, Floats], ArrayLike]

_DISPATCH = raw.chs_linear_solver_fn(dispatch)


class Stepper(Owner[raw.chs_solver]):
    """The methods of `Solver` for a host that takes part in the loop."""

    _free = staticmethod(raw.chs_solver_free)
    _linear_solver: Callback | None = None

    def size(self, name: str) -> int:
        """A current size: "dimension", "patches", "steps", "unknowns", "cells", "levels", and once
        they exist "marks", "rows" and "entries"."""
        return raw.chs_solver_size(self._handle, name)

    def assemble(self) -> None:
        """Assembles the linear system on the current mesh."""
        raw.chs_solver_assemble(self._handle)

    def solve(self) -> None:
        """Solves the assembled system. `run` is the whole loop."""
        raw.chs_solver_solve(self._handle)

    def bound(self) -> float:
        """Bounds the current solution's error, adds a step to the report, and gives the bound."""
        raw.chs_solver_bound(self._handle)
        return self._last("bound.upper")

    def bracket(self) -> tuple[float, float]:
        """After `bound`, tightens it with a solution of higher degree. Gives `(lower, upper)`."""
        raw.chs_solver_bracket(self._handle)
        return self._last("bound.lower"), self._last("bound.upper")

    def identity(self) -> float:
        """After `bound`, adds the right side of the error identity to the step, and gives it."""
        raw.chs_solver_identity(self._handle)
        return self._last("bound.identity")

    def record(self) -> None:
        """After `bound`, adds the outputs and the energy balance to the report, as a run does."""
        raw.chs_solver_record(self._handle)

    def _last(self, name: str) -> float:
        return raw.chs_solver_report_value(self._handle, name, -1)

    def indicators(self) -> Indicators:
        """After `bound`, the squared error indicators, in the order of `cells`."""
        count = self.size("cells")
        indicators = Indicators(np.empty(count), np.empty(count))
        raw.chs_solver_indicators(self._handle, *indicators)
        return indicators

    def mark(self) -> None:
        """Marks cells by the indicators."""
        raw.chs_solver_mark(self._handle)

    def marks(self) -> Marks:
        """The current marks."""
        count = self.size("marks")
        marks = Marks(_integers(count), _integers(count))
        raw.chs_solver_marks(self._handle, *marks)
        return marks

    def set_marks(self, cells: ArrayLike, axes: ArrayLike = raw.Axes.ALL) -> None:
        """Marks the cells with these numbers, with one `Axes` for all of them or one for each."""
        cells, axes = convert.integers(cells, "cells"), convert.integers(axes, "axes")
        axes = axes if axes.ndim else np.full(cells.size, axes)
        raw.chs_solver_set_marks(self._handle, cells, axes)

    def refine(self) -> None:
        """Refines the marked cells. The new mesh has no system, solution or marks yet."""
        raw.chs_solver_refine(self._handle)

    def cells(self) -> Cells:
        """The active cells of the current mesh. Their order here numbers them."""
        count, axes = self.size("cells"), self.size("dimension") + 1
        cells = Cells(_integers(count), _integers(count), np.empty((count, axes, 2)))
        raw.chs_solver_cells(self._handle, *cells)
        return cells

    def degrees(self) -> Integers:
        """The degree of the current splines on each axis."""
        degrees = _integers(self.size("dimension") + 1)
        raw.chs_solver_degrees(self._handle, degrees)
        return degrees

    def functions(self) -> Functions:
        """The basis functions. Their order here numbers them."""
        count, axes = self.size("unknowns"), self.size("dimension") + 1
        functions = Functions(_integers(count), _integers(count), _integers(count, axes))
        raw.chs_solver_functions(self._handle, *functions)
        return functions

    def coefficients(self) -> Floats:
        """The current solution's coefficients, in the order of `functions`."""
        coefficients = np.empty(self.size("unknowns"))
        raw.chs_solver_coefficients(self._handle, coefficients)
        return coefficients

    def extraction(self, cell: int) -> Extraction:
        """The Bézier extraction of the cell with this number."""
        rows, columns = raw.chs_solver_extraction_shape(self._handle, cell)
        extraction = Extraction(_integers(rows), np.empty((rows, columns)))
        raw.chs_solver_extraction(self._handle, cell, *extraction)
        return extraction

    def matrix(self) -> Matrix:
        """After `assemble`, the matrix of the free coefficients, for SciPy."""
        rows, entries = self.size("rows"), self.size("entries")
        arrays = _integers(rows + 1), _integers(entries), np.empty(entries)
        raw.chs_solver_matrix(self._handle, *arrays)
        return _sparse(*arrays)

    def right_side(self) -> Floats:
        """After `assemble`, the right side, with the fixed coefficients moved into it."""
        values = np.empty(self.size("rows"))
        raw.chs_solver_right_side(self._handle, values)
        return values

    def row_functions(self) -> Integers:
        """After `assemble`, the basis function behind each row and column of the system."""
        functions = _integers(self.size("rows"))
        raw.chs_solver_row_functions(self._handle, functions)
        return functions

    def set_linear_solver(self, solve: LinearSolver | None) -> None:
        """Lets `solve(matrix, right_side, guess)` give the solution of the scheme's systems.

        The bounds hold however inexact it is. None goes back to the library's solver.
        """
        callback = None if solve is None else Callback(_with_scipy(solve))
        hook, user = (_DISPATCH, callback.user) if callback else (None, None)
        raw.chs_solver_set_linear_solver(self._handle, hook, user, None)
        self._linear_solver = callback

    def set_solution(self, coefficients: ArrayLike) -> None:
        """Takes any spline of the current space as the solution, for `bound` to certify."""
        raw.chs_solver_set_solution(self._handle, _vector(coefficients))

    def set_free_solution(self, coefficients: ArrayLike) -> None:
        """Takes a solution of the assembled system."""
        raw.chs_solver_set_free_solution(self._handle, _vector(coefficients))

    def set_tensor_solution(self, coefficients: ArrayLike) -> None:
        """Takes a tensor-product spline on a mesh of one level as the solution.

        The array has the shape `(n1, ..., nd, nt)`, or is flat: with the first axis fastest, then
        the patch, and time slowest. Several patches need the flat form.
        """
        array = convert.floats(coefficients, "coefficients")
        if array.ndim > 1:
            if self.size("patches") > 1:
                raise InvalidInputError("the coefficients of several patches must be a flat array")
            shape = tuple(int(last) + 1 for last in self.functions().indices.max(axis=0))
            if array.shape != shape:
                raise InvalidInputError(f"expected the shape {shape}, not {array.shape}")
        raw.chs_solver_set_tensor_solution(self._handle, array.ravel(order="F"))

    def set_time_steps(self, times: ArrayLike, coefficients: ArrayLike) -> None:
        """Takes a time stepper's result as the solution, joined linearly in time.

        `coefficients[k]` is the spline in space at `times[k]`, flat as for `set_tensor_solution`,
        on the mesh of the options `degree` and `cells`. The solver starts again on that mesh.
        """
        times, array = convert.floats(times, "times"), convert.floats(coefficients, "coefficients")
        if array.ndim != 2 or len(array) != times.size:
            expected = f"one row for each of {times.size} times"
            raise InvalidInputError(f"expected {expected}, not the shape {array.shape}")
        raw.chs_solver_set_time_steps(self._handle, times, array)


def _integers(*shape: int) -> Integers:
    return np.empty(shape, np.int64)


def _vector(coefficients: ArrayLike) -> Floats:
    array = convert.floats(coefficients, "coefficients")
    if array.squeeze().ndim > 1:
        raise InvalidInputError(f"coefficients must be a vector, not of the shape {array.shape}")
    return array


def _sparse(row_starts: Integers, columns: Integers, values: Floats) -> Matrix:
    # SciPy is optional, and slow to import.
    from scipy.sparse import csr_array

    rows = len(row_starts) - 1
    return csr_array((values, columns, row_starts), shape=(rows, rows))


def _with_scipy(solve: LinearSolver) -> Callable[..., None]:
    def compute(rows: int, entries: int, *pointers: Any) -> None:
        lengths = rows + 1, entries, entries, rows, rows
        views = [convert.view(*array) for array in zip(pointers, lengths, strict=True)]
        # These are copies, because the callable may keep or change them.
        row_starts, columns, values, right_side, guess = (view.copy() for view in views)
        name = "the result of the linear solver"
        result = convert.floats(
            solve(_sparse(row_starts, columns, values), right_side, guess), name
        )
        if result.shape != (rows,):
            raise CallbackError(f"{name} must have the shape {(rows,)}, not {result.shape}")
        views[-1][:] = result

    return compute
