"""Each node's variance after a leader is lost, which a result holds only as the objective.

Losing leader a adds hₐhₐᵀ/bₐ to Σ (see `Removal` in `engine.linalg.state`), so node j's variance
rises by hₐⱼ²/bₐ. That takes one factorization for each component, and one solve for each leader.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from engine.linalg.algebra import Algebra
from engine.linalg.direct import DirectState
from engine.linalg.state import LeaderState
from engine.linalg.threads import one_thread
from engine.model.arrays import FloatArray, IntArray
from engine.model.choice import TIE
from engine.model.importance import Importance
from engine.model.network import component_of, part_of
from engine.model.posing.pose import pose
from engine.model.problem import Problem
from engine.model.results import Result
from engine.model.settings import Settings, variance_factor
from engine.model.work.progress import Monitor

MOST_WORK = 30.0  # on the solves for one component's leaders, in the unit of `work.costs`
_BATCH_ENTRIES = 4_000_000  # leaders × nodes that are held at once
_DIRECT_NODES = 200  # Up to this size, inverting a component costs less than choosing its kernel.


@dataclass(frozen=True)
class AfterLoss:
    """The nodes' variances when one leader is lost, in the order of `network.labels`.

    A variance is infinite in a component that is left with no leader. It is an estimate only if
    the result's own variances are.

    Attributes:
        worst: The variances without the leader `Result.worst_loss`.
        highest: Each node's highest variance after any one loss. It is None if there are so many
            leaders that trying them all would take more than `MOST_WORK`.
        lost: The number of the leader whose loss gives each node its `highest`, or −1 in a
            component with no leader. It is None where `highest` is.
    """

    worst: FloatArray
    highest: FloatArray | None
    lost: IntArray | None


def problem_of(result: Result) -> Problem:
    """The problem that a result answers, posed again from its settings."""
    study = result.study
    return pose(study.network, Settings.among(study.settings), list(result.leaders))


@one_thread()
def variances_after_loss(result: Result, worst_loss: str) -> AfterLoss:
    """The nodes' variances without the leader labelled `worst_loss`, and without any one leader."""
    problem, worst = problem_of(result), result.network.index(worst_loss)
    leading = np.isin(np.arange(problem.nodes), problem.locate(result.leaders))
    (worst_rise, highest_rise), lost = np.zeros((2, problem.nodes)), np.full(problem.nodes, -1)
    is_complete, numbers = True, component_of(problem.network)
    for nodes in np.split(np.argsort(numbers, kind="stable"), np.cumsum(np.bincount(numbers))[:-1]):
        leaders = nodes[leading[nodes]]
        if len(leaders) == 1:
            highest_rise[nodes], lost[nodes] = np.inf, leaders[0]
            worst_rise[nodes] = np.inf if leaders[0] == worst else 0
        if len(leaders) < 2:
            continue
        state, solve_work = _state(problem, nodes, tuple(np.flatnonzero(leading[nodes]).tolist()))
        is_complete &= len(leaders) * solve_work <= MOST_WORK
        places = np.flatnonzero(is_complete | (leaders == worst))
        highest, culprit = np.zeros(len(nodes)), np.full(len(nodes), -1)
        for leader, rise in zip(leaders[places], _rises(state, places), strict=True):
            culprit[rise > highest * (1 + TIE)] = leader
            np.maximum(highest, rise, out=highest)
            if leader == worst:
                worst_rise[nodes] = rise
        highest_rise[nodes], lost[nodes] = highest, culprit
    factor = variance_factor(result.model)
    after_worst = result.variances + factor * worst_rise
    if not is_complete:
        return AfterLoss(after_worst, None, None)
    return AfterLoss(after_worst, result.variances + factor * highest_rise, lost)


def _state(
    problem: Problem, nodes: IntArray, leaders: tuple[int, ...]
) -> tuple[LeaderState, float]:
    """The state of the component with these `nodes`, and the work of one solve for a leader.

    `leaders` are places in `nodes`.
    """
    softness = problem.softness[nodes]
    if len(nodes) <= _DIRECT_NODES:
        weights = problem.network.weights[nodes][:, nodes].toarray()
        return DirectState.of(weights, Importance.even(len(nodes)), softness, leaders), 0.0
    if problem.is_disconnected:
        part = part_of(problem.network, nodes)
        problem = Problem(part, part, problem.settings, softness, Importance.even(len(nodes)))
    algebra = Algebra(problem, Monitor())
    if algebra.estimated:  # Its state holds every leader's column already, and these are exact.
        return algebra.state(leaders), 0.0
    return algebra.careful(leaders), algebra.kernel.solve_work


def _rises(state: LeaderState, places: IntArray) -> Iterator[FloatArray]:
    """How far diag Σ rises without the leader at each of these places in `state.leaders`."""
    if not state.careful:
        yield from state.lifts()[places] ** 2
        return
    size = max(_BATCH_ENTRIES // len(state.diagonal), 1)
    for start in range(0, len(places), size):
        yield from replace(state, at_risk=places[start : start + size]).lifts() ** 2
