"""Weights that span many decades, against exact arithmetic."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import engine
from engine.model.work import quotas
from tests.links import direct
from tests.oracles import from_dense

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def network_of(nodes, edges):
    weights = np.zeros((nodes, nodes))
    for i, j, weight in edges:
        weights[i, j] = weights[j, i] = weight
    return from_dense(weights)


@pytest.mark.parametrize("ranked", [True, False])
def test_a_point_of_the_curve_keeps_its_digits_when_the_next_link_takes_most_of_j(
    ranked, monkeypatch
):
    if not ranked:
        monkeypatch.setattr("engine.links.ranking.ranked", lambda *_: np.array([1, 0]))
    network = network_of(4, [(0, 1, 1e-6), (1, 2, 1), (2, 3, 1e-6)])
    result = engine.add_links(network, 2, candidates=[(0, 3, 1e6), (1, 3, 1e6)])
    # J is the sum of the resistances over 4. With 0–3 alone, four are about 5·10⁵ + ¼ and one
    # is 1. With 1–3 alone, three are about 10⁶, and 1 is added three times.
    assert result.curve[1] == pytest.approx(500_000.5 if ranked else 750_000.75, abs=1e-3)
    links = direct.links_of(result)
    exact = [direct.rational_objective(network, links[:count]) for count in range(3)]
    assert result.curve == pytest.approx(exact, rel=1e-10)


@pytest.mark.parametrize("proof", [3.0, 0.0])
def test_pieces_are_not_joined_through_a_weak_link(proof, monkeypatch):
    monkeypatch.setattr(quotas, "LINK_PROOF", proof)
    network = network_of(8, [(0, 1, 1e5), (1, 2, 1e5), (2, 4, 1e5), (6, 7, 1e5), (2, 3, 1e-5)])
    result = engine.add_links(network, 2)
    assert result.objective == pytest.approx(7 * 1e5 / 8)  # node 3 is 10⁵ from seven others
    assert result.optimal == bool(proof)


def drawn(seed):
    """A network, perhaps in pieces, its candidates, and the leaders, gains and importance."""
    rng, n, decades = np.random.default_rng(seed), 5, (4, 6, 9, 14, 40)[seed % 5]

    def wide():
        return 10.0 ** (decades * (rng.uniform(-1, 1) if seed % 2 else rng.integers(-1, 2)))

    tree = [(int(rng.integers(node)), node, wide()) for node in range(1, n)]
    pairs = [(*rng.choice(n, 2, replace=False).tolist(), wide()) for _ in range(5)]
    if seed % 4 == 3:
        pairs[0] = tree.pop()
    leaders = sorted(rng.choice(n, seed % 3, replace=False).tolist())
    kappa = np.array([wide() for _ in range(n)]) if rng.random() < 0.5 else None
    omega = 10 ** rng.uniform(-4, 0, n) * (np.arange(n) != 2) if rng.random() < 0.4 else None
    return network_of(n, tree), pairs, (leaders, kappa, omega)


@pytest.mark.parametrize("seed", range(40))
def test_the_curve_the_order_and_the_bounds_agree_with_fractions(seed, proved, monkeypatch):
    network, pairs, more = drawn(seed)
    leaders, kappa, omega = more
    monkeypatch.setattr(quotas, "LINK_CONFIRMATION", 0)
    monkeypatch.setattr(quotas, "LINK_IDLE_ROUNDS", 1)
    gains = {"mode": "noise-free"} if kappa is None else {"kappa": kappa}
    result = engine.add_links(
        network, 3, candidates=pairs, leaders=leaders, importance=omega, **gains
    )

    def least(links, count):
        return min(direct.rational_objective(network, s, *more) for s in combinations(links, count))

    links = direct.links_of(result)
    for count, point in enumerate(result.curve):
        assert point == pytest.approx(least(links[:count], count), rel=1e-9, abs=0)
        assert point == pytest.approx(least(links[: count + 1], count), rel=1e-5, abs=0)
        best = least(pairs, count)
        assert max(result.bounds[count], *(each[count] for each in proved)) <= best * (1 + 1e-9)
    assert result.optimal
    assert result.objective == pytest.approx(best, rel=1e-9, abs=0)


def test_links_lower_j_when_every_node_is_a_noisy_leader():
    result = engine.add_links(nx.path_graph(3), 1, leaders=range(3), kappa=1)
    # L + I has the eigenvalues 1, 2 and 4 on the path, and 1, 4 and 4 on the triangle.
    assert result.curve == pytest.approx([1 + 1 / 2 + 1 / 4, 1 + 1 / 4 + 1 / 4])


@pytest.mark.parametrize("backend", ["dense", "sparse"])
@pytest.mark.parametrize("graph", [nx.path_graph(5), nx.Graph([(0, 1), (2, 3), (3, 4)])])
def test_j_is_zero_when_every_node_is_a_noise_free_leader(graph, backend, use, monkeypatch):
    use(backend)
    monkeypatch.setattr("engine.links.covariance.ALWAYS_DENSE", 5 * (backend == "dense"))
    result = engine.add_links(graph, 2, leaders=range(5), mode="noise-free")
    assert result.curve == result.bounds == (0, 0, 0)
    assert (result.optimal, result.gap, len(set(result.links))) == (True, 0, 2)
    assert "J is 0 with no new link" in result.notices[-1]
