"""Which items a design can do without, and leave no node cut off.

A link can go if its ends stay joined, and with a spare if two paths with no link in common do.
"""

import numpy as np

from engine.links.design.circuit import Circuit
from engine.links.design.compiled import compiled
from engine.model.arrays import BoolArray, FloatArray, IntArray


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
    may_fail = circuit.at_risk(design)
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
    came_by, queues = np.zeros(size, dtype=np.intp), np.zeros((2, size), dtype=np.intp)
    used, search = np.zeros(size, dtype=np.intp), 0
    for turn in range(len(order)):
        own = 2 * order[turn]
        source, target, own_room = heads[own], heads[own + 1], room[own]
        if saving <= 0:
            break
        if spare_links[source] <= 0 or spare_links[target] <= 0:
            continue
        room[own] = room[own + 1] = 0
        found, length = paths * (source == target), 0
        while found < paths:
            search += 2
            middle = _meet(starts, arcs, heads, room, source, target, search, seen, came_by, queues)
            if middle < 0:
                break
            found += 1
            if found == paths:
                break
            used[0], length = middle, 1  # The next path may undo steps of this one.
            for side in range(2):
                node = heads[middle ^ 1 ^ side]
                while node != (target if side else source):
                    used[length], length = came_by[node], length + 1
                    node = heads[came_by[node] ^ 1 ^ side]
            for step in range(length):
                room[used[step]] -= 1
                room[used[step] ^ 1] += 1
        for step in range(length):
            room[used[step]] += 1
            room[used[step] ^ 1] -= 1
        if found < paths:
            room[own] = room[own + 1] = own_room
            fates[turn] = -1
        else:
            fates[turn], saving = 1, saving - prices[turn]
            spare_links[source] -= 1
            spare_links[target] -= 1
    return fates


@compiled
def _meet(
    starts: IntArray,
    arcs: IntArray,
    heads: IntArray,
    room: IntArray,
    source: int,
    target: int,
    search: int,
    seen: IntArray,
    came_by: IntArray,
    queues: IntArray,
) -> int:
    """Search from both ends for a path with room. Gives the arc at which they meet, or −1.

    A node that a side reaches gets `search` + side in `seen`, and its arc of the path in `came_by`.
    """
    done, waiting = [0, 0], [1, 1]
    queues[0, 0], queues[1, 0], seen[source], seen[target] = source, target, search, search + 1
    while done[0] < waiting[0] and done[1] < waiting[1]:
        side = int(waiting[1] < waiting[0])
        node = queues[side, done[side]]
        done[side] += 1
        for at in range(starts[node], starts[node + 1]):
            arc, other = arcs[at] ^ side, heads[arcs[at]]
            if room[arc] > 0 and seen[other] != search + side:
                if seen[other] >= search:
                    return int(arc)
                seen[other], came_by[other], queues[side, waiting[side]] = search + side, arc, other
                waiting[side] += 1
    return -1
