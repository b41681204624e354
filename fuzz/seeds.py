"""Fills a target's corpus and dictionary from the examples, the docs and the tests.

Usage: seeds.py TARGET CORPUS DICTIONARY
"""

import random
import re
import sys
import textwrap
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

# Per target: whole files, Rust files whose texts are inputs, and the code that holds its words.
SOURCES = {
    "problem": (
        "examples/*.toml examples/paper/default/*.toml tests/**/*.toml",
        "tests/command/*.rs tests/geometry_files/problems.rs",
        "src/io/problem_file/**/*.rs src/adapt/keys.rs src/problem/formula/operation.rs",
    ),
    "formula": ("", "src/problem/formula/tests/*.rs", "src/problem/formula/operation.rs"),
    "geometry": (
        "tests/c/segment.txt ../shared/geometry/*/*",
        "tests/geometry_files/*.rs",
        "src/io/gismo/*.rs src/io/geopdes/*.rs",
    ),
    "tables": ("examples/*.csv docs/*.csv", "src/io/csv/tests.rs", "src/io/csv/*.rs"),
    "checkpoint": ("tests/checkpoints/*.chk", "", "src/io/checkpoint/schema.rs"),
    "abi": ("", "", ""),
}
NUMBERS = ["0", "-1", "0.5", "1e-300", "1e308", "1e-12", "1e12", "4294967296", "1.0D0", "nan"]


def contents(patterns):
    return [path.read_bytes() for own in patterns.split() for path in sorted(ROOT.glob(own))]


def texts(patterns):
    """The string literals of Rust files."""
    for code in contents(patterns):
        for raw, plain in re.findall(rb'r#"(.*?)"#|(?<!\')"((?:[^"\\]|\\.)*)"', code, re.DOTALL):
            plain = re.sub(rb"\\\n\s*", b"", plain)
            yield raw or plain.replace(rb"\n", b"\n").replace(rb"\t", b"\t").replace(rb"\"", b'"')


def calls(generator):
    """A start, then calls of any function. Most choices are 0 or 1, which are the usual ones."""
    seed = generator.randbytes(1)
    for _ in range(8):
        usual = generator.randrange(2)
        choices = (usual if generator.random() < 0.8 else own for own in generator.randbytes(15))
        seed += generator.randbytes(1) + bytes(choices)
    return seed


def special_seeds(target):
    pages = b"\n".join(contents("docs/*.md")).decode()
    if target == "problem":
        blocks = re.findall(r"```toml\n(.*?)```", pages, re.DOTALL)
        return [(own if "[time]" in own else "time.end = 1\n" + own).encode() for own in blocks]
    if target == "geometry":
        blocks = re.findall(
            r"(?:^    .*\n)+", (ROOT / "docs/geometry.md").read_text(), re.MULTILINE
        )
        return [textwrap.dedent(own).encode() for own in blocks]
    if target == "checkpoint":
        return [own[24:-4] for own in contents(SOURCES[target][0])]
    if target == "abi":
        return [calls(random.Random(seed)) for seed in range(200)]
    return []


def main(target, corpus, dictionary):
    files, tests, code = SOURCES[target]
    for number, seed in enumerate([*contents(files), *texts(tests), *special_seeds(target)]):
        (Path(corpus) / f"seed-{number}").write_bytes(seed)
    words = {word for text in texts(code) if len(text) < 30 for word in text.split(b".")}
    words |= {number.encode() for number in NUMBERS}
    escaped = ("".join(f"\\x{byte:02x}" for byte in word) for word in sorted(words) if word)
    Path(dictionary).write_text("".join(f'"{word}"\n' for word in escaped))


if __name__ == "__main__":
    main(*sys.argv[1:])
