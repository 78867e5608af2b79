"""What it takes to join a circuit's nodes, and which items a joined design can do without."""

import numpy as np

from engine.links.bridges import bridges, cutting_links
from engine.links.design.circuit import Circuit
from engine.links.design.compiled import compiled
from engine.model.arrays import BoolArray, FloatArray, IntArray

_MOST_VISITS = 2_000_000  # to links, in the searches for bridges that try one item each


def splitting(circuit: Circuit, design: IntArray) -> IntArray:
    """The places in `circuit.links(design)` of the links whose loss cuts off a node that counts."""
    if not circuit.losses:
        return design[:0]
    links, ground = circuit.links(design), [circuit.nodes - 1] * circuit.grounded
    safe = np.flatnonzero(~np.append(circuit.kept_may_fail, circuit.may_fail[design]))
    twice = links.at(np.append(np.arange(len(links.weights)), safe))
    return np.flatnonzero(
        cutting_links(twice.first, twice.second, ground, circuit.importance > 0)[1]
    )


def skeleton(circuit: Circuit, order: IntArray) -> IntArray:
    """Few items, the first in `order` that serve, which give a finite objective if the pool does.

    They are a spanning tree and, if a link may be lost, a second one among the other items.
    """
    tree = _forest(circuit, circuit.groups(circuit.kept), order)
    if not circuit.losses:
        return np.sort(tree)
    weak = bridges(circuit.nodes, *circuit.kept[:2]) & circuit.kept_may_fail
    others = order[~(np.isin(order, tree) & circuit.may_fail[order])]
    return np.union1d(tree, _forest(circuit, circuit.groups(circuit.kept.at(~weak)), others))


def cheapest(circuit: Circuit) -> IntArray:
    """A finite design of low cost: the cheapest of all, unless a link may be lost."""
    design = skeleton(circuit, _by_price(circuit))
    if not circuit.losses:
        return design
    dear, needed = np.argsort(-circuit.prices[design], kind="stable"), np.zeros(circuit.size, bool)
    design = np.setdiff1d(design, droppable(circuit, design, dear, np.inf, 1, needed))
    if np.count_nonzero(circuit.importance) + circuit.grounded == circuit.nodes:
        return design
    # `droppable` keeps a second way to every node, but only those that count need one.
    tries = _MOST_VISITS // (len(design) + len(circuit.kept.weights))
    for item in design[np.argsort(-circuit.prices[design], kind="stable")][:tries]:
        rest = design[design != item]
        if not (circuit.groups(circuit.links(rest)).any() or splitting(circuit, rest).size):
            design = rest
    return design


def _by_price(circuit: Circuit) -> IntArray:
    """The items from the cheapest up; of equal prices, the strongest first."""
    return np.lexsort((-circuit.items.weights, circuit.prices))


def _forest(circuit: Circuit, groups: IntArray, order: IntArray) -> IntArray:
    """The items of `order` that join groups of nodes which the items before them leave apart."""
    return order[circuit.items.at(order).spanning(groups)]


def least_cost(circuit: Circuit) -> float:
    """A lower bound on the cost of every design with a finite objective.

    It is that of the cheapest tree, which is exact unless a link may be lost. Then each part that
    counts also needs two ways out, and an item serves no more than two parts.
    """
    tree = circuit.cost(_forest(circuit, circuit.groups(circuit.kept), _by_price(circuit)))
    if not circuit.losses:
        return tree
    groups, items = circuit.groups(circuit.kept), circuit.items
    counts = np.bincount(groups, circuit.importance) > 0
    counts[groups[-1]] |= circuit.grounded
    if counts.sum() < 2:
        return tree
    # A leader cannot be lost, so it is two ways out, each at half its price.
    between = np.flatnonzero(groups[items.first] != groups[items.second])
    ways = np.append(between, between[~circuit.may_fail[between]])
    prices = np.tile(circuit.prices[ways] / np.where(circuit.may_fail[ways], 1, 2), 2)
    parts = groups[np.append(items.first[ways], items.second[ways])]
    order = np.lexsort((prices, parts))
    ranks = np.arange(len(order)) - np.searchsorted(parts[order], parts[order])
    return max(tree, float(prices[order][ranks <= counts[parts[order]]].sum()) / 2)


def droppable(
    circuit: Circuit,
    design: IntArray,
    order: IntArray,
    saving: float,
    share: float,
    needed: BoolArray,
) -> IntArray:
    """Items that can all be dropped from the design, which leave no node cut off, even by a loss.

    Args:
        order: The places in `design` of the items to try, first to last.
        saving: No more items are dropped once their prices add up to this.
        share: No node loses more than this share of its links, or more than one if that is more.
        needed: For each item of the circuit, whether it is known not to be droppable. Those that
            are found so are marked.
    """
    links, kept = circuit.links(design), len(circuit.kept.weights)
    heads = np.column_stack([links.second, links.first]).ravel().astype(np.intp)
    tails = np.column_stack([links.first, links.second]).ravel()
    degrees = np.bincount(tails, minlength=circuit.nodes)
    paths = 2 if circuit.losses else 1
    may_fail = np.append(circuit.kept_may_fail, circuit.may_fail[design])
    fates = _drop(
        np.append(0, degrees.cumsum()),
        np.argsort(tails, kind="stable"),
        heads,
        np.repeat(np.where(may_fail, 1, paths), 2),
        paths,
        order + kept,
        circuit.prices[design[order]],
        saving,
        np.ceil(share * degrees).astype(np.intp),
    )
    needed[design[order[fates < 0]]] = True
    return design[order[fates > 0]]


@compiled
def _drop(
    starts: IntArray,
    arcs: IntArray,
    heads: IntArray,
    room: IntArray,
    paths: int,
    order: IntArray,
    prices: FloatArray,
    saving: float,
    spare_links: IntArray,
) -> IntArray:
    """Drop each link in turn if so many `paths` with no link in common still join its ends.

    Link e is the arcs 2e and 2e + 1, each with `room` for paths. Those that leave node i are
    arcs[starts[i]:starts[i + 1]]. The result is 1 for a link that is dropped, −1 for one that is
    needed, and 0 for one that was not tried.
    """
    size = len(starts) - 1
    fates, seen = np.zeros(len(order), dtype=np.intp), np.zeros(size, dtype=np.intp)
    came_by, queue = np.zeros(size, dtype=np.intp), np.zeros(size, dtype=np.intp)
    used, search = np.zeros(size, dtype=np.intp), 0
    for turn in range(len(order)):
        arc = 2 * order[turn]
        source, target, own = heads[arc], heads[arc + 1], room[arc]
        if saving <= 0:
            break
        if spare_links[source] <= 0 or spare_links[target] <= 0:
            continue
        room[arc] = room[arc + 1] = 0
        found = length = 0
        while found < paths:
            search += 1
            seen[source], queue[0], done, waiting = search, source, 0, 1
            while done < waiting and seen[target] != search:
                for at in range(starts[queue[done]], starts[queue[done] + 1]):
                    head = heads[arcs[at]]
                    if room[arcs[at]] > 0 and seen[head] != search:
                        seen[head], came_by[head], queue[waiting] = search, arcs[at], head
                        waiting += 1
                done += 1
            if seen[target] != search:
                break
            found, node = found + 1, target
            while found < paths and node != source:  # The next path may undo steps of this one.
                used[length] = came_by[node]
                room[used[length]] -= 1
                room[used[length] ^ 1] += 1
                node, length = heads[used[length] ^ 1], length + 1
        for step in range(length):
            room[used[step]] += 1
            room[used[step] ^ 1] -= 1
        if found < paths:
            room[arc] = room[arc + 1] = own
            fates[turn] = -1
        else:
            fates[turn], saving = 1, saving - prices[turn]
            spare_links[source] -= 1
            spare_links[target] -= 1
    return fates
