"""A lower bound for every design and every amount, from two matrices. docs/design.md derives it.

Each criterion is the largest tr HᵀΣH over a family of H. By Cauchy and Schwarz, for any Y,

    objective(S) ≥ ⟨H, Y⟩² / (⟨Y, M₀Y⟩ + Σ_{e∈S} wₑ‖Yᵀbₑ‖²),

and a knapsack bounds the sum for all S. Y is taken as given, so no error in it spoils the proof.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from engine.links.design.circuit import Circuit
from engine.links.design.energies import energies
from engine.model.allowance.budget import SUM_ROUNDING
from engine.model.arrays import EPSILON, BoolArray, FloatArray, highest
from engine.model.criteria import Quantity
from engine.model.work.meter import Meter


class EnergyBound(NamedTuple):
    """The terms of the bound. The *energy* of a link is w‖Yᵀb‖².

    Attributes:
        product: At most ⟨H, Y⟩.
        kept, items: The energies of the kept links and of the items.
        unlisted: At least the energy, for each unit of money, of any candidate that is no item.
        margin: The share of the bound that covers rounding.
    """

    product: float
    kept: FloatArray
    items: FloatArray
    unlisted: float = 0.0
    margin: float = 0.0

    def at(self, circuit: Circuit, amount: float) -> float:
        """A value below which no design goes that costs at most `amount`."""
        amount *= 1 + 2 * SUM_ROUNDING
        kept, affordable = float(self.kept.sum()), circuit.prices <= amount
        bought = self._most(circuit, affordable, amount)
        energy = kept + bought
        if circuit.losses:  # Any lost link gives a bound, and that of most energy the best.
            if circuit.kept_may_fail.any():
                lost = np.where(circuit.kept_may_fail, self.kept, -1).argmax()
                energy = float(np.delete(self.kept, lost).sum()) + bought
            if (links := affordable & circuit.may_fail).any() and not self.unlisted:
                others = affordable.copy()
                others[np.where(links, self.items, -1).argmax()] = False
                after = self._most(circuit, others, amount - circuit.prices[links].min())
                leaders = self._most(circuit, affordable & ~links, amount)
                energy = min(energy, kept + max(after, leaders))
        if not (self.product > 0 and 0 < energy < np.inf):
            return 0.0
        return self.product / energy * self.product * (1 - self.margin)

    def _most(self, circuit: Circuit, allowed: BoolArray, amount: float) -> float:
        """The most energy that `amount` buys among the `allowed` items, if shares may be bought."""
        prices, gains = circuit.prices[allowed], self.items[allowed]
        ratios = gains / prices
        order = highest(ratios, amount / prices.min(initial=np.inf))
        last = int(prices[order].cumsum().searchsorted(amount))
        # Any worth of money gives a bound. That of the last item which is bought gives the least.
        worth = max(ratios[order[last]] if last < len(order) else 0.0, self.unlisted)
        return float(worth * amount + np.maximum(gains - worth * prices, 0).sum())


def from_degrees(circuit: Circuit, shares: FloatArray) -> EnergyBound:
    """The bound with a diagonal H and Y: no variance is below 1 over the weight at its node.

    It is weak, but takes no solve. Y is the best for these `shares` of the items.
    """
    links, count = circuit.links(circuit.pool), len(circuit.kept.weights)
    importance, (first, second, weights) = circuit.importance, circuit.links(circuit.pool, shares)
    degrees = np.bincount(np.append(first, second), np.tile(weights, 2), circuit.nodes)
    is_sum = circuit.quantity is Quantity.TOTAL_VARIANCE
    loads = np.sqrt(importance / (1 if is_sum else np.count_nonzero(importance)))
    responses = loads / np.where(degrees > 0, degrees, np.inf)
    others = 1.0 if circuit.grounded else 1 - importance / importance.sum()  # H is centred.
    rounding = 4 * (len(weights) + circuit.nodes + 16) * EPSILON
    product = float(loads @ (responses * (others - rounding)))
    total = links.weights * (responses[first] ** 2 + responses[second] ** 2)
    widest = float((np.sort(responses)[-2:] ** 2).sum())
    return EnergyBound(product, total[:count], total[count:], circuit.unlisted * widest, rounding)


def certified(
    circuit: Circuit, blocks: Iterable[tuple[FloatArray, FloatArray]], meter: Meter
) -> EnergyBound:
    """The bound from H and Y, which come as pairs of blocks of columns. Y is changed in place.

    H must belong to the criterion's family, up to rounding.
    """
    links, count = circuit.links(circuit.pool), len(circuit.kept.weights)
    mean, total = circuit.importance / circuit.importance.sum(), np.zeros(len(links.weights))
    product, width, radii = 0.0, 0, np.zeros(circuit.nodes)
    for loads, responses in blocks:
        if circuit.grounded:
            responses[-1] = 0
        sums = np.einsum("nr,nr->r", loads, responses)
        sizes = np.abs(loads).sum(axis=0) @ np.abs(responses).max(axis=0)
        if not circuit.grounded:  # H is centred as Σ is.
            sums -= loads.sum(axis=0) * (mean @ responses)
        product += float(sums.sum() - 4 * (circuit.nodes + len(sums)) * EPSILON * sizes)
        total += energies(links, responses, meter)
        radii += np.einsum("nr,nr->n", responses, responses)
        width += len(sums)
    total *= links.weights
    widest = np.sqrt(np.sort(radii)[-2:]).sum() ** 2
    margin = 4 * (len(total) + circuit.nodes + width + 16) * EPSILON
    return EnergyBound(product, total[:count], total[count:], circuit.unlisted * widest, margin)
