"""Going on with a proof: it starts from what is known, and a stop loses none of it."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.linalg import block_diag

import engine
from engine.model.work import quotas
from engine.solver import further, has_open_proof, work_on_proof
from tests import oracles
from tests.solver.test_trials import DEFINITIONS, true_objective

NETWORK = oracles.random_network(16, 5, density=0.1)
FREE = {"mode": "noise-free"}


@pytest.fixture
def brief(monkeypatch):
    """`select`, with no work for a search or a proof."""

    def select(*arguments, **keywords):
        with monkeypatch.context() as patch:
            for name in ("EASY", "PROOF", "COVER", "COVER_SOLVES", "POCKETS", "COMPONENTS"):
                patch.setattr(quotas, name, 1e-12)
            return engine.select(*arguments, **keywords)

    return select


@pytest.mark.parametrize("criterion", DEFINITIONS)
def test_the_gap_only_narrows_until_the_optimum_is_proved(criterion, brief):
    earlier = brief(NETWORK, 4, criterion=criterion, **FREE)
    assert has_open_proof(earlier)
    shown = [earlier]
    result = work_on_proof(earlier, {}, lambda now: shown.append(now.best))
    assert np.all(np.diff([each.lower_bound for each in [*shown, result]]) >= 0)
    assert np.all(np.diff([each.objective for each in [*shown, result]]) <= 0)
    optimum = min(oracles.brute_force(NETWORK, 4, objective=true_objective(criterion)).values())
    assert result.objective == pytest.approx(optimum)
    assert result.optimal
    assert not has_open_proof(result)
    assert result.settings == earlier.settings


def test_a_stop_keeps_the_earlier_answer_and_is_no_interruption(brief):
    earlier = brief(NETWORK, budget=5, cost=np.arange(16) % 3 + 1, outages=True, **FREE)
    result = work_on_proof(earlier, {}, lambda _: True)
    assert (result.leaders, result.outage, result.budget) == (earlier.leaders, earlier.outage, 5)
    assert result.lower_bound >= earlier.lower_bound
    assert has_open_proof(result)
    assert not result.stopped


@pytest.mark.parametrize("grace", [600, -1])
def test_better_leaders_have_their_outage_after_a_stop_or_say_why_not(grace, brief, monkeypatch):
    monkeypatch.setattr(further, "_OUTAGE_GRACE", grace)
    poor = brief(NETWORK, 4, method="degree", outages=True, **FREE)
    earlier = replace(poor, settings=poor.settings | {"method": "auto"})
    result = work_on_proof(earlier, {}, lambda now: now.best.leaders != earlier.leaders)
    assert result.objective < earlier.objective
    if grace > 0:
        scored = engine.evaluate(NETWORK, result.leaders, outages=True, **FREE)
        assert result.outage == scored.outage != earlier.outage
    else:
        assert result.outage is None
    assert any("before the outages" in notice for notice in result.notices) == (grace < 0)


def test_leaders_of_a_named_method_stay_while_the_bound_rises(brief):
    earlier = brief(NETWORK, 4, method="degree", **FREE)
    result = work_on_proof(earlier, {}, lambda _: None)
    assert result.leaders == earlier.leaders
    assert result.lower_bound == pytest.approx(min(oracles.brute_force(NETWORK, 4).values()))
    assert not has_open_proof(result)


def test_a_target_goes_on_until_its_count_is_proved(brief):
    level = 0.9999 * min(oracles.brute_force(NETWORK, 4).values())
    earlier = brief(NETWORK, target=level, **FREE)
    assert earlier.fewest_possible < 5
    result = work_on_proof(earlier, {"target": level}, lambda _: None)
    assert (len(result.leaders), result.fewest_possible, result.target) == (5, 5, level)
    assert result.settings["time_limit"] is None


def test_components_go_on_until_the_whole_is_proved(brief):
    lattice = engine.generate("lattice:6").weights.toarray()
    network = oracles.from_dense(block_diag(lattice, lattice))
    earlier = brief(network, 4, components="all", **FREE)
    assert has_open_proof(earlier)
    result = work_on_proof(earlier, {}, lambda _: None)
    half = min(oracles.brute_force(oracles.from_dense(lattice), 2).values())
    assert result.objective == pytest.approx(2 * half)
    assert result.optimal


@pytest.mark.parametrize("bound", ["none", "spectral"])
def test_a_bound_by_name_has_nothing_to_go_on_with(bound):
    assert not has_open_proof(engine.select(NETWORK, 4, method="degree", bound=bound))
