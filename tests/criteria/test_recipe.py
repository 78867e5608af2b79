"""A criterion that is added by the recipe works everywhere, with no other edit."""

import networkx as nx
import pytest
from streamlit.testing.v1 import AppTest

import engine
from engine.model.criteria import CRITERIA, Criterion, Quantity
from pages.components import progress
from pages.components.navigation import ROOT
from tests import oracles

NETWORK, TOY = oracles.random_network(9, seed=3), {"criterion": "toy", "mode": "noise-free"}


@pytest.fixture(autouse=True)
def _row(monkeypatch):
    row = Criterion(
        folder="tests.criteria.toy",
        title="Squared variances",
        symbol="T",
        aim="keep the squares small",
        meaning="The sum of the squares of Σᵢᵢ.",
        quantity=Quantity.OTHER,
        adds_up=True,
    )
    monkeypatch.setitem(CRITERIA, "toy", row)


def toy(network, leaders, _=None):
    return (oracles.covariance(network, leaders).diagonal() ** 2).sum()


def least(count):
    return min(oracles.brute_force(NETWORK, count, objective=toy).values())


def test_select_sweep_and_evaluate():
    assert engine.select(NETWORK, 3, **TOY).objective == pytest.approx(least(3))
    swept = engine.sweep(NETWORK, [1, 2], **TOY)
    assert [(r.objective, r.optimal) for r in swept] == [
        (pytest.approx(least(k)), True) for k in (1, 2)
    ]
    own = engine.evaluate(NETWORK, ["0", "1"], **TOY)
    assert (own.objective, own.lower_bound) == pytest.approx((toy(NETWORK, [0, 1]), least(2)))


def test_a_target():
    found = engine.select(NETWORK, target=(least(2) + least(3)) / 2, **TOY)
    assert len(found.leaders) == found.fewest_possible == 3


def test_pieces():
    # From the middle of a path of 2m + 1, the variances are 1, …, m on each side.
    paths = nx.disjoint_union(nx.path_graph(41), nx.path_graph(3))
    found = engine.select(paths, 2, components="all", **TOY)
    assert found.objective == pytest.approx(2 * sum(m * m for m in range(21)) + 2)
    assert found.optimal


def test_what_it_lacks_is_refused_and_not_borrowed():
    with pytest.raises(engine.InputError, match="heat does not apply to the criterion toy"):
        engine.select(NETWORK, 2, bound="heat", **TOY)


def test_explore(monkeypatch):
    monkeypatch.setattr(progress, "_PATIENCE", 180)
    app = AppTest.from_file(ROOT / "pages" / "explore.py", default_timeout=120)
    app.query_params.update({"network": "path:5", "leaders": "1", **TOY})
    assert not app.run().exception
    assert {each.label: each.value for each in app.metric}["T"] == "10"
