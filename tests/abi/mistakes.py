"""The wrong calls that differ from a valid one in one argument, by that argument's type."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import header
from host import API, FUNCTIONS, Buffer, succeed
from scene import Scene
from valid_calls import call_of, is_array

SIZE_MAX = 2**64 - 1
WRONG_NUMBERS = {
    "double": (math.nan, math.inf, -math.inf),
    "size_t": (1000, 2**40, SIZE_MAX),
    "int32_t": (-1, -(2**31), 2**31 - 1),
    "int64_t": (-1000, -(2**63), 2**40, 2**63 - 1),
}


class Mistake(NamedTuple):
    """The arguments that change. It must give `status` and a message with `words`, if those are set."""

    label: str
    changed: dict[str, Any]
    status: str | None = None
    words: str = ""


def mistakes(function: header.Function, valid: dict[str, Any], scene: Scene) -> Iterator[Mistake]:
    """All mistakes in a call with the arguments `valid`."""
    for parameter in function.parameters:
        name, type_, value = parameter.name, parameter.type, valid[parameter.name]
        if type_.base in API.handles and type_.pointers == 1:
            for label, handle in _wrong_handles(type_.base, scene):
                yield Mistake(f"{name} = {label}", {name: handle}, "BAD_HANDLE")
        elif type_.pointers or type_.base in API.callbacks:
            yield Mistake(f"{name} = NULL", {name: None}, "INVALID_INPUT", f"{name} is NULL")
            if isinstance(value, Buffer):
                yield from _of_buffer(function, parameter, value, scene)
        elif name == "capacity":
            for capacity in (0, 1, value - 1, SIZE_MAX):
                yield Mistake(f"{name} = {capacity}", {name: capacity}, "INVALID_INPUT")
        elif name in call_of(function).given and not call_of(function).cannot_run:
            yield from (Mistake(f"{name} = {x}", {name: x}) for x in WRONG_NUMBERS[type_.base])


def _of_buffer(
    function: header.Function, parameter: header.Parameter, buffer: Buffer, scene: Scene
) -> Iterator[Mistake]:
    name, base, values = parameter.name, buffer.base, list(buffer.values)
    if base != "char":
        changed: dict[str, Any] = {name: buffer.address - 1}
        yield Mistake(f"{name} is misaligned", changed, "INVALID_INPUT", "aligned")
    elif parameter.type.const:
        changed = {name: Buffer(base, b"\xff\0")}
        yield Mistake(f"{name} is not UTF-8", changed, "INVALID_INPUT", f"{name} is not UTF-8")
    if not is_array(function, name):
        return
    # The array is as long as it is said to be, unless no array can be.
    for length in sorted({0, len(values) - 1, len(values) + 1, 2**61, SIZE_MAX}):
        resized = Buffer(base, [*values, values[-1]][:length])
        yield Mistake(f"{name}_length = {length}", {name: resized, f"{name}_length": length})
    if parameter.type.const:
        is_handle = base in API.handles
        wrong = _wrong_handles(base, scene) if is_handle else [(x, x) for x in WRONG_NUMBERS[base]]
        for offset in range(len(values)):
            for label, x in wrong:
                changed = {name: Buffer(base, [*values[:offset], x, *values[offset + 1 :]])}
                status = "BAD_HANDLE" if is_handle else None
                yield Mistake(f"{name}[{offset}] = {label}", changed, status)


def _wrong_handles(kind: str, scene: Scene) -> list[tuple[str, int]]:
    makers: dict[str, tuple[Any, ...]] = {
        "chs_geometry": ("chs_geometry_box", Buffer("double", [2]), 1),
        "chs_definitions": ("chs_definitions_new",),
        "chs_field": ("chs_field_constant", 1),
        "chs_problem": ("chs_problem_new", scene.handles["chs_geometry"], 0, 1),
        "chs_solver": ("chs_solver_new", scene.handles["chs_problem"]),
    }
    freed = scene.make(*makers[kind])
    succeed(f"{kind}_free", freed)
    others = [(f"a {other}", handle) for other, handle in scene.handles.items() if other != kind]
    return [("NULL", 0), ("freed", freed), ("some address", id(FUNCTIONS)), *others]
