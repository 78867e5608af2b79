"""A first design for a target, as cheap as pruning and annealing can make it."""

import bisect
import math
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from engine.links.design import refusals
from engine.links.design.window import Aim
from engine.links.design.workshop import Workshop
from engine.model.allowance import PriceList
from engine.model.arrays import IntArray
from engine.model.criteria import Quantity
from engine.model.target import Target
from engine.plans.frontier import PROVED

_QUICK_SCORES = 3_000  # nodes, up to which the bisection is finished even after a stop
_LEADER_RANGE = 3  # The most leaders that are tried, over the fewest that can reach the target.
_CLOSE = 1e-3  # of a design's items: how near the bisection comes
_THINNED = 0.85  # of its cost, at least, is left of a large design that just reaches the target
_EVEN_TRIALS = 7  # steps of a bisection
_ROUNDS, _EFFORT = 3, 0.35  # for a large design, each with this share of the usual search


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
    is_worst = circuit.quantity is Quantity.ONE_VARIANCE
    with monitor.share(0.3):
        design = _first_thinned(shop, design, level)
    if is_worst and shop.is_large and shop.search.can_anneal(design):
        # That has ended at the first node which is too high, though most have links to spare.
        with monitor.share(0.4), suppress(np.linalg.LinAlgError):
            design = _mended(shop, shop.greedy.thinned(design, level * PROVED), design, level)
    if not monitor.should_stop() and shop.loops is not None:
        loops = shop.loops.fewest(lambda each: shop.stock.objective(each) <= level)
        if shop.stock.objective(loops) <= level:
            design = min(design, loops, key=circuit.cost)
        with monitor.share(0.3):
            design = _evened(shop, shop.loops.ring, design, level)
    monitor.record("greedy", shop.stock.objective(design), None)
    if monitor.should_stop():
        return design
    with monitor.share(0.3):
        shop.proofs.relax(circuit.cost(design), 1.0)
    # Annealing can seek the least cost itself where it sees the objective that must be reached.
    is_direct = is_worst or (circuit.quantity is not Quantity.TIME and not shop.is_large)
    with monitor.share(0.6):
        if is_direct and shop.search.can_anneal(design):
            design = _annealed(shop, design, level)
        elif shop.is_large:
            design = _by_amounts(shop, design, level)
    monitor.record("annealing", shop.stock.objective(design), None)
    return design


def _evened(shop: Workshop, ring: IntArray, design: IntArray, level: float) -> IntArray:
    """The cheapest of a few regular designs that reach the level, or else this one."""
    circuit, low = shop.circuit, shop.circuit.cost(ring)
    amount = circuit.cost(design)
    for _ in range(_EVEN_TRIALS):
        found = None if shop.monitor.should_stop() else shop.regular(amount)
        if found is not None and shop.stock.objective(found) > level:
            found = shop.filled(found, amount)
        if found is not None and shop.stock.objective(found) <= level:
            design = _thinned(shop, found, level, low)
        elif amount == circuit.cost(design):
            break
        else:
            low = amount
        amount = (low + circuit.cost(design)) / 2
    return design


def _annealed(shop: Workshop, design: IntArray, level: float) -> IntArray:
    """The cheapest design at the level that annealing finds from this one."""
    effort = 1.0 if shop.circuit.nodes <= _QUICK_SCORES else _EFFORT  # Each region is scored.
    for found in shop.search.annealed(design, Aim(math.inf, level), effort):
        is_cheaper = shop.circuit.cost(found) < shop.circuit.cost(design)
        design = found if is_cheaper and shop.stock.objective(found) <= level else design
    return design


def _mended(shop: Workshop, start: IntArray, best: IntArray, level: float) -> IntArray:
    """`start` with stand-ins until it reaches the level, if that is no dearer than `best`."""
    circuit, found = shop.circuit, start
    if circuit.losses and shop.stock.objective(start) < math.inf:
        for found in shop.search.guarded(start, Aim(math.inf, level), 2.0):
            if circuit.cost(found) > circuit.cost(best):
                return best
    is_better = circuit.cost(found) <= circuit.cost(best) and shop.stock.objective(found) <= level
    return found if is_better else best


def _by_amounts(shop: Workshop, design: IntArray, level: float) -> IntArray:
    """The design after a few rounds of improving it within an amount, and then thinning it."""
    circuit, objective, missed = shop.circuit, shop.stock.objective, shop.proofs.least
    for left in range(_ROUNDS, 0, -1):
        start, amount = design, circuit.cost(design)
        with shop.monitor.share(1 / left), suppress(np.linalg.LinAlgError):
            # A design far below the level has no link that greedy can drop, so aim lower outright.
            if (share := objective(design) / level) < _THINNED:
                start = shop.fitted(amount := missed + share * (amount - missed), design)
            better = shop.search.improved(start, amount, _EFFORT)
            if (better := _mended(shop, better, design, level)) is design:
                missed = amount if amount < circuit.cost(design) else missed
            design = better
        if shop.monitor.should_stop():
            break
        least = _THINNED * objective(design) / level * circuit.cost(design)
        design = _thinned(shop, design, level, least)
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


def _first_thinned(shop: Workshop, design: IntArray, level: float) -> IntArray:
    """The design `_thinned` or, if leaders are bought, the cheapest of a few numbers of them."""
    with suppress(np.linalg.LinAlgError):
        if (counts := shop.leader_counts(design)) is not None:
            fewest = counts.first(lambda each: shop.search.rough(each) <= level)
            found = counts.best(
                fewest,
                _LEADER_RANGE * (fewest + 1),
                lambda each: _thinned(shop, each, level, fixed=shop.leaders_of(each)),
                lambda each: (shop.stock.objective(each) > level, shop.circuit.cost(each)),
            )
            if shop.stock.objective(found) <= level:
                return found
    return _thinned(shop, design, level)


def _thinned(
    shop: Workshop,
    design: IntArray,
    level: float,
    least: float = 0.0,
    fixed: IntArray | None = None,
) -> IntArray:
    """The design without as many of the items that greedy drops first as the level allows."""
    with suppress(np.linalg.LinAlgError):
        order = shop.greedy.drops(design, least, fixed)
        found = _while_within(shop, design, order, shop.search.rough, level)
        if shop.stock.objective(found) <= level:
            return found
        return _while_within(shop, design, order, shop.stock.objective, level)
    return design


def _while_within(
    shop: Workshop,
    design: IntArray,
    order: IntArray,
    objective: Callable[[IntArray], float],
    level: float,
) -> IntArray:
    """The design without the first items of `order`, as many as keep the objective at the level."""
    step = max(int(_CLOSE * (len(design) - len(order))), 1)
    counts = [*range(0, len(order), step), len(order)]

    def misses(count: int) -> bool:
        is_late = shop.monitor.cancelled and shop.circuit.nodes > _QUICK_SCORES
        return is_late or objective(np.setdiff1d(design, order[:count])) > level

    return np.setdiff1d(design, order[: counts[bisect.bisect(counts, False, 1, key=misses) - 1]])
