"""The search for the stepper's fastest settings: `python scripts/benchmarks --tune`."""

import math
import sys
from dataclasses import replace
from itertools import product

from benchmarks.stepper.cases import CASES
from benchmarks.stepper.run import run
from benchmarks.stepper.settings import RACES, Race, Settings

# For each race, the settings to try, each with the most steps that are worth trying.
CANDIDATES = {
    "example_5": [
        Settings(stages, order, quads, size, band=0, steps=steps)
        for (stages, steps), order, quads, size in product(
            [(0, 32), (2, 32), (3, 4)], range(3, 9), [False, True], [0.3, 0.5, 0.7, 1, 2]
        )
    ],
    "moving_source": [
        *(
            Settings(0, order, False, round(spacing * order, 4), band, steps=200)
            for order, spacing, band in product([8, 7, 9, 6, 10], [0.0033, 0.0037, 0.004], [3, 4])
        ),
        Settings(0, 4, False, 0.008, 3.5, steps=200),
        Settings(0, 7, True, 0.033, 3.5, steps=200),
        Settings(3, 8, False, 0.03, 4, steps=200),
        Settings(5, 8, False, 0.03, 4, steps=60),
    ],
}


def _cost(name: str, settings: Settings) -> float:
    """The least CPU time of some runs, or of one if it is slow."""
    times = [run(CASES[name](), settings).cpu_seconds]
    while sum(times) < 0.05:
        times.append(run(CASES[name](), settings).cpu_seconds)
    return min(times)


def _meets(name: str, race: Race, settings: Settings) -> bool:
    limit = 0.98 * race.target  # room for what the rough rule misses
    return run(CASES[name](), settings).error(race.norm, limit, rough=True) <= limit


def _fewest_steps(name: str, race: Race, settings: Settings) -> Settings:
    """Bisects to within 3%, from settings that meet the target."""
    too_few = 0
    while settings.steps - too_few > max(1, 0.03 * settings.steps):
        trial = replace(settings, steps=(too_few + settings.steps + 1) // 2)
        if _meets(name, race, trial):
            settings = trial
        else:
            too_few = trial.steps
    return settings


def tune(name: str) -> Settings:
    """The candidate that meets the race's target in the least CPU time on one thread."""
    race, best, least = RACES[name], RACES[name].tuned, math.inf
    for candidate in CANDIDATES[name]:
        # Errors are costly. They are spared if even a tenth fewer steps than the best's is slower.
        hopeful = replace(candidate, steps=math.ceil(0.9 * best.steps))
        hopeless = candidate.stages == best.stages and _cost(name, hopeful) > least
        if not hopeless and _meets(name, race, candidate):
            settings = _fewest_steps(name, race, candidate)
            cost = _cost(name, settings)
            print(f"{name}: {cost:.4f} s with {settings}", file=sys.stderr)
            if cost < least:
                best, least = settings, cost
    return best
