"""Loading, freeing and leaks. Every test also ends with a count of live handles; see conftest.py."""

import gc
import os
import subprocess
import sys
import weakref
from pathlib import Path

import numpy as np
import pytest

import chronospline as chs

STATM = Path("/proc/self/statm")


def python(code, **environment):
    command = [sys.executable, "-c", code]
    return subprocess.run(
        command, env=os.environ | environment, capture_output=True, text=True, check=False
    )


def test_close_frees_at_once_and_later_use_is_an_error(rod):
    before = chs.live_handles()
    with rod() as solver:
        assert chs.live_handles() == before + 1
    assert (chs.live_handles(), repr(solver)) == (before, "<Solver: closed>")
    solver.close()
    with pytest.raises(chs.BadHandleError, match="freed"):
        solver.run()


def test_a_callable_lives_as_long_as_a_solver_needs_it():
    def source(x, t):
        return x

    alive = weakref.ref(source)
    problem = chs.Problem(chs.Geometry.box([1]), end=1, source=source)
    problem.set_boundary("all", value=0)
    solver = chs.Solver(problem, max_steps=0)
    problem.set(source=0)
    del source
    gc.collect()
    assert solver.run() and solver.evaluate(0.5, 1) > 0
    del solver
    assert alive() is None


def test_a_callable_that_holds_its_own_solver_is_collected(rod):
    class Model:
        def source(self, x, t):
            return x

    model, before = Model(), chs.live_handles()
    model.solver = rod(model.source)
    del model
    gc.collect()
    assert chs.live_handles() == before


@pytest.mark.skipif(not STATM.exists(), reason="not run: the resident size cannot be read")
def test_memory_stays_steady(rod):
    def cycles(count):
        for index in range(count):
            ballast = np.ones(25_000)

            def source(x, t, ballast=ballast, index=index):
                return [x, x * np.nan, None][index % 3]

            solver = rod(source, cells=8, threads=1)
            solver.set_linear_solver(lambda a, b, guess, ballast=ballast: guess)
            try:
                solver.assemble()
                solver.solve()
                solver.evaluate(ballast[:100], 1)
            except (chs.CallbackError, TypeError):
                assert index % 3
        gc.collect()
        return int(STATM.read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")

    # Losing a solver or a callable per cycle would cost 30 MB or more.
    warm = cycles(60)
    assert cycles(150) - warm < 2e6


def test_the_interpreter_exits_quietly_with_live_objects():
    result = python(
        "import chronospline as chs\n"
        "problem = chs.Problem(chs.Geometry.box([1]), end=1, source=lambda x, t: x)\n"
        "problem.set_boundary('all', value=0)\n"
        "chs.kept = chs.Solver(problem)\n"
        "chs.kept.assemble()"
    )
    assert (result.returncode, result.stderr) == (0, "")


@pytest.mark.parametrize(
    ("status", "message"), [(2, "older.so: too old"), (0, "older.so lacks chs_"), (None, "loaded")]
)
def test_the_import_fails_with_a_library_that_does_not_fit(tmp_path, status, message):
    library = tmp_path / "older.so"
    if status is not None:
        code = f"""int chs_check_version(int version) {{ return {status}; }}
                   const char *chs_error_message(void) {{ return "too old"; }}"""
        command = ["cc", "-shared", "-fPIC", "-xc", "-", "-o", library]
        subprocess.run(command, input=code, text=True, check=True)
    error = python("import chronospline", CHRONOSPLINE_LIBRARY=str(library)).stderr.splitlines()[-1]
    assert error.startswith("ImportError") and message in error


def test_the_package_and_its_library_have_one_version():
    assert chs.library_version() == chs.__version__
