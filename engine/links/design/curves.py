"""A design in its context: the order of its links, and what less or more money would give.

None of this changes the answer, so it gets only a share of the work that the answer took.
"""

import math
from contextlib import suppress

import numpy as np

from engine.links.design.solver import design_of
from engine.links.design.stock import Purchase, objective_of
from engine.links.design.workshop import Workshop
from engine.links.result import FrontierPoint
from engine.model.arrays import FloatArray, IntArray
from engine.model.errors import Stopped
from engine.model.work import quotas
from engine.model.work.meter import Quota
from engine.plans.frontier import Frontier

# Where the frontier is sampled, most wanted first: toward the least amount, and as far above.
_PLACES = -0.4, 0.5, -0.8, 1.0, -0.2, 0.25, -0.6, 0.75, -1.0
_LEAST_SPAN = 0.4  # of the amount, above it
_MOST_BOUNDS = 200  # of prefixes; those between take the next one's
_EFFORT = 0.05  # of the usual search, for each point
_STAGE = "Trying other amounts"


def listed_order(shop: Workshop, design: IntArray) -> IntArray:
    """The design's items: first those that join the nodes, and last those that are missed least."""
    circuit, dropped = shop.circuit, design[:0]
    if not shop.stock.is_moot:
        with suppress(np.linalg.LinAlgError):
            leaders, step = shop.leaders_of(design), 0.5 if shop.is_large else 0.1
            dropped = shop.greedy.drops(design, 0.0, leaders, step, circuit.intact)
    return np.append(np.setdiff1d(design, dropped), dropped[::-1])


def neighbours(shop: Workshop, frontier: Frontier, answer: FrontierPoint) -> list[FrontierPoint]:
    """The answer, with quick designs and their bounds for amounts on both sides of it."""
    prices, quota, found = (
        frontier.prices,
        _quota(shop, 1 + shop.circuit.is_peaked),
        {answer.amount: answer.objective},
    )
    below = answer.amount - prices.least
    above = max(below, _LEAST_SPAN * answer.amount, 4 * prices.typical)
    most = min(float(prices.amounts[-1]), shop.stock.highest)
    for place in _PLACES:
        amount = answer.amount + place * (below if place < 0 else above)
        amount = prices.usable(min(max(amount, prices.least), most))
        if amount in found or amount == prices.usable(answer.amount) or shop.stock.is_moot:
            continue
        if (quota.exceeded and len(found) > 2) or shop.monitor.expired:
            break
        shop.monitor.report(_STAGE, len(found) / len(_PLACES))
        estimate = frontier.estimate(amount)
        found[amount] = estimate.objective
        if not quota.exceeded:
            frontier.bound(amount)
        # Greedy is close for J. For a maximum it would show a cliff that is not there.
        if shop.circuit.is_peaked and estimate.objective < math.inf and not quota.exceeded:
            design = shop.search.improved(design_of(estimate), amount, _EFFORT)
            shop.remember(design := shop.filled(design, amount))
            found[amount] = min(shop.stock.objective(design), estimate.objective)
    amounts = sorted(found)
    # A design for less money is one for more, too. Rounding must not put a bound above either.
    lowest = np.minimum.accumulate([found[amount] for amount in amounts]).tolist()
    return [
        answer
        if amount == answer.amount
        else FrontierPoint(amount, objective, min(shop.proofs.at(amount)[0], objective))
        for amount, objective in zip(amounts, lowest, strict=True)
    ]


def prefix_curves(
    shop: Workshop, order: IntArray, answer: FrontierPoint
) -> tuple[FloatArray, FloatArray]:
    """The objective with all the leaders and the first 0, 1, 2, … links, and a bound for each.

    An objective is NaN where there was no time for it.
    """
    stock, circuit, quota = shop.stock, shop.circuit, _quota(shop, 0.3)
    numbers, leaders = stock.purchase(order)
    is_link, curve = circuit.may_fail[order], np.full(len(numbers) + 1, np.nan)
    curve[-1], joins = answer.objective, stock.problem(Purchase(numbers[:0], leaders))[0].joins
    curve[:joins], spans = math.inf, [(joins - 1, len(numbers))]
    with suppress(Stopped):
        for low, high in spans:  # by halves, so that the points which get done are spread evenly
            if high - low < 2 or curve[high] == math.inf:
                continue
            if quota.exceeded or shop.monitor.expired:
                break
            middle = (low + high) // 2
            curve[middle] = objective_of(stock.score(Purchase(numbers[:middle], leaders)))
            curve[:middle] = math.inf if curve[middle] == math.inf else curve[:middle]
            spans += [(low, middle), (middle, high)]
    free = np.zeros(len(curve) - int(is_link.sum()))
    spends = circuit.cost(order[~is_link]) + np.append(
        free, circuit.prices[order[is_link]].cumsum()
    )
    bounds = np.full(len(curve), answer.lower_bound)
    stride = 1 + len(curve) * circuit.size // (_MOST_BOUNDS * 1_000)
    for at in range(len(curve) - 2, -1, -stride):
        bounds[: at + 1] = max(bounds[at], shop.proofs.at(float(spends[at]))[0])
    curve = np.maximum(curve, answer.objective)
    return curve, np.fmin(bounds, curve)


def _quota(shop: Workshop, share: float) -> Quota:
    meter = shop.monitor.meter
    return meter.allow(
        share * float(np.clip(quotas.DESIGN_CURVES * meter.total, *quotas.DESIGN_CURVES_RANGE))
    )
