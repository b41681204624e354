"""The seeded family of ordinary problems. Case N depends only on N."""

import math
import random
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import TypeVar

from ordinary import histories
from ordinary.body import DIRICHLET, NEUMANN, Axis, Body, Condition, Material, Side
from ordinary.case import Band, Case, Load
from ordinary.histories import History

T = TypeVar("T")

MATERIALS = (
    Material("copper", 400, 3.45e6),
    Material("aluminium", 222, 2.42e6),
    Material("steel", 45, 3.6e6),
    Material("stainless steel", 16, 4e6),
    Material("concrete", 1.4, 2.02e6),
    Material("glass", 1.1, 1.9e6),
    Material("brick", 0.8, 1.5e6),
    Material("plastic", 0.25, 1.9e6),
    Material("wood", 0.13, 8e5),
    Material("foam", 0.035, 3e4),
)
# The odds of each shape, by dimension.
SHAPES = {
    1: {"box": 55, "layers": 35, "patches": 10},
    2: {"box": 45, "ring": 25, "layers": 15, "patches": 15},
    3: {"box": 70, "ring": 20, "patches": 10},
}


def typed(number: float, digits: int = 3) -> float:
    """A number with as few digits as a user would type."""
    return float(f"{number:.{digits}g}")


class Dice:
    """Draws by `random.random` alone, whose sequence Python keeps from version to version."""

    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed).random

    def uniform(self, lower: float, upper: float) -> float:
        """A number between the two."""
        return lower + (upper - lower) * self.random()

    def log_uniform(self, lower: float, upper: float) -> float:
        """A number whose logarithm is uniform."""
        return math.exp(self.uniform(math.log(lower), math.log(upper)))

    def one_of(self, items: Sequence[T]) -> T:
        """Any item."""
        return items[int(self.random() * len(items))]

    def by_odds(self, odds: Mapping[T, int]) -> T:
        """A key, as often as its value says."""
        return self.one_of([item for item, count in odds.items() for _ in range(count)])


def draw_body(dice: Dice, dimension: int, shape: str) -> Body:
    """A body whose sides are all insulated."""
    material, size = dice.one_of(MATERIALS), typed(dice.log_uniform(2e-3, 0.5), 2)
    lengths = [size, *(typed(size * dice.log_uniform(0.5, 4), 2) for _ in range(dimension - 1))]
    axes = [Axis((0, length), (material,)) for length in lengths]
    if shape == "ring":
        bore = typed(size * dice.log_uniform(0.3, 10), 2)
        axes[0] = Axis((bore, typed(bore + size, 9)), (material,), radial=True)
        axes[1] = Axis((0, math.pi / 2), (material,))
    elif shape == "layers":
        materials = [material]
        for _ in range(dice.one_of([1, 2])):
            materials.append(dice.one_of([m for m in MATERIALS if m != materials[-1]]))
        thicknesses = [typed(size * dice.log_uniform(0.03, 1), 2) for _ in materials]
        edges = tuple(typed(edge, 9) for edge in accumulate(thicknesses, initial=0.0))
        axes[0] = Axis(edges, tuple(materials))
    elif shape == "patches":
        for i in range(dice.one_of([1, min(dimension, 2)])):
            cut = typed(lengths[i] * dice.uniform(0.2, 0.8), 2)
            axes[i] = Axis((0, cut, lengths[i]), (material, material))
    return Body(tuple(axes))


def draw_cooling(dice: Dice, axis: Axis, dirichlet: bool = True) -> Condition:
    """A Dirichlet or a Robin condition."""
    if dirichlet and dice.random() < 0.3:
        return DIRICHLET
    return Condition("Robin", typed(dice.log_uniform(1e-2, 1e4) / axis.resistance))


def draw_history(dice: Dice, end: float) -> History:
    """A step, a pulse or a cycle."""
    kind = dice.by_odds({"sudden": 35, "later": 10, "table": 10, "pulse": 20, "cycle": 25})
    if kind == "sudden":
        return histories.SUDDEN
    time = typed(end * dice.uniform(0.05, 0.6))
    if kind == "later":
        return histories.later_step(time)
    if kind == "table":
        return histories.tabled_step(time)
    if kind == "pulse":
        start = dice.one_of([0, time])
        return histories.pulse(start, typed(start + end * dice.log_uniform(0.01, 0.3), 4))
    if dice.random() < 0.6:
        return histories.sine(typed(end / dice.uniform(1, 5)))
    period = typed(end / dice.uniform(1.5, 4))
    width = typed(period * dice.uniform(0.1, 0.6), 2)
    return histories.square_wave(period, width, math.ceil(end / period))


def draw_band(dice: Dice, axis: Axis) -> Band:
    """Where a heater lies on an axis."""
    lower = dice.uniform(0.1, 0.5)
    upper = lower + dice.uniform(0.1, 0.4)
    return Band(typed(lower * axis.length), typed(upper * axis.length))


def draw_sides(dice: Dice, body: Body, free: list[int], drive: str) -> dict[Side, Condition]:
    """The conditions that are not insulation. The first is on the first axis."""
    if len(body.axes) == 3 or dice.random() < 0.3:
        # A half, a quarter or an eighth of a symmetric body, or a wall with an insulated back.
        sides = [Side(axis, 1) for axis in free if axis == 0 or dice.random() < 0.7]
        if body.is_ring:
            sides[0] = Side(0, dice.one_of([0, 1]))
    else:
        first = Side(0, dice.one_of([0, 1]))
        others = [side for side in body.sides if side.axis in free and side != first]
        sides = [first, *(side for side in others if dice.random() < 0.6)]
    conditions = {sides[0]: NEUMANN if drive == "flux" else draw_cooling(dice, body.axes[0])}
    for side in sides[1:]:
        # Dirichlet sides that meet must agree, or the energy is infinite.
        clash = drive == "side" and side.axis > 0 and conditions[sides[0]] == DIRICHLET
        conditions[side] = draw_cooling(dice, body.axes[side.axis], dirichlet=not clash)
    return conditions


def with_conditions(body: Body, conditions: Mapping[Side, Condition]) -> Body:
    """The body with these conditions, and its other sides insulated."""
    axes = []
    for i, axis in enumerate(body.axes):
        lower, upper = (conditions.get(Side(i, end), NEUMANN) for end in (0, 1))
        axes.append(replace(axis, ends=(lower, upper)))
    return Body(tuple(axes))


def heating(body: Body, side: Side, end: float, rise: float, by_source: bool) -> float:
    """A flux or a source that warms the body by roughly `rise`."""
    axis = body.axes[0]
    material = axis.materials[-side.end]
    depth = min(math.sqrt(material.diffusivity * end), axis.length)
    # Conductances in W/(m² K): into the heated depth, and from there into storage or out.
    inward = material.conductivity / depth
    losses = (body.condition(other) for other in body.sides)
    onward = material.capacity * depth / end
    onward += sum(inward if loss == DIRICHLET else min(loss.transfer, inward) for loss in losses)
    flux = rise * min(inward, onward)
    return typed(flux / depth if by_source else flux, 2)


def probes(body: Body, load: Load, first: Side, end: float) -> dict[str, tuple[float, ...]]:
    """A point on the surface or in a corner, one in the boundary layer, and one in the bulk."""
    bulk = [typed(axis.edges[0] + 0.45 * axis.length, 6) for axis in body.axes]
    centre = list(bulk)
    for i, band in load.bands.items():
        centre[i] = typed((band.lower + band.upper) / 2, 6)
    surface, layer = list(centre), list(centre)
    for side in load.sides or (first,):
        axis = body.axes[side.axis]
        depth = math.sqrt(axis.materials[-side.end].diffusivity * end / 10)
        depth = typed(min(depth, axis.length / 10), 2)
        surface[side.axis] = axis.position_of(side.end)
        layer[side.axis] = typed(surface[side.axis] + (-depth if side.end else depth), 9)
    if body.is_ring:
        surface[1] = 0
    inside = bulk if load.sides else centre
    return {"surface": tuple(surface), "layer": tuple(layer), "bulk": tuple(inside)}


def describe(case: Case, shape: str, drive: str) -> str:
    """One line: each side is D, N or a Biot number, and Fo is the horizon in diffusion times."""
    axes, load = case.body.axes, case.loads[0]
    sides = " ".join(
        "|".join(f"{c.transfer * axis.resistance:.1g}" if c.transfer else c.kind[0] for c in ends)
        for axis, ends in ((axis, axis.ends) for axis in axes)
    )
    drive = f"local {drive}" if load.bands else drive
    extra = " and a second side" if len(case.loads) > 1 else ""
    return (
        f"{len(axes)}+1 {shape} [{sides}] Fo {case.end / axes[0].diffusion_time:.1g}, "
        f"{load.history.name} of {drive}{extra}, from {case.initial:g}"
    )


def draw_case(number: int) -> Case:
    """The case with this number."""
    dice = Dice(number)
    dimension = dice.by_odds({1: 5, 2: 4, 3: 1})
    shape = dice.by_odds(SHAPES[dimension])
    body = draw_body(dice, dimension, shape)
    # The axes along which the solution may vary and still separate.
    free = [
        i for i in range(dimension) if i == 0 or shape != "layers" and (shape, i) != ("ring", 1)
    ]
    # A bath changes the temperature at all sides that are not insulated.
    drive = dice.by_odds({"bath": 35, "side": 25, "flux": 25, "source": 15})
    conditions = draw_sides(dice, body, free, drive)
    body, first = with_conditions(body, conditions), next(iter(conditions))

    end = typed(dice.log_uniform(1e-4, 1e4) * body.axes[0].diffusion_time)
    history = draw_history(dice, end)
    celsius, rise = dice.one_of([0, 20, 20, 20, 150, 850]), typed(dice.log_uniform(5, 500), 2)
    initial = celsius + dice.one_of([0, 273.15])
    if history.frequency:
        rise = min(rise, 50)
    if drive in ("bath", "side"):
        change = -rise if rise <= celsius else rise
        load = Load(history, change, tuple(conditions) if drive == "bath" else (first,))
    else:
        by_source = drive == "source"
        amplitude = heating(body, first, end, rise, by_source)
        local = not body.is_ring and dice.random() < 0.3
        bands = {i: draw_band(dice, body.axes[i]) for i in free if local and (by_source or i > 0)}
        load = Load(history, amplitude, () if by_source else (first,), bands)

    loads, back = [load], Side(0, 1 - first.end)
    if drive == "side" and free == [0] and back in conditions and dice.random() < 0.5:
        loads.append(Load(histories.SUDDEN, typed(rise * dice.uniform(0.1, 1), 2), (back,)))
    case = Case(body, end, initial, tuple(loads), probes(body, load, first, end))
    return replace(case, title=describe(case, shape, drive))
