"""Bridges, the links that lie on no cycle, and the nodes that their loss cuts off."""

from collections.abc import Sequence

import numpy as np

from engine.model.arrays import BoolArray, IntArray


def bridges(nodes: int, first: IntArray, second: IntArray) -> BoolArray:
    """Which links lie on no cycle, by Tarjan's depth-first search.

    The graph need not be connected. Rows of one pair are separate links, so none of them is a
    bridge, and neither is a link from a node to itself.
    """
    count, ends = len(first), np.concatenate([first, second]).astype(np.intp)
    order = np.argsort(ends, kind="stable")
    stops = np.cumsum(np.bincount(ends, minlength=nodes)).tolist()
    neighbours = np.concatenate([second, first])[order].tolist()
    rows = (order % max(count, 1)).tolist()
    # `low` is the earliest node that a node's subtree reaches without the link it was entered by.
    places, entered, low, entry = [0, *stops], [0] * nodes, [0] * nodes, [-1] * nodes
    found, clock = np.zeros(count, dtype=np.bool_), 0
    for root in range(nodes):
        if entered[root]:
            continue
        entered[root] = low[root] = clock = clock + 1
        path = [root]
        while path:
            node = path[-1]
            for at in range(places[node], stops[node]):
                other = neighbours[at]
                if not entered[other]:
                    entered[other] = low[other] = clock = clock + 1
                    places[node], entry[other] = at + 1, rows[at]
                    path.append(other)
                    break
                if entered[other] < low[node] and rows[at] != entry[node]:
                    low[node] = entered[other]
            else:
                path.pop()
                if path and low[node] == entered[node]:
                    found[entry[node]] = True
                elif path and low[node] < low[path[-1]]:
                    low[path[-1]] = low[node]
    return found


def cutting_links(
    first: IntArray, second: IntArray, leaders: Sequence[int], counts: BoolArray
) -> tuple[BoolArray, BoolArray]:
    """The links whose loss cuts any node off from every leader, and those that cut off one that
    `counts`. With no leaders, a node is cut off from another such node.
    """

    def with_merged(nodes: BoolArray) -> BoolArray:
        names = np.where(nodes, nodes.argmax(), np.arange(len(nodes)))
        return bridges(len(nodes), names[first], names[second])

    leading = np.zeros(len(counts), dtype=np.bool_)
    leading[list(leaders)] = True
    cutting = with_merged(leading)
    if counts.all() or not cutting.any():
        return cutting, cutting
    # Merging the nodes that count closes a cycle through each bridge that has them on both sides.
    return cutting, cutting & ~with_merged(leading | counts)
