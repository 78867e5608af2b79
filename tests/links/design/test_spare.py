"""What guides a large design with a spare, against direct inversion and designs made by hand."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

import engine
from engine.links.design.exposure import exposure
from engine.links.design.greedy import Greedy
from engine.links.design.inverse import Dense, Sparse
from engine.links.design.inverter import Inverter
from engine.model.criteria import Quantity
from engine.model.losses import Losses
from engine.model.work.meter import Meter
from engine.model.work.progress import Monitor
from tests.links.design.oracle import GROUND, Question
from tests.links.design.test_parts import covariance, random_circuit


def heights_after_own_losses(circuit):
    """ω times each node's highest variance without one of its links, by an inverse for each."""
    highest = covariance(circuit).diagonal().copy()
    for link in range(circuit.size * bool(circuit.losses)):
        rest = replace(circuit, items=circuit.items.at(np.delete(circuit.pool, link)))
        ends = [circuit.items.first[link], circuit.items.second[link]]
        highest[ends] = np.maximum(highest[ends], covariance(rest).diagonal()[ends])
    return circuit.importance * highest


@pytest.mark.parametrize("grounded", [False, True])
@pytest.mark.parametrize("kind", [Dense, Sparse])
def test_a_nodes_exposure_and_its_slope_are_those_after_its_worst_loss(kind, grounded):
    circuit = random_circuit(3, 20, 12, grounded, Losses.ANY_LINK)
    inverse, expected = kind(circuit, circuit.items, Meter()), heights_after_own_losses(circuit)
    heights, loads = exposure(inverse, circuit.may_fail)
    assert heights == pytest.approx(expected)

    weak = circuit.items.at([0])._replace(second=np.array([10]), weights=np.array([1e-6]))
    more = replace(circuit, items=circuit.items.followed_by(weak), prices=np.ones(circuit.size + 1))
    slopes = circuit.importance * weak.across(loads @ covariance(circuit))[:, 0] ** 2
    assert (expected - heights_after_own_losses(more)) / 1e-6 == pytest.approx(slopes, abs=1e-4)


@pytest.mark.parametrize("losses", [Losses.NONE, Losses.ANY_LINK])
def test_thinning_goes_on_past_the_first_node_that_is_too_high(losses):
    circuit = random_circuit(4, 60, 240, True, losses)
    circuit = replace(circuit, quantity=Quantity.ONE_VARIANCE)

    def highest(design):
        part = replace(circuit, items=circuit.items.at(design), prices=circuit.prices[design])
        return heights_after_own_losses(part).max()

    greedy, level = Greedy(Inverter(circuit, Monitor()), np.random.default_rng(0)), 1.5
    level *= highest(circuit.pool)
    thinned = greedy.thinned(circuit.pool, level)
    assert highest(thinned) <= level * (1 + 1e-9)
    plain = greedy.pruned(circuit.pool, len(thinned))
    assert len(plain) > len(thinned) or highest(plain) > level


def loops_by_hand(loops, size, criterion, anchors=()):
    """The objective of so many loops of `size` further nodes through the node 0."""
    links = list(anchors)
    for start in range(1, loops * size, size):
        path = [0, *range(start, start + size), 0]
        links += [(one, other, 1.0) for one, other in pairwise(path)]
    question = Question((1.0,) * (loops * size + 1), criterion, tuple(anchors), (), (), ())
    last_loop = range(len(links) - size - 1, len(links))  # The others are its mirror images.
    return max(question.value(links[:at] + links[at + 1 :]) for at in last_loop)


@pytest.mark.parametrize("criterion", ["variance", "worst", "convergence"])
@pytest.mark.parametrize("leaders", [[], ["n17"]])
def test_few_links_among_many_names_do_as_well_as_loops_through_a_hub(criterion, leaders):
    names, asked = [f"n{number}" for number in range(61)], {"criterion": criterion, "kappa": 1}
    result = engine.add_links(names, 72, spare=1, leaders=leaders, time_limit=0, **asked)
    by_hand = loops_by_hand(12, 5, criterion, [(0, GROUND, 1.0)] * len(leaders))
    assert result.objective <= by_hand * (1 + 1e-9)


@pytest.mark.extended
def test_a_target_among_many_names_takes_no_more_links_than_loops_through_a_hub(monkeypatch):
    for name in ("DESIGN_ANNEALING", "DESIGN_SEARCH_A_NODE"):
        monkeypatch.setattr(f"engine.model.work.quotas.{name}", 1e-6)
    names, level = [f"n{number}" for number in range(451)], loops_by_hand(45, 10, "variance")
    assert len(engine.add_links(names, target=level * (1 + 1e-6), spare=1).links) <= 45 * 11


@pytest.mark.extended
def test_a_budget_and_a_tolerance_agree_for_the_worst_node_of_a_large_survey():
    survey = engine.generate("survey:n=600")
    asked = {"leaders": survey.labels[:12], "leader_error": 2, "criterion": "worst", "spare": 1}
    given = engine.add_links(survey, 900, keep="none", **asked)
    fewest = engine.add_links(survey, tolerance=given.error, keep="none", **asked)
    assert 0.93 * 900 < len(fewest.links) < 1.03 * 900


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_target_needs_no_bound_where_only_a_noise_free_leader_counts():
    asked = {"leaders": ["a"], "mode": "noise-free", "important": ["a"], "criterion": "worst"}
    pool = b"from,to,price\na,b,0\na,b,0\nb,c,1\n"
    pool = engine.read(pool, repeats="add")
    result = engine.add_links(pool, target=1, keep="none", link_cost="price", spare=1, **asked)
    assert (result.objective, result.cost) == (0, 1)


@pytest.mark.extended
@pytest.mark.parametrize("goal", [{"count": 675}, {"target": 1.7}])
def test_three_links_at_every_name_beat_loops_for_the_worst_node(goal, monkeypatch):
    """After a loss, a node with two links has a variance of nearly 2, as in a loop of three."""
    for name in ("DESIGN_ANNEALING", "DESIGN_SEARCH_A_NODE"):
        monkeypatch.setattr(f"engine.model.work.quotas.{name}", 1e-6)
    names = [f"n{number}" for number in range(450)]
    result = engine.add_links(names, criterion="worst", spare=1, **goal)
    assert set(np.diff(result.network.weights.indptr)) == {3}
    assert result.objective <= 1.7
