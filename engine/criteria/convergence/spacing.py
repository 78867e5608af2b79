"""Even spacing on networks that are nearly chains or trees, where swaps cannot find it.

Leaders have the rate λ or more just when their L − λΩ is positive definite. So its nodes are
eliminated from the ends inward, and one becomes a leader when its pivot would not be positive. On a
path or a tree that takes the fewest noise-free leaders. Bisection then finds the best rate.
"""

import heapq
import math
from itertools import pairwise

import numpy as np

from engine.model.allowance import Allowance
from engine.model.problem import Problem
from engine.model.work import costs
from engine.model.work.progress import Monitor

_MOST_LINKS = 1.25  # for each node; a denser network is no chain
_MOST_NEIGHBOURS = 12  # of a node when its turn comes
_STEPS = 12


def is_thin(problem: Problem) -> bool:
    return problem.network.edges <= _MOST_LINKS * problem.nodes


def evenly_spaced(
    problem: Problem, allowance: Allowance, time: float, work: float, monitor: Monitor
) -> tuple[int, ...] | None:
    """Allowed leaders whose time constant is below `time`, if this finds some."""
    best, quota = None, monitor.meter.allow(work)
    each = costs.elimination_pass(problem.nodes)
    if not is_thin(problem) or not 0 < time < math.inf:
        return None
    low, high, level = 0.0, time, time * (1 - 1e-6)
    for _ in range(_STEPS):
        if each > quota.left or not monitor.may_begin(each) or monitor.cancelled:
            break
        monitor.meter.add(each)
        if (leaders := _leaders_for(problem, allowance, 1 / level)) is not None:
            best, high = leaders, level
        elif best is None:
            break
        else:
            low = level
        level = math.sqrt(max(low, high / 4) * high)
    return best


def _leaders_for(problem: Problem, allowance: Allowance, rate: float) -> tuple[int, ...] | None:
    """The leaders that the elimination needs for this rate, or None if they are not allowed."""
    weights = problem.network.weights
    indices, values, starts = (
        weights.indices.tolist(),
        weights.data.tolist(),
        weights.indptr.tolist(),
    )
    links = [dict(zip(indices[a:b], values[a:b], strict=True)) for a, b in pairwise(starts)]
    pivots = (problem.network.degrees - rate * problem.importance.values).tolist()
    with np.errstate(divide="ignore"):
        gains = (1 / problem.softness).tolist()
    leaders, done, turn = set(allowance.required), [False] * problem.nodes, 0
    # The fewest neighbours go first, and of those the latest touched, so that a chain is followed.
    queue = [(0 if node in leaders else len(around), 0, node) for node, around in enumerate(links)]
    heapq.heapify(queue)
    while queue:
        size, _, node = heapq.heappop(queue)
        if done[node] or (size and size != len(links[node])):
            continue
        done[node], around, pivot = True, links[node], pivots[node]
        if pivot <= 0 or node in leaders:
            leaders.add(node)
            pivot += gains[node]
        if (
            pivot <= 0
            or len(leaders) > allowance.most
            or (len(around) > _MOST_NEIGHBOURS and pivot < math.inf)
        ):
            return None
        for other, weight in around.items():
            del (theirs := links[other])[node]
            if pivot < math.inf:
                pivots[other] -= weight * weight / pivot
                for third, further in around.items():
                    if third != other:
                        theirs[third] = theirs.get(third, 0.0) + weight * further / pivot
            heapq.heappush(queue, (len(theirs), (turn := turn - 1), other))
    found = (*allowance.required, *sorted(leaders.difference(allowance.required)))
    return found if found and allowance.has_room_for(found) else None
