"""The design solver's own algebra and graph searches, against NumPy and NetworkX."""

import networkx as nx
import numpy as np
import pytest

import engine
from engine.links.candidates import Links
from engine.links.design.circuit import Circuit
from engine.links.design.dropping import droppable
from engine.links.design.inverse import Dense, Iterated, Sparse
from engine.links.design.swept import Swept
from engine.model.criteria import Quantity
from engine.model.losses import Losses
from engine.model.work.meter import Meter


def random_circuit(seed, nodes, extra, grounded=False, losses=Losses.NONE):
    """A ring with further links, all of them items."""
    rng = np.random.default_rng(seed)
    first = np.append(np.arange(nodes), rng.integers(nodes, size=extra))
    second = (first + np.append(np.ones(nodes, int), rng.integers(1, nodes, size=extra))) % nodes
    items, ones = Links(first, second, rng.uniform(0.2, 5, len(first))), np.ones(len(first), bool)
    return Circuit(
        importance=rng.uniform(0, 2, nodes) * (np.arange(nodes) < nodes - grounded),
        grounded=grounded,
        quantity=Quantity.TIME,
        losses=losses,
        kept=items.at(slice(0)),
        kept_may_fail=ones[:0],
        items=items,
        may_fail=ones,
        prices=ones * 1.0,
        is_repeat=~ones,
    )


def covariance(circuit, shift=0.0):
    rows, omega = circuit.items.incidence(circuit.nodes), circuit.importance
    matrix = rows.T * circuit.items.weights @ rows - shift * np.diag(omega)
    if circuit.grounded:
        return np.pad(np.linalg.inv(matrix[:-1, :-1]), (0, 1))
    centring = np.eye(circuit.nodes) - omega / omega.sum()
    return centring @ np.linalg.pinv(matrix, 1e-12) @ centring.T


@pytest.mark.parametrize("grounded", [False, True])
@pytest.mark.parametrize(("kind", "close"), [(Dense, 1e-10), (Sparse, 1e-10), (Swept, 1e-4)])
def test_each_inverse_is_the_covariance(kind, close, grounded, monkeypatch):
    monkeypatch.setattr("engine.links.design.swept._BLOCK", 16)
    monkeypatch.setattr("engine.links.design.triangular._BATCH", 16)
    circuit = random_circuit(1, 40, 30, grounded)
    inverse = kind(circuit, circuit.items, Meter(), *[lambda _: None] * (kind is Swept))
    sigma = covariance(circuit)
    assert inverse.columns(np.arange(40)) == pytest.approx(sigma, abs=close)
    assert inverse.times(np.eye(40)) == pytest.approx(sigma, abs=close)
    slowest = np.linalg.eigvals(sigma * circuit.importance).real.max()
    assert inverse.objective() == pytest.approx(slowest, rel=max(close, 1e-6))
    if kind is not Swept:
        assert inverse.variances == pytest.approx(sigma.diagonal(), abs=close)


@pytest.mark.parametrize("grounded", [False, True])
def test_a_shifted_factor_and_an_iteration_give_their_inverses(grounded):
    circuit, nodes = random_circuit(2, 40, 30, grounded), np.arange(40)
    sigma = covariance(circuit)
    shift = 0.9 / np.linalg.eigvals(sigma * circuit.importance).real.max()
    shifted = Sparse(circuit, circuit.items, Meter(), shift).columns(nodes)
    assert shifted == pytest.approx(covariance(circuit, shift), abs=1e-8)
    rough = Iterated(circuit, circuit.items, Meter()).columns(nodes)
    assert rough == pytest.approx(sigma, abs=0.03 * sigma.max())


@pytest.mark.parametrize("losses", [Losses.NONE, Losses.ANY_LINK])
@pytest.mark.parametrize("seed", range(4))
def test_a_link_is_dropped_exactly_if_enough_paths_are_left(seed, losses):
    circuit = random_circuit(seed, 12, 14, losses=losses)
    order, left = np.random.default_rng(seed).permutation(circuit.size), set(range(circuit.size))

    def holds(links):
        graph = nx.MultiGraph([(circuit.items.first[at], circuit.items.second[at]) for at in links])
        return (
            len(graph) == 12 and nx.is_connected(graph) and not (losses and nx.has_bridges(graph))
        )

    for link in order.tolist():
        left -= {link} if holds(left - {link}) else set()
    needed = np.zeros(circuit.size, bool)
    dropped = droppable(circuit, circuit.pool, order, np.inf, 1, needed)
    assert set(range(circuit.size)) - set(dropped) == left == set(np.flatnonzero(needed))


def test_the_best_tree_among_equal_pairs_is_a_star():
    result = engine.add_links(list("abcdefghijklmn"), 13, keep="none")
    assert max(np.diff(result.network.weights.indptr)) == 13
    assert result.objective == pytest.approx(
        12 + 1 / 14
    )  # The eigenvalues are 1, 12 times, and 14.


def test_as_many_links_as_nodes_survive_a_loss_only_as_a_ring():
    result = engine.add_links(list("abcdefghijkl"), 12, keep="none", spare=1)
    assert set(np.diff(result.network.weights.indptr)) == {2}
    assert result.objective == pytest.approx((12**2 - 1) / 6)  # that of a path


@pytest.mark.parametrize("leaves", [7, 39])
def test_a_star_survives_a_loss_once_its_leaves_are_paired(leaves):
    enough = (leaves + 1) // 2
    with pytest.raises(engine.InputError, match=f"it takes {enough} links .* Ask for {enough} "):
        engine.add_links(engine.generate(f"star:{leaves + 1}"), 3, spare=1)


def test_a_ring_is_found_among_many_names_with_no_time_to_search():
    names = [f"n{number}" for number in range(120)]
    result = engine.add_links(names, 120, spare=1, time_limit=0)
    assert result.objective == pytest.approx((120**2 - 1) / 6)


@pytest.mark.extended
def test_no_design_among_equal_pairs_converges_more_slowly_than_a_star():
    names = [f"n{number}" for number in range(50)]
    assert engine.add_links(names, 75, criterion="convergence").rate >= 1 - 1e-9


@pytest.mark.extended
def test_a_large_tolerance_with_a_spare_is_not_overshot():
    asked = {"leader_error": 2, "cost": "price", "link_cost": "price", "criterion": "worst"}
    survey = engine.generate("survey:n=450")
    result = engine.add_links(survey, tolerance=7, keep="none", spare=1, **asked)
    assert 0.9 * 7 < result.error <= 7


@pytest.mark.parametrize(
    ("asked", "said"),
    [
        ({"count": 2}, "2 links are too few: it takes 3 links to join all the nodes. Ask for 3"),
        ({"budget": 2.5, "link_cost": 1}, "A budget of 2.5 is too small: it takes 3 to join"),
        ({"count": 4, "spare": 1}, "link between 'c' and 'd': no candidate offers the node 'd'"),
        (
            {"target": 1, "criterion": "worst", "leaders": "a", "kappa": 1},
            "2.66667, at the node 'd'",
        ),
    ],
)
def test_a_refusal_says_what_stands_in_the_way(asked, said):
    with pytest.raises(engine.InputError, match=said):
        engine.add_links(b"from,to\na,b\nb,c\na,c\nc,d\n", keep="none", **asked)


@pytest.mark.extended
def test_greedy_does_not_spend_a_shared_budget_on_leaders_alone(monkeypatch):
    """With no search, it must still match a fixed sum for leaders, and the rest on links."""
    for name in ("DESIGN_ANNEALING", "DESIGN_SEARCH_A_NODE"):
        monkeypatch.setattr(f"engine.model.work.quotas.{name}", 1e-6)
    survey, asked = engine.generate("survey:n=420"), {"keep": "none", "link_cost": "price"}
    leaders = engine.select(survey, budget=50_000, cost="price", leader_error=2, method="greedy")
    apart = engine.add_links(survey, budget=130_000, leaders_from=leaders, leader_error=2, **asked)
    together = engine.add_links(survey, budget=180_000, cost="price", leader_error=2, **asked)
    assert together.objective < 1.03 * apart.objective
    assert len(together.bought) < 0.45 * survey.nodes
