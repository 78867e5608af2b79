"""Every question on both sides of each threshold, against direct inversion and brute force.

The thresholds are shrunk, so that 36 nodes go the way of thousands. Only seven nodes may lead.
"""

import math
import sys
from functools import cache
from importlib import import_module
from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest
from scipy.linalg import block_diag

import engine
from benchmarks.thresholds.table import NODES, THRESHOLDS
from engine.criteria.worst.model import WorstModel
from engine.exact.branching import HeatTree, OverlapTree
from engine.exact.cover import CoverTree
from engine.model.criteria import CRITERIA
from engine.model.settings import Settings
from engine.model.work import quotas
from engine.plans.best_so_far import BestSoFar
from engine.plans.brute_force import BruteForce
from engine.solver.requests import checked_problem
from tests import oracles
from tests.criteria.test_every_criterion import CLOSE, DEFINITIONS, GOALS, every_goal
from tests.pairwise import pairwise

N, COUNT = 36, 3
FAMILIES = (
    nx.grid_2d_graph(6, 6),
    nx.cycle_graph(N),
    nx.barabasi_albert_graph(N, 2, seed=1),
    nx.random_geometric_graph(N, 0.3, seed=2),
    nx.random_labeled_tree(N, seed=1),
)
# A network of each of these sizes is the first beyond some threshold. That of 1 is beyond none.
SIZES = sorted({1, *(each.sides[1] for each in THRESHOLDS if each.counts == NODES)})
SKETCH = "linalg.backends.MOST_MEMORY"
SPARSE = "linalg.backends.MOST_DENSE"
BOUNDS = {
    ("variance", 0): ("spectral", "heat", "overlap"),
    ("variance", 1): ("spectral", "heat", "overlap"),
    ("worst", 0): ("spectral", "heat", "cover"),
    ("worst", 1): ("spectral", "heat", "cover"),
    ("convergence", 0): ("spectral", "heat", "cover"),
}


class Case:
    """The bits of its number say: noise-free, an importance, components, a required leader."""

    def __init__(self, number, criterion, spare, eligible=None):
        rng, self.criterion, self.spare = np.random.default_rng(number), criterion, spare
        noise_free, weighted, self.pieces, requires = (number >> bit & 1 for bit in range(4))
        graphs = [FAMILIES[number % len(FAMILIES)], *[nx.path_graph(5)] * self.pieces]
        blocks = [oracles.weighted(each, number, number % 3).weights.toarray() for each in graphs]
        self.network = oracles.from_dense(block_diag(*blocks))
        self.n = n = self.network.nodes
        self.eligible = list(eligible or rng.permutation(N)[: 7 - 2 * self.pieces].tolist())
        self.eligible += [N, N + 2, N + 3] * self.pieces
        self.count = COUNT + self.pieces * (1 + spare)
        self.kappa = None if noise_free else 10 ** rng.uniform(-0.5, 1, n)
        self.omega = rng.uniform(0.2, 5, n) * (rng.random(n) < 0.5) if weighted else np.ones(n)
        self.omega[-1] = 1
        self.costs = rng.choice([1.0, 1.5, 2.5], n)
        required = self.eligible[:requires]
        self.options = {"criterion": criterion, "spare": spare, "components": "all"}
        self.options |= {"eligible": np.isin(range(n), self.eligible) * 1.0, "require": required}
        self.options |= {"importance": self.omega} if weighted else {}
        self.options |= {"mode": "noise-free"} if noise_free else {"kappa": self.kappa}
        self.intact, sizes = cache(self._intact), range(1, len(self.eligible) + 1)
        self.sets = [
            each
            for size in sizes
            for each in combinations(sorted(self.eligible), size)
            if set(required) <= set(each)
        ]
        self.counted = [each for each in self.sets if len(each) == self.count]
        self.budget = 0.5 + min(self.cost(each) for each in self.counted if self._is_enough(each))

    def _is_enough(self, leaders, least=None):
        first = sum(node < N for node in leaders)
        return min([first, len(leaders) - first][: 1 + self.pieces]) >= (least or 1 + self.spare)

    def _intact(self, leaders):
        if not self._is_enough(leaders, 1):
            return math.inf
        sigma = oracles.covariance(self.network, leaders, self.kappa)
        return DEFINITIONS[self.criterion](sigma, self.omega)

    def value(self, leaders):
        if not self.spare:
            return self.intact(leaders)
        return max(map(self.intact, combinations(leaders, len(leaders) - 1)))

    def cost(self, leaders):
        return self.costs[list(leaders)].sum()

    def leaders_of(self, result):
        """Those of the result, once its objective is known to be theirs."""
        leaders = tuple(map(int, result.leaders))
        margin = max(1e-6 * result.objective, 2 * result.objective_error)
        assert result.objective == pytest.approx(self.value(leaders), abs=margin)
        return leaders

    def select(self, claims, by_budget, **more):
        """The result and the optimum, once everything that was claimed is known to be true."""
        asked = {"budget": self.budget, "cost": self.costs} if by_budget else {"count": self.count}
        affordable = [each for each in self.sets if self.cost(each) <= self.budget]
        allowed = affordable if by_budget else self.counted
        claims.clear()
        result = engine.select(self.network, **asked, **self.options, **more)
        optimum = min(map(self.value, allowed))
        floors = [floor for nodes, spare, floor in claims if (nodes, spare) == (self.n, self.spare)]
        assert self.leaders_of(result) in allowed
        assert result.certified != bool(result.objective_error)
        assert max([*floors, result.lower_bound * result.certified]) <= optimum * (1 + 1e-8)
        assert not result.optimal or result.objective == pytest.approx(optimum, **CLOSE)
        return result, optimum

    def reach(self, by_cost):
        """Ask for a tolerance, or a rate, that few sets of `count` leaders reach."""
        level = 1.02 * min(map(self.value, self.counted))
        mean = level / self.omega.sum() if self.criterion == "variance" else level
        is_time = CRITERIA[self.criterion].is_time
        asked = {"target_rate": 1 / level} if is_time else {"tolerance": math.sqrt(mean / 2)}
        asked |= {"cost": self.costs} if by_cost else {}
        result = engine.select(self.network, **asked, **self.options)
        assert (leaders := self.leaders_of(result)) in self.sets
        assert self.value(leaders) <= level * (1 + 1e-8)
        price = self.cost if by_cost else len
        least = price(next(s for s in sorted(self.sets, key=price) if self.value(s) <= level))
        assert (result.cheapest_possible if by_cost else result.fewest_possible) <= least + 1e-9


@pytest.fixture
def claims(monkeypatch):
    """Each floor that is proved. A result hides one that is too high, by capping it at J."""
    found, prove = [], BestSoFar.prove

    def noting(best, floor):
        found.append((best.problem.nodes, best.problem.settings.spare, floor))
        prove(best, floor)

    monkeypatch.setattr(BestSoFar, "prove", noting)
    return found


@pytest.fixture
def shrink(monkeypatch):
    """Shrinks the thresholds that it is given, in each module that has imported them too.

    The quotas are so small that no set is enumerated, and the bounds have to do the work.
    """
    little = {"EASY": -1, "PROOF": 0, "COVER": 0.03, "PEAK_SEARCH": 0.01, "SEARCH": 0.005}
    for name, work in (little | {"TARGET": 0.05, "COMPONENTS": 0.05}).items():
        monkeypatch.setattr(quotas, name, work)
    for row in CRITERIA.values():
        import_module(row.folder)
    modules = [vars(each) for name, each in sys.modules.items() if name.startswith("engine.")]

    def apply(thresholds):
        for each in thresholds:
            name, value = each.path.rpartition(".")[2], each.value
            for names in modules:
                if names.get(name) is value:
                    monkeypatch.setitem(names, name, each.shrunk)

    return apply


def passed_by(nodes, crowded):
    """The thresholds below a size. With `crowded`, those on everything but nodes too."""
    paths = {each.path for each in THRESHOLDS if each.counts == NODES and each.sides[1] <= nodes}
    if crowded:  # Between the two thresholds of the back ends, either may be the cheaper.
        paths |= {SPARSE} if "linalg.backends.ALWAYS_DENSE" in paths else set()
        paths |= {each.path for each in THRESHOLDS if each.counts != NODES} - {SKETCH}
    return [each for each in THRESHOLDS if each.path in paths]


def test_the_cases_are_short_of_each_threshold_on_nodes_and_beyond_it_when_shrunk():
    assert all(nx.is_connected(graph) and len(graph) == N for graph in FAMILIES)
    on_nodes = [each for each in THRESHOLDS if each.counts == NODES]
    assert max(each.shrunk for each in on_nodes) < N < min(each.sides[0] for each in on_nodes)


def sweep_cases():
    """Every size with every goal. Without --all, each goal runs at only one size."""
    quick = set(zip(SIZES[::-3], GOALS, strict=False))
    for nodes, goal in product(SIZES, GOALS):
        yield pytest.param(
            nodes, *goal, marks=() if (nodes, goal) in quick else pytest.mark.extended
        )


@pytest.mark.parametrize(("nodes", "criterion", "spare"), list(sweep_cases()))
def test_every_answer_is_true_at_each_size(shrink, claims, nodes, criterion, spare):
    turn = SIZES.index(nodes)
    shrink(passed_by(nodes, crowded=False))
    Case(turn, criterion, spare).select(claims, by_budget=turn % 3 == 0)
    shrink(passed_by(nodes, crowded=True))
    opposite = Case(turn ^ 15, criterion, spare)
    opposite.select(claims, by_budget=turn % 3 != 0)
    opposite.reach(by_cost=turn % 3 == 1)


@pairwise(nodes=[1, 601, SIZES[-1]], goal=GOALS)
def test_each_bound_stays_below_the_optimum(shrink, claims, nodes, goal):
    criterion, spare = goal
    shrink(passed_by(nodes, crowded=nodes > 1))
    for turn, bound in enumerate(BOUNDS[criterion, spare]):
        for number in (turn, 3 - turn + 8):
            case = Case(number, criterion, spare)
            result, optimum = case.select(claims, number > 3, method="degree", bound=bound)
            assert result.bound == bound
            assert result.lower_bound > optimum / 100


@every_goal
def test_auto_reports_a_real_bound_where_nothing_is_enumerated(shrink, claims, criterion, spare):
    shrink(passed_by(SIZES[-1], crowded=True))
    results = [Case(number, criterion, spare).select(claims, False)[0] for number in range(4)]
    assert not any("branching" in {stage.name for stage in each.stages} for each in results)
    assert {each.bound for each in results} & {"spectral", "heat", "cover"}
    assert claims


@pairwise(
    by_budget=[False, True],
    criterion_and_tree=[
        ("variance", OverlapTree),
        ("variance", HeatTree),
        ("worst", CoverTree),
        ("convergence", CoverTree),
    ],
)
def test_each_tree_branches_its_way_to_the_optimum(
    shrink, claims, monkeypatch, criterion_and_tree, by_budget
):
    criterion, tree = criterion_and_tree
    shrink(passed_by(1 if tree is OverlapTree else SIZES[-1], crowded=False))
    monkeypatch.setattr(
        "engine.exact.branching.expected_work", lambda sets: 0 if sets.only_set else math.inf
    )
    steps, step = [], tree.step
    monkeypatch.setattr(tree, "step", lambda *given: steps.append(step(*given)))
    for number in (0, 11):
        result, _ = Case(number, criterion, 0).select(claims, by_budget, time_limit=20)
        assert result.optimal
    assert steps


@pytest.mark.parametrize("by_budget", [False, True])
def test_a_sketch_estimates_the_variance_and_proves_nothing(shrink, claims, by_budget):
    shrink(THRESHOLDS)
    for number, spare in ((0, 0), (3, 1), (9, 1), (10, 0)):
        result, _ = Case(number, "variance", spare).select(claims, by_budget)
        assert result.objective_error > 0
        assert not result.optimal


# With None the eligible nodes are scattered, and with range(5) they lie side by side.
@pairwise(eligible=[None, range(5)], by_budget=[False, True], spare=[0, 1])
def test_the_worst_node_on_a_sample_finds_the_best_of_a_few_eligible_nodes(
    shrink, claims, monkeypatch, eligible, by_budget, spare
):
    shrink(passed_by(6_001, crowded=True))
    monkeypatch.setattr(quotas, "PEAK_SEARCH", 0.05)
    sizes, grown = [], WorstModel.grown
    monkeypatch.setattr(
        WorstModel,
        "grown",
        lambda model, more: sizes.append(len(model.nodes)) or grown(model, more),
    )
    for number in (0, 1, 2, 3, 9):
        case = Case(number, "worst", spare, eligible)
        case.select(claims, by_budget, method="greedy", bound="heat")
        result, optimum = case.select(claims, by_budget, method="search", bound="heat")
        assert result.objective == pytest.approx(optimum, **CLOSE)
    assert 0 < min(sizes) < N


@pytest.mark.parametrize("time_limit", [None, 60])
def test_the_worst_node_gets_more_leaders_than_its_usual_sample_holds(shrink, time_limit):
    shrink(passed_by(6_001, crowded=True))
    count = 7 if time_limit is None else 20  # With no time limit, half the sample is refused.
    asked = {"criterion": "worst", "method": "swap", "bound": "none", "time_limit": time_limit}
    assert len(engine.select(engine.generate("star:36"), count, **asked).leaders) == count


@pytest.mark.parametrize("criterion", ["worst", "convergence"])
@pytest.mark.parametrize("method", ["auto", "degree"])
def test_the_only_allowed_set_is_optimal_with_no_dense_inverse(monkeypatch, criterion, method):
    monkeypatch.delattr(BruteForce, "values")
    network, two = engine.generate("path:3001"), (np.arange(3_001) < 2) * 1.0
    result = engine.select(network, 2, eligible=two, criterion=criterion, method=method)
    assert result.optimal
    assert result.lower_bound == result.objective


@pytest.mark.parametrize("criterion", ["worst", "convergence"])
def test_bounding_many_given_leaders_does_not_search_for_others(shrink, monkeypatch, criterion):
    shrink(passed_by(6_001, crowded=True))
    monkeypatch.delattr(f"engine.criteria.{criterion}.choosing.searched")
    network = Case(0, criterion, 0).network
    result = engine.evaluate(network, range(35), criterion=criterion, mode="noise-free")
    # The follower's variance is 1 over its degree: 2 in this corner, and 4 at the most.
    assert result.objective == pytest.approx(1 / 2)
    assert result.lower_bound == pytest.approx(1 / 4)


def test_with_a_time_limit_convergence_takes_more_leaders_than_it_has_modes_for(shrink):
    shrink(passed_by(6_001, crowded=True))
    case = Case(0, "convergence", 0)
    asked = {"criterion": "convergence", "kappa": case.kappa, "method": "swap", "bound": "none"}
    with pytest.raises(engine.InputError, match="or give a time limit"):
        engine.select(case.network, 20, **asked)
    result = engine.select(case.network, 20, time_limit=60, **asked)
    assert len(case.leaders_of(result)) == 20
    assert "so the variance chose the leaders" in " ".join(result.notices)


@pytest.mark.parametrize(
    ("nodes", "asked"),
    [
        (500, {"bound": "cr2", "mode": "noise-free"}),
        (1_500, {"bound": "overlap"}),
        (3_000, {"bound": "cr1"}),
        (3_000, {"bound": "tight"}),
        (3_000, {"bound": "spectral", "important": ["1", "2"]}),
        (3_000, {"method": "exact"}),
    ],
)
def test_a_named_bound_or_method_is_refused_just_beyond_its_size(nodes, asked):
    checked_problem(engine.generate(f"path:{nodes}"), Settings(**asked))
    with pytest.raises(engine.InputError, match=f"at most {nodes:,} nodes"):
        engine.select(engine.generate(f"path:{nodes + 1}"), 2, **asked)
