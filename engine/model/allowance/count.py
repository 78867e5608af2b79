"""The allowance of a fixed number of leaders."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from engine.model.allowance.base import Allowance
from engine.model.arrays import BoolArray, FloatArray, frozen
from engine.model.choice import TIE
from engine.model.problem import Problem


@dataclass(frozen=True, eq=False)
class Count(Allowance):
    """The sets of exactly `size` leaders, required nodes included."""

    is_count = True

    @staticmethod
    def of(problem: Problem, count: int) -> Count:
        return Count(problem.free, problem.required, count)

    @property
    def most(self) -> int:
        return self.size

    @cached_property
    def prices(self) -> FloatArray:
        return frozen(np.ones(len(self.free)))

    @property
    def limit(self) -> float:
        return self.size

    @cached_property
    def only_set(self) -> tuple[int, ...] | None:
        if self.picks not in (0, self.free.sum()):
            return None
        return (*self.required, *np.flatnonzero(self.free)[: self.picks].tolist())

    def has_room_for(self, leaders: Sequence[int]) -> bool:
        return len(leaders) <= self.size and bool(self.may_lead[list(leaders)].all())

    def joinable(self, leaders: Sequence[int]) -> BoolArray:
        return self._unused(leaders) & (len(leaders) < self.size)

    def filled(self, scores: FloatArray, start: tuple[int, ...] | None = None) -> tuple[int, ...]:
        start = self.required if start is None else start
        if not (wanted := self.size - len(start)):
            return start
        nodes = np.flatnonzero(self._unused(start))
        scores = scores[nodes]
        last = np.partition(scores, -wanted)[-wanted]
        tied = np.abs(scores - last) <= TIE * abs(last)
        ranked = np.concatenate([nodes[(scores > last) & ~tied], nodes[tied]])
        return (*start, *ranked[:wanted].tolist())

    def most_saved(self, savings: FloatArray) -> float:
        picks = self.picks
        largest = np.partition(savings[self.free], -picks)[-picks:] if picks else 0.0
        return float(savings[list(self.required)].sum() + np.sum(largest))

    def decided(self, savings: FloatArray, slack: float) -> Allowance:
        nodes = np.flatnonzero(self.free)
        savings, ranked = savings[nodes], -np.sort(-savings[nodes])
        needed = savings - ranked[self.picks] > slack
        useless = ranked[self.picks - 1] - savings > slack
        return self.narrowed(nodes[needed].tolist(), nodes[useless].tolist())

    def after_loss(self) -> Allowance:
        return Count(self.free, self.required[: self.size - 1], self.size - 1)

    def sets(self) -> Iterator[tuple[int, ...]]:
        rests = combinations(np.flatnonzero(self.free).tolist(), self.picks)
        return (self.required + rest for rest in rests)

    @property
    def set_count(self) -> float:
        return float(min(math.comb(int(self.free.sum()), self.picks), 10**30))
