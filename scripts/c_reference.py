"""Writes docs/c-reference.md from the C header. With --check, fails if that page is stale.

It also fails if anything in the header has no comment.
"""

import re
import sys
from collections.abc import Iterator

import header

PAGE = header.ROOT / "docs" / "c-reference.md"
WIDTH = 100


def linked(doc: str) -> str:
    """A comment as Markdown, in which functions are links and other C names are code."""
    doc = re.sub(r"\b(chs_\w+)\(\)", r"[`\1`](#\1)", doc)
    doc = re.sub(r"(?<![`#])\b(chs_\w+|CHS_\w+)\b(?!`)", r"`\1`", doc)
    return re.sub(r"\bdocs/([\w-]+\.md)", r"[\1](\1)", doc)


def declaration(start: str, function: header.Function) -> str:
    """A block of C. If it is long, each parameter has a line, which its length shares."""
    parameters = ", ".join(map(str, function.parameters)) or "void"
    if len(start) + len(parameters) + 3 > WIDTH:
        parameters = "\n    " + re.sub(r", (?!size_t \w+_length)", ",\n    ", parameters)
    return f"```c\n{start}({parameters});\n```"


def entry(start: str, function: header.Function) -> Iterator[str]:
    """The paragraphs on a function or callback."""
    yield f"### {function.name}"
    yield declaration(start, function)
    yield linked(function.doc)


def table(titles: str, rows: list[tuple[str, str]]) -> str:
    """A table of two columns."""
    lines = (f"| {name} | {' '.join(linked(doc).split())} |" for name, doc in rows)
    return "\n".join([titles, "|---|---|", *lines])


def paragraphs(api: header.Header) -> Iterator[str]:
    """The whole page."""
    yield "# C reference"
    yield "<!-- Made from include/chronospline.h by scripts/c_reference.py; do not edit. -->"
    yield linked(api.doc[api.doc.index("Rules") :]).replace(":\n-", ":\n\n-", 1)
    contents = [
        (title, ", ".join(f"{function.name}()" for function in functions))
        for title, functions in api.sections.items()
    ]
    yield table("| section | functions |", contents)
    for title, functions in api.sections.items():
        yield f"## {title}"
        for function in functions:
            yield from entry(str(function).partition("(")[0], function)

    yield "## Callbacks"
    for name, callback in api.callbacks.items():
        yield from entry(f"typedef {callback.result} (*{name})", callback)
    yield "## Handles and constants"
    named = [(f"`{name}`", handle.doc) for name, handle in api.handles.items()]
    named += [(f"`{name}` = {c.value}", c.doc) for name, c in api.constants.items()]
    yield table("| name | meaning |", named)
    for name, enum in api.enums.items():
        yield f"### {name}"
        yield linked(enum.doc)
        yield table(
            "| name | meaning |", [(f"`{m.name}` = {m.value}", m.doc) for m in enum.members]
        )


def undocumented(api: header.Header) -> list[str]:
    """The names without a comment. Rust's `missing_docs` does not look into the private `ffi`."""
    members = {member.name: member for enum in api.enums.values() for member in enum.members}
    groups = (api.constants, api.enums, members, api.handles, api.callbacks, api.functions)
    return [name for group in groups for name in group if not group[name].doc]


if __name__ == "__main__":
    declared = header.read()
    if names := undocumented(declared):
        sys.exit(f"these need a comment in src/ffi: {', '.join(names)}")
    text = "\n\n".join(paragraphs(declared)) + "\n"
    header.write_or_check(PAGE, text, "--check" in sys.argv)
