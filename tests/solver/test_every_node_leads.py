"""A count or a budget may take in every node, and leave no follower."""

import json

import networkx as nx
import numpy as np
import pytest

import engine
from engine.model.settings import MODES
from engine.plots.catalogue import _figures
from tests import oracles
from tests.pairwise import pairwise

PATH = engine.generate("path:3")
CRITERIA = {
    "variance": np.trace,
    "worst": lambda sigma: sigma.diagonal().max(),
    "convergence": lambda sigma: np.linalg.eigvalsh(sigma)[-1],
}


def test_a_budget_that_pays_for_every_node_buys_them():
    free = engine.select(PATH, budget=100, cost=[0, 0, 1], mode="noise-free")
    assert (free.objective, free.optimal, len(free.leaders)) == (0, True, 3)
    # L + diag(1, 2, 1) has the determinant 12 and the cofactors 7, 4 and 7.
    noisy = engine.select(PATH, budget=3, cost=[1, 1, 1])
    assert (noisy.objective, noisy.optimal) == (pytest.approx(18 / 12), True)


def test_a_target_that_needs_every_node_is_reached():
    cheapest = engine.select(PATH, target=0.6, cost=[0, 0, 1], mode="noise-free")
    assert (cheapest.cost, cheapest.cheapest_possible) == (1, 1)
    assert cheapest.objective <= 0.5
    fewest = engine.select(PATH, target=1.6)
    assert (len(fewest.leaders), fewest.fewest_possible) == (3, 3)


@pairwise(criterion=CRITERIA, mode=MODES, pieces=[1, 2], backend=["dense", "sparse"])
def test_every_node_leads_for_each_question(
    small_quotas, use, tmp_path, criterion, mode, pieces, backend
):
    use(backend)
    size = 5 if backend == "dense" else 40
    network = oracles.weighted(nx.disjoint_union_all([nx.path_graph(size)] * pieces), 0, 1)
    n, kappa = network.nodes, None if mode == "noise-free" else network.degrees
    asked = {"criterion": criterion, "mode": mode, "components": "all"}

    def truth(leaders):
        return CRITERIA[criterion](oracles.covariance(network, leaders, kappa))

    results = [
        engine.select(network, n, **asked),
        engine.select(network, n, method="greedy", require=network.labels, **asked),
        engine.select(network, budget=9 * n, cost=1 + np.arange(n) % 3, **asked),
        engine.evaluate(network, network.labels, **asked),
        engine.sweep(network, [n - 1, n], method="degree", **asked)[-1],
    ]
    for result in results:
        assert (len(result.leaders), result.optimal) == (n, True)
        assert result.objective == pytest.approx(truth(range(n)), abs=1e-12)
    if criterion != "convergence":
        spare = engine.select(network, n, spare=1, **asked)
        worst = max(truth(set(range(n)) - {lost}) for lost in range(n))
        assert (spare.objective, spare.optimal) == (pytest.approx(worst), True)
    if backend == "dense":
        for name in ("a.json", "a.csv", "a.html", "a.graphml"):
            engine.save(results[0], tmp_path / name)
        assert len(json.loads((tmp_path / "a.json").read_text("utf-8"))["leaders"]) == n
        assert all(engine.plot(results[0], kind).layout for kind in _figures(results[0]))


def test_what_needs_a_follower_says_so():
    result = engine.select(PATH, 3, mode="noise-free", bound="cr2")
    assert any("there is none" in notice for notice in result.notices)
    with pytest.raises(engine.InputError, match=r"(?i)every node"):
        engine.simulate(PATH, result.leaders, mode="noise-free")


@pytest.mark.parametrize("criterion", CRITERIA)
def test_the_only_set_is_taken_with_no_pick(monkeypatch, criterion):
    monkeypatch.delattr("engine.heuristics.greedy.Greedy.choice")
    ring = engine.generate("ring:600")
    result = engine.select(ring, 600, criterion=criterion)
    truth = CRITERIA[criterion](oracles.covariance(ring, range(600), ring.degrees))
    assert (result.objective, result.optimal) == (pytest.approx(truth), True)
    assert result.lower_bound == result.objective


def test_the_only_set_of_several_components_needs_no_proof():
    graph = nx.disjoint_union_all([nx.path_graph(30), nx.cycle_graph(18), nx.path_graph(2)])
    assert engine.select(graph, 50, components="all", spare=1, method="exact").optimal
