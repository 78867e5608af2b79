"""The cover bound as a criterion uses it: as a named bound, and as a tree for the stages."""

import math
from collections.abc import Callable

from engine.exact.cover import CoverTree, SeparationOracle
from engine.exact.tree import Tree
from engine.model.choice import TIE
from engine.model.results import Certificate
from engine.model.settings import AUTO
from engine.model.work import quotas
from engine.plans import stages
from engine.plans.plan import Stage
from engine.plans.task import Task, once


class Cover:
    """A criterion's cover bound, given its separation `oracle` and leaders to `start` from."""

    def __init__(
        self, oracle: Callable[[Task], SeparationOracle], start: Callable[[Task], tuple[int, ...]]
    ) -> None:
        @once
        def tree(task: Task) -> Tree:
            problem, allowance = task.problem, task.allowance
            leaders = allowance.only_set or start(task)
            known = max(task.best.lower_bound, task.solver.degree_bound(problem, allowance))
            if allowance.only_set:
                known = task.context.objective(leaders) * (1 - TIE / 2)
            objective = task.context.objective
            return CoverTree(
                problem, allowance, objective, oracle(task), leaders, known, task.monitor
            )

        self.tree = tree

    def bound(self, task: Task) -> Certificate:
        """The certificate that `--bound cover` asks for."""
        if task.algebra.estimated:
            return without_a_factor(task)
        stages.branch(task, tree := self.tree(task), _work(task))
        return tree.certificate()

    @property
    def stage(self) -> Stage[Task]:
        """The stage for the bound "auto". With a time limit it takes all the time that remains."""

        def is_wanted(task: Task) -> bool:
            open_gap = stages.is_open(task) and not task.best.optimal
            asked = task.bound == AUTO or (task.method == AUTO and task.has_time_to_use)
            return asked and open_gap and not task.algebra.estimated

        return Stage(
            "cover", lambda task: stages.branch(task, self.tree(task), _work(task)), is_wanted, True
        )


def without_a_factor(task: Task) -> Certificate:
    """The degree bound, which stands in where the cuts cannot be computed exactly."""
    notice = (
        "The cover bound needs a network that can be factored, so it rests on the degrees alone. "
        "It holds, but it is weak: choose the bound auto."
    )
    value = task.solver.degree_bound(task.problem, task.allowance)
    return Certificate(name="cover", value=value, converged=False, notices=(notice,))


def _work(task: Task) -> float:
    return math.inf if task.has_time_to_use else quotas.COVER * task.effort
