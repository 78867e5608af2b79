"""Each node's variance after the worst loss among its own links, which hurt it most as a rule.

With u = Σb and the slack s = 1/w − bᵀu, a loss adds uⱼ²/s to Σⱼⱼ. The sum is hᵀΣh − t²/w for the
*load* h = eⱼ + tb with t = uⱼ/s, and no other t gives more. So to first order, a change of the
design does to the variance after the loss what it does to hᵀΣh. All of this only guides the search.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from engine.links.design.inverse import Inverse
from engine.model.arrays import BoolArray, FloatArray
from engine.model.work import costs

_LEAST_SLACK = 1e-7  # of 1/w. Below it, a link is taken for a bridge.


class Exposure(NamedTuple):
    """The worst loss for each node.

    Attributes:
        heights: ω times each node's variance after its worst loss, or with none if it has none.
        loads: The h of that loss, as a row for each node.
    """

    heights: FloatArray
    loads: sparse.csr_array


def exposure(inverse: Inverse, at_risk: BoolArray) -> Exposure:
    """The exposure to these links of the inverse. No spare, or a rough inverse, shows no loss."""
    size, variances = inverse.circuit.nodes, inverse.variances
    partners, pulls, rises = np.arange(size), np.zeros(size), np.zeros(size)
    has_losses = inverse.circuit.losses and at_risk.any()
    if has_losses and (resistances := inverse.resistances) is not None:
        first, second, weights = inverse.links
        slacks = 1 / weights - resistances
        links = np.tile(np.flatnonzero(at_risk & (slacks * weights > _LEAST_SLACK)), 2)
        is_turned = np.arange(len(links)) >= len(links) // 2
        nodes = np.where(is_turned, second[links], first[links])
        others = first[links] + second[links] - nodes
        responses = (variances[nodes] - variances[others] + resistances[links]) / 2
        each = responses**2 / slacks[links]
        np.maximum.at(rises, nodes, each)
        worst = np.flatnonzero(each == rises[nodes])
        exposed, firsts = np.unique(nodes[worst], return_index=True)
        worst = worst[firsts]
        partners[exposed], pulls[exposed] = others[worst], responses[worst] / slacks[links[worst]]
        inverse.meter.add(costs.sparse_pass(10 * len(links)))
    ends = np.column_stack([np.arange(size), partners]).ravel()
    entries, starts = np.column_stack([1 + pulls, -pulls]).ravel(), np.arange(0, 2 * size + 1, 2)
    return Exposure(
        inverse.circuit.importance * (variances + rises),
        sparse.csr_array((entries, ends, starts), (size, size)),
    )
