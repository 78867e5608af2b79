"""The bound of Cauchy and Schwarz for many branches at once, each on the last axis of the arrays.

For any Y, objective(S) ≥ ⟨H, Y⟩² / Σₑ wₑ‖Yᵀbₑ‖², where the sum is over S and the kept links, less
any one link that may be lost. A knapsack gives the largest sum in a branch. Y is ΣH for shares of
the candidates, which a branch inherits and improves by one step. The proof takes Y as given, so
rounding in Σ can only weaken it.
"""

from typing import NamedTuple

import numpy as np

from engine.links.design.exact.stacks import Stacks
from engine.model.arrays import FloatArray
from engine.model.criteria import Quantity

_LEAST_SHARE = 0.03  # to which an open candidate is raised, so that it can grow when it is needed
_LEAST_FOCUS = 0.005  # the same, for the nodes or modes that H leaves out
_LEAST_SLACK = 1e-9  # of 1 − wρ for a lost link, which is 0 at a bridge
_ROUNDING = 1e-13


class Branches(NamedTuple):
    """Sets of designs. Each takes between `low` and `high` copies of each candidate.

    Attributes:
        shares: The copies beyond `low`, in the relaxation.
        focus: F in H = Ω^½F. It is empty for the variance, where F = I. For the worst node it is
            the diagonal of F², and for convergence a matrix. The squares of F then sum to 1.
        bounds: No design in the branch has a lower objective.
    """

    low: FloatArray
    high: FloatArray
    shares: FloatArray
    focus: FloatArray
    bounds: FloatArray


def whole(stacks: Stacks) -> Branches:
    """The one branch that holds every design."""
    copies, nodes = stacks.copies[:, None].astype(np.float64), stacks.nodes
    focus = {
        Quantity.ONE_VARIANCE: np.ones((nodes, 1)),
        Quantity.TIME: np.eye(nodes)[:, :, None],
    }.get(stacks.circuit.quantity, np.zeros((0, 1)))
    return Branches(0 * copies, copies, copies, focus, np.zeros(1))


def bounded(
    stacks: Stacks, branches: Branches, amount: float, cutoff: float
) -> tuple[Branches, FloatArray]:
    """The branches with new bounds and shares, and how much each candidate matters to each.

    A candidate is taken, or left out, where the bound would otherwise reach `cutoff`. No branch
    may be able to afford all its candidates.
    """
    low, high, shares, focus, bounds = branches
    links, prices, room = stacks.links, stacks.prices[:, None], high - low
    left = amount - stacks.prices @ low
    shares = _scaled(np.maximum(shares, _LEAST_SHARE) * (room > 0), room, stacks.prices, left)
    sigma, reached = stacks.inverses(stacks.with_kept(low + shares))
    certain = stacks.with_kept(low)
    potentials = stacks.potentials(sigma)
    if stacks.circuit.losses:
        _lose_a_link(stacks, sigma, potentials, certain)
    potentials, focus, product = _focused(stacks, potentials, focus)

    energies = _squares(potentials[links.first] - potentials[links.second]) * links.weights[:, None]
    gains = energies[: len(prices)] * (room > 0)
    rate = _marginal_rate(gains / prices, room * prices, left)
    surplus = gains - rate * prices
    most = (energies * certain).sum(axis=0) + rate * left + (surplus.clip(0) * room).sum(axis=0)
    most = most * (1 + _ROUNDING) + np.finfo(float).tiny
    with np.errstate(over="ignore"):  # With no energy at all, every design has a node cut off.
        bounds = np.maximum(bounds, product * (product / most))
    bounds[~reached.all(axis=0)] = np.inf
    slack = most - product * (product / cutoff)
    low, high = np.where(surplus > slack, high, low), np.where(-surplus > slack, low, high)
    shares *= np.sqrt(gains / ((gains * shares).sum(axis=0) + _ROUNDING * most) * (left / prices))
    return Branches(low, high, shares, focus, bounds), gains * shares


def _squares(rows: FloatArray) -> FloatArray:
    return np.asarray(np.einsum("ijb,ijb->ib", rows, rows))


def _scaled(
    shares: FloatArray, room: FloatArray, prices: FloatArray, left: FloatArray
) -> FloatArray:
    """The shares, scaled to cost about what is `left`, with none above its `room`."""
    shares = np.minimum(shares * (left / (prices @ shares)), room)
    for _ in range(2):
        growing = prices @ (shares * (shares < room))
        unspent = np.maximum(left - prices @ shares, 0)
        shares = np.minimum(shares * (1 + unspent / (growing + _ROUNDING * left)), room)
    return shares


def _marginal_rate(rates: FloatArray, costs: FloatArray, left: FloatArray) -> FloatArray:
    """The rate of the candidate at which the money runs out, if the highest rates are bought."""
    order, each = np.argsort(np.ascontiguousarray(-rates.T), axis=1), np.arange(len(left))
    spent = np.take_along_axis(costs.T, order, axis=1).cumsum(axis=1)
    bought = (spent <= left[:, None]).sum(axis=1)
    return np.asarray(rates[order[each, np.minimum(bought, len(rates) - 1)], each])


def _lose_a_link(
    stacks: Stacks, sigma: FloatArray, potentials: FloatArray, certain: FloatArray
) -> None:
    """Take the link that seems to be missed most out of `certain`, and update `potentials`."""
    (first, second, weights), each = stacks.links, np.arange(certain.shape[1])
    softness = 1 / weights[:, None]
    resistances = sigma[first, first] + sigma[second, second] - 2 * sigma[first, second]
    slacks = np.maximum(softness - resistances, _LEAST_SLACK * softness)
    across = potentials[first] - potentials[second]
    if stacks.circuit.quantity is Quantity.ONE_VARIANCE:
        variances = np.einsum("jjb->jb", stacks.weighted(potentials))
        harm = (across * across / slacks[:, None] + variances).max(axis=1)
    else:
        harm = _squares(across) / slacks
    may_fail = (certain > 0) & stacks.may_fail[:, None]
    lost = np.where(may_fail, harm, -1).argmax(axis=0)
    is_lost = may_fail[lost, each]
    column = (sigma[first[lost], :, each] - sigma[second[lost], :, each]).T
    potentials += column[:, None] * (across[lost, :, each].T * (is_lost / slacks[lost, each]))
    certain[lost, each] -= is_lost


def _focused(
    stacks: Stacks, potentials: FloatArray, focus: FloatArray
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Y, the next focus, and at most ⟨H, Y⟩, from the `potentials` for F = I."""
    weighted, nodes, tiny = stacks.weighted(potentials), stacks.nodes, np.finfo(float).tiny
    doubt = _ROUNDING * (np.sqrt(stacks.importance) @ np.sqrt(_squares(potentials)))
    variances = np.einsum("jjb->jb", weighted)
    scale = np.abs(variances).max(axis=0) + tiny
    if stacks.circuit.quantity is Quantity.ONE_VARIANCE:
        focus = focus * (variances / scale) ** 2
        focus = focus / (focus.sum(axis=0) + tiny) * (1 - _LEAST_FOCUS) + _LEAST_FOCUS / nodes
        potentials, product = potentials * np.sqrt(focus), (focus * variances).sum(axis=0)
    elif stacks.circuit.quantity is Quantity.TIME:
        focus = _times(weighted, focus + _LEAST_FOCUS * np.eye(nodes)[:, :, None]) / scale
        focus /= np.sqrt(_squares(focus).sum(axis=0)) + tiny
        potentials = _times(potentials, focus)
        product = np.einsum("ijb,ijb->b", stacks.weighted(potentials), focus)
    else:
        product = variances.sum(axis=0)
    return potentials, focus, np.maximum(product - doubt, 0)


def _times(left: FloatArray, right: FloatArray) -> FloatArray:
    return np.asarray(np.einsum("ijb,jkb->ikb", left, right))
