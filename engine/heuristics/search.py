"""Iterated local search: shake the leaders, swap down again, keep the better set.

The scheme is that of Lourenço, Martin and Stützle, "Iterated local search" (2003).
"""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from engine.heuristics.swap import descend
from engine.linalg.state import LeaderState, States
from engine.model.allowance import Allowance
from engine.model.choice import TIE, Choice
from engine.model.errors import Stopped
from engine.model.work import quotas
from engine.model.work.progress import Monitor

LEAST_ROUNDS = 10  # when a search is asked for by name, or has a time limit to fill
_MOST_ROUNDS = 500
_STATES_A_ROUND = 7
_MOST_OVERRUN = 5  # of the usual work: very uneven weights make each state cost a factorization
# The walk may stand this far above the best J, as a share of one leader's part in it, so that it
# can cross from one basin to the next.
_DRIFT = 0.03


def rounds_for(states: States, allowance: Allowance, work: float) -> int:
    """As many rounds as so much work pays for."""
    return min(int(work / _round_work(states, allowance)), _MOST_ROUNDS)


def _round_work(states: States, allowance: Allowance) -> float:
    """What a round usually costs. Descents are longer on larger networks."""
    needed: float = _STATES_A_ROUND * max(len(allowance.free) / 1000, 1) ** 0.5
    return needed * states.state_work(allowance.size)


def has_room_to_search(allowance: Allowance) -> bool:
    """Whether there is more to try than one exchange."""
    return allowance.most - len(allowance.required) >= 2 and allowance.only_set is None


def search(
    states: States,
    allowance: Allowance,
    start: Choice,
    rounds: int,
    rng: np.random.Generator,
    monitor: Monitor,
    idle_rounds: float = math.inf,
) -> Choice:
    """The best set met in `rounds` rounds from `start`, which is returned if none is better.

    It ends early after `idle_rounds` with no gain.
    """
    if not rounds or not has_room_to_search(allowance):
        return start
    if not monitor.may_begin(2 * states.state_work(allowance.size)):
        return start
    first = best = states.state(start.leaders)
    walk = _walk(states, allowance, first, rng, monitor)
    usual = max(rounds * _round_work(states, allowance), quotas.SEARCH)
    quota = monitor.meter.allow(min(_MOST_OVERRUN * usual, monitor.patience))
    gained_at = 0
    with suppress(Stopped):
        for done in range(rounds):
            if monitor.should_stop("Searching for better leaders", done / rounds):
                break
            if quota.exceeded or done - gained_at > idle_rounds:
                break
            if (state := next(walk)).objective < best.objective * (1 - TIE):
                best, gained_at = state, done
    return start if best is first else Choice(best.leaders, start.moves, start.notices)


def _walk(
    states: States,
    allowance: Allowance,
    here: LeaderState,
    rng: np.random.Generator,
    monitor: Monitor,
) -> Iterator[LeaderState]:
    lowest, drift = here.objective, _DRIFT / len(here.leaders)
    while True:
        state = states.state(shaken(allowance, here, rng))
        for _, last in descend(states, allowance.any_ranking(rng), state):
            state = last
            if monitor.should_stop():
                break
        lowest = min(lowest, state.objective)
        if state.objective <= max(here.objective, lowest * (1 + drift)):
            here = state
        yield state


def shaken(allowance: Allowance, state: LeaderState, rng: np.random.Generator) -> tuple[int, ...]:
    """Replace a few leaders: any of them by any followers, or a cluster by nodes near them."""
    leaders, free = np.array(state.leaders), allowance.free
    movable = np.flatnonzero(free[leaders])
    followers = np.setdiff1d(np.flatnonzero(free), leaders, assume_unique=True)
    size = min(int(rng.integers(2, 6)), len(movable), len(followers))
    if rng.random() < 0.5:
        leaving, chances = rng.choice(movable, size, replace=False), np.ones(len(followers))
    else:
        influence = np.abs(state.influence(slice(None)))
        overlap = influence[movable] @ influence[rng.choice(movable)]
        leaving = movable[np.argsort(-overlap * rng.uniform(0.5, 1, len(movable)))[:size]]
        chances = influence[leaving].sum(axis=0)[followers] ** 2 + 1e-6 / len(followers)
    if not np.isfinite(chances).all():  # A model has broken down beside a very weak link.
        chances = np.ones(len(followers))
    joining = rng.choice(followers, size, replace=False, p=chances / chances.sum())
    return allowance.replaced(leaders, leaving, joining, rng)
