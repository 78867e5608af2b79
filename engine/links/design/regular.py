"""Designs with equally many links at every node, which leave no node weak after a loss.

Among equal pairs they beat what greedy finds for the worst node, since a few nodes with one link
fewer spoil a design, and no single move shows a gain from mending one of them.
"""

import numpy as np

from engine.links.design.circuit import Circuit
from engine.model.arrays import BoolArray, IntArray

_MOST_MATCHINGS = 6  # With more, one link matters little to a node.


def regular(circuit: Circuit, ring: IntArray, amount: float, seed: int) -> IntArray:
    """The ring with as many whole matchings as the amount pays for.

    A matching takes the links that are strongest for their price, and of equal ones any.
    """
    ties = np.random.default_rng(seed).random(circuit.size)
    order = np.lexsort((ties, circuit.prices / circuit.items.weights))
    order, design = order[(circuit.may_fail & ~circuit.is_repeat)[order]], ring
    for degree in range(3, 3 + _MOST_MATCHINGS):
        degrees = np.bincount(np.ravel(circuit.links(design)[:2]), minlength=circuit.nodes)
        more = np.union1d(
            design, _matching(circuit, order[~np.isin(order, design)], degrees < degree)
        )
        if not circuit.affords(more, amount):
            break
        design = more
    return design


def _matching(circuit: Circuit, order: IntArray, is_free: BoolArray) -> IntArray:
    """The items of `order` that are the first at two free nodes, until no two such are linked."""
    found, ends = [order[:0]], np.array(circuit.items.at(order)[:2])
    while (left := is_free[ends].all(axis=0)).any():
        order, ends = order[left], ends[:, left]
        places, first = np.arange(len(order)), np.full(circuit.nodes, len(order))
        np.minimum.at(first, ends.ravel(), np.tile(places, 2))
        leads = (first[ends] == places).all(axis=0)
        is_free[ends[:, leads]] = False
        found.append(order[leads])
    return np.concatenate(found)
