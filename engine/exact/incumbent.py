"""The best sets known, and the cutoff above which a set can be pruned."""

import math
from collections.abc import Callable, Iterable

from engine.model.choice import TIE

MAX_TIES = 24


class Incumbent:
    """The lowest objective seen, with the sets that tie for it in the order they were found."""

    def __init__(self, objective_of: Callable[[tuple[int, ...]], float]) -> None:
        self._objective_of = objective_of
        self._tied: dict[tuple[int, ...], float] = {}
        self.objective = math.inf

    @property
    def leaders(self) -> tuple[int, ...]:
        return next(iter(self._tied))

    @property
    def ties(self) -> list[tuple[int, ...]]:
        return list(self._tied)[:MAX_TIES]

    @property
    def overflowed(self) -> bool:
        """Whether more sets tie than are listed."""
        return len(self._tied) > MAX_TIES

    @property
    def cutoff(self) -> float:
        """A set with a higher objective is neither better nor a tie that is still wanted."""
        return self.objective * (1 - TIE if self.overflowed else 1 + TIE)

    def offer(self, nodes: Iterable[int]) -> None:
        """Compute this set's objective with care, and keep the set if it is as good as the best."""
        leaders = tuple(sorted(map(int, nodes)))
        if not leaders or leaders in self._tied:
            return
        objective = self._objective_of(leaders)
        if objective <= self.cutoff:
            self.objective = min(self.objective, objective)
            known, limit = {**self._tied, leaders: objective}, self.objective * (1 + TIE)
            self._tied = {tied: value for tied, value in known.items() if value <= limit}
