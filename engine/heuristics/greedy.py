"""The greedy heuristic: one leader at a time, each the one that lowers J most.

After Lin, Fardad and Jovanović (2014), with the gains from rank-one updates.
"""

import math

import numpy as np

from engine.linalg.algebra import Algebra
from engine.linalg.state import LeaderState, States
from engine.model.allowance import Allowance
from engine.model.arrays import BoolArray
from engine.model.choice import Choice, Move, first_lowest

_STAGE = "Choosing leaders one at a time"


class Greedy:
    """The greedy order, extended on demand: the answer for k begins the answer for k + 1.

    Only counts can share an order, so any other allowance needs a `Greedy` of its own.
    Another criterion overrides `_best_first`, `_best_next` and `_join`.
    """

    def __init__(self, algebra: Algebra) -> None:
        self._algebra = algebra
        self._leaders: tuple[int, ...] = ()
        self._moves: list[Move] = []

    def choice(self, allowance: Allowance) -> Choice:
        """Greedy's leaders, as many as are allowed. After a stop, the rest are chosen at once."""
        required, count = allowance.required, allowance.size
        while (picked := len(self._moves)) < allowance.most:
            allowed = allowance.joinable(self._leaders) if picked else allowance.first_picks
            if not (required[picked:] or allowed.any()):
                break
            if picked and self._must_stop(picked, count):
                leaders, how = self._fill_at_once((*self._leaders, *required[picked:]), allowance)
                notice = (
                    f"Greedy was stopped after {picked:,} of {len(leaders):,} leaders. The rest "
                    f"are {how}{', after the required ones' if picked < len(required) else ''}."
                )
                return Choice(leaders, tuple(self._moves), (notice,))
            if required[picked:]:
                node = required[picked]
            else:
                node = self._best_next(allowance, allowed) if picked else self._best_first(allowed)
            self._moves.append(Move(node, None, self._join(node)))
            self._leaders += (node,)
        return Choice(self._leaders[: allowance.most], tuple(self._moves[: allowance.most]))

    def _must_stop(self, picked: int, count: int) -> bool:
        """Whether the time is up, or what is left of it is needed to score the leaders."""
        algebra = self._algebra
        if algebra.monitor.should_stop(_STAGE, picked / count):
            return True
        scoring = algebra.scoring_work(count) * (2 if algebra.problem.losses else 1)
        # With the limit lifted, the caller has found the picks to be cheap.
        if math.isfinite(algebra.monitor.remaining) and not algebra.monitor.may_begin(scoring):
            algebra.monitor.end_early()
        return algebra.monitor.expired

    def _best_first(self, allowed: BoolArray) -> int:
        return best_single(self._algebra, allowed)

    def _best_next(self, allowance: Allowance, allowed: BoolArray) -> int:
        return best_next(self._state, allowance, allowed)

    def _fill_at_once(
        self, leaders: tuple[int, ...], allowance: Allowance
    ) -> tuple[tuple[int, ...], str]:
        """`leaders` filled up with no more greedy steps, and words that say how, for a notice."""
        # The largest gains lie side by side, and would leave other regions without a leader.
        luck = np.random.default_rng(0).exponential(size=len(allowance.free))
        drawn = allowance.filled(allowance.worth(self._state_now().gains()) / luck, leaders)
        return drawn, "drawn at random, by what they gain in variance"

    def _state_now(self) -> LeaderState:
        return self._state

    def _join(self, node: int) -> float:
        """Let this node lead too, and return the objective."""
        self._state: LeaderState = (
            self._algebra.joined(self._state, node)
            if self._leaders
            else self._algebra.state((node,))
        )
        return self._state.objective


def best_next(state: LeaderState, allowance: Allowance, allowed: BoolArray) -> int:
    """The allowed node whose gain is worth most."""
    state, allowed = state.shortlist(allowed, lambda state: -allowance.worth(state.gains()))
    worth = np.where(allowed, np.nan_to_num(allowance.worth(state.gains())), -np.inf)
    return first_lowest(-worth, abs(worth.max()))


def best_single(states: States, allowed: BoolArray) -> int:
    """The allowed node that is the best leader on its own."""
    objectives = np.where(allowed, states.single_objectives(), np.inf)
    return first_lowest(objectives, objectives.min())
