"""Reads the splines of splinepy, Splipy and geomdl, without importing any of them."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from ._convert import Floats
from .errors import InvalidInputError, UnsupportedError


class Nurbs(NamedTuple):
    """The arguments of a patch. Points and weights are flat, with the first axis fastest."""

    degrees: list[int]
    knots: list[Floats]
    control_points: Floats
    weights: Floats | None


def patches(value: object, name: str) -> list[Nurbs]:
    """The patches of a spline, of a package's collection of splines, or of a list of those."""
    if isinstance(value, list | tuple):
        return [patch for item in value for patch in patches(item, name)]
    for kind in type(value).__mro__:
        if read := _READERS.get((kind.__module__.partition(".")[0], kind.__name__)):
            return list(read(value))
    expected = "a Geometry, or a spline of splinepy, Splipy or geomdl"
    raise TypeError(f"{name} must be {expected}, not {type(value).__name__}")


def _floats(values: Any) -> Floats:
    return np.array(values, np.float64)


def _splinepy(spline: Any) -> Iterator[Nurbs]:
    degrees = [int(degree) for degree in spline.degrees]
    if spline.has_knot_vectors:
        knots = [_floats(vector) for vector in spline.knot_vectors]
    else:
        knots = [np.repeat([0.0, 1.0], degree + 1) for degree in degrees]
    weights = _floats(spline.weights).ravel() if spline.is_rational else None
    yield Nurbs(degrees, knots, _floats(spline.control_points).ravel(), weights)


def _splipy(spline: Any) -> Iterator[Nurbs]:
    net = _floats(spline.controlpoints)
    for axis, basis in enumerate(spline.bases):
        # A periodic axis stores the points that it repeats only once.
        net = net.take(range(len(basis.knots) - basis.order), axis, mode="wrap")
    points, weights = net.reshape(-1, net.shape[-1], order="F"), None
    if spline.rational:
        # A zero weight is left for the library to name.
        weights = points[:, -1]
        points = points[:, :-1] / np.where(weights == 0, 1, weights)[:, None]
    knots = [_floats(basis.knots) for basis in spline.bases]
    yield Nurbs([basis.order - 1 for basis in spline.bases], knots, points.ravel(), weights)


def _geomdl(spline: Any) -> Iterator[Nurbs]:
    if getattr(spline, "trims", None):
        raise UnsupportedError("a trimmed surface cannot be a patch")
    if len(spline.ctrlpts) == 0:
        raise InvalidInputError("the spline has no control points")
    data = spline.data
    order = np.arange(len(spline.ctrlpts))
    if len(data["size"]) > 1:
        # geomdl has the second axis fastest, then the first, then the third.
        order = order.reshape(-1, *data["size"][:2]).swapaxes(1, 2).ravel()
    weights = _floats(spline.weights)[order] if spline.rational else None
    knots = [_floats(vector) for vector in data["knotvector"]]
    yield Nurbs(list(data["degree"]), knots, _floats(spline.ctrlpts)[order].ravel(), weights)


_READERS: dict[tuple[str, str], Callable[[Any], Iterator[Nurbs]]] = {
    ("splinepy", "Spline"): _splinepy,
    ("splinepy", "Multipatch"): lambda whole: iter(patches(list(whole.patches), "a patch")),
    ("splipy", "SplineObject"): _splipy,
    ("geomdl", "SplineGeometry"): _geomdl,
    ("geomdl", "AbstractContainer"): lambda whole: iter(patches(list(whole), "a patch")),
}
