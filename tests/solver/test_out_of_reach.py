"""A target that is out of reach gets one sentence: what can be reached, and what is in the way."""

import re

import networkx as nx
import pytest

import engine
from engine.solver import connected

LARGEST = connected._SCORED_UP_TO
FREE = {"mode": "noise-free", "model": "measurement"}


def refusal(network, **asked):
    with pytest.raises(engine.InputError, match="out of reach") as refused:
        engine.select(network, **asked)
    assert len(re.findall(r"\.(?!\d)", str(refused.value))) == 1
    return str(refused.value)


@pytest.mark.parametrize(
    "nodes", [8, 40, *(pytest.param(LARGEST + more, marks=pytest.mark.extended) for more in (0, 1))]
)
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
    assert "typical error of 1.05 at best, held back by the node '33'" in said


def test_more_digits_are_given_where_three_would_seem_to_meet_a_bound(monkeypatch):
    monkeypatch.setattr(connected.ConnectedSolver, "reachable", lambda *_: connected.Reached())
    said = refusal(engine.generate("path:40"), tolerance=0.1581, forbid=["1"], **FREE)
    assert "a typical error of at least 0.15811" in said  # √(1/40) = 0.158114
