"""W = max ωⱼΣⱼⱼ for given leaders, and what each move does to it."""

import numpy as np

from engine.criteria.worst.terms import Terms
from engine.linalg.algebra import Algebra
from engine.linalg.sparse.worst_loss import worst_node_loss_bounds
from engine.linalg.state import LeaderState
from engine.model.arrays import FloatArray, IntArray
from engine.model.choice import FEW_LOSSES, Score, first_highest
from engine.model.errors import InputError
from engine.model.importance import Importance
from engine.model.losses import Losses

_GAIN_WORK = 0.3  # on the columns of Σ by which the gains are found
_GAIN_ENTRIES = 4e6
_ROUGH_GAINS = (
    "On so large a network, the gains are estimated from the nodes that are served worst."
)


def binding_of(variances: FloatArray, importance: Importance) -> int:
    return first_highest(importance.weighted(variances))


def terms_of(algebra: Algebra, state: LeaderState, losses: Losses) -> Terms:
    """The terms of a state of the whole network, after each of these `losses`."""
    problem = algebra.problem
    lifts = state.lifts() if losses else np.zeros((1, problem.nodes))

    def block(rows: IntArray, columns: IntArray | slice) -> FloatArray:
        places, back = np.unique(rows, return_inverse=True)
        units = np.zeros((len(places), problem.nodes))
        units[np.arange(len(places)), places] = 1
        algebra.monitor.meter.add(len(places) * algebra.product_work / 3)
        return state.times_sigma(units)[:, columns][back]

    return Terms(problem.importance.values, problem.softness, state.variances(), lifts, block)


def confirmed(
    algebra: Algebra, leaders: tuple[int, ...], exact: bool
) -> tuple[LeaderState, float, float]:
    """The state, W, and the most that rounding can have changed W. See `Algebra.confirmed`."""
    if algebra.estimated:
        raise InputError(
            "The network is too large to factor, and the worst node would be lost in the error of "
            "the estimates. Choose the criterion variance, or use a part of the network."
        )
    losses = algebra.problem.losses
    return algebra.confirmed(
        leaders,
        lambda state: float(terms_of(algebra, state, losses).values.max()),
        exact,
        worst_node_loss_bounds if losses else None,
    )


def score(algebra: Algebra, leaders: tuple[int, ...], exact: bool) -> Score:
    state, objective, rounding = confirmed(algebra, leaders, exact)
    nodes, may_fail = algebra.problem.nodes, algebra.problem.losses
    losses = np.array([np.inf]) if len(leaders) == 1 else np.full(len(leaders), np.nan)
    intact = after_loss = terms_of(algebra, state, Losses.NONE)
    if may_fail or (len(leaders) > 1 and algebra.may_find_losses(state)):
        after_loss = terms_of(algebra, state, Losses.ANY_LEADER)
        losses = state.for_each_leader(after_loss.values.reshape(-1, nodes).max(axis=1))

    def scored(terms: Terms, least: float) -> Score:
        highest, (gains, complete) = float(terms.values.max()), _gains(algebra, terms, least)
        gains[list(leaders)] = 0
        binding = first_highest(terms.values) % nodes
        notices = (_ROUGH_GAINS,) * (not complete) + (FEW_LOSSES,) * state.is_narrowed
        return Score(highest, terms.diagonal, gains, losses, 0.0, None, notices, rounding, binding)

    whole = scored(intact, 0.0)
    if not may_fail:
        return whole
    # The new leader can be the one that is lost, which leaves the objective of the intact set.
    return scored(after_loss, whole.objective)._replace(objective=objective, intact=whole)


def _gains(algebra: Algebra, terms: Terms, least: float) -> tuple[FloatArray, bool]:
    """How far the highest term falls when each node joins, and whether that is exact.

    The terms are taken from the highest down, until the rest are below what every node leaves.
    """
    values, nodes = terms.values, algebra.problem.nodes
    most = int(max(min(_GAIN_ENTRIES / nodes, 3 * _GAIN_WORK / algebra.product_work), 8))
    most = most if algebra.monitor.may_begin(most * algebra.product_work) else 8
    # With a spare there are far too many terms to sort them all.
    lowest = np.partition(values, -min(most + 1, len(values)))[-min(most + 1, len(values))]
    order = np.flatnonzero(values >= lowest)
    order = order[np.argsort(-values[order], kind="stable")]
    after, done = np.full(nodes, least), 0
    while done < min(most, len(order)) and values[order[done]] > after.min():
        batch = order[done : (done := min(4 * done + 8, most))]
        np.maximum(after, terms.after_joining(batch, slice(None)).max(axis=0), out=after)
    complete = done >= len(order) or values[order[done]] <= after.min()
    return np.maximum(values[order[0]] - after, 0), bool(complete)
