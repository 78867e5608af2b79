"""When a search or a proof has stopped paying for its counted work. The clock has no part in it."""

import bisect
import math
from typing import NamedTuple

from engine.model.work import quotas
from engine.model.work.meter import Quota


class Patience(NamedTuple):
    """How long a search goes on with no gain: for some `rounds`, within a range of work."""

    rounds: float = math.inf
    least_work: float = 0.0
    most_work: float = math.inf

    def is_used_up(self, idle_rounds: int, idle_work: float) -> bool:
        enough = idle_rounds >= self.rounds and idle_work >= self.least_work
        return enough or idle_work > self.most_work


ENDLESS = Patience()


class Pace:
    """Follows the gap while a proof spends its `quota`, and says when to end it early.

    It judges the latest half of the work, but no less than `patience`, and more for a wide gap,
    since that has more to give. With `all_or_nothing`, only a closed gap is of any use.
    """

    def __init__(self, quota: Quota, patience: float, all_or_nothing: bool) -> None:
        self._quota, self._patience, self._all_or_nothing = quota, patience, all_or_nothing
        self._spent, self._gaps = list[float](), list[float]()

    def has_fallen_off(self, gap: float) -> bool:
        """Note the present gap. True if it closes too slowly to pay, and no proof is in sight."""
        self._spent.append(spent := self._quota.spent)
        self._gaps.append(gap)
        more = 0 if self._all_or_nothing else quotas.PATIENCE_A_GAP * gap
        window = max(self._patience + more, (spent - self._spent[0]) / 2)
        if gap < quotas.NEARLY_PROVED or not (before := bisect.bisect(self._spent, spent - window)):
            return False
        rate = (self._gaps[before - 1] - gap) / window
        pays = rate >= quotas.LEAST_PACE and not self._all_or_nothing
        return not pays and rate * self._quota.left < gap
