"""Fails unless the hand-written layer of each wrapper uses every function of the C header.

The generated layers do not count, and nor does a name in a comment or a string.
"""

import re
import sys
from dataclasses import dataclass

import header

STRING = r'"(?:\\.|[^"\\])*"'
CHARACTER = r"'(?:\\.|[^'\\])'"
LONG_STRING = r'""".*?"""'


@dataclass(frozen=True)
class Wrapper:
    """Where a wrapper's source is, and the patterns of what in it is no use of a function."""

    files: str
    generated: str | None
    ignored: tuple[str, ...]

    def used_names(self) -> set[str]:
        """The names with the C prefix in the hand-written code."""
        paths = (path for path in header.ROOT.glob(self.files) if path.name != self.generated)
        ignored = re.compile("|".join(self.ignored), re.DOTALL | re.MULTILINE)
        codes = (ignored.sub(" ", path.read_text(encoding="utf-8")) for path in paths)
        return {name for code in codes for name in re.findall(r"\bchs_\w+", code)}


WRAPPERS = {
    "C++": Wrapper("include/**/*.hpp", None, (r"//[^\n]*", r"/\*.*?\*/", STRING, CHARACTER)),
    "Fortran": Wrapper(
        "bindings/fortran/*.f90",
        "chronospline_c.f90",
        (r"![^\n]*", r'"[^"\n]*"', r"'[^'\n]*'", r"^ *(?:use|public)\b(?:&\n|[^\n])*"),
    ),
    "Julia": Wrapper(
        "bindings/julia/src/*.jl",
        "raw.jl",
        (r"#=.*?=#", r"#[^\n]*", LONG_STRING, STRING, CHARACTER),
    ),
    "Python": Wrapper(
        "bindings/python/chronospline/*.py",
        "_raw.py",
        (r"#[^\n]*", LONG_STRING, STRING, r"'[^'\n]*'"),
    ),
}


def main() -> None:
    """Lists what each wrapper lacks."""
    functions, gaps = header.read().functions, []
    for language, wrapper in WRAPPERS.items():
        used = wrapper.used_names()
        gaps += [f"{language} lacks {name}" for name in functions if name not in used]
    if gaps:
        sys.exit("\n".join([*gaps, "docs/wrappers.md says how to add a function"]))
    print(f"{', '.join(WRAPPERS)}: each uses all {len(functions)} functions")


if __name__ == "__main__":
    main()
