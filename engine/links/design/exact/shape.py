"""What the shape of a circuit says about its branches: the links they need, and their symmetry."""

import math
from collections import defaultdict

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from engine.links.design.exact.stacks import Stacks
from engine.model.arrays import BoolArray, FloatArray, IntArray


class Needs:
    """Counts the items that a branch must still buy, to join its nodes and to survive a loss.

    Every node needs a way out. With a spare, an important node needs two, or one that cannot fail.
    """

    def __init__(self, stacks: Stacks, most_items: int) -> None:
        self._stacks, circuit, (first, second, _) = stacks, stacks.circuit, stacks.links
        matters = stacks.importance > 0
        matters[-1] = True
        self._needed = np.where(matters & bool(circuit.losses) & (matters.sum() > 1), 2, 1)[:, None]
        self._needed *= stacks.nodes > 1
        ends = np.abs(stacks.links.incidence(stacks.nodes).T) * (first != second)
        self._ways = ends * np.where(stacks.may_fail | (not circuit.losses), 1, 2)
        if circuit.grounded and not stacks.may_fail.all():
            self._needed[-1] = 0  # One leader would count twice here, and once more at its node.
        self._is_near_tree = most_items <= circuit.groups(circuit.kept).max() + 1

    def narrowed(self, low: FloatArray, high: FloatArray, left: FloatArray) -> FloatArray:
        """`high` without the copies that leave too little for the needs; −1 if nothing would do."""
        stacks, size = self._stacks, len(low)
        prices, cheapest = stacks.prices[:, None], stacks.prices.min()
        high = np.minimum(high, low + np.floor(np.maximum(left, 0) / prices))
        short = np.maximum(self._needed - self._ways @ stacks.with_kept(low), 0)
        # An item gives two ways out: one at each end, or a leader's two.
        items = np.ceil(short.sum(axis=0) / 2)
        after = np.ceil((short.sum(axis=0) - self._ways[:, :size].T @ (short > 0)) / 2)
        if self._is_near_tree:
            groups = self._groups(stacks.with_kept(low))
            joins = np.count_nonzero(np.diff(np.sort(groups, axis=0), axis=0), axis=0)
            is_join = groups[stacks.links.first[:size]] != groups[stacks.links.second[:size]]
            items, after = np.maximum(items, joins), np.maximum(after, joins - is_join)
        high = np.where(after * cheapest + prices > left, low, high)
        has_ways = (self._ways @ stacks.with_kept(high) >= self._needed).all(axis=0)
        return np.where(has_ways & (items * cheapest <= left), high, -1)

    def _groups(self, shares: FloatArray) -> IntArray:
        """A number for each node's component, in each branch."""
        links, width = self._stacks.links, shares.shape[1]
        link, branch = np.nonzero(shares)
        ends = links.first[link] * width + branch, links.second[link] * width + branch
        graph = sparse.csr_array((np.ones(len(link)), ends), (self._stacks.nodes * width,) * 2)
        return connected_components(graph, directed=False)[1].astype(np.intp).reshape(-1, width)


class Twins:
    """The nodes that can change places: they matter equally, and have the same links to all others.

    Where twins make some candidates of a branch alike, a design that takes any of them has a mirror
    image that takes the first (orbital branching; Ostrowski, Linderoth, Rossi and Smriglio, 2011).

    Attributes:
        mirror_images: In how many ways the twins can be arranged.
    """

    def __init__(self, stacks: Stacks) -> None:
        nodes, size, (first, second, weights) = stacks.nodes, len(stacks.prices), stacks.links
        self._first, self._second = first[:size], second[:size]
        self._radix = int(stacks.copies.max()) + 1
        cells = self._first * nodes + self._second
        self._is_alone = np.bincount(cells)[cells] == 1
        prices = np.append(stacks.prices, np.zeros(len(first) - size))
        between = defaultdict(list)
        for one, other, *kind in zip(first, second, weights, prices, stacks.may_fail, strict=True):
            between[one, other].append(tuple(kind))
        numbers: dict[object, int] = {}
        kinds = np.zeros((nodes, nodes, 1), dtype=np.int64)
        for (one, other), links in between.items():
            number = numbers.setdefault(tuple(sorted(links)), len(numbers) + 1)
            kinds[one, other] = kinds[other, one] = number
        # A pair with several candidates has no one state in a branch, so its ends get no twins.
        movable = np.arange(nodes) < nodes - stacks.circuit.grounded
        movable[self._first[~self._is_alone]] = movable[self._second[~self._is_alone]] = False
        alike = _same_rows(np.broadcast_to(kinds, (nodes,) * 3), np.arange(nodes))
        alike &= np.equal.outer(stacks.importance, stacks.importance) & np.outer(movable, movable)
        self._alike = alike | np.eye(nodes, dtype=np.bool_)
        self.mirror_images = math.prod(np.tril(self._alike).sum(axis=1).astype(float).tolist())

    def orbits(self, low: FloatArray, high: FloatArray, picks: IntArray) -> BoolArray:
        """For each branch, the candidates that are mirror images of its pick, which is one."""
        first, second = self._first, self._second
        orbits: BoolArray = np.arange(len(first))[:, None] == picks
        if self.mirror_images > 1:
            states = np.zeros((*self._alike.shape, len(picks)), dtype=np.intp)
            states[first, second] = states[second, first] = low * self._radix + high
            one, other = (
                _same_rows(states, ends[picks]) & self._alike[:, ends[picks]]
                for ends in (first, second)
            )
            images = one[first] & other[second] | one[second] & other[first]
            orbits |= images & self._is_alone[:, None]
        return orbits


def _same_rows(matrices: IntArray, nodes: IntArray) -> BoolArray:
    """In each matrix, the rows that equal the row of its node, but for their own two columns."""
    each, diagonal = np.arange(len(nodes)), np.arange(len(matrices))
    differs = matrices != matrices[nodes, :, each].T
    differs[diagonal, diagonal] = differs[:, nodes, each] = False
    return np.asarray(~differs.any(axis=1))
