"""Materials on several patches, outputs, slabs of time and moving domains."""

import gc
import json
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

import chronospline as chs

SMALL = {"cells": 2, "max_steps": 0, "record_samples": 2, "threads": 1}


def segment(left, right):
    return chs.Geometry([1], [[0, 0, 1, 1]], [left, right])


def solved(problem):
    solver = chs.Solver(problem, **SMALL)
    solver.assemble()
    solver.solve()
    return solver


def wall():
    """The splines hold its solution: t + 2x on (0, 1), and t + x + 1 on (1, 2)."""
    layers = chs.Geometry.join([segment(0, 1), segment(1, 2)])
    problem = chs.Problem(layers, end=2, source=1, initial="2*x")
    problem.set(on="2", diffusivity=2, initial="x + 1")
    problem.set_boundary("left", flux=-2)
    problem.set_boundary("2:right", transfer=1, ambient="5 + t")
    problem.add_point("sensor", [1.5])
    problem.add_mean("skin", on="1", upper=[0.5])
    problem.add_heat_flow("gain", "2:right")
    assert (layers.patch_count, repr(layers)) == (2, "<Geometry: 1D, 2 patches>")
    return problem


def test_outputs_and_the_balance_cover_all_slabs():
    problem, events = wall(), []
    solver = chs.Solver(problem, slabs_count=2, record_balance=True, **SMALL)
    assert solver.run(events.append)
    report = solver.report
    assert_allclose(report.outputs["sensor"].values, 2.5 + report.outputs["sensor"].times)
    assert report.balance["stored"] == pytest.approx(4)
    assert_allclose(report.outputs["skin"].values, [0.5, 1.5, 2.5])
    assert_allclose(report.outputs["gain"].values, [2, 2, 2])
    assert (report.outputs["gain"].interval, report.insulated) == (None, ())
    assert [now.step for now in events if now.event == chs.Event.SLAB] == [0, 1]
    assert (solver.slab_times, report.slabs[0].times) == ((1, 2), (0, 1))
    assert report.slabs[0].error is None
    assert pickle.loads(pickle.dumps(report)) == report


def test_paused_slabs_are_those_of_the_json_report():
    problem = chs.Problem(segment(0, 1), end=1, exact="exp(x - 2*t)")
    solver = chs.Solver(problem, slabs_breaks=[0.25, 0.5], slabs_pause=True, **SMALL)
    for times in [(0, 0.25), (0.25, 0.5)]:
        assert solver.run() and (solver.report.outcome, solver.slab_times) == ("paused", times)
    solver.run()
    written = json.loads(solver.report_json())["slabs"]
    assert len(written) == 2
    assert solver.report.slabs == tuple(
        chs.Slab(**slab | {"times": tuple(slab["times"])}) for slab in written
    )


def test_a_mean_is_enclosed():
    problem = chs.Problem(segment(0, 1), end=0.1, initial="sin(pi*x/2)")
    problem.set_boundary("left", value=0)
    problem.add_mean("all.of it")
    solver = chs.Solver(problem, goal="all.of it", tolerance=1e-4, threads=1)
    assert solver.run()
    report, mean = solver.report, 2 / np.pi * np.exp(-(np.pi**2) / 40)
    lower, upper = report.outputs["all.of it"].interval
    assert lower <= mean <= upper <= lower + 2e-4
    assert report["bound.goal.lower"] <= mean <= report["bound.goal.upper"]
    assert report.insulated == ("right",)


def test_each_patch_keeps_its_own_callable():
    problem = wall()
    problem.set("1", diffusivity=chs.Field(lambda x, t: 1, feature_length=1, feature_duration=1))
    problem.set("2", diffusivity=chs.Field(lambda x, t: 2, feature_length=1, feature_duration=1))
    gc.collect()
    solver = solved(problem)
    solver.bound()
    assert solver.report.outputs == {}
    solver.record()
    assert_allclose(solver.report.outputs["sensor"].values, [2.5, 3.5, 4.5])


@pytest.mark.parametrize(
    ("data", "source"),
    [
        ({"diffusivity": [[2, 0.5], [0.5, 1]]}, "4 - 7"),
        ({"diffusivity": np.array([3, 5])}, "4 - 6"),
        ({"diffusivity": lambda x, y, t: 1 + x}, "4 - (2 + 4*x + 3*y)"),
        ({"diffusivity": [lambda x, y, t: 1 + t, "1 + y"]}, "4 - (2 + 2*t + 3*x)"),
        ({"velocity": [1, "x"], "capacity": 2}, "2*(4 + 2*x + 3*y + 3*x^2) - 2"),
        ({"reaction": 2}, "2 + 2*(x^2 + 3*x*y + 4*t)"),
    ],
)
def test_coefficients_reach_the_equation(data, source):
    u = "x^2 + 3*x*y + 4*t"
    problem = chs.Problem(chs.Geometry.box([1, 1]), end=1, initial=u, source=source, **data)
    problem.set_boundary("all", value=u)
    assert solved(problem).evaluate(0.5, 0.25, 1) == pytest.approx(4.625, abs=1e-8)


def test_a_refused_call_sets_nothing():
    problem = wall()
    before = repr(problem)
    with pytest.raises(chs.InvalidInputError, match="capacity"):
        problem.set(source=5, capacity=-1)
    with pytest.raises(chs.InvalidInputError, match="ambient"):
        problem.set_boundary("left", transfer=3, ambiant=1)
    with pytest.raises(TypeError, match='"1" for the first patch'):
        problem.set(on=[1], source=5)
    with pytest.raises(chs.InvalidInputError, match="lower must have 1"):
        problem.add_mean("wrong", lower=[0, 0])
    assert repr(problem) == before
    assert solved(problem).evaluate(1.5, 2) == pytest.approx(4.5)


def test_closing_a_problem_frees_all_of_it():
    before = chs.live_handles()
    with wall() as problem:
        assert chs.live_handles() > before
    assert (chs.live_handles(), repr(problem)) == (before, "<Problem: closed>")


def test_tensor_coefficients_go_patch_after_patch():
    solver = chs.Solver(wall(), degree=2, cells=1)
    # The box of the mean puts a knot into the first patch.
    solver.set_tensor_solution([t + u for t in (0, 1, 2) for u in (0, 0.5, 1.5, 2, 2, 2.5, 3)])
    assert_allclose(solver.evaluate([0.5, 1.5], 1), [2, 3.5])
    with pytest.raises(chs.InvalidInputError, match="flat"):
        solver.set_tensor_solution(np.zeros((7, 3)))


def test_domains_move():
    growing = chs.Geometry.moving([segment(0, 1), segment(0, 2)], times=[0, 1])
    frames = [segment(0, 1), segment(0, 3), segment(0, 2)]
    curved = chs.Geometry.moving(frames, [0, 0, 0, 1, 1, 1], degree=2)
    swept = chs.Geometry.space_time([1, 1], [[0, 0, 1, 1]] * 2, [[0, 0], [1, 0], [0, 1], [4, 1]])
    for geometry, end in [(growing, 1.5), (curved, 2.25), (swept, 2.5)]:
        problem = chs.Problem(geometry, end=1, exact="x + t")
        problem.add_point("late", 1.25)
        solver = solved(problem)
        assert solver.evaluate_parameters(1, 0.5, quantity="position") == pytest.approx(end)
        solver.bound()
        solver.record()
        assert_allclose(solver.report.outputs["late"].values, [np.nan, 1.75, 2.25])
    with pytest.raises(TypeError, match="a frame must be a Geometry"):
        chs.Geometry.moving([1, 2], [0, 1])
