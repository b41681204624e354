"""The checks of the wrappers do fail, on a copy of the sources that has a gap."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
END = "#ifdef __cplusplus\n}"
LAYERS = {
    "C++": ("include", '// NAME()\n/* NAME() */ auto text = "NAME()";'),
    "Fortran": ("bindings/fortran", "! NAME()\nuse raw, only: &\n  NAME\nprint *, 'NAME()'"),
    "Julia": ("bindings/julia/src", '# NAME()\n"""\nNAME()\n"""'),
    "Python": ("bindings/python/chronospline", '# NAME()\n"""\nNAME()\n"""'),
}


@pytest.fixture
def copy(tmp_path):
    for folder in ("bindings", "include", "scripts"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("*.so"))
    return tmp_path


def run(copy, script, *arguments):
    command = [sys.executable, copy / "scripts" / script, *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def gaps(copy):
    result = run(copy, "wrapped.py")
    found = re.findall(r"(\S+) lacks (\w+)", result.stderr)
    assert (result.returncode != 0) == bool(found), result.stderr
    return found


def declare(copy, declaration):
    path = copy / "include/chronospline.h"
    path.write_text(path.read_text().replace(END, f"/**\n * New.\n */\n{declaration}\n\n{END}"))


def test_a_new_function_is_missing_everywhere_even_once_it_is_generated(copy):
    declare(copy, "chs_status chs_solver_novel(chs_solver *solver, const char *name, double *out);")
    for generator in (path.name for path in (copy / "scripts").glob("*_raw.py")):
        assert "stale" in run(copy, generator, "--check").stderr
        assert run(copy, generator).returncode == run(copy, generator, "--check").returncode == 0
    raw = (copy / "bindings/python/chronospline/_raw.py").read_text()
    assert "def chs_solver_novel(solver: chs_solver, name: str) -> float:" in raw
    assert gaps(copy) == [(language, "chs_solver_novel") for language in LAYERS]


@pytest.mark.parametrize("language", LAYERS)
def test_a_function_that_is_only_mentioned_is_missing(copy, language):
    # Its name is the start of another function's.
    name, (folder, mention) = "chs_solver_mark", LAYERS[language]
    for path in (copy / folder).rglob("*"):
        if path.suffix in (".hpp", ".f90", ".jl", ".py"):
            code = re.sub(rf"\b{name}\b", "gone", path.read_text(encoding="utf-8"))
            path.write_text(f"{code}\n{mention.replace('NAME', name)}\n", encoding="utf-8")
    assert gaps(copy) == [(language, name)]


@pytest.mark.parametrize(
    ("declaration", "message"),
    [
        ("chs_status chs_novel(float value);", "the type `float` is not known"),
        ("chs_status chs_novel(double corner[3]);", "is not a type and a name"),
        ("typedef struct { double x; } chs_point;", "this kind of declaration is not known"),
    ],
)
def test_the_header_reader_skips_nothing(copy, declaration, message):
    declare(copy, declaration)
    result = run(copy, "header.py")
    assert result.returncode != 0 and message in result.stderr


def test_a_declaration_needs_its_comment(copy):
    declare(copy, "chs_status chs_novel(void);\nchs_status chs_bare(void);")
    result = run(copy, "c_reference.py")
    assert result.returncode != 0 and result.stderr.endswith("comment in src/ffi: chs_bare\n")
