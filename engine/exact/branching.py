"""Best-first branch and bound for J: on the overlap bound, or for large networks on the heat bound.

A branch is an allowance in which some nodes have been required or forbidden. Small branches are
enumerated.
"""

import heapq
import math
from collections.abc import Callable
from itertools import count
from typing import Generic, TypeVar

import numpy as np

from engine.bounds.heat.bound import FINE, Heat, HeatSolution
from engine.bounds.minorant import Minorant
from engine.bounds.overlap.ascent import Iterate
from engine.bounds.overlap.bound import Overlap
from engine.bounds.overlap.split import Rows
from engine.exact.enumeration import Enumeration, expected_work
from engine.exact.tree import STAGE, Tree
from engine.heuristics.local_search import LocalSearch
from engine.heuristics.swap import descend
from engine.linalg.algebra import Algebra
from engine.model.allowance import Allowance
from engine.model.arrays import FloatArray
from engine.model.work import costs, quotas

_ROOT_ITERATIONS = 200
_BRANCH_ITERATIONS = 60
# The most numbers in the warm starts of the open branches. Further branches start from the root's.
_OVERLAP_ENTRIES, _HEAT_ENTRIES = 4e7, 3e7
_MOST_DECIDED = 3e7  # nodes, summed over the open branches of a `HeatTree`
Warm = TypeVar("Warm")


def branching_node(allowance: Allowance, shares: FloatArray) -> int:
    """The free node to branch on: one with a large share that is not yet near 1."""
    return int(np.where(allowance.free, np.minimum(shares, 3 * (1 - shares)), -np.inf).argmax())


class _BestFirst(Tree, Generic[Warm]):
    """A heap of the open branches, each with its lower bound, number, allowance and warm start."""

    shows_progress = True

    def __init__(self, algebra: Algebra, start: tuple[int, ...]) -> None:
        super().__init__(algebra.confirmed_objective, start)
        self._algebra, self._numbers = algebra, count()
        self._open: list[tuple[float, int, Allowance, Warm]] = []

    @property
    def bound(self) -> float:
        return min([self.incumbent.objective, *(branch[0] for branch in self._open[:1])])

    def _push(self, bound: float, allowance: Allowance, warm: Warm) -> None:
        heapq.heappush(self._open, (bound, next(self._numbers), allowance, warm))

    def _enumerate(self, should_stop: Callable[[float], bool]) -> None:
        """Close the first branch by enumerating its sets, unless that is stopped."""
        if Enumeration(self._algebra, self.incumbent, self._open[0][2]).run(should_stop):
            heapq.heappop(self._open)

    def _children(self, parent: Allowance, proof: Minorant, shares: FloatArray) -> list[Allowance]:
        """Fix the nodes that the proof decides. Unless those are many, branch on one more."""
        now = proof.narrowed(parent, self.incumbent.cutoff)
        if not now.may_lead.any():
            return []
        dropped = parent.may_lead.sum() - now.may_lead.sum()
        if now.only_set is not None or dropped >= 0.2 * parent.free.sum():
            return [now]
        node = branching_node(now, shares)
        return [now.narrowed([node], []), now.narrowed([], [node])]


class OverlapTree(_BestFirst[Iterate | None]):
    """Branches on the overlap bound, until no branch could hold a better or a tied set."""

    def __init__(self, algebra: Algebra, allowance: Allowance, start: tuple[int, ...]) -> None:
        super().__init__(algebra, start)
        self._allowance = allowance
        self._root_iterate: Iterate | None = None
        self._push(0.0, allowance, None)

    @property
    def finished(self) -> bool:
        return not self._open or self._open[0][0] > self.incumbent.cutoff

    @property
    def step_work(self) -> float:
        allowance = self._open[0][2]
        return min(costs.overlap_start(int(allowance.may_lead.sum())), expected_work(allowance))

    def step(self, work: float = math.inf) -> None:
        """Close or split the branch with the lowest bound."""
        algebra, (bound, _, allowance, warm) = self._algebra, self._open[0]
        cost = costs.overlap_iteration(int(allowance.may_lead.sum()), algebra.problem.nodes)
        iterations = int(
            min(_BRANCH_ITERATIONS if warm else _ROOT_ITERATIONS, max(work / cost, 10))
        )
        self.branches += 1
        if expected_work(allowance) <= max(iterations * cost, quotas.EASY * (not warm)):
            quota = algebra.monitor.meter.allow(work)
            self._enumerate(lambda done: self._should_stop(done) or quota.exceeded)
            return
        overlap = Overlap(Rows(algebra.problem, allowance, algebra.pseudoinverse), warm)
        overlap.improve(iterations, self._should_stop, self.incumbent.cutoff)
        algebra.monitor.meter.add((overlap.iterations + 10) * cost)
        if self.root is None:
            self.root, self._root_iterate = overlap.certificate(), overlap.ascent.iterate
        self._round(allowance.filled(overlap.shares))
        heapq.heappop(self._open)
        if overlap.value <= self.incumbent.cutoff:
            crowded = len(self._open) * len(overlap.rows.nodes) ** 2 > _OVERLAP_ENTRIES
            warm = self._root_iterate if crowded else overlap.ascent.iterate
            for child in self._children(allowance, overlap.minorant, overlap.shares):
                self._push(max(overlap.value, bound), child, warm)

    def _should_stop(self, done: float) -> bool:
        if self.root is not None:
            gap = max(self.incumbent.objective - self.root.value, math.ulp(self.root.value))
            done = (self.bound - self.root.value) / gap
        return self._algebra.monitor.should_stop(STAGE, done)

    def _round(self, leaders: tuple[int, ...]) -> None:
        """Improve the rounded relaxed solution by swaps, and offer it as the incumbent."""
        algebra, search = self._algebra, LocalSearch(self._algebra.monitor)
        state = descend(algebra, self._allowance, algebra.state(leaders), search)
        if state.objective <= self.incumbent.cutoff:
            self.incumbent.offer(state.leaders)


class HeatTree(_BestFirst[HeatSolution]):
    """Branches on the heat bound, with the root's split, until no branch can hold a better set."""

    lists_ties = False

    def __init__(self, algebra: Algebra, root: Heat, start: tuple[int, ...]) -> None:
        super().__init__(algebra, start)
        self._root_proof, self.root = root.best, root.certificate(estimated=False)
        self._push(root.best.value, root.allowance, root.best)

    @property
    def finished(self) -> bool:
        return self.bound >= self.incumbent.objective

    @property
    def step_work(self) -> float:
        has_room = len(self._open) * self._algebra.problem.nodes < _MOST_DECIDED
        return 0.0 if has_room and self._root_proof.split is not None else math.inf

    def step(self, work: float = math.inf) -> None:
        """Close or split the branch with the lowest bound."""
        problem, monitor = self._algebra.problem, self._algebra.monitor
        bound, _, allowance, warm = self._open[0]
        self.branches += 1
        monitor.report(STAGE, 0)
        if allowance.only_set is not None or 0 < len(allowance.required) == allowance.most - 1:
            self._enumerate(lambda _: monitor.should_stop())
            return
        assert warm.split is not None
        heat = Heat(problem, allowance, monitor.should_stop)
        proof = heat.maximise(warm.split, (0.1, 0.03, *FINE), warm, effort=1)
        if monitor.expired:
            return
        self.incumbent.offer(allowance.filled(proof.shares))
        heapq.heappop(self._open)
        if proof.value <= self.incumbent.cutoff:
            size = 2 * problem.nodes + (0 if proof.multipliers is None else proof.multipliers.size)
            warm = proof if len(self._open) * size < _HEAT_ENTRIES else self._root_proof
            for child in self._children(allowance, proof.minorant, proof.shares):
                self._push(max(bound, proof.minorant.least(child)), child, warm)
