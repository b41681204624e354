"""Runs the stepper in a race on a box, and prints a line of JSON."""

import argparse
import json

from benchmarks.box_stepper.cases import CASES
from benchmarks.box_stepper.error import relative_error
from benchmarks.box_stepper.march import march
from benchmarks.box_stepper.settings import RACES, Settings

RUNS = 2


def main() -> None:
    """The command line."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("race", choices=RACES)
    parser.add_argument("--threads", type=int, default=1, help="one thread is tried too")
    parser.add_argument("--settings", nargs=4, type=float, help="order, finest, steps and parts")
    given = parser.parse_args()
    race = RACES[given.race]
    settings = race.tuned
    if given.settings:
        order, finest, steps, parts = given.settings
        settings = Settings(int(order), finest, int(steps), int(parts))
    case = CASES[race.problem]()
    runs = (march(case, settings, threads) for threads in sorted({1, given.threads}) * RUNS)
    best = min(runs, key=lambda run: run.seconds)
    result = {
        "order": settings.order,
        "unknowns": best.space.ndof,
        "steps": len(best.times) - 1,
        "seconds": best.seconds,
        "error": relative_error(case, settings, best),
    }
    print(json.dumps(result))


if __name__ == "__main__":
    main()
