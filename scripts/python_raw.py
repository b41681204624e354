"""Writes the raw layer of the Python package from the header; with --check, fails if it is stale.

Each C function becomes a typed Python function by the header's own rules: an array and its length
are one NumPy array, other outputs are returned, and a status that is not CHS_OK is raised.
"""

import keyword
import sys
from dataclasses import dataclass, field

import header
from header import Function, Header, HeaderError, Type

PATH = header.ROOT / "bindings/python/chronospline/_raw.py"
# The C type, the type in ctypes, and the one in Python.
NUMBERS = {
    "double": ("c_double", "float"),
    "size_t": ("c_size_t", "int"),
    "int32_t": ("c_int32", "int"),
    "int64_t": ("c_int64", "int"),
}
ARRAYS = {"double": "Floats", "int64_t": "Integers"}
TEXT_OUTPUT = ["buffer", "capacity", "length"]
PREAMBLE = '''\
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
'''


@dataclass
class Body:
    """The pieces of one Python function."""

    parameters: list[str] = field(default_factory=list)
    before: list[str] = field(default_factory=list)
    arguments: list[str] = field(default_factory=list)
    results: list[tuple[str, str]] = field(default_factory=list)

    def takes(self, name: str, annotation: str, argument: str) -> None:
        """Adds a parameter, and the expression that hands it to C."""
        self.parameters.append(f"{name}: {annotation}")
        self.arguments.append(argument)


def ctype(api: Header, type_: Type) -> str:
    """The name of a C type in ctypes."""
    base, pointers = type_.base, type_.pointers
    if base == "void" and not pointers:
        return "None"
    if base in NUMBERS:
        name = f"c.{NUMBERS[base][0]}"
    elif base in api.enums:
        name = "c.c_int"
    elif base in api.callbacks:
        name = base
    else:
        name, pointers = (base if base in api.handles else f"c.c_{base}_p"), pointers - 1
    return "c.POINTER(" * pointers + name + ")" * pointers


def add_array(api: Header, body: Body, name: str, type_: Type) -> None:
    """Adds a parameter that is followed by its length."""
    if type_.base in api.handles and type_.const:
        body.takes(name, f"Sequence[{type_.base}]", f"*convert.handles({name}, {type_.base})")
    elif type_.base not in ARRAYS or type_.pointers != 1:
        raise HeaderError(f"Python has no array for `{type_} {name}`")
    elif type_.const:
        checked = f'convert.{ARRAYS[type_.base].lower()}({name}, "{name}")'
        body.takes(name, "ArrayLike", f"*convert.span({checked})")
    else:
        body.takes(name, ARRAYS[type_.base], f"*convert.span({name})")


def add_single(api: Header, body: Body, name: str, type_: Type) -> None:
    """Adds any other parameter."""
    base, pointers = type_.base, type_.pointers
    if base in api.callbacks:
        body.takes(name, "c._CFunctionType | None", f"{name} or {base}()")
    elif (base, pointers) == ("void", 1):
        body.takes(name, "int | None", name)
    elif (base, pointers, type_.const) == ("char", 1, True):
        body.takes(name, "str", f'convert.text({name}, "{name}")')
    elif base in api.handles and pointers == 1:
        body.takes(name, base, name)
    elif base in api.handles and pointers == 2 and not type_.const:
        body.before.append(f"{name} = {base}()")
        body.arguments.append(f"c.byref({name})")
        body.results.append((name, base))
    elif base in NUMBERS and pointers == 1 and not type_.const:
        body.before.append(f"{name} = c.{NUMBERS[base][0]}()")
        body.arguments.append(f"c.byref({name})")
        body.results.append((f"{name}.value", NUMBERS[base][1]))
    elif (base, pointers) == ("double", 0):
        body.takes(name, "float", f'convert.number({name}, "{name}")')
    elif (base in NUMBERS or base in api.enums) and not pointers:
        body.takes(name, "int", f'convert.integer({name}, "{name}", {ctype(api, type_)})')
    else:
        raise HeaderError(f"Python has no rule for `{type_} {name}`")


def listed(start: str, items: list[str], end: str, indent: str = "") -> str:
    """A line with a list in it, or a line per item if that would be too long."""
    line = f"{indent}{start}{', '.join(items)}{end}"
    if len(line) <= 100:
        return line
    return "\n".join([indent + start, *(f"{indent}    {item}," for item in items), indent + end])


def types_of(api: Header, function: Function) -> list[str]:
    """The result type, then the parameter types."""
    return [
        ctype(api, type_) for type_ in (function.result, *(p.type for p in function.parameters))
    ]


def definition(api: Header, function: Function) -> str:
    """The Python function for a C function."""
    body, rest = Body(arguments=[f"_{function.name}"]), list(function.parameters)
    while rest and [parameter.name for parameter in rest] != TEXT_OUTPUT:
        parameter = rest.pop(0)
        name = parameter.name + "_" * (keyword.iskeyword(parameter.name) or parameter.name == "c")
        if rest and rest[0].name == f"{parameter.name}_length":
            add_array(api, body, name, parameter.type)
            rest.pop(0)
        else:
            add_single(api, body, name, parameter.type)

    values, types = [value for value, _ in body.results], [type_ for _, type_ in body.results]
    result = f"tuple[{', '.join(types)}]" if len(types) > 1 else "".join(types) or "None"
    if rest and body.results:
        raise HeaderError(f"Python has no rule for the text and other outputs of {function.name}")
    if rest:
        result, statement = "str", ("return call_for_text(", body.arguments, ")")
    elif function.result.base != "chs_status":
        result = "bytes" if function.result.pointers else NUMBERS[function.result.base][1]
        statement = (f"return {result}(_{function.name}(", body.arguments[1:], "))")
    elif function.name.endswith("_free"):
        statement = (f"check(_{function.name}(", body.arguments[1:], "))")
    else:
        statement = ("call(", body.arguments, ")")
    return "\n".join(
        [
            listed(
                f"_{function.name} = declare(",
                [f'"{function.name}"'] + types_of(api, function),
                ")",
            ),
            listed(f"def {function.name}(", body.parameters, f") -> {result}:"),
            *(f"    {line}" for line in body.before),
            listed(*statement, indent="    "),
            *([f"    return {', '.join(values)}"] if values else []),
        ]
    )


def enumeration(enum: header.Enum) -> str:
    """An enum, whose members lose the prefix that they share."""
    prefix = f"{enum.name.upper()}_"
    members = [(member.name.removeprefix(prefix), member.value) for member in enum.members]
    base = "IntFlag" if "as bits" in enum.doc else "IntEnum"
    lines = [f"    {name.removeprefix('CHS_')} = {value}" for name, value in members]
    title = enum.name.removeprefix("chs_").title().replace("_", "")
    return "\n".join([f"class {title}(enum.{base}):", f'    """{enum.doc}"""', *lines])


def module(api: Header) -> str:
    """The text of the raw layer."""
    parts = [
        PREAMBLE,
        *(f"{constant.name} = {constant.value}" for constant in api.constants.values()),
        "require_version(CHS_HEADER_VERSION)",
        *map(enumeration, api.enums.values()),
        *(
            f'class {name}(Handle):\n    free = declare("{name}_free", c.c_int, c.c_void_p)'
            for name in api.handles
        ),
        *(
            listed(f"{name} = c.CFUNCTYPE(", types_of(api, callback), ")")
            for name, callback in api.callbacks.items()
        ),
        *(definition(api, function) for function in api.functions.values()),
    ]
    return "\n\n".join(part.rstrip() for part in parts) + "\n"


if __name__ == "__main__":
    header.write_or_check(PATH, module(header.read()), check="--check" in sys.argv)
