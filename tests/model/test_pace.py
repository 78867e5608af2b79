"""When a search or a proof is ended for not paying, on courses that are worked out by hand."""

import math

import pytest

from engine.heuristics.local_search import LocalSearch
from engine.model.work import quotas
from engine.model.work.meter import Meter
from engine.model.work.pace import Pace, Patience
from engine.model.work.progress import Monitor

STEP = 1 / 8


def work_until_ended(gap_after, quota=4.0, all_or_nothing=False):
    """The work at which a proof with the patience 0.25 is ended, or None if it has its quota."""
    meter = Meter()
    pace = Pace(meter.allow(quota), 0.25, all_or_nothing)
    while meter.total < quota and gap_after(meter.total) > 0:
        if pace.has_fallen_off(gap_after(meter.total)):
            return meter.total
        meter.add(STEP)
    return None


@pytest.mark.parametrize("gap", [0.01, 0.3])
def test_a_proof_that_gains_nothing_ends_after_its_patience(gap):
    patience = 0.25 + quotas.PATIENCE_A_GAP * gap
    assert work_until_ended(lambda _: gap) == STEP * math.ceil(patience / STEP)


@pytest.mark.parametrize(("times", "goes_on"), [(0.9, False), (1.5, True)])
def test_a_proof_goes_on_while_it_pays(times, goes_on):
    ended = work_until_ended(lambda work: 0.125 - times * quotas.LEAST_PACE * work / 1.25)
    assert (ended is None) == goes_on


def test_a_slow_proof_goes_on_only_if_it_would_end_within_its_quota():
    def gap_after(work):
        return 0.01 - 0.003 * work

    assert work_until_ended(gap_after, quota=4) is None
    assert work_until_ended(gap_after, quota=2) < 1


@pytest.mark.parametrize(("times", "goes_on"), [(0.99, True), (1.01, False)])
def test_a_proof_that_is_nearly_done_has_its_whole_quota(times, goes_on):
    assert (work_until_ended(lambda _: times * quotas.NEARLY_PROVED) is None) == goes_on


def test_a_gain_that_cannot_close_the_gap_is_of_no_use_to_a_trial():
    def gap_after(work):
        return 0.5 - 0.05 * work

    assert work_until_ended(gap_after) is None
    assert work_until_ended(gap_after, all_or_nothing=True) == 0.25


@pytest.mark.parametrize(
    ("patience", "gains", "rounds"),
    [
        (Patience(3), {}, 3),
        (Patience(3), {2: 0.01}, 5),
        (Patience(3), {2: quotas.WORTHY_GAIN / 2}, 3),
        (Patience(3, least_work=1.0), {}, 8),
        (Patience(30, most_work=0.5), {}, 5),
    ],
)
def test_a_search_ends_when_its_patience_is_used_up(patience, gains, rounds):
    monitor, done = Monitor(), []

    def one_round(score):
        done.append(score)
        monitor.meter.add(STEP)
        return score * (1 - gains.get(len(done), 0))

    best = LocalSearch(monitor).iterate(1.0, one_round, float, patience=patience)
    assert (len(done), best) == (rounds, 1 - sum(gains.values()))
