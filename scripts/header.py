"""Reads include/chronospline.h, for the generators of the wrappers and of the reference.

It knows the C that cbindgen writes for this project, and refuses anything else, so that a new kind
of declaration cannot be left out of a wrapper unnoticed. `python3 scripts/header.py` prints what
it finds. Scripts in this folder use it as `import header`, then `header.read()`.
"""

import re
import sys
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PATH = ROOT / "include" / "chronospline.h"
SCALARS = ("void", "char", "double", "size_t", "int32_t", "int64_t")


class HeaderError(Exception):
    """The header has something that this reader does not know."""


@dataclass(frozen=True)
class Type:
    """A C type. `const chs_geometry *const *` has the base `chs_geometry` and two pointers."""

    base: str
    """One of SCALARS, or the name of an enum, a handle or a callback."""
    pointers: int
    const: bool
    """Whether the base is constant: for a pointer, that it is an input."""
    spelling: str
    """The type as the header writes it."""

    def __str__(self) -> str:
        return self.spelling


@dataclass(frozen=True)
class Parameter:
    """A parameter of a function or callback."""

    name: str
    type: Type

    def __str__(self) -> str:
        return _declaration(self.type, self.name)


@dataclass(frozen=True)
class Function:
    """A function, or the type of a callback. A callback's section is empty."""

    name: str
    result: Type
    parameters: tuple[Parameter, ...]
    doc: str
    section: str

    def __str__(self) -> str:
        parameters = ", ".join(map(str, self.parameters)) or "void"
        return f"{_declaration(self.result, self.name)}({parameters})"


@dataclass(frozen=True)
class Constant:
    """A `#define` of an integer, or a member of an enum."""

    name: str
    value: int
    doc: str


@dataclass(frozen=True)
class Enum:
    """An enum, which is passed as a C `int`."""

    name: str
    members: tuple[Constant, ...]
    doc: str


@dataclass(frozen=True)
class Handle:
    """An opaque struct."""

    name: str
    doc: str


@dataclass
class Header:
    """All declarations by name, in the header's order. Docs keep their lines and Markdown."""

    doc: str = ""
    constants: dict[str, Constant] = field(default_factory=dict)
    enums: dict[str, Enum] = field(default_factory=dict)
    handles: dict[str, Handle] = field(default_factory=dict)
    callbacks: dict[str, Function] = field(default_factory=dict)
    functions: dict[str, Function] = field(default_factory=dict)

    @property
    def version(self) -> int:
        """The value of CHS_HEADER_VERSION."""
        return self.constants["CHS_HEADER_VERSION"].value

    @property
    def sections(self) -> dict[str, list[Function]]:
        """The functions under each title, such as "Everyday: geometry"."""
        sections: dict[str, list[Function]] = {}
        for function in self.functions.values():
            sections.setdefault(function.section, []).append(function)
        return sections


_COMMENT = r"/\*(?:[^*]|\*(?!/))*\*/"
_DOC = rf"(?P<doc>(?=/\*\*){_COMMENT})?\s*"
_TYPE = r"(?:const )?\w+(?:\s*\*(?:const\b)?)*"
_PARAMETERS = r"\((?P<parameters>[^()]*)\);"
_ITEMS = {
    "section": r"/\* ==== (?P<title>[^\n]*) ==== \*/",
    "constant": _DOC + r"#define (?P<name>\w+) (?P<value>-?\d+)\n",
    "enum": _DOC + rf"typedef enum \{{(?P<body>(?:{_COMMENT}|[^/}}])*)\}} (?P<name>\w+);",
    "handle": _DOC + r"typedef struct (?P<name>\w+) (?P=name);",
    "callback": _DOC + rf"typedef (?P<result>{_TYPE})\s*\(\*(?P<name>\w+)\){_PARAMETERS}",
    "function": _DOC + rf"(?P<result>{_TYPE})\s*\b(?P<name>\w+){_PARAMETERS}",
    "comment": rf"(?!/\*\*){_COMMENT}",
    "frame": r'(?:#(?:if|endif|include)[^\n]*|#define \w+|extern "C" \{|\} +// extern "C")$',
}


def read(path: Path = PATH) -> Header:
    """Parses the header at `path`."""
    return parse(path.read_text(encoding="utf-8"))


def parse(text: str) -> Header:
    """Parses the text of a header."""
    header, section, rest = Header(), "", text.lstrip()
    while rest:
        try:
            kind, item = _next_item(rest)
            if kind == "section":
                section = item["title"]
            else:
                _add(header, kind, item, section)
        except HeaderError as error:
            line = text.count("\n", 0, len(text) - len(rest)) + 1
            raise HeaderError(f"line {line} of the header: {error}") from None
        rest = rest[item.end() :].lstrip()
    return header


def _next_item(text: str) -> tuple[str, re.Match[str]]:
    for kind, pattern in _ITEMS.items():
        if item := re.match(pattern, text, re.MULTILINE):
            return kind, item
    raise HeaderError("this kind of declaration is not known")


def _add(header: Header, kind: str, item: re.Match[str], section: str) -> None:
    if kind == "comment":
        header.doc = header.doc or _doc(item[0])
    elif kind == "constant":
        header.constants[item["name"]] = _constant(item)
    elif kind == "enum":
        header.enums[item["name"]] = Enum(item["name"], _members(item["body"]), _doc(item["doc"]))
    elif kind == "handle":
        header.handles[item["name"]] = Handle(item["name"], _doc(item["doc"]))
    elif kind == "callback":
        header.callbacks[item["name"]] = _function(header, item, "")
    elif kind == "function":
        header.functions[item["name"]] = _function(header, item, section)


def _doc(comment: str | None) -> str:
    lines = (comment or "").removeprefix("/*").removesuffix("*/").splitlines()
    return "\n".join(re.sub(r"^\s*\* ?", "", line) for line in lines).strip()


def _constant(item: re.Match[str]) -> Constant:
    return Constant(item["name"], int(item["value"]), _doc(item["doc"]))


def _members(body: str) -> tuple[Constant, ...]:
    member = re.compile(_DOC + r"(?P<name>\w+) = (?P<value>-?\d+),")
    if rest := member.sub("", body).strip():
        raise HeaderError(f"`{rest}` is not a member with a plain number")
    return tuple(map(_constant, member.finditer(body)))


def _function(header: Header, item: re.Match[str], section: str) -> Function:
    parameters = []
    for text in item["parameters"].split(",") if item["parameters"] != "void" else []:
        parameter = re.fullmatch(rf"({_TYPE})\s*\b(\w+)", text.strip())
        if not parameter:
            raise HeaderError(f"`{text.strip()}` is not a type and a name")
        parameters.append(Parameter(parameter[2], _type(header, parameter[1])))
    result = _type(header, item["result"])
    return Function(item["name"], result, tuple(parameters), _doc(item["doc"]), section)


def _type(header: Header, spelling: str) -> Type:
    base = re.split(r"[ *]", spelling.removeprefix("const "))[0]
    if base not in (*SCALARS, *header.enums, *header.handles, *header.callbacks):
        raise HeaderError(f"the type `{base}` is not known")
    return Type(base, spelling.count("*"), spelling.startswith("const "), spelling)


def _declaration(type_: Type, name: str) -> str:
    return f"{type_}{'' if type_.spelling.endswith('*') else ' '}{name}"


def write_or_check(path: Path, text: str, check: bool) -> None:
    """Writes a generated file. With `check`, exits with an error if that would change it."""
    if not check:
        path.write_text(text, encoding="utf-8")
    elif not path.exists() or path.read_text(encoding="utf-8") != text:
        sys.exit(f"{path} is stale; run python3 {sys.argv[0]}")


if __name__ == "__main__":
    for title, functions in read().sections.items():
        print(title, *functions, sep="\n  ")
