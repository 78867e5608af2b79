"""Few items that leave no bridge: a tree of long paths, and the items that close them to cycles."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

from engine.links.design.circuit import Circuit
from engine.links.design.compiled import compiled
from engine.model.arrays import BoolArray, FloatArray, IntArray

_FALL = 1.1  # An item is taken if it covers within this factor of the most for its price.


def long_paths(circuit: Circuit, allowed: BoolArray | bool = True) -> IntArray:
    """Items that join the nodes in a tree with few leaves, each of which would need a second link.

    A depth-first search goes on to the neighbour that has the fewest others left (Warnsdorff's
    rule), and among those by the cheapest and strongest `allowed` item. The items are in its order.
    """
    groups = circuit.groups(circuit.kept)
    first, second = groups[circuit.items.first], groups[circuit.items.second]
    items = np.flatnonzero((first != second) & ~circuit.is_repeat & allowed)
    tails, heads = np.append(first[items], second[items]), np.append(second[items], first[items])
    merits = np.tile([-circuit.items.weights[items], circuit.prices[items]], 2)
    order = np.lexsort((*merits, tails))
    heads, items = heads[order], np.tile(items, 2)[order]
    left = np.bincount(tails, minlength=groups.max() + 1).astype(np.float64)
    starts, tree = np.append(0, left.cumsum()).astype(np.intp), []
    path = [int(np.where(left, left, np.inf).argmin())]
    while path:
        own = slice(starts[path[-1]], starts[path[-1] + 1])
        if left[path[-1]] < np.inf:
            left[path[-1]] = np.inf
            np.subtract.at(left, heads[own], 1)
        if (choices := left[heads[own]]).min(initial=np.inf) == np.inf:
            path.pop()
        else:
            tree.append(items[own][choices.argmin()])
            path.append(int(heads[own][choices.argmin()]))
    return np.array(tree, dtype=np.intp)


def covered(circuit: Circuit, design: IntArray, bridges: IntArray) -> IntArray:
    """The joined design, with the items that put most of these bridges on a cycle for their price.

    `bridges` are places in `circuit.links(design)`.
    """
    links, size, others = circuit.links(design), circuit.nodes, circuit.others(design)
    graph = sparse.csr_array((np.ones(len(links.first)), links[:2]), (size, size))
    order, parents = (a.astype(np.intp) for a in breadth_first_order(graph, 0, directed=False))
    first, second, _ = links.at(bridges)
    tops = parents.copy()
    tops[0] = 0
    below = np.where(parents[first] == second, first, second)
    tops[below] = below
    first, second, _ = circuit.items.at(others)
    ends = np.column_stack([first, second]).astype(np.intp)
    taken = _cover(ends, circuit.prices[others], parents, np.argsort(order), tops)
    return np.union1d(design, others[taken > 0])


@compiled
def _cover(
    ends: IntArray, prices: FloatArray, parents: IntArray, ranks: IntArray, tops: IntArray
) -> IntArray:
    """Greedy set cover of a tree's links by the paths between `ends`. Gives 1 for each taken.

    A node's rank is above its parent's. `tops` has a node itself if the link to its parent is still
    to be covered, and else a node further up.
    """
    taken, worths, wanted = np.zeros(len(prices), dtype=np.intp), np.zeros(len(prices)), np.inf
    path = np.zeros(len(parents), dtype=np.intp)
    while wanted > 0:
        most = 0.0
        for item in range(len(prices)):
            if worths[item] >= wanted or wanted == np.inf:  # A worth can only fall.
                one, other, length = ends[item, 0], ends[item, 1], 0
                while one != other:
                    if ranks[one] < ranks[other]:
                        one, other = other, one
                    if tops[one] == one:
                        path[length], length, one = one, length + 1, parents[one]
                    else:
                        tops[one] = tops[tops[one]]
                        one = tops[one]
                worths[item] = length / prices[item]
                if worths[item] >= wanted:
                    taken[item], worths[item] = 1, 0.0
                    for at in range(length):
                        tops[path[at]] = parents[path[at]]
            most = max(most, worths[item])
        wanted = most / _FALL
    return taken
