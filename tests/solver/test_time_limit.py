"""What is left out when there is no time, with no clock in the assertions."""

import itertools

import networkx as nx
import numpy as np
import pytest

import engine
from engine.criteria.convergence import choosing
from engine.linalg import algebra, backends
from engine.linalg.algebra import Algebra
from engine.linalg.sparse.factor import Factor
from engine.linalg.state import LeaderState
from engine.model.work import progress
from engine.plans.best_leaders import BestLeaders
from engine.plans.brute_force import BruteForce
from engine.solver.components.whole import ComponentsSolver
from engine.solver.trials import TrialSolver
from tests import oracles
from tests.pairwise import only_with_all


def test_the_seconds_cover_the_factorization(monkeypatch):
    now, factor = [0.0], backends._cheapest_kernel

    def slow_factor(*arguments):
        now[0] += 100
        return factor(*arguments)

    monkeypatch.setattr(backends, "_cheapest_kernel", slow_factor)
    monkeypatch.setattr(progress.time, "monotonic", lambda: now[0])
    assert engine.select(engine.generate("path:9"), 2).seconds == 100
    assert engine.select(engine.generate("path:9"), target=9).seconds == 100
    assert engine.evaluate(engine.generate("path:9"), "1").seconds == 100
    assert [each.seconds for each in engine.sweep(engine.generate("path:9"), [1, 2])] == [100, 0]


@pytest.mark.parametrize(
    "asked",
    [{"bound": "spectral", "importance": "degree"}, {"bound": "tight"}, {"method": "exact"}],
)
def test_no_dense_step_is_begun_that_would_overrun_the_limit(monkeypatch, asked):
    for name in ("eigh", "eigvalsh"):
        usual = getattr(np.linalg, name)
        monkeypatch.setattr(
            np.linalg,
            name,
            lambda a, usual=usual: usual(a) if len(a) < 2000 else pytest.fail("slow"),
        )
    result = engine.select(engine.generate("lattice:50x50"), 8, time_limit=0.3, **asked)
    assert result.stopped
    assert 0 < result.lower_bound < result.objective


@pytest.mark.parametrize(
    ("size", "criterion"), [*itertools.product([12, 40], ["variance", "convergence"])]
)
def test_pieces_get_sound_leaders_when_there_is_no_time(monkeypatch, size, criterion):
    monkeypatch.setattr(BruteForce, "best", lambda *_: pytest.fail("every set was tried"))
    network = oracles.weighted(nx.disjoint_union_all([nx.path_graph(size)] * 5), 0, 0.5)
    result = engine.select(network, 20, components="all", criterion=criterion, time_limit=0)
    leaders = list(map(int, result.leaders))
    sigma = oracles.covariance(network, leaders, network.degrees)
    truth = np.trace(sigma) if criterion == "variance" else np.linalg.eigvalsh(sigma)[-1]
    assert result.objective == pytest.approx(truth)
    assert np.bincount(np.array(leaders) // size).min() >= 2


@pytest.mark.parametrize("criterion", ["variance", "convergence"])
def test_losses_that_there_is_no_time_for_are_unknown(criterion, tmp_path):
    lattice = engine.generate("lattice:100x100")
    result = engine.select(lattice, 3000, method="degree", criterion=criterion, time_limit=0)
    assert np.isnan(result.losses).all()
    engine.save(result, tmp_path / "a.json")
    assert "no time to find what the loss" in (tmp_path / "a.json").read_text("utf-8")


@pytest.fixture
def clock(monkeypatch):
    """A clock that moves only with the factors and solves, as slowly as on 10,000 nodes."""
    now, factor, solve = [0.0], Factor.__init__, Factor.solve

    def slow_factor(*arguments):
        now[0] += 0.12
        factor(*arguments)

    def slow_solve(self, rows):
        now[0] += 0.001 * len(rows)
        return solve(self, rows)

    monkeypatch.setattr(Factor, "__init__", slow_factor)
    monkeypatch.setattr(Factor, "solve", slow_solve)
    monkeypatch.setattr(progress.time, "monotonic", lambda: now[0])
    return now


@pytest.fixture(scope="module")
def lattice():
    engine.select(network := engine.generate("lattice:100x100"), 1, method="degree", bound="none")
    return network


COSTS = 1 + np.arange(10_000) % 7


@pytest.mark.parametrize(
    "asked",
    [
        {"count": 1000, "spare": 1},
        {"target": 5000},
        *only_with_all(
            {"count": 1000, "spare": 1, "mode": "noise-free"},
            {"count": 1000, "spare": 1, "criterion": "worst"},
            {"tolerance": 0.95, "criterion": "worst", "cost": COSTS},
            {"tolerance": 1.1, "criterion": "worst", "spare": 1},
            {"target_rate": 0.01, "criterion": "convergence", "cost": COSTS},
        ),
    ],
    ids=lambda asked: "-".join(asked),
)
def test_small_steps_do_not_add_up_to_an_overrun(lattice, clock, asked):
    result = engine.select(lattice, time_limit=0.5, **asked)
    assert 0 < clock[0] <= 1.5 * 0.5 + 1
    assert result.stopped
    assert result.objective <= (result.target or np.inf)


def test_the_counts_on_the_way_to_a_target_get_no_factor_of_their_own(monkeypatch, lattice):
    monkeypatch.setattr(algebra, "_EXACT_ERROR", 0)  # as on a network ten times the size
    monkeypatch.setattr(algebra, "_CHEAP_CARE", 0)
    monkeypatch.setattr(Factor, "__init__", lambda *_, **__: pytest.fail("a new factor"))
    monkeypatch.setattr(progress.Monitor, "may_begin", lambda *_: False)
    monkeypatch.setattr(choosing, "_has_no_model", lambda _: True)
    with pytest.raises(engine.InputError, match="stopped before a rate"):
        engine.select(lattice, target_rate=0.01, criterion="convergence", time_limit=1e-9)


@pytest.mark.parametrize("criterion", ["variance", "worst"])
def test_with_no_time_for_every_loss_the_worst_is_still_exact(monkeypatch, use, criterion):
    use("sparse")
    monkeypatch.setattr(progress.Monitor, "may_begin", lambda *_: False)
    network = oracles.weighted(nx.convert_node_labels_to_integers(nx.grid_2d_graph(15, 15)), 0, 1)
    result = engine.select(network, 150, criterion=criterion, spare=1, time_limit=0)
    leaders, combine = list(map(int, result.leaders)), np.max if criterion == "worst" else np.sum
    truth = [
        combine(oracles.covariance(network, set(leaders) - {lost}, network.degrees).diagonal())
        for lost in leaders
    ]
    known = ~np.isnan(result.losses)
    assert 0 < known.sum() < 150
    assert np.array(result.losses)[known] == pytest.approx(np.array(truth)[known])
    assert result.objective == pytest.approx(max(truth))
    assert truth[result.leaders.index(result.worst_loss)] == pytest.approx(max(truth))
    assert any("only for the losses that hurt most" in notice for notice in result.notices)


def test_no_bound_is_sought_for_a_cost_once_the_time_is_long_past(monkeypatch):
    monkeypatch.setattr(progress.time, "monotonic", lambda: 0.0)
    monkeypatch.setattr(progress.Monitor, "overdue", True)
    monkeypatch.setattr(ComponentsSolver, "bound", lambda *_: pytest.fail("a bound was sought"))
    network = oracles.weighted(nx.disjoint_union_all([nx.path_graph(40)] * 5), 0, 0)
    asked = {"components": "all", "criterion": "worst", "cost": 1 + np.arange(200) % 3}
    result = engine.select(network, tolerance=2, time_limit=0, **asked)
    assert result.objective <= result.target
    assert result.cheapest_possible == 5  # one of the cheapest in each component


def test_leaders_that_greedy_had_no_time_for_are_spread_out():
    result = engine.select(engine.generate("ring:1000"), 100, time_limit=0, bound="none")
    gaps = np.diff(sorted(map(int, result.leaders)))
    assert gaps.max() < 250  # The hundred largest gains would leave gaps of 450.


@pytest.mark.parametrize("options", [{}, {"spare": 1}, {"components": "all"}])
@pytest.mark.parametrize("criterion", ["variance", "worst", "convergence"])
def test_a_stop_gives_greedys_leaders_even_while_they_are_scored(
    monkeypatch, use, criterion, options
):
    if criterion == "convergence" and "spare" in options:
        options = {"mode": "noise-free"}
    use("sparse")
    monkeypatch.setattr(algebra, "_CAREFUL_WORK", 0)  # Every factor can then be stopped.
    graph = nx.disjoint_union_all([nx.grid_2d_graph(9, 9)] * (1 + ("components" in options)))
    network, scoring, choose = oracles.weighted(graph, 0, 1), [], BestLeaders.choose
    monkeypatch.setattr(BestLeaders, "choose", lambda *args: scoring.append(1) or choose(*args))
    monkeypatch.setattr(progress, "_REPORT_EVERY", 0)
    result = engine.select(
        network, 6, criterion=criterion, progress=lambda _: bool(scoring), **options
    )
    assert (len(result.leaders), result.stopped) == (6, True)
    sigma = oracles.covariance(
        network, map(int, result.leaders), None if "mode" in options else network.degrees
    )
    assert result.variances == pytest.approx(sigma.diagonal() / 2)  # of consensus


def test_a_stop_within_a_pick_gives_the_picks_so_far(monkeypatch):
    joined = Algebra.joined

    def stopped_at_the_third(self, state, node):
        self.monitor.cancelled |= len(state.leaders) == 2
        self.monitor.checkpoint("Solving", 0)
        return joined(self, state, node)

    network = engine.generate("lattice:9x9")
    first = engine.select(network, 2, method="greedy").leaders
    monkeypatch.setattr(Algebra, "joined", stopped_at_the_third)
    result = engine.select(network, 5)
    assert (len(result.leaders), result.stopped) == (5, True)
    assert set(first) < set(result.leaders)


@pytest.mark.parametrize("cost", [None, 1 + np.arange(144) % 3], ids=["count", "cost"])
def test_a_stop_between_two_counts_of_a_target_is_told(monkeypatch, small_quotas, cost):
    solve = TrialSolver.solve

    def stopped_after(self, *arguments):
        result = solve(self, *arguments)
        self.monitor.cancelled = True
        return result

    monkeypatch.setattr(TrialSolver, "solve", stopped_after)
    result = engine.select(engine.generate("lattice:12x12"), target=80, cost=cost)
    assert result.stopped
    assert any("was stopped" in notice for notice in result.notices)


def test_numpys_true_stops_too():
    lattice = engine.generate("lattice:12x12")
    assert engine.select(lattice, 9, progress=lambda news: np.bool_(news.best is not None)).stopped


def test_no_swap_is_begun_where_one_alone_would_overrun(monkeypatch, lattice, clock):
    monkeypatch.setattr(Algebra, "scoring_work", lambda *_: 0)  # Greedy then takes all its time.
    monkeypatch.setattr(Algebra, "state_work", lambda *_: 100)
    monkeypatch.setattr(LeaderState, "exchanges", lambda _: pytest.fail("a swap was begun"))
    assert engine.select(lattice, 80, method="swap", bound="none", time_limit=20).stopped
