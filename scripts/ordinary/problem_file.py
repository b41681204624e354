"""Writes a case as a user would: a problem file without any option."""

import json

import numpy as np

from ordinary.body import Body, Side
from ordinary.case import Case, Load

SIDE_NAMES = (("left", "right"), ("bottom", "top"), ("front", "back"))


def section(heading: str, **keys: object) -> str:
    """A table of TOML, whose numbers, strings and lists are those of JSON."""
    lines = [f"{key} = {json.dumps(value)}" for key, value in keys.items()]
    return "\n".join([heading, *lines])


def ring(body: Body) -> str:
    """A quarter annulus, or in 3D a quarter of a pipe."""
    arcs = [[r * x, r * y] for x, y in ((1, 0), (1, 1), (0, 1)) for r in body.axes[0].edges]
    points = arcs
    if len(body.axes) == 3:
        points = [[*point, z] for z in body.axes[2].edges for point in arcs]
    degrees = [1, 2, 1][: len(body.axes)]
    return section(
        "[geometry]",
        degrees=degrees,
        knots=[[0] * (degree + 1) + [1] * (degree + 1) for degree in degrees],
        control_points=points,
        weights=[1, 1, "sqrt(1/2)", "sqrt(1/2)", 1, 1] * (len(points) // len(arcs)),
    )


def geometry(body: Body) -> list[str]:
    """The patches."""
    if body.is_ring:
        return [ring(body)]
    if len(body.patches) == 1:
        return [section("[geometry]", box=[axis.length for axis in body.axes])]
    sections = []
    for layers in body.patches:
        spans = [axis.edges[i : i + 2] for axis, i in zip(body.axes, layers, strict=True)]
        # The thickness as it was typed, without the rounding of the difference.
        box = [float(f"{upper - lower:.12g}") for lower, upper in spans]
        sections.append(section("[[geometry.patch]]", box=box, origin=[x for x, _ in spans]))
    return sections


def datum(load: Load, rest: float, table: str, tables: list[str]) -> str | float:
    """The formula for `rest` plus a load. If it needs a table, that is added to `tables`."""
    factors = [
        f"step({'xyz'[axis]} - {band.lower}) * step({band.upper} - {'xyz'[axis]})"
        for axis, band in load.bands.items()
    ]
    if load.history.formula is None:
        jumps = load.history.jumps
        levels = rest + load.amplitude * np.cumsum([0, *(jump.height for jump in jumps)])
        arguments = [0, *(jump.time for jump in jumps)]
        keys = {"arguments": arguments, "values": levels.tolist(), "interpolation": "step"}
        tables.append(section(f"[tables.{table}]", **keys))
        return " * ".join([f"{table}(t)", *factors])
    if load.history.formula != "1":
        factors.append(load.history.formula)
    if not factors:
        return rest + load.amplitude
    change = " * ".join([str(load.amplitude), *factors])
    return f"{rest} + {change}".replace("+ -", "- ") if rest else change


def boundary(case: Case, side: Side, data: dict[Side, str | float]) -> list[str]:
    """A side's condition; nothing if it is insulated."""
    condition, name = case.body.condition(side), SIDE_NAMES[side.axis][side.end]
    if condition.kind == "Neumann":
        return [section("[[boundary]]", on=name, flux=data[side])] if side in data else []
    temperature = data.get(side, case.initial)
    if condition.kind == "Dirichlet":
        return [section("[[boundary]]", on=name, value=temperature)]
    return [section("[[boundary]]", on=name, transfer=condition.transfer, ambient=temperature)]


def problem_file(case: Case) -> str:
    """The text of the file."""
    body = case.body
    equation: dict[str, str | float] = {"initial": case.initial}
    data: dict[Side, str | float] = {}
    tables: list[str] = []
    for number, load in enumerate(case.loads, start=1):
        is_temperature = any(body.condition(side).kind != "Neumann" for side in load.sides)
        formula = datum(load, case.initial if is_temperature else 0, f"load{number}", tables)
        data |= dict.fromkeys(load.sides, formula)
        if not load.sides:
            equation["source"] = formula

    materials = []
    for layer, material in enumerate(body.axes[0].materials):
        keys = {"diffusivity": material.conductivity, "capacity": material.capacity}
        if len(set(body.axes[0].materials)) == 1:
            equation |= keys
        else:
            on = [n for n, layers in enumerate(body.patches, start=1) if layers[0] == layer]
            materials.append(section(f"[[material]] # {material.name}", on=on, **keys))

    sections = [f"title = {json.dumps(case.title)}", *geometry(body)]
    sections += [section("[time]", end=case.end), section("[equation]", **equation)]
    sections += materials + tables
    sections += [text for side in body.sides for text in boundary(case, side, data)]
    for name, probe in case.probes.items():
        point = [float(x) for x in body.cartesian([np.array(x) for x in probe])]
        sections.append(section("[[output]]", name=name, point=point))
    return "\n\n".join(sections) + "\n"
