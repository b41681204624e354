"""Our files as G+Smo reads them, and G+Smo's as we do."""

from xml.etree import ElementTree

import numpy as np
import pygismo as gs
import pytest
from meshes import ALL, SPACE, TIME, bent_block, pair, positions, solved
from numpy.testing import assert_allclose
from scipy.sparse.linalg import spsolve

import chronospline as chs


def multi_patch(path, number):
    patches = gs.core.gsMultiPatch()
    gs.io.gsFileData(str(path)).getId(number, patches)
    return patches


def save(patches, path):
    data = gs.io.gsFileData()
    data.setFloatPrecision(17)
    data.add(patches)
    data.save(str(path))


def numbers(element):
    return [float(word) for word in element.text.split()]


def samples(solver, patch, time):
    """Parameters, one column each: a random point of every cell, and both its extreme corners."""
    cells = solver.cells()
    lower, upper = cells.bounds[cells.patches == patch].transpose(2, 1, 0)
    shares = np.random.default_rng(3).random(lower.shape)
    at = np.hstack([lower, upper, lower + shares * (upper - lower)])
    if time is not None:
        start, end = solver.slab_times
        at[-1] = (time - start) / (end - start)
    return at


def check(solver, path, time=None):
    """Writes a solution, compares G+Smo's values with ours, and gives the number of its levels."""
    solver.write(path, () if time is None else time)
    geometry, solution = multi_patch(path, 0), multi_patch(path, 1)
    assert geometry.nPatches() == solution.nPatches() == solver.size("patches")
    axes = solver.size("dimension") + (time is None)
    for patch in range(solution.nPatches()):
        at = samples(solver, patch, time)
        ours = solver.evaluate_parameters(*at, quantity="position,time,value", patch=patch).T
        assert np.ptp(ours[-1]) > 0.05
        assert_allclose(solution.patch(patch).eval(at[:axes])[0], ours[-1], rtol=0, atol=1e-12)
        assert_allclose(geometry.patch(patch).eval(at[:axes]), ours[:axes], rtol=0, atol=1e-12)
    boxes = ElementTree.parse(path).iter("box")
    return 1 + max((int(box.get("level")) for box in boxes), default=0)


def test_gismo_evaluates_a_solution_to_our_values(case, tmp_path):
    name, solver = case
    if name != "block":
        assert check(solver, tmp_path / "all.xml") == solver.size("levels") >= 3
        return

    # pygismo cannot ask a file for a THBSpline4, so this hands it the file's numbers.
    solver = solved(bent_block(), [ALL, ALL], toward=0, bound=False, cells=1)
    solver.write(tmp_path / "all.xml")
    root = ElementTree.parse(tmp_path / "all.xml")
    assert [node.get("label") for node in root.iter("MultiPatch")] == ["geometry"]
    element = root.find("Geometry[@id='3']")
    knots = [gs.nurbs.gsKnotVector(numbers(node), 2) for node in element.iter("KnotVector")]
    boxes = [int(k) for box in element.iter("box") for k in (box.get("level"), *numbers(box))]
    basis = gs.hsplines.gsTHBSplineBasis4(gs.nurbs.gsTensorBSplineBasis4(*knots), boxes)
    spline = gs.hsplines.gsTHBSpline4(basis, numbers(element.find("coefs")))
    at = samples(solver, 0, None)
    ours = solver.evaluate_parameters(*at, quantity="position,time,value").T
    geometry = multi_patch(tmp_path / "all.xml", 0)
    assert_allclose([*geometry.patch(0).eval(at), *spline.eval(at)], ours, rtol=0, atol=1e-12)
    assert solver.size("levels") == 3


def test_the_manuals_example(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    solver, parameters = solved(pair(), [], bound=False), np.array([[0.1, 0.9], [0.3, 0.5]])
    solver.write("end.xml", 3)
    solution = gs.core.gsMultiPatch()
    gs.io.gsFileData("end.xml").getId(1, solution)
    values = solution.patch(0).eval(parameters)  # one point per column
    assert_allclose(values[0], solver.evaluate_parameters(*parameters, 1), rtol=0, atol=1e-12)


def test_gismo_evaluates_time_slices_to_our_values(case, tmp_path):
    _, solver = case
    assert max(check(solver, tmp_path / "slice.xml", t) for t in (1, 1.17, 1.73, 2, 3)) >= 2


def test_the_last_slab_of_an_adaptive_run(tmp_path):
    problem = chs.Problem(pair(), end=0.1, source="300*exp(-200*((x - 9*t)^2 + (y - 0.4)^2))")
    solver = chs.Solver(
        problem, slabs_count=2, max_steps=3, cells=2, degree=2, refinement="local", threads=2
    )
    solver.run()
    assert check(solver, tmp_path / "all.xml") >= 3
    assert check(solver, tmp_path / "slice.xml", 0.09) >= 3
    with pytest.raises(chs.InvalidInputError, match=r"outside \[0.05, 0.1\], the slab"):
        solver.write(tmp_path / "slice.xml", 0.01)


@pytest.mark.parametrize("seed", range(6))
def test_random_orders_of_halving(seed, tmp_path):
    rng = np.random.default_rng(seed)
    d = 1 + seed % 2
    choices = [SPACE, TIME, ALL, chs.Axes.FIRST]
    halvings = [choices[k] for k in rng.integers(4, size=6 - d)]
    degree, cells = rng.integers(2, 4, d + 1), rng.integers(1, 5, d + 1)
    box, toward = chs.Geometry.box([1] * d), rng.random(d + 1)
    solver = solved(box, halvings, toward=toward, bound=False, degree=degree, cells=cells)
    assert check(solver, tmp_path / "all.xml") >= 3
    check(solver, tmp_path / "slice.xml", 1 + 2 * toward[-1])


def test_levels_are_merged_down_to_the_14_that_gismo_has(tmp_path):
    rod, options = chs.Geometry.box([1]), {"toward": 0, "bound": False, "cells": 1}
    solver = solved(rod, [SPACE] * 7 + [TIME] * 7, **options)
    assert solver.size("levels") > 14 == check(solver, tmp_path / "deep.xml")
    with pytest.raises(chs.LimitExceededError, match="at most 14 levels, and this needs 16"):
        solved(rod, [TIME] * 15, **options).write(tmp_path / "deep.xml")
    with pytest.raises(chs.LimitExceededError, match="2\\^31 B-splines"):
        solved(chs.Geometry.box([1, 1]), [ALL] * 11, **options).write(tmp_path / "deep.xml")


def turned_cubes():
    """Two cubes, of which the second has its axes in another order and two of them reversed."""
    corners = np.stack(np.meshgrid(*[[0.0, 1.0]] * 3, indexing="ij"), axis=-1)
    nets = corners, np.flip(corners.transpose(2, 0, 1, 3), (0, 1)) + [1, 0, 0]
    return chs.Geometry.join([chs.Geometry([1] * 3, [[0, 0, 1, 1]] * 3, net) for net in nets])


@pytest.mark.parametrize("make", [pair, bent_block, turned_cubes])
def test_gismo_reads_a_geometry_and_finds_the_same_interfaces(make, tmp_path):
    geometry, path = make(), tmp_path / "domain.xml"
    geometry.write(path)
    theirs, at = multi_patch(path, 0), np.random.default_rng(1).random((geometry.dimension, 20))
    for patch in range(geometry.patch_count):
        assert_allclose(theirs.patch(patch).eval(at), positions(geometry, at, patch), atol=1e-14)

    sides = len(theirs.boundaries())
    theirs.computeTopology(1e-4, False, False)
    save(theirs, tmp_path / "theirs.xml")

    def interfaces(path):
        root = ElementTree.parse(path)
        first = int(root.find("MultiPatch/patches").text.split()[0])
        rows = [list(map(int, node.text.split())) for node in root.iter("interfaces")]
        return [[a - first, side, b - first, *rest] for a, side, b, *rest in rows]

    assert interfaces(path) == interfaces(tmp_path / "theirs.xml")
    assert sides == len(theirs.boundaries())


@pytest.mark.parametrize("kind", ["THBSpline", "HBSpline"])
@pytest.mark.parametrize("seed", range(6))
def test_we_evaluate_gismos_hierarchical_geometry_to_its_values(kind, seed, tmp_path):
    rng, d = np.random.default_rng(seed), 2 + seed % 2
    degrees = rng.integers(1, 4, d).tolist()
    knots = [
        [-1] * (p + 1) + [0] * int(rng.integers(1, p + 1)) + [0.5] + [3] * (p + 1) for p in degrees
    ]
    vectors = [gs.nurbs.gsKnotVector(*axis) for axis in zip(knots, degrees, strict=True)]
    tensor = getattr(gs.nurbs, f"gsTensorBSplineBasis{d}")(*vectors)
    basis = getattr(gs.hsplines, f"gs{kind}Basis{d}")(tensor)
    # The boxes overlap, and need not follow the cells of the level before.
    for level in (1, 2, 2, 3)[: 6 - d]:
        lower = rng.integers(0, 2 << level, d)
        upper = np.minimum(lower + rng.integers(3, 8, d), 3 << level)
        basis.refineElements([level, *lower.tolist(), *upper.tolist()])
    assert basis.size() > tensor.size()
    anchors = basis.tensorLevel(level).anchors()
    matrix = basis.collocationMatrix(anchors)
    identity = spsolve((matrix.T @ matrix).tocsc(), matrix.T @ anchors.T)
    points = identity + 1e-3 * rng.random(identity.shape)
    spline = getattr(gs.hsplines, f"gs{kind}{d}")(basis, points)
    patches = gs.core.gsMultiPatch()
    patches.addPatch(spline)
    save(patches, tmp_path / "thb.xml")
    assert f'"{kind}{d}"' in (tmp_path / "thb.xml").read_text()

    at = rng.random((d, 2000))
    ours = positions(chs.Geometry.read(tmp_path / "thb.xml"), at)
    assert_allclose(ours, spline.eval(4 * at - 1), rtol=0, atol=1e-13)


def test_we_read_manual_levels_as_gismo_does(tmp_path):
    # One of our solutions lends its basis, whose levels halve one axis at a time.
    solver = solved(chs.Geometry.box([1]), [SPACE, TIME, TIME, SPACE], bound=False)
    solver.write(tmp_path / "all.xml")
    solution = multi_patch(tmp_path / "all.xml", 1)
    basis = solution.basis(0)
    anchors = basis.anchors().T
    points = anchors + 1e-3 * np.random.default_rng(2).random(anchors.shape)
    element = ElementTree.parse(tmp_path / "all.xml").find("Geometry[@type='THBSpline2']")
    assert element.find("Basis").get("manualLevels") == "true"
    element.find("coefs").set("geoDim", "2")
    element.find("coefs").text = " ".join(map(str, points.ravel()))
    (tmp_path / "thb.xml").write_bytes(b"<xml>" + ElementTree.tostring(element) + b"</xml>")

    at = np.random.default_rng(4).random((2, 2000))
    ours = positions(chs.Geometry.read(tmp_path / "thb.xml"), at)
    assert_allclose(ours, points.T @ basis.collocationMatrix(at).T, rtol=0, atol=1e-13)
