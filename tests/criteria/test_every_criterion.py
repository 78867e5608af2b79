"""Every row of the table of criteria against brute force: with a spare, a budget and in pieces."""

import math
from functools import cache
from itertools import combinations

import numpy as np
import pytest
from scipy.linalg import block_diag
from scipy.sparse.csgraph import connected_components

import engine
from engine.model.criteria import CRITERIA
from engine.model.work import quotas
from engine.solver.components import component
from tests import oracles
from tests.pairwise import pairwise

# A new row fails here until its definition is added, as a function of Σ and ω.
DEFINITIONS = {
    "variance": lambda sigma, omega: sigma.diagonal() @ omega,
    "worst": lambda sigma, omega: (sigma.diagonal() * omega).max(),
    "convergence": lambda sigma, omega: np.linalg.eigvalsh(sigma * np.sqrt(np.outer(omega, omega)))[
        -1
    ],
}
GOALS = [(name, spare) for name, row in CRITERIA.items() for spare in range(1 + row.takes_spare)]
every_goal = pytest.mark.parametrize(("criterion", "spare"), GOALS)
CLOSE = {"rel": 1e-6, "abs": 1e-12}


class Case:
    """A seeded problem. Its seed decides the mode, constraints, importance and costs."""

    def __init__(self, seed, criterion, spare, pieces=False):
        rng, self.spare, self.definition = (
            np.random.default_rng(seed),
            spare,
            DEFINITIONS[criterion],
        )
        sizes = [rng.integers(3, 5), rng.integers(5, 7)] if pieces else [rng.integers(7, 10)]
        decades = [1, 0, 4][seed % 3]
        blocks = [
            oracles.random_network(size, seed, decades, 0.15).weights.toarray() for size in sizes
        ]
        self.network = oracles.from_dense(block_diag(*blocks))
        self.n = n = self.network.nodes
        self.numbers = connected_components(self.network.weights)[1]
        self.kappa = 10 ** rng.uniform(-0.5, 1, n) if seed % 2 else None
        self.omega = (
            np.ones(n) if seed % 4 < 2 else 10 ** rng.uniform(-1, 1, n) * (rng.random(n) < 0.7)
        )
        self.omega[[0, -1]] = 1
        self.require, self.forbid = [n - 1][: seed % 3 == 0], [n - 2][: seed % 5 < 2]
        self.count = len(sizes) * (1 + spare) + int(rng.integers(3))
        self.costs = rng.choice(
            [[1, 2, 4], [0.1, 0.2, 0.7], [0, 1.5, 2.25]][seed % 3], n, p=[0.2, 0.4, 0.4]
        )
        self.options = {"criterion": criterion, "spare": spare, "components": "all"}
        self.options |= {"require": self.require, "forbid": self.forbid, "importance": self.omega}
        self.options |= {"mode": "noise-free"} if self.kappa is None else {"kappa": self.kappa}
        self.intact = cache(self._intact)
        free = [node for node in range(n) if node not in self.require + self.forbid]
        rests = (rest for size in range(len(free) + 1) for rest in combinations(free, size))
        self.sets = [each for rest in rests if (each := tuple(sorted((*self.require, *rest))))]
        # The budget is what some set costs, so that it can be met exactly.
        enough = [
            each for each in self.sets if len(each) == self.count and self.is_led(each, 1 + spare)
        ]
        self.budget = self.cost(enough[rng.integers(len(enough))])

    def is_led(self, leaders, least=1):
        return (
            np.bincount(self.numbers[list(leaders)], minlength=self.numbers.max() + 1).min()
            >= least
        )

    def _intact(self, leaders):
        if not self.is_led(leaders):
            return math.inf
        return max(
            self.definition(oracles.covariance(self.network, leaders, self.kappa), self.omega), 0
        )

    def losses(self, leaders):
        return [self.intact(tuple(node for node in leaders if node != lost)) for lost in leaders]

    def value(self, leaders):
        return max(self.losses(leaders)) if self.spare else self.intact(leaders)

    def cost(self, leaders):
        return sum(self.costs[list(leaders)].tolist())

    def allowed(self, result):
        if result.budget is None:
            return [each for each in self.sets if len(each) == len(result.leaders)]
        return [each for each in self.sets if self.cost(each) <= result.budget + 1e-13]

    def select(self, by_budget, **more):
        asked = {"budget": self.budget, "cost": self.costs} if by_budget else {"count": self.count}
        return self.check(engine.select(self.network, **asked, **self.options, **more))

    def check(self, result):
        leaders, allowed = tuple(map(int, result.leaders)), self.allowed(result)
        optimum = min(map(self.value, allowed))
        assert leaders in allowed
        assert result.objective == pytest.approx(self.value(leaders), **CLOSE)
        assert result.lower_bound is None or result.lower_bound <= optimum * (1 + 2e-9) + 1e-14
        assert not result.optimal or result.objective == pytest.approx(optimum, **CLOSE)
        return result


@pytest.fixture
def no_shortcuts(monkeypatch):
    """Sends these small problems down the paths of larger ones, with less work for each."""
    for name, work in {"EASY": -1, "COVER": 0.5, "PEAK_SEARCH": 0.02, "SEARCH": 0.02}.items():
        monkeypatch.setattr(quotas, name, work)
    monkeypatch.setattr(component, "SMALL_NODES", 1)


@pairwise(goal=GOALS, pieces=[False, True], by_budget=[False, True], seed=range(8))
def test_small_problems_are_proved_optimal(goal, pieces, by_budget, seed):
    assert Case(seed, *goal, pieces).select(by_budget).optimal


@pairwise(goal=GOALS, pieces=[False, True], by_budget=[False, True], seed=range(8, 14))
def test_the_stages_of_large_problems_claim_only_what_is_true(
    no_shortcuts, goal, pieces, by_budget, seed
):
    criterion, spare = goal
    case = Case(seed, criterion, spare, pieces)
    result = case.select(by_budget)
    assert result.certified
    if pieces and spare and criterion == "variance":
        # One loss ties the components' sums together, so they are not solved one by one.
        by_degree = case.select(by_budget, method="degree", bound="none")
        assert 0 < result.lower_bound <= result.objective <= by_degree.objective * (1 + 1e-9)
    elif pieces and by_budget:
        # The bound knows each component at only some shares of the budget.
        optimum = min(map(case.value, case.allowed(result)))
        assert result.objective == pytest.approx(optimum, **CLOSE)
        assert result.lower_bound > optimum / 2
    else:
        assert result.optimal


@pairwise(goal=GOALS, backend=["dense", "sparse"], by_budget=[False, True], seed=range(14, 18))
def test_each_method_and_bound_that_applies_holds(
    no_shortcuts, use, goal, backend, by_budget, seed
):
    criterion, spare = goal
    use(backend)
    pairs = [
        ("degree", "spectral"),
        ("greedy", "heat"),
        ("swap", "cover"),
        ("search", "none"),
        ("exact", "none"),
    ]
    pairs += [("greedy", "overlap"), ("degree", "cr1")] * (criterion == "variance")
    case = Case(seed, criterion, spare, pieces=seed == 17)
    refusals = {"cr1": "is for noise-corrupted leaders"} if case.kappa is None else {}
    if criterion == "variance" and spare:
        refusals = dict.fromkeys(("cr1", "cover"), "does not apply to .* a spare") | refusals
    for method, bound in pairs:
        if bound in refusals:
            with pytest.raises(engine.InputError, match=f"The bound {bound} {refusals[bound]}"):
                case.select(by_budget, method=method, bound=bound)
        else:
            result = case.select(by_budget, method=method, bound=bound)
            assert result.certified == (bound != "none")


@every_goal
@pytest.mark.parametrize("pieces", [False, True])
def test_losses_gains_and_the_named_nodes_are_true(no_shortcuts, criterion, spare, pieces):
    for seed in (0, 3, 6, 9):
        case = Case(seed, criterion, spare, pieces)
        result = case.select(False, method="degree", bound="none")
        leaders = tuple(map(int, result.leaders))
        assert result.losses == pytest.approx(case.losses(leaders), **CLOSE)
        after = np.array([case.value(tuple(sorted({*leaders, node}))) for node in range(case.n)])
        assert result.gains == pytest.approx(
            result.objective - after, abs=1e-6 * result.objective + 1e-12
        )
        if spare:
            assert result.intact_objective == pytest.approx(case.intact(leaders), **CLOSE)
            leaders = tuple(node for node in leaders if node != int(result.worst_loss))
            assert case.intact(leaders) == pytest.approx(result.objective, **CLOSE)
        if result.binding_node is not None:
            terms = case.omega * oracles.covariance(case.network, leaders, case.kappa).diagonal()
            assert terms[int(result.binding_node)] == pytest.approx(result.objective, **CLOSE)


@every_goal
@pytest.mark.parametrize("by_budget", [False, True])
def test_an_early_stop_leaves_an_answer_and_a_bound_that_holds(
    no_shortcuts, monkeypatch, criterion, spare, by_budget
):
    monkeypatch.setattr("engine.model.work.progress._REPORT_EVERY", 0)
    stops = []
    for seed, patience in enumerate((0, 3, 20, 80, 300, 5)):
        case, shown = Case(seed, criterion, spare, pieces=seed > 4), []

        def progress(now, shown=shown, patience=patience):
            shown += [now.best] * (now.best is not None)
            return len(shown) > patience

        case.select(by_budget, progress=progress)
        case.select(by_budget, time_limit=0)
        if len(shown) > patience:
            stops.append(case.check(shown[patience]))
    assert len(stops) >= 3  # The more patient runs may end by themselves.


@pairwise(goal=GOALS, pieces=[False, True], seed=range(1, 5))
def test_a_target_gets_the_fewest_or_the_cheapest_leaders(goal, pieces, seed):
    case = Case(seed, *goal, pieces)
    target = 1.001 * min(case.value(each) for each in case.sets if len(each) == case.count) + 1e-9
    reaching = [each for each in case.sets if case.value(each) <= target]
    few = case.check(engine.select(case.network, target=target, **case.options))
    assert len(few.leaders) == few.fewest_possible == min(map(len, reaching))
    cheap = engine.select(case.network, target=target, cost=case.costs, **case.options)
    assert case.check(cheap).objective <= target
    assert cheap.cost == cheap.cheapest_possible == pytest.approx(min(map(case.cost, reaching)))


@every_goal
def test_a_sweep_of_budgets_and_an_evaluation(criterion, spare):
    case = Case(1, criterion, spare)
    budgets = [case.budget + more for more in (0, 0.1, 0.7, 100)]
    results = engine.sweep(case.network, budgets=budgets, cost=case.costs, **case.options)
    assert [(case.check(each).budget, each.optimal) for each in results] == [
        (b, True) for b in budgets
    ]
    own = engine.evaluate(case.network, results[0].leaders, cost=case.costs, **case.options)
    assert (case.check(own).cost, own.budget) == (pytest.approx(results[0].cost), None)
