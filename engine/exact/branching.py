"""Best-first branch and bound on the overlap bound. Small subproblems are enumerated."""

from __future__ import annotations

import heapq
import math
from collections import deque
from dataclasses import dataclass, field
from itertools import count as counter

from engine.bounds.overlap.ascent import Iterate
from engine.bounds.overlap.bound import Overlap
from engine.bounds.overlap.split import Rows
from engine.exact.enumeration import enumeration, expected_work
from engine.exact.tree import STAGE, Tree, halves
from engine.heuristics.swap import descend
from engine.linalg.algebra import Algebra
from engine.model.allowance import Allowance
from engine.model.work import costs, quotas

_ROOT_ITERATIONS = 200
_BRANCH_ITERATIONS = 60
_WARM_ENTRIES = 4e7  # in the warm starts that wait; beyond that, branches start from the root's


@dataclass(order=True)
class _Branch:
    bound: float
    number: int
    allowance: Allowance = field(compare=False)
    warm: Iterate | None = field(compare=False)


class OverlapTree(Tree):
    """The subproblems that could still hold a better or a tied set."""

    def __init__(self, algebra: Algebra, allowance: Allowance, start: tuple[int, ...]) -> None:
        super().__init__(algebra.confirmed_objective, start)
        self._algebra, self._allowance, self._numbers = algebra, allowance, counter()
        self._open = [_Branch(0.0, next(self._numbers), allowance, None)]
        self._root_iterate: Iterate | None = None

    @property
    def finished(self) -> bool:
        return not self._open or self._open[0].bound > self.incumbent.cutoff

    @property
    def bound(self) -> float:
        return min([self.incumbent.objective, *(branch.bound for branch in self._open[:1])])

    @property
    def step_work(self) -> float:
        allowance = self._open[0].allowance
        return min(costs.overlap_start(int(allowance.may_lead.sum())), expected_work(allowance))

    def step(self, work: float = math.inf) -> None:
        """Finish or split the subproblem with the lowest bound."""
        algebra, branch, meter = self._algebra, self._open[0], self._algebra.monitor.meter
        cost = costs.overlap_iteration(int(branch.allowance.may_lead.sum()), algebra.problem.nodes)
        iterations = _BRANCH_ITERATIONS if branch.warm else _ROOT_ITERATIONS
        iterations = int(min(iterations, max(work / cost, 10)))
        self.branches += 1
        if expected_work(branch.allowance) <= max(
            iterations * cost, quotas.EASY * (not branch.warm)
        ):
            quota, search = (
                meter.allow(work),
                enumeration(algebra, self.incumbent, branch.allowance),
            )
            if search.run(lambda done: self._should_stop(done) or quota.exceeded):
                heapq.heappop(self._open)
            return

        overlap = Overlap(
            Rows(algebra.problem, branch.allowance, algebra.pseudoinverse), branch.warm
        )
        overlap.improve(iterations, self._should_stop, self.incumbent.cutoff)
        meter.add((overlap.iterations + 10) * cost)
        if self.root is None:
            self.root, self._root_iterate = overlap.certificate(), overlap.ascent.iterate
        self._round(overlap)
        heapq.heappop(self._open)
        if overlap.value <= self.incumbent.cutoff:
            self._split(overlap, max(overlap.value, branch.bound))

    def _should_stop(self, done: float) -> bool:
        if self.root is not None:
            gap = max(self.incumbent.objective - self.root.value, math.ulp(self.root.value))
            done = (self.bound - self.root.value) / gap
        return self._algebra.monitor.should_stop(STAGE, done)

    def _round(self, overlap: Overlap) -> None:
        """Try the relaxed solution's largest shares, improved by swaps, as a new incumbent."""
        state = self._algebra.state(overlap.rows.allowance.filled(overlap.shares))
        for _, last in deque(descend(self._algebra, self._allowance, state), maxlen=1):
            state = last
        if state.objective <= self.incumbent.cutoff:
            self.incumbent.offer(state.leaders)

    def _split(self, overlap: Overlap, bound: float) -> None:
        """Fix the nodes that the proof decides, then branch on the largest undecided share."""
        rows = overlap.rows
        narrowed = overlap.minorant.narrowed(rows.allowance, self.incumbent.cutoff)
        crowded = len(self._open) * len(rows.nodes) ** 2 > _WARM_ENTRIES
        warm = self._root_iterate if crowded else overlap.ascent.iterate
        for half in halves(rows.allowance, narrowed, overlap.shares):
            heapq.heappush(self._open, _Branch(bound, next(self._numbers), half, warm))
