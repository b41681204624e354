"""The true error's quadrature, the family, and the verdicts on both good and bad results."""

import math
import tomllib
from dataclasses import replace

import numpy as np
import pytest
from ordinary import histories, suite
from ordinary.body import DIRICHLET, NEUMANN, Axis, Body, Condition, Material, Side
from ordinary.case import Case, Load
from ordinary.command import Run
from ordinary.cubature import Estimate
from ordinary.energy import Approximation, true_error
from ordinary.family import draw_case
from ordinary.judge import slabs
from ordinary.problem_file import problem_file
from ordinary.verdict import Verdict, family_passes

import chronospline as chs

STEEL, BRICK = Material("steel", 45, 3.6e6), Material("brick", 0.8, 1.5e6)
ROBIN = Condition("Robin", 2000)
BAR = Axis((0, 0.1), (STEEL,), (DIRICHLET, ROBIN))
WALL = Axis((0, 0.1, 0.12), (STEEL, BRICK), (ROBIN, DIRICHLET))
RADIUS = Axis((0.1, 0.2), (STEEL,), (ROBIN, NEUMANN), radial=True)
ANGLE = Axis((0, math.pi / 2), (STEEL,))


@pytest.mark.parametrize(
    ("axes", "heat_capacity", "accuracy"),
    [
        ((WALL,), 0.1 * 3.6e6 + 0.02 * 1.5e6, 1e-5),
        ((BAR, BAR), 0.01 * 3.6e6, 0.02),
        ((RADIUS, ANGLE, BAR), math.pi / 4 * 0.03 * 0.1 * 3.6e6, 0.02),
    ],
)
def test_a_quench_dissipates_half_the_square_of_its_start(axes, heat_capacity, accuracy):
    body = Body(axes)
    bath = tuple(side for side in body.sides if body.condition(side) != NEUMANN)
    case = Case(body, 1e5, 1, (Load(histories.SUDDEN, -1, bath),))
    zero = Approximation(
        value=lambda *point: np.zeros(np.broadcast(*point).shape),
        gradient=lambda *point: np.zeros((*np.broadcast(*point).shape, len(axes))),
        breaks=[*(np.array(axis.edges) for axis in axes), np.array([0, case.end])],
        degree=3,
    )
    error = true_error(case, [zero])
    assert abs(error.value - math.sqrt(heat_capacity / 2)) <= error.uncertainty
    assert error.uncertainty < accuracy * error.value


@pytest.mark.parametrize("count", [1, 2])
def test_the_true_error_is_the_one_that_the_library_finds_from_a_formula(count):
    # A unit flux into a unit bar. The images beyond these two are below 1e-11.
    unit = Axis((0, 1), (Material("unit", 1, 1),))
    case = Case(Body((unit,)), 0.04, 0, (Load(histories.SUDDEN, 1, (Side(0, 0),)),))
    exact = " + ".join(
        f"2*sqrt(t/pi)*exp(-{x}^2/(4*t)) - {x}*erfc({x}/(2*sqrt(t)))" for x in ("x", "(2-x)")
    )
    options = {"max_steps": 0, "cells": 16, "slabs_count": count, "scheme_quadrature": 16}
    plain = chs.Solver.parse(problem_file(case), **options)
    plain.run()
    problem = chs.Problem(chs.Geometry.box([1]), end=0.04, exact=exact, source=0, initial=0)
    problem.set_boundary("left", flux=1)
    problem.set_boundary("right", flux=0)
    knowing = chs.Solver(problem, **options)
    knowing.run()
    error = true_error(case, slabs(case, plain, options))
    assert error.value == pytest.approx(knowing.report["error.energy"], rel=1e-3)


def test_every_case_is_read_sets_no_option_and_has_finite_energy():
    allowed = {"title", "geometry", "time", "equation", "material", "tables", "boundary", "output"}
    for number in range(200):
        case = draw_case(number)
        text = problem_file(case)
        assert text == problem_file(draw_case(number))
        assert tomllib.loads(text).keys() <= allowed
        assert chs.Solver.parse(text).size("dimension") == len(case.body.axes)
        held = [side for side in case.body.sides if case.body.condition(side) == DIRICHLET]
        for load in case.loads:
            moved = {side.axis for side in held if side in load.sides}
            still = {side.axis for side in held if side not in load.sides}
            assert all(one == other for one in moved for other in still)


GOOD = Verdict(0, "", "converged", 1, True, 10, 1, 0.009, 0.9, 1.1, Estimate(1, 0.01))


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"upper": 0.995}, None),
        ({"upper": 0.98}, "FALSE BOUND"),
        ({"lower": 1.02}, "FALSE BOUND"),
        ({"upper": math.nan}, "FALSE BOUND"),
        ({"point_error": 0.011}, "wrong values"),
        ({"point_error": math.nan}, "wrong values"),
        ({"guaranteed": False}, "not guaranteed"),
        ({"outcome": "step_limit"}, "step_limit"),
    ],
)
def test_a_verdict_names_its_fault(change, fault):
    assert replace(GOOD, **change).fault == fault


def test_the_family_bears_two_failures_in_a_hundred_but_no_false_bound():
    slow = replace(GOOD, outcome="step_limit")
    assert family_passes([GOOD] * 98 + [slow] * 2)
    assert not family_passes([GOOD] * 97 + [slow] * 3)
    assert not family_passes([GOOD] * 99 + [replace(GOOD, upper=0.5)])


@pytest.mark.parametrize(
    ("outcome", "value", "count"),
    [("converged", 26.4, 0), ("converged", 26.5, 1), ("converged", None, 1), ("completed", 0, 2)],
)
def test_the_suite_finds_wrong_values_and_outcomes(outcome, value, count):
    outputs = {"middle": {"times": [0, 36000], "values": [20, value]}}
    report = {"outcome": outcome, "guaranteed": True, "outputs": outputs}
    assert len(suite.faults(Run("self_heating_bar", 1, None, report))) == count
