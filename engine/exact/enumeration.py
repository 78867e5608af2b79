"""Depth-first search over all sets for the least J, pruned by supermodularity.

A node's gain only shrinks as leaders are added, so with r picks left J can fall by at most the r
largest gains, and under a budget by at most the gains that a knapsack holds. Each level keeps Σ and
ΣΩΣ among its candidates alone. The pruning makes this many times quicker than `every_set`.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from engine.exact.incumbent import Incumbent
from engine.linalg.algebra import Algebra
from engine.linalg.grounded import covariance
from engine.model.allowance import Allowance
from engine.model.arrays import EPSILON, FloatArray, IntArray
from engine.model.choice import TIE
from engine.model.work import costs

_ROUNDING = 200 * EPSILON
_PRUNED_TO = 0.2  # the share of the tree that is typically visited


class _Level(NamedTuple):
    """Some leaders with their J, and Σ and ΣΩΣ (`square`) among the candidates that may join.

    `anchor` is J, and `trace` is tr Σ, where Σ was last inverted: updates round at that scale.
    """

    leaders: tuple[int, ...]
    objective: float
    anchor: float
    trace: float
    candidates: IntArray
    sigma: FloatArray
    square: FloatArray

    def joined(self, at: int, rest: IntArray, pivot: float, gain: float) -> "_Level":
        """The level once the candidate at `at` leads, with the candidates at `rest` remaining."""
        pull = self.sigma[at, rest] / pivot
        mixed = np.outer(pull, self.square[at, rest] - pull * (self.square[at, at] / 2))
        return self._replace(
            leaders=(*self.leaders, int(self.candidates[at])),
            objective=self.objective - float(gain),
            candidates=self.candidates[rest],
            sigma=self.sigma[rest][:, rest] - np.outer(pull, self.sigma[at, rest]),
            square=self.square[rest][:, rest] - mixed - mixed.T,
        )


def expected_work(allowance: Allowance) -> float:
    """About how much work the enumeration takes."""
    nodes, candidates, picks = len(allowance.free), int(allowance.free.sum()), allowance.picks
    if allowance.only_set is not None or (allowance.is_count and picks <= 1):
        return 0.0
    if not allowance.is_count:
        return allowance.set_count * _PRUNED_TO**2 * costs.level(candidates)
    if picks == 2 and not allowance.required:
        return candidates * costs.state(nodes, 1) + costs.inverse(nodes)
    levels: float = min(math.comb(candidates - 1, picks - 2), 10**30)
    inverses = 1 if allowance.required else candidates * _PRUNED_TO
    levels = max(levels * _PRUNED_TO, picks)
    return levels * costs.level(candidates) + inverses * costs.inverse(nodes)


def promising(gains: FloatArray, picks: int, needed: float) -> tuple[IntArray, int]:
    """The candidates that can be among `picks` whose gains add up to `needed`, best first.

    Also returns how many of them, from the front, can have the largest gain in such a set.
    """
    ranked = gains[order := np.argsort(-gains, kind="stable")]
    useful = int(np.count_nonzero(ranked >= needed - ranked[: picks - 1].sum()))
    totals = np.convolve(ranked[:useful], np.ones(picks), "valid") if useful >= picks else gains[:0]
    return order[:useful], int(np.count_nonzero(totals >= needed))


class Enumeration:
    """Offers the incumbent every allowed set that could match or beat it.

    Its generators yield a level to descend into, or None where the search may only stop.
    """

    def __init__(self, algebra: Algebra, incumbent: Incumbent, allowance: Allowance) -> None:
        self._algebra, self._incumbent, self._allowance = algebra, incumbent, allowance
        self._softness, self._degrees = algebra.problem.softness, algebra.problem.network.degrees
        self._meter, self._done = algebra.monitor.meter, 0.0

    def run(self, should_stop: Callable[[float], bool]) -> bool:
        """Search until `should_stop`, given the share that is done. True if the search ended."""
        children = self._within_count if self._allowance.is_count else self._within_budget
        stack = [self._roots()]
        while stack:
            for level in stack[-1]:
                if should_stop(self._done):
                    return False
                if level is not None:
                    self._meter.add(costs.level(len(level.candidates)))
                    stack.append(children(level))
                    break
            else:
                stack.pop()
        return True

    def _roots(self) -> Iterator[_Level | None]:
        allowance, algebra = self._allowance, self._algebra
        required, nodes = allowance.required, np.flatnonzero(allowance.free)
        picks = allowance.picks if allowance.is_count else 0  # A budget fixes no number.
        if allowance.only_set is not None:
            self._incumbent.offer(allowance.only_set)
        elif required and picks == 1:
            yield from self._last_pick(required, nodes)
        elif required:
            yield self._inverted(required, nodes)
        elif picks == 1:
            singles = algebra.single_objectives()[nodes]
            errors = _ROUNDING * len(allowance.free) * np.maximum(singles, algebra.kernel.extent)
            yield from self._offer(singles - errors, lambda at: [nodes[at]])
        else:
            # Good leaders go first, which takes them out of all the later subtrees.
            order = nodes[np.argsort(algebra.single_objectives()[nodes], kind="stable")]
            for at, first in enumerate((order[: 1 - picks] if picks else order).tolist()):
                self._done = 1 - (1 - at / len(order)) ** allowance.size
                if picks == 2:
                    yield from self._last_pick((first,), order[at + 1 :])
                yield None if picks == 2 else self._inverted((first,), order[at + 1 :])

    def _last_pick(self, leaders: tuple[int, ...], candidates: IntArray) -> Iterator[None]:
        state = self._algebra.state(leaders)
        lowest = state.objective - state.gains()[candidates] - self._algebra.gain_error(state)
        return self._offer(lowest, lambda at: [*leaders, candidates[at]])

    def _inverted(self, leaders: tuple[int, ...], candidates: IntArray) -> _Level:
        sigma = covariance(self._algebra.weights, self._softness, leaders)
        self._meter.add(costs.inverse(len(sigma)))
        importance, trace = self._algebra.problem.importance, float(sigma.trace())
        rows, objective = sigma[candidates], importance.total(sigma.diagonal())
        square = importance.weighted(rows) @ rows.T
        return _Level(leaders, objective, objective, trace, candidates, rows[:, candidates], square)

    def _within_count(self, level: _Level) -> Iterator[_Level | None]:
        """The children of a level under a count, found by looking two picks ahead for all pairs."""
        level, picks = self._refreshed(level, 1), self._allowance.size - len(level.leaders)
        pivots, own = self._pivots(level), level.square.diagonal()
        gains, before = own / pivots, level.objective - self._rounding(level) * picks
        order, firsts = promising(gains, picks, before - self._incumbent.cutoff)
        if not firsts:
            return
        # later[i, j]: the gain of candidate j once candidate i < j leads.
        heads, nodes = order[:firsts], level.candidates[order]
        sigma, square = level.sigma[heads][:, order], level.square[heads][:, order]
        pull = sigma / pivots[heads, None]
        later = own[order] + pull * (pull * own[heads, None] - 2 * square)
        later /= np.maximum(pivots[order] - pull * sigma, 1 / self._degrees[nodes])
        later[np.tri(*later.shape, dtype=np.bool_)] = -np.inf
        after = before - gains[heads]
        if picks == 2:
            yield from self._offer(
                (after[:, None] - later).reshape(-1),
                lambda at: [*level.leaders, *nodes[list(divmod(at, len(nodes)))]],
            )
            return
        best = np.sort(later, axis=1)[:, 1 - picks :]
        lowest, but_one = after - best.sum(axis=1), after - best[:, 1:].sum(axis=1)
        for i in np.flatnonzero(lowest <= self._incumbent.cutoff).tolist():
            if len(rest := order[but_one[i] - later[i] <= self._incumbent.cutoff]) >= picks - 1:
                yield level.joined(order[i], rest, pivots[order[i]], gains[order[i]])

    def _within_budget(self, level: _Level) -> Iterator[_Level | None]:
        """The children of a level under a budget."""
        allowance, cutoff = self._allowance, self._incumbent.cutoff
        joinable = allowance.joinable(level.leaders)
        if not (fitting := np.flatnonzero(joinable[level.candidates])).size:
            # A set that has room left is no better than one that was met before it.
            least = level.objective - self._rounding(level) * allowance.most
            if least <= cutoff and not joinable.any():
                self._incumbent.offer(level.leaders)
            return
        level = self._refreshed(level, allowance.most)
        pivots, prices = self._pivots(level), allowance.prices[level.candidates]
        gains = np.maximum(level.square.diagonal(), 0) / pivots
        order = fitting[np.argsort(-gains[fitting] / prices[fitting], kind="stable")]
        room = allowance.limit * (1 + TIE) - allowance.prices[list(level.leaders)].sum()
        paid, gained = (np.append(0, part[order].cumsum()) for part in (prices, gains))
        # With the nodes before it left out, each begins the best knapsack that remains.
        most = np.interp(paid[:-1] + room, paid, gained) - gained[:-1] + TIE * gained[-1]
        lowest = level.objective - self._rounding(level) * allowance.most - most
        for at in np.flatnonzero(lowest <= cutoff).tolist():
            yield level.joined(order[at], order[at + 1 :], pivots[order[at]], gains[order[at]])

    def _pivots(self, level: _Level) -> FloatArray:
        """The divisor of each candidate's gain, 1/κᵢ + Σᵢᵢ. Σᵢᵢ is at least one over the degree."""
        nodes = level.candidates
        return self._softness[nodes] + np.maximum(level.sigma.diagonal(), 1 / self._degrees[nodes])

    def _refreshed(self, level: _Level, picks: int) -> _Level:
        """The level, inverted afresh if J has fallen far and `picks` gains may round by a tie."""
        stale = level.anchor > 30 * level.objective
        if stale and self._rounding(level) * picks > TIE * self._incumbent.objective:
            return self._inverted(level.leaders, level.candidates)
        return level

    def _rounding(self, level: _Level) -> float:
        """The most that rounding can have changed one gain."""
        last = 0 if self._allowance.is_count else self._degrees[level.leaders[-1]]
        stiffest = float(self._degrees[level.candidates].max(initial=last))
        return _ROUNDING * level.anchor * (1 + level.trace * stiffest)

    def _offer(self, lowest: FloatArray, leaders: Callable[[int], list[int]]) -> Iterator[None]:
        """Offer, best first, the sets whose `lowest` possible J is within the cutoff."""
        within = np.flatnonzero(lowest <= self._incumbent.cutoff)
        for done, at in enumerate(within[np.argsort(lowest[within], kind="stable")].tolist()):
            if lowest[at] > self._incumbent.cutoff:
                return
            if done:
                yield None
            self._incumbent.offer(leaders(at))
