"""The one driver of local search. The caller gives the moves and the score, for any kind of state.

The driver keeps the best state, decides where the next round starts, and stops. Its iterated
search is that of Lourenço, Martin and Stützle, "Iterated local search" (2003).
"""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import TypeVar

from engine.model.choice import TIE
from engine.model.errors import Stopped
from engine.model.work import quotas
from engine.model.work.pace import ENDLESS, Patience
from engine.model.work.progress import Monitor

State = TypeVar("State")


class LocalSearch:
    """A search that may spend `work`, counted from now, and reports its progress as `stage`.

    It ends when the work is spent, when the monitor says so, or when a move raises `Stopped`, and
    returns the best state that it has met. With no `stage`, it repeats the monitor's last report.
    `out_of_work` says whether the work was what ended it.
    """

    def __init__(self, monitor: Monitor, work: float = math.inf, stage: str | None = None) -> None:
        self.monitor, self._work, self._stage = monitor, work, stage
        self.quota, self._fraction, self.out_of_work = monitor.meter.allow(work), 0.0, False

    def should_stop(self) -> bool:
        """Report progress, and say whether the search must end. A long move should ask too."""
        fraction = max(self._fraction, self.quota.spent / self._work if self._work else 1)
        stopped = self.monitor.should_stop(self._stage, fraction)
        self.out_of_work = self.quota.exceeded and not stopped
        return stopped or self.out_of_work

    def descend(
        self, start: State, steps: Iterable[State], score: Callable[[State], float] | None = None
    ) -> State:
        """Follow `steps`, the states after each move from `start`. The first move is always made.

        The result is the state with the lowest `score`, or without a `score` the last state.
        """
        best, lowest = start, score(start) if score else math.inf
        with suppress(Stopped):
            for state in steps:
                if score is None:
                    best = state
                elif (value := score(state)) < lowest * (1 - TIE):
                    best, lowest = state, value
                if self.should_stop():
                    break
        return best

    def iterate(
        self,
        start: State,
        kick_and_descend: Callable[[State], State],
        score: Callable[[State], float],
        *,
        rounds: float = math.inf,
        idle_rounds: float = math.inf,
        least_rounds: float = 0,
        least_gain: float = TIE,
        lower_bound: float = -math.inf,
        drift: float = 0.0,
        guide: Callable[[State], float] | None = None,
        patience: Patience = ENDLESS,
    ) -> State:
        """Iterated local search: the state with the lowest score, or `start` if none is lower.

        Args:
            kick_and_descend: One round. It changes a state at random, descends from there, and
                returns the result as a new state.
            rounds: The most rounds to run.
            idle_rounds: The search ends after this many rounds in a row that each lower the best
                score by less than the share `least_gain`, but not before `least_rounds` in all.
            lower_bound: The search ends when the best score is this low.
            drift: A round's result starts the next round if it is no worse than its own start, or
                within this share of the lowest score. That lets the search cross from one basin
                to the next. With no drift, every round starts from the best state.
            guide: Takes the place of the score in the rule for `drift`.
            patience: The search also ends once this is used up since the last worthy gain.
        """
        best = current = start
        lowest, done, idle = score(start), 0, 0
        current_level = lowest_level = guide(start) if guide else lowest
        worthy, since_round, since_work = lowest, 0, self.quota.spent
        with suppress(Stopped):
            while done < rounds and (idle < idle_rounds or done < least_rounds):
                self._fraction = done / rounds
                if lowest <= lower_bound or self.should_stop():
                    break
                if patience.is_used_up(done - since_round, self.quota.spent - since_work):
                    break
                value = score(state := kick_and_descend(current))
                done, idle = done + 1, 0 if value < lowest * (1 - least_gain) else idle + 1
                if value < lowest * (1 - TIE):
                    best, lowest = state, value
                if lowest < worthy * (1 - quotas.WORTHY_GAIN):
                    worthy, since_round, since_work = lowest, done, self.quota.spent
                level = guide(state) if guide else value
                lowest_level = min(lowest_level, level)
                if not drift:
                    current = best
                elif level <= max(current_level, lowest_level * (1 + drift)):
                    current, current_level = state, level
        return best
