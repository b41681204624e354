"""The two races of benches/peers, stated for NGSolve."""

import math
from typing import Any, Protocol

import ngsolve as ng
import numpy as np
from netgen.geom2d import SplineGeometry
from ngsolve import x, y

from benchmarks.stepper.settings import Settings


class Case(Protocol):
    """du/dt - laplace(u) = source for times from 0 to 1, with a known solution.

    `time` is the parameter that the three functions of position depend on.
    """

    time: Any
    exact: Any
    laplacian: Any
    source: Any
    zero_on_sides: bool

    def mesh(self, settings: Settings) -> Any:
        """The mesh, with all its boundary named "side"."""

    def heated(self, mesh: Any) -> Any:
        """A function of time that gives the elements with a source, or None for all."""


class Example5:
    """The paper's polynomial on the quarter annulus."""

    zero_on_sides = False

    def __init__(self) -> None:
        self.time = t = ng.Parameter(0)
        in_x, in_y, in_t = (1 - x) * x * x, (1 - y) * y * y, (1 - t) * t * t
        self.exact = (in_x * in_y * in_t).Compile()
        self.laplacian = ((2 - 6 * x) * in_y + in_x * (2 - 6 * y)) * in_t
        self.source = (in_x * in_y * t * (2 - 3 * t) - self.laplacian).Compile()

    def mesh(self, settings: Settings) -> Any:
        """Elements of one size, curved to their own order."""
        outline = SplineGeometry()
        corners = [(1, 0), (2, 0), (2, 2), (0, 2), (0, 1), (1, 1)]
        a, b, c, d, e, f = (outline.AppendPoint(*corner) for corner in corners)
        for curve in (["line", a, b], ["spline3", b, c, d], ["line", d, e], ["spline3", e, f, a]):
            outline.Append(curve, bc="side")
        cells = outline.GenerateMesh(
            maxh=settings.size, quad_dominated=settings.quads, curvaturesafety=0.5
        )
        return ng.Mesh(cells).Curve(settings.order)

    def heated(self, mesh: Any) -> None:
        """The source is everywhere."""


class MovingSource:
    """A narrow Gaussian on a straight path. The mesh and the source's integrals follow the path."""

    DEVIATION = 0.01
    START, VELOCITY = np.array([0.1, 0.3]), np.array([0.8, 0.4])
    # In standard deviations; the source is 4e-6 of its peak there.
    REACH = 5.5
    zero_on_sides = True

    def __init__(self) -> None:
        self.time = t = ng.Parameter(0)
        (x0, y0), (vx, vy), sharpness = self.START, self.VELOCITY, self.DEVIATION**-2
        dx, dy = x - x0 - t * vx, y - y0 - t * vy
        square = (dx * dx + dy * dy) * sharpness
        self.exact = ng.exp(-0.5 * square)
        self.laplacian = sharpness * (square - 2) * self.exact
        self.source = (sharpness * (dx * vx + dy * vy + 2 - square) * self.exact).Compile()

    def mesh(self, settings: Settings) -> Any:
        """A band of small elements along the path. Outside it they grow as fast as Netgen lets."""
        along = self.VELOCITY * settings.band * self.DEVIATION / math.hypot(*self.VELOCITY)
        across = np.array([-along[1], along[0]])
        first, last = self.START - along, self.START + self.VELOCITY + along
        square = [(0, 0), (1, 0), (1, 1), (0, 1)]
        band = [first - across, last - across, last + across, first + across]
        outline = SplineGeometry()
        for corners, inside, outside, name in ((square, 1, 0, "side"), (band, 2, 1, "band")):
            points = [outline.AppendPoint(*corner) for corner in corners]
            for ends in zip(points, points[1:] + points[:1], strict=True):
                outline.Append(["line", *ends], leftdomain=inside, rightdomain=outside, bc=name)
        outline.SetDomainMaxH(2, settings.size)
        return ng.Mesh(outline.GenerateMesh(grading=0.9, quad_dominated=settings.quads))

    def heated(self, mesh: Any) -> Any:
        """The elements that come within `REACH` of the centre, judged by circles around them."""
        # A triangle's fourth corner is 0, and is replaced by its first.
        numbers = mesh.ngmesh.Elements2D().NumPy()["nodes"][:, :4]
        numbers = np.where(numbers > 0, numbers, numbers[:, :1])
        corners = (mesh.ngmesh.Coordinates() @ [1, 1j])[numbers - 1]
        centres = corners.mean(axis=1)
        reach = np.abs(corners - centres[:, None]).max(axis=1) + self.REACH * self.DEVIATION
        start, velocity = complex(*self.START), complex(*self.VELOCITY)

        def elements(time: float) -> Any:
            near = ng.BitArray(len(centres))
            near.Clear()
            for element in np.flatnonzero(abs(centres - start - time * velocity) < reach).tolist():
                near[element] = True
            return near

        return elements


CASES: dict[str, type[Case]] = {"example_5": Example5, "moving_source": MovingSource}
