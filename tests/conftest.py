import gc
import os

# Test problems are small, and the workers already use every core.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import HealthCheck, settings

from engine.bounds import spectral
from engine.linalg import backends
from engine.model.work import quotas

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[*HealthCheck]
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--all", action="store_true", help="also run the tests marked extended")


def pytest_collection_modifyitems(config, items):
    if not config.getoption("--all"):
        left_out = [item for item in items if item.get_closest_marker("extended")]
        config.hook.pytest_deselected(items=left_out)
        items[:] = [item for item in items if not item.get_closest_marker("extended")]


def pytest_collection_finish():
    gc.freeze()  # The imported modules and the collected tests need no searching for garbage.


@pytest.fixture
def use(monkeypatch):
    """`use("sparse")` sends networks made from then on down that path, however small."""
    sparse = [
        (backends, "ALWAYS_DENSE"),
        (backends, "MOST_DENSE"),
        (spectral, "WHOLE_SPECTRUM"),
        (quotas, "PROOF"),
    ]
    zeroed = {"dense": [], "sparse": sparse, "sketched": [*sparse, (backends, "MOST_MEMORY")]}
    usual = []

    def choose(backend):
        while usual:
            monkeypatch.setattr(*usual.pop())
        for module, name in zeroed[backend]:
            usual.append((module, name, getattr(module, name)))
            monkeypatch.setattr(module, name, 0)

    return choose


@pytest.fixture
def small_quotas(monkeypatch):
    """A twentieth of the usual search and proof, for tests whose subject is not the gap."""
    for name in ("SEARCH", "PROOF", "HEAT", "PEAK_SEARCH", "COVER"):
        monkeypatch.setattr(quotas, name, getattr(quotas, name) / 20)
