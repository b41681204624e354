"""Heat problems."""

import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _raw as raw
from ._calls import Callback
from ._convert import Floats, floats
from ._owner import Owner
from .errors import Error, InvalidInputError
from .field import Field, FieldLike
from .geometry import as_geometry

Names: TypeAlias = str | Sequence[str]
Scalar: TypeAlias = Field | FieldLike
Data: TypeAlias = Scalar | Sequence[Scalar] | Sequence[Sequence[Scalar]] | Floats


class Problem(Owner[raw.chs_problem]):
    """A domain, a time interval, coefficients, data and outputs."""

    _free = staticmethod(raw.chs_problem_free)

    def __init__(self, geometry: object, *, start: float = 0, end: float, **data: Data) -> None:
        """The problem on `geometry` from time `start` to time `end`, with `data` as for `set`.

        `geometry` is a `Geometry`, or what `Geometry.from_splines` takes.
        """
        geometry = as_geometry(geometry, "geometry")
        self._handle = raw.chs_problem_new(geometry._handle, start, end)
        # Data is tried on this twin first, so that a call that is refused sets none of it.
        self._trial = raw.chs_problem_new(geometry._handle, start, end)
        self._dimension, self._times = geometry.dimension, (start, end)
        # What is set, by its name and its patches or sides, with the callback to keep alive for it.
        self._given: dict[tuple[str, ...], Callback | None] = {}
        self.set(None, **data)

    def set(self, on: Names | None = None, **data: Data) -> None:
        """Sets coefficients and data, by their names under `[equation]` in a problem file.

        Each is a `Field` or what makes one. A list gives the components of a vector, or the
        diagonal of `diffusivity`; a list of rows gives a symmetric matrix.

        `on` keeps them to a patch such as "2", a subdomain of the geometry's file, or a list of those.
        As in a problem file, these names count from 1.
        """
        if on is None:
            self._give(raw.chs_problem_set, data)
        else:
            self._give(raw.chs_problem_set_on, data, _joined(on))

    def set_boundary(self, on: Names, **data: Data) -> None:
        """Sets a condition: `value`, or any of `flux`, `transfer` and `ambient`.

        `on` is "all", a side such as "left" or "2:left", a boundary of the geometry's file, or a
        list of those. A side that gets no condition is insulated.
        """
        if not data:
            raise TypeError("set_boundary needs a condition, such as value=0")
        self._give(raw.chs_problem_set_boundary, data, _joined(on))

    def add_point(self, name: str, x: ArrayLike) -> None:
        """Records the solution at the position `x`, as `report.outputs[name]`."""
        raw.chs_problem_add_point(self._handle, name, x)

    def add_mean(
        self,
        name: str,
        on: Names = "all",
        *,
        lower: ArrayLike | None = None,
        upper: ArrayLike | None = None,
    ) -> None:
        """Records the mean over some patches, or over the box between two corners of parameters.

        Its final value gets an interval that holds the true one, and the option `goal` can name it.
        """
        corners = np.array([[0.0], [1.0]]).repeat(self._dimension, axis=1)
        for row, (key, corner) in enumerate({"lower": lower, "upper": upper}.items()):
            if corner is not None:
                if (numbers := floats(corner, key)).size != self._dimension:
                    raise InvalidInputError(f"{key} must have {self._dimension} numbers")
                corners[row] = numbers.ravel()
        raw.chs_problem_add_mean(self._handle, name, _joined(on), corners)

    def add_heat_flow(self, name: str, on: Names) -> None:
        """Records the heat that enters through some sides by conduction, per unit of time."""
        raw.chs_problem_add_heat_flow(self._handle, name, _joined(on))

    def close(self) -> None:
        """Frees the library's memory now. Solvers that were made from this problem stay valid."""
        super().close()
        if not self._trial.freed:
            self._free(self._trial)
            self._trial.freed = True

    def _give(self, setter: Callable[..., None], data: Mapping[str, Data], *place: str) -> None:
        scalars = (pair for item in data.items() for pair in components(*item, self._dimension))
        fields = [(name, _field(name, scalar)) for name, scalar in scalars]
        for name, field in fields:
            setter(self._trial, *place, name, field._handle)
        for name, field in fields:
            setter(self._handle, *place, name, field._handle)
            self._given[name, *place] = field._callback

    def _summary(self) -> str:
        given = map(" on ".join, self._given)
        return ", ".join([f"{self._dimension}D", "time {} to {}".format(*self._times), *given])


def _joined(on: Names) -> str:
    names = list(on) if isinstance(on, Iterable) and not isinstance(on, str) else [on]
    # A number would be ambiguous: names count from 1, and offsets from 0.
    if not all(isinstance(name, str) for name in names):
        raise TypeError(f'on must be names, such as "1" for the first patch or "left", not {on!r}')
    return ",".join(names)


def _field(name: str, scalar: Scalar) -> Field:
    try:
        return scalar if isinstance(scalar, Field) else Field(scalar)
    except (Error, TypeError) as error:
        raise type(error)(f"{name}: {error}") from None


def _is_list(value: object) -> bool:
    return isinstance(value, Sequence) and not isinstance(value, str | bytes)


def components(name: str, data: Any, dimension: int) -> Iterator[tuple[str, Scalar]]:
    """The scalars of a datum with their names, such as `velocity.x` or `diffusivity.xy`."""
    if isinstance(data, np.ndarray):
        data = data.tolist()
    if not _is_list(data):
        yield name, data
        return
    axes = "xyz"[:dimension]
    rows = [row.tolist() if isinstance(row, np.ndarray) else row for row in data]
    is_matrix = any(map(_is_list, rows))
    if len(rows) != dimension or (
        is_matrix and not all(_is_list(row) and len(row) == dimension for row in rows)
    ):
        raise InvalidInputError(f"{name}: expected {dimension} components, or as many rows of them")
    if not is_matrix and name != "diffusivity":
        yield from ((f"{name}.{axis}", entry) for axis, entry in zip(axes, rows, strict=True))
        return
    if not is_matrix:
        rows = [[entry if i == j else 0 for j in range(dimension)] for i, entry in enumerate(rows)]
    for i, j in itertools.combinations_with_replacement(range(dimension), 2):
        if not _mirrors(rows[i][j], rows[j][i], rows[i][i], rows[j][j]):
            raise InvalidInputError(f"{name}: the entries [{i}][{j}] and [{j}][{i}] must be equal")
        yield f"{name}.{axes[i]}{axes[j]}", rows[i][j]


def _mirrors(upper: Any, lower: Any, *diagonal: Any) -> bool:
    """Whether two entries are equal; for numbers, up to the rounding of a rotated matrix."""
    if upper is lower or upper == lower:
        return True
    if not all(isinstance(entry, int | float) for entry in (upper, lower, *diagonal)):
        return False
    return bool(abs(upper - lower) <= 8 * np.finfo(float).eps * max(map(abs, diagonal)))
