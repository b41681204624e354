"""Runs the command, alone or on several ranks."""

import json
import os
import subprocess
from pathlib import Path

HERE = Path(__file__).parent
EXAMPLES = HERE.parents[1] / "examples"
COMMAND = os.environ["CHRONOSPLINE"]


def launch(ranks, *words, status=0):
    """Runs a program under mpirun, or with 0 ranks without it. A hang fails the test."""
    launcher = ["mpirun", "-n", str(ranks)] if ranks else []
    ended = subprocess.run(
        [*launcher, *map(str, words)], capture_output=True, text=True, timeout=200, check=False
    )
    assert ended.returncode == status, ended.stderr
    return ended


def solve(ranks, file, settings, *words, status=0):
    """The report of a problem file."""
    words += tuple(f"--set={key}={value}" for key, value in settings.items())
    ended = launch(ranks, COMMAND, "solve", HERE / file, "--json", *words, status=status)
    return json.loads(ended.stdout) | {"said": ended.stderr}


def leaves(tree, path=""):
    """All values of a report but those that differ from run to run, by their paths."""
    if not isinstance(tree, dict | list):
        return {path: tree}
    branches = tree.items() if isinstance(tree, dict) else enumerate(tree)
    kept = [own for own in branches if own[0] not in ("seconds", "iterations", "algebraic", "said")]
    return {name: x for key, own in kept for name, x in leaves(own, f"{path}/{key}").items()}
