"""Decides which component to solve or bound next, and at which amount.

Greedy gives a first sharing of the amount. Then two tables take turns with the allocation: the
objectives that are known or expected, and the lower bounds. Whatever entry the best allocation
rests on is worked out, until it rests on none that is open.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from engine.model.choice import TIE
from engine.model.work.meter import Quota
from engine.model.work.progress import Monitor
from engine.plans.frontier import Answer, ListedFrontier
from engine.plans.task import Limits
from engine.solver.components.allocator import STAGE, Allocator
from engine.solver.components.component import Component

_CLOSE = 0.2  # Bounds at other amounts are left once they cost only this share of the gap.


@dataclass(frozen=True)
class Refiner:
    """Works on the frontiers of the `allocator`, one for each of the `components`, for one amount.

    Attributes:
        work: The work that one pass over the components may take.
        must_prove: Whether to go on until the gap is closed, as the method exact does.
    """

    components: Sequence[Component]
    allocator: Allocator
    amount: float
    work: float
    monitor: Monitor
    must_prove: bool

    def improve(self) -> None:
        """Solve each component with its share, then with the nearby shares that look better."""
        allocator, amount = self.allocator, self.amount
        self._work_on(allocator.spends_on(allocator.greedy(amount), amount), solve=True)
        quota = self._quota()
        while quota.left > 0 and not self.monitor.should_stop():
            if not self._work_on(allocator.most_promising(amount), solve=True):
                break

    def raise_bounds(self, *, is_improved: bool, solves: bool) -> None:
        """Bound each component at its own amount, then at the amounts that the bound rests on.

        Args:
            is_improved: Whether `improve` has run. If not, the own amounts are greedy's.
            solves: Whether to solve at those amounts too, which proves more and takes longer.
        """
        allocator, amount, quota = self.allocator, self.amount, self._quota()
        answers = allocator.best_known(amount) if is_improved else allocator.greedy(amount)
        own = allocator.spends_on(answers, amount)
        self._work_on(own, solve=False)
        if solves:
            self._work_on(own, solve=True)
        while quota.left > 0 and not self.monitor.should_stop():
            answers, (bound, spends) = allocator.best_known(amount), allocator.lower_bound(amount)
            if self._is_high_enough(bound, answers) or not self._work_where_open(spends, solves):
                break

    def _is_high_enough(self, bound: float, answers: Sequence[Answer]) -> bool:
        """Whether the gap is closed, or comes from the components' own gaps and not the sharing."""
        pairs = zip(self.allocator.frontiers, answers, strict=True)
        at_own = self.allocator.total(f.lower_bound(f.prices.cost(own.leaders)) for f, own in pairs)
        best = self.allocator.total(answer.objective for answer in answers)
        is_close = at_own - bound <= _CLOSE * (best - at_own) and not self.must_prove
        return is_close or best - bound <= TIE / 2 * best

    def _work_where_open(self, spends: Sequence[float], solves: bool) -> bool:
        """Take the cheapest step that is still open at these amounts. Returns whether any was."""
        rounded_up, below_solutions = [], []
        for frontier, spend in zip(self.allocator.frontiers, spends, strict=True):
            is_listed = isinstance(frontier, ListedFrontier)
            rounded_up.append(spend if is_listed else frontier.prices.rounded_up(spend))
            below_solutions.append(spend if is_listed else frontier.below_solution(spend))
        if self._work_on(rounded_up, solve=False):
            return True
        return solves and any(self._work_on(each, solve=True) for each in (spends, below_solutions))

    def _work_on(self, spends: Sequence[float], *, solve: bool) -> bool:
        """Solve or bound each component at its amount. Returns whether any of that was still open.

        The work and the time are shared out by the components' sizes.
        """
        monitor = self.monitor
        steps = [
            (component, frontier, spend)
            for component, frontier, spend in dict.fromkeys(
                zip(self.components, self.allocator.frontiers, spends, strict=True)
            )
            if not (frontier.is_solved if solve else frontier.is_bounded)(spend)
        ]
        total = left = sum(len(component.nodes) for component, _, _ in steps)
        for component, frontier, spend in steps:
            if monitor.should_stop(STAGE, 1 - left / total):
                break
            size = len(component.nodes)
            limits = Limits(math.inf if monitor.limited else self.work * size / total)
            with monitor.part(
                f"{component.name} with {frontier.prices.phrase(spend)}", size / left / 3
            ):
                (frontier.solve if solve else frontier.bound)(spend, limits)
                if not solve:
                    monitor.record("bound", None, frontier.lower_bound(spend))
            left -= size
        return bool(steps)

    def _quota(self) -> Quota:
        endless = self.monitor.limited or self.must_prove
        return self.monitor.meter.allow(self.monitor.patience if endless else self.work / 2)
