"""Finds, builds and starts the peers' drivers."""

import importlib.util
import os
import sys
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from benchmarks import process
from benchmarks.bench import PEERS, ROOT, Bench, announce

BUILD_LIMIT = 3600


@cache
def _gismo_driver(bench: Bench) -> Path:
    if built := os.environ.get("GISMO_DRIVER"):
        return Path(built)
    folder = bench.output / "gismo"
    configure = ["cmake", "-S", PEERS / "gismo", "-B", folder, "-DCMAKE_BUILD_TYPE=Release"]
    try:
        process.run(configure, BUILD_LIMIT)
    except process.Failed as error:
        raise process.NotRun("CMake finds no G+Smo; see CMAKE_PREFIX_PATH") from error
    announce("building the driver for G+Smo")
    process.run(["cmake", "--build", folder], BUILD_LIMIT)
    return folder / "gismo_driver"


def gismo(bench: Bench, arguments: Sequence[object], limit: float) -> process.Ended:
    """Runs benches/peers/gismo/driver.cpp."""
    driver = _gismo_driver(bench)
    announce(" ".join(map(str, ["G+Smo", *arguments])))
    return process.run([driver, *arguments], limit, {"OMP_NUM_THREADS": bench.threads})


def python(package: str, driver: str, arguments: Sequence[object], limit: float) -> process.Ended:
    """Runs the module `driver` of this package, which needs `package`."""
    if importlib.util.find_spec(package) is None:
        raise process.NotRun(f"{package} is not installed")
    announce(" ".join(map(str, [package, *arguments])))
    # Both peers start their own workers, which the threads of a BLAS would only disturb.
    variables = {"PYTHONPATH": ROOT / "scripts", "OMP_NUM_THREADS": 1, "OPENBLAS_NUM_THREADS": 1}
    return process.run([sys.executable, "-m", f"benchmarks.{driver}", *arguments], limit, variables)
