import gc
import signal

import pytest

import chronospline as chs

# A job that a shell starts in the background inherits an ignored Ctrl-C.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def no_handle_is_left():
    before = chs.live_handles()
    yield
    gc.collect()
    # Fewer are left if the traceback of an earlier failure held some.
    assert chs.live_handles() <= before


@pytest.fixture
def rod():
    """Makes a solver for the unit rod with cold ends."""

    def make(source="sin(pi*x) * exp(t)", **options):
        problem = chs.Problem(chs.Geometry.box([1]), end=1, source=source)
        problem.set_boundary("all", value=0)
        return chs.Solver(problem, **{"threads": 2, **options})

    return make
