"""Solves one plain problem on the geometry files of other IgA codes, which are read in place."""

import json
import tempfile
from collections.abc import Sequence
from pathlib import Path

from ordinary.command import ROOT, Command, slowest

FOLDER = ROOT.parent / "shared" / "geometry"
NOT_RUN = 77
PROBLEM = """\
[geometry]
file = {file}

[time]
end = 1

[equation]
source = 1
initial = 0

[[boundary]]
on = "all"
value = 0

[adapt]
relative_tolerance = 0.05
"""


def run_domains(command: Command, only: Sequence[str]) -> int:
    """Prints a row per file, and returns the exit status: 1 unless all that are read converge."""
    if not FOLDER.is_dir():
        print(f"not run: {FOLDER} does not exist")
        return NOT_RUN
    files = sorted(file for file in FOLDER.rglob("*") if file.suffix in (".xml", ".txt", ".g2"))
    if unknown := set(only).difference(*((file.name, file.stem) for file in files)):
        raise SystemExit(f"there is no geometry file {', '.join(sorted(unknown))}")
    runs, skipped = [], []
    with tempfile.TemporaryDirectory() as scratch:
        problem = Path(scratch, "domain.toml")
        for file in (file for file in files if not only or {file.name, file.stem} & set(only)):
            if refusal := command.refusal(file):
                skipped.append(refusal.removeprefix("error: ").removeprefix(f"{FOLDER}/"))
                continue
            path = json.dumps(str(file), ensure_ascii=False)
            problem.write_text(PROBLEM.format(file=path), encoding="utf-8")
            runs.append(command.solve(str(file.relative_to(FOLDER)), problem))
            print(runs[-1].line(), flush=True)
    for reason in skipped:
        print(f"skipped {reason}")
    converged = sum(run.outcome == "converged" for run in runs)
    print(f"{converged} of {len(runs)} converge\n{slowest(runs)}")
    return int(not runs or converged < len(runs))
