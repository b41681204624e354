"""The C API, typed. Made from include/chronospline.h by scripts/python_raw.py; do not edit."""

# fmt: off
from __future__ import annotations

import ctypes as c
import enum
from collections.abc import Sequence

from numpy.typing import ArrayLike

from . import _convert as convert
from ._calls import call, call_for_text, check
from ._convert import Floats, Integers
from ._library import Handle, declare, require_version

CHS_HEADER_VERSION = 100

require_version(CHS_HEADER_VERSION)

class Status(enum.IntEnum):
    """How a call went. Later versions may add codes."""
    OK = 0
    INVALID_INPUT = 1
    UNSUPPORTED = 2
    FILE_ERROR = 3
    OUT_OF_ORDER = 4
    CALLBACK_FAILED = 5
    NOT_CONVERGED = 6
    LIMIT_EXCEEDED = 7
    CANCELLED = 8
    BAD_HANDLE = 9
    BUSY = 10
    INTERNAL_ERROR = 11

class Event(enum.IntEnum):
    """What a progress callback is told. Later versions may add events."""
    STEP = 0
    ASSEMBLE = 1
    SOLVE = 2
    BOUND = 3
    BRACKET = 4
    REFINE = 5
    SLAB = 6

class Axes(enum.IntFlag):
    """The axes along which a marked cell is halved, as bits. Those of axes past `d` are ignored."""
    FIRST = 1
    SECOND = 2
    THIRD = 4
    SPACE = 7
    TIME = 8
    ALL = 15

class chs_definitions(Handle):
    free = declare("chs_definitions_free", c.c_int, c.c_void_p)

class chs_field(Handle):
    free = declare("chs_field_free", c.c_int, c.c_void_p)

class chs_geometry(Handle):
    free = declare("chs_geometry_free", c.c_int, c.c_void_p)

class chs_problem(Handle):
    free = declare("chs_problem_free", c.c_int, c.c_void_p)

class chs_solver(Handle):
    free = declare("chs_solver_free", c.c_int, c.c_void_p)

chs_field_fn = c.CFUNCTYPE(
    c.c_int32,
    c.c_void_p,
    c.c_size_t,
    c.c_size_t,
    c.POINTER(c.c_double),
    c.POINTER(c.c_double),
    c.POINTER(c.c_double),
)

chs_destructor_fn = c.CFUNCTYPE(None, c.c_void_p)

chs_progress_fn = c.CFUNCTYPE(
    c.c_int32,
    c.c_void_p,
    c.c_int32,
    c.c_size_t,
    c.c_size_t,
    c.c_double,
    c.c_double,
    c.c_double,
)

chs_interrupt_fn = c.CFUNCTYPE(c.c_int32, c.c_void_p)

chs_linear_solver_fn = c.CFUNCTYPE(
    c.c_int32,
    c.c_void_p,
    c.c_size_t,
    c.c_size_t,
    c.POINTER(c.c_int64),
    c.POINTER(c.c_int64),
    c.POINTER(c.c_double),
    c.POINTER(c.c_double),
    c.POINTER(c.c_double),
)

_chs_error_message = declare("chs_error_message", c.c_char_p)
def chs_error_message() -> bytes:
    return bytes(_chs_error_message())

_chs_geometry_box = declare(
    "chs_geometry_box",
    c.c_int,
    c.POINTER(c.c_double),
    c.c_size_t,
    c.POINTER(chs_geometry),
)
def chs_geometry_box(sides: ArrayLike) -> chs_geometry:
    geometry = chs_geometry()
    call(_chs_geometry_box, *convert.span(convert.floats(sides, "sides")), c.byref(geometry))
    return geometry

_chs_geometry_patch = declare(
    "chs_geometry_patch",
    c.c_int,
    c.POINTER(c.c_int64),
    c.c_size_t,
    c.POINTER(c.c_int64),
    c.c_size_t,
    c.POINTER(c.c_double),
    c.c_size_t,
    c.POINTER(c.c_double),
    c.c_size_t,
    c.POINTER(c.c_double),
    c.c_size_t,
    c.POINTER(chs_geometry),
)
def chs_geometry_patch(
    degrees: ArrayLike,
    knot_counts: ArrayLike,
    knots: ArrayLike,
    control_points: ArrayLike,
    weights: ArrayLike,
) -> chs_geometry:
    geometry = chs_geometry()
    call(
        _chs_geometry_patch,
        *convert.span(convert.integers(degrees, "degrees")),
        *convert.span(convert.integers(knot_counts, "knot_counts")),
        *convert.span(convert.floats(knots, "knots")),
        *convert.span(convert.floats(control_points, "control_points")),
        *convert.span(convert.floats(weights, "weights")),
        c.byref(geometry),
    )
    return geometry

_chs_geometry_join = declare(
    "chs_geometry_join",
    c.c_int,
    c.POINTER(chs_geometry),
    c.c_size_t,
    c.POINTER(chs_geometry),
)
def chs_geometry_join(parts: Sequence[chs_geometry]) -> chs_geometry:
    geometry = chs_geometry()
    call(_chs_geometry_join, *convert.handles(parts, chs_geometry), c.byref(geometry))
    return geometry

_chs_geometry_moving = declare(
    "chs_geometry_moving",
    c.c_int,
    c.POINTER(chs_geometry),
    c.c_size_t,
    c.c_size_t,
    c.POINTER(c.c_double),
    c.c_size_t,
    c.POINTER(chs_geometry),
)
def chs_geometry_moving(
    frames: Sequence[chs_geometry],
    degree: int,
    times: ArrayLike,
) -> chs_geometry:
    geometry = chs_geometry()
    call(
        _chs_geometry_moving,
        *convert.handles(frames, chs_geometry),
        convert.integer(degree, "degree", c.c_size_t),
        *convert.span(convert.floats(times, "times")),
        c.byref(geometry),
    )
    return geometry

_chs_geometry_space_time = declare(
    "chs_geometry_space_time",
    c.c_int,
    c.POINTER(c.c_int64),
    c.c_size_t,
    c.POINTER(c.c_int64),
    c.c_size_t,
    c.POINTER(c.c_double),
    c.c_size_t,
    c.POINTER(c.c_double),
    c.c_size_t,
    c.POINTER(c.c_double),
    c.c_size_t,
    c.POINTER(chs_geometry),
)
def chs_geometry_space_time(
    degrees: ArrayLike,
    knot_counts: ArrayLike,
    knots: ArrayLike,
    control_points: ArrayLike,
    weights: ArrayLike,
) -> chs_geometry:
    geometry = chs_geometry()
    call(
        _chs_geometry_space_time,
        *convert.span(convert.integers(degrees, "degrees")),
        *convert.span(convert.integers(knot_counts, "knot_counts")),
        *convert.span(convert.floats(knots, "knots")),
        *convert.span(convert.floats(control_points, "control_points")),
        *convert.span(convert.floats(weights, "weights")),
        c.byref(geometry),
    )
    return geometry

_chs_geometry_read = declare("chs_geometry_read", c.c_int, c.c_char_p, c.POINTER(chs_geometry))
def chs_geometry_read(path: str) -> chs_geometry:
    geometry = chs_geometry()
    call(_chs_geometry_read, convert.text(path, "path"), c.byref(geometry))
    return geometry

_chs_geometry_dimension = declare(
    "chs_geometry_dimension",
    c.c_int,
    chs_geometry,
    c.POINTER(c.c_size_t),
)
def chs_geometry_dimension(geometry: chs_geometry) -> int:
    dimension = c.c_size_t()
    call(_chs_geometry_dimension, geometry, c.byref(dimension))
    return dimension.value

_chs_geometry_patch_count = declare(
    "chs_geometry_patch_count",
    c.c_int,
    chs_geometry,
    c.POINTER(c.c_size_t),
)
def chs_geometry_patch_count(geometry: chs_geometry) -> int:
    count = c.c_size_t()
    call(_chs_geometry_patch_count, geometry, c.byref(count))
    return count.value

_chs_geometry_free = declare("chs_geometry_free", c.c_int, chs_geometry)
def chs_geometry_free(geometry: chs_geometry) -> None:
    check(_chs_geometry_free(geometry))

_chs_field_constant = declare("chs_field_constant", c.c_int, c.c_double, c.POINTER(chs_field))
def chs_field_constant(value: float) -> chs_field:
    field = chs_field()
    call(_chs_field_constant, convert.number(value, "value"), c.byref(field))
    return field

_chs_field_formula = declare("chs_field_formula", c.c_int, c.c_char_p, c.POINTER(chs_field))
def chs_field_formula(formula: str) -> chs_field:
    field = chs_field()
    call(_chs_field_formula, convert.text(formula, "formula"), c.byref(field))
    return field

_chs_field_callback = declare(
    "chs_field_callback",
    c.c_int,
    chs_field_fn,
    c.c_void_p,
    chs_destructor_fn,
    c.c_int32,
    c.c_double,
    c.c_double,
    c.POINTER(chs_field),
)
def chs_field_callback(
    callback: c._CFunctionType | None,
    user: int | None,
    destructor: c._CFunctionType | None,
    thread_safe: int,
    feature_length: float,
    feature_duration: float,
) -> chs_field:
    field = chs_field()
    call(
        _chs_field_callback,
        callback or chs_field_fn(),
        user,
        destructor or chs_destructor_fn(),
        convert.integer(thread_safe, "thread_safe", c.c_int32),
        convert.number(feature_length, "feature_length"),
        convert.number(feature_duration, "feature_duration"),
        c.byref(field),
    )
    return field

_chs_field_free = declare("chs_field_free", c.c_int, chs_field)
def chs_field_free(field: chs_field) -> None:
    check(_chs_field_free(field))

_chs_definitions_new = declare("chs_definitions_new", c.c_int, c.POINTER(chs_definitions))
def chs_definitions_new() -> chs_definitions:
    definitions = chs_definitions()
    call(_chs_definitions_new, c.byref(definitions))
    return definitions

_chs_definitions_add_constant = declare(
    "chs_definitions_add_constant",
    c.c_int,
    chs_definitions,
    c.c_char_p,
    c.c_double,
)
def chs_definitions_add_constant(definitions: chs_definitions, name: str, value: float) -> None:
    call(
        _chs_definitions_add_constant,
        definitions,
        convert.text(name, "name"),
        convert.number(value, "value"),
    )

_chs_definitions_add_formula = declare(
    "chs_definitions_add_formula",
    c.c_int,
    chs_definitions,
    c.c_char_p,
    c.c_char_p,
)
def chs_definitions_add_formula(definitions: chs_definitions, name: str, formula: str) -> None:
    call(
        _chs_definitions_add_formula,
        definitions,
        convert.text(name, "name"),
        convert.text(formula, "formula"),
    )

_chs_definitions_add_table = declare(
    "chs_definitions_add_table",
    c.c_int,
    chs_definitions,
    c.c_char_p,
    c.POINTER(c.c_double),
    c.c_size_t,
    c.POINTER(c.c_double),
    c.c_size_t,
    c.c_char_p,
)
def chs_definitions_add_table(
    definitions: chs_definitions,
    name: str,
    arguments: ArrayLike,
    values: ArrayLike,
    interpolation: str,
) -> None:
    call(
        _chs_definitions_add_table,
        definitions,
        convert.text(name, "name"),
        *convert.span(convert.floats(arguments, "arguments")),
        *convert.span(convert.floats(values, "values")),
        convert.text(interpolation, "interpolation"),
    )

_chs_definitions_read_tables = declare(
    "chs_definitions_read_tables",
    c.c_int,
    chs_definitions,
    c.c_char_p,
    c.c_char_p,
    c.c_char_p,
    c.c_char_p,
)
def chs_definitions_read_tables(
    definitions: chs_definitions,
    name: str,
    path: str,
    column: str,
    interpolation: str,
) -> None:
    call(
        _chs_definitions_read_tables,
        definitions,
        convert.text(name, "name"),
        convert.text(path, "path"),
        convert.text(column, "column"),
        convert.text(interpolation, "interpolation"),
    )

_chs_field_formula_with = declare(
    "chs_field_formula_with",
    c.c_int,
    c.c_char_p,
    chs_definitions,
    c.POINTER(chs_field),
)
def chs_field_formula_with(formula: str, definitions: chs_definitions) -> chs_field:
    field = chs_field()
    call(_chs_field_formula_with, convert.text(formula, "formula"), definitions, c.byref(field))
    return field

_chs_definitions_free = declare("chs_definitions_free", c.c_int, chs_definitions)
def chs_definitions_free(definitions: chs_definitions) -> None:
    check(_chs_definitions_free(definitions))

_chs_problem_new = declare(
    "chs_problem_new",
    c.c_int,
    chs_geometry,
    c.c_double,
    c.c_double,
    c.POINTER(chs_problem),
)
def chs_problem_new(geometry: chs_geometry, start: float, end: float) -> chs_problem:
    problem = chs_problem()
    call(
        _chs_problem_new,
        geometry,
        convert.number(start, "start"),
        convert.number(end, "end"),
        c.byref(problem),
    )
    return problem

_chs_problem_set = declare("chs_problem_set", c.c_int, chs_problem, c.c_char_p, chs_field)
def chs_problem_set(problem: chs_problem, name: str, field: chs_field) -> None:
    call(_chs_problem_set, problem, convert.text(name, "name"), field)

_chs_problem_set_on = declare(
    "chs_problem_set_on",
    c.c_int,
    chs_problem,
    c.c_char_p,
    c.c_char_p,
    chs_field,
)
def chs_problem_set_on(problem: chs_problem, on: str, name: str, field: chs_field) -> None:
    call(_chs_problem_set_on, problem, convert.text(on, "on"), convert.text(name, "name"), field)

_chs_problem_set_boundary = declare(
    "chs_problem_set_boundary",
    c.c_int,
    chs_problem,
    c.c_char_p,
    c.c_char_p,
    chs_field,
)
def chs_problem_set_boundary(problem: chs_problem, on: str, name: str, field: chs_field) -> None:
    call(
        _chs_problem_set_boundary,
        problem,
        convert.text(on, "on"),
        convert.text(name, "name"),
        field,
    )

_chs_problem_add_point = declare(
    "chs_problem_add_point",
    c.c_int,
    chs_problem,
    c.c_char_p,
    c.POINTER(c.c_double),
    c.c_size_t,
)
def chs_problem_add_point(problem: chs_problem, name: str, x: ArrayLike) -> None:
    call(
        _chs_problem_add_point,
        problem,
        convert.text(name, "name"),
        *convert.span(convert.floats(x, "x")),
    )

_chs_problem_add_mean = declare(
    "chs_problem_add_mean",
    c.c_int,
    chs_problem,
    c.c_char_p,
    c.c_char_p,
    c.POINTER(c.c_double),
    c.c_size_t,
)
def chs_problem_add_mean(problem: chs_problem, name: str, on: str, corners: ArrayLike) -> None:
    call(
        _chs_problem_add_mean,
        problem,
        convert.text(name, "name"),
        convert.text(on, "on"),
        *convert.span(convert.floats(corners, "corners")),
    )

_chs_problem_add_heat_flow = declare(
    "chs_problem_add_heat_flow",
    c.c_int,
    chs_problem,
    c.c_char_p,
    c.c_char_p,
)
def chs_problem_add_heat_flow(problem: chs_problem, name: str, on: str) -> None:
    call(_chs_problem_add_heat_flow, problem, convert.text(name, "name"), convert.text(on, "on"))

_chs_problem_free = declare("chs_problem_free", c.c_int, chs_problem)
def chs_problem_free(problem: chs_problem) -> None:
    check(_chs_problem_free(problem))

_chs_solver_new = declare("chs_solver_new", c.c_int, chs_problem, c.POINTER(chs_solver))
def chs_solver_new(problem: chs_problem) -> chs_solver:
    solver = chs_solver()
    call(_chs_solver_new, problem, c.byref(solver))
    return solver

_chs_solver_read = declare("chs_solver_read", c.c_int, c.c_char_p, c.POINTER(chs_solver))
def chs_solver_read(path: str) -> chs_solver:
    solver = chs_solver()
    call(_chs_solver_read, convert.text(path, "path"), c.byref(solver))
    return solver

_chs_solver_parse = declare(
    "chs_solver_parse",
    c.c_int,
    c.c_char_p,
    c.c_char_p,
    c.POINTER(chs_solver),
)
def chs_solver_parse(content: str, directory: str) -> chs_solver:
    solver = chs_solver()
    call(
        _chs_solver_parse,
        convert.text(content, "content"),
        convert.text(directory, "directory"),
        c.byref(solver),
    )
    return solver

_chs_solver_run = declare(
    "chs_solver_run",
    c.c_int,
    chs_solver,
    chs_progress_fn,
    c.c_void_p,
    c.POINTER(c.c_int32),
)
def chs_solver_run(solver: chs_solver, progress: c._CFunctionType | None, user: int | None) -> int:
    succeeded = c.c_int32()
    call(_chs_solver_run, solver, progress or chs_progress_fn(), user, c.byref(succeeded))
    return succeeded.value

_chs_solver_set_interrupt = declare(
    "chs_solver_set_interrupt",
    c.c_int,
    chs_solver,
    chs_interrupt_fn,
    c.c_void_p,
    chs_destructor_fn,
)
def chs_solver_set_interrupt(
    solver: chs_solver,
    interrupt: c._CFunctionType | None,
    user: int | None,
    destructor: c._CFunctionType | None,
) -> None:
    call(
        _chs_solver_set_interrupt,
        solver,
        interrupt or chs_interrupt_fn(),
        user,
        destructor or chs_destructor_fn(),
    )

_chs_solver_size = declare(
    "chs_solver_size",
    c.c_int,
    chs_solver,
    c.c_char_p,
    c.POINTER(c.c_size_t),
)
def chs_solver_size(solver: chs_solver, name: str) -> int:
    size = c.c_size_t()
    call(_chs_solver_size, solver, convert.text(name, "name"), c.byref(size))
    return size.value

_chs_solver_free = declare("chs_solver_free", c.c_int, chs_solver)
def chs_solver_free(solver: chs_solver) -> None:
    check(_chs_solver_free(solver))

_chs_solver_set_option = declare(
    "chs_solver_set_option",
    c.c_int,
    chs_solver,
    c.c_char_p,
    c.c_double,
)
def chs_solver_set_option(solver: chs_solver, key: str, value: float) -> None:
    call(_chs_solver_set_option, solver, convert.text(key, "key"), convert.number(value, "value"))

_chs_solver_set_option_array = declare(
    "chs_solver_set_option_array",
    c.c_int,
    chs_solver,
    c.c_char_p,
    c.POINTER(c.c_double),
    c.c_size_t,
)
def chs_solver_set_option_array(solver: chs_solver, key: str, values: ArrayLike) -> None:
    call(
        _chs_solver_set_option_array,
        solver,
        convert.text(key, "key"),
        *convert.span(convert.floats(values, "values")),
    )

_chs_solver_set_option_text = declare(
    "chs_solver_set_option_text",
    c.c_int,
    chs_solver,
    c.c_char_p,
    c.c_char_p,
)
def chs_solver_set_option_text(solver: chs_solver, key: str, value: str) -> None:
    call(
        _chs_solver_set_option_text,
        solver,
        convert.text(key, "key"),
        convert.text(value, "value"),
    )

_chs_option_count = declare("chs_option_count", c.c_size_t)
def chs_option_count() -> int:
    return int(_chs_option_count())

_chs_option_key = declare(
    "chs_option_key",
    c.c_int,
    c.c_size_t,
    c.c_char_p,
    c.c_size_t,
    c.POINTER(c.c_size_t),
)
def chs_option_key(index: int) -> str:
    return call_for_text(_chs_option_key, convert.integer(index, "index", c.c_size_t))

_chs_option_meaning = declare(
    "chs_option_meaning",
    c.c_int,
    c.c_size_t,
    c.c_char_p,
    c.c_size_t,
    c.POINTER(c.c_size_t),
)
def chs_option_meaning(index: int) -> str:
    return call_for_text(_chs_option_meaning, convert.integer(index, "index", c.c_size_t))

_chs_solver_report_value = declare(
    "chs_solver_report_value",
    c.c_int,
    chs_solver,
    c.c_char_p,
    c.c_int64,
    c.POINTER(c.c_double),
)
def chs_solver_report_value(solver: chs_solver, name: str, step: int) -> float:
    value = c.c_double()
    call(
        _chs_solver_report_value,
        solver,
        convert.text(name, "name"),
        convert.integer(step, "step", c.c_int64),
        c.byref(value),
    )
    return value.value

_chs_solver_report_array = declare(
    "chs_solver_report_array",
    c.c_int,
    chs_solver,
    c.c_char_p,
    c.POINTER(c.c_double),
    c.c_size_t,
)
def chs_solver_report_array(solver: chs_solver, name: str, values: Floats) -> None:
    call(_chs_solver_report_array, solver, convert.text(name, "name"), *convert.span(values))

_chs_solver_report_text = declare(
    "chs_solver_report_text",
    c.c_int,
    chs_solver,
    c.c_char_p,
    c.c_char_p,
    c.c_size_t,
    c.POINTER(c.c_size_t),
)
def chs_solver_report_text(solver: chs_solver, name: str) -> str:
    return call_for_text(_chs_solver_report_text, solver, convert.text(name, "name"))

_chs_solver_guaranteed = declare("chs_solver_guaranteed", c.c_int, chs_solver, c.POINTER(c.c_int32))
def chs_solver_guaranteed(solver: chs_solver) -> int:
    guaranteed = c.c_int32()
    call(_chs_solver_guaranteed, solver, c.byref(guaranteed))
    return guaranteed.value

_chs_solver_evaluate = declare(
    "chs_solver_evaluate",
    c.c_int,
    chs_solver,
    c.c_char_p,
    c.POINTER(c.c_double),
    c.c_size_t,
    c.POINTER(c.c_double),
    c.c_size_t,
    c.POINTER(c.c_double),
    c.c_size_t,
)
def chs_solver_evaluate(
    solver: chs_solver,
    quantities: str,
    x: ArrayLike,
    t: ArrayLike,
    values: Floats,
) -> None:
    call(
        _chs_solver_evaluate,
        solver,
        convert.text(quantities, "quantities"),
        *convert.span(convert.floats(x, "x")),
        *convert.span(convert.floats(t, "t")),
        *convert.span(values),
    )

_chs_solver_evaluate_parameters = declare(
    "chs_solver_evaluate_parameters",
    c.c_int,
    chs_solver,
    c.c_char_p,
    c.c_size_t,
    c.POINTER(c.c_double),
    c.c_size_t,
    c.POINTER(c.c_double),
    c.c_size_t,
    c.POINTER(c.c_double),
    c.c_size_t,
)
def chs_solver_evaluate_parameters(
    solver: chs_solver,
    quantities: str,
    patch: int,
    xi: ArrayLike,
    tau: ArrayLike,
    values: Floats,
) -> None:
    call(
        _chs_solver_evaluate_parameters,
        solver,
        convert.text(quantities, "quantities"),
        convert.integer(patch, "patch", c.c_size_t),
        *convert.span(convert.floats(xi, "xi")),
        *convert.span(convert.floats(tau, "tau")),
        *convert.span(values),
    )

_chs_solver_quantity_width = declare(
    "chs_solver_quantity_width",
    c.c_int,
    chs_solver,
    c.c_char_p,
    c.POINTER(c.c_size_t),
)
def chs_solver_quantity_width(solver: chs_solver, quantities: str) -> int:
    width = c.c_size_t()
    call(_chs_solver_quantity_width, solver, convert.text(quantities, "quantities"), c.byref(width))
    return width.value

_chs_solver_write = declare(
    "chs_solver_write",
    c.c_int,
    chs_solver,
    c.c_char_p,
    c.POINTER(c.c_double),
    c.c_size_t,
)
def chs_solver_write(solver: chs_solver, path: str, times: ArrayLike) -> None:
    call(
        _chs_solver_write,
        solver,
        convert.text(path, "path"),
        *convert.span(convert.floats(times, "times")),
    )

_chs_solver_write_html = declare(
    "chs_solver_write_html",
    c.c_int,
    chs_solver,
    c.c_char_p,
    c.c_char_p,
    c.c_char_p,
)
def chs_solver_write_html(solver: chs_solver, path: str, title: str, view: str) -> None:
    call(
        _chs_solver_write_html,
        solver,
        convert.text(path, "path"),
        convert.text(title, "title"),
        convert.text(view, "view"),
    )

_chs_solver_draw = declare(
    "chs_solver_draw",
    c.c_int,
    chs_solver,
    c.c_char_p,
    c.c_char_p,
    c.c_char_p,
)
def chs_solver_draw(solver: chs_solver, path: str, subject: str, view: str) -> None:
    call(
        _chs_solver_draw,
        solver,
        convert.text(path, "path"),
        convert.text(subject, "subject"),
        convert.text(view, "view"),
    )

_chs_geometry_write = declare(
    "chs_geometry_write",
    c.c_int,
    chs_geometry,
    c.c_char_p,
    c.POINTER(c.c_double),
    c.c_size_t,
)
def chs_geometry_write(geometry: chs_geometry, path: str, times: ArrayLike) -> None:
    call(
        _chs_geometry_write,
        geometry,
        convert.text(path, "path"),
        *convert.span(convert.floats(times, "times")),
    )

_chs_geometry_draw = declare("chs_geometry_draw", c.c_int, chs_geometry, c.c_char_p, c.c_char_p)
def chs_geometry_draw(geometry: chs_geometry, path: str, view: str) -> None:
    call(_chs_geometry_draw, geometry, convert.text(path, "path"), convert.text(view, "view"))

_chs_solver_save = declare("chs_solver_save", c.c_int, chs_solver, c.c_char_p)
def chs_solver_save(solver: chs_solver, path: str) -> None:
    call(_chs_solver_save, solver, convert.text(path, "path"))

_chs_solver_load = declare(
    "chs_solver_load",
    c.c_int,
    c.c_char_p,
    chs_problem,
    c.POINTER(chs_solver),
)
def chs_solver_load(path: str, problem: chs_problem) -> chs_solver:
    solver = chs_solver()
    call(_chs_solver_load, convert.text(path, "path"), problem, c.byref(solver))
    return solver

_chs_solver_keep_checkpoint = declare(
    "chs_solver_keep_checkpoint",
    c.c_int,
    chs_solver,
    c.c_char_p,
    c.c_double,
)
def chs_solver_keep_checkpoint(solver: chs_solver, path: str, seconds: float) -> None:
    call(
        _chs_solver_keep_checkpoint,
        solver,
        convert.text(path, "path"),
        convert.number(seconds, "seconds"),
    )

_chs_solver_keep_series = declare(
    "chs_solver_keep_series",
    c.c_int,
    chs_solver,
    c.c_char_p,
    c.POINTER(c.c_double),
    c.c_size_t,
)
def chs_solver_keep_series(solver: chs_solver, path: str, times: ArrayLike) -> None:
    call(
        _chs_solver_keep_series,
        solver,
        convert.text(path, "path"),
        *convert.span(convert.floats(times, "times")),
    )

_chs_solver_keep_slabs = declare("chs_solver_keep_slabs", c.c_int, chs_solver, c.c_int32)
def chs_solver_keep_slabs(solver: chs_solver, keep: int) -> None:
    call(_chs_solver_keep_slabs, solver, convert.integer(keep, "keep", c.c_int32))

_chs_solver_distribute = declare("chs_solver_distribute", c.c_int, chs_solver, c.c_int64)
def chs_solver_distribute(solver: chs_solver, communicator: int) -> None:
    call(_chs_solver_distribute, solver, convert.integer(communicator, "communicator", c.c_int64))

_chs_solver_assemble = declare("chs_solver_assemble", c.c_int, chs_solver)
def chs_solver_assemble(solver: chs_solver) -> None:
    call(_chs_solver_assemble, solver)

_chs_solver_solve = declare("chs_solver_solve", c.c_int, chs_solver)
def chs_solver_solve(solver: chs_solver) -> None:
    call(_chs_solver_solve, solver)

_chs_solver_bound = declare("chs_solver_bound", c.c_int, chs_solver)
def chs_solver_bound(solver: chs_solver) -> None:
    call(_chs_solver_bound, solver)

_chs_solver_bracket = declare("chs_solver_bracket", c.c_int, chs_solver)
def chs_solver_bracket(solver: chs_solver) -> None:
    call(_chs_solver_bracket, solver)

_chs_solver_identity = declare("chs_solver_identity", c.c_int, chs_solver)
def chs_solver_identity(solver: chs_solver) -> None:
    call(_chs_solver_identity, solver)

_chs_solver_record = declare("chs_solver_record", c.c_int, chs_solver)
def chs_solver_record(solver: chs_solver) -> None:
    call(_chs_solver_record, solver)

_chs_solver_indicators = declare(
    "chs_solver_indicators",
    c.c_int,
    chs_solver,
    c.POINTER(c.c_double),
    c.c_size_t,
    c.POINTER(c.c_double),
    c.c_size_t,
)
def chs_solver_indicators(solver: chs_solver, in_space: Floats, in_time: Floats) -> None:
    call(_chs_solver_indicators, solver, *convert.span(in_space), *convert.span(in_time))

_chs_solver_mark = declare("chs_solver_mark", c.c_int, chs_solver)
def chs_solver_mark(solver: chs_solver) -> None:
    call(_chs_solver_mark, solver)

_chs_solver_marks = declare(
    "chs_solver_marks",
    c.c_int,
    chs_solver,
    c.POINTER(c.c_int64),
    c.c_size_t,
    c.POINTER(c.c_int64),
    c.c_size_t,
)
def chs_solver_marks(solver: chs_solver, cells: Integers, axes: Integers) -> None:
    call(_chs_solver_marks, solver, *convert.span(cells), *convert.span(axes))

_chs_solver_set_marks = declare(
    "chs_solver_set_marks",
    c.c_int,
    chs_solver,
    c.POINTER(c.c_int64),
    c.c_size_t,
    c.POINTER(c.c_int64),
    c.c_size_t,
)
def chs_solver_set_marks(solver: chs_solver, cells: ArrayLike, axes: ArrayLike) -> None:
    call(
        _chs_solver_set_marks,
        solver,
        *convert.span(convert.integers(cells, "cells")),
        *convert.span(convert.integers(axes, "axes")),
    )

_chs_solver_refine = declare("chs_solver_refine", c.c_int, chs_solver)
def chs_solver_refine(solver: chs_solver) -> None:
    call(_chs_solver_refine, solver)

_chs_solver_cells = declare(
    "chs_solver_cells",
    c.c_int,
    chs_solver,
    c.POINTER(c.c_int64),
    c.c_size_t,
    c.POINTER(c.c_int64),
    c.c_size_t,
    c.POINTER(c.c_double),
    c.c_size_t,
)
def chs_solver_cells(
    solver: chs_solver,
    patches: Integers,
    levels: Integers,
    bounds: Floats,
) -> None:
    call(
        _chs_solver_cells,
        solver,
        *convert.span(patches),
        *convert.span(levels),
        *convert.span(bounds),
    )

_chs_solver_degrees = declare(
    "chs_solver_degrees",
    c.c_int,
    chs_solver,
    c.POINTER(c.c_int64),
    c.c_size_t,
)
def chs_solver_degrees(solver: chs_solver, degrees: Integers) -> None:
    call(_chs_solver_degrees, solver, *convert.span(degrees))

_chs_solver_functions = declare(
    "chs_solver_functions",
    c.c_int,
    chs_solver,
    c.POINTER(c.c_int64),
    c.c_size_t,
    c.POINTER(c.c_int64),
    c.c_size_t,
    c.POINTER(c.c_int64),
    c.c_size_t,
)
def chs_solver_functions(
    solver: chs_solver,
    patches: Integers,
    levels: Integers,
    indices: Integers,
) -> None:
    call(
        _chs_solver_functions,
        solver,
        *convert.span(patches),
        *convert.span(levels),
        *convert.span(indices),
    )

_chs_solver_coefficients = declare(
    "chs_solver_coefficients",
    c.c_int,
    chs_solver,
    c.POINTER(c.c_double),
    c.c_size_t,
)
def chs_solver_coefficients(solver: chs_solver, coefficients: Floats) -> None:
    call(_chs_solver_coefficients, solver, *convert.span(coefficients))

_chs_solver_extraction_shape = declare(
    "chs_solver_extraction_shape",
    c.c_int,
    chs_solver,
    c.c_size_t,
    c.POINTER(c.c_size_t),
    c.POINTER(c.c_size_t),
)
def chs_solver_extraction_shape(solver: chs_solver, cell: int) -> tuple[int, int]:
    rows = c.c_size_t()
    columns = c.c_size_t()
    call(
        _chs_solver_extraction_shape,
        solver,
        convert.integer(cell, "cell", c.c_size_t),
        c.byref(rows),
        c.byref(columns),
    )
    return rows.value, columns.value

_chs_solver_extraction = declare(
    "chs_solver_extraction",
    c.c_int,
    chs_solver,
    c.c_size_t,
    c.POINTER(c.c_int64),
    c.c_size_t,
    c.POINTER(c.c_double),
    c.c_size_t,
)
def chs_solver_extraction(
    solver: chs_solver,
    cell: int,
    functions: Integers,
    coefficients: Floats,
) -> None:
    call(
        _chs_solver_extraction,
        solver,
        convert.integer(cell, "cell", c.c_size_t),
        *convert.span(functions),
        *convert.span(coefficients),
    )

_chs_solver_matrix = declare(
    "chs_solver_matrix",
    c.c_int,
    chs_solver,
    c.POINTER(c.c_int64),
    c.c_size_t,
    c.POINTER(c.c_int64),
    c.c_size_t,
    c.POINTER(c.c_double),
    c.c_size_t,
)
def chs_solver_matrix(
    solver: chs_solver,
    row_starts: Integers,
    columns: Integers,
    values: Floats,
) -> None:
    call(
        _chs_solver_matrix,
        solver,
        *convert.span(row_starts),
        *convert.span(columns),
        *convert.span(values),
    )

_chs_solver_right_side = declare(
    "chs_solver_right_side",
    c.c_int,
    chs_solver,
    c.POINTER(c.c_double),
    c.c_size_t,
)
def chs_solver_right_side(solver: chs_solver, values: Floats) -> None:
    call(_chs_solver_right_side, solver, *convert.span(values))

_chs_solver_row_functions = declare(
    "chs_solver_row_functions",
    c.c_int,
    chs_solver,
    c.POINTER(c.c_int64),
    c.c_size_t,
)
def chs_solver_row_functions(solver: chs_solver, functions: Integers) -> None:
    call(_chs_solver_row_functions, solver, *convert.span(functions))

_chs_solver_set_linear_solver = declare(
    "chs_solver_set_linear_solver",
    c.c_int,
    chs_solver,
    chs_linear_solver_fn,
    c.c_void_p,
    chs_destructor_fn,
)
def chs_solver_set_linear_solver(
    solver: chs_solver,
    solve: c._CFunctionType | None,
    user: int | None,
    destructor: c._CFunctionType | None,
) -> None:
    call(
        _chs_solver_set_linear_solver,
        solver,
        solve or chs_linear_solver_fn(),
        user,
        destructor or chs_destructor_fn(),
    )

_chs_solver_set_solution = declare(
    "chs_solver_set_solution",
    c.c_int,
    chs_solver,
    c.POINTER(c.c_double),
    c.c_size_t,
)
def chs_solver_set_solution(solver: chs_solver, coefficients: ArrayLike) -> None:
    call(
        _chs_solver_set_solution,
        solver,
        *convert.span(convert.floats(coefficients, "coefficients")),
    )

_chs_solver_set_free_solution = declare(
    "chs_solver_set_free_solution",
    c.c_int,
    chs_solver,
    c.POINTER(c.c_double),
    c.c_size_t,
)
def chs_solver_set_free_solution(solver: chs_solver, coefficients: ArrayLike) -> None:
    call(
        _chs_solver_set_free_solution,
        solver,
        *convert.span(convert.floats(coefficients, "coefficients")),
    )

_chs_solver_set_tensor_solution = declare(
    "chs_solver_set_tensor_solution",
    c.c_int,
    chs_solver,
    c.POINTER(c.c_double),
    c.c_size_t,
)
def chs_solver_set_tensor_solution(solver: chs_solver, coefficients: ArrayLike) -> None:
    call(
        _chs_solver_set_tensor_solution,
        solver,
        *convert.span(convert.floats(coefficients, "coefficients")),
    )

_chs_solver_set_time_steps = declare(
    "chs_solver_set_time_steps",
    c.c_int,
    chs_solver,
    c.POINTER(c.c_double),
    c.c_size_t,
    c.POINTER(c.c_double),
    c.c_size_t,
)
def chs_solver_set_time_steps(
    solver: chs_solver,
    times: ArrayLike,
    coefficients: ArrayLike,
) -> None:
    call(
        _chs_solver_set_time_steps,
        solver,
        *convert.span(convert.floats(times, "times")),
        *convert.span(convert.floats(coefficients, "coefficients")),
    )

_chs_version = declare("chs_version", c.c_int32)
def chs_version() -> int:
    return int(_chs_version())

_chs_check_version = declare("chs_check_version", c.c_int, c.c_int32)
def chs_check_version(version: int) -> None:
    call(_chs_check_version, convert.integer(version, "version", c.c_int32))

_chs_live_handles = declare("chs_live_handles", c.c_size_t)
def chs_live_handles() -> int:
    return int(_chs_live_handles())
