"""The squared differences across links, summed over the columns of a matrix."""

import numpy as np

from engine.links.candidates import Links
from engine.links.design.compiled import compiled
from engine.model.arrays import FloatArray, IntArray
from engine.model.work import costs
from engine.model.work.meter import Meter


def energies(links: Links, columns: FloatArray, meter: Meter) -> FloatArray:
    """‖Yᵀb‖² for each link, where Y has these columns. It is a sum of squares, so cannot cancel."""
    meter.add(costs.design_energies(len(links.weights), columns.shape[1]))
    first, second = (np.array(each, dtype=np.intp) for each in links[:2])
    return _squared_distances(first, second, np.ascontiguousarray(columns))


def quick_energies(links: Links, columns: FloatArray, meter: Meter) -> FloatArray:
    """The `energies`, by one product of matrices where that is quicker. That can lose digits."""
    nodes, width = columns.shape
    work = costs.design_product(nodes * nodes, width) + costs.sparse_pass(len(links.weights))
    if work >= costs.design_energies(len(links.weights), width):
        return energies(links, columns, meter)
    meter.add(work)
    return np.maximum(links.forms(columns @ columns.T), 0)


@compiled
def _squared_distances(first: IntArray, second: IntArray, points: FloatArray) -> FloatArray:
    distances = np.zeros(len(first))
    for link in range(len(first)):
        one, other, total = points[first[link]], points[second[link]], 0.0
        for at in range(len(one)):
            total += (one[at] - other[at]) * (one[at] - other[at])
        distances[link] = total
    return distances
