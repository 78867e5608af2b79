"""Finds the worst leader to lose among very many, with few solves.

Losing leader a adds hₐhₐᵀ/bₐ to Σ (see `Removal`), and finding its influence hₐ takes a solve. But
no influence is negative, so the total influence of a group is at least that of each member, and a's
conductance to the leaders outside its group is at most bₐ. So two solves give an upper bound on the
loss of every member, a close one if the members are far apart. Only the leaders that may still be
the worst are grouped again, in smaller groups.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from engine.linalg.direct import influence_of, reference_flows
from engine.linalg.sparse.state import FactoredState
from engine.model.arrays import FloatArray

LossBounds = Callable[[FactoredState, FloatArray], FloatArray]
"""Takes rows that mark groups of leaders, and bounds the objective after each member's loss.

The bound is an upper one, and is exact for a group of one.
"""

_GROUPS, _ALONE = 8, 4  # how many groups, and how many single leaders, one round tries
_MARGIN = 1 + 1e-10  # for rounding
_LEAST_SLACK = 1e-3  # Below this, 1 − κₐΣₐₐ has lost too many digits.


def total_loss_bounds(state: FactoredState, groups: FloatArray) -> FloatArray:
    """Upper bounds on J after the loss of each member of each group.

    They hold because ‖hₐ‖² is at most the product of hₐ with its group's total influence.
    """
    chosen, importance = list(state.leaders), state.problem.importance
    softness = state.softness[chosen]
    slack = softness - state.diagonal[chosen]
    if softness.all() and np.all(slack > _LEAST_SLACK * softness):  # No solve is needed.
        return np.asarray(groups * (state.objective + state.square_diagonal[chosen] / slack))
    spread = state.times_sigma(importance.weighted(influence_of(state, state.sources, groups)))
    reach = (state.sources @ spread.T).T
    if not softness.any():  # A noise-free leader moves with its reference.
        reach += importance.values[chosen]
    return np.asarray(groups * (state.objective + reach / _conductances(state, groups)))


def worst_node_loss_bounds(state: FactoredState, groups: FloatArray) -> FloatArray:
    """Upper bounds on the highest ωⱼΣⱼⱼ after the loss of each member of each group."""
    lifts = influence_of(state, state.sources, groups / np.sqrt(_conductances(state, groups)))
    highest = state.problem.importance.weighted(state.variances() + lifts**2).max(axis=1)
    return np.asarray(groups * highest[:, None])


def narrowed(state: FactoredState, loss_bounds: LossBounds) -> FactoredState:
    """The state with only a few leaders at risk, among them one that is the worst to lose."""
    count, rng = len(state.leaders), np.random.default_rng(0)
    above, known = np.full(count, np.inf), np.zeros(count, dtype=bool)
    sizes = np.full(count, count)  # of the group that each leader was last in
    while (doubted := np.flatnonzero(above > above[known].max(initial=0) * _MARGIN)).size:
        doubted = doubted[np.argsort(-above[doubted], kind="stable")]
        # The leaders with the highest bounds go into groups that are far smaller than their last.
        size = max(sizes[doubted[0]] // _GROUPS, 1)
        rest = rng.permutation(doubted[_ALONE:][: _GROUPS * size])
        parts = [*doubted[:_ALONE, None], *np.array_split(rest, _GROUPS)[: len(rest)]]
        groups = np.zeros((len(parts), count))
        for row, part in zip(groups, parts, strict=True):
            row[part], sizes[part], known[part] = 1, len(part), len(part) == 1
        tried, found = groups.any(axis=0), loss_bounds(state, groups).sum(axis=0)
        above[tried] = np.where(known, found, np.fmin(found, above))[tried]
    worst = np.argsort(np.where(known, -above, np.inf), kind="stable")[:_ALONE]
    return replace(state, at_risk=np.sort(worst))


def _conductances(state: FactoredState, groups: FloatArray) -> FloatArray:
    """The conductance from each leader to the leaders outside its group.

    It is all but zero for a leader that its group surrounds.
    """
    pulls = reference_flows(state.sources, influence_of(state, state.sources, 1 - groups))
    return np.maximum(pulls, 1e-100)
