"""Sharing an amount among components: take one row from each table of costs and values.

This is the multiple-choice knapsack problem. A price on spending gives a lower bound and rules out
most rows, and a dynamic program over the rest then finds the optimum.
"""

import bisect
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.model.arrays import FloatArray, IntArray
from engine.model.choice import TIE

Table = tuple[FloatArray, FloatArray]  # the cost and the value of each row
_PRICE_STEPS = 50  # of bisection, between 1e-120 and 1e120
_MOST_STATES = 2e6  # in the dynamic program; beyond them, the price's bound stands


class _Rows(NamedTuple):
    """The rows of all the tables, in the order of the tables that own them."""

    costs: FloatArray
    values: FloatArray
    owners: IntArray

    @property
    def firsts(self) -> IntArray:
        """Where each table begins."""
        return np.flatnonzero(np.diff(self.owners, prepend=-1))

    def at(self, places: IntArray) -> "_Rows":
        return _Rows(self.costs[places], self.values[places], self.owners[places])


def allocate(tables: Sequence[Table], amount: float, *, adds_up: bool) -> tuple[float, IntArray]:
    """Choose rows that cost at most `amount`, so that the sum or the largest value is least.

    Returns a lower bound on that least total, and the row of each table. Unless the tables are
    very many and hard, the rows meet the bound. Ties for the largest value go to the least sum.
    """
    costs, values = (np.concatenate(column) for column in zip(*tables, strict=True))
    rows = _Rows(costs, values, np.repeat(np.arange(len(tables)), [len(t[0]) for t in tables]))
    kept = _undominated(rows)
    highest = math.inf if adds_up else _least_maximum(rows.at(kept), amount)
    kept = kept[values[kept] <= highest]
    total, taken = _least_sum(rows.at(kept), amount)
    return total * (1 - TIE / 8) if adds_up else highest, kept[taken] - rows.firsts


def _undominated(rows: _Rows) -> IntArray:
    """The rows that are better than every cheaper row of their table, by rising cost."""
    order = np.lexsort((rows.values, rows.costs, rows.owners))
    ranks = np.unique(rows.values, return_inverse=True)[1] - rows.owners * len(order)
    return order[np.diff(np.minimum.accumulate(ranks[order]), prepend=len(order)) < 0]


def _least_maximum(rows: _Rows, amount: float) -> float:
    """The lowest level to which the amount brings every table."""
    levels, firsts = np.unique(rows.values), rows.firsts

    def is_affordable(level: float) -> bool:
        costs = np.where(rows.values <= level, rows.costs, np.inf)
        return bool(np.minimum.reduceat(costs, firsts).sum() <= amount)

    return float(levels[min(bisect.bisect_left(levels, True, key=is_affordable), len(levels) - 1)])


def _least_sum(rows: _Rows, amount: float) -> tuple[float, IntArray]:
    """A lower bound on the least sum, and rows that come close to it or meet it."""
    costs, values, owners = rows
    firsts = rows.firsts
    extras, room = costs - costs[firsts][owners], max(amount - math.fsum(costs[firsts]), 0)

    def at_price(price: float) -> tuple[IntArray, FloatArray]:
        """Each table's best row at this price on spending, and how far each row is from it."""
        priced = values + price * extras
        excess = priced - np.minimum.reduceat(priced, firsts)[owners]
        best = np.flatnonzero(excess == 0)
        return best[owners[best].searchsorted(np.arange(len(firsts)))], excess

    low, high = 1e-120, 1e120
    for _ in range(_PRICE_STEPS):
        price = math.sqrt(low * high)
        low, high = (low, price) if extras[at_price(price)[0]].sum() <= room else (price, high)
    (taken, excess), richer = at_price(high), at_price(low)[0]
    bound = values[taken].sum() + high * (extras[taken].sum() - room * (1 + 1e-13))
    # Tables that are tied at that price move up in turn. Then the best single step that fits does.
    taken = np.where(
        np.cumsum(extras[richer] - extras[taken]) <= room - extras[taken].sum(), richer, taken
    )
    while True:
        now, left = taken[owners], room - extras[taken].sum()
        gains = np.where(extras - extras[now] <= left, values[now] - values, 0)
        if not gains[best := int(gains.argmax())] > 0:
            break
        taken[owners[best]] = best
    total = values[taken].sum()
    if total - bound > TIE / 100 * total:
        slack = total - bound + TIE * (total + high * room)
        found = _dynamic_program(rows._replace(costs=extras), excess, slack, room)
        if found is not None:
            return float(values[found].sum()), found
    return max(float(bound), 0.0), taken


def _dynamic_program(rows: _Rows, excess: FloatArray, slack: float, room: float) -> IntArray | None:
    """The best rows among those whose `excess` adds up to at most `slack`; None if too many."""
    near = np.flatnonzero(excess <= slack)
    firsts = rows.at(near).firsts
    taken, ends = near[firsts], np.append(firsts[1:], len(near))
    states = np.array([[rows.costs[taken].sum(), 0.0, 0.0]])  # cost, value and excess so far
    trail, seen = [], 0
    for owner in np.flatnonzero(ends - firsts > 1).tolist():
        own = near[firsts[owner] : ends[owner]]
        if (seen := seen + len(states) * len(own)) > _MOST_STATES:
            return None
        steps = np.c_[rows.costs[own] - rows.costs[own[0]], rows.values[own], excess[own]]
        states = (states[:, None] + steps).reshape(-1, 3)
        fitting = np.flatnonzero((states[:, 0] <= room) & (states[:, 2] <= slack))
        if not fitting.size:  # Rounding has shut out even the rows that are known to fit.
            return None
        kept = fitting[_undominated(_Rows(states[fitting, 0], states[fitting, 1], 0 * fitting))]
        states = states[kept]
        trail.append((owner, own, kept))
    state = len(states) - 1
    for owner, own, kept in reversed(trail):
        state, row = divmod(int(kept[state]), len(own))
        taken[owner] = own[row]
    return taken
