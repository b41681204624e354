"""The splines of other packages as geometry, against those packages' own evaluation."""

import numpy as np
import pytest
import splinepy
import splipy
from geomdl import NURBS, BSpline, multi
from meshes import annulus, bent_block, pair, positions
from numpy.testing import assert_allclose
from splipy import curve_factory, surface_factory, volume_factory
from splipy.io import G2

import chronospline as chs

DEGREES = [2, 1, 3]
KNOTS = [[0, 0, 0, 0.3, 1, 1, 1], [0, 0, 0.6, 1, 1], [0, 0, 0, 0, 0.5, 1, 1, 1, 1]]


def net(counts, coordinates):
    """Points, with constant coordinates past the dimension, and weights. No symmetry hides a
    wrong order."""
    rng, d = np.random.default_rng(len(counts)), len(counts)
    points = np.stack(np.meshgrid(*map(np.arange, counts), indexing="ij"), axis=-1)
    points = np.pad(points + 0.1 * rng.random(points.shape), [(0, 0)] * d + [(0, coordinates - d)])
    return points, 1 + 0.1 * rng.random(counts)


def parameters(d):
    return np.random.default_rng(0).random((d, 30))


def assert_maps_to(splines, at, expected, patch=0):
    ours = positions(chs.Geometry.from_splines(splines), at, patch)
    assert_allclose(ours.T, np.reshape(expected, (at.shape[1], -1))[:, : len(at)], atol=1e-13)


@pytest.mark.parametrize("d", [1, 2, 3])
@pytest.mark.parametrize("kind", ["BSpline", "NURBS", "Bezier", "RationalBezier"])
def test_splinepy(kind, d):
    is_bezier = "Bezier" in kind
    points, weights = net(([3, 2, 4] if is_bezier else [4, 3, 5])[:d], d)
    given = {"degrees": DEGREES[:d], "control_points": points.reshape(-1, d, order="F")}
    given |= {} if is_bezier else {"knot_vectors": KNOTS[:d]}
    given |= {"weights": weights.ravel()} if kind in ("NURBS", "RationalBezier") else {}
    spline, at = getattr(splinepy, kind)(**given), parameters(d)
    assert_maps_to(spline, at, spline.evaluate(at.T))


def test_splipy():
    ring = surface_factory.edge_curves(curve_factory.circle(1), curve_factory.circle(2))
    rod = splipy.Curve(splipy.BSplineBasis(3, [2, 2, 2, 3, 5, 5, 5]), [[0], [1], [3], [4]])
    angles = np.linspace(0, 2 * np.pi, 6, endpoint=False)
    smooth = splipy.BSplineBasis(4, np.arange(-3, 10), periodic=2)
    loop = splipy.Curve(smooth, np.stack([np.cos(angles), np.sin(angles)], axis=1))
    washer = surface_factory.edge_curves(loop, loop.clone().scale(2))
    assert ring.periodic(0) and ring.rational and washer.periodic(0)
    for spline in (rod, ring, washer, volume_factory.extrude(ring, [0.1, 0, 2])):
        at, (start, end) = parameters(spline.pardim), np.array([spline.start(), spline.end()])
        assert_maps_to(spline, at, [spline(*(start + own * (end - start))) for own in at.T])


def geomdl_spline(module, d):
    spline = [module.Curve, module.Surface, module.Volume][d - 1]()
    counts = [4, 3, 5][:d]
    points, weights = net(counts, 3)
    if module is NURBS:
        points = np.concatenate([points * weights[..., None], weights[..., None]], axis=-1)
    points = points.transpose(2, 0, 1, 3) if d == 3 else points
    spline.degree = DEGREES[:d] if d > 1 else DEGREES[0]
    spline.set_ctrlpts(points.reshape(-1, points.shape[-1]).tolist(), *counts)
    spline.knotvector = KNOTS[:d] if d > 1 else KNOTS[0]
    return spline


@pytest.mark.parametrize("d", [1, 2, 3])
@pytest.mark.parametrize("module", [BSpline, NURBS])
def test_geomdl(module, d):
    spline, at = geomdl_spline(module, d), parameters(d)
    assert_maps_to(spline, at, spline.evaluate_list(at.T.tolist() if d > 1 else at[0].tolist()))


def test_splines_stand_wherever_a_geometry_does():
    left = splinepy.helpme.create.box(1, 1)
    right = surface_factory.square() + [1, 0]
    assert chs.Solver(chs.Problem([left, right], end=1)).size("patches") == 2
    assert chs.Geometry.join([chs.Geometry.box([1, 1]), right]).patch_count == 2
    assert chs.Geometry.moving([left, right], [0, 1]).dimension == 2

    above = left.copy()
    above.control_points += [0, 1]
    at = parameters(2)
    assert_maps_to(splinepy.Multipatch([left, above]), at, above.evaluate(at.T), patch=1)
    surface = geomdl_spline(NURBS, 2)
    assert_maps_to(multi.SurfaceContainer(surface), at, surface.evaluate_list(at.T.tolist()))


def test_what_is_no_domain_is_refused():
    with pytest.raises(TypeError, match="geometry must be a Geometry, or a spline of .* not str"):
        chs.Problem("ring.xml", end=1)
    with pytest.raises(chs.UnsupportedError, match="patch 2: the patch is a curved surface"):
        chs.Geometry.from_splines([surface_factory.square(), surface_factory.sphere()])
    with pytest.raises(chs.InvalidInputError, match="no patch"):
        chs.Geometry.from_splines([])
    with pytest.raises(chs.InvalidInputError, match="no control points"):
        chs.Geometry.from_splines(BSpline.Surface())
    trimmed = geomdl_spline(BSpline, 2)
    trim = BSpline.Curve()
    trim.degree, trim.ctrlpts, trim.knotvector = 1, [[0, 0], [1, 1]], [0, 0, 1, 1]
    trimmed.trims = [trim]
    with pytest.raises(chs.UnsupportedError, match="trimmed"):
        chs.Geometry.from_splines(trimmed)


@pytest.mark.parametrize("make", [annulus, pair, bent_block])
def test_splipy_and_splinepy_read_our_geometry_files(make, tmp_path):
    geometry = make()
    at = parameters(geometry.dimension)
    geometry.write(tmp_path / "domain.g2")
    geometry.write(tmp_path / "domain.xml")
    with G2(str(tmp_path / "domain.g2")) as file:
        from_g2 = file.read()
    from_xml = splinepy.io.gismo.load(str(tmp_path / "domain.xml"), load_options=False).patches
    assert len(from_g2) == len(from_xml) == geometry.patch_count
    for patch, (first, second) in enumerate(zip(from_g2, from_xml, strict=True)):
        ours = positions(geometry, at, patch).T
        assert_allclose([first(*own) for own in at.T], ours, atol=1e-14)
        assert_allclose(second.evaluate(at.T), ours, atol=1e-14)
