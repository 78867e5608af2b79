"""Branch and bound for J: which search tree to use, and whether the work allowed is enough."""

import math

from engine.bounds.spectral import WHOLE_SPECTRUM
from engine.criteria.variance import bounding, choosing
from engine.exact.branching import HeatTree, OverlapTree
from engine.exact.enumeration import expected_work
from engine.exact.tree import Tree
from engine.model.allowance import Allowance
from engine.model.problem import Problem
from engine.model.work import costs, quotas
from engine.plans import proofs, stages
from engine.plans.task import Task, once


def is_easy(_: Problem, allowance: Allowance) -> bool:
    return expected_work(allowance) <= quotas.EASY


def least_work(allowance: Allowance) -> float:
    return min(quotas.ROOT_ITERATIONS * _iteration(allowance), expected_work(allowance))


def fits(task: Task, work: float) -> bool:
    small = task.problem.nodes <= quotas.OVERLAP_NODES and not task.algebra.estimated
    return small and quotas.LEAST_ITERATIONS * _iteration(task.allowance) <= work


def will_beat_heat(task: Task) -> bool:
    ample = stages.is_easy(task) or fits(task, stages.proof_work(task) / quotas.AMPLE_PROOF)
    return ample and task.problem.nodes <= WHOLE_SPECTRUM


@once
def overlap_tree(task: Task) -> Tree:
    """The `OverlapTree`. It starts from swap's leaders on an easy problem, else from search's."""
    first = choosing.swapped if stages.is_easy(task) else choosing.searched
    return OverlapTree(task.algebra, task.allowance, task.allowance.only_set or first(task).leaders)


def branch_on_heat(task: Task) -> None:
    if not task.algebra.estimated and task.allowance.most > 1:
        proofs.branch(
            task, HeatTree(task.algebra, bounding.heat(task), task.best.leaders), math.inf
        )


def _iteration(allowance: Allowance) -> float:
    return costs.overlap_iteration(int(allowance.may_lead.sum()), len(allowance.free))
