"""At each stage of the loop, each function of a solver works or says which step it lacks."""

import header
import pytest
from outcomes import changes, expect_success, refusal
from scene import Scene
from valid_calls import RUNNABLE, call_of, valid_arguments

NEEDY = [function for function in RUNNABLE if call_of(function).needs]
READY = [function for function in RUNNABLE if function not in NEEDY]
# The steps that were taken, and those whose results are current.
STAGES = {
    "new": ("", ""),
    "assembled": ("assemble", "assemble"),
    "solved": ("assemble solve", "assemble solve"),
    "bounded": ("assemble solve bound", "assemble solve bound report"),
    "solved again": ("assemble solve bound mark solve", "assemble solve"),
    # The solution, with all that came from it, is older than the mesh. Only the report stays.
    "refined": ("assemble solve bound record mark refine", "report record"),
    "assembled again": ("assemble solve bound mark refine assemble", "assemble report"),
}


@pytest.mark.parametrize("stage", STAGES)
@pytest.mark.parametrize("function", NEEDY, ids=lambda function: function.name)
def test_a_call_needs_its_step(function: header.Function, stage: str) -> None:
    taken, current = (tuple(steps.split()) for steps in STAGES[stage])
    with Scene(taken) as scene:
        arguments = valid_arguments(function, scene)
        if call_of(function).needs in current:
            expect_success(function, arguments, scene)
        else:
            before = scene.state()
            status, message = refusal(function, arguments)
            assert status == "OUT_OF_ORDER", message
            assert changes(before, scene) == []


@pytest.mark.parametrize("function", READY, ids=lambda function: function.name)
def test_the_other_calls_need_no_step(function: header.Function) -> None:
    with Scene(()) as scene:
        expect_success(function, valid_arguments(function, scene), scene)
