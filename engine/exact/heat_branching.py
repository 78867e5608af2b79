"""Best-first branching on the heat bound, for networks that the overlap bound cannot take."""

from __future__ import annotations

import heapq
import math
from itertools import count as counter

import numpy as np

from engine.bounds.heat.bound import FINE, Heat
from engine.exact.tree import STAGE, Tree, halves
from engine.linalg.algebra import Algebra
from engine.model.allowance import Allowance

_MOST_ENTRIES = 3e7  # in the proofs that waiting branches keep; later ones begin from the root's
_MOST_DECIDED = 3e7  # nodes, summed over the branches that wait


class HeatTree(Tree):
    """The subproblems that could still hold a better set. All share the root's split."""

    lists_ties = False

    def __init__(self, algebra: Algebra, root: Heat, start: tuple[int, ...]) -> None:
        super().__init__(algebra.confirmed_objective, start)
        self._algebra, self._numbers, self._root = algebra, counter(), root.best
        self._open = [(root.best.value, next(self._numbers), root.allowance, root.best)]
        self.root = root.certificate(estimated=False)

    @property
    def bound(self) -> float:
        return min([self.incumbent.objective, *(branch[0] for branch in self._open[:1])])

    @property
    def finished(self) -> bool:
        return self.bound >= self.incumbent.objective

    @property
    def step_work(self) -> float:
        roomy = len(self._open) * self._algebra.problem.nodes < _MOST_DECIDED
        return 0.0 if roomy and self._root.split is not None else math.inf

    def step(self, work: float = math.inf) -> None:
        """Finish or split the subproblem with the lowest bound."""
        problem, monitor = self._algebra.problem, self._algebra.monitor
        bound, _, allowance, start = self._open[0]
        self.branches += 1
        monitor.report(STAGE, 0)
        if self._try_last_pick(allowance):
            heapq.heappop(self._open)
            return
        assert start.split is not None
        heat = Heat(problem, allowance, monitor.should_stop)
        proof = heat.climb(start.split, (0.1, 0.03, *FINE), start, effort=1)
        if monitor.expired:
            return
        self.incumbent.offer(allowance.filled(proof.shares))
        heapq.heappop(self._open)
        if proof.value > self.incumbent.cutoff:
            return
        narrowed = proof.minorant.narrowed(allowance, self.incumbent.cutoff)
        size = 2 * problem.nodes + (0 if proof.multipliers is None else proof.multipliers.size)
        kept = proof if len(self._open) * size < _MOST_ENTRIES else self._root
        for half in halves(allowance, narrowed, proof.shares):
            least = max(bound, proof.minorant.least(half))
            heapq.heappush(self._open, (least, next(self._numbers), half, kept))

    def _try_last_pick(self, allowance: Allowance) -> bool:
        """With at most one pick left, try the sets that the gains allow. Whether that was all."""
        if (only := allowance.only_set) is not None:
            self.incumbent.offer(only)
            return True
        if allowance.most > len(allowance.required) + 1 or not allowance.required:
            return False
        state = self._algebra.state(allowance.required)
        lowest = state.objective - state.gains() - self._algebra.gain_error(state)
        promising = np.flatnonzero(
            allowance.joinable(allowance.required) & (lowest <= self.incumbent.cutoff)
        )
        for node in promising[np.argsort(lowest[promising])].tolist():
            if self._algebra.monitor.should_stop():
                return False
            if lowest[node] <= self.incumbent.cutoff:
                self.incumbent.offer((*allowance.required, node))
        return True
