"""The structure of an elimination: which nodes meet in each front, and where each entry goes.

A front is a dense block: its pivots, the nodes that are eliminated together, and its border, the
nodes that they are linked to at that moment.

Nodes are renumbered so that each front's pivots are consecutive, and so are the fronts of one
height in the tree. The ground is node n, the last of every border.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import sparse

from engine.linalg.grounded import Numbers
from engine.linalg.sparse.plan import Plan
from engine.model.arrays import FloatArray, IntArray
from engine.model.work import costs

_LARGE = 10_000  # entries, from which a front is worth its own dense products in a solve


class Front(NamedTuple):
    """One dense block of the elimination.

    Attributes:
        parent: The number of the front that takes over the border; −1 for the root.
        pivots, border: Its nodes, by their new numbers.
        place: Where each node of the border stands among the parent's pivots and border.
    """

    number: int
    parent: int
    pivots: slice
    border: IntArray
    place: IntArray


class Fronts:
    """The fronts of one network. They serve any ground, and so any leaders and any shift.

    Attributes:
        weakest: The smallest weight of a link.
        work: The work of one factorization with its diagonals.
        entries: How many numbers a factor holds.
        order: The node that has each new number.
        sequence: The fronts depth first, children before parents, which keeps few of them open.
        stages: Runs of fronts, in order, that a solve can take together.
    """

    def __init__(
        self, weights: sparse.csr_array[np.float64], plan: Plan, report: Callable[[float], None]
    ) -> None:
        n, count = weights.shape[0], len(plan.parents)
        self.weakest = float(weights.data.min())
        self.work = plan.work
        report(0)
        heights = _heights(plan.parents)
        by_height = np.lexsort((np.bincount(plan.front_of), heights))
        number = np.append(np.argsort(by_height), -1)
        parents, heights = number[plan.parents[by_height]], heights[by_height]
        self.order: IntArray = np.argsort(number[plan.front_of], kind="stable")
        front_of = number[plan.front_of[self.order]]
        starts = np.searchsorted(front_of, np.arange(count + 1))

        links = sparse.coo_array(weights[self.order][:, self.order])
        later = links.col >= starts[front_of[links.row]]
        rows, columns = links.row[later].astype(np.intp), links.col[later].astype(np.intp)
        self._rows, self._columns, self._weights = rows, columns, links.data[later]

        # The key front × (n + 1) + node stands for a node in a front, and sorts by front.
        members = _members(front_of, starts, parents, heights, rows, columns)
        report(0)
        owners, nodes = np.divmod(members, n + 1)
        firsts = np.searchsorted(owners, np.arange(count + 1))
        sizes, pivots = np.diff(firsts), np.diff(starts)

        def place(fronts: IntArray, of: IntArray) -> IntArray:
            return np.searchsorted(members, fronts * (n + 1) + of) - firsts[fronts]

        homes = front_of[rows]
        self._slots = (rows - starts[homes]) * sizes[homes] + place(homes, columns)
        self._spans = np.searchsorted(homes, np.arange(count + 1)).tolist()
        self._sizes, self.entries = sizes.tolist(), int(pivots @ sizes)
        self._shares = (costs.FRONT_TURN + costs.front(pivots, sizes - pivots)).astype(np.float64)
        self._shares /= self._shares.sum()

        places = place(parents[owners], nodes)
        spans = zip(starts[:-1], starts[1:], firsts[:-1] + pivots, firsts[1:], strict=True)
        fronts = [
            Front(at, int(parents[at]), slice(int(a), int(b)), nodes[c:d], places[c:d])
            for at, (a, b, c, d) in enumerate(spans)
        ]
        self.sequence = _depth_first(fronts)
        large = pivots * sizes >= _LARGE
        breaks = np.flatnonzero((np.diff(heights) > 0) | large[1:] | large[:-1]) + 1
        self.stages = [fronts[a:b] for a, b in zip([0, *breaks], [*breaks, count], strict=True)]

    def eliminate(
        self,
        ground: Numbers,
        pinned: Sequence[int],
        reach_of: Callable[[Front, Numbers, Numbers, Callable[[float], None]], Numbers],
        report: Callable[[float], None],
    ) -> None:
        """Eliminate every node from L + diag(ground), with the pinned ones held at zero.

        `reach_of` is given a front, the links among its pivots and W, their links to its border.
        It returns A⁻¹W, with A their block of the matrix. The border then gains the links WᵀA⁻¹W.
        """
        weights, ground = self._pinned(ground[self.order], pinned)
        blocks: dict[int, Numbers] = {}

        def block_of(number: int) -> Numbers:
            if number not in blocks:
                blocks[number] = np.zeros(self._sizes[number] ** 2, dtype=ground.dtype)
            return blocks[number]

        for front, report_part in self.visits(self.sequence, report):
            at, size = front.number, self._sizes[front.number]
            p, span = size - len(front.border), slice(self._spans[at], self._spans[at + 1])
            flat = block_of(at)
            del blocks[at]
            flat[self._slots[span]] += weights[span]
            flat[:: size + 1] = 0
            block = flat.reshape(size, size)
            block[:p, -1] += ground[front.pivots]
            across = block[:p, p:]
            reach = reach_of(front, block[:p, :p], across, report_part)
            if front.parent >= 0:
                update = across.T @ reach
                update += block[p:, p:]
                np.add.at(block_of(front.parent), self.slots_in_parent(front), update.reshape(-1))

    def additions(self) -> int:
        """The most additions that a link's weight passes through on its way up the tree."""
        children = np.bincount([front.parent + 1 for front in self.sequence])[1:].tolist()
        depths = {-1: 2}
        for front in self.sequence[::-1]:
            siblings = children[front.parent] if front.parent >= 0 else 0
            depths[front.number] = depths[front.parent] + siblings + 1
        return max(depths.values())

    def slots_of_links(self, front: Front) -> IntArray:
        """The flat indices, in the front's block, of the links at its pivots."""
        return np.asarray(self._slots[self._spans[front.number] : self._spans[front.number + 1]])

    def on_links(self, entries: list[Numbers]) -> sparse.csr_array[np.complex128]:
        """The symmetric matrix with these entries, an array for each front's `slots_of_links`."""
        ends, once = (self.order[self._rows], self.order[self._columns]), self._rows < self._columns
        values, size = np.concatenate(entries) * once, len(self.order)
        one_way = sparse.csr_array((values, ends), shape=(size, size))
        return sparse.csr_array(one_way + one_way.T)

    def slots_in_parent(self, front: Front) -> IntArray:
        """The flat indices of border × border in the parent's block."""
        return np.ravel(front.place[:, None] * self._sizes[front.parent] + front.place)

    def visits(
        self, fronts: list[Front], report: Callable[[float], None]
    ) -> Iterator[tuple[Front, Callable[[float], None]]]:
        """Yield each front with a callback that reports progress from within that front."""

        def within(done: float, share: float, part: float) -> None:
            report(done + part * share)

        done = told = 0.0
        for front in fronts:
            share = self._shares[front.number]
            if done - told > 1e-3:
                report(told := done)
            yield front, partial(within, done, share)
            done += share

    def _pinned(self, ground: Numbers, pinned: Sequence[int]) -> tuple[FloatArray, Numbers]:
        """The weights and ground with these nodes pinned at zero.

        Links to a pinned node become links to ground, and the node is left on its own.
        """
        held = np.isin(self.order, pinned)
        cut = held[self._rows] | held[self._columns]
        rows, columns, weights = self._rows[cut], self._columns[cut], self._weights[cut]
        # A link between two pivots of one front is listed both ways.
        once = ~np.isin(columns * len(held) + rows, rows * len(held) + columns) | (rows < columns)
        for ends in (rows, columns):
            np.add.at(ground, ends[once], weights[once])
        ground[held] = 1
        return np.where(cut, 0, self._weights), ground


def _heights(parents: IntArray) -> IntArray:
    """Each front's height in the tree: 0 for a leaf, and one more than its highest child."""
    heights = [0] * len(parents)
    for child, parent in enumerate(parents[:-1].tolist()):
        heights[parent] = max(heights[parent], heights[child] + 1)
    return np.array(heights)


def _members(
    front_of: IntArray,
    starts: IntArray,
    parents: IntArray,
    heights: IntArray,
    rows: IntArray,
    columns: IntArray,
) -> IntArray:
    """The sorted keys of the nodes in every front.

    A front holds its pivots, their neighbours, its children's borders and the ground.
    """
    n = len(front_of)
    waiting = np.concatenate(
        [
            front_of * (n + 1) + np.arange(n),
            front_of[rows] * (n + 1) + columns,
            np.arange(len(parents)) * (n + 1) + n,
        ]
    )
    levels = []
    for end in np.cumsum(np.bincount(heights)).tolist():
        now = waiting < end * (n + 1)
        keys = np.sort(waiting[now])
        levels.append(keys[np.append(True, keys[1:] != keys[:-1])])
        fronts, nodes = np.divmod(levels[-1], n + 1)
        border = nodes >= starts[fronts + 1]
        waiting = np.append(waiting[~now], parents[fronts[border]] * (n + 1) + nodes[border])
    return np.concatenate(levels)


def _depth_first(fronts: list[Front]) -> list[Front]:
    children: list[list[Front]] = [[] for _ in fronts]
    for front in fronts[:-1]:
        children[front.parent].append(front)
    stack, downward = [fronts[-1]], []
    while stack:
        downward.append(stack.pop())
        stack += children[downward[-1].number]
    return downward[::-1]
