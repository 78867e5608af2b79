"""The inner loop of annealing: single moves, each scored by two updates of rank one.

With u = Σb, adding an item gives Σ − uuᵀ/(1/w + bᵀu), and dropping one gives Σ + uuᵀ/(1/w − bᵀu).
A move adds before it drops, so that a bridge can be exchanged.
"""

import math
from typing import NamedTuple

import numpy as np

from engine.links.design.compiled import compiled
from engine.model.arrays import BoolArray, FloatArray, IntArray

# The chances that a move only adds, only drops, or exchanges an item for one at the same node.
_ADD, _DROP, _NEAR = 0.1, 0.1, 0.7
_LEAST_SLACK = 1e-7  # Below this, an item is taken for a bridge.
_BRIDGE = 1e-11  # the slack at which the loss of a bridge is scored, which is then all but infinite
_LOSSES_A_CHECK = 16
# The penalty for missing the goal is eased while more than this share of the moves meet it, and
# else raised. So the walk keeps crossing the edge, where the best designs are.
_MEETING, _EASING = 0.5, 0.97


class Items(NamedTuple):
    """The items that may move, then the kept links that may fail, and last a link that is none.

    Attributes:
        ends: The two ends of each, as rows of `State.rows`.
        variances: 1/w.
        prices: For the items that may move.
        near, near_starts: The items at the end r are near[near_starts[r]:near_starts[r + 1]].
    """

    ends: IntArray
    variances: FloatArray
    may_fail: BoolArray
    prices: FloatArray
    near: IntArray
    near_starts: IntArray


class State(NamedTuple):
    """A design under way, which `walk` changes in place.

    Attributes:
        rows: The rows of Σ at the items' ends. Its first columns are those ends, in the same order.
        heights: Σⱼⱼ times `scales`, which are ω over a unit of the objective.
        order, places: The items with the design's first, and the place of each in that order.
        best: The items of the best design that met the goal.
        exposed: How many columns, from the first, a lost link acts on. The others stand for nodes
            after a loss elsewhere.
    """

    rows: FloatArray
    heights: FloatArray
    scales: FloatArray
    order: IntArray
    places: IntArray
    best: IntArray
    exposed: int


class Energy(NamedTuple):
    """What annealing makes small: the sum of four terms, each with its weight.

    Attributes:
        objective: The weight of the objective, in its unit. A maximum is smoothed to a 64-norm.
        cost: The weight of the cost.
        over_budget, over_level: The weights of the cost above `budget`, and of the objective
            above 1. One of the two is 0, and the other says which is the goal.
    """

    objective: float
    cost: float
    over_budget: float
    over_level: float
    budget: float
    is_maximum: bool
    has_spare: bool


class Outcome(NamedTuple):
    """How a walk ended.

    Attributes:
        size, best_size: The number of items in the design, and in the best one, or −1 if none
            met the goal.
        penalty: The factor by which the walk has steered the weight of missing the goal.
    """

    size: int
    best_size: int
    penalty: float
    work: float


@compiled
def _node_terms(heights: FloatArray, is_maximum: bool, weight: float, over_level: float) -> float:
    """The terms of the energy that the heights decide."""
    total = 0.0
    if not is_maximum:
        for node in range(len(heights)):
            total += heights[node]
        return weight * total + over_level * max(total - 1, 0.0)
    over = squares = 0.0
    for node in range(len(heights)):
        power = heights[node] if heights[node] > 1e-2 else 1e-2  # An underflow would be slow.
        excess = power - 1 if power > 1 else 0.0
        for _ in range(6):
            power *= power
        total, over, squares = total + power, over + excess, squares + excess * excess
    return weight * math.log(total) / 64 + over_level * (0.35 * over + 0.6 * math.sqrt(squares))


@compiled
def walk(
    items: Items,
    state: State,
    energy: Energy,
    count: int,
    temperature: float,
    entries: float,
    seed: int,
) -> Outcome:
    """Try random moves from the design of the first `count` items, until `entries` are touched.

    A move is taken if it raises the energy by less than an exponential variable, whose mean is the
    temperature. That limit is drawn first, so most moves are refused before every loss is scored.
    """
    rows, heights, scales, order, places, best, exposed = state
    ends, variances, may_fail, prices, near, near_starts = items
    size, width, nothing = len(prices), len(heights), len(variances) - 1
    u, v, trial, peaks = np.zeros(width), np.zeros(width), np.zeros(width), np.zeros(width)
    is_maximum, weight, over_level = energy.is_maximum, energy.objective, energy.over_level
    factor, over_budget = 1.0, energy.over_budget
    cost, best_count, best_cost, best_value = 0.0, -1, math.inf, math.inf
    for at in range(count):
        cost += prices[order[at]]
    bits, draws = np.uint64(seed * 2 + 1), np.zeros(5)
    current, work, moves, met, meets, spell = math.inf, 0.0, 0, 0, False, 200 + 10 * count
    while work < entries:
        for at in range(len(draws)):  # Knuth's linear generator
            bits = bits * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
            draws[at] = np.int64(bits >> np.uint64(11)) * 2.0**-53
        moves, met, work = moves + 1, met + meets, work + 100
        new = old = nothing
        if moves == 1 or moves > spell:  # A move that changes nothing scores the design afresh.
            if moves > 1:
                factor *= _EASING if met > _MEETING * moves else 1 / _EASING**2
                factor = min(max(factor, 1e-3), 1e3)
            over_budget, over_level = factor * energy.over_budget, factor * energy.over_level
            current, moves, met = math.inf, 1, 0
        else:
            if count and draws[0] > _ADD:
                old = order[int(draws[1] * count)]
            if old != nothing and draws[0] > 1 - _NEAR * (1 - _ADD - _DROP):
                row = ends[old, int(draws[3] < 0.5)]
                first, last = near_starts[row], near_starts[row + 1]
                new = near[first + int(draws[2] * (last - first))]
                if places[new] < count:
                    continue
            elif count < size and (old == nothing or draws[0] > _ADD + _DROP):
                new = order[count + int(draws[2] * (size - count))]
        a, b, c, d = ends[new, 0], ends[new, 1], ends[old, 0], ends[old, 1]
        joins = 1 / (variances[new] + rows[a, a] - rows[b, a] - rows[a, b] + rows[b, b])
        shared = rows[c, a] - rows[d, a] - rows[c, b] + rows[d, b]
        slack = variances[old] - (rows[c, c] - rows[d, c] - rows[c, d] + rows[d, d])
        slack += shared * shared * joins
        if not slack > _LEAST_SLACK * variances[old]:
            continue
        leaves, shared = 1 / slack, shared * joins
        price = cost + (prices[new] if new < size else 0.0) - (prices[old] if old < size else 0.0)
        money = energy.cost * price + over_budget * max(price - energy.budget, 0.0)
        limit = current - money - temperature * math.log(1 - draws[4])
        for node in range(width):
            u[node] = rows[a, node] - rows[b, node]
        for node in range(width):
            v[node] = rows[c, node] - rows[d, node] - shared * u[node]
        for node in range(width):
            change = leaves * v[node] * v[node] - joins * u[node] * u[node]
            peaks[node] = trial[node] = heights[node] + scales[node] * change
        terms, work = _node_terms(trial, is_maximum, weight, over_level), work + 100 + 3 * width

        # The losses at the dropped item's ends come first: they are the likeliest to refuse a move.
        intact, most, losses = peaks[0], 0.0, (count + nothing - size + 1) * energy.has_spare
        for turn in range(2 * losses):
            if not terms <= limit:
                break
            at, work = turn - losses * (turn >= losses), work + 25
            lost = order[at] if at < count else new if at == losses - 1 else size + at - count
            p, q = ends[lost, 0], ends[lost, 1]
            is_near = (p == c) | (p == d) | (q == c) | (q == d)
            if is_near == (turn < losses) and lost != old and may_fail[lost]:
                by_new, by_old = u[p] - u[q], v[p] - v[q]
                slack = variances[lost] - (rows[p, p] - rows[q, p] - rows[p, q] + rows[q, q])
                slack += joins * by_new * by_new - leaves * by_old * by_old
                fails, total = 1 / max(slack, _BRIDGE * variances[lost]), 0.0
                by_new, by_old, work = joins * by_new, leaves * by_old, work + 100 + 2 * exposed
                for node in range(exposed):
                    z = rows[p, node] - rows[q, node] - by_new * u[node] + by_old * v[node]
                    rise = scales[node] * z * z * fails
                    after, total = trial[node] + rise, total + rise
                    peaks[node] = after if after > peaks[node] else peaks[node]
                most = max(most, total)
            if turn in (losses - 1, 2 * losses - 1) or (turn > losses and not at % _LOSSES_A_CHECK):
                if not is_maximum:  # Only the sum counts, so one node carries the worst rise.
                    for node in range(width):
                        peaks[node] = trial[node]
                    peaks[0] = intact + most
                terms = _node_terms(peaks, is_maximum, weight, over_level)
                work += 200 + width
        if not terms <= limit:
            continue

        changed = len(rows) * (new != old)
        for row in range(changed):
            by_new, by_old = joins * u[row], leaves * v[row]
            for node in range(width):
                rows[row, node] += by_old * v[node] - by_new * u[node]
        value = 0.0
        for node in range(width):
            heights[node] = trial[node]
            value = max(value, peaks[node]) if is_maximum else value + peaks[node]
        if new != nothing:
            _put(order, places, new, count)
            count += 1
        if old != nothing:
            count -= 1
            _put(order, places, old, count)
        current, cost = terms + money, price
        work += changed * (10 + width) + 4 * width
        meets = value <= 1 if over_level else cost <= energy.budget
        rank = cost if over_level else 0.0
        if meets and (rank < best_cost * (1 - 1e-12) or (rank <= best_cost and value < best_value)):
            best_count, best_cost, best_value = count, rank, value
            for at in range(count):
                best[at] = order[at]
    return Outcome(count, best_count, factor, work)


@compiled
def _put(order: IntArray, places: IntArray, item: int, place: int) -> None:
    """Move the item to this place in the order, and the one that is there to the item's."""
    other = order[place]
    order[places[item]], places[other] = other, places[item]
    order[place], places[item] = item, place
