"""Search for an objective that is the highest of many terms.

A maximum is a poor guide, since no single move helps where two terms tie. So the search lowers a
p-norm of the terms, with p rising until that is nearly the maximum.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Protocol

import numpy as np

from engine.heuristics import search, swap
from engine.heuristics.local_search import LocalSearch
from engine.model.allowance import Allowance
from engine.model.arrays import BoolArray, FloatArray
from engine.model.choice import TIE, Choice, Move, first_lowest
from engine.model.work.pace import Patience
from engine.model.work.progress import Monitor

GREEDY_POWER, POWERS = 4, (4, 8, 16, 32, 64, 128)
_DRIFT = 0.004  # how far above the lowest norm a round may start
Leaders = tuple[int, ...]
Worth = Callable[[FloatArray], FloatArray]  # ranks the nodes, given a rough norm after each joins


class MaxOfTerms(Protocol):
    """An objective that is the highest of its terms."""

    def terms(self, leaders: Leaders) -> FloatArray:
        """The terms for these leaders, in one row. One is infinite if there are too few leaders."""

    def norms_after_joining(
        self, leaders: Leaders, allowed: BoolArray, power: int, worth: Worth
    ) -> FloatArray:
        """The approximate p-norm of the terms after each allowed node joins, with p = `power`.

        A node that `worth` ranks low may get ∞.
        """

    def influence(self, leaders: Leaders) -> FloatArray:
        """A row for each leader, which says how strongly each node follows it."""


def norms(terms: FloatArray, power: int, weights: FloatArray | None = None) -> FloatArray:
    """The p-norm of each column, for p a power of two."""
    highest = np.maximum(terms.max(axis=0), 1e-300)
    # The lower limit keeps clear of subnormal numbers, on which the processor is slow.
    ratios = np.maximum(np.maximum(terms, 0) / highest, 2 ** (-100 / power))
    for _ in range(power.bit_length() - 1):
        ratios *= ratios
    sums = ratios.sum(axis=0) if weights is None else weights @ ratios
    return np.asarray(highest * sums ** (1 / power))


class MinimaxSearch:
    """Greedy's picks, the descent and the iterated search for one `MaxOfTerms`."""

    def __init__(
        self, model: MaxOfTerms, allowance: Allowance, rng: np.random.Generator, monitor: Monitor
    ):
        self._model, self._allowance, self._rng, self._monitor = model, allowance, rng, monitor

    def next_pick(
        self, leaders: Leaders, power: int, ranking: Allowance | None = None
    ) -> int | None:
        """The node whose joining is worth most by `ranking`, or None if no node may join."""
        if not (allowed := self._allowance.joinable(leaders)).any():
            return None
        ranking = ranking or self._allowance
        before = self._norm(leaders, power)
        after = self._model.norms_after_joining(
            leaders, allowed, power, lambda rough: ranking.worth(min(before, rough.max()) - rough)
        )
        before = min(before, 2 * after[np.isfinite(after)].max(initial=0))
        worth = ranking.worth(np.fmax(before - after, 0))
        return first_lowest(np.where(allowed, -worth, np.inf), float(worth[allowed].max()))

    def descend(self, start: Leaders, powers: Sequence[int], work: float) -> Choice:
        """Move one leader at a time to its best place, under the norm of each power in turn."""
        driver = LocalSearch(self._monitor)

        def steps(leaders: Leaders, moves: tuple[Move, ...]) -> Iterator[Choice]:
            for done, power in enumerate(powers, 1):
                waiting = self._movable(leaders)
                while waiting and driver.quota.spent < work * done / len(powers):
                    if self._monitor.should_stop(swap.STAGE, done / len(powers)):
                        return
                    moved = self._relocated(leaders, left := waiting.pop(), power)
                    if new := sorted(set(moved) - set(leaders)):
                        waiting[:0] = [n for n in self._movable(moved) if n not in (*waiting, *new)]
                        leaders, moves = moved, (*moves, Move(new[0], left, self._highest(moved)))
                        yield Choice(leaders, moves)

        return driver.descend(Choice(start), steps(start, ()), lambda c: self._highest(c.leaders))

    def iterate(
        self, start: Leaders, idle_rounds: float, work: float, patience: Patience
    ) -> Leaders:
        """Iterated local search: replace a few leaders, then move the leaders near them."""
        driver = LocalSearch(self._monitor, work, search.STAGE)

        def one_round(leaders: Leaders) -> Leaders:
            leaders, near = self._kick(leaders)
            for power in (POWERS[self._rng.integers(1, 4)], POWERS[-1]):
                for node in near:
                    if node in leaders and not driver.should_stop():
                        before, leaders = leaders, self._relocated(leaders, node, power)
                        near = [n for n in near if n in leaders] + [*set(leaders) - set(before)]
            return leaders

        norm = partial(self._norm, power=POWERS[-1])
        return driver.iterate(
            start,
            one_round,
            self._highest,
            idle_rounds=idle_rounds,
            drift=_DRIFT,
            guide=norm,
            patience=patience,
        )

    def _kick(self, leaders: Leaders) -> tuple[Leaders, list[int]]:
        """The leaders with a few replaced, perhaps one at random, and those worth moving next."""
        rng, movable = self._rng, self._movable(leaders)
        influence = np.abs(self._model.influence(leaders))
        overlap = dict(zip(leaders, influence @ influence[leaders.index(movable[0])], strict=True))
        ranked = sorted(movable, key=lambda node: -overlap[node] * rng.uniform(0.5, 1))
        leaving = {*ranked[: rng.integers(1, 4)], *movable[-1:] * int(rng.integers(2))}
        kept = tuple(node for node in leaders if node not in leaving)
        terms = self._model.terms(kept)
        if (allowed := self._allowance.joinable(kept)).any() and rng.random() < 0.5:
            odds = allowed * 1.0
            if len(terms) == len(allowed) and np.isfinite(terms).all() and terms[allowed].max() > 0:
                odds *= (terms / terms[allowed].max()).clip(1e-3, 1) ** 6
            kept += (int(rng.choice(len(odds), p=odds / odds.sum())),)
        filled = self._filled(kept, POWERS[rng.integers(3)])
        near = [node for node in ranked[:6] if node in filled]
        return filled, near + [node for node in filled if node not in leaders]

    def _relocated(self, leaders: Leaders, node: int, power: int) -> Leaders:
        """The leaders with `node` moved to its best place, if that lowers the norm."""
        before = self._norm(leaders, power)
        moved = self._filled(tuple(other for other in leaders if other != node), power)
        return moved if self._norm(moved, power) < before * (1 - TIE) else leaders

    def _filled(self, leaders: Leaders, power: int) -> Leaders:
        ranking = self._allowance.any_ranking(self._rng)
        while (node := self.next_pick(leaders, power, ranking)) is not None:
            leaders += (node,)
        return leaders

    def _movable(self, leaders: Leaders) -> list[int]:
        nodes = np.array([node for node in leaders if self._allowance.free[node]], dtype=np.intp)
        return list(self._rng.permutation(nodes).tolist())

    def _norm(self, leaders: Leaders, power: int) -> float:
        terms = self._model.terms(leaders)
        if not np.isfinite(highest := terms.max()):
            return math.inf
        return float(norms(terms[terms >= highest * 2 ** (-30 / power)], power))

    def _highest(self, leaders: Leaders) -> float:
        return float(self._model.terms(leaders).max())
