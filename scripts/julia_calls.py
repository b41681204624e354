"""Checks the Julia files without running them: their syntax, and their calls against the header.

python3 scripts/julia_calls.py
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

import header
import tree_sitter_julia
from tree_sitter import Language, Node, Parser

FOLDERS = ("bindings/julia", "examples/julia")
# From Julia to C. The generator goes the other way, and shares nothing with this.
C_TYPES = {
    "Cvoid": "void",
    "UInt8": "char",
    "Cstring": "char*",
    "Float64": "double",
    "Csize_t": "size_t",
    "Cint": "int",
    "Int32": "int32_t",
    "Int64": "int64_t",
}


class Mismatch(Exception):
    """A piece of Julia does not fit the header."""


def text(node: Node) -> str:
    """The source of a node."""
    return (node.text or b"").decode()


def walk(node: Node) -> Iterator[Node]:
    """The node and all below it."""
    yield node
    for child in node.children:
        yield from walk(child)


def items(node: Node) -> list[Node]:
    """The elements of a tuple or an argument list."""
    return [child for child in node.named_children if "comment" not in child.type]


def callee(node: Node) -> str:
    """The name that a node calls or defines, or nothing."""
    is_call = node.type in ("call_expression", "macrocall_expression")
    return text(node.children[0]) if is_call else ""


def arguments(call: Node) -> list[Node]:
    """The arguments of a call, which must be plain enough to count."""
    found = items(call.children[1])
    unclear = any(each.type in ("splat_expression", "named_argument") for each in found)
    if unclear or [child.type for child in call.children[1:]] != ["argument_list"]:
        raise Mismatch(f"{callee(call)} needs plain arguments in parentheses")
    return found


def from_julia(spelling: str) -> str:
    """The C type that a Julia type passes."""
    if pointer := re.fullmatch(r"Ptr\{(.*)\}", spelling):
        return from_julia(pointer[1]) + "*"
    return spelling if spelling.startswith("chs_") else C_TYPES.get(spelling, f"<{spelling}>")


class Checker:
    """Compares parsed files with a header."""

    def __init__(self, api: header.Header, trees: dict[str, Node]) -> None:
        self.api, self.trees = api, trees
        self.nodes = [node for tree in trees.values() for node in walk(tree)]
        self.signatures = [node.children[0] for node in self.nodes if node.type == "signature"]

    def faults(self) -> Iterator[str]:
        """Each fault, with its place."""
        for path, tree in self.trees.items():
            for node in walk(tree):
                try:
                    self.check(node)
                except Mismatch as mismatch:
                    yield f"{path}:{node.start_point.row + 1}: {mismatch}"

    def check(self, node: Node) -> None:
        """Checks one node, but not those below it."""
        name = callee(node)
        if node.is_error or node.is_missing:
            raise Mismatch("this is not Julia")
        if name == "ccall":
            self.check_ccall(node)
        elif name == "@ccall":
            raise Mismatch("use ccall, which this check can read")
        elif name == "@cfunction":
            call = node.parent.parent if node.parent else None
            if not call or not callee(call).startswith("Raw."):
                raise Mismatch("a @cfunction must be an argument of the raw call that takes it")
        elif name.startswith("Raw.chs_"):
            self.check_raw_call(node, self.function(name.removeprefix("Raw.")))
        elif node.type == "field_expression" and text(node).startswith("Raw."):
            self.expect_defined(text(node).removeprefix("Raw."))
        elif node.type == "export_statement":
            for exported in items(node):
                self.expect_defined(text(exported))

    def function(self, name: str) -> header.Function:
        """The header's function of this name."""
        if name not in self.api.functions:
            raise Mismatch(f"the header has no function {name}")
        return self.api.functions[name]

    def expect_defined(self, name: str) -> None:
        """The package defines this name at the start of a line."""
        kinds = "function |const |abstract type |(mutable )?struct "
        definition = re.compile(rf"^({kinds})?{re.escape(name)}[ (\n]", re.MULTILINE)
        if not any(definition.search(text(t)) for path, t in self.trees.items() if "/src/" in path):
            raise Mismatch(f"{name} is not defined")

    def check_ccall(self, call: Node) -> None:
        """It names a C function, has its types, and passes the parameters of its method on."""
        found = arguments(call)
        entry = re.fullmatch(r"entry\(:(\w+)\)", text(found[0])) if len(found) >= 3 else None
        if not entry:
            raise Mismatch("a ccall starts with entry(:name), a result type and argument types")
        function = self.function(entry[1])
        self.check_types(function, found[1], found[2])
        if len(found) - 3 != len(function.parameters):
            raise Mismatch(f"{function.name} takes {len(function.parameters)} arguments")
        if list(map(text, found[3:])) != self.parameters_of(function.name):
            raise Mismatch(f"{function.name} must pass its parameters on in their order")

    def check_raw_call(self, call: Node, function: header.Function) -> None:
        """It has the right number of arguments, and callbacks of the right type."""
        found = arguments(call)
        if len(found) != len(function.parameters):
            raise Mismatch(f"{function.name} takes {len(function.parameters)} arguments")
        for argument, parameter in zip(found, function.parameters, strict=True):
            callback = self.api.callbacks.get(parameter.type.base)
            if callback and callee(argument) == "@cfunction":
                self.check_cfunction(argument, callback)
            elif callee(argument) == "@cfunction" or (callback and text(argument) != "C_NULL"):
                raise Mismatch(f"`{parameter}` of {function.name} cannot be {text(argument)}")

    def check_cfunction(self, call: Node, callback: header.Function) -> None:
        """It has the callback's types, and its function has as many parameters."""
        found = arguments(call)
        if len(found) != 3:
            raise Mismatch("a @cfunction has a function, a result type and argument types")
        self.check_types(callback, found[1], found[2])
        if len(self.parameters_of(text(found[0]))) != len(callback.parameters):
            raise Mismatch(f"{text(found[0])} needs {len(callback.parameters)} parameters")

    def parameters_of(self, name: str) -> list[str]:
        """The parameters of the one method of this name."""
        methods = [each for each in self.signatures if callee(each) == name]
        if len(methods) != 1:
            raise Mismatch(f"{name} needs one method, not {len(methods)}")
        return list(map(text, arguments(methods[0])))

    def check_types(self, function: header.Function, result: Node, parameters: Node) -> None:
        """The Julia types pass what the header declares."""
        if parameters.type != "tuple_expression":
            raise Mismatch(f"the argument types of {function.name} must be a tuple")
        found = [from_julia(text(each)) for each in (result, *items(parameters))]
        declared = (function.result, *(each.type for each in function.parameters))
        if found != (expected := list(map(self.passed_as, declared))):
            raise Mismatch(f"{function.name} has the types {expected}, not {found}")

    def passed_as(self, type_: header.Type) -> str:
        """A C type without what calls ignore."""
        if type_.base in self.api.callbacks:
            return "void*"
        return ("int" if type_.base in self.api.enums else type_.base) + "*" * type_.pointers


def sources() -> dict[str, str]:
    """The text of every Julia file, by its path."""
    paths: list[Path] = [path for each in FOLDERS for path in (header.ROOT / each).rglob("*.jl")]
    return {str(path.relative_to(header.ROOT)): path.read_text("utf-8") for path in sorted(paths)}


def faults(files: dict[str, str]) -> list[str]:
    """All faults of these files."""
    parser = Parser(Language(tree_sitter_julia.language()))
    trees = {path: parser.parse(source.encode()).root_node for path, source in files.items()}
    return list(Checker(header.read(), trees).faults())


if __name__ == "__main__":
    sys.exit("\n".join(faults(sources())) or 0)
