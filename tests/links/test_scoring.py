import itertools
import math
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import engine
from engine.links import factored, objectives, scoring
from engine.links.bridges import bridges
from engine.links.candidates import Links, existing_links
from engine.links.problem import pose_links
from engine.links.scoring import score
from engine.model.errors import Stopped
from engine.model.network import Network, symmetric_weights
from engine.model.work.progress import Monitor

CRITERIA = "variance", "worst", "convergence"
KINDS = "noise-corrupted", "noise-free", "no leaders"


def exact_inverse(matrix):
    size = len(matrix)
    rows = np.hstack([matrix, np.eye(size, dtype=int).astype(object)])
    for at in range(size):
        rows[at] = rows[at] / Fraction(rows[at, at])
        for other in np.flatnonzero(rows[:, at]):
            if other != at:
                rows[other] = rows[other] - rows[other, at] * rows[at]
    return rows[:, size:]


def by_inversion(problem, links, exactly=False):
    """The objective with just these links, and each node's part. `exactly` uses fractions."""
    n, omega, leaders = problem.nodes, problem.importance.values, list(problem.leaders)
    graph = nx.empty_graph(n)
    graph.add_edges_from(zip(links.first.tolist(), links.second.tolist(), strict=True))
    roots = leaders or [int(omega.argmax())]
    reached = sorted(set().union(*(nx.node_connected_component(graph, root) for root in roots)))
    if np.delete(omega, reached).any():
        return math.inf, None
    number, kind = (Fraction, object) if exactly else (float, float)
    matrix, sigma = np.zeros((n, n), dtype=kind), np.zeros((n, n), dtype=kind)
    for i, j, weight in zip(*links, strict=True):
        matrix[[i, j], [i, j]] += number(weight)
        matrix[[i, j], [j, i]] -= number(weight)
    if leaders and problem.softness.any():
        matrix[leaders, leaders] += [1 / number(s) for s in problem.softness[leaders]]
    else:
        reached = [node for node in reached if node not in roots]
    block = np.ix_(reached, reached)
    sigma[block] = (exact_inverse if exactly else np.linalg.inv)(matrix[block])
    if not leaders:
        shares = np.array([number(each) for each in omega])
        sigma = sigma - sigma @ shares / shares.sum()
        sigma = sigma - (sigma @ shares / shares.sum())[:, None]
    scaled = sigma.astype(float) * np.sqrt(np.outer(omega, omega))
    parts = scaled.diagonal()
    values = parts.sum(), parts.max(), np.linalg.eigvalsh(scaled)[-1]
    return values[CRITERIA.index(problem.settings.criterion)], parts


def drawn(seed, criterion, kind, uneven, nodes=12, decades=1):
    """A tree with a few more links, two of them beside others, and the problem on it."""
    rng = np.random.default_rng(seed)
    pairs = [(node, rng.integers(node)) for node in range(1, nodes)]
    pairs += [rng.choice(nodes, 2, replace=False) for _ in range(nodes // 3)]
    first, second = np.array([*pairs, pairs[2], pairs[-1][::-1]]).T
    links = Links(first, second, 10 ** rng.uniform(-decades / 2, decades / 2, len(first)))
    network = Network(tuple(map(str, range(nodes))), symmetric_weights(nodes, *links))
    omega = rng.uniform(0.1, 3, nodes) * (rng.permutation(nodes) < 0.6 * nodes)
    settings = {"criterion": criterion, "importance": omega if uneven else None}
    leaders = () if kind == "no leaders" else rng.choice(nodes, 2, replace=False).tolist()
    return pose_links(network, leaders, settings | ({"mode": kind} if leaders else {})), links


def check(problem, links, exactly=False):
    every = np.arange(len(links.weights))
    intact = by_inversion(problem, links, exactly)[0]
    losses = [by_inversion(problem, links.at(np.delete(every, at)), exactly) for at in every]
    values = np.array([value for value, _ in losses])
    found = score(problem, Monitor(), links)
    assert (found.complete, found.error) == (True, 0)
    assert found.objective == pytest.approx(intact, rel=1e-9)
    assert found.splitting.tolist() == np.flatnonzero(np.isinf(values)).tolist()
    assert found.after_loss == pytest.approx(values[np.isfinite(values)].max(), rel=1e-9)
    assert values[found.worst] == pytest.approx(found.after_loss, rel=1e-9)
    if problem.settings.criterion == "worst":
        assert losses[found.worst][1][found.binding] == pytest.approx(found.after_loss, rel=1e-8)


@pytest.fixture(params=["dense", "sparse"])
def back_end(request, monkeypatch):
    if request.param == "sparse":
        monkeypatch.setattr(factored, "DENSE_UP_TO", 0)
        monkeypatch.setattr("engine.linalg.backends.MOST_DENSE", 0)
        monkeypatch.setattr(objectives, "WHOLE_UP_TO", 0)


@pytest.mark.parametrize("criterion", CRITERIA)
def test_the_worst_loss_is_that_of_brute_force(back_end, criterion):
    for seed, (kind, uneven) in enumerate(itertools.product(KINDS, (False, True))):
        check(*drawn(seed, criterion, kind, uneven))


@pytest.mark.extended
@pytest.mark.parametrize("criterion", CRITERIA)
def test_the_bounds_skip_no_worse_loss_among_many(back_end, criterion):
    for seed, (kind, uneven) in enumerate(itertools.product(KINDS, (False, True))):
        check(*drawn(seed, criterion, kind, uneven, nodes=70, decades=2))


@pytest.mark.extended
@pytest.mark.parametrize("criterion", CRITERIA)
def test_weights_over_eleven_decades_keep_their_digits(back_end, criterion):
    for seed, (kind, uneven) in enumerate(itertools.product(KINDS, (False, True))):
        check(*drawn(seed, criterion, kind, uneven, nodes=9, decades=11), exactly=True)


def test_bridges_are_the_links_whose_loss_adds_a_component():
    rng = np.random.default_rng(0)
    for _ in range(40):
        pairs = rng.integers(10, size=(rng.integers(14), 2))
        graph = nx.MultiGraph(pairs.tolist())
        before, expected = nx.number_connected_components(graph), []
        for pair in pairs.tolist():
            graph.remove_edge(*pair)
            expected.append(nx.number_connected_components(graph) > before)
            graph.add_edge(*pair)
        assert bridges(10, *pairs.T).tolist() == expected


def test_a_link_beside_one_that_cannot_fail_is_no_bridge():
    problem = pose_links(engine.read(b"source,target,weight\na,b,3\n"), ["a"], {"mode": KINDS[1]})
    found = score(problem, Monitor(), Links(np.array([1]), np.array([0]), np.array([2.0])))
    assert (found.objective, found.after_loss) == pytest.approx((1 / 3, 1))
    assert not found.splitting.size


def test_a_network_that_is_not_joined_is_infinite():
    problem = pose_links(engine.read(b"source,target\na,b\nc,d\n"), ["a"], {})
    assert score(problem, Monitor()).objective == math.inf


def test_a_shortlist_is_labelled(monkeypatch):
    monkeypatch.setattr("engine.model.work.quotas.LINK_LOSSES", 0)
    monkeypatch.setattr(scoring, "_SHORTLIST", 1)
    problem = pose_links(engine.read(nx.cycle_graph(60)), [], {"criterion": "convergence"})
    found = score(problem, Monitor(), existing_links(problem.network))
    assert not found.complete
    assert found.after_loss == pytest.approx(1 / (2 - 2 * math.cos(math.pi / 60)))


def test_scoring_can_be_stopped():
    problem, links = drawn(0, "worst", "noise-free", False)
    with pytest.raises(Stopped):
        score(problem, Monitor(lambda _: True), links)


@pytest.mark.extended
@pytest.mark.parametrize("leaders", [[], [0], [3]])
def test_the_bounds_hold_where_the_slow_modes_crowd_together(monkeypatch, leaders):
    monkeypatch.setattr(objectives, "WHOLE_UP_TO", 0)
    monkeypatch.setattr(objectives, "_MOST_RESTARTS", 1)
    problem = pose_links(engine.read(nx.wheel_graph(90)), leaders, {"criterion": "convergence"})
    check(problem, existing_links(problem.network))
