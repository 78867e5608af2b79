"""The two searches that prove a design optimal, against brute force."""

import math
from dataclasses import replace
from itertools import combinations, combinations_with_replacement, count

import numpy as np
import pytest
from allpairspy import AllPairs

from engine.links.candidates import Links
from engine.links.design import exact
from engine.links.design.exact import Branching, Screening, branching, screening
from engine.links.design.exact.designs import design_count, maximal_designs
from engine.model.choice import TIE
from engine.model.work.progress import Monitor
from tests.links.design.circuits import circuit_of, copies_of, random_question
from tests.links.design.oracle import Question
from tests.pairwise import only_with_all

CRITERIA = ["variance", "worst", "convergence"]
CHOICES = {
    "criterion": CRITERIA,
    "kept": ["none", "some", "joined"],
    "leaders": ["none", "given", "held", "bought"],
    "priced": [False, True],
    "times": [1, 2],
    "spare": [False, True],
    "importance": ["even", "uneven", "zeros"],
    "decades": [0, 1, 3],
}
ROWS = [dict(zip(CHOICES, row, strict=True)) for row in AllPairs(list(CHOICES.values()))]
WORK = 30


@pytest.fixture(params=[Branching, Screening])
def either_search(request, monkeypatch):
    monkeypatch.setattr(exact, "_search", lambda *_: request.param)


def is_maximal(question, design, amount):
    more = (i for i, times in enumerate(question.times) if design.count(i) < times)
    return all(question.cost([*design, item]) > amount * (1 + 1e-12) for item in more)


def maximal(question, amount):
    return [each for each in question.designs(amount) if is_maximal(question, each, amount)]


def check(question, amount, optimum, shares=(math.inf, 1.02, 1, 0.9)):
    """Prove the optimum, starting from known objectives that are these `shares` of it."""
    circuit = circuit_of(question)
    for share in shares:
        known = share * optimum if share < math.inf else share
        proved = exact.prove(circuit, amount, known, Monitor(), WORK)
        assert proved.finished
        assert proved.lower_bound <= min(known, optimum) <= proved.lower_bound * (1 + TIE)
        assert (proved.design is not None) == (optimum < known)
        if proved.design is not None:
            design = copies_of(question)[proved.design]
            assert len(set(proved.design)) == len(design)
            assert question.cost(design) <= amount * (1 + 1e-12)
            assert question.objective(design) == pytest.approx(optimum, rel=TIE)


def all_pairs(nodes, criterion="variance", spare=False, times=1):
    items = tuple((i, j, 1.0) for i, j in combinations(range(nodes), 2))
    ones = (1,) * len(items)
    return Question((1.0,) * nodes, criterion, (), items, ones, (times,) * len(items), (), spare)


@pytest.mark.parametrize("seed", [*range(4), *only_with_all(*range(4, len(ROWS)))])
def test_the_optimum_is_found_and_proved(seed, either_search):
    question = random_question(seed, items=7, **ROWS[seed % len(ROWS)])
    amount = 2 + seed % 3 + 2 * (len(question.kept) < 4)
    check(question, amount, min(map(question.objective, maximal(question, amount))))


@pytest.mark.extended
@pytest.mark.parametrize("seed", range(len(ROWS)))
def test_the_proof_holds_for_weights_across_twenty_decades(seed, either_search):
    question = random_question(seed, nodes=4, items=5, **ROWS[seed] | {"decades": 20})
    check(question, 4, min(map(question.objective, maximal(question, 4))), (math.inf, 1))


@pytest.mark.extended
@pytest.mark.parametrize("criterion", CRITERIA)
@pytest.mark.parametrize(("nodes", "times", "links", "spare"), [(6, 1, 6, False), (4, 3, 7, True)])
def test_symmetry_hides_no_optimum(criterion, nodes, times, links, spare):
    question = replace(all_pairs(nodes, criterion, spare, times), importance=(2.0, 1, 1, 1, 2, 1))
    question = replace(question, importance=question.importance[:nodes], kept=((1, 2, 1.0),))
    choose = combinations if times == 1 else combinations_with_replacement
    designs = choose(range(len(question.items)), links)
    allowed = (each for each in designs if max(map(each.count, each)) <= times)
    check(question, links, min(map(question.objective, allowed)), (math.inf, 1.001))


def test_the_best_tree_is_a_star_and_the_only_spare_is_a_ring():
    star = exact.prove(circuit_of(all_pairs(8)), 7, math.inf, Monitor(), WORK)
    assert star.lower_bound == pytest.approx(6 + 1 / 8)  # Its eigenvalues are 1, six times, and 8.
    ring = exact.prove(circuit_of(all_pairs(8, spare=True)), 8, math.inf, Monitor(), WORK)
    assert ring.lower_bound == pytest.approx((8 * 8 - 1) / 6)  # What is left is a path.
    none = exact.prove(circuit_of(all_pairs(8, spare=True)), 7, math.inf, Monitor(), WORK)
    assert none == (math.inf, None, True)


@pytest.mark.extended
def test_the_best_connected_network_with_ten_nodes_and_nine_links_is_a_star():
    proved = exact.prove(circuit_of(all_pairs(10, "convergence")), 9, math.inf, Monitor(), 3)
    assert proved.finished
    assert proved.lower_bound == pytest.approx(1)


@pytest.mark.extended
@pytest.mark.parametrize("seed", range(6))
def test_both_searches_agree_where_brute_force_is_too_slow(seed, monkeypatch):
    options = {"nodes": 9, "items": 17, "priced": True, "spare": seed > 2, "leaders": "bought"}
    circuit = circuit_of(random_question(seed, CRITERIA[seed % 3], **options))
    monkeypatch.setattr(branching, "_BATCH_ENTRIES", 8_000)  # so that the dives do not finish it
    monkeypatch.setattr(screening, "_BATCH", 500)
    bounds = []
    for search in Branching, Screening:
        monkeypatch.setattr(exact, "_search", lambda *_, search=search: search)
        bounds.append(exact.prove(circuit, 10, math.inf, Monitor(), WORK).lower_bound)
    assert 0 < bounds[0] == pytest.approx(bounds[1], rel=TIE)
    assert bounds[0] < math.inf


@pytest.mark.extended
@pytest.mark.parametrize("criterion", CRITERIA)
@pytest.mark.parametrize(("nodes", "items", "spare"), [(160, 9, False), (30, 7, True)])
def test_two_links_on_a_larger_network_are_proved(criterion, nodes, items, spare):
    question = random_question(0, criterion, nodes=nodes, items=items, importance="zeros")
    ring = tuple((node, (node + 1) % nodes, 1.0) for node in range(nodes))
    question = replace(question, kept=question.kept[:5] + ring, spare=spare)
    check(question, 2, min(map(question.objective, combinations(range(items), 2))), (math.inf, 1))


def test_no_one_link_speeds_up_a_large_ring():
    ring = tuple((node, (node + 1) % 200, 1.0) for node in range(200))
    circuit = circuit_of(replace(all_pairs(200, "convergence"), kept=ring))
    proved = exact.prove(circuit, 1, math.inf, Monitor(), 0.2)
    assert proved.finished
    assert proved.lower_bound == pytest.approx(1 / (2 - 2 * math.cos(2 * math.pi / 200)))


@pytest.mark.extended
def test_the_bound_holds_wherever_the_search_is_stopped(either_search, monkeypatch):
    monkeypatch.setattr(branching, "_BATCH_ENTRIES", 0)
    question = random_question(1, "worst", nodes=6, items=11, kept="none", decades=0.3)
    circuit, optimum = circuit_of(question), question.optimum(6)
    for stops in count():
        monitor, checks = Monitor(), count()
        monitor.should_stop = lambda *_, c=checks, most=stops**2: next(c) >= most
        proved = exact.prove(circuit, 6, math.inf, monitor, WORK)
        assert proved.lower_bound <= optimum
        if proved.finished:
            break
    assert stops > 2
    assert proved.lower_bound == pytest.approx(optimum)


def test_a_hopeless_search_gives_up_early():
    question = random_question(0, "worst", nodes=9, items=36, kept="none", decades=0.1, spare=True)
    proved = exact.prove(circuit_of(question), 13, math.inf, monitor := Monitor(), 3)
    assert not proved.finished
    assert monitor.meter.total < 0.5


@pytest.mark.parametrize("priced", [False, True])
@pytest.mark.parametrize("amount", [0, 1, 3.3, 6, 30])
def test_each_maximal_design_is_listed_once(priced, amount):
    question = random_question(2, "variance", items=6, priced=priced, times=2)
    circuit, expected = circuit_of(question), sorted(maximal(question, amount))
    listed = (design for batch in maximal_designs(circuit, amount, 5) for design in batch.T)
    assert sorted(sorted(copies_of(question)[design]) for design in listed) == expected
    assert design_count(circuit, amount) == pytest.approx(len(expected), rel=0.3 * priced)


@pytest.mark.parametrize(
    ("nodes", "items", "amount", "expected"),
    [
        (8, 28, 11, True),
        (1_000, 5_000, 1, True),
        (36, 200, 45, False),
        (118, 6_700, 10, False),
        (10_000, 100_000, 1, False),
        (1_500, 1_000_000, 2, False),
    ],
)
def test_only_small_searches_are_begun(nodes, items, amount, expected):
    first, second = np.random.default_rng(0).integers(nodes // 2, size=(2, items))
    circuit = replace(
        circuit_of(all_pairs(2)),
        importance=np.ones(nodes),
        items=Links(first, second + nodes // 2, np.linspace(1, 2, items)),
        may_fail=np.ones(items, dtype=bool),
        prices=np.ones(items),
        is_repeat=np.zeros(items, dtype=bool),
    )
    assert exact.is_affordable(circuit, amount, 3) == expected
