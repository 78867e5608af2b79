"""Known answers: even spacing, the tables of the cover bound and of budgets, and wide weights."""

import math
from itertools import combinations

import cvxpy as cp
import numpy as np
import pytest

import engine
from benchmarks.measure import cases
from engine.criteria.convergence.packing import packing_bound
from engine.model.posing.pose import pose
from engine.model.settings import Settings
from engine.model.work import quotas
from engine.model.work.progress import Monitor
from tests import oracles
from tests.pairwise import only_with_all


@pytest.mark.parametrize(("nodes", "count"), [(60, 30), (120, 30)])
def test_leaders_on_a_ring_are_evenly_spaced(nodes, count):
    ring = engine.generate(f"ring:{nodes}")
    result = engine.select(ring, count, mode="noise-free", criterion="convergence")
    assert result.rate == pytest.approx(2 - 2 * math.cos(math.pi * count / nodes))
    assert result.optimal


def test_a_long_path_is_proved_by_pockets_that_share_no_node():
    path = engine.generate("path:330")
    result = engine.select(path, 40, mode="noise-free", criterion="convergence")
    # 41 pockets of 8 nodes fit, and 40 leaders can leave no longer stretch than that.
    assert result.rate == pytest.approx(2 - 2 * math.cos(math.pi / 9))
    assert (result.optimal, result.stages[-1].name) == (True, "pockets")


@pytest.mark.parametrize("seed", range(30))
def test_such_pockets_never_prove_too_much(seed):
    network = oracles.random_network(8, seed, seed % 4, [0, 0.1, 0.4][seed % 3])
    omega, count = np.random.default_rng(seed).choice([0, 1, 5.0], 8) + np.eye(8)[0], 1 + seed % 3
    scales = np.sqrt(np.outer(omega, omega))
    sigmas = (oracles.covariance(network, each) for each in combinations(range(8), count))
    optimum = min(np.linalg.eigvalsh(sigma * scales)[-1] for sigma in sigmas)
    problem = pose(network, Settings(mode="noise-free", criterion="convergence", importance=omega))
    for known in (optimum + 1e-9, 3 * optimum + 1e-9):
        assert packing_bound(problem, count, known, Monitor(None)) <= optimum * (1 + 1e-9) + 1e-14


@pytest.mark.parametrize("place", [0, *only_with_all(4, 5)])
def test_the_worst_node_is_proved_where_the_table_proves_it(place):
    row = cases("cover.tsv")[place]
    assert row["cover"] == row["best"]
    asked = {"mode": row["mode"], "criterion": "worst", "spare": int(row["spare"])}
    result = engine.select(engine.generate(row["source"]), int(row["leaders"]), **asked)
    assert result.objective <= float(row["best"]) * 1.0001
    assert result.optimal


def test_a_budget_reaches_the_table():
    row = cases("budget.tsv")[3]
    lattice, tiers = engine.generate(row["source"]), 2.0 ** (np.arange(900) % 3)
    result = engine.select(lattice, budget=float(row["budget"]), cost=tiers)
    assert result.objective <= float(row["best"]) * 1.002
    assert 0.997 * float(row["bound"]) <= result.lower_bound <= float(row["best"])


def test_equal_costs_give_what_a_count_gives():
    lattice = engine.generate("lattice:30x30")
    bought, counted = engine.select(lattice, budget=6, cost=[1] * 900), engine.select(lattice, 6)
    assert (bought.leaders, bought.gap) == (counted.leaders, counted.gap)


def test_cr1_under_a_budget_is_the_convex_optimum():
    network, costs = oracles.random_network(8, seed=2), np.array([1, 2, 4, 1, 2, 4, 1, 2.5])
    x = cp.Variable(8)
    matrix = network.laplacian.toarray() + cp.diag(cp.multiply(network.degrees, x))
    optimum = cp.Problem(cp.Minimize(cp.tr_inv(matrix)), [x >= 0, x <= 1, costs @ x <= 5]).solve()
    result = engine.select(network, budget=5, cost=costs, method="greedy", bound="cr1")
    assert result.lower_bound == pytest.approx(optimum, rel=1e-3)


def test_the_cover_bound_closes_the_gap_where_few_nodes_count():
    lattice, important = engine.generate("lattice:20x20"), ["(2,3)", "(9,17)", "(18,6)", "(15,15)"]
    asked = {"mode": "noise-free", "important": important, "method": "swap"}
    heat, cover = (engine.select(lattice, 3, bound=name, **asked) for name in ("heat", "cover"))
    assert 0 <= cover.gap < 0.03 < heat.gap


@pytest.mark.parametrize("spare", [0, 1])
@pytest.mark.parametrize("seed", range(6))
def test_the_cover_bound_holds_with_weights_over_ten_decades(monkeypatch, spare, seed):
    monkeypatch.setattr(quotas, "EASY", -1)
    monkeypatch.setattr(quotas, "COVER", 0.3)
    network = oracles.random_network(7, seed, 10)

    def worst(leaders):
        rests = combinations(leaders, len(leaders) - spare)
        return max(oracles.rational_objective(network, rest, combine=max) for rest in rests)

    asked = {"mode": "noise-free", "criterion": "worst", "spare": spare}
    result = engine.select(network, 3, method="degree", bound="cover", **asked)
    optimum = min(map(worst, combinations(range(7), 3)))
    assert result.objective == pytest.approx(worst(tuple(map(int, result.leaders))), rel=1e-9)
    assert 0.9 * optimum <= result.lower_bound <= optimum * (1 + 2e-9)
