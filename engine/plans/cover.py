"""The cover bound as a criterion uses it: as a named bound, and as a tree for the stages."""

import math
from collections.abc import Callable

from engine.bounds.cover.cuts import Cut
from engine.exact.cover import CoverTree, SeparationOracle
from engine.exact.tree import Tree
from engine.model.choice import TIE, Choice
from engine.model.results import Certificate
from engine.model.settings import AUTO
from engine.model.work import quotas
from engine.plans import proofs, stages
from engine.plans.plan import Stage
from engine.plans.task import Context, Task, is_known, once


class Cover:
    """A criterion's cover bound, given its separation `oracle` and leaders to `start` from.

    `level_work` is what the first level is expected to cost.
    """

    def __init__(
        self,
        oracle: Callable[[Task], SeparationOracle],
        start: Callable[[Task], tuple[int, ...]],
        level_work: Callable[[Task], float] = lambda _: 0.0,
    ) -> None:
        @once
        def tree(task: Task) -> Tree:
            problem, allowance = task.problem, task.allowance
            leaders = allowance.only_set or start(task)
            known = max(task.best.lower_bound, task.solver.degree_bound(problem, allowance))
            if allowance.only_set:
                known = task.context.objective(leaders) * (1 - TIE / 2)
            # The tasks for one target share their cuts, which are all for about one level.
            is_shared = math.isfinite(task.level) or is_known(_trial_cuts, task.context)
            cuts = _trial_cuts(task.context) if is_shared else []
            parts = task.context.objective, oracle(task), leaders, known, task.monitor, cuts
            return CoverTree(problem, allowance, *parts, task.level, _least_pace(task))

        self.tree, self._level_work = tree, level_work

    def bound(self, task: Task) -> Certificate:
        """The certificate that `--bound cover` asks for."""
        if task.algebra.estimated:
            return without_a_factor(task)
        proofs.branch(task, tree := self.tree(task), _work(task))
        return tree.certificate()

    def stage(self, search: Callable[[Task, Choice, float], Choice]) -> Stage[Task]:
        """The stage for the bound "auto". With a time limit it takes all the time that remains.

        Where it finds better leaders, the `search` goes on from them.
        """

        def prove(task: Task) -> None:
            best, before = task.best, task.best.objective
            proofs.branch(task, self.tree(task), _work(task), quotas.COVER_PATIENCE)
            has_gained = best.objective < before * (1 - quotas.WORTHY_GAIN)
            is_settled = best.optimal or task.level < best.objective or task.monitor.expired
            if has_gained and not is_settled:
                best.offer(search(task, best.choice, task.effort).leaders, "search")

        def may_pay(task: Task) -> bool:
            work = min(self._level_work(task), quotas.COVER) * math.isinf(task.level)
            return _is_wanted(task) and task.open_gap / 4 >= _least_pace(task) * work

        return Stage("cover", prove, may_pay, True)

    @property
    def early_stage(self) -> Stage[Task]:
        """A few cheap pockets before the search, so that the first gap on screen says something."""

        def prove(task: Task) -> None:
            first = (tree := self.tree(task)).bound

            def is_enough() -> bool:
                has_said_something = tree.bound > first and task.tree_work > quotas.POCKETS
                return has_said_something or task.open_gap < quotas.POCKETS_GAP

            proofs.branch(task, tree, _usual_work(task) / 3, is_enough=is_enough)

        def is_wanted(task: Task) -> bool:
            is_first = stages.wants_search(task) and task.bound == AUTO and task.best.has_answer
            return is_first and math.isinf(task.level) and _is_wanted(task)

        return Stage("pockets", prove, is_wanted, True)


def without_a_factor(task: Task) -> Certificate:
    """The degree bound, which stands in where the cuts cannot be computed exactly."""
    notice = (
        "The cover bound needs a network that can be factored, so it rests on the degrees alone. "
        "It holds, but it is weak: choose the bound auto."
    )
    value = task.solver.degree_bound(task.problem, task.allowance)
    return Certificate(name="cover", value=value, converged=False, notices=(notice,))


def _is_wanted(task: Task) -> bool:
    open_gap = stages.is_open(task) and not task.best.optimal
    asked = task.bound == AUTO or (task.method == AUTO and task.has_time_to_use)
    return asked and open_gap and not task.algebra.estimated


def _least_pace(task: Task) -> float:
    is_endless = task.has_time_to_use or task.bound != AUTO or task.method == "exact"
    return 0.0 if is_endless else quotas.LEAST_PACE


@once
def _trial_cuts(_: Context) -> list[Cut]:
    return []


def _work(task: Task) -> float:
    return math.inf if task.has_time_to_use else _usual_work(task)


def _usual_work(task: Task) -> float:
    solves = quotas.COVER_SOLVES * task.algebra.kernel.solve_work
    return min(max(solves, quotas.COVER), quotas.SWAP) * task.proof_effort
