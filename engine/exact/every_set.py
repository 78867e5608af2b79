"""The one driver of enumeration: it scores every set that an iterator gives, a batch at a time."""

import math
from collections.abc import Callable, Iterable
from itertools import islice

import numpy as np

from engine.exact.tree import STAGE, Tree
from engine.linalg.stacked import indicators
from engine.model.allowance import Allowance
from engine.model.arrays import BoolArray, FloatArray
from engine.model.choice import first_lowest
from engine.model.errors import Stopped
from engine.model.work.progress import Monitor

_BATCH_WORK = 0.05
_TIE_SHARE = 0.25  # of a tie, so that `best` gives a set that its lowest score proves optimal
Items = tuple[int, ...]


class Enumerator:
    """Scores about `total` sets of any items, and counts `set_work` on the meter for each.

    `score` gives the objective of each set in a list, or infinity for one that is not allowed.
    If `set_work` is 0, all the sets make one batch.
    """

    def __init__(
        self,
        sets: Iterable[Items],
        total: float,
        score: Callable[[list[Items]], FloatArray],
        set_work: float,
        monitor: Monitor,
        stage: str = STAGE,
    ) -> None:
        self._sets, self._total, self._score, self._set_work = iter(sets), total, score, set_work
        self._monitor, self._stage, self._tried, self.finished = monitor, stage, 0, False

    def should_stop(self) -> bool:
        return self._monitor.should_stop(self._stage, self._tried / max(self._total, 1))

    def next_batch(self) -> tuple[list[Items], FloatArray]:
        """The next sets and their scores. The last batch can be empty."""
        size = math.ceil(_BATCH_WORK / self._set_work) if self._set_work else None
        batch = list(islice(self._sets, size))
        scores = self._score(batch) if batch else np.zeros(0)
        self._monitor.meter.add(len(batch) * self._set_work)
        self._tried, self.finished = self._tried + len(batch), size is None or len(batch) < size
        return batch, scores

    def best(self, work: float = math.inf) -> tuple[float, Items]:
        """The lowest score, and the first set that ties with it.

        Raises `Stopped` if `work` is spent, or the monitor says so, before every set is scored.
        """
        quota, sets, scores = self._monitor.meter.allow(work), list[Items](), np.zeros(0)
        while not self.finished:
            if self.should_stop() or quota.exceeded:
                raise Stopped
            batch, new = self.next_batch()
            sets, scores = sets + batch, np.append(scores, new)
            # Only a set that is lower than all before it can be the first of the ties.
            kept = np.unique(np.minimum.accumulate(scores), return_index=True)[1][::-1]
            sets, scores = [sets[at] for at in kept], scores[kept]
        lowest = float(scores.min())
        return lowest, sets[first_lowest(scores, _TIE_SHARE * abs(lowest))]


class EverySet(Tree):
    """The enumeration of all allowed leaders, as a tree that can be resumed and lists the ties.

    `values` scores each row of an array that marks leaders, for `set_work` a row.
    """

    def __init__(
        self,
        values: Callable[[BoolArray], FloatArray],
        allowance: Allowance,
        start: tuple[int, ...],
        set_work: float,
        monitor: Monitor,
    ) -> None:
        def score(sets: list[Items]) -> FloatArray:
            return values(indicators(sets, len(allowance.free)))

        super().__init__(lambda leaders: float(score([leaders])[0]), start)
        self._sets = Enumerator(allowance.sets(), allowance.set_count, score, set_work, monitor)

    @property
    def finished(self) -> bool:
        return self._sets.finished

    def step(self, work: float = math.inf) -> None:
        if self._sets.should_stop():
            return
        batch, scores = self._sets.next_batch()
        for at in np.argsort(scores, kind="stable").tolist():
            if scores[at] <= self.incumbent.cutoff:
                self.incumbent.offer(batch[at])
