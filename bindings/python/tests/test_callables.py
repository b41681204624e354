"""Callables, their failures, signals and threads."""

import contextlib
import signal
import sys
import threading
import traceback
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.sparse.linalg import spsolve

import chronospline as chs

# A run that is stopped long before its limit, which only keeps a failing test from hanging.
LONG = {"tolerance": 1e-300, "max_unknowns": 100_000}


class Mine(BaseException):
    pass


def warm(x, t):
    return np.sin(np.pi * x) * np.exp(t)


def test_a_callable_gets_arrays_of_its_own_on_the_calling_thread():
    calls = []

    def source(x, y, t):
        calls.append((threading.get_ident(), x, x.copy()))
        return x * y**2 + t

    def centre(source):
        problem = chs.Problem(chs.Geometry.box([2, 1]), end=1, source=source)
        problem.set_boundary("all", value=lambda x, y, t: 0)
        solver = chs.Solver(problem, threads=2)
        solver.assemble()
        solver.solve()
        return solver.evaluate(1.5, 0.5, 1)

    assert centre(source) == pytest.approx(centre("x * y^2 + t"), rel=1e-9)
    assert {thread for thread, *_ in calls} == {threading.get_ident()}
    assert all(np.array_equal(kept, copied) for _, kept, copied in calls)
    assert max(len(x) for _, x, _ in calls) > 1


def test_feature_sizes_turn_an_estimate_into_a_guarantee(rod):
    plain = rod(warm, max_steps=0)
    sized = rod(chs.Field(warm, feature_length=0.5, feature_duration=0.5), max_steps=0)
    assert plain.run() and sized.run()
    assert plain.report.caveats and not plain.report.guaranteed
    assert sized.report.assumptions and sized.report.guaranteed


@pytest.mark.parametrize("place", ["field", "progress", "interrupt", "linear solver"])
@pytest.mark.parametrize("kind", [ZeroDivisionError, StopIteration, Mine, KeyboardInterrupt])
def test_an_exception_comes_back_intact_and_the_solver_works_afterwards(rod, place, kind):
    errors = []

    def trip(here):
        if here == place and errors:
            raise errors[0]

    def make():
        solver = rod(lambda x, t: trip("field") or warm(x, t), max_steps=1)
        solver.set_interrupt(lambda: trip("interrupt"))
        solver.set_linear_solver(lambda a, b, _: trip("linear solver") or spsolve(a, b))
        return solver

    solver, undisturbed = make(), make()
    errors.append(kind("mine"))
    with pytest.raises(kind) as caught:
        solver.run(lambda _: trip("progress"))
    assert caught.value is errors.pop() and caught.value.__context__ is None
    assert traceback.extract_tb(caught.tb)[-1].name == "trip"
    assert solver.run() and undisturbed.run()
    assert solver.report.upper == undisturbed.report.upper


@pytest.mark.parametrize("place", ["field", "linear solver"])
@pytest.mark.parametrize(
    ("spoil", "kind", "message"),
    [
        (lambda v: v * np.nan, chs.CallbackError, "NaN|not finite"),
        (lambda v: v + np.inf, chs.CallbackError, "inf|not finite"),
        (lambda v: v[:, None], chs.CallbackError, "must have the shape"),
        (lambda v: v + 1j, TypeError, "must be real numbers, not complex"),
        (lambda v: None, TypeError, "must be real numbers, not NoneType"),
    ],
)
def test_a_bad_result_is_an_error_and_the_solver_works_afterwards(rod, place, spoil, kind, message):
    change = {"field": np.copy, "linear solver": np.copy} | {place: spoil}
    solver = rod(lambda x, t: change["field"](warm(x, t)), max_steps=0)
    solver.set_linear_solver(lambda a, b, _: change["linear solver"](spsolve(a, b)))
    with pytest.raises(kind, match=message):
        solver.run()
    change[place] = np.copy
    undisturbed = rod(warm, max_steps=0)
    assert solver.run() and undisturbed.run()
    assert solver.report.upper == pytest.approx(undisturbed.report.upper, rel=1e-9)


def test_a_callable_may_use_another_solver_but_not_its_own(rod):
    first = rod(max_steps=0)
    first.run()
    second = rod(first.evaluate, max_steps=0)
    assert second.run() and 0 < second.evaluate(0.5, 1) < first.evaluate(0.5, 1)
    with pytest.raises(chs.BusyError):
        second.run(lambda _: second.close())
    assert second.run()


def test_progress_follows_the_run_and_only_true_cancels_it(rod):
    solver, seen = rod(**LONG), []
    with pytest.raises(chs.CancelledError):
        solver.run(lambda now: seen.append(now) or now.step == 2 or "true, but not True")
    finished = [(now.unknowns, now.upper) for now in seen if now.event is chs.Event.STEP]
    assert finished == [(step["unknowns"], step["bound.upper"]) for step in solver.report.steps]
    assert len(finished) == 2 and seen[0].event is chs.Event.ASSEMBLE


@pytest.mark.parametrize("source", ["sin(pi*x) * exp(t)", warm])
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGALRM])
def test_a_signal_stops_a_run(rod, source, number):
    solver, main = rod(source, **LONG), threading.get_ident()

    def signal_once_at_work():
        while repr(solver) != "<Solver: at work>" and not done.wait(0.01):
            pass
        signal.pthread_kill(main, number)

    done, sender = threading.Event(), threading.Thread(target=signal_once_at_work)
    before = signal.signal(number, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            sender.start()
            while True:
                # The other thread's look at the solver may come first.
                with contextlib.suppress(chs.BusyError):
                    solver.run()
                    break
        assert signal.getsignal(number) is signal.default_int_handler
    finally:
        done.set()
        sender.join()
        signal.signal(number, before)
    assert solver.report.outcome is None
    solver.set_options(tolerance=0.01)
    assert solver.run()


def test_ctrl_c_reaches_into_a_callable(rod):
    reached = []

    def source(x, t):
        signal.raise_signal(signal.SIGINT)
        reached.append("the line after")

    with pytest.raises(KeyboardInterrupt):
        rod(source).run()
    assert not reached


def test_other_threads_run_while_the_library_computes(rod):
    solver, stop = rod(**LONG), threading.Event()
    solver.set_interrupt(stop.is_set)
    interval = sys.getswitchinterval()
    # Now a thread never has to hand the GIL over, so this one runs only if the library is without.
    sys.setswitchinterval(1000)
    try:
        with ThreadPoolExecutor(1) as pool:
            run = pool.submit(solver.run)
            while not run.running() and not run.done():
                stop.wait(0.001)
            stop.wait(0.05)
            stop.set()
            with pytest.raises(chs.CancelledError):
                run.result()
    finally:
        sys.setswitchinterval(interval)


def test_solvers_that_share_a_field_each_get_their_own_exception(rod):
    barrier = threading.Barrier(2)

    def source(x, t):
        barrier.wait(60)
        raise LookupError(threading.get_ident())

    def fail(solver):
        with pytest.raises(LookupError) as caught:
            solver.run()
        return caught.value.args == (threading.get_ident(),)

    field = chs.Field(source)
    with ThreadPoolExecutor(2) as pool:
        assert all(pool.map(fail, [rod(field), rod(field)]))
