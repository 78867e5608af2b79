"""A target's amounts get only the work that decides them, and its answer gets the rest."""

import numpy as np
import pytest

import engine
from engine.exact.cover import CoverTree
from engine.model.allowance import PriceList
from engine.model.settings import Settings
from engine.model.target import Target
from engine.model.work import quotas
from engine.model.work.progress import Monitor
from engine.plans.frontier import Frontier
from engine.plans.least_amount import trial_limits
from engine.plans.task import Limits
from engine.solver import checked_problem
from engine.solver.trials import TrialSolver
from tests import oracles

DEFINITIONS = {
    "variance": np.trace,
    "worst": lambda sigma: sigma.diagonal().max(),
    "convergence": lambda sigma: np.linalg.eigvalsh(sigma)[-1],
}


def true_objective(criterion):
    return lambda *given: DEFINITIONS[criterion](oracles.covariance(*given))


@pytest.mark.parametrize("criterion", DEFINITIONS)
@pytest.mark.parametrize(("share", "fewest"), [(1.0001, 4), (0.9999, 5)])
def test_the_fewest_are_found_and_proved_with_no_enumeration(criterion, share, fewest, monkeypatch):
    monkeypatch.setattr(quotas, "EASY", 0)
    network, objective = oracles.random_network(15, 4, density=0.1), true_objective(criterion)
    level = share * min(oracles.brute_force(network, 4, objective=objective).values())
    result = engine.select(network, target=level, criterion=criterion, mode="noise-free")
    assert (len(result.leaders), result.fewest_possible) == (fewest, fewest)
    least = min(oracles.brute_force(network, fewest, objective=objective).values())
    assert result.lower_bound <= least * (1 + 1e-9)
    assert result.objective == pytest.approx(least)


def test_only_the_answer_is_bounded_among_the_counts_that_reach_the_target():
    network = engine.generate("lattice:12")
    result = engine.select(network, target=1.01 * engine.select(network, 3).objective)
    parts = {}
    for stage in result.stages:
        parts.setdefault(stage.part, []).append(stage.name)
    assert parts["trying 3 leaders"] == ["factorization", "swap", "reached"]
    assert "bound" in parts["the best with 3 leaders"]
    assert len(result.leaders) == result.fewest_possible == 3


def test_a_count_is_ruled_out_by_branching_where_the_linear_program_is_far_from_it():
    network = engine.generate("lattice:7")
    sets = oracles.brute_force(network, 3, network.degrees, objective=true_objective("worst"))
    assert min(sets.values()) > 2 * 0.8**2
    result = engine.select(network, tolerance=0.8, criterion="worst")
    assert len(result.leaders) == result.fewest_possible == 4


def test_leaders_that_a_proof_meets_get_a_proof_of_their_own(monkeypatch):
    monkeypatch.setattr(quotas, "EASY", 0)
    monkeypatch.setattr(quotas, "PEAK_SEARCH", 0)  # Greedy's leaders then miss the target.
    network = oracles.random_network(15, 4, density=0.1)
    least = min(oracles.brute_force(network, 4, objective=true_objective("worst")).values())
    result = engine.select(network, target=1.0001 * least, criterion="worst", mode="noise-free")
    names = [stage.name for stage in result.stages if stage.part == "trying 4 leaders"]
    assert names[-2:] == ["cover", "reached"]
    assert result.lower_bound == pytest.approx(least)


def test_a_tolerance_is_met_with_few_leaders_where_greedy_needs_many():
    """Greedy leaves the corners for last. Four leaders near them, and four between, will do."""
    network, question = engine.generate("lattice:24"), {"criterion": "worst"}
    ring = [24 * row + column for row in (1, 12, 22) for column in (1, 12, 22)]
    level = true_objective("worst")(network, ring[:4] + ring[5:], network.degrees)
    assert (
        len(engine.select(network, target=level, method="greedy", bound="none", **question).leaders)
        > 12
    )
    result = engine.select(network, target=level, **question)
    assert 3 < result.fewest_possible <= len(result.leaders) <= 8


def test_a_time_limit_is_not_spent_on_the_count_that_greedy_needs():
    network, question = engine.generate("lattice:8"), {"criterion": "worst", "tolerance": 0.75}
    assert len(engine.select(network, **question, method="greedy", bound="none").leaders) == 6
    result = engine.select(network, **question, time_limit=3600)
    tried = {stage.part for stage in result.stages if stage.part.startswith("trying")}
    assert tried == {"trying 3 leaders", "trying 4 leaders"}
    assert len(result.leaders) == result.fewest_possible == 4


@pytest.mark.parametrize("criterion", DEFINITIONS)
def test_a_stop_at_any_stage_gives_leaders_that_reach_the_target(criterion):
    network, stages = engine.generate("lattice:7"), []
    level = (
        1.02 * engine.select(network, 5, criterion=criterion, method="swap", bound="none").objective
    )
    question = {"target": level, "criterion": criterion}
    fewest = engine.select(network, **question, progress=lambda now: stages.append(now.stage))
    for stage in list(dict.fromkeys(stages))[-3:]:
        result = engine.select(network, **question, progress=lambda now, at=stage: now.stage == at)
        leaders = list(map(network.index, result.leaders))
        assert true_objective(criterion)(network, leaders, network.degrees) <= level
        assert result.fewest_possible <= len(fewest.leaders)


@pytest.mark.parametrize("seed", range(4))
def test_the_cheapest_are_found_with_no_enumeration(seed, monkeypatch):
    monkeypatch.setattr(quotas, "EASY", 0)
    network, rng = oracles.random_network(11, seed, density=0.1), np.random.default_rng(seed)
    costs = rng.choice([0.1, 0.13, 0.37], 11) if seed % 2 else rng.uniform(1, 4, 11)
    sets = {each: j for k in range(1, 12) for each, j in oracles.brute_force(network, k).items()}
    level = 1.3 * min(j for each, j in sets.items() if len(each) == 3)
    cheapest = min(costs[list(each)].sum() for each, j in sets.items() if j <= level)
    result = engine.select(network, target=level, cost=costs, mode="noise-free")
    assert result.objective <= level
    assert result.cheapest_possible <= cheapest * (1 + 1e-9)
    assert result.cost == pytest.approx(cheapest)


@pytest.mark.parametrize("seed", [5, 8, 21])
def test_finishing_does_not_spend_what_the_leaders_that_reached_left_over(seed):
    network = oracles.random_network(11, seed, density=0.1)
    question = {"mode": "noise-free", "cost": np.random.default_rng(seed).uniform(1, 4, 11)}
    problem = checked_problem(network, Settings(**question), by_cost=True)
    prices = PriceList.of(problem, by_cost=True)
    solver = TrialSolver(problem, Monitor(), "auto", Target.of(problem, "target", 1e6))
    reached = solver.solve(prices.allowance(7), Limits(), None)
    cost = prices.cost(reached.leaders)
    assert engine.select(network, budget=7, **question).cost > cost
    assert prices.cost(solver.finished(reached, prices).leaders) <= cost


@pytest.mark.parametrize(("time_limit", "branches"), [(None, False), (3600, True)])
def test_only_a_time_limit_buys_branching_with_a_leader_to_spare(time_limit, branches, monkeypatch):
    def stalled(self, level):
        yield
        return 1.5  # Two of the three leaders would do for the linear program.

    begun, branch = [], CoverTree._try_branching

    def watched(self, level, work):
        begun.append(self._allowance.size)
        return branch(self, level, work)

    monkeypatch.setattr(CoverTree, "_try_linear", stalled)
    monkeypatch.setattr(CoverTree, "_try_branching", watched)
    monkeypatch.setattr(quotas, "EASY", 0)
    network = oracles.random_network(15, 4, density=0.1)
    level = 0.9999 * min(
        oracles.brute_force(network, 3, objective=true_objective("worst")).values()
    )
    question = {"criterion": "worst", "mode": "noise-free", "time_limit": time_limit}
    result = engine.select(network, target=level, **question)
    assert (len(result.leaders), 3 in begun, result.fewest_possible == 4) == (4, branches, branches)


def test_a_tolerance_between_the_degree_bound_and_all_the_nodes_is_refused_early(monkeypatch):
    network, counts = engine.generate("lattice:9"), []
    least = true_objective("worst")(network, list(range(81)), network.degrees)
    estimate = TrialSolver.estimate

    def watched(self, allowance):
        counts.append(allowance.size)
        return estimate(self, allowance)

    monkeypatch.setattr(TrialSolver, "estimate", watched)
    with pytest.raises(engine.InputError, match="even 81 leaders"):
        engine.select(network, target=0.999 * least, criterion="worst")
    assert max(counts) < 20
    quickly = {"criterion": "worst", "method": "greedy", "bound": "none"}
    assert engine.select(network, target=1.001 * least, **quickly).objective <= 1.001 * least


@pytest.mark.parametrize(("time_limit", "is_early"), [(None, False), (3600, True)])
def test_a_short_proof_rules_out_a_small_count_and_under_a_limit_comes_first(time_limit, is_early):
    network = engine.generate("lattice:9")
    assert min(oracles.brute_force(network, 2, objective=true_objective("worst")).values()) > 0.7
    problem = checked_problem(network, Settings(criterion="worst", mode="noise-free"))
    target = Target.of(problem, "target", 0.7)
    solver = TrialSolver(problem, Monitor(time_limit=time_limit), "auto", target)
    frontier = Frontier(solver, PriceList.of(problem, by_cost=False))
    solver.bound_early(frontier, 4)
    assert target.is_ruled_out_by(frontier.lower_bound(2)) == is_early
    frontier.bound(2, trial_limits(target))
    assert target.is_ruled_out_by(frontier.lower_bound(2))
