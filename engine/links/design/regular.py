"""Designs with equally many links at every node, which leave no node weak after a loss.

Among equal pairs they beat what greedy finds for the worst node, since a few nodes with one link
fewer spoil a design, and no single move shows a gain from mending one of them.
"""

import numpy as np

from engine.links.design.circuit import Circuit
from engine.model.arrays import IntArray

_MOST_MATCHINGS = 6  # With more, one link matters little to a node.


class RegularDesigns:
    """A ring with one whole matching, with two, and so on. Each is made when it is first wanted.

    A matching takes the links that are strongest for their price, and of equal ones any.
    """

    def __init__(self, circuit: Circuit, ring: IntArray, seed: int) -> None:
        ties = np.random.default_rng(seed).random(circuit.size)
        order = np.lexsort((ties, circuit.prices / circuit.items.weights))
        self._order = order[(circuit.may_fail & ~circuit.is_repeat)[order]]
        self._circuit, self._designs = circuit, [ring]

    def within(self, amount: float) -> IntArray | None:
        """The design with the most matchings that the amount pays for, or None if it adds none."""
        design = ring = self._designs[0]
        for count in range(1, _MOST_MATCHINGS + 1):
            if count == len(self._designs):
                self._designs.append(np.union1d(design, self._matching(design, 2 + count)))
            if not self._circuit.affords(self._designs[count], amount):
                break
            design = self._designs[count]
        return design if len(design) > len(ring) else None

    def _matching(self, design: IntArray, degree: int) -> IntArray:
        """The first further items between nodes below the degree, until no two such are linked."""
        circuit, order = self._circuit, self._order[~np.isin(self._order, design)]
        is_free, found = circuit.degrees(design) < degree, [order[:0]]
        first, second, _ = circuit.items
        while (order := order[is_free[first[order]] & is_free[second[order]]]).size:
            leads = order[(circuit.firsts_at_ends(order) == np.arange(len(order))).all(axis=0)]
            is_free[first[leads]] = is_free[second[leads]] = False
            found.append(leads)
        return np.concatenate(found)
