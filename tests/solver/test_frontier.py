"""Counts and budgets on one frontier: they agree, the bounds hold, and the log has each part."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import engine
from engine.model.allowance import PriceList
from engine.model.posing.pose import pose
from engine.model.settings import Settings
from engine.model.work import quotas
from engine.model.work.progress import Monitor
from engine.plans.frontier import Frontier
from engine.solver.components import component
from engine.solver.connected import ConnectedSolver
from tests import oracles
from tests.pairwise import only_with_all, pairwise


def union(*graphs):
    return oracles.weighted(nx.disjoint_union_all(graphs), 0, 0)


MIXED = union(nx.grid_2d_graph(6, 6), nx.path_graph(34), nx.cycle_graph(12), nx.path_graph(4))


@pytest.fixture
def little_work(small_quotas, monkeypatch):
    monkeypatch.setattr(quotas, "COMPONENTS", 1.0)
    monkeypatch.setattr(quotas, "TARGET", 2.0)


def one_too_expensive(network, price):
    costs = np.full(network.nodes, price)
    costs[5] = 1000
    return costs


def outcome(result):
    return result.leaders, result.objective, result.lower_bound, result.optimal


@pairwise(
    goal=[("variance", 0), ("variance", 1), ("worst", 0), ("convergence", 0)],
    components=["all", "largest"],
    price=[1.0, 0.1],
)
def test_a_count_and_its_budget_agree(little_work, goal, components, price):
    asked = {"criterion": goal[0], "spare": goal[1], "components": components}
    counted = engine.select(MIXED, 10, forbid=["5"], **asked)
    costs = one_too_expensive(MIXED, price)
    assert outcome(engine.select(MIXED, budget=10 * price, cost=costs, **asked)) == outcome(counted)


@pytest.mark.extended
def test_twenty_leaders_on_two_lattices_and_a_path():
    network = union(nx.grid_2d_graph(12, 12), nx.grid_2d_graph(8, 8), nx.path_graph(60))
    counted = engine.select(network, 20, forbid=["5"], components="all")
    bought = engine.select(
        network, budget=20, cost=one_too_expensive(network, 1.0), components="all"
    )
    assert outcome(bought) == outcome(counted)
    assert bought.objective <= 213.07
    assert bought.gap <= 0.013


@pytest.mark.parametrize("components", ["all", "largest"])
def test_a_target_at_one_price_takes_the_fewest_leaders(little_work, components):
    asked = {"components": components, "target": 110 if components == "all" else 19}
    fewest = engine.select(MIXED, **asked)
    cheapest = engine.select(MIXED, cost=np.full(MIXED.nodes, 2.5), **asked)
    assert cheapest.leaders == fewest.leaders
    assert cheapest.cheapest_possible == 2.5 * fewest.fewest_possible


def test_prices_that_differ_a_little_do_about_as_well_as_a_count(little_work):
    costs = np.random.default_rng(0).uniform(0.9, 1, MIXED.nodes)  # Any 12 nodes are affordable.
    counted = engine.select(MIXED, 12, components="all")
    bought = engine.select(MIXED, budget=12, cost=costs, components="all")
    assert bought.cost <= 12
    assert bought.objective <= 1.005 * counted.objective
    assert 0 < bought.lower_bound <= counted.objective


COSTS = {"whole": [2, 4, 6], "real": [0.7, 1.3, 2.9], "equal": [0.1], "wide": [1e-3, 1, 1e4]}


@pairwise(costs=COSTS, required=[(), ("0",)], seed=range(3))
def test_each_bound_on_a_frontier_holds_for_its_amount(small_quotas, costs, required, seed):
    network = oracles.random_network(8, seed)
    costs = np.random.default_rng(seed).choice(COSTS[costs], 8) * 1.0
    problem = pose(network, Settings(cost=costs, require=required))
    prices = PriceList.of(problem, by_cost=True)
    frontier = Frontier(ConnectedSolver(problem, Monitor(), "greedy"), prices, spreads_bounds=True)
    frontier.solve(prices.least + 2 * prices.typical)
    sets = [each for size in range(1, 9) for each in combinations(range(8), size)]
    for each in (each for each in sets if 0 in each or not required):
        bound = frontier.lower_bound(prices.cost(each))
        assert bound <= oracles.objective(network, each, network.degrees) * (1 + 1e-9)
    assert frontier.lower_bound(prices.least + 2.1 * prices.typical) > 0


@pairwise(costs=COSTS, listed=[8, 2], small=[32, 1])
def test_a_budget_on_components_against_brute_force(monkeypatch, little_work, costs, listed, small):
    monkeypatch.setattr(component, "_LISTED_NODES", listed)
    monkeypatch.setattr(component, "SMALL_NODES", small)
    network = oracles.weighted(nx.disjoint_union_all(map(nx.path_graph, (5, 3, 2))), 1, 1)
    costs = np.random.default_rng(1).choice(COSTS[costs], 10) * 1.0
    budget = costs[[0, 2, 5, 7, 8]].sum()
    result = engine.select(network, budget=budget, cost=costs, components="all")
    sets = [each for size in range(3, 11) for each in combinations(range(10), size)]
    optimum = min(
        oracles.objective(network, each, network.degrees)
        for each in sets
        if len(set(np.searchsorted([5, 8], each, "right"))) == 3
        and costs[list(each)].sum() <= budget * (1 + 1e-12)
    )
    assert result.cost <= budget * (1 + 1e-12)
    assert result.objective == pytest.approx(optimum)
    assert optimum / 2 <= result.lower_bound <= optimum * (1 + 1e-9)


def test_the_log_shows_each_components_plan_beside_the_whole(little_work, capsys):
    result = engine.select(MIXED, 10, components="all", verbose=True)
    inner = [stage for stage in result.stages if stage.part.startswith("component of '36' with ")]
    assert {"swap", "bound"} <= {stage.name for stage in inner}
    for stage in inner:
        assert (stage.part_objective or 0) < result.objective <= stage.objective
    assert result.stages[-1].part == ""
    assert f"  {inner[0].part}\n" in capsys.readouterr().err
    assert result.to_dict()["stages"][result.stages.index(inner[0])]["part"] == inner[0].part


def test_the_log_names_each_amount_that_a_target_tries(small_quotas):
    path = engine.generate("path:9")
    # Noise-free leaders at 2, 5 and 8 give J = 1 + 4/3 + 4/3 + 1, and two cannot come near it.
    result = engine.select(path, target=4.7, mode="noise-free", bound="overlap")
    assert len(result.leaders) == result.fewest_possible == 3
    assert {("missed", "trying 2 leaders"), ("reached", "trying 3 leaders")} <= {
        (s.name, s.part) for s in result.stages
    }
    assert (result.stages[-1].name, result.stages[-1].objective) == ("answer", result.objective)
    priced = engine.select(path, target=4.7, mode="noise-free", cost=[2] * 9)
    assert "trying a budget of 6" in {stage.part for stage in priced.stages}


def test_the_end_of_a_parts_share_of_the_time_is_no_stop():
    monitor = Monitor(time_limit=1000)
    with monitor.part("a component", share=0):
        assert monitor.should_stop()
        assert monitor.interrupted
    assert not monitor.interrupted
    with monitor.part("one leader fewer"):
        assert not monitor.may_begin(10_000)
    assert monitor.interrupted


def test_a_cheaper_answer_that_turns_up_during_the_proof_is_kept():
    asked = {"cost": [4, 7, 9, 6, 8, 7], "mode": "noise-free", "method": "degree"}
    result = engine.select(engine.generate("path:6"), target=9, **asked)
    solved = [stage for stage in result.stages if stage.name == "leaders"]
    assert result.objective == pytest.approx(1 + 2 + 3 + 1 + 2)  # node 4 alone
    assert (result.leaders, len(solved) > 1) == (("4",), True)


def test_the_cheapest_possible_tells_large_costs_apart():
    costs = [9e9, 4e9, 4e9 + 1, 4e9 + 9, 9e9]
    result = engine.select(engine.generate("path:5"), target=7, cost=costs, mode="noise-free")
    assert result.cost == result.cheapest_possible == 4e9  # Node 2 gives 1 + 1 + 2 + 3.


def test_a_target_with_a_spare_and_costs_is_reached_on_small_components_with_no_time():
    network = union(nx.path_graph(3), nx.path_graph(6))
    asked = {"criterion": "worst", "spare": 1, "mode": "noise-free", "components": "all"}
    costs = [2, 1, 4, 7, 6, 9, 2, 1, 1]
    result = engine.select(network, target=1.1, cost=costs, time_limit=0, **asked)
    leaders = set(map(int, result.leaders))
    assert max(oracles.covariance(network, leaders - {lost}).max() for lost in leaders) <= 1.1


def many_small_trees(number):
    rng = np.random.default_rng(0)
    graphs = [nx.path_graph(int(size)) for size in rng.integers(2, 7, number)]
    network = oracles.weighted(nx.disjoint_union_all(graphs), 0, 1)
    return network, rng.uniform(1, 5, network.nodes)


def test_a_target_on_many_small_components_is_settled_in_few_solves():
    network, costs = many_small_trees(150)
    reachable = engine.select(network, budget=500, cost=costs, components="all")
    result = engine.select(network, target=reachable.objective, cost=costs, components="all")
    assert result.cheapest_possible == result.cost == pytest.approx(reachable.cost)
    assert sum(stage.name in ("reached", "missed") for stage in result.stages) < 40


def test_a_budget_on_small_components_is_optimal_even_with_no_time():
    network, costs = many_small_trees(20)
    patient, hurried = (
        engine.select(network, budget=70, cost=costs, components="all", time_limit=limit)
        for limit in (None, 0)
    )
    assert hurried.optimal
    assert hurried.leaders == patient.leaders


@pytest.mark.parametrize("asked", [{"time_limit": 0}, {"method": "greedy", "bound": "spectral"}])
def test_a_budget_on_large_components_has_at_least_a_bound_from_the_degrees(asked):
    network = union(*[nx.cycle_graph(40)] * 3)
    costs = np.random.default_rng(0).uniform(1, 2, 120)
    result = engine.select(network, budget=12, cost=costs, components="all", **asked)
    assert 120 / 4 <= result.lower_bound < result.objective  # Σᵢᵢ ≥ 1/(dᵢ + κᵢ) = 1/4


def at_the_sharing(news):
    return news.stage.startswith("Sharing")


@pytest.mark.parametrize("goal", [{"count": 12}, {"budget": 12, "cost": 1 + np.arange(86) % 3}])
def test_a_stop_while_the_amount_is_first_shared_still_gives_leaders(goal):
    result = engine.select(MIXED, components="all", progress=at_the_sharing, **goal)
    leaders = list(map(int, result.leaders))
    assert result.stopped
    assert result.objective == pytest.approx(oracles.objective(MIXED, leaders, MIXED.degrees))


@pytest.mark.parametrize("bound", ["auto", "spectral"])
def test_a_bound_that_a_stop_left_empty_asks_for_time_and_not_for_another_bound(bound):
    network = union(nx.path_graph(40), nx.path_graph(50))
    result = engine.select(network, 10, components="all", bound=bound, progress=at_the_sharing)
    (notice,) = (each for each in result.notices if "proves nothing" in each)
    assert notice.endswith("Give the work more time.")


@pytest.mark.parametrize("seed", [0, *only_with_all(1, 2)])
def test_the_method_exact_proves_a_budget_at_real_prices(monkeypatch, seed):
    monkeypatch.setattr(component, "SMALL_NODES", 1)
    network = oracles.weighted(nx.disjoint_union_all(map(nx.path_graph, (9, 8, 7))), seed, 1)
    costs = np.random.default_rng(seed).uniform(1, 1.05, 24)
    asked = {"budget": 7.15, "cost": costs, "components": "all"}
    exact = engine.select(network, method="exact", **asked)
    monkeypatch.setattr(component, "SMALL_NODES", 9)
    monkeypatch.setattr(component, "_LISTED_NODES", 9)  # Every set of each component is tried.
    assert exact.optimal
    assert exact.objective == pytest.approx(engine.select(network, **asked).objective)
