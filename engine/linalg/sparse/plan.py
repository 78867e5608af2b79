"""Merges groups of nodes into fronts, and predicts what eliminating them will cost.

A front is a dense block: the nodes that are eliminated together (its pivots), and those they are
linked to at that moment (its border). Joining two fronts adds arithmetic and saves a turn of the
Python loop, so they are joined wherever the count of work says that it pays.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from engine.linalg.sparse.ordering import GroupTree, merge_roots
from engine.model.arrays import IntArray
from engine.model.work import costs


class Plan(NamedTuple):
    """A tree of fronts, children before parents.

    Attributes:
        front_of: The front in which each node is a pivot.
        parents: The front that takes over each front's border; −1 for the last.
        work: A high estimate of the work of the factor and its diagonals.
        memory: A high estimate of the bytes that they take.
    """

    front_of: IntArray
    parents: IntArray
    work: float
    memory: float


def plan_fronts(tree: GroupTree) -> Plan:
    """Join each group to its parent, or else to the siblings just before it, where that pays."""
    pivots = np.bincount(tree.group_of).tolist()
    borders, parents = tree.borders.tolist(), tree.parents.tolist()
    into, last_child = list(range(len(parents))), [-1] * len(parents)
    front, turn = cache(costs.front), costs.FRONT_TURN
    for group, parent in enumerate(parents[:-1]):
        p, b, above, beyond = pivots[group], borders[group], pivots[parent], borders[parent]
        alone = turn + front(p, b)
        if front(p + above, beyond) - front(above, beyond) < alone:
            into[group], pivots[parent] = parent, p + above
            continue
        if (sibling := last_child[parent]) >= 0:
            both = p + pivots[sibling], min(b + borders[sibling], above + beyond)
            if front(*both) - front(pivots[sibling], borders[sibling]) < alone:
                into[sibling], (pivots[group], borders[group]) = group, both
        last_child[parent] = group

    joined = merge_roots(np.array(into))
    kept, front_of_group = np.unique(joined, return_inverse=True)
    p, b = np.array(pivots, dtype=np.float64)[kept], np.array(borders, dtype=np.float64)[kept]
    return Plan(
        front_of=front_of_group[tree.group_of],
        parents=np.append(front_of_group[tree.parents[kept[:-1]]], -1),
        work=float((turn + costs.front(p, b)).sum()),
        memory=float(28 * (p * (p + b)).sum() + 40 * np.square(p + b).max()),
    )
