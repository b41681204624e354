"""Runs the stepper in a race. It prints a line of JSON for each setting, the tuned one first."""

import argparse
import json
from dataclasses import asdict

import ngsolve

from benchmarks.stepper.cases import CASES
from benchmarks.stepper.run import run
from benchmarks.stepper.search import tune
from benchmarks.stepper.settings import RACES, Settings


def measure(name: str, settings: Settings, threads: int, runs: int) -> dict[str, object]:
    """The fastest of some runs on one thread, and as many on `threads`."""
    counts = sorted({1, threads}) * runs
    best = min((run(CASES[name](), settings, count) for count in counts), key=lambda r: r.seconds)
    return {
        "settings": asdict(settings),
        "seconds": best.seconds,
        "threads": best.threads,
        "elements": best.space.mesh.ne,
        "unknowns": best.space.ndof,
        "error": best.error(RACES[name].norm, rough=settings in RACES[name].others),
        "version": ngsolve.__version__,
    }


def main() -> None:
    """The command line."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("race", choices=RACES)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--quick", action="store_true", help="one run of the tuned settings")
    parser.add_argument("--tune", action="store_true", help="search for the settings first")
    arguments = parser.parse_args()
    name, race = arguments.race, RACES[arguments.race]
    tuned = tune(name) if arguments.tune else race.tuned
    for settings in [tuned] if arguments.quick else [tuned, *race.others]:
        result = measure(name, settings, arguments.threads, 1 if arguments.quick else 3)
        print(json.dumps(result), flush=True)


if __name__ == "__main__":
    main()
