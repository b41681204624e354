"""The reference solutions, against closed forms and values that were computed in other ways."""

import math

import numpy as np
import pytest
from ordinary import histories
from ordinary.body import DIRICHLET, NEUMANN, Axis, Body, Condition, Material, Side
from ordinary.case import Band, Case, Load
from ordinary.histories import SUDDEN
from ordinary.reference import Reference, history_at, temperature_range
from ordinary.rules import gauss, space_breaks
from ordinary.suite import expected_of
from scipy.special import erfc, erfcx

STEEL, FOAM = Material("steel", 45, 3.6e6), Material("foam", 0.035, 3e4)
LEFT, RIGHT = Side(0, 0), Side(0, 1)
ANGLE = Axis((0, math.pi / 2), (STEEL,))


def robin(transfer: float) -> Condition:
    return Condition("Robin", transfer)


def bar(length: float, material: Material, lower=NEUMANN, upper=NEUMANN) -> Axis:
    return Axis((0, length), (material,), (lower, upper))


def profile(case: Case, x, times):
    """Values and slopes along the first axis, with shape (x, times)."""
    others = len(case.body.axes) - 1
    reference = Reference(case, [x, *[np.zeros(1)] * others], times)
    points, all_times = (
        [np.arange(len(x)), *[np.zeros(len(x), int)] * others],
        np.arange(len(times)),
    )
    return reference.values(points, all_times), reference.slopes(points, all_times)[0]


@pytest.mark.parametrize("condition", [DIRICHLET, NEUMANN, robin(1e3), robin(4.5e5)])
def test_a_thick_wall_is_a_half_space_down_to_the_shortest_times(condition):
    case = Case(Body((bar(1, STEEL, condition),)), 10, 0, (Load(SUDDEN, 1, (LEFT,)),))
    x, times = np.geomspace(1e-9, 0.1, 30), np.geomspace(1e-12, 10, 25)
    depth, k = np.sqrt(STEEL.diffusivity * times), STEEL.conductivity
    z = x[:, None] / (2 * depth)
    if condition == DIRICHLET:
        value, slope = erfc(z), -np.exp(-z * z) / (math.sqrt(math.pi) * depth)
    elif condition == NEUMANN:
        value = 2 * depth / k * (np.exp(-z * z) / math.sqrt(math.pi) - z * erfc(z))
        slope = -erfc(z) / k
    else:
        film = np.exp(-z * z) * erfcx(z + condition.transfer * depth / k)
        value, slope = erfc(z) - film, -condition.transfer / k * film
    for found, exact in zip(profile(case, x, times), (value, slope), strict=True):
        assert (np.abs(found - exact) / np.abs(exact).max(axis=0)).max() < 1e-6


def test_layers_come_to_the_steady_state_of_resistances_in_series():
    wall = Axis((0, 0.01, 0.06), (STEEL, FOAM), (robin(25), DIRICHLET))
    case = Case(Body((wall,)), 1e4 * wall.diffusion_time, 20, (Load(SUDDEN, -30, (LEFT,)),))
    flux = 30 / (1 / 25 + 0.01 / 45 + 0.05 / 0.035)
    values, slopes = profile(case, np.array([0.005, 0.03]), np.array([case.end]))
    exact = [-10 + flux * (1 / 25 + 0.005 / 45), 20 - flux * 0.03 / 0.035]
    assert values.ravel() == pytest.approx(exact, rel=1e-8)
    assert slopes.ravel() == pytest.approx([flux / 45, flux / 0.035], rel=1e-7)


def test_a_ring_comes_to_a_logarithm():
    wall = Axis((0.01, 0.04), (STEEL,), (DIRICHLET, DIRICHLET), radial=True)
    case = Case(Body((wall, ANGLE)), 1e4, 0, (Load(SUDDEN, 1, (RIGHT,)),))
    r = np.linspace(0.011, 0.039, 5)
    values, slopes = profile(case, r, np.array([case.end]))
    assert values.ravel() == pytest.approx(np.log(r / 0.01) / math.log(4), rel=1e-9)
    assert slopes.ravel() == pytest.approx(1 / (r * math.log(4)), rel=1e-9)


def test_a_sine_comes_to_the_periodic_state():
    wall = bar(0.1, STEEL, NEUMANN, DIRICHLET)
    period = 3 * wall.diffusion_time
    case = Case(Body((wall,)), 5 * period, 0, (Load(histories.sine(period), 1, (RIGHT,)),))
    x, times = np.linspace(0, 0.1, 6), np.linspace(4, 5, 8) * period
    q = np.sqrt(2j * math.pi / period / STEEL.diffusivity)
    exact = np.outer(np.cosh(q * x) / np.cosh(q * 0.1), np.exp(2j * math.pi * times / period))
    assert profile(case, x, times)[0] == pytest.approx(exact.imag, abs=1e-9)


def test_an_insulated_wall_stores_the_heat_of_its_pulses():
    wall = Axis((0, 0.01, 0.03), (STEEL, FOAM))
    flux = Load(histories.square_wave(10, 2, 3), 1e3, (RIGHT,))
    source = Load(histories.pulse(5, 8), 1e5, bands={0: Band(0.005, 0.02)})
    case = Case(Body((wall,)), 21, 0, (flux, source))
    x, weights = gauss(space_breaks(case, 0, np.array(wall.edges)), 10)
    capacities = [material.capacity for material in wall.materials_at(x)]
    stored = (weights * capacities) @ profile(case, x, np.array([6.0, 21.0]))[0]
    assert stored == pytest.approx([2e3 + 1.5e3, 5e3 + 4.5e3], rel=1e-8)


def test_the_range_holds_the_peak_of_a_short_pulse():
    load = Load(histories.pulse(0.3021, 0.3042), 1e6, (LEFT,))
    peak = 2e6 * math.sqrt(STEEL.diffusivity * 0.0021 / math.pi) / 45
    assert temperature_range(Case(Body((bar(1, STEEL),)), 1, 20, (load,))) == pytest.approx(peak)


def suite_cases() -> dict[str, Case]:
    quenched = bar(0.02, Material("", 30, 4.71e6), NEUMANN, robin(5000))
    bath = Load(SUDDEN, -830, (RIGHT, Side(1, 1), Side(2, 1)))
    stepped = Body((bar(0.1, Material("", 50, 3.666e6), DIRICHLET, DIRICHLET),) * 2)
    pipe = Axis((0.05, 0.08), (Material("", 16, 4e6),), (robin(8000), NEUMANN), radial=True)
    strip = Load(SUDDEN, 1e5, (Side(1, 1),), {0: Band(0.04, 0.06)})
    heater = Load(histories.pulse(0, 20), 2e7, bands=dict.fromkeys((0, 1), Band(0.045, 0.055)))
    film = Axis((0, 1e-7, 1.0001e-3), (Material("", 317, 2.49e6), Material("", 1.4, 1.65e6)))
    return {
        "quench_block": Case(
            Body((quenched,) * 3), 20, 850, (bath,), {"centre": (0,) * 3, "corner": (0.02,) * 3}
        ),
        "stepped_bar": Case(
            stepped,
            200,
            20,
            (Load(SUDDEN, 80, tuple(stepped.sides)),),
            {"centre": (0.05, 0.05), "near": (0.01, 0.02)},
        ),
        "shocked_pipe": Case(
            Body((pipe, ANGLE)),
            60,
            293.15,
            (Load(SUDDEN, 280, (LEFT,)),),
            {"bore": (0.05, 0), "wall": (0.06, 0)},
        ),
        "heated_strip": Case(
            Body((bar(0.1, STEEL), bar(0.02, STEEL))), 60, 20, (strip,), {"strip": (0.05, 0.02)}
        ),
        "switched_heater": Case(
            Body((bar(0.1, STEEL, DIRICHLET, DIRICHLET),) * 2),
            60,
            20,
            (heater,),
            {"heater": (0.05, 0.05)},
        ),
        "film_on_glass": Case(
            Body((film,)), 1e-6, 0, (Load(SUDDEN, 1e7, (LEFT,)),), {"surface": (0,)}
        ),
    }


@pytest.mark.parametrize("name", suite_cases())
def test_the_expected_values_of_the_suite_are_met_to_their_digits(name):
    case, rows = suite_cases()[name], expected_of(name)
    assert rows
    for row in rows:
        value = history_at(case, case.probes[row.output], np.array([row.time]))
        assert value == pytest.approx(row.value, rel=1e-5)
