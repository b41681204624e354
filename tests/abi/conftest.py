"""What holds around every test of the ABI."""

from collections.abc import Iterator

import pytest
from host import FUNCTIONS

pytest.register_assert_rewrite("outcomes", "scene")


@pytest.fixture(autouse=True)
def no_handle_is_left() -> Iterator[None]:
    before = FUNCTIONS["chs_live_handles"]()
    yield
    assert FUNCTIONS["chs_live_handles"]() == before
