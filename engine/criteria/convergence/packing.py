"""A bound for chains and trees: more pockets than there are leaders, no two with a node in common.

A pocket is a set of nodes that is slow unless it holds a leader. One pocket then has no leader, and
its own time constant is a bound in either mode. The cover bound's loop finds pockets a few at a
time, which is too slow where there are hundreds.
"""

import math

import numpy as np
from scipy.sparse.csgraph import breadth_first_order

from engine.bounds.cover.cuts import ROUNDING
from engine.model.arrays import FloatArray, IntArray
from engine.model.choice import TIE
from engine.model.problem import Problem
from engine.model.work import costs
from engine.model.work.progress import Monitor

_STEPS = 10


def packing_bound(problem: Problem, most: int, time: float, monitor: Monitor) -> float:
    """A bound for up to `most` leaders, by bisection below the best `time` constant known."""
    weights, each = problem.network.weights, costs.elimination_pass(problem.nodes) / 2
    end = int(breadth_first_order(weights, 0)[0][-1])
    order, parents = (each.astype(np.intp) for each in breadth_first_order(weights, end))
    best, high, level = 0.0, time, time * (1 - TIE / 4)
    for _ in range(_STEPS):
        if best >= high * (1 - TIE) or monitor.should_stop() or not monitor.may_begin(each):
            break
        monitor.meter.add(each)
        times = np.sort(_time_constants(problem, *_pockets(problem, order, parents, 1 / level)))
        found = float(times[-most - 1]) if most < len(times) else 0.0
        best, high = max(best, found), high if found >= level * (1 - TIE / 2) else level
        level = math.sqrt(max(best, high / 4) * high)
    return best


def _pockets(
    problem: Problem, order: IntArray, parents: IntArray, rate: float
) -> tuple[IntArray, FloatArray]:
    """The top of each node's pocket, and a slow shape in each.

    A spanning tree is eliminated from its leaves. A pocket ends where a pivot is not positive.
    """
    below, above = order[1:].tolist(), parents[order[1:]].tolist()
    links = problem.network.weights[order[1:], parents[order[1:]]].tolist()
    steps = list(zip(below, above, links, strict=True))
    pivots = (problem.network.degrees - rate * problem.importance.values).tolist()
    for node, parent, weight in reversed(steps):
        if pivots[node] > 0:
            pivots[parent] -= weight * weight / pivots[node]
    tops, shape = list(range(problem.nodes)), [1.0] * problem.nodes
    for node, parent, weight in steps:
        if pivots[node] > 0:
            tops[node], shape[node] = tops[parent], shape[parent] * weight / pivots[node]
    return np.array(tops), np.clip(shape, 0, 1e100)


def _time_constants(problem: Problem, tops: IntArray, shape: FloatArray) -> FloatArray:
    """yᵀΩy / yᵀLy for each pocket's part y of the shape. The proof rests on these sums alone."""
    links = problem.network.weights.tocoo()
    here, there = shape[links.row], shape[links.col]
    # Each link is listed from both of its ends.
    squares = np.where(tops[links.row] == tops[links.col], (here - there) ** 2 / 2, here**2)
    energies = np.bincount(tops[links.row], links.data * squares, problem.nodes)
    masses = np.bincount(tops, problem.importance.values * shape**2, problem.nodes)
    return np.asarray(masses[energies > 0] / energies[energies > 0] * (1 - ROUNDING))
