"""Cases in which a search can stall, or a linear program break down."""

import networkx as nx
import numpy as np
import pytest

import engine
from engine.bounds.cover.program import Program, ProgramError, Rows
from engine.heuristics.chains import evenly_along_chains
from engine.model.allowance import Count
from engine.model.posing.pose import pose
from engine.model.settings import Settings
from engine.model.work.progress import Monitor
from tests import oracles


def test_a_named_bound_leaves_the_optimum_among_very_uneven_weights():
    weights = 1e-6 * (1 - np.eye(5))
    weights[[0, 1, 3, 4], [1, 0, 4, 3]] = 1e6
    network, importance = oracles.from_dense(weights), np.array([1, 0.00126, 0, 0.116, 0.0214])
    asked = {"criterion": "convergence", "mode": "noise-free", "importance": importance}
    result = engine.select(network, 3, bound="cover", **asked)
    # Nodes 1, 4 and 5 lead, which leaves node 2 on its weight of 10⁶.
    assert result.objective == pytest.approx(0.00126 / 1e6, rel=1e-6, abs=0)
    assert result.certificate.name == "cover"


@pytest.mark.parametrize(
    ("criterion", "bound"),
    [("variance", "heat"), ("variance", "cr1"), ("worst", "spectral"), ("convergence", "cover")],
)
def test_the_leaders_do_not_depend_on_which_bound_is_named(criterion, bound):
    network = oracles.random_network(14, 3, decades=3)
    named = engine.select(network, 4, criterion=criterion, bound=bound)
    assert named.leaders == engine.select(network, 4, criterion=criterion).leaders
    assert named.certificate.name == bound


@pytest.mark.extended
@pytest.mark.parametrize(("nodes", "count"), [(600, 30), (256, 16)])
def test_leaders_on_a_ring_are_spaced_evenly(nodes, count):
    ring = engine.generate(f"ring:{nodes}")
    result = engine.select(ring, count, criterion="worst", mode="noise-free", bound="none")
    # Midway between two leaders that are d apart, two resistances of d/2 are in parallel.
    assert result.objective == pytest.approx(nodes / count / 4)


def test_spacing_follows_the_resistance_and_not_the_number_of_edges():
    graph = nx.cycle_graph(300)
    for first in range(200):
        graph.edges[first, first + 1]["weight"] = 2
    result = engine.select(graph, 20, criterion="worst", mode="noise-free", bound="none")
    assert result.objective == pytest.approx((200 / 2 + 100) / 20 / 4)


@pytest.mark.parametrize("kappa", [1e8, 1e16])
def test_the_cover_bound_takes_leaders_of_any_strength(kappa):
    lattice = engine.generate("lattice:12x12")
    result = engine.select(lattice, 2, important=["(1,6)", "(7,7)"], kappa=kappa, bound="cover")
    assert set(result.leaders) == {"(1,6)", "(7,7)"}
    assert result.objective == pytest.approx(2 / kappa, rel=1e-6, abs=0)
    assert 2 / (kappa + 4) * (1 - 1e-9) <= result.lower_bound <= result.objective


def test_a_row_that_highs_refuses_is_noticed():
    problem = pose(engine.generate("path:3"), Settings())
    program = Program(Count.of(problem, 1), Monitor(), np.arange(3))
    with pytest.raises(ProgramError):
        program.add_rows(Rows(np.array([[1e16, 0, 0]])), np.ones(1))


@pytest.mark.parametrize(
    "asked", [{"criterion": "worst"}, {"important": ["(1,6)", "(7,7)", "(9,9)"]}]
)
def test_a_program_that_breaks_down_leaves_a_bound_and_a_notice(monkeypatch, asked):
    def refuse(*_):
        raise ProgramError

    monkeypatch.setattr(Program, "add_rows", refuse)
    result = engine.select(
        engine.generate("lattice:12x12"), 2, method="greedy", bound="cover", **asked
    )
    assert 0 <= result.lower_bound < result.objective
    assert ProgramError.notice in result.notices


PIECES = nx.disjoint_union_all([nx.path_graph(36), nx.cycle_graph(18), nx.grid_2d_graph(4, 5)])


@pytest.mark.parametrize("criterion", ["worst", "convergence"])
def test_the_cover_bound_applies_to_components_that_are_too_large_for_every_set(criterion):
    asked = {"components": "all", "criterion": criterion}
    result = engine.select(PIECES, 7, bound="cover", **asked)
    best = engine.select(PIECES, 7, **asked)
    assert 0 < result.lower_bound <= best.objective * (1 + 1e-9)
    assert result.objective <= best.objective * (1 + 1e-9)


@pytest.mark.extended
def test_a_weak_bound_does_not_spoil_the_sharing_of_a_budget(small_quotas):
    graph = nx.disjoint_union_all([nx.path_graph(30), nx.cycle_graph(18), nx.grid_2d_graph(4, 5)])
    asked = {"budget": 16, "cost": np.random.default_rng(0).uniform(1, 5, 68), "components": "all"}
    named = engine.select(graph, bound="spectral", **asked)
    assert named.objective <= engine.select(graph, **asked).objective * (1 + 1e-9)
    assert named.bound == "spectral"


@pytest.mark.parametrize("turn", range(6))
def test_a_ring_is_spaced_evenly_wherever_its_first_leader_stands(turn):
    graph = nx.cycle_graph(60)
    for first in range(40):
        graph.edges[first, first + 1]["weight"] = 2
    problem = pose(engine.read(graph), Settings(mode="noise-free"))
    laplacian = nx.laplacian_matrix(graph).toarray()

    def worst(leaders):
        return np.linalg.inv(np.delete(np.delete(laplacian, leaders, 0), leaders, 1)).max()

    start = tuple(range(turn, turn + 4))
    found = evenly_along_chains(problem.network, Count.of(problem, 4), start, worst, 1, Monitor())
    assert worst(found) == pytest.approx((40 / 2 + 20) / 4 / 4)
