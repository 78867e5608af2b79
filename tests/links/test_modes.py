import numpy as np
import pytest

from engine.links.covariance import covariance_of
from engine.links.problem import pose_links
from engine.links.proof.modes import slow_modes
from engine.model.work.progress import Monitor
from tests.links import direct
from tests.oracles import random_network


@pytest.mark.parametrize("depth", [1, 2, 6])
@pytest.mark.parametrize("leaders", [(), (3,)])
def test_the_remainder_holds_however_poor_the_modes(depth, leaders, monkeypatch):
    monkeypatch.setattr("engine.links.proof.modes._DEPTH", depth)
    network = random_network(80, depth, density=0.01)
    problem = pose_links(network, leaders, {"mode": "noise-free"})
    modes = slow_modes(covariance_of(problem, Monitor()), 10)
    values, vectors = np.linalg.eigh(direct.covariance(network, [], leaders))
    root = vectors * np.sqrt(np.maximum(values, 0))
    for level in np.geomspace(0.01, 2, 12) * values[-1]:
        h = modes.loads * np.sqrt(1 - level / np.maximum(modes.values, level))[:, None]
        left = np.linalg.eigvalsh(root.T @ (np.eye(80) - h.T @ h) @ root)
        assert modes.remainder(level, 4) <= left.sum() - np.maximum(left[-4:] - level, 0).sum()
