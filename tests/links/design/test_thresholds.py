"""Every kind of design, beyond each size at which the solver changes its way.

The sizes are shrunk, so that brute force or direct inversion can check the answer.
"""

import math
from itertools import combinations

import numpy as np
import pytest

import engine
from engine.links.design import exact
from tests.links.design.asking import random_call
from tests.links.design.oracle import GROUND, Question
from tests.links.design.test_brute_force import ROWS, check

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

QUICK = {
    "model.work.quotas.DESIGN_ANNEALING": 0.03,
    "model.work.quotas.DESIGN_RELAXATION": 0.06,
    "model.work.quotas.DESIGN_TARGET": 0.01,
    "model.work.quotas.DESIGN_CURVES_RANGE": (0.01, 0.01),
    "model.work.quotas.LINK_RELAXATION": 0.03,
    "model.work.quotas.LINK_RELAXATION_SOLVES": 0,
}
FACTORED = {
    "links.design.inverter._SMALL": 0,
    "links.design.inverter.USUALLY_DENSE": 0,
    "links.design.inverter.MOST_DENSE": 0,
    "links.design.search._EXACT_UP_TO": 0,
}
ITERATED = FACTORED | {
    "links.design.inverter._FEW_CYCLES": -math.inf,
    "links.design.inverter._CHEAP_FACTOR": 0,
    "model.work.quotas.DESIGN_SEARCH_A_NODE": 0.05,  # Iterating is slow for so few nodes.
}
REGIONS = {
    "links.design.annealing.MOST_ENTRIES": 0,
    "links.design.annealing._VISIT_WORK": (0.002, 0.002),
    "links.design.workshop.LARGE": 0,
    "links.design.regions._NODES": 5,
    "links.design.window._OBSERVED": 0,
}
SIDES = {
    "below all": {},
    "factored": FACTORED,
    "probes": FACTORED | {"links.design.loads.PROBES": 2, "links.design.greedy._SLOW_ROUND": 0},
    "iterated": ITERATED,
    "swept": ITERATED
    | {
        "links.design.inverter.MOST_DENSE": 100,
        "links.design.inverter.MOST_DOUBLE": 0,
        "links.design.swept._BLOCK": 3,
    },
    "too many columns": FACTORED | {"model.work.quotas.DESIGN_PROOF": 0},
    "few modes": {"links.design.loads._ALL_MODES": 0, "links.design.loads._FEW_MODES": 1},
    "one bound serves": {"model.work.quotas.DESIGN_FURTHER_PROOF": 0},
    "grown": {"links.design.workshop._POOL_A_LINK": 0, "links.design.workshop._SMALL_POOL": 0},
    "some items in play": {
        "links.design.annealing._MOST_ITEMS": 2,
        "links.design.annealing._ITEMS_A_LINK": 0,
    },
    "balls": REGIONS | {"links.design.regions._SCATTERED": 0},
    "scattered": REGIONS
    | {"links.design.regions._SCATTERED": 9, "links.design.regions._MOVING": 2},
    "factored balls": REGIONS | FACTORED,
    "batches": {"links.design.search._MOST_FOR_REGIONS": 0, "links.design.workshop.LARGE": 0},
    "few links": {"links.design.proofs._FEW_LINKS": 9},
}
CRITERIA = "variance", "worst", "convergence"


def shrink(monkeypatch, thresholds):
    monkeypatch.setattr(exact, "is_affordable", lambda *_: False)
    for name, value in (QUICK | thresholds).items():
        monkeypatch.setattr(f"engine.{name}", value)


@pytest.mark.extended
@pytest.mark.parametrize("side", SIDES)
def test_every_claim_holds_against_brute_force(side, monkeypatch):
    shrink(monkeypatch, SIDES[side])
    turn = list(SIDES).index(side)
    for seed, row in enumerate(ROWS[turn % 3 :: 3]):
        check(random_call(100 * turn + seed, **row), proved=False)


def after_design(result, criterion, spare):
    """The objective of a result's network by the oracle, with a leader's gain of 1/4."""
    index = result.network.index
    links = [
        (index(a), index(b), w) for (a, b), w in zip(result.links, result.weights, strict=True)
    ]
    kept = result.original.link_frame()[["source", "target", "weight"]].to_numpy().tolist()
    links += [(index(a), index(b), weight) for a, b, weight in kept]
    links += [(index(leader), GROUND, 0.25) for leader in result.leaders]
    ones = (1.0,) * result.network.nodes
    return Question(ones, criterion, tuple(links), (), (), (), (), spare).score(links)


@pytest.mark.extended
@pytest.mark.parametrize("side", SIDES)
def test_a_survey_is_near_what_the_usual_way_finds_and_no_bound_is_above_that(side, monkeypatch):
    survey, turn = engine.generate("survey:n=30"), list(SIDES).index(side)
    for at, criterion in enumerate(CRITERIA):
        spare, leaders = (turn + at) % 2, survey.labels[: (turn + at) % 3]
        asked = {"criterion": criterion, "spare": spare, "leaders": leaders, "leader_error": 2}
        shrink(monkeypatch, {})
        usual = engine.add_links(survey, 48, keep="none", **asked)
        with monkeypatch.context() as patch:
            shrink(patch, SIDES[side])
            result = engine.add_links(survey, 48, keep="none", **asked)
        assert result.objective == pytest.approx(after_design(result, criterion, spare))
        assert 0 < result.lower_bound <= usual.objective
        assert result.objective < (1.6 if spare else 1.3) * usual.objective


@pytest.mark.parametrize("criterion", CRITERIA)
@pytest.mark.parametrize("keep", ["all", pytest.param("none", marks=pytest.mark.extended)])
def test_the_bound_covers_the_pairs_that_a_sample_leaves_out(criterion, keep, monkeypatch):
    sample = {"links.design.stock.MOST_PAIRS": 0, "links.design.sample._DRAWS": 1}
    shrink(monkeypatch, sample | {"links.design.sample._GREEDY_LINKS": 1})
    monkeypatch.setattr("engine.links.design.sample._DRAWS_A_LINK", 0)
    nodes, count = (9, 2) if keep == "all" else (6, 6)
    ring = [(i, (i + 1) % nodes, 1.0) for i in range(nodes)] * (keep == "all")
    pairs = [(*pair, 1.0) for pair in combinations(range(nodes), 2)]
    question = Question((1.0,) * nodes, criterion, tuple(ring), (), (), (), (), False)
    optimum = min(question.score([*ring, *links]) for links in combinations(pairs, count))
    network = engine.generate(f"ring:{nodes}") if ring else engine.read(list("abcdef"))
    goal = {"budget": count, "link_cost": 1, "criterion": criterion}
    result = engine.add_links(network, keep=keep, candidates="all", **goal)
    assert any("the search saw a sample" in notice for notice in result.notices)
    assert 0 < result.lower_bound <= optimum * (1 + 1e-9)
    assert optimum <= result.objective * (1 + 1e-9)


@pytest.mark.extended
@pytest.mark.parametrize("nodes", [99, 100, 129, 130, 399, 400, 699, 700])
def test_a_tolerance_is_met_at_each_true_size(nodes, monkeypatch):
    """With the ground, each circuit has one node more than its network."""
    shrink(monkeypatch, {"model.work.quotas.DESIGN_SEARCH_A_NODE": 2e-4})
    survey, criterion = engine.generate(f"survey:n={nodes}"), CRITERIA[nodes % 3]
    asked = {"criterion": criterion, "leaders": survey.labels[:1], "leader_error": 2}
    whole = engine.add_links(survey, survey.edges, keep="none", **asked)
    level = 1.3 * after_design(whole, criterion, False)
    result = engine.add_links(survey, target=level, keep="none", **asked)
    assert result.objective == pytest.approx(after_design(result, criterion, False))
    assert result.objective <= level * (1 + 1e-9)
    assert nodes - 1 <= result.fewest_possible <= len(result.links) < 0.9 * survey.edges
    assert np.isfinite(result.variances).all()
