"""Which of the items that greedy has just dropped must come back, to keep every node at a level."""

import numpy as np

from engine.links.design.exposure import exposure
from engine.links.design.inverse import PROBES
from engine.links.design.inverter import Inverter
from engine.model.arrays import FloatArray, IntArray
from engine.model.work import costs

_MOST_PEAKS = 192  # that are mended at once, with a solve each
_ROUNDS = 12  # After so many, all the items come back.
_USUAL_SLACK = 0.5  # 1/(1 + wbᵀΣb), by which an item's true gain is below its first-order one
_NEARLY_ALL = 0.99  # of what the items can do for a peak. The rest is spread over far ones.


def restored(inverter: Inverter, rest: IntArray, dropped: IntArray, level: float) -> IntArray:
    """Few of the `dropped` items, with which the `rest` keep each node's `exposure` at the level.

    Each peak above it gets back the items that lower it most for their price, until they suffice.
    """
    circuit, back = inverter.circuit, dropped[:0]
    for _ in range(_ROUNDS):
        design, out = np.union1d(rest, back), np.setdiff1d(dropped, back)
        inverse = inverter.of(design, solves=PROBES)
        heights, loads = exposure(inverse, circuit.at_risk(design))
        if heights.max() <= level or not out.size:
            return back
        peaks, links = _peaks(heights, *inverse.links[:2], level), circuit.items.at(out)
        falls = links.across(inverse.times(loads[peaks].T.toarray()).T) ** 2
        falls *= _USUAL_SLACK * links.weights * circuit.importance[peaks, None]
        inverter.meter.add(costs.sparse_pass(10 * falls.size))
        order = np.argsort(-falls / circuit.prices[out], axis=1, kind="stable")
        falls = np.take_along_axis(falls, order, axis=1)
        excess = np.minimum(heights[peaks] - level, _NEARLY_ALL * falls.sum(axis=1))
        back = np.union1d(back, out[order[falls.cumsum(axis=1) - falls < excess[:, None]]])
    return dropped


def _peaks(heights: FloatArray, first: IntArray, second: IntArray, level: float) -> IntArray:
    """The highest nodes above the level that have no higher neighbour over these links."""
    is_peak = heights > level
    is_peak[np.where(heights[first] < heights[second], first, second)] = False
    is_peak[heights.argmax()] = True
    peaks = np.flatnonzero(is_peak)
    return peaks[np.argsort(-heights[peaks], kind="stable")[:_MOST_PEAKS]]
