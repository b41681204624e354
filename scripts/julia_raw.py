"""Writes the Julia package's raw layer from the header.

python3 scripts/julia_raw.py [--check]
"""

import os
import sys
import textwrap

import header

PATH = header.ROOT / "bindings" / "julia" / "src" / "raw.jl"
WIDTH = 100
SCALARS = {
    "void": "Cvoid",
    "char": "UInt8",
    "double": "Float64",
    "size_t": "Csize_t",
    "int32_t": "Int32",
    "int64_t": "Int64",
}
# Julia's reserved words that C allows as names.
RESERVED = """baremodule begin catch elseif end export false finally function global import let
local macro module quote true try using"""
PREAMBLE = """\
# Made by scripts/julia_raw.py; do not edit.

"The C API as it is. include/chronospline.h documents it."
module Raw

import Libdl

# Set when the package is loaded, so that no path is compiled in.
const LIBRARY = Ref{Ptr{Cvoid}}(C_NULL)

entry(name::Symbol) = Libdl.dlsym(LIBRARY[], name)

# Around each call that only reads a solver; `Solver` has a method of its own.
in_turn(call, solver) = call()
"""


def julia_type(api: header.Header, type_: header.Type) -> str:
    """The type that `ccall` and `@cfunction` need for a C type."""
    if type_.spelling == "const char *":
        return "Cstring"
    if type_.base in api.callbacks:
        base = "Ptr{Cvoid}"
    elif type_.base in api.enums:
        base = "Cint"
    else:
        base = type_.base if type_.base in api.handles else SCALARS[type_.base]
    return "Ptr{" * type_.pointers + base + "}" * type_.pointers


def listed(opening: str, items: list[str], indent: str) -> str:
    """A call, on one line if it fits."""
    inside = ", ".join(items)
    if len(line := f"{indent}{opening}({inside})") <= WIDTH:
        return line
    deeper = indent + "    "
    lines = textwrap.fill(inside + ",", WIDTH, initial_indent=deeper, subsequent_indent=deeper)
    return f"{indent}{opening}(\n{lines}\n{indent})"


def method(api: header.Header, function: header.Function) -> str:
    """The Julia function that calls a C function."""
    names = [each.name + "_" * (each.name in RESERVED.split()) for each in function.parameters]
    types = [julia_type(api, each.type) for each in function.parameters]
    signature = f"({', '.join(types)}{',' * (len(types) == 1)})"
    arguments = [f"entry(:{function.name})", julia_type(api, function.result), signature, *names]
    head = listed(f"function {function.name}", names, "")
    if function.parameters and function.parameters[0].type.spelling == "const chs_solver *":
        call = listed("ccall", arguments, 8 * " ")
        return f"{head}\n    in_turn({names[0]}) do\n{call}\n    end\nend\n"
    return f"{head}\n{listed('ccall', arguments, '    ')}\nend\n"


def enumeration(enum: header.Enum) -> str:
    """An enum's constants, and a symbol for each value."""
    prefix = os.path.commonprefix([member.name for member in enum.members]).rpartition("_")[0] + "_"
    lines = [f"const {member.name} = Cint({member.value})" for member in enum.members]
    lines.append(f"const {enum.name.upper()}_NAMES = Dict{{Cint,Symbol}}(")
    for member in enum.members:
        lines.append(f"    {member.name} => :{member.name.removeprefix(prefix).lower()},")
    return "\n".join([*lines, ")\n"])


def module(api: header.Header) -> str:
    """The whole source file."""
    parts = [PREAMBLE]
    parts += [f"const {each.name} = Int32({each.value})\n" for each in api.constants.values()]
    parts += map(enumeration, api.enums.values())
    parts.append("".join(f"abstract type {name} end\n" for name in api.handles))
    for title, functions in api.sections.items():
        parts += [f"# {title}\n", *(method(api, function) for function in functions)]
    return "\n".join([*parts, "end\n"])


if __name__ == "__main__":
    header.write_or_check(PATH, module(header.read()), "--check" in sys.argv)
