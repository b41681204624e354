"""scripts/layers.py finds each way of importing against the order, in a small crate."""

from pathlib import Path

import layers
import pytest

TABLE = "| in `src/` | job |\n|---|---|\n| `a`, `b` | `top` |\n| `mid` | |\n| `top` | |\n"
CRATE = {
    "docs/architecture.md": TABLE,
    "src/lib.rs": "pub use top::{Solver, Step};\npub use error::Error;",
    "src/error.rs": "",
    "src/a.rs": "use crate::b::B;",
    "src/b.rs": "use crate::Error;",
    "src/mid/mod.rs": "use super::a::A;",
    "src/mid/leaf.rs": "use crate::{a::{top, B}, mid::M,};",
    "src/top/mod.rs": "use crate::{mid, Solver};",
}


def faults(root: Path, changes: dict[str, str]) -> list[str]:
    for name, text in (CRATE | changes).items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    return list(layers.faults(root))


@pytest.mark.parametrize(
    "code",
    [
        "",
        "/// [`crate::top`]\n/* crate::top */",
        'const T: [&str; 2] = ["\\" crate::top }", r#"" crate::top"#];',
        "use super::top;",
        "mod tests { use super::super::top; }",
    ],
)
def test_what_is_no_import_passes(tmp_path: Path, code: str) -> None:
    assert faults(tmp_path, {"src/mid/other.rs": code}) == []


@pytest.mark.parametrize(
    "code",
    [
        "use crate::top;",
        "use crate::{a::{A, B}, top::Step};",
        "use crate::{Error, Solver};",
        "use super::super::top::*;",
        "fn f<'a>(c: &'a char) { if *c == '\"' { crate::top::run('}') } }",
        "mod tests { fn f() { super::super::super::Step::new() } }",
        "mod tests {} use super::super::top;",
    ],
)
def test_an_import_of_a_later_module_is_found(tmp_path: Path, code: str) -> None:
    expected = "src/mid/other.rs:3: `mid` uses `top`, which comes later"
    assert faults(tmp_path, {"src/mid/other.rs": f"/*\n*/\n{code}"}) == [expected]


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("src/b.rs", "use crate::a::A;", "a cycle"),
        ("src/error.rs", "use crate::b::B;", "`error` uses `b`"),
        ("src/mid/mod.rs", "use super::*;", "`crate::*` is in no known module"),
        ("src/novel/mod.rs", "", "src/novel is not in the table"),
        ("docs/architecture.md", TABLE + "| `gone` | |\n", "the table has `gone`"),
        ("docs/architecture.md", TABLE.replace("`a`, `b`", "`a` | |\n| `b`"), "`a` uses `b`"),
    ],
)
def test_other_faults_are_found(tmp_path: Path, name: str, text: str, words: str) -> None:
    (fault,) = faults(tmp_path, {name: text})
    assert words in fault
