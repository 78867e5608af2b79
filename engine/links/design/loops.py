"""Designs of loops through one hub, which survive a lost link with few links.

Where a hub can be linked to every node, they are to a spare what the star is to a tree. Pruning
does not lead to one, since none of its links can go, and annealing finds one only on few nodes.
"""

import bisect
from collections.abc import Callable
from functools import cached_property

import numpy as np

from engine.links.design import joining
from engine.links.design.circuit import Circuit
from engine.links.design.covering import long_paths
from engine.model.arrays import IntArray


class HubLoops:
    """A long path through the other nodes, cut into equal pieces whose ends go to the hub."""

    def __init__(self, circuit: Circuit, hub: int) -> None:
        self._circuit, (first, second, _) = circuit, circuit.items
        at_hub = (first == hub) ^ (second == hub)
        self._path = long_paths(circuit, circuit.may_fail & ~at_hub)
        order = joining.by_price(circuit)
        spokes = order[at_hub[order] & ~circuit.is_repeat[order]]
        self._ends, best = np.unique(first[spokes] + second[spokes] - hub, return_index=True)
        self._spokes, self._order = spokes[best], np.append(spokes, order)
        self._counts = range(1, len(self._path) // 2 + 2)  # A loop has two other nodes at least.

    @cached_property
    def ring(self) -> IntArray:
        """The design with one loop."""
        return self._with(1)

    def within(self, amount: float) -> IntArray:
        """The design with the most loops that the amount pays for, or else that with one."""
        place = bisect.bisect(self._counts, False, 1, key=lambda n: self._is_above(n, amount))
        return self._with(self._counts[place - 1])

    def fewest(self, is_enough: Callable[[IntArray], bool]) -> IntArray:
        """The design with the fewest loops that are enough, or else that with the most."""
        counts = self._counts
        if not is_enough(most := self._with(counts[-1])):
            return most
        place = bisect.bisect(counts[:-1], False, key=lambda n: is_enough(self._with(n)))
        return self._with(counts[place])

    def _is_above(self, count: int, amount: float) -> bool:
        return not self._circuit.affords(self._with(count), amount)

    def _with(self, count: int) -> IntArray:
        circuit, cuts = self._circuit, np.arange(1, count) * (len(self._path) + 1) // count - 1
        pieces = np.delete(self._path, cuts)
        spokes = self._spokes[circuit.degrees(pieces)[self._ends] < 2]
        return joining.completed(circuit, np.union1d(pieces, spokes), self._order)


def hub_loops(circuit: Circuit) -> HubLoops | None:
    """The loops through the best hub, or None without a spare, a hub, or nodes left to join.

    The best hub is the ground or a leader, and else has the most weight for the price.
    """
    offers = np.flatnonzero(circuit.may_fail & ~circuit.is_repeat)
    if not circuit.losses or circuit.groups(circuit.kept).max() < circuit.nodes / 2:
        return None
    links, ground = circuit.items.at(offers), circuit.nodes - 1
    ends, worths = np.ravel(links[:2]), np.tile(links.weights / circuit.prices[offers], 2)
    reach = np.bincount(ends, minlength=circuit.nodes)
    if not (hubs := np.flatnonzero(reach >= max(circuit.nodes - 1 - circuit.grounded, 3))).size:
        return None
    anchors = circuit.kept.at(~circuit.kept_may_fail)
    gains = np.bincount(anchors.first, anchors.weights, circuit.nodes)
    is_ground = (hubs == ground) & circuit.grounded
    ranks = np.bincount(ends, worths, circuit.nodes)[hubs], gains[hubs], is_ground
    return HubLoops(circuit, int(hubs[np.lexsort(ranks)[-1]]))
