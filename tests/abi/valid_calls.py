"""One valid call of each function of the header, on a `Scene`.

Handles, callbacks, lengths and single outputs follow from the types. All else must be in `CALLS`.
"""

from typing import Any

import header
from host import API, Buffer, fetch
from scene import INPUTS, Scene

# What an output holds before a call.
UNWRITTEN = 77


class Call:
    """The arguments of a call, by name.

    An array is a list, or only its length: a number, a size of the solver, or `(size, factor,
    addend)`. A `path` or a `directory` is within the scene's folder.

    - `needs`: the step without which the call is out of order, or "report" for any bounded step.
    - `allowed`: those of `mistakes.py`, by their labels, that the header allows.
    - `cannot_run`: why no call succeeds here. Only its pointers and handles are then tested.
    """

    def __init__(
        self, *, needs: str = "", allowed: tuple[str, ...] = (), cannot_run: str = "", **given: Any
    ) -> None:
        self.needs, self.allowed, self.cannot_run, self.given = needs, allowed, cannot_run, given


def _lengths(name: str, *lengths: int) -> tuple[str, ...]:
    return tuple(f"{name}_length = {length}" for length in lengths)


_OWNER = ("user = NULL", "destructor = NULL")
_NO_BUFFER = ("capacity = 0",)
_SHEET: dict[str, Any] = {
    "degrees": [1, 1],
    "knot_counts": [4, 4],
    "knots": [0, 0, 1, 1] * 2,
    "control_points": [0, 0, 2, 0, 0, 1, 3, 1],
    "weights": [1] * 4,
}

CALLS = {
    # Geometry.
    "chs_geometry_box": Call(sides=[1, 2, 3], allowed=_lengths("sides", 2)),
    "chs_geometry_patch": Call(**_SHEET, allowed=_lengths("weights", 0)),
    "chs_geometry_space_time": Call(**_SHEET, allowed=_lengths("weights", 0)),
    "chs_geometry_join": Call(parts=1),
    "chs_geometry_moving": Call(frames=2, degree=1, times=[0, 1]),
    "chs_geometry_read": Call(path="rod.txt"),
    "chs_geometry_write": Call(path="new.xml", times=[0], allowed=_lengths("times", 0)),
    "chs_geometry_draw": Call(path="new.svg", view=""),
    # Data.
    "chs_field_constant": Call(value=1),
    "chs_field_formula": Call(formula="x"),
    "chs_field_formula_with": Call(formula="old * x"),
    "chs_field_callback": Call(thread_safe=0, feature_length=1, feature_duration=1, allowed=_OWNER),
    "chs_definitions_add_constant": Call(name="new", value=1),
    "chs_definitions_add_formula": Call(name="new", formula="old * x"),
    "chs_definitions_add_table": Call(
        name="new", arguments=[0, 1, 2], values=[4, 6, 5], interpolation="linear"
    ),
    "chs_definitions_read_tables": Call(
        name="new", path="level.csv", column="level", interpolation="step"
    ),
    # Problems.
    "chs_problem_new": Call(start=0, end=1),
    "chs_problem_set": Call(name="initial"),
    "chs_problem_set_on": Call(on="1", name="initial"),
    "chs_problem_set_boundary": Call(on="left", name="flux"),
    "chs_problem_add_point": Call(name="new", x=[0.5]),
    "chs_problem_add_mean": Call(
        name="new", on="all", corners=[0, 0.5], allowed=_lengths("corners", 0)
    ),
    "chs_problem_add_heat_flow": Call(name="new", on="left"),
    # Solvers and options.
    "chs_solver_read": Call(path="rod.toml"),
    "chs_solver_parse": Call(content=INPUTS["rod.toml"], directory="."),
    "chs_solver_run": Call(allowed=("progress = NULL", "user = NULL")),
    "chs_solver_set_interrupt": Call(allowed=("interrupt = NULL", *_OWNER)),
    "chs_solver_size": Call(name="cells"),
    "chs_solver_set_option": Call(key="adapt.tolerance", value=0.1),
    "chs_solver_set_option_array": Call(
        key="splines.cells", values=[3, 4], allowed=_lengths("values", 1)
    ),
    "chs_solver_set_option_text": Call(key="solver.method", value="direct"),
    "chs_option_key": Call(index=0, allowed=_NO_BUFFER),
    "chs_option_meaning": Call(index=0, allowed=_NO_BUFFER),
    # The report and evaluation.
    "chs_solver_report_value": Call(step=0, name="bound.upper", needs="report"),
    "chs_solver_report_array": Call(
        name="outputs.sensor.values", values="outputs.sensor.values", needs="record"
    ),
    "chs_solver_report_text": Call(name="names", allowed=_NO_BUFFER),
    "chs_solver_evaluate": Call(
        quantities="value, rate", x=[1, 2], t=[0, 1], values=4, needs="solve"
    ),
    "chs_solver_evaluate_parameters": Call(
        quantities="value, rate", patch=0, xi=[0, 1], tau=[0, 1], values=4, needs="solve"
    ),
    "chs_solver_quantity_width": Call(quantities="gradient"),
    # Files.
    "chs_solver_write": Call(
        path="new.pvd", times=[0, 1], needs="solve", allowed=_lengths("times", 0, 1)
    ),
    "chs_solver_write_html": Call(path="new.html", title="A rod", view="", needs="bound"),
    "chs_solver_draw": Call(path="new.svg", subject="solution", view="", needs="solve"),
    "chs_solver_save": Call(path="new.chk"),
    "chs_solver_load": Call(path="rod.chk", allowed=("problem = NULL",)),
    "chs_solver_keep_checkpoint": Call(path="new.chk", seconds=1),
    "chs_solver_keep_series": Call(path="new.pvd", times=[0, 1], allowed=_lengths("times", 0, 1)),
    "chs_solver_keep_slabs": Call(keep=0),
    # Steps.
    "chs_solver_solve": Call(needs="assemble"),
    "chs_solver_bound": Call(needs="solve"),
    "chs_solver_bracket": Call(needs="bound"),
    "chs_solver_identity": Call(needs="bound"),
    "chs_solver_record": Call(needs="bound"),
    "chs_solver_indicators": Call(in_space="cells", in_time="cells", needs="bound"),
    "chs_solver_mark": Call(needs="bound"),
    "chs_solver_marks": Call(cells="marks", axes="marks", needs="mark"),
    "chs_solver_set_marks": Call(cells=[0, 3], axes=[1, 8], allowed=_lengths("axes", 0)),
    "chs_solver_refine": Call(needs="mark"),
    # Mesh, basis and system.
    "chs_solver_cells": Call(patches="cells", levels="cells", bounds=("cells", 4, 0)),
    "chs_solver_degrees": Call(degrees=2),
    "chs_solver_functions": Call(patches="unknowns", levels="unknowns", indices=("unknowns", 2, 0)),
    "chs_solver_coefficients": Call(coefficients="unknowns", needs="solve"),
    "chs_solver_extraction_shape": Call(cell=0),
    "chs_solver_extraction": Call(cell=0, functions=9, coefficients=81),
    "chs_solver_matrix": Call(
        row_starts=("rows", 1, 1), columns="entries", values="entries", needs="assemble"
    ),
    "chs_solver_right_side": Call(values="rows", needs="assemble"),
    "chs_solver_row_functions": Call(functions="rows", needs="assemble"),
    "chs_solver_set_linear_solver": Call(allowed=("solve = NULL", *_OWNER)),
    # Solutions from the host.
    "chs_solver_set_solution": Call(coefficients="unknowns"),
    "chs_solver_set_free_solution": Call(coefficients="rows", needs="assemble"),
    "chs_solver_set_tensor_solution": Call(coefficients=[1] * 16),
    "chs_solver_set_time_steps": Call(times=[0, 0.5, 1], coefficients=[1] * 12),
    "chs_check_version": Call(version=API.version),
    # A function that needs more than this process has goes here: Call(cannot_run="why", ...).
    "chs_solver_distribute": Call(cannot_run="tests/cluster has MPI for it", communicator=-1),
}
CALLS |= {f"{kind}_free": Call(allowed=(f"{kind[4:]} = NULL",)) for kind in API.handles}


def call_of(function: header.Function) -> Call:
    """What is declared for a function."""
    return CALLS.get(function.name, Call())


# The other functions take nothing, and so cannot be misused.
FALLIBLE = [function for function in API.functions.values() if function.parameters]
RUNNABLE = [function for function in FALLIBLE if not call_of(function).cannot_run]


def is_array(function: header.Function, name: str) -> bool:
    """Whether a length comes with this parameter."""
    return any(each.name == f"{name}_length" for each in function.parameters)


def valid_arguments(function: header.Function, scene: Scene) -> dict[str, Any]:
    """The arguments of the function's valid call, by name."""
    given, found = call_of(function).given, {}
    for parameter in function.parameters:
        name, type_ = parameter.name, parameter.type
        if name in found:
            continue
        if name in given:
            found[name] = _given(function, parameter, given[name], scene)
            if is_array(function, name):
                found[f"{name}_length"] = len(found[name].values)
        elif name == "buffer":
            length = fetch(function.name, *found.values(), None, 0) or 0
            found |= {name: Buffer("char", [UNWRITTEN] * (length + 1)), "capacity": length + 1}
        elif type_.base in API.callbacks:
            found[name] = scene.callbacks[type_.base]
        elif type_.base == "void":
            found[name] = id(scene)
        elif type_.base in API.handles and type_.pointers == 1:
            found[name] = scene.handles[type_.base]
        elif type_.pointers and not type_.const and not is_array(function, name):
            found[name] = Buffer(type_.base, [UNWRITTEN])
        else:
            raise LookupError(f"{function.name}: give `{parameter}` in CALLS of {__file__}")
    return found


def _given(function: header.Function, parameter: header.Parameter, value: Any, scene: Scene) -> Any:
    base = parameter.type.base
    if base == "char":
        is_path = parameter.name in ("path", "directory")
        return Buffer(base, (scene.path(value) if is_path else value.encode()) + b"\0")
    if not is_array(function, parameter.name):
        return value
    if isinstance(value, list):
        return Buffer(base, value)
    return Buffer(base, [scene.handles.get(base, UNWRITTEN)] * _length(value, scene))


def _length(length: int | str | tuple[str, int, int], scene: Scene) -> int:
    if isinstance(length, int):
        return length
    size, factor, more = (length, 1, 0) if isinstance(length, str) else length
    # A size that the solver does not have yet makes the call out of order, with any length.
    return (fetch("chs_solver_size", scene.solver, size.encode()) or 1) * factor + more
