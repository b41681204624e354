"""Calls that overlap: from callbacks, and from several threads."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

import header
import pytest
from host import API, Buffer, call, succeed
from outcomes import contents, expect_success, refusal
from scene import STEPS, Scene
from valid_calls import FALLIBLE, RUNNABLE, valid_arguments

OF_SOLVERS = [function for function in FALLIBLE if function.parameters[0].name == "solver"]
OTHERS = [each for each in RUNNABLE if each not in OF_SOLVERS and not each.name.endswith("_free")]


def during(scene: Scene, outer: str, type_: str, job: Callable[[], Any]) -> Any:
    """The result of `job`, run by the first callback of this type in a valid call of `outer`."""
    function, result = API.functions[outer], Future[Any]()

    def once(called: str) -> None:
        if called == type_:
            scene.on_call = lambda _: None
            # No exception may leave a callback.
            try:
                result.set_result(job())
            except AssertionError as error:
                result.set_exception(error)

    arguments = valid_arguments(function, scene)
    scene.on_call = once
    expect_success(function, arguments, scene)
    return result.result(timeout=0)


def statuses(scene: Scene) -> Callable[[], dict[str, str]]:
    """What makes the valid call of each function of a solver, all of which must be refused."""
    calls = [(function, valid_arguments(function, scene)) for function in OF_SOLVERS]
    return lambda: {function.name: refusal(function, valid)[0] for function, valid in calls}


@pytest.mark.parametrize(
    ("outer", "type_"),
    [
        ("chs_solver_run", "chs_progress_fn"),
        ("chs_solver_run", "chs_interrupt_fn"),
        ("chs_solver_run", "chs_linear_solver_fn"),
        ("chs_solver_run", "chs_field_fn"),
        ("chs_solver_set_interrupt", "chs_destructor_fn"),
        # These only read the solver.
        ("chs_solver_matrix", "chs_interrupt_fn"),
        ("chs_solver_save", "chs_field_fn"),
    ],
)
def test_a_callback_finds_its_solver_busy(outer: str, type_: str) -> None:
    with Scene(() if outer == "chs_solver_run" else STEPS, source_calls_back=True) as scene:
        found = during(scene, outer, type_, statuses(scene))
        assert found == {function.name: "BUSY" for function in OF_SOLVERS}


def test_another_thread_finds_a_running_solver_busy() -> None:
    with Scene() as scene, ThreadPoolExecutor(1) as other:
        job = statuses(scene)
        found = during(
            scene, "chs_solver_run", "chs_progress_fn", lambda: other.submit(job).result()
        )
        assert found == {function.name: "BUSY" for function in OF_SOLVERS}


def test_another_thread_may_read_a_solver_that_is_being_read() -> None:
    with Scene() as scene, ThreadPoolExecutor(1) as other:
        size = API.functions["chs_solver_size"]
        arguments = valid_arguments(size, scene)

        def read() -> str:
            return other.submit(call, size, arguments).result()

        assert during(scene, "chs_solver_matrix", "chs_interrupt_fn", read) == "OK"


def test_a_callback_may_use_all_other_handles() -> None:
    with Scene() as scene:

        def use_them() -> list[str]:
            for function in OTHERS:
                with Scene(()) as other:
                    expect_success(function, valid_arguments(function, other), other)
            # The solver has its own copies of these.
            kinds = [kind for kind in API.handles if kind != "chs_solver"]
            frees = [API.functions[f"{kind}_free"] for kind in kinds]
            return [call(free, valid_arguments(free, scene)) for free in frees]

        assert set(during(scene, "chs_solver_run", "chs_interrupt_fn", use_them)) == {"OK"}


def written_by(function: header.Function, scene: Scene) -> dict[str, bytes]:
    """The numbers that a valid call gives."""
    arguments = valid_arguments(function, scene)
    expect_success(function, arguments, scene)
    outputs = [each for each in function.parameters if each.type.pointers and not each.type.const]
    return contents({each.name: arguments[each.name] for each in outputs})


READERS = [each for each in OF_SOLVERS if each.parameters[0].type.const and each in RUNNABLE]


def test_threads_with_their_own_handles_get_what_one_gets() -> None:
    def work(_: int) -> list[dict[str, bytes]]:
        with Scene() as scene:
            return [written_by(function, scene) for function in READERS]

    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(work, range(8))) == [work(0)] * 8


def test_threads_may_share_what_they_only_read() -> None:
    with Scene() as scene, ThreadPoolExecutor(4) as threads:

        def work(_: int) -> tuple[list[dict[str, bytes]], float]:
            own = scene.make("chs_solver_new", scene.handles["chs_problem"])
            for step in ("assemble", "solve", "bound"):
                succeed(f"chs_solver_{step}", own)
            upper = Buffer("double", [0])
            succeed("chs_solver_report_value", own, b"bound.upper", 0, upper)
            return [written_by(function, scene) for function in READERS], upper.values[0]

        assert list(threads.map(work, range(8))) == [work(0)] * 8
