"""What a very large set of leaders reaches, and which node does most to keep that high."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.linalg.sparse.state import FactoredState
from engine.linalg.sparse.worst_loss import narrowed, total_loss_bounds, worst_node_loss_bounds
from engine.linalg.state import LeaderState
from engine.model.arrays import FloatArray
from engine.model.choice import Score, first_highest
from engine.model.problem import Problem
from engine.plans.task import Context

MOST_SCORED = 100  # leaders; for convergence, the score of thousands takes a minute
_POWER_ROUNDS = 60


class Reached(NamedTuple):
    """The objective of some leaders and its obstacle, where they are known.

    The obstacle is the node with the largest weighted error, or for convergence the slowest. For
    the typical error with a spare, it is the leader whose loss hurts most.
    """

    objective: float | None = None
    obstacle: int | None = None

    @staticmethod
    def of(problem: Problem, leaders: Sequence[int], score: Score) -> Reached:
        """What the `score` of these leaders, in the order of its losses, says."""
        if score.binding is not None:
            return Reached(score.objective, score.binding)
        if problem.losses:
            losses = np.nan_to_num(score.losses, nan=0)
            return Reached(score.objective, leaders[first_highest(losses)])
        parts = score.variances if score.slowest_mode is None else np.square(score.slowest_mode)
        return Reached(score.objective, _largest_part(problem, parts))


def reached_by(context: Context, leaders: tuple[int, ...]) -> Reached:
    """What these leaders reach on a connected network, for the price of a few factorizations.

    A full score would take seconds, since it also finds every node's gain and every loss.
    """
    problem, algebra = context.problem, context.algebra
    if algebra.estimated:
        return Reached()
    if not problem.measure.is_error and len(leaders) <= MOST_SCORED:
        return Reached.of(problem, leaders, context.score(leaders, True))
    state, adds_up = algebra.careful(leaders), problem.criterion.adds_up
    if not problem.losses:
        parts = state.variances() if problem.measure.is_error else _slow_shape(problem, state) ** 2
        return Reached(context.objective(leaders), _largest_part(problem, parts))
    if isinstance(state, FactoredState):
        state = narrowed(state, total_loss_bounds if adds_up else worst_node_loss_bounds)
    after = problem.importance.weighted(state.variances() + state.lifts() ** 2)
    objectives = after.sum(axis=1) if adds_up else after.max(axis=1)
    worst = first_highest(objectives)
    lost = int(np.array(state.leaders)[state.at_risk][worst])
    return Reached(float(objectives[worst]), lost if adds_up else first_highest(after[worst]))


def _slow_shape(problem: Problem, state: LeaderState) -> FloatArray:
    """Roughly the slowest mode, by power iteration: enough to say where it is largest."""
    shape = np.ones((1, problem.nodes))
    for _ in range(_POWER_ROUNDS):
        shape = state.times_sigma(problem.importance.weighted(shape))
        shape /= shape.max() or 1
    return np.asarray(shape[0])


def _largest_part(problem: Problem, variances: FloatArray) -> int:
    """The node whose variance, weighted by its importance, is the highest."""
    weights = problem.importance.values
    return first_highest(np.where(weights > 0, variances, 0) * weights)
