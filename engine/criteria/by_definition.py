"""A whole solver for small networks, from nothing but a criterion's definition.

A new criterion starts from this, and replaces its parts with faster ones.
"""

from collections.abc import Callable

import numpy as np

from engine.exact.every_set import EverySet
from engine.exact.tree import Tree
from engine.linalg.stacked import indicators
from engine.model.allowance import Allowance
from engine.model.arrays import FloatArray
from engine.model.choice import Choice, Move, first_lowest
from engine.model.importance import Importance
from engine.model.losses import Losses
from engine.model.problem import Problem
from engine.model.results import Certificate
from engine.model.work import costs, quotas
from engine.plans import proofs, stages
from engine.plans.brute_force import BruteForce
from engine.plans.task import Context, CriterionSolver, Task, once

_MOST_NODES = 150  # One pick costs n inverses.


def by_definition(
    of_covariances: Callable[[FloatArray, Importance], FloatArray],
) -> CriterionSolver:
    """A solver with greedy and enumeration. The objective must never rise with more leaders."""
    exact, proof, with_time = proofs.branching(every_set, every_set_fits)
    return CriterionSolver(
        of_covariances=of_covariances,
        score=lambda context, leaders, _: brute_force(context).score(leaders),
        objective=lambda context, leaders, _: brute_force(context).score(leaders).objective,
        methods={"degree": stages.by_degree, "greedy": _greedy, "exact": _greedy},
        bounds={},
        quick_bound=lambda _: Certificate(name="none", value=0.0),
        plan=(
            stages.choose("greedy", lambda task: task.method in stages.SEARCHING),
            exact,
            *stages.BOUNDS,
            proof,
            *with_time,
        ),
        degree_bound=lambda _, __: 0.0,
        reach_bound=lambda _: 0.0,
        greedy_work=lambda context, count: costs.every_set(
            count * context.problem.nodes, context.problem.nodes
        ),
        proof_work=every_set_work,
        is_easy=every_set_is_easy,
        max_nodes=_MOST_NODES,
    )


@once
def brute_force(context: Context) -> BruteForce:
    problem = context.problem
    return BruteForce(
        context.solver,
        problem.losses,
        context.algebra.weights,
        problem.softness,
        problem.importance,
    )


@once
def every_set(task: Task) -> Tree:
    values = brute_force(task.context).values
    each = costs.every_set(task.problem.losses.cases(task.allowance.size), task.problem.nodes)
    return EverySet(values, task.allowance, task.best.leaders, each, task.monitor)


def every_set_work(allowance: Allowance, losses: Losses = Losses.NONE) -> float:
    return costs.every_set(allowance.set_count * losses.cases(allowance.size), len(allowance.free))


def every_set_is_easy(problem: Problem, allowance: Allowance) -> bool:
    return every_set_work(allowance, problem.losses) <= quotas.EASY


def every_set_fits(task: Task, work: float) -> bool:
    return (
        every_set_work(task.allowance, task.problem.losses) <= work and not task.algebra.estimated
    )


def _greedy(task: Task) -> Choice:
    allowance, nodes, values = task.allowance, task.problem.nodes, brute_force(task.context).values
    leaders, moves = allowance.required, []
    while (allowed := np.flatnonzero(allowance.joinable(leaders))).size:
        if task.monitor.should_stop(
            "Choosing leaders one at a time", len(leaders) / allowance.size
        ):
            return Choice(allowance.filled(task.problem.network.degrees, leaders))
        after = values(indicators([(*leaders, node) for node in allowed.tolist()], nodes))
        leaders += (int(allowed[first_lowest(after, after.min())]),)
        moves.append(Move(leaders[-1], None, float(after.min())))
    return Choice(leaders, () if allowance.required else tuple(moves))
