"""Weak lower bounds that are cheap for any number of leaders. They rule out distant targets."""

import numpy as np

from engine.bounds.minorant import Minorant
from engine.linalg.algebra import Algebra
from engine.model.allowance import Allowance
from engine.model.arrays import EPSILON
from engine.model.problem import Problem


def degree_minorant(problem: Problem) -> Minorant:
    """The minorant from Σᵢᵢ ≥ 1/dᵢ for a follower of degree dᵢ, and ≥ 1/(dᵢ + κᵢ) for a leader.

    Those are the variances that a node would have if all its neighbours were exact.
    """
    least = 1 / problem.network.degrees
    counted = problem.importance.weighted(least)
    margin = 4 * (problem.nodes + 4) * EPSILON * (total := float(counted.sum()))
    return Minorant(total - margin, counted * least / (least + problem.softness), margin)


def degree_bound(problem: Problem, allowance: Allowance) -> float:
    """A lower bound on J from the degrees alone: the better of two.

    The first is `degree_minorant`, which cancels to nothing with very strong leaders. The second is
    Σ ωᵢ/(dᵢ + κᵢ), as if every node led, which is a sum of positive terms.
    """
    leading = problem.softness / (1 + problem.softness * problem.network.degrees)
    every = problem.importance.total(leading) * (1 - 4 * (problem.nodes + 4) * EPSILON)
    return max(degree_minorant(problem).least(allowance), every)


def worst_node_degree_bound(problem: Problem, allowance: Allowance) -> float:
    """A lower bound on the worst node's variance, max ωᵢΣᵢᵢ, from the degrees alone.

    Any node has Σᵢᵢ ≥ 1/(dᵢ + κᵢ), and a follower Σᵢᵢ ≥ 1/dᵢ. With a spare, any node can become a
    follower.
    """
    following = problem.importance.weighted(1 / problem.network.degrees)
    leading = following * problem.softness / (1 / problem.network.degrees + problem.softness)
    left = np.sort(following[allowance.free])[::-1][allowance.most - len(allowance.required) :][:1]
    every = following if problem.losses else np.r_[leading, following[~allowance.may_lead], left]
    return float(every.max()) * (1 - 4 * problem.nodes * EPSILON)


def crowd_bound(algebra: Algebra, crowd: tuple[int, ...], allowance: Allowance) -> float:
    """A lower bound on J from one large set of leaders, the `crowd`.

    By supermodularity, J(S) ≥ J(S ∪ crowd) ≥ J(crowd) − Σ over S of each node's gain at the crowd.
    """
    if len(crowd) == algebra.problem.nodes and not algebra.problem.softness.any():
        return 0.0
    state = algebra.careful(crowd)
    return state.objective - allowance.most_saved(state.gains()) - algebra.gain_error(state)
