"""Weak bounds that cost little however many lead. They tell when a target is out of reach."""

import numpy as np

from engine.bounds.minorant import Minorant
from engine.linalg.algebra import Algebra
from engine.model.allowance import Allowance
from engine.model.arrays import EPSILON
from engine.model.problem import Problem


def degree_minorant(problem: Problem) -> Minorant:
    """Even among exact neighbours, Σᵢᵢ ≥ 1/dᵢ for a follower and 1/(dᵢ + κᵢ) for a leader."""
    least = 1 / problem.network.degrees
    counted = problem.importance.weighted(least)
    margin = 4 * (problem.nodes + 4) * EPSILON * (total := float(counted.sum()))
    return Minorant(total - margin, counted * least / (least + problem.softness), margin)


def degree_floor(problem: Problem, allowance: Allowance) -> float:
    """A bound on J from the degrees alone.

    With very strong leaders the minorant cancels to nothing, so J with every node leading is
    bounded too, by a sum of positive terms.
    """
    leading = problem.softness / (1 + problem.softness * problem.network.degrees)
    every = problem.importance.total(leading) * (1 - 4 * (problem.nodes + 4) * EPSILON)
    return max(degree_minorant(problem).least(allowance), every)


def single_node_floor(problem: Problem, allowance: Allowance) -> float:
    """A bound on max ωᵢΣᵢᵢ from the degrees alone. With a spare, any node can be a follower."""
    following = problem.importance.weighted(1 / problem.network.degrees)
    leading = following * problem.softness / (1 / problem.network.degrees + problem.softness)
    left = np.sort(following[allowance.free])[::-1][allowance.most - len(allowance.required) :][:1]
    every = (
        following
        if problem.settings.spare
        else np.r_[leading, following[~allowance.may_lead], left]
    )
    return float(every.max()) * (1 - 4 * problem.nodes * EPSILON)


def crowd_floor(algebra: Algebra, crowd: tuple[int, ...], allowance: Allowance) -> float:
    """J(S) ≥ J(S ∪ crowd) ≥ J(crowd) less the most that S can gain there, by supermodularity."""
    if len(crowd) == algebra.problem.nodes and not algebra.problem.softness.any():
        return 0.0
    state = algebra.careful(crowd)
    return state.objective - allowance.most_saved(state.gains()) - algebra.gain_error(state)
