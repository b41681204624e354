"""Measures Chronospline beside its peers and the machine, and prints tables in Markdown.

The first table has the targets and their verdicts. The measurements follow it, and --update-docs
writes those alone into docs/benchmarks.md and docs/cluster.md.

The exit status is 1 if a target is missed or a run fails. Run it on a quiet machine.

  CHRONOSPLINE          the command; by default target/release/chronospline
  CHRONOSPLINE_KERNELS  the built benches/kernels.rs; by default `cargo bench` builds it
  CHRONOSPLINE_PETSC    the built PETSc component, for the rows with ranks
  CHRONOSPLINE_RELEASED the command as built from the commit in scripts/release.sh
  CMAKE_PREFIX_PATH     where G+Smo is installed
  GISMO_DRIVER          the built benches/peers/gismo; by default CMake builds it

nutils, NGSolve and the plot need `pip install -r scripts/benchmarks/requirements.txt`.
"""

import argparse
import importlib.util
import json
import os
import shutil
import sys
from collections.abc import Callable
from dataclasses import asdict, replace
from pathlib import Path

# Python was given the package's own folder.
sys.path[0] = str(Path(__file__).resolve().parents[1])

from benchmarks import manual
from benchmarks.bench import ROOT, Bench, announce
from benchmarks.process import Failed, NotRun
from benchmarks.report import Line, Row, page
from benchmarks.rows import cluster, costs, everyday, gmres, hardware, races, release, same_mesh
from benchmarks.stepper.settings import RACES

ROWS: dict[str, Callable[[Bench], Row]] = {
    "machine": hardware.machine,
    "assembly": same_mesh.assembly,
    "writing": hardware.writing,
    "solve": same_mesh.solve,
    "operator": hardware.operator,
    "bound": costs.bound,
    "adaptive": costs.adaptive,
    "gmres": gmres.gmres,
    "scaling": costs.scaling,
    "threads": costs.threads,
    "capacity": costs.capacity,
    "memory": everyday.memory,
    "motion": release.motion,
    "released": release.released,
    "boxes": everyday.boxes,
    "plane": everyday.plane,
    "moving_source": races.moving_source,
    "example_5": races.example_5,
    "ranks": cluster.speed,
    "many_ranks": cluster.many,
    "projection": cluster.projection,
}


def parse_arguments() -> argparse.Namespace:
    """The command line."""
    parser = argparse.ArgumentParser(
        prog="python3 scripts/benchmarks",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("rows", nargs="*", metavar="ROW", help=f"some of {', '.join(ROWS)}; by default all")
    add("--quick", action="store_true", help="shrink all sizes, and judge no target")
    add("--kept", action="store_true", help="measure only the named rows; show all that are kept")
    add("--update-docs", action="store_true", help="also rewrite these rows in the docs")
    add("--tune", action="store_true", help="search for the time stepper's settings again")
    add("--threads", type=int, default=2, help="for us and for each peer; default: %(default)s")
    add("--output", type=Path, help="default: target/benchmarks, or its folder quick")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.rows if name not in ROWS]:
        parser.error(f"there is no row {unknown[0]}; the rows are {', '.join(ROWS)}")
    if arguments.quick and arguments.update_docs:
        parser.error("the figures of --quick are not for the docs")
    if arguments.threads < 1:
        parser.error("--threads must be at least 1")
    arguments.command = Path(os.environ.get("CHRONOSPLINE", ROOT / "target/release/chronospline"))
    if not arguments.command.is_file():
        parser.error(f"{arguments.command} does not exist; run cargo build --release")
    arguments.output = arguments.output or ROOT / "target/benchmarks" / ("quick" * arguments.quick)
    return arguments


def measure(bench: Bench, name: str) -> Row:
    """Measures a row, and keeps it as JSON."""
    announce(f"==== {name}")
    try:
        row = ROWS[name](bench)
    except (NotRun, Failed) as reason:
        row = Row([Line(name, "", str(reason), "failed" if type(reason) is Failed else "not run")])
    if bench.quick:
        judged = ("met", "missed")
        row.lines = [replace(x, verdict="quick") if x.verdict in judged else x for x in row.lines]
    (bench.output / f"{name}.json").write_text(json.dumps(asdict(row), indent=1), encoding="utf-8")
    return row


def kept(bench: Bench) -> dict[str, Row]:
    """The rows that this run or an earlier one has left in the output folder."""
    rows = {}
    for name in ROWS:
        if (file := bench.output / f"{name}.json").exists():
            row = json.loads(file.read_bytes())
            rows[name] = Row([Line(**line) for line in row["lines"]], row["details"], row["raw"])
    return rows


def draw(rows: dict[str, Row], file: Path) -> bool:
    """Draws the races among the rows. True if the plot has all of them, each complete."""
    run = {name: rows[name] for name in RACES if name in rows and rows[name].raw}
    if run and importlib.util.find_spec("matplotlib") is None:
        announce("not run: the plot, since matplotlib is not installed")
    elif run:
        from benchmarks.plot import error_against_time

        error_against_time(run, file)
        return len(run) == len(RACES) and all(row.is_complete() for row in run.values())
    return False


def main() -> int:
    """Measures, writes the page and the plot, and returns the exit status."""
    given = parse_arguments()
    bench = Bench(
        given.command.resolve(), given.output.resolve(), given.threads, given.quick, given.tune
    )
    bench.output.mkdir(parents=True, exist_ok=True)
    names = given.rows if given.rows or given.kept else ROWS
    rows = {name: measure(bench, name) for name in ROWS if name in names}
    rows = kept(bench) if given.kept else rows
    print(page(rows), end="")
    (bench.output / "benchmarks.md").write_text(page(rows), encoding="utf-8")
    plot = bench.output / "benchmarks.svg"
    has_all_races = draw(rows, plot)
    if given.update_docs:
        for file in manual.PAGES:
            manual.update(file, rows)
        if has_all_races:
            shutil.copy(plot, manual.PLOT)
        elif rows.keys() & RACES.keys():
            announce(f"docs/benchmarks.svg is left as it is: it needs {' and '.join(RACES)}")
    announce(f"The page, the plot and each row's figures are in {bench.output}")
    verdicts = {line.verdict for row in rows.values() for line in row.lines}
    return 1 if verdicts & {"missed", "failed"} else 0


if __name__ == "__main__":
    sys.exit(main())
