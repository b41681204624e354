"""What a call must do if it is valid, and what it must not do if it is refused."""

from typing import Any

import header
from host import API, FUNCTIONS, Buffer, call, message
from scene import Scene


def contents(arguments: dict[str, Any]) -> dict[str, bytes]:
    """The bytes behind the pointers among some arguments."""
    return {name: bytes(x.values) for name, x in arguments.items() if isinstance(x, Buffer)}


def expect_success(function: header.Function, arguments: dict[str, Any], scene: Scene) -> None:
    """The call succeeds. A handle that it makes goes to the scene."""
    assert call(function, arguments) == "OK", message()
    last = function.parameters[-1]
    if last.type.base in API.handles and last.type.pointers == 2:
        scene.owned.append((last.type.base, arguments[last.name].values[0]))


def refusal(function: header.Function, arguments: dict[str, Any]) -> tuple[str, str]:
    """The status and the message of a call that must fail with a new message, and write nothing."""
    FUNCTIONS["chs_check_version"](API.version + 700)
    stale, before = message(), contents(arguments)
    status = call(function, arguments)
    assert status != "OK", "it was accepted"
    assert status != "INTERNAL_ERROR" and message() not in ("", stale), message()
    assert contents(arguments) == before, "it wrote to an argument"
    return status, message()


def changes(before: dict[str, Any], scene: Scene) -> list[str]:
    """The parts of the scene's state that are no longer as `before`."""
    return [part for part, now in scene.state().items() if now != before[part]]
