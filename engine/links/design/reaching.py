"""A first design for a target, as cheap as pruning and annealing can make it."""

import bisect
import math
from contextlib import suppress

import numpy as np

from engine.links.design import refusals
from engine.links.design.window import Aim
from engine.links.design.workshop import Workshop
from engine.model.allowance import PriceList
from engine.model.arrays import IntArray
from engine.model.criteria import Quantity
from engine.model.target import Target

_CLOSE = 1e-3  # of a design's items: how near the bisection comes
_ROUNDS = 3  # of improving a large design at its cost, and then thinning it


def cheapest_found(shop: Workshop, target: Target, prices: PriceList) -> IntArray:
    """A design that reaches the target, or the refusal if even the whole pool does not."""
    if shop.stock.is_moot:
        return shop.fitted(prices.least)
    with shop.monitor.share(0.3):
        design = _ample(shop, target, prices)
    with shop.monitor.finishing():  # From here on, a stop leaves an answer.
        return _cheapened(shop, design, target.level)


def _cheapened(shop: Workshop, design: IntArray, level: float) -> IntArray:
    circuit, monitor = shop.circuit, shop.monitor
    with monitor.share(0.3):
        design = _thinned(shop, design, level)
    monitor.record("greedy", shop.stock.objective(design), None)
    if monitor.should_stop():
        return design
    with monitor.share(0.3):
        shop.proofs.relax(circuit.cost(design), 1.0)
    # Annealing can seek the least cost itself where it sees the objective that must be reached.
    is_direct = circuit.quantity is not Quantity.TIME and not shop.is_large
    is_direct |= circuit.quantity is Quantity.ONE_VARIANCE and not circuit.losses
    with monitor.share(0.6):
        if is_direct and shop.search.can_anneal(design):
            for found in shop.search.annealed(design, Aim(math.inf, level), 1.0):
                is_cheaper = circuit.cost(found) < circuit.cost(design)
                design = found if is_cheaper and shop.stock.objective(found) <= level else design
        elif shop.is_large:
            for left in range(_ROUNDS, 0, -1):
                with monitor.share(1 / left):
                    better = shop.search.improved(design, circuit.cost(design), 1 / _ROUNDS)
                if not monitor.should_stop() and shop.stock.objective(better) <= level:
                    design = _thinned(shop, better, level, 0.85 * circuit.cost(design))
    monitor.record("annealing", shop.stock.objective(design), None)
    return design


def _ample(shop: Workshop, target: Target, prices: PriceList) -> IntArray:
    """Any design that reaches the target: the whole pool, or if that is large a grown one."""
    circuit, amount = shop.circuit, 2 * max(prices.least, prices.typical)
    with suppress(np.linalg.LinAlgError):
        design = shop.first(amount)
        while len(design) < circuit.size and shop.stock.objective(design) > target.level:
            design = shop.greedy.grown(design, amount := 2 * max(amount, circuit.cost(design)))
        if len(design) < circuit.size:
            return design
    if shop.stock.objective(circuit.pool) > target.level:
        raise refusals.out_of_reach(shop, target, circuit.pool)
    return circuit.pool


def _thinned(shop: Workshop, design: IntArray, level: float, least: float = 0.0) -> IntArray:
    """The design without as many of the items that greedy drops first as the level allows."""
    order, place = design[:0], 0
    with suppress(np.linalg.LinAlgError):
        order = shop.greedy.drops(design, least)
    step = max(int(_CLOSE * (len(design) - len(order))), 1)
    counts = [*range(0, len(order), step), len(order)]

    def misses(count: int) -> bool:
        return (
            shop.monitor.cancelled or shop.search.rough(np.setdiff1d(design, order[:count])) > level
        )

    with suppress(np.linalg.LinAlgError):
        place = bisect.bisect(counts, False, 1, key=misses) - 1
    stride = 1
    while place and shop.stock.objective(np.setdiff1d(design, order[: counts[place]])) > level:
        place, stride = max(place - stride, 0), 4 * stride
    return np.setdiff1d(design, order[: counts[place]])
