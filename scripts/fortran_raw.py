"""Writes the Fortran interfaces of the C API from the header.

python3 scripts/fortran_raw.py [--check]
"""

import sys
import textwrap

import header

PATH = header.ROOT / "bindings" / "fortran" / "chronospline_c.f90"
WIDTH = 100
NUMBERS = {
    "double": "real(c_double)",
    "size_t": "integer(c_size_t)",
    "int32_t": "integer(c_int32_t)",
    "int64_t": "integer(c_int64_t)",
}


def value_type(api: header.Header, type_: header.Type) -> str:
    """The Fortran type of a C value."""
    if type_.pointers:
        return "type(c_ptr)"
    if type_.base in api.callbacks:
        return "type(c_funptr)"
    return "integer(c_int)" if type_.base in api.enums else NUMBERS[type_.base]


def declaration(api: header.Header, function: header.Function, parameter: header.Parameter) -> str:
    """Declares a parameter. Outputs are `inout`, because a failed call leaves them as they are."""
    name, type_ = parameter.name, parameter.type
    opaque = type_.base == "void" or type_.base in api.handles
    if type_.pointers == int(opaque):
        return f"{value_type(api, type_)}, value :: {name}"
    if type_.pointers > 1 + opaque:
        raise header.HeaderError(f"{function.name}: Fortran has no form for `{parameter}`")
    if type_.base == "char":
        element = "character(kind=c_char)"
    else:
        element = "type(c_ptr)" if opaque else NUMBERS[type_.base]
    is_array = (
        type_.base == "char"
        or function.name in api.callbacks
        or any(other.name == f"{name}_length" for other in function.parameters)
    )
    return f"{element}, intent({'in' if type_.const else 'inout'}) :: {name}{'(*)' * is_array}"


def interface(api: header.Header, function: header.Function) -> list[str]:
    """The interface body of a function, or of the type of a callback."""
    returns = function.result.spelling != "void"
    kind = "function" if returns else "subroutine"
    names = ", ".join(parameter.name for parameter in function.parameters)
    head = textwrap.wrap(f"{kind} {function.name}({names}) bind(c)", WIDTH - 10)
    body = ["import", *(declaration(api, function, each) for each in function.parameters)]
    if returns:
        body.append(f"{value_type(api, function.result)} :: {function.name}")
    lines = [" &\n        ".join(head), *(f"  {line}" for line in body), f"end {kind}"]
    return [f"    {line}" for line in lines]


def module(api: header.Header) -> str:
    """The whole source file."""
    lines = [
        "!> The C API as it is. include/chronospline.h documents it.",
        "!>",
        "!> Made by scripts/fortran_raw.py; do not edit.",
        "module chronospline_c",
        "  use, intrinsic :: iso_c_binding",
        "  implicit none",
        "",
    ]
    for constant in api.constants.values():
        lines.append(f"  integer(c_int32_t), parameter :: {constant.name} = {constant.value}")
    for enum in api.enums.values():
        members = (f"    enumerator :: {each.name} = {each.value}" for each in enum.members)
        lines += ["", f"  ! {enum.name}", "  enum, bind(c)", *members, "  end enum"]
    blocks = [("Callbacks", "abstract interface", list(api.callbacks.values()))]
    blocks += [(title, "interface", functions) for title, functions in api.sections.items()]
    for title, opening, functions in blocks:
        lines += ["", f"  ! {title}", f"  {opening}"]
        for function in functions:
            lines += interface(api, function)
        lines.append("  end interface")
    return "\n".join([*lines, "", "end module", ""])


if __name__ == "__main__":
    header.write_or_check(PATH, module(header.read()), "--check" in sys.argv)
