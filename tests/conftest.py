import pytest

from hangard.planner.jit.warmup import warm_up


@pytest.fixture(scope="session", autouse=True)
def compiled_search():
    """Compile once, so that the processes that tests start find the search in its cache."""
    warm_up("search")
