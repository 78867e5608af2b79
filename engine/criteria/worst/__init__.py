"""The worst node, W = max ωⱼΣⱼⱼ, with or without a spare. `_PLAN` is what "auto" does."""

import math
from dataclasses import replace

import numpy as np

from engine.bounds.cheap import worst_node_degree_bound
from engine.criteria import by_definition
from engine.criteria.variance import bounding as total
from engine.criteria.worst import choosing, score
from engine.criteria.worst.separation import WorstOracle
from engine.exact.tree import Tree
from engine.model.choice import TIE
from engine.model.results import Certificate
from engine.model.settings import AUTO
from engine.model.work import quotas
from engine.plans import proofs, stages
from engine.plans.cover import Cover
from engine.plans.plan import Stage
from engine.plans.task import CriterionSolver, Task

_SPECTRAL_UP_TO = 600  # nodes, on which it costs less than the heat bound


def _from_total(name: str, task: Task) -> Certificate:
    """A bound on W from the named bound on J, shared out among the nodes that count."""
    found = total.BOUNDS[name](task)
    mean = found.value / (task.problem.importance.rank + 1)
    return replace(
        found, value=max(mean, worst_node_degree_bound(task.problem, task.allowance)), relaxed=None
    )


def _quick_bound(task: Task, cover_follows: bool = False) -> Certificate:
    if task.problem.nodes <= _SPECTRAL_UP_TO:
        return task.certificate("spectral")
    if task.problem.nodes > quotas.SMALL_POCKETS and not cover_follows:
        return task.certificate("heat")
    return Certificate(
        name="cover", value=worst_node_degree_bound(task.problem, task.allowance), converged=False
    )


def _early_bound(task: Task) -> None:
    cover_follows = not task.monitor.limited or math.isfinite(task.level)
    task.best.certify(_quick_bound(task, cover_follows))


def _heat_may_help(task: Task) -> bool:
    """Whether the mean variance of the leaders, which the heat bound is under, beats the bound."""
    if task.bound != AUTO or task.problem.nodes <= quotas.SMALL_POCKETS or task.best.score is None:
        return False
    importance = task.problem.importance
    mean = importance.total(task.best.score.variances) / (importance.rank + 1)
    return task.best.lower_bound < mean and (math.isinf(task.level) or task.level < mean)


def _reach_bound(task: Task) -> float:
    """W when every allowed node leads. Under a time limit, greedy's long steps soon get there."""
    is_slow = task.problem.losses or task.algebra.estimated or task.monitor.limited
    every = task.allowance.only_set
    return 0.0 if is_slow or not every else task.context.objective(every) * (1 - TIE)


def _start(task: Task) -> tuple[int, ...]:
    return stages.leaders_to_aim_at(task) or choosing.searched(task).leaders


def _tree(task: Task) -> Tree:
    return by_definition.every_set(task) if stages.is_easy(task) else _COVER.tree(task)


_COVER = Cover(lambda task: WorstOracle(task.algebra), _start)
_EXACT, _EVERY_SET, _ = proofs.branching(_tree, lambda _, __: False)
_PLAN = (
    stages.SWAP,
    replace(stages.EARLY_BOUND, run=_early_bound),
    _COVER.early_stage,
    stages.choose("search", lambda task: stages.wants_search(task) and not task.best.optimal),
    stages.SPACING,
    _EXACT,
    *stages.BOUNDS,
    _EVERY_SET,
    stages.longer_search(choosing.search_longer, lambda task, _: task.bound == AUTO),
    _COVER.stage(choosing.search_longer),
    Stage("bound", lambda task: task.best.certify(task.certificate("heat")), _heat_may_help, True),
)

SOLVER = CriterionSolver(
    of_covariances=lambda sigmas, importance: importance.weighted(np.einsum("bii->bi", sigmas)).max(
        axis=1
    ),
    score=lambda context, leaders, exact: score.score(context.algebra, leaders, exact),
    objective=lambda context, leaders, exact: score.confirmed(context.algebra, leaders, exact)[1],
    methods={
        "degree": stages.by_degree,
        "greedy": choosing.greedy,
        "swap": choosing.swapped,
        "search": choosing.searched,
        "exact": choosing.swapped,
    },
    bounds={
        "spectral": lambda task: _from_total("spectral", task),
        "heat": lambda task: _from_total("heat", task),
        "cover": _COVER.bound,
    },
    quick_bound=_quick_bound,
    plan=_PLAN,
    degree_bound=worst_node_degree_bound,
    reach_bound=_reach_bound,
    greedy_work=choosing.greedy_work,
    proof_work=lambda _: quotas.COVER,
    is_easy=by_definition.every_set_is_easy,
    binding_of=score.binding_of,
)
WITH_SPARE = SOLVER  # Its parts read the losses from the problem.
