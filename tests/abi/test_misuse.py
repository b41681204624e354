"""Each function of the header refuses each wrong argument, and leaves no trace of the call."""

import header
import pytest
from host import API, succeed
from mistakes import mistakes
from outcomes import changes, expect_success, refusal
from scene import Scene
from valid_calls import CALLS, FALLIBLE, call_of, valid_arguments

each_function = pytest.mark.parametrize("function", FALLIBLE, ids=lambda function: function.name)


@each_function
def test_what_the_header_allows_succeeds(function: header.Function) -> None:
    if why := call_of(function).cannot_run:
        pytest.skip(f"not run: {why}")
    with Scene() as scene:
        expect_success(function, valid_arguments(function, scene), scene)
    for label in call_of(function).allowed:
        with Scene() as scene:
            valid = valid_arguments(function, scene)
            (variant,) = (each for each in mistakes(function, valid, scene) if each.label == label)
            expect_success(function, valid | variant.changed, scene)


@each_function
def test_all_else_is_refused(function: header.Function) -> None:
    with Scene() as scene:
        valid, before = valid_arguments(function, scene), scene.state()
        wrong = list(mistakes(function, valid, scene))
        assert wrong
        for mistake in (each for each in wrong if each.label not in call_of(function).allowed):
            # Shown after a failure, and with -s before a crash.
            print(function.name, mistake.label)
            status, message = refusal(function, valid | mistake.changed)
            assert mistake.status in (None, status) and mistake.words in message, message
            assert changes(before, scene) == []
        scene.expect_hooks_and_kept_files()


def test_each_change_of_state_is_seen() -> None:
    with Scene() as scene:
        expected = {
            "chs_definitions_add_table": ["definitions"],
            "chs_problem_set": ["problem"],
            "chs_solver_set_option": ["solver"],
            "chs_solver_save": ["files"],
            "chs_field_constant": ["handles"],
            "chs_solver_set_interrupt": ["a destructor ran"],
            "chs_solver_refine": ["solver", "system"],
        }
        for name, parts in expected.items():
            before, function = scene.state(), API.functions[name]
            expect_success(function, valid_arguments(function, scene), scene)
            assert changes(before, scene) == parts


@pytest.mark.parametrize(
    "drop",
    [("set_linear_solver", None, None, None), ("keep_checkpoint", b"", 0), ("keep_slabs", 0)],
)
def test_a_lost_setting_is_seen(drop: tuple[object, ...]) -> None:
    with Scene() as scene, pytest.raises(AssertionError):
        succeed(f"chs_solver_{drop[0]}", scene.solver, *drop[1:])
        scene.expect_hooks_and_kept_files()


@pytest.mark.parametrize("parameters", ["double x", "const char *x", "double *x, size_t x_length"])
def test_a_new_function_needs_its_valid_call(parameters: str) -> None:
    declaration = f"chs_status chs_novel(chs_solver *solver, {parameters});"
    novel = header.parse(header.PATH.read_text() + declaration).functions["chs_novel"]
    with Scene(()) as scene, pytest.raises(LookupError, match="chs_novel: give `"):
        valid_arguments(novel, scene)


def test_only_what_the_header_has_is_declared() -> None:
    for name, declared in CALLS.items():
        assert set(declared.given) <= {each.name for each in API.functions[name].parameters}
