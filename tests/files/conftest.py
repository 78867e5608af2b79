import pytest


@pytest.fixture
def copies(pytestconfig):
    """How many damaged copies to read: `copies(100)` is 100 with --all, and else the first 25."""
    return lambda every: every if pytestconfig.getoption("--all") else every // 4
