"""The steps of the loop, the mesh, and solutions from the host."""

from math import comb

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.interpolate import BSpline, NdBSpline
from scipy.sparse import csr_array
from scipy.sparse.linalg import spsolve

import chronospline as chs


def step(solver):
    solver.assemble()
    solver.solve()
    return solver.bound()


def knots(degree, cells):
    return np.pad(np.linspace(0, 1, cells + 1), degree, mode="edge")


def test_scipy_solves_the_exported_system_to_the_same_bound(rod):
    solver = rod()
    own, coefficients = step(solver), solver.coefficients()
    matrix = solver.matrix()
    assert isinstance(matrix, csr_array) and matrix.has_sorted_indices
    free = spsolve(matrix, solver.right_side())
    assert_allclose(free, coefficients[solver.row_functions()], rtol=1e-9)
    solver.set_free_solution(free)
    assert solver.bound() == pytest.approx(own, rel=1e-9)
    solver.set_solution(2 * coefficients)
    assert solver.bound() > 5 * own


def test_a_host_solver_serves_a_run_until_it_is_removed(rod):
    sizes = []

    def solve(matrix, right_side, guess):
        sizes.append(len(guess))
        return spsolve(matrix, right_side)

    own, hosted = rod(max_steps=2), rod(max_steps=2)
    hosted.set_linear_solver(solve)
    assert own.run() and hosted.run()
    assert len(sizes) == 3 and sizes[0] < sizes[1] < sizes[2]
    assert hosted.report.upper == pytest.approx(own.report.upper, rel=1e-6)
    hosted.set_linear_solver(None)
    step(hosted)
    assert len(sizes) == 3


@pytest.mark.parametrize("refinement", ["auto", "local"])
def test_the_steps_bound_mark_and_refine(rod, refinement):
    solver = rod(refinement=refinement)
    first = step(solver)
    lower, upper = solver.bracket()
    assert 0 < lower <= upper <= first
    assert solver.identity() == solver.report["bound.identity"] > 0
    indicators = sum(solver.indicators())
    solver.mark()
    cells, axes = solver.marks()
    assert indicators.argmax() in cells and axes.all()
    # A new knot runs through all cells of its span, whatever their indicators.
    assert refinement == "auto" or indicators.argmin() not in cells
    solver.refine()
    assert step(solver) < first


def test_the_hosts_marks_halve_the_axes_that_they_name(rod):
    solver = rod(cells=4)
    solver.set_marks(range(16), chs.Axes.TIME)
    solver.refine()
    cells = solver.cells()
    assert_allclose(np.diff(cells.bounds)[..., 0], np.tile([1 / 4, 1 / 8], (32, 1)))
    assert set(cells.levels) == {1} and set(cells.patches) == {0}
    assert {*map(tuple, solver.functions().indices)} == {*np.ndindex(6, 10)}


def test_the_extraction_gives_the_solution_on_every_cell(rod):
    solver = rod("exp(-50 * ((x - 0.3)^2 + (t - 0.6)^2))", degree=[3, 2], cells=8, max_steps=2)
    solver.run()
    cells, coefficients, local = solver.cells(), solver.coefficients(), np.array([0.2, 0.7])
    assert len(set(cells.levels)) > 1
    space, time = (
        [comb(p, k) * s**k * (1 - s) ** (p - k) for k in range(p + 1)]
        for p, s in zip(solver.degrees(), local, strict=True)
    )
    extractions = map(solver.extraction, range(len(cells.levels)))
    values = [coefficients[rows] @ matrix @ np.kron(time, space) for rows, matrix in extractions]
    points = cells.bounds[..., 0] * (1 - local) + cells.bounds[..., 1] * local
    assert_allclose(values, solver.evaluate_parameters(*points.T), atol=1e-14)


def test_a_tensor_spline_of_scipy_is_taken_as_it_is(rod):
    solver, random = rod(degree=[3, 2], cells=[4, 3]), np.random.default_rng(1)
    spline = NdBSpline((knots(3, 4), knots(2, 3)), random.random((7, 5)), (3, 2))
    solver.set_tensor_solution(spline.c)
    points = random.random((20, 2))
    assert_allclose(solver.evaluate(*points.T), spline(points))
    with pytest.raises(ValueError, match=r"shape \(7, 5\), not \(5, 7\)"):
        solver.set_tensor_solution(spline.c.T)
    with pytest.raises(ValueError, match="must be a vector"):
        solver.set_solution(spline.c)


def test_time_steps_are_joined_linearly(rod):
    solver, x = rod(cells=4), np.linspace(0, 1, 9)
    steps = np.random.default_rng(2).random((3, 6))
    solver.set_time_steps([0, 0.2, 1], steps)
    assert_allclose(solver.evaluate(x, 0.6), BSpline(knots(2, 4), steps[1:].mean(axis=0), 2)(x))
    with pytest.raises(ValueError, match="one row for each of 3 times"):
        solver.set_time_steps([0, 0.2, 1], steps.T)
