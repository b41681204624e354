"""Domains in space."""

import os
from collections.abc import Sequence
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from . import _convert as convert
from . import _raw as raw
from ._owner import Owner
from ._splines import patches
from .errors import Error, InvalidInputError
from .plotting import Figure, Setting, figure_from, view_settings


class Geometry(Owner[raw.chs_geometry]):
    """A domain in space, made of NURBS patches, fixed or moving. The object never changes."""

    _free = staticmethod(raw.chs_geometry_free)

    def __init__(
        self,
        degrees: ArrayLike,
        knots: Sequence[ArrayLike],
        control_points: ArrayLike,
        weights: ArrayLike | None = None,
    ) -> None:
        """One patch, with a degree and a knot vector for each of its `d` axes.

        The control points are Cartesian, not weighted. They are either a list of shape `(n, d)`
        with the first axis fastest, or a net of shape `(n1, ..., nd, d)`. So are the weights,
        without the last `d`.
        """
        self._handle = raw.chs_geometry_patch(*_nurbs(degrees, knots, control_points, weights))

    @classmethod
    def _of(cls, handle: raw.chs_geometry) -> Self:
        geometry = cls.__new__(cls)
        geometry._handle = handle
        return geometry

    @classmethod
    def box(cls, sides: ArrayLike) -> Self:
        """A box with these 1, 2 or 3 side lengths, and one corner at the origin."""
        return cls._of(raw.chs_geometry_box(sides))

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> Self:
        """The domain in a geometry file."""
        return cls._of(raw.chs_geometry_read(os.fspath(path)))

    @classmethod
    def from_splines(cls, splines: object) -> Self:
        """The domain of a curve, surface or volume of splinepy, Splipy or geomdl.

        A list of those, a splinepy `Multipatch` or a geomdl container gives several patches. All
        of these may also stand wherever a `Geometry` is asked for.
        """
        return cls._of(_handle_of(splines, "splines"))

    @classmethod
    def join(cls, parts: Sequence[object]) -> Self:
        """The domain that consists of the patches of all `parts`, numbered in that order."""
        return cls._of(raw.chs_geometry_join(_handles(parts, "a part")))

    @classmethod
    def moving(cls, frames: Sequence[object], times: ArrayLike, *, degree: int = 1) -> Self:
        """The domain that is each of `frames` at its time, and moves in straight lines between.

        The frames differ only in their control points. With `len(frames) + degree + 1` times, these
        are the knots of a spline in time, whose coefficients are the frames.
        """
        return cls._of(raw.chs_geometry_moving(_handles(frames, "a frame"), degree, times))

    @classmethod
    def space_time(
        cls,
        degrees: ArrayLike,
        knots: Sequence[ArrayLike],
        control_points: ArrayLike,
        weights: ArrayLike | None = None,
    ) -> Self:
        """The moving domain that a patch sweeps out whose last axis and last coordinate are time."""
        patch = _nurbs(degrees, knots, control_points, weights)
        return cls._of(raw.chs_geometry_space_time(*patch))

    @property
    def dimension(self) -> int:
        """`d`, the number of space dimensions."""
        return raw.chs_geometry_dimension(self._handle)

    @property
    def patch_count(self) -> int:
        """The number of patches."""
        return raw.chs_geometry_patch_count(self._handle)

    def write(self, path: str | os.PathLike[str], time: float | None = None) -> None:
        """Writes a file for G+Smo (.xml), GeoPDEs (.txt) or GoTools (.g2).

        A moving domain is written as it is at `time`.
        """
        raw.chs_geometry_write(self._handle, os.fspath(path), () if time is None else time)

    def plot(self, **view: Setting) -> Figure:
        """The domain with the names of its patches and sides. `view` is as for `Solver.plot`."""
        settings = view_settings(**view)
        return figure_from(lambda path: raw.chs_geometry_draw(self._handle, path, settings))

    def _repr_html_(self) -> str | None:
        try:
            return self.plot().svg
        except Error:
            return None

    def _summary(self) -> str:
        count = self.patch_count
        return f"{self.dimension}D" + (f", {count} patches" if count > 1 else "")


def as_geometry(value: object, name: str) -> Geometry:
    """A geometry as it is, or one that is made of another package's splines."""
    return value if isinstance(value, Geometry) else Geometry._of(_handle_of(value, name))


def _handle_of(splines: object, name: str) -> raw.chs_geometry:
    handles, all_patches = [], patches(splines, name)
    for number, patch in enumerate(all_patches, 1):
        try:
            handles.append(raw.chs_geometry_patch(*_nurbs(*patch)))
        except Error as error:
            if len(all_patches) == 1:
                raise
            raise type(error)(f"patch {number}: {error}") from None
    return handles[0] if len(handles) == 1 else raw.chs_geometry_join(handles)


def _handles(geometries: Sequence[object], name: str) -> list[raw.chs_geometry]:
    return [as_geometry(geometry, name)._handle for geometry in geometries]


def _nurbs(
    degrees: ArrayLike,
    knots: Sequence[ArrayLike],
    control_points: ArrayLike,
    weights: ArrayLike | None,
) -> tuple[ArrayLike, ArrayLike, ArrayLike, ArrayLike, ArrayLike]:
    """The arrays of a patch, as C takes them."""
    degrees = convert.integers(degrees, "degrees").ravel()
    vectors = [convert.floats(vector, "knots") for vector in knots]
    if not vectors or len(vectors) != degrees.size or any(v.ndim != 1 for v in vectors):
        raise InvalidInputError(f"knots must be one list for each of {degrees.size} degrees")
    counts = [vector.size for vector in vectors]
    net = tuple(int(n) for n in counts - degrees - 1)
    points = _listed(control_points, "control_points", net, (len(net),))
    weights = () if weights is None else _listed(weights, "weights", net, ())
    return degrees, counts, np.concatenate(vectors), points, weights


def _listed(
    values: ArrayLike, name: str, net: tuple[int, ...], item: tuple[int, ...]
) -> convert.Floats:
    """One item after another, with the first axis of the net fastest."""
    array = convert.floats(values, name)
    if array.shape == net + item:
        return np.moveaxis(array, range(len(net)), range(len(net))[::-1])
    if array.ndim == 1 or array.shape[1:] == item:
        return array
    shapes = f"{(int(np.prod(net)), *item)} or {net + item}"
    raise InvalidInputError(f"{name} must have the shape {shapes}, not {array.shape}")
