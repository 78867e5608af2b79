"""Depth-first search over all sets for the least time constant, the largest eigenvalue of Σ.

Three facts prune it. p more leaders cannot take that eigenvalue below the (p + 1)-th. For v ≥ 0,
vᵀΣv is supermodular and no larger. And for the last two picks, the signs of a 2×2 block of the
resolvent say exactly which pairs get below a level.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TypeAlias

import numpy as np

from engine.criteria.convergence.score import RateScorer
from engine.exact.enumeration import promising
from engine.exact.tree import STAGE, Tree
from engine.linalg.algebra import Algebra
from engine.linalg.grounded import covariance
from engine.model.allowance import Allowance
from engine.model.arrays import EPSILON, BoolArray, FloatArray, IntArray
from engine.model.work import costs, quotas

_Branch: TypeAlias = tuple[tuple[int, ...], IntArray]  # the leaders so far, and the candidates
_PRUNED_TO = 0.4  # the share of each level's branches that is typically visited


def expected_work(allowance: Allowance) -> float:
    """About how much work the whole search takes."""
    candidates, picks = int(allowance.free.sum()), allowance.picks
    if picks == candidates:
        return 0.0
    depth = max(picks - 2, int(not allowance.required))
    sets = min(math.comb(candidates, depth), 10**30)
    return sets * _PRUNED_TO ** min(max(depth - 1, 0), 3) * costs.eigenpairs(len(allowance.free))


class RateTree(Tree):
    """The pruned enumeration for convergence. It proves no bound until it has finished."""

    def __init__(
        self, algebra: Algebra, scorer: RateScorer, allowance: Allowance, start: tuple[int, ...]
    ) -> None:
        super().__init__(scorer.exact_objective, start)
        self._algebra, self._problem = algebra, algebra.problem
        self._allowance, self._count, self._done = allowance, allowance.size, 0.0
        self._stack = [self._roots()]

    @property
    def finished(self) -> bool:
        return not self._stack

    @property
    def step_work(self) -> float:
        return costs.eigenpairs(self._problem.nodes)

    def step(self, work: float = math.inf) -> None:
        monitor = self._algebra.monitor
        quota = monitor.meter.allow(min(work, quotas.SEARCH))
        while self._stack and quota.left > 0 and not monitor.should_stop(STAGE, self._done):
            if (branch := next(self._stack[-1], None)) is None:
                self._stack.pop()
                continue
            monitor.meter.add(self.step_work)
            leaders, candidates = branch
            if len(leaders) + len(candidates) == self._count or len(leaders) == self._count:
                self.incumbent.offer([*leaders, *candidates][: self._count])
            else:
                self._stack.append(self._children(leaders, candidates))

    def _roots(self) -> Iterator[_Branch]:
        candidates = np.flatnonzero(self._allowance.free)
        if self._allowance.required:
            yield self._allowance.required, candidates
            return
        order = candidates[np.argsort(self._algebra.single_objectives()[candidates], kind="stable")]
        for at in range(len(order) - self._count + 1):
            self._done = 1 - (1 - at / len(order)) ** self._count
            yield (int(order[at]),), order[at + 1 :]

    def _children(self, leaders: tuple[int, ...], candidates: IntArray) -> Iterator[_Branch]:
        n, softness, picks = self._problem.nodes, self._problem.softness, self._count - len(leaders)
        sigma = covariance(self._algebra.weights, softness, leaders)
        values, vectors = (part.astype(np.float64) for part in np.linalg.eigh(sigma))
        # The eigenpairs are exact for a nearby matrix, and more leaders magnify that by up to 4n.
        level = self.incumbent.cutoff + 32 * n * n * EPSILON * float(values[-1])
        if picks < n and values[-1 - picks] > level:
            return
        mode = np.abs(vectors[:, -1])
        pulled = sigma @ mode
        gains = (pulled**2)[candidates] / (softness + sigma.diagonal())[candidates]
        order, firsts = promising(gains, picks, float(pulled @ mode) - level)
        if not firsts:
            return
        candidates = candidates[order]
        if picks > 2:
            for at in range(firsts):
                yield (*leaders, int(candidates[at])), candidates[at + 1 :]
            return
        passing = _passing(values, vectors[candidates], softness[candidates], level, picks)
        for at in np.flatnonzero(passing[:firsts].any(axis=1)).tolist():
            yield (*leaders, int(candidates[at])), candidates[passing[at]]


def _passing(
    values: FloatArray, vectors: FloatArray, softness: FloatArray, level: float, picks: int
) -> BoolArray:
    """Which candidates (on the diagonal), or pairs (above it), may get below the level.

    Their block of the resolvent needs a negative eigenvalue for each of Σ's above the level.
    """
    while (values == level).any():
        level = math.nextafter(level, math.inf)
    wanted, factors = np.count_nonzero(values > level), values * level / (level - values)
    doubt = 8 * (len(values) + 4) * EPSILON * (vectors**2 @ np.abs(factors) + softness)
    own = vectors**2 @ factors + softness - doubt
    if picks == 1:
        return np.asarray(np.diag((own <= 0) | (wanted == 0)))
    determinants = np.outer(own, own) - ((vectors * factors) @ vectors.T) ** 2
    low = own <= 0
    if wanted == 2:
        return np.triu(low & low[:, None] & (determinants >= 0), 1)
    return np.asarray(np.triu(low | low[:, None] | (determinants <= 0) | (wanted == 0), 1))
