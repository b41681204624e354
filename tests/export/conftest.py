import pytest
from meshes import CASES


@pytest.fixture(scope="session", params=CASES)
def case(request):
    """The name of a case of meshes.py, and its solver."""
    with CASES[request.param]() as solver:
        yield request.param, solver
