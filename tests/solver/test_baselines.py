import networkx as nx
import numpy as np
import pytest

from engine import InputError, baselines, generate
from engine.solver import baselines as module
from tests.heuristics.test_centrality import graph_of
from tests.oracles import brute_force, objective, random_network

NETWORK = random_network(14, seed=3, decades=2, density=0.1)


@pytest.mark.parametrize("mode", ["noise-corrupted", "noise-free"])
@pytest.mark.parametrize("constrained", [False, True])
def test_ranked_curves_are_networkx_rankings_scored_by_direct_inversion(mode, constrained):
    graph, counts = graph_of(NETWORK), [1, 2, 3, 6]
    kappa = NETWORK.degrees if mode == "noise-corrupted" else None
    for name, scores in {
        "information": nx.information_centrality(graph, weight="weight"),
        "betweenness": nx.betweenness_centrality(graph, weight="length"),
    }.items():
        order = sorted(graph, key=lambda node: -round(scores[node], 9))
        require, forbid = (order[-1:], order[:2]) if constrained else ([], [])
        order = require + [node for node in order if node not in require + forbid]
        found = baselines(NETWORK, counts, mode=mode, require=require, forbid=forbid)
        expected = [objective(NETWORK, order[:count], kappa) for count in counts]
        assert found.ranked[name] == pytest.approx(expected)


def test_random_picks_are_the_allowed_sets_about_equally_often():
    network = random_network(6, seed=0)
    allowed = np.array(list(brute_force(network, 3, required=[0], forbidden=[1]).values()))
    found = baselines(network, [2, 3], mode="noise-free", require=["0"], forbid=["1"])
    hits = np.isclose(found.random[:, 1, None], allowed, rtol=1e-9)
    assert (hits.sum(axis=1) == 1).all()
    assert hits.mean(axis=0) == pytest.approx(1 / 6, abs=0.08)  # three standard deviations


def test_the_seed_decides_the_random_picks():
    first, again, other = (baselines(NETWORK, [2], seed=seed).random for seed in (1, 1, 2))
    assert (first == again).all()
    assert (first != other).any()


def test_sampled_betweenness_is_called_an_estimate_and_still_finds_the_hub(monkeypatch):
    monkeypatch.setattr(module, "_PATH_BUDGET", 40 * (100 + 99))
    found = baselines(generate("star:n=100"), [1], mode="noise-free")
    assert found.ranked["betweenness"] == pytest.approx([99])
    assert "estimated from the shortest paths out of 40" in found.notices[0]


def test_betweenness_too_dear_to_sample_is_left_out_with_a_notice(monkeypatch):
    monkeypatch.setattr(module, "_PATH_BUDGET", 100)
    found = baselines(NETWORK, [1])
    assert list(found.ranked) == ["information"]
    assert "left out" in found.notices[0]


def test_stopping_keeps_the_rules_that_were_complete():
    found = baselines(NETWORK, [1, 2], progress=lambda now: now.stage == "Random picks")
    assert list(found.ranked) == ["information", "betweenness"]
    assert found.random.shape == (0, 2)
    assert "cut short" in found.notices[-1]


@pytest.mark.parametrize("counts", [[], [0], [15]])
def test_impossible_counts_are_refused(counts):
    with pytest.raises(InputError, match="leaders"):
        baselines(NETWORK, counts)
