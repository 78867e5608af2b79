"""A target that is out of reach gets one sentence: what can be reached, and what is in the way."""

import re

import networkx as nx
import numpy as np
import pytest

import engine
from engine.solver import connected, reach

FREE = {"mode": "noise-free", "model": "measurement"}


def refusal(network, **asked):
    with pytest.raises(engine.InputError, match="out of reach") as refused:
        engine.select(network, **asked)
    assert len(re.findall(r"\.(?!\d)", str(refused.value))) == 1
    return str(refused.value)


@pytest.mark.parametrize("nodes", [8, 40])
@pytest.mark.parametrize(("spare", "best"), [(0, "1.74"), (1, "2")])
def test_the_far_end_of_a_spur_that_may_not_lead_is_in_the_way(nodes, spare, best):
    # Its variance is its three links to a leader, and four once that leader is lost. √3 = 1.732.
    path, spur = engine.generate(f"path:{nodes}"), ["1", "2", "3"]
    asked = {"criterion": "worst", "forbid": spur, "spare": spare, **FREE}
    said = refusal(path, tolerance=1, **asked)
    assert f"give a worst error of {best} at best, held back by the node '1'" in said
    assert ("after any one loss" in said) == bool(spare)
    if nodes == 8:
        assert engine.select(path, tolerance=float(best), **asked).error <= float(best) + 1e-9


def test_the_node_in_the_way_is_found_by_its_importance_and_in_any_component():
    paths = nx.disjoint_union(nx.path_graph(30), nx.path_graph(4))
    asked = {"forbid": [0, 1, 33], "importance": {0: 1, 33: 9}, "components": "all", **FREE}
    said = refusal(paths, tolerance=0.5, **asked)  # √((1·2 + 9·1)/10) = 1.049
    assert "typical error of 1.05 at best, with the largest part from the node '33'" in said


def test_more_digits_are_given_where_three_would_seem_to_meet_a_bound(monkeypatch):
    monkeypatch.setattr(connected.ConnectedSolver, "reachable", lambda *_: connected.Reached())
    said = refusal(engine.generate("path:40"), tolerance=0.1581, forbid=["1"], **FREE)
    assert "a typical error of at least 0.15811" in said  # √(1/40) = 0.158114


@pytest.mark.parametrize("backend", ["dense", "sparse"])
@pytest.mark.parametrize("mode", ["noise-free", "noise-corrupted"])
@pytest.mark.parametrize("criterion", ["variance", "worst"])
def test_with_a_spare_the_figure_and_the_node_are_those_after_the_loss(
    use, backend, mode, criterion
):
    use(backend)
    survey, own = engine.generate("survey:n=50"), np.random.default_rng(1).uniform(1, 3, 50)
    laplacian, after = survey.laplacian.toarray(), []
    for lost in range(50):
        if mode == "noise-free":
            after.append((np.arange(50) == lost) / laplacian[lost, lost])
        else:
            gains = (np.arange(50) != lost) / own**2
            after.append(np.linalg.inv(laplacian + np.diag(gains)).diagonal())
    each = np.max(after, axis=1) if criterion == "worst" else np.mean(after, axis=1)
    node = after[each.argmax()].argmax() if criterion == "worst" else each.argmax()
    said = refusal(
        survey, tolerance=0.01, criterion=criterion, mode=mode, leader_error=own, spare=1
    )
    best = float(re.search(r"([\d.]+) mm at best", said)[1])
    assert each.max() ** 0.5 <= best < 1.01 * each.max() ** 0.5
    assert f"'{survey.labels[node]}'" in said


def test_the_refusal_comes_with_the_warning_that_may_explain_it():
    with pytest.raises(engine.InputError, match="out of reach") as refused:
        engine.select(engine.generate("survey:n=9"), tolerance=1)
    assert "Set the leader error" in refused.value.__notes__[0]


@pytest.mark.parametrize("most_scored", [0, 100])
def test_the_slowest_node_is_in_the_way_of_a_rate(monkeypatch, most_scored):
    # With the rest of a path held, two nodes at its end have λ = 2 − 2cos(π/5) = 0.382.
    monkeypatch.setattr(reach, "MOST_SCORED", most_scored)
    asked = {"criterion": "convergence", "mode": "noise-free", "forbid": ["39", "40"]}
    said = refusal(engine.generate("path:40"), target_rate=5, **asked)
    assert "a rate λ of 0.381 at best, held back by the node '40'" in said
