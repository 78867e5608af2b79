"""Each node's variance after a loss, against a direct inverse without each leader."""

import numpy as np
import pytest
from scipy.linalg import block_diag

import engine
from engine.solver import after_loss
from engine.solver.after_loss import variances_after_loss
from tests.oracles import covariance, from_dense, random_network

NODES, LEADERS = 24, [1, 2, 9, 15, 20]
ERRORS = np.linspace(0.5, 2, NODES)
# The settings, the gains that they mean, and a node's variance over Σᵢᵢ.
KINDS = {
    "noise-free": ({"mode": "noise-free"}, None, 0.5),
    "gains": ({"kappa": 1 / ERRORS}, 1 / ERRORS, 0.5),
    "errors": ({"leader_error": ERRORS, "importance": np.arange(NODES) % 3}, ERRORS**-2, 1),
}


def without_each(network, leaders, kappa):
    return np.array(
        [covariance(network, [a for a in leaders if a != b], kappa).diagonal() for b in leaders]
    )


def scored(network, leaders, **settings):
    labels = [network.labels[at] for at in leaders]
    return engine.evaluate(network, labels, spare=1, bound="none", **settings)


@pytest.fixture
def by_kernel(monkeypatch):
    """Even a small component takes the path of a large one, two leaders at a time."""
    monkeypatch.setattr(after_loss, "_DIRECT_NODES", 0)
    monkeypatch.setattr(after_loss, "_BATCH_ENTRIES", 2 * NODES)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("backend", ["direct", "dense", "sparse"])
def test_the_variances_are_those_of_a_direct_inverse(request, use, backend, kind):
    if backend != "direct":
        request.getfixturevalue("by_kernel")
        use(backend)
    (settings, kappa, factor), network = KINDS[kind], random_network(NODES, 0, decades=3)
    result = scored(network, LEADERS, **settings)
    found = variances_after_loss(result, result.worst_loss)
    truth = factor * without_each(network, LEADERS, kappa)
    assert found.worst == pytest.approx(truth[result.leaders.index(result.worst_loss)])
    assert found.highest == pytest.approx(truth.max(axis=0))
    assert found.lost.tolist() == [LEADERS[at] for at in truth.argmax(axis=0)]


@pytest.mark.usefixtures("by_kernel")
def test_on_an_estimate_the_rises_are_still_exact(use):
    use("sketched")
    network = random_network(80, 1, density=0.1)
    result = scored(network, LEADERS, mode="noise-free")
    found = variances_after_loss(result, result.worst_loss)
    rises = without_each(network, LEADERS, None) - covariance(network, LEADERS).diagonal()
    assert result.objective_error
    assert found.highest - result.variances == pytest.approx(rises.max(axis=0) / 2, rel=1e-4)


@pytest.mark.parametrize("backend", ["direct", "sparse"])
def test_a_loss_reaches_only_its_own_component(request, use, backend):
    if backend != "direct":
        request.getfixturevalue("by_kernel")
        use(backend)
    parts = [random_network(6, 0), random_network(8, 1), random_network(3, 2), random_network(2, 3)]
    network = from_dense(block_diag(*(part.weights.toarray() for part in parts)))
    asked = {"components": "all", "importance": [1] * 14 + [0] * 5, "kappa": 2.0}
    result = scored(network, [0, 4, 6, 7, 12, 15], **asked)
    found = variances_after_loss(result, network.labels[4])
    first = without_each(parts[0], [0, 4], np.full(6, 2.0)) / 2
    second = without_each(parts[1], [0, 1, 6], np.full(8, 2.0)) / 2
    assert found.worst == pytest.approx([*first[1], *result.variances[6:]])
    assert found.highest == pytest.approx([*first.max(axis=0), *second.max(axis=0), *[np.inf] * 5])
    assert found.lost[14:].tolist() == [15, 15, 15, -1, -1]


def test_the_largest_component_keeps_its_own_gains():
    large = random_network(6, 0)
    network = from_dense(block_diag([[0, 1], [1, 0]], large.weights.toarray()))
    result = scored(network, [2, 5, 7], kappa=np.arange(1.0, 9))
    truth = without_each(large, [0, 3, 5], np.arange(3.0, 9)) / 2
    assert variances_after_loss(result, result.worst_loss).highest == pytest.approx(truth.max(0))


def test_with_too_many_leaders_only_the_worst_loss_is_found(monkeypatch):
    monkeypatch.setattr(after_loss, "MOST_WORK", -1)
    network = random_network(NODES, 0)
    found = variances_after_loss(scored(network, LEADERS, mode="noise-free"), network.labels[9])
    assert found.worst == pytest.approx(without_each(network, LEADERS, None)[2] / 2)
    assert (found.highest, found.lost) == (None, None)
