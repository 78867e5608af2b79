"""The maximal designs, which have no money left for another item: how many there are, and which."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from engine.links.design.circuit import Circuit, spendable
from engine.model.allowance.budget import SUM_ROUNDING
from engine.model.arrays import FloatArray, IntArray

_PRICE_STEPS = 256  # to which the amount is divided, to count designs whose prices differ
_MOST_COUNTED = 20_000  # items. With more, any two of them make too many designs to try.


def most_items(circuit: Circuit, amount: float) -> int:
    """The largest number of items that `amount` can buy."""
    return int(np.searchsorted(np.sort(circuit.prices).cumsum(), spendable(amount), "right"))


def design_count(circuit: Circuit, amount: float) -> float:
    """The number of maximal designs. It is an estimate if prices differ.

    With the items by falling price, a maximal design has a last item that it leaves out. It takes
    all after that one, and those before must then leave less than that item's price.
    """
    most, prices = most_items(circuit, amount), circuit.prices
    if most in (0, circuit.size):
        return 1
    starts = np.flatnonzero(~circuit.is_repeat)
    copies, prices = np.diff(starts, append=circuit.size), prices[starts]
    fits = np.flatnonzero(prices <= spendable(amount))
    if most == 1:
        return len(fits)
    if len(fits) > _MOST_COUNTED:
        return math.inf
    order = fits[np.argsort(-prices[fits], kind="stable")]
    copies, prices = copies[order], prices[order]
    steps = most if prices[0] == prices[-1] else max(_PRICE_STEPS, 4 * most)
    sizes = np.clip(np.rint(prices * (steps / amount)), 1, steps).astype(np.int64)
    if prices[0] == prices[-1]:
        sizes[:] = 1
    after = (sizes * copies)[::-1].cumsum()[::-1] - sizes * copies
    ways, count = np.zeros(steps + 1), 0.0
    ways[0] = 1
    for size, times, rest in zip(sizes.tolist(), copies.tolist(), after.tolist(), strict=True):
        if (room := steps - rest + 1) > 0:
            count += float(ways[max(room - times * size, 0) : room].sum())
        before = ways.copy()
        for taken in range(size, min(times * size, steps) + 1, size):
            ways[taken:] += before[:-taken]
        np.minimum(ways, 1e100, out=ways)
    return max(count, 1)


class _Beginnings(NamedTuple):
    """Designs under way: each one's items, the money left, and the last price passed over."""

    items: IntArray
    left: FloatArray
    passed: FloatArray


def maximal_designs(circuit: Circuit, amount: float, batch: int) -> Iterator[IntArray]:
    """Each maximal design once, as the columns of arrays with about `batch` columns at most.

    The designs of one array have equally many items. A repeat comes only with the copy before it.
    """
    order = np.argsort(-circuit.prices, kind="stable")
    prices, is_repeat = circuit.prices[order], circuit.is_repeat[order]
    from_here = np.append(prices[::-1].cumsum()[::-1], 0)
    slack = SUM_ROUNDING * amount / 4  # so that rounding never hides a maximal design
    empty = np.zeros((0, 1), dtype=np.int64)
    stack = [_Beginnings(empty, np.array([spendable(amount)]), np.array([math.inf]))]
    while stack:
        items, left, passed = stack.pop()
        following = items[-1] + 1 if len(items) else np.zeros(1, dtype=np.int64)
        first = np.maximum(following, np.searchsorted(-prices, -left))
        # To pass over item i is of use only if all the items from i on cost more than is left.
        last = np.minimum(np.searchsorted(-from_here, slack - left), len(prices) - 1)
        counts = np.where(first < len(prices), np.maximum(last, first) - first + 1, 0)
        taken = max(int(np.searchsorted(counts.cumsum(), batch, "right")), 1)
        if taken < len(counts):
            stack.append(_Beginnings(items[:, taken:], left[taken:], passed[taken:]))
            counts = counts[:taken]
        if (done := np.flatnonzero((counts == 0) & (left < passed + slack)[:taken])).size:
            yield order[items[:, done]]
        parents = np.repeat(np.arange(taken), counts)
        new = np.arange(len(parents)) + (first[:taken] - counts.cumsum() + counts)[parents]
        if is_repeat.any():
            allowed = ~is_repeat[new] | (new == following[parents])
            parents, new = parents[allowed], new[allowed]
        if not new.size:
            continue
        longer, rest = np.vstack([items[:, parents], new]), left[parents] - prices[new]
        if rest.max() < prices[-1]:
            for start in range(0, len(new), batch):
                yield order[longer[:, start : start + batch]]
        else:
            skipped = np.where(new > following[parents], prices[new - 1], passed[parents])
            stack.append(_Beginnings(longer, rest, skipped))
