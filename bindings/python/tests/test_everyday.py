"""Geometry, data, options, reports and evaluation."""

import copy
import json
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

import chronospline as chs
from chronospline import _raw
from chronospline.problem import components

W = np.sqrt(0.5)
KNOTS = [[0, 0, 1, 1], [0, 0, 0, 1, 1, 1]]
POINTS = np.array([[1, 0], [2, 0], [1, 1], [2, 2], [0, 1], [0, 2]])
WEIGHTS = np.array([1, 1, W, W, 1, 1])
ROD = "geometry.box = [1]\ntime.end = 1\nequation.exact = 'exp(x - 2*t)'\nadapt.max_steps = 1"


def solved(problem, **options):
    solver = chs.Solver(problem, **options)
    solver.assemble()
    solver.solve()
    return solver


def plate(**data):
    """The splines hold this solution, so the solver finds it."""
    return solved(chs.Problem(chs.Geometry.box([2, 1]), end=1, exact="x^2*y + 3*t*y", **data))


def test_a_run_meets_the_tolerance_and_brackets_the_true_error():
    problem = chs.Problem(chs.Geometry.box([1]), start=1, end=2, exact="sin(pi*x) * exp(-t)")
    solver = chs.Solver(problem, tolerance=1e-3)
    assert solver.run() is True
    report = solver.report
    assert (report.outcome, report.guaranteed, report.caveats) == ("converged", True, ())
    assert 0 < report.lower <= report["error.energy"] <= report.upper <= 1e-3
    assert solver.evaluate(0.5, 1.5) == pytest.approx(np.exp(-1.5), abs=1e-3)
    steps = json.loads(solver.report_json())["steps"]
    assert [(s["unknowns"], s["bound"]["upper"]) for s in steps] == [
        (s["unknowns"], s["bound.upper"]) for s in report.steps
    ]
    assert type(report["cells"]) is int
    assert pickle.loads(pickle.dumps(report)) == report
    with pytest.raises(KeyError, match="bound.upper"):
        report["upper"]


def test_a_limit_is_no_exception(rod):
    solver = rod(tolerance=1e-9, max_steps=1)
    assert solver.run() is False
    assert (solver.report.outcome, len(solver.report.steps)) == ("step_limit", 2)


def test_evaluation_broadcasts_and_takes_any_strides():
    solver = plate()
    x, y, t = np.linspace(0, 2, 10)[::-2, None], np.float32([0.25, 0.5, 1]), 0.5
    assert_allclose(solver.evaluate(x, y, t), x**2 * y + 3 * t * y, atol=1e-9)
    both = solver.evaluate(x, y, t, quantity=["gradient", "rate"])
    expected = np.stack(np.broadcast_arrays(2 * x * y, x**2 + 3 * t, 3 * y), axis=-1)
    assert_allclose(both, expected, atol=1e-8)
    assert_allclose(solver.evaluate_parameters(x / 2, y, t), solver.evaluate(x, y, t), atol=1e-12)
    assert isinstance(solver.evaluate(1, 1, 1), float)
    assert solver.evaluate([], [], []).shape == (0,)


@pytest.mark.parametrize("as_net", [False, True])
def test_a_patch_takes_a_list_or_a_net(as_net):
    points, weights = POINTS, WEIGHTS
    if as_net:
        points, weights = points.reshape(3, 2, 2).swapaxes(0, 1), weights.reshape(3, 2).T
    solver = solved(chs.Problem(chs.Geometry([1, 2], KNOTS, points, weights), end=1, exact="t"))
    x, y = solver.evaluate_parameters(0.25, np.linspace(0, 1, 7), 0, quantity="position").T
    assert_allclose(np.hypot(x, y), 1.25)
    assert_allclose([y[0], x[-1]], 0, atol=1e-15)


def test_files_and_joins(tmp_path):
    (tmp_path / "stäb.toml").write_text(ROD)
    read, parsed = (
        chs.Solver.read(tmp_path / "stäb.toml", degree=3),
        chs.Solver.parse(ROD, degree=3),
    )
    assert read.run() and parsed.run()
    assert read.report.upper == parsed.report.upper
    assert list(read.degrees()) == [3, 3]

    (tmp_path / "segment.txt").write_text("1 1 1\nPATCH 1\n1\n2\n0 0 1 1\n2 5\n1 1\n")
    joined = chs.Geometry.join([chs.Geometry.read(tmp_path / "segment.txt")])
    solver = solved(chs.Problem(joined, end=1, exact="t"))
    assert_allclose(solver.evaluate_parameters([0, 1], 0, quantity="position"), [2, 5])
    with pytest.raises(chs.InvalidInputError, match="is 2D, but"):
        chs.Geometry.join([joined, chs.Geometry.box([1, 1])])
    with pytest.raises(OSError, match="absent.xml"):
        chs.Geometry.read(tmp_path / "absent.xml")


def test_definitions_reach_the_formula(tmp_path):
    (tmp_path / "data.csv").write_text("s,Up,Down\n0,0,1\n1,2,0\n")
    names = chs.Definitions(a=2, b="a * x")
    names.add_table("ramp", np.array([0, 1]), [0, 5])
    names.read_tables("data", tmp_path / "data.csv")
    names.read_tables("only", tmp_path / "data.csv", column="Down", interpolation="linear")
    exact = chs.Field("b + ramp(t) + data_up(x) + only(t)", names)
    solver = solved(chs.Problem(chs.Geometry.box([1]), end=1, exact=exact))
    assert solver.evaluate(0.3, 0.5) == pytest.approx(0.6 + 2.5 + 0.6 + 0.5)
    assert repr(names) == "<Definitions: a, b, ramp, data, only>"


def test_options_go_by_keyword(rod):
    solver = rod(degree=[3, 2], splines_cells=np.array([5, 2]), bound_second=True, max_steps=0)
    solver.set_options(solver_method="direct", **{"bound.bracket": "always"})
    assert (list(solver.degrees()), solver.size("cells")) == ([3, 2], 10)
    solver.run()
    assert solver.report["iterations"] == 0 and solver.report["bound.second.sharp"] > 0
    assert "By default 2" in chs.options()["splines.degree"]
    with pytest.raises(ValueError, match='did you mean "tolerance"'):
        solver.set_options(degree=4, tolerence=1)
    with pytest.raises(ValueError, match='did you mean "solver_method"'):
        solver.set_options(method="direct")
    assert list(solver.degrees()) == [3, 2]


def test_lists_and_matrices_stand_for_components():
    def named(name, data):
        return {key.removeprefix(name): value for key, value in components(name, data, 2)}

    assert named("velocity", ("y", np.sin)) == {".x": "y", ".y": np.sin}
    assert named("diffusivity", [2, "x"]) == {".xx": 2, ".xy": 0, ".yy": "x"}
    rotated = np.array([[2, 0.1 + 0.2], [0.3, 4]])
    assert named("diffusivity", rotated) == {".xx": 2, ".xy": 0.1 + 0.2, ".yy": 4}
    assert named("source", "xy") == {"": "xy"}
    for wrong in ([1, 2, 3], [[1, 2], 3], [[1, 2], [3, 4]], [[1, "x"], ["y", 1]]):
        with pytest.raises(chs.InvalidInputError, match="diffusivity"):
            named("diffusivity", wrong)


@pytest.mark.parametrize(
    ("mistake", "kind", "message"),
    [
        (lambda: chs.Geometry.box([1, -1]), chs.InvalidInputError, "positive"),
        (lambda: chs.Geometry.box([1j]), TypeError, "sides must be real numbers"),
        (lambda: chs.Geometry.box([[1], [1, 2]]), ValueError, "sides must have rows of equal"),
        (lambda: chs.Geometry([1.5, 2], KNOTS, POINTS), TypeError, "degrees must be integers"),
        (lambda: chs.Geometry([1], KNOTS, POINTS), ValueError, "one list for each of 1"),
        (lambda: chs.Geometry([1, 2], KNOTS, POINTS.T), ValueError, r"\(6, 2\) or \(2, 3, 2\)"),
        (lambda: chs.Geometry([1, 2], KNOTS, POINTS[1:]), ValueError, "points"),
        (lambda: chs.Problem([1], end=1), TypeError, "geometry must be a Geometry"),
        (lambda: plate(source="sin(x"), chs.InvalidInputError, "^source: "),
        (lambda: plate(source="x\0+1"), chs.InvalidInputError, "zero character"),
        (lambda: plate(source=None), TypeError, "source: a field is a number"),
        (lambda: plate(sorce=1), ValueError, 'did you mean "source"'),
        (lambda: chs.Field("x", feature_length=1), ValueError, "only a callable"),
        (lambda: chs.Field(np.add, feature_length=-1), ValueError, "feature"),
        (lambda: plate().evaluate([0.5, 0.5], 1), TypeError, "x, y, t"),
        (lambda: plate().evaluate(3, 0, 0), ValueError, "outside"),
        (lambda: plate().extraction(-1), ValueError, "cell cannot be -1"),
        (lambda: plate().set_marks([True, False]), TypeError, "cells must be integers"),
        (lambda: plate().report.upper, chs.OutOfOrderError, "no step"),
        (lambda: plate().refine(), chs.OutOfOrderError, "mark"),
        (lambda: plate().set_options(degree=99), chs.LimitExceededError, "splines.degree"),
        (lambda: copy.copy(plate()), TypeError, "cannot be copied"),
    ],
)
def test_a_mistake_names_its_cause(mistake, kind, message):
    with pytest.raises(kind, match=message):
        mistake()


def test_each_status_has_its_exception():
    classes = {kind.status: kind.__name__ for kind in chs.Error.__subclasses__()}
    for status in list(_raw.Status)[1:]:
        word = status.name.removesuffix("_FAILED").removesuffix("_ERROR").title().replace("_", "")
        assert classes[status] == f"{word}Error" and classes[status] in chs.__all__


def test_reprs_say_what_is_there():
    geometry = chs.Geometry.box([1])
    problem = chs.Problem(geometry, end=2, source=1)
    problem.set_boundary(["left", "right"], value=0)
    solver = chs.Solver(problem, cells=4, max_steps=0)
    assert [repr(item) for item in (geometry, chs.Field("x"), problem, solver, solver.report)] == [
        "<Geometry: 1D>",
        "<Field: 'x'>",
        "<Problem: 1D, time 0 to 2, source, value on left,right>",
        "<Solver: 1D, unknowns=36, cells=16, levels=1, steps=0>",
        "<Report: no steps>",
    ]
    seen = set()
    solver.run(lambda _: seen.add(repr(solver)))
    assert seen == {"<Solver: at work>"}
    assert repr(solver.report).endswith(f"<= {solver.report.upper}, guaranteed>")
