"""No request waits without end: it is answered, or refused with the limit stated."""

import re

import numpy as np
import pytest

import engine
from engine.bounds.cheap import crowd_bound, degree_bound
from engine.linalg import algebra
from engine.linalg.algebra import Algebra
from engine.model.allowance import Count
from engine.model.posing.pose import pose
from engine.model.settings import MODES, Settings
from engine.model.work import quotas
from engine.model.work.progress import Monitor
from tests import oracles


@pytest.fixture
def picks(monkeypatch):
    """The leaders that greedy has added."""
    added, joined = [], Algebra.joined
    monkeypatch.setattr(Algebra, "joined", lambda *args: added.append(args[2]) or joined(*args))
    return added


def test_an_unreachable_target_is_refused_early_with_what_can_be_reached(picks):
    ring = engine.generate("ring:2000")
    with pytest.raises(engine.InputError, match="even 2,000 leaders") as refusal:
        engine.select(ring, target=550)
    assert len(picks) < 20
    [reachable] = map(float, re.findall(r"give J = ([\d.]+) at best", str(refusal.value)))
    # With every node leading, J is the sum of 1/(4 − 2 cos t), whose mean is 1/√12.
    assert 2000 / 12**0.5 <= reachable < 2000 / 12**0.5 + 1e-3


def test_a_target_beyond_the_room_for_leaders_states_the_limit(monkeypatch, picks):
    monkeypatch.setattr(algebra, "MOST_DENSE", 0)
    monkeypatch.setattr(algebra, "_MOST_ENTRIES", 1600 * 30)
    with pytest.raises(engine.InputError, match="even 30 leaders, the most that fit in memory"):
        engine.select(engine.generate("lattice:40x40"), target=430, mode="noise-free")
    assert len(picks) < 20


@pytest.mark.parametrize("mode", MODES)
def test_a_target_that_needs_hundreds_of_leaders_is_solved(use, mode):
    use("sparse")
    network = engine.generate("lattice:30x30")
    result = engine.select(network, target=260, mode=mode, method="greedy", bound="none")
    kappa = network.degrees if mode == "noise-corrupted" else None
    order = [network.index(step.joined) for step in result.steps]
    assert len(order) > 2 * 64  # past two renewals of the factor
    assert result.objective == pytest.approx(oracles.objective(network, order, kappa), rel=1e-9)
    assert result.steps[-2].objective == pytest.approx(
        oracles.objective(network, order[:-1], kappa)
    )
    assert result.objective <= 260 < result.steps[-2].objective


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("seed", range(6))
def test_the_floors_are_below_every_set(mode, seed):
    network = oracles.random_network(9, seed, decades=2)
    problem = pose(network, Settings(mode=mode, kappa=0.7, require=["1"][: seed % 2], forbid=["4"]))
    kappa = np.full(9, 0.7) if mode == "noise-corrupted" else None
    for count in (2, 5, 8):
        best = min(oracles.brute_force(network, count, kappa, problem.required, (4,)).values())
        assert 0 < degree_bound(problem, Count.of(problem, count)) <= best
        for crowd in ((1, 2, 3), (0, 1, 2, 3, 5, 6, 7, 8)):
            assert crowd_bound(Algebra(problem, Monitor()), crowd, Count.of(problem, count)) <= best


def test_a_huge_count_is_refused_unless_there_is_a_time_limit(monkeypatch, picks):
    monkeypatch.setattr(quotas, "LONGEST", 0.1)
    network = engine.generate("lattice:20x20")
    with pytest.raises(engine.InputError, match=r"Choose at most \d+, or give a time limit"):
        engine.select(network, 390)
    assert not picks
    assert len(engine.select(network, 390, time_limit=0).leaders) == 390


def test_a_long_sweep_is_refused_or_ended_by_its_time_limit(monkeypatch):
    network = engine.generate("ring:3000")
    with pytest.raises(engine.InputError, match="A sweep of 2,999 counts"):
        engine.sweep(network, range(1, 3000))
    monkeypatch.setattr(quotas, "SWAP", 0.05)
    results = engine.sweep(network, range(1, 3000), time_limit=0, bound="none")
    assert f"ended the sweep after {len(results)} of its 2,999" in results[-1].notices[-1]


def test_a_sweep_shares_its_work_among_the_counts_and_says_so(monkeypatch):
    network = engine.generate("lattice:12x12")
    monkeypatch.setattr(quotas, "SWEEP", 0.001)
    for result in engine.sweep(network, [5, 6]):
        assert (result.method, result.optimal) == ("swap", False)
        assert any("sweep is long" in notice for notice in result.notices)


def test_exact_is_refused_where_it_cannot_begin():
    with pytest.raises(engine.InputError, match="Choose the method auto"):
        engine.select(engine.generate("lattice:50x50"), 10, method="exact")


@pytest.mark.extended
def test_exact_ends_when_the_gap_stops_closing(monkeypatch):
    monkeypatch.setattr(quotas, "BRANCHING_SPELL", 0.3)
    result = engine.select(engine.generate("lattice:10x10"), 17, method="exact")
    assert (result.method, result.optimal, result.certified) == ("exact", False, True)
    assert "stopped closing" in result.notices[-1]
