"""Importance, every component and convergence, against brute force on random small networks."""

import math
from functools import cache
from itertools import combinations

import numpy as np
import pytest
from scipy import sparse
from scipy.linalg import block_diag
from scipy.sparse.csgraph import connected_components

import engine
from engine.criteria.convergence import choosing, score
from engine.model.allowance import Count
from engine.model.posing.pose import pose
from engine.model.settings import Settings
from engine.model.work import quotas
from engine.plans.brute_force import BruteForce
from engine.solver.components import component
from engine.solver.connected import solver_of
from tests import oracles
from tests.pairwise import pairwise

METHODS = ["auto", "degree", "greedy", "swap", "search", "exact"]


class Case:
    """A seeded problem, with the true objective of every allowed set."""

    def __init__(self, seed, *, weighted=False, pieces=False, criterion="variance", decades=None):
        rng, self.criterion = np.random.default_rng(seed), criterion
        sizes = [*rng.integers(1, 6, 2), rng.integers(3, 6)] if pieces else [rng.integers(4, 11)]
        decades = rng.choice([0, 1, 4]) if decades is None else decades
        blocks = [oracles.random_network(size, seed, decades).weights.toarray() for size in sizes]
        order = rng.permutation(sum(sizes))
        self.network = oracles.from_dense(block_diag(*blocks)[np.ix_(order, order)])
        n = self.network.nodes
        self.numbers = connected_components(self.network.weights)[1]
        self.kappa = 10 ** rng.uniform(-1, 1, n) if seed % 2 else None
        self.omega = np.ones(n)
        if weighted:
            self.omega = 10 ** rng.uniform(-2, 2, n) * (rng.random(n) < rng.choice([0.3, 0.7, 1]))
            self.omega[rng.integers(n)] = 1
            self.omega *= 10.0 ** rng.choice([-6, 0, 6])
        shared = [
            node for node in rng.permutation(n) if (self.numbers == self.numbers[node]).sum() > 2
        ]
        self.require, self.forbid = shared[: seed % 3 == 0], shared[1 : 1 + (seed % 4 == 0)]
        self.count = min(len(sizes) + int(rng.integers(3)), n - 2) if seed % 5 else len(sizes)
        self.options = {"require": self.require, "forbid": self.forbid, "criterion": criterion}
        self.options |= {"mode": "noise-free"} if self.kappa is None else {"kappa": self.kappa}
        self.options |= {"importance": self.omega if weighted else None, "components": "all"}
        self.optimum = cache(self._optimum)

    def value(self, leaders):
        led = np.isin(self.numbers, self.numbers[list(leaders)])
        if self.omega[~led].any():
            return math.inf
        kept = np.flatnonzero(led)
        part = oracles.from_dense(self.network.weights.toarray()[np.ix_(kept, kept)])
        kappa = None if self.kappa is None else self.kappa[kept]
        sigma = oracles.covariance(part, np.searchsorted(kept, leaders), kappa)
        if self.criterion == "convergence":
            return np.linalg.eigvalsh(sigma)[-1]
        return sigma.diagonal() @ self.omega[kept]

    def _optimum(self, count):
        free = np.setdiff1d(np.arange(self.network.nodes), [*self.require, *self.forbid])
        rests = combinations(free, count - len(self.require))
        return min(self.value([*self.require, *rest]) for rest in rests)

    def check(self, result):
        leaders = list(map(int, result.leaders))
        assert {*self.require} <= {*leaders} and not {*self.forbid} & {*leaders}  # noqa: PT018
        optimum = self.optimum(len(leaders))
        assert result.objective == pytest.approx(self.value(leaders), rel=1e-6, abs=0)
        assert result.lower_bound is None or result.lower_bound <= optimum * (1 + 1e-9)
        assert not result.optimal or result.objective == pytest.approx(optimum, rel=1e-6, abs=0)
        return leaders


KINDS = {
    "pieces": {"pieces": True},
    "importance": {"weighted": True},
    "convergence": {"criterion": "convergence"},
    "weighted pieces": {"weighted": True, "pieces": True},
    "converging pieces": {"criterion": "convergence", "pieces": True},
}


@pytest.fixture(params=["dense", "sparse"])
def path(request, use, monkeypatch):
    """The second sends tiny problems down the paths of large ones."""
    proof = quotas.PROOF
    use(request.param)
    monkeypatch.setattr(quotas, "PROOF", proof)
    if request.param == "sparse":
        monkeypatch.setattr(component, "SMALL_NODES", 1)
        monkeypatch.setattr(score, "WHOLE_UP_TO", 2)
        monkeypatch.setattr(choosing, "_ROUNDS", 20)
    return request.param


@pairwise(kind=KINDS, seed=range(12), quick_seeds=5)
def test_every_method_scores_truly_and_auto_and_exact_prove_the_optimum(path, kind, seed):
    case = Case(seed, **KINDS[kind])
    for method in METHODS:
        result = engine.select(case.network, case.count, method=method, **case.options)
        assert len(case.check(result)) == case.count
        assert result.optimal or method not in ("auto", "exact")


@pairwise(kind=KINDS, seed=range(12, 32), quick_seeds=5)
def test_every_bound_that_applies_holds(path, kind, seed):
    case = Case(seed, **KINDS[kind])
    bounds = ["spectral", "heat"]
    if case.criterion == "variance":
        bounds += ["overlap", *["cr1"] * (case.kappa is not None)]
    for bound in bounds:
        result = engine.select(
            case.network, case.count, method="degree", bound=bound, **case.options
        )
        case.check(result)
        assert result.certified


@pairwise(kind=KINDS, seed=range(8))
def test_gains_and_losses_are_those_of_the_sets_next_door(path, kind, seed):
    case = Case(seed, **KINDS[kind], decades=1)
    hubs = engine.select(case.network, case.count, method="degree", bound="none", **case.options)
    result = engine.evaluate(case.network, hubs.leaders, **case.options)
    leaders, close = case.check(result), {"abs": 1e-6 * result.objective}
    others = [[node for node in leaders if node != lost] for lost in leaders]
    lost = [case.value(rest) if rest else math.inf for rest in others]
    assert result.losses == pytest.approx(lost, rel=1e-6, abs=0)
    after = [case.value(sorted({*leaders, node})) for node in range(case.network.nodes)]
    assert result.gains == pytest.approx(result.objective - np.array(after), **close)


@pairwise(kind=KINDS, seed=range(6))
def test_an_early_stop_leaves_an_answer_and_a_bound_that_holds(path, kind, seed, monkeypatch):
    monkeypatch.setattr("engine.model.work.progress._REPORT_EVERY", 0)
    case = Case(seed, **KINDS[kind])
    case.check(engine.select(case.network, case.count, time_limit=0, **case.options))
    for patience in (0, 2, 9):
        shown = []

        def progress(now, shown=shown, patience=patience):
            shown += [now.best] * (now.best is not None)
            return len(shown) > patience

        result = engine.select(case.network, case.count, progress=progress, **case.options)
        for each in (result, *shown[-1:]):
            assert len(case.check(each)) == case.count


@pairwise(kind=KINDS, seed=range(1, 5))
def test_a_sweep_and_a_target_agree_with_brute_force(path, kind, seed):
    case = Case(seed, **KINDS[kind], decades=1)
    counts = [case.count, case.count + 1]
    optima = list(map(case.optimum, counts))
    results = engine.sweep(case.network, counts, **case.options)
    assert [result.objective for result in results] == pytest.approx(optima, rel=1e-6, abs=0)
    if optima[1] < 0.999 * optima[0]:
        found = engine.select(case.network, target=sum(optima) / 2, **case.options)
        assert len(case.check(found)) == found.fewest_possible == counts[1]


@pairwise(kind=["importance", "convergence"], seed=range(20), quick_seeds=6)
def test_bounds_hold_beside_very_weak_links(kind, seed):
    """Direct inversion fails here, so the reference is the elimination of the tiny pieces."""
    case = Case(seed, **KINDS[kind], decades=12)
    problem = pose(case.network, Settings(**case.options))
    parts = case.network.weights.toarray(), problem.softness, problem.importance
    optimum = BruteForce(solver_of(problem), problem.losses, *parts).best(
        Count.of(problem, case.count)
    )[0]
    for bound in ("heat", "spectral", "auto"):
        result = engine.select(case.network, case.count, bound=bound, **case.options)
        assert result.lower_bound <= optimum * (1 + 1e-9) <= result.objective * (1 + 2e-9)
        assert not result.optimal or result.objective <= optimum * (1 + 1e-8)


def reference_rates():
    """Rows of convergence.tsv. Those on public data, or with no proved optimum, are extended."""
    for row in oracles.table("convergence.tsv")[:10]:
        is_quick = row["proven"] == "yes" and "/" not in row["source"]
        yield pytest.param(row, id=row["source"], marks=() if is_quick else pytest.mark.extended)


@pytest.mark.parametrize("row", list(reference_rates()))
def test_convergence_reaches_the_rates_of_a_separate_implementation(row):
    folder, _, name = row["source"].partition("/")
    source = oracles.real_network(name) if name else engine.generate(folder)
    result = engine.select(source, int(row["leaders"]), mode=row["mode"], criterion="convergence")
    assert 0.998 * float(row["rate"]) <= result.rate <= 1 / result.lower_bound * (1 + 1e-9)
    assert result.optimal or row["proven"] == "no"


def test_a_target_never_asks_for_a_state_in_which_a_whole_large_piece_leads():
    blocks = [engine.generate(f"path:{nodes}").weights for nodes in (30_001, 3)]
    network = engine.read(sparse.block_diag(blocks, format="csr"))
    best = 15_000 * 15_001 + 2  # from the middle of each
    found = engine.select(network, target=best * 1.01, mode="noise-free", components="all")
    assert len(found.leaders) == 2
    assert found.objective == pytest.approx(best, rel=1e-6)


def test_convergence_that_is_stopped_at_once_still_beats_random_leaders():
    network, options = (
        engine.generate("lattice:20x20"),
        {"criterion": "convergence", "bound": "none"},
    )
    hasty = engine.select(network, 40, time_limit=0, **options)
    draws = [np.random.default_rng(seed).choice(network.labels, 40, False) for seed in range(5)]
    assert hasty.stopped
    assert hasty.objective < min(engine.evaluate(network, d, **options).objective for d in draws)


def test_importance_outside_the_largest_component_is_a_warning():
    blocks = [engine.generate(f"path:{nodes}").weights for nodes in (9, 3)]
    result = engine.select(sparse.block_diag(blocks, format="csr"), 1, important=[0, 10])
    assert any("1 node with an importance, such as '10'" in line for line in result.warnings)
