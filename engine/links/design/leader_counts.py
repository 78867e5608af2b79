"""How many leaders to buy, where links compete with them for the money.

Pruning both at once goes wrong: while every node leads, no link seems of use, and once the links
are gone no leader can go. So the leaders are pruned first, and a few numbers of them are tried.
"""

import bisect
import math
from collections.abc import Callable
from functools import cache

import numpy as np

from engine.links.design.circuit import Circuit
from engine.links.design.greedy import Greedy
from engine.model.arrays import IntArray
from engine.model.work.progress import Monitor

_TRIALS, _TRIALS_IF_SLOW, _SLOW = 6, 3, 1.0  # A trial is slow if it is more work than this.
_GOLDEN = (math.sqrt(5) - 1) / 2


class LeaderCounts:
    """A design with its leaders cut down to any number, in the order in which greedy drops them."""

    def __init__(
        self, circuit: Circuit, greedy: Greedy, design: IntArray, monitor: Monitor
    ) -> None:
        self._design, self._monitor = design, monitor
        self._order = greedy.drops(design, 0.0, design[circuit.may_fail[design]])
        self.most = int((~circuit.may_fail[design]).sum())
        self.fewest = self.most - len(self._order)

    def with_only(self, count: int) -> IntArray:
        return np.setdiff1d(self._design, self._order[: self.most - count])

    def first(self, holds: Callable[[IntArray], bool]) -> int:
        """The fewest leaders with which the design has this property, or else the most."""
        counts = range(self.fewest, self.most)
        return self.fewest + bisect.bisect(counts, False, key=lambda n: holds(self.with_only(n)))

    def best(
        self,
        low: float,
        high: float,
        finish: Callable[[IntArray], IntArray],
        rank: Callable[[IntArray], tuple[float, ...]],
    ) -> IntArray:
        """The finished design of lowest rank, by golden section search on the log of the number."""
        meter, found = self._monitor.meter, list[IntArray]()
        low, high = (math.log1p(np.clip(each, self.fewest, self.most)) for each in (low, high))

        @cache
        def rank_of(count: int) -> tuple[float, ...]:
            found.append(finish(self.with_only(count)))
            return rank(found[-1])

        def rank_at(place: float) -> tuple[float, ...]:
            return rank_of(round(math.expm1(place)))

        spent = meter.allow(math.inf)
        rank_at(high - _GOLDEN * (high - low))
        for _ in range((_TRIALS_IF_SLOW if spent.spent > _SLOW else _TRIALS) - 1):
            if self._monitor.should_stop():
                break
            lower, upper = high - _GOLDEN * (high - low), low + _GOLDEN * (high - low)
            low, high = (low, upper) if rank_at(lower) <= rank_at(upper) else (lower, high)
        return min(found, key=rank)
