"""Iterated local search for J: replace a few leaders at random, then swap until J stops falling."""

import math
from operator import attrgetter

import numpy as np

from engine.heuristics.local_search import LocalSearch
from engine.heuristics.swap import descend
from engine.linalg.state import LeaderState, States
from engine.model.allowance import Allowance
from engine.model.choice import Choice
from engine.model.work import quotas
from engine.model.work.pace import ENDLESS, Patience
from engine.model.work.progress import Monitor

STAGE = "Searching for better leaders"
LEAST_ROUNDS = 10  # when a search is asked for by name, or has a time limit to fill
_MOST_ROUNDS = 500
_STATES_A_ROUND = 7
_MOST_OVERRUN = 5  # of the usual work: very uneven weights make each state cost a factorization
_DRIFT = 0.03  # how far above the best J a round may start, as a share of one leader's part in J


def rounds_for(states: States, allowance: Allowance, work: float) -> int:
    """The number of rounds that `work` pays for."""
    return min(int(work / _round_work(states, allowance)), _MOST_ROUNDS)


def _round_work(states: States, allowance: Allowance) -> float:
    """The usual work of one round. Descents are longer on larger networks."""
    needed: float = _STATES_A_ROUND * max(len(allowance.free) / 1000, 1) ** 0.5
    return needed * states.state_work(allowance.size)


def has_room_to_search(allowance: Allowance) -> bool:
    """Whether search can beat swaps: two or more leaders are to be chosen, in several ways."""
    return allowance.most - len(allowance.required) >= 2 and allowance.only_set is None


def search(
    states: States,
    allowance: Allowance,
    start: Choice,
    rounds: int,
    rng: np.random.Generator,
    monitor: Monitor,
    idle_rounds: float = math.inf,
    patience: Patience = ENDLESS,
) -> Choice:
    """The best set met from `start` in `rounds` rounds, or until `idle_rounds` gain nothing."""
    if not rounds or not has_room_to_search(allowance):
        return start
    if not monitor.may_begin(2 * states.state_work(allowance.size)):
        return start

    def one_round(state: LeaderState) -> LeaderState:
        kicked = states.state(kick(allowance, state, rng))
        return descend(states, allowance.any_ranking(rng), kicked, LocalSearch(monitor))

    first = states.state(start.leaders)
    usual = max(rounds * _round_work(states, allowance), quotas.SEARCH)
    best = LocalSearch(monitor, min(_MOST_OVERRUN * usual, monitor.patience), STAGE).iterate(
        first,
        one_round,
        attrgetter("objective"),
        rounds=rounds,
        idle_rounds=idle_rounds,
        least_rounds=idle_rounds + 1,
        drift=_DRIFT / len(start.leaders),
        patience=patience,
    )
    return start if best is first else Choice(best.leaders, start.moves, start.notices)


def kick(allowance: Allowance, state: LeaderState, rng: np.random.Generator) -> tuple[int, ...]:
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
