"""The swap heuristic: exchange a leader for a follower while J falls.

After Lin, Fardad and Jovanović (2014), but with all exchanges scored at once.
"""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from engine.heuristics.greedy import best_next, best_single
from engine.linalg.algebra import Algebra
from engine.linalg.state import LeaderState, States
from engine.model.allowance import Allowance
from engine.model.arrays import FloatArray
from engine.model.choice import TIE, Choice, Move, first_lowest
from engine.model.errors import Stopped
from engine.model.wording import counted


def swap(algebra: Algebra, allowance: Allowance, start: Choice, work: float) -> Choice:
    """Improve `start` by the best exchange, until none helps or so much work is spent."""
    leaders, moves, notices = start.leaders, list(start.moves), start.notices
    stage, monitor = "Swapping leaders", algebra.monitor
    quota = monitor.meter.allow(work)
    if monitor.should_stop(stage, 0) or not monitor.may_begin(2 * algebra.state_work(len(leaders))):
        return start
    with suppress(Stopped):
        for made, (move, state) in enumerate(
            descend(algebra, allowance, algebra.state(leaders)), 1
        ):
            leaders = state.leaders
            moves.append(move)
            if monitor.should_stop(stage, made / (made + len(leaders))):
                break
            if quota.exceeded:
                notices += (ended_early_notice(made),)
                break
    return Choice(leaders, tuple(moves), notices)


def ended_early_notice(made: int) -> str:
    return (
        f"Swapping ended after {counted(made, 'swap')}, to keep the wait short. More may find "
        "better leaders: give a time limit."
    )


def descend(
    states: States, allowance: Allowance, state: LeaderState
) -> Iterator[tuple[Move, LeaderState]]:
    """Each best exchange, with the state it leads to. A node joins whenever there is room for it.

    An exchange counts only if J, computed afresh, has fallen, so rounding cannot make a cycle.
    The cap of about n exchanges is the paper's; real descents end long before it.
    """
    for _ in range(len(allowance.free) + 100):
        if not allowance.is_count and (allowed := allowance.joinable(state.leaders)).any():
            state = states.state((*state.leaders, joined := best_next(state, allowance, allowed)))
            yield Move(joined, None, state.objective), state
            continue
        exchange = _best_exchange(states, allowance, state)
        if exchange is None:
            return
        left, joined = exchange
        after = states.state(tuple(joined if node == left else node for node in state.leaders))
        if not after.objective < state.objective * (1 - TIE):
            return
        state = after
        yield Move(joined, left, state.objective), state


def allowed_exchanges(allowance: Allowance, state: LeaderState) -> tuple[LeaderState, FloatArray]:
    """J after each exchange, infinite where it is not allowed, and the state behind it."""

    def exchanges(state: LeaderState) -> FloatArray:
        after = state.exchanges()
        allowance.bar_exchanges(state.leaders, after)
        return after

    state, allowed = state.shortlist(allowance.free, lambda state: exchanges(state).min(axis=0))
    after = exchanges(state)
    if not allowed.all():
        after[:, ~allowed] = np.inf
    return state, after


def _best_exchange(
    states: States, allowance: Allowance, state: LeaderState
) -> tuple[int, int] | None:
    leaders = state.leaders
    if len(leaders) == len(allowance.required):
        return None
    if len(leaders) == 1:
        return leaders[0], best_single(states, allowance.free)
    after = allowed_exchanges(allowance, state)[1]
    position, joined = divmod(first_lowest(after, state.objective), after.shape[1])
    if not after[position, joined] < state.objective * (1 - TIE):
        return None
    return leaders[position], joined
