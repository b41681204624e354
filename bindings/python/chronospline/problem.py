"""Heat problems."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from . import _raw as raw
from ._calls import Callback
from ._convert import Floats
from ._owner import Owner, expect
from .errors import Error, InvalidInputError
from .field import Field, FieldLike
from .geometry import Geometry

Scalar: TypeAlias = Field | FieldLike
Data: TypeAlias = Scalar | Sequence[Scalar] | Sequence[Sequence[Scalar]] | Floats


class Problem(Owner[raw.chs_problem]):
    """A domain, a time interval, coefficients and data."""

    _free = staticmethod(raw.chs_problem_free)

    def __init__(self, geometry: Geometry, *, start: float = 0, end: float, **data: Data) -> None:
        """The problem on `geometry` from time `start` to time `end`, with `data` as for `set`."""
        expect(geometry, Geometry, "geometry")
        self._handle = raw.chs_problem_new(geometry._handle, start, end)
        self._dimension, self._times = geometry.dimension, (start, end)
        # What is set, by its place and name, with the callback that must be kept alive for it.
        self._given: dict[tuple[str, str], Callback | None] = {}
        self.set(**data)

    def set(self, **data: Data) -> None:
        """Sets coefficients and data, by their names under `[equation]` in a problem file.

        Each is a `Field` or what makes one. A list gives the components of a vector, or the
        diagonal of `diffusivity`; a list of rows gives a symmetric matrix. They are set in order,
        so if the library refuses one, those before it stay.
        """
        for name, field in self._fields(data):
            raw.chs_problem_set(self._handle, name, field._handle)
            self._given["", name] = field._callback

    def set_boundary(self, on: str | Sequence[str], **data: Data) -> None:
        """Sets a condition, by its names under `[[boundary]]` in a problem file, such as `value`.

        `on` is "all", a side such as "left", or a list of sides.
        """
        if not data:
            raise TypeError("set_boundary needs a condition, such as value=0")
        sides = on if isinstance(on, str) else ",".join(on)
        for name, field in self._fields(data):
            raw.chs_problem_set_boundary(self._handle, sides, name, field._handle)
            self._given[sides, name] = field._callback

    def _fields(self, data: Mapping[str, Data]) -> list[tuple[str, Field]]:
        scalars = (pair for item in data.items() for pair in components(*item, self._dimension))
        return [(name, _field(name, scalar)) for name, scalar in scalars]

    def _summary(self) -> str:
        given = (f"{name} on {on}" if on else name for on, name in self._given)
        return ", ".join([f"{self._dimension}D", "time {} to {}".format(*self._times), *given])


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
