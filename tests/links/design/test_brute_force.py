"""`add_links` against brute force, over all its options together."""

import math
import re
from collections import Counter
from dataclasses import replace
from itertools import combinations, count, pairwise

import numpy as np
import pytest
from allpairspy import AllPairs

import engine
from engine.links.design import exact
from tests.links.design.asking import CHOICES, LABELS, random_call
from tests.links.design.circuits import random_question
from tests.links.design.oracle import GROUND

CLOSE = 1e-8  # The oracle's plain inverse loses some digits on uneven weights.
ROWS = [dict(zip(CHOICES, row, strict=True)) for row in AllPairs(list(CHOICES.values()))]


def cases(quick, rounds):
    """Every two choices together, in several `rounds`. The quick run takes only the first few."""
    return [
        pytest.param(
            seed,
            row,
            id="-".join(map(str, [seed, *row.values()])),
            marks=() if seed < quick else pytest.mark.extended,
        )
        for seed, row in enumerate(ROWS * rounds)
    ]


def near(value):
    return pytest.approx(value, rel=CLOSE, abs=1e-12)


def is_at_most(value, limit):
    return value <= limit * (1 + CLOSE) + 1e-12


def check(call, *, proved, **more):
    """Ask, and check all that the answer claims. If `proved`, it must be the optimum."""
    try:
        result = engine.add_links(call.network, **call.keywords, **more)
    except engine.InputError as error:
        check_refusal(call, str(error), proved)
        return
    links, leaders, spends = check_purchase(call, result)
    check_figures(call, result, links, leaders)
    amount = spends[-1] if call.amount is None else call.amount
    check_goal(call, result, spends[-1], proved)
    assert is_at_most(result.lower_bound, call.optimum(amount))
    assert result.optimal or not proved
    if result.optimal:
        assert result.objective == near(call.optimum(amount))
    check_curves(call, result, links, leaders, spends, amount)


def check_refusal(call, message, proved):
    question = call.question
    if call.level is None:
        is_possible = call.optimum(call.amount) < math.inf
    else:
        is_possible = call.cheapest(call.level * (1 + 1e-10)) < math.inf
    assert not is_possible or ("There may be one" in message and not proved), message
    if (call.keywords.get("count") or 0) > sum(question.times):
        return
    pool = question.links([i for i, times in enumerate(question.times) for _ in range(times)])
    named = [LABELS.index(label) for label in re.findall(r"['\"“]([A-F])['\"”]", message)]
    if question.cut_off(pool):
        assert named, message
        assert not question.grounded or named[0] in question.cut_off(pool), message
    elif question.score(pool) == math.inf:
        others = [link for link in pool if set(link[:2]) != set(named[:2])]
        assert len(others) == len(pool) - 1, message
        assert question.value(others) == math.inf, message
        assert question.importance[named[2]] > 0, message


def check_purchase(call, result):
    """The links and leaders must be on offer. Returns them, and the amount for each prefix."""
    question = call.question
    pairs = [sorted(map(LABELS.index, pair)) for pair in result.links]
    links = [(*pair, weight) for pair, weight in zip(pairs, result.weights, strict=True)]
    bought = [LABELS.index(label) for label in result.bought]
    leaders = [item for item in question.items if item[1] == GROUND and item[0] in bought]
    assert sorted(result.leaders) == sorted([*call.keywords["leaders"], *result.bought])
    assert len(leaders) == len(bought)

    def offer(link, price):
        return *link[:2], f"{link[2]:.10g}", price if call.priced else None

    offered = Counter()
    for item, price, times in zip(question.items, question.prices, question.times, strict=True):
        offered[offer(item, price)] += times
    prices = result.prices if call.priced else [1] * len(links)
    assert Counter(map(offer, links, prices)) <= offered
    assert result.bought_prices == tuple(call.keywords["cost"][label] for label in result.bought)
    assert result.cost == (near(sum(prices) + sum(result.bought_prices)) if call.priced else None)
    each = prices if call.by_cost else [1] * len(links)
    return links, leaders, np.cumsum([sum(result.bought_prices), *each])


def check_figures(call, result, links, leaders):
    question = call.question
    every = [*question.kept, *links, *leaders]
    assert result.objective == near(question.score(every))
    assert result.objective < math.inf
    assert result.before == near(question.score(list(question.kept)))
    factor = 0.5 if call.keywords["model"] == "dynamics" else 1
    order = [LABELS.index(label) for label in result.network.labels]
    variances = factor * question.covariance(every).diagonal()[order]
    assert result.variances == pytest.approx(variances, abs=CLOSE * variances.max() + 1e-12)
    if not question.spare:
        assert (result.worst_loss, result.intact_objective) == (None, None)
        return
    assert result.intact_objective == near(question.intact(every))
    lost = set(map(LABELS.index, result.worst_loss or ()))
    places = [at for at, link in enumerate(every) if set(link[:2]) == lost]
    after = [question.value(every[:at] + every[at + 1 :]) for at in places]
    assert max(after, default=result.intact_objective) == near(result.objective)


def check_goal(call, result, spent, proved):
    if call.level is None:
        assert spent <= call.amount * (1 + 1e-11)
        assert call.by_cost or len(result.links) == call.amount
        return
    assert result.target == near(call.level)
    assert is_at_most(result.objective, call.level)
    least, other = result.fewest_possible, result.cheapest_possible
    if call.by_cost:
        least, other = other, least
    cheapest = call.cheapest(call.level * (1 + 1e-10))
    assert other is None
    assert is_at_most(least, cheapest)
    if proved:
        assert is_at_most(spent, cheapest)
        # A cheaper design that ties with the level cannot be ruled out.
        assert least == near(cheapest) or call.cheapest(call.level * (1 + 5e-9)) < cheapest


def check_curves(call, result, links, leaders, spends, amount):
    question = call.question
    assert len(result.curve) == len(result.bounds) == len(links) + 1
    for taken, (value, bound) in enumerate(zip(result.curve, result.bounds, strict=True)):
        if not math.isnan(value):
            assert value == near(question.score([*question.kept, *links[:taken], *leaders]))
        assert is_at_most(bound, call.optimum(spends[taken]))
    assert (near(amount), near(result.objective)) in [point[:2] for point in result.frontier]
    assert all(one.amount < other.amount for one, other in pairwise(result.frontier))
    for point in result.frontier:
        assert is_at_most(point.lower_bound, call.optimum(point.amount))
        assert is_at_most(call.optimum(point.amount), point.objective)


@pytest.mark.parametrize(("seed", "choices"), cases(quick=4, rounds=2))
def test_a_small_design_is_the_optimum_or_is_rightly_refused(seed, choices):
    check(random_call(seed, **choices), proved=True)


@pytest.mark.parametrize(("seed", "choices"), cases(quick=0, rounds=1))
def test_the_search_and_its_bounds_hold_without_the_proof(seed, choices, monkeypatch):
    monkeypatch.setattr(exact, "is_affordable", lambda *_: False)
    check(random_call(1_000 + seed, **choices), proved=False)


@pytest.mark.parametrize(("seed", "choices"), cases(quick=2, rounds=1))
def test_the_bounds_hold_with_no_time_at_all(seed, choices):
    check(random_call(2_000 + seed, **choices), proved=False, time_limit=0)


def check_stopped(call, after):
    """Stop at a report of progress. Only a stop before any answer may leave nothing to check."""
    reports = count()
    try:
        check(call, proved=False, progress=lambda _: next(reports) >= after)
    except engine.Stopped:
        return False
    return True


@pytest.mark.extended
@pytest.mark.parametrize("after", [0, 2, 4, 7])
def test_the_bounds_hold_whenever_the_work_is_stopped(after):
    calls = [random_call(3_000 + seed, **row) for seed, row in enumerate(ROWS[after::4])]
    answered = [check_stopped(call, after) for call in calls]
    assert any(answered) or after < 4


def check_larger(seed, nodes, criterion, spare):
    """Two of six candidates for a ring with chords, where bounds and search take other ways."""
    leaders, importance = ("none", "given", "held")[seed % 3], ("even", "zeros")[seed % 2]
    question = random_question(
        seed, criterion, nodes=nodes, items=6, leaders=leaders, importance=importance, spare=spare
    )
    anchors = [link for link in question.kept if link[1] == GROUND]
    edges = {(min(i, j), max(i, j)): weight for i, j, weight in question.kept[: nodes // 8]}
    edges |= {(node, node + 1): 1.0 for node in range(nodes - 1)} | {(0, nodes - 1): 2.0}
    question = replace(question, kept=(*((*pair, w) for pair, w in edges.items()), *anchors))
    weights = np.zeros((nodes, nodes))
    weights[tuple(np.transpose(list(edges)))] = list(edges.values())
    network = engine.read(weights + weights.T)
    labels = network.labels
    result = engine.add_links(
        network,
        2,
        criterion=criterion,
        spare=int(spare),
        candidates=[(labels[i], labels[j], weight) for i, j, weight in question.items],
        leaders=[labels[node] for node in (*question.held, *(link[0] for link in anchors))],
        mode="noise-free" if question.held else "noise-corrupted",
        kappa=anchors[0][2] if anchors else "degree",
        importance=dict(zip(labels, question.importance, strict=True)),
    )
    objectives = {each: question.objective(each) for each in combinations(range(6), 2)}
    taken = [at for at, item in enumerate(question.items) if item[2] in result.weights]
    assert result.objective == near(objectives[tuple(taken)])
    assert is_at_most(result.lower_bound, min(objectives.values()))
    assert is_at_most(result.bounds[1], min(question.objective([item]) for item in range(6)))
    assert not result.optimal or result.objective == near(min(objectives.values()))


@pytest.mark.extended
@pytest.mark.parametrize(
    ("seed", "nodes", "criterion", "spare"),
    [(0, 140, "worst", False), (1, 140, "convergence", False), (2, 24, "variance", True)],
)
def test_the_bounds_hold_on_a_larger_network(seed, nodes, criterion, spare, monkeypatch):
    monkeypatch.setattr(exact, "is_affordable", lambda *_: False)
    check_larger(seed, nodes, criterion, spare)
