"""The swap heuristic: exchange a leader for a follower while J falls.

After Lin, Fardad and Jovanović (2014), but with all exchanges scored at once.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

import numpy as np

from engine.heuristics.greedy import best_next, best_single
from engine.heuristics.local_search import LocalSearch
from engine.linalg.algebra import Algebra
from engine.linalg.state import LeaderState, States
from engine.model.allowance import Allowance
from engine.model.arrays import FloatArray
from engine.model.choice import TIE, Choice, Move, first_lowest
from engine.model.wording import counted

STAGE = "Swapping leaders"


def swap(algebra: Algebra, allowance: Allowance, start: Choice, work: float) -> Choice:
    """Improve `start` by the best exchange, until none helps or `work` is spent."""
    monitor, first_work = algebra.monitor, 2 * algebra.state_work(len(start.leaders))
    if monitor.should_stop(STAGE, 0) or not monitor.may_begin(first_work):
        return start

    def steps() -> Iterator[tuple[Move, tuple[int, ...]]]:
        for move, state in best_exchanges(algebra, allowance, algebra.state(start.leaders)):
            yield move, state.leaders

    return follow_swaps(LocalSearch(monitor, work), start, steps())


def follow_swaps(
    search: LocalSearch,
    start: Choice,
    steps: Iterable[tuple[Move | None, tuple[int, ...]]],
    score: Callable[[Choice], float] | None = None,
) -> Choice:
    """Descend along `steps`, recording their moves, with a notice if the work runs out."""
    moves: list[Move] = []

    def choices() -> Iterator[Choice]:
        for move, leaders in steps:
            moves.extend([move] if move else [])
            search.monitor.report(STAGE, len(moves) / (len(moves) + len(leaders)))
            yield Choice(leaders, (*start.moves, *moves), start.notices)

    best = search.descend(start, choices(), score)
    notice = (
        f"Swapping ended after {counted(len(moves), 'swap')}, to keep the wait short. More may "
        "find better leaders: give a time limit."
    )
    return replace(best, notices=(*best.notices, notice)) if search.out_of_work else best


def descend(
    states: States, allowance: Allowance, start: LeaderState, search: LocalSearch
) -> LeaderState:
    """The state that the best exchanges lead to from `start`, as far as `search` allows."""
    return search.descend(start, (state for _, state in best_exchanges(states, allowance, start)))


def best_exchanges(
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
    """The state that scored the exchanges, and J after each, or infinity where it is barred."""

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
