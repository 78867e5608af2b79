"""Cuts from a small region of the network, found as if every node around it were a leader."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from engine.bounds.cover.cuts import ROUNDING, Cut
from engine.linalg.algebra import Algebra
from engine.linalg.grounded import grounded_inverse
from engine.model.arrays import FloatArray, IntArray
from engine.model.work import costs

MOST_NODES = 400  # in a region that is inverted
_FIRST_SIZE, _GROWTH = 512, 6  # of the number of nodes among which a pocket is looked for

# Given the highest nodes of y, their heights and a θ for each: mass((y − θ)₊), for each θ.
Masses = Callable[[IntArray, FloatArray, FloatArray], FloatArray]


class Region(NamedTuple):
    """Σ_T among `nodes`, where the set of leaders T is every node outside them and some inside.

    Attributes:
        joinable: The places in `nodes` of the nodes that are not in T.
        softness: s = 1/κ for each joinable node.
    """

    nodes: IntArray
    sigma: FloatArray
    joinable: IntArray
    softness: FloatArray

    def drops(self, place: int) -> FloatArray:
        """The most that each joinable node, as a leader, lowers the variance at this place."""
        pivots = self.softness + self.sigma.diagonal()[self.joinable]
        return np.asarray(self.sigma[place, self.joinable] ** 2 / pivots * (1 + ROUNDING))

    def conductance_cut(self, place: int, importance: float) -> Cut:
        """The cut that the node j at this place gives: 1/Σⱼⱼ ≥ ωⱼ/level.

        1/Σⱼⱼ is the conductance from j to the leaders. It is submodular, so leaders add at most the
        sum of what each would add alone.
        """
        variance, drops = float(self.sigma[place, place]), self.drops(place)
        with np.errstate(divide="ignore"):
            gains = drops / (variance * np.maximum(variance * (1 - ROUNDING) - drops, 0))
        had = (1 + ROUNDING) / variance
        return Cut(self.nodes[self.joinable], gains, lambda level: importance / level - had)


def region(algebra: Algebra, nodes: IntArray, leaders: Sequence[int]) -> Region:
    """The `Region` of these nodes, which keep their order. Noise-free leaders are left out of it.

    The nodes next to the region are taken as leaders of the problem's mode, and all nodes beyond
    them as noise-free leaders.
    """
    problem, weights = algebra.problem, algebra.problem.network.weights
    leading, soft = np.isin(nodes, leaders), bool(problem.softness.any())
    if soft:
        ring = np.setdiff1d(weights[nodes].indices, nodes)[: len(nodes) + 20]
        nodes, leading = np.append(nodes, ring), np.append(leading, np.ones(len(ring), np.bool_))
    else:
        nodes, leading = nodes[~leading], leading[~leading]
    rows, outside = weights[nodes], np.ones(problem.nodes)
    outside[nodes] = 0
    ground = np.asarray(rows @ outside) + (leading / problem.softness[nodes] if soft else 0)
    algebra.monitor.meter.add(
        costs.inverse(len(nodes)) + 20 * costs.sparse_pass(len(outside) // 20)
    )
    joinable = np.flatnonzero(~leading)
    sigma = grounded_inverse(rows[:, nodes].toarray(), ground)
    return Region(nodes, sigma, joinable, problem.softness[nodes[joinable]])


def nearest(closeness: FloatArray, size: int) -> IntArray:
    """The `size` nodes of highest `closeness`, from the highest down."""
    size = min(size, len(closeness))
    nodes = np.argpartition(-closeness, size - 1)[:size]
    return nodes[np.argsort(-closeness[nodes], kind="stable")]


class Pockets:
    """Cuts from a test vector y, by its Rayleigh quotient. Leaders S reach the level t only if

        Σ κᵢyᵢ² over i in S ≥ mass(y)/t − yᵀLy,

    where mass(y) is yᵀΩy for convergence, and ωⱼyⱼ² for the variance of node j. If the leaders are
    noise-free, the support of y is a pocket: a set of nodes that needs a leader.
    """

    def __init__(self, algebra: Algebra) -> None:
        self._problem, self._meter = algebra.problem, algebra.monitor.meter

    def trimmed(
        self, y: FloatArray, masses: Masses, leaders: Sequence[int], level: float
    ) -> FloatArray | None:
        """(y − θ)₊ for about the highest θ at which it shows that these leaders miss the level.

        A higher θ gives a smaller support, and so a stronger cut. None if even y does not show it.
        """
        softness, support, size = self._problem.softness, int(np.count_nonzero(y)), _FIRST_SIZE
        ground = np.zeros(len(y))
        ground[list(leaders)] = 1 / softness[list(leaders)] if softness.any() else 0
        while support:
            ranked = nearest(y, min(size, support) + 1)
            nodes, heights = ranked[: min(size, support)], np.append(y[ranked], 0)
            thresholds = heights[1 : len(nodes) + 1]
            energies = self._energies(y, nodes, thresholds, ground)
            shown = masses(nodes, y[nodes], thresholds) > level * energies * (1 + 3 * ROUNDING)
            if (shown := shown & (thresholds < heights[0])).any():
                return np.asarray(np.maximum(y - thresholds[shown.argmax()], 0))
            if size >= support:
                break
            size *= _GROWTH
        return None

    def _energies(
        self, y: FloatArray, nodes: IntArray, thresholds: FloatArray, ground: FloatArray
    ) -> FloatArray:
        """The energy of (y − θ)₊ when its support is the first of these `nodes`, two, and so on.

        The sums can cancel, so they only choose θ. `cut` finds the energy afresh.
        """
        size, (ends, others, weights) = len(nodes), self._links_at(nodes)
        rank = np.full(len(y), size)
        rank[nodes] = np.arange(size)
        others, heights = rank[others], y[nodes]
        inner = others < ends
        # A link crosses the border from when its first end is taken until its second is.
        falls = heights[others[inner]] - heights[ends[inner]]
        border = np.bincount(ends[~inner], weights[~inner], size) + ground[nodes]
        energies = sums_of_squares(border, heights, thresholds)
        energies += np.bincount(ends[inner], weights[inner] * falls**2, size).cumsum()
        for power, factor in enumerate((thresholds**2, -2 * thresholds, 1)):
            closed = weights[inner] * heights[others[inner]] ** power
            energies -= factor * np.bincount(ends[inner], closed, size).cumsum()
        return np.asarray(energies)

    def cut(self, y: FloatArray, mass: float) -> Cut:
        """The cut that the test vector y gives. `mass` is mass(y)."""
        nodes = np.flatnonzero(y)
        ends, others, weights = self._links_at(nodes)
        here, there = y[nodes][ends], y[others]
        # A link within the support is listed from both of its ends.
        squares = np.where(there > 0, (here - there) ** 2 / 2, here**2)
        energy, gains = float(weights @ squares) * (1 + ROUNDING), np.full(len(nodes), np.inf)
        if self._problem.softness.any():
            gains = y[nodes] ** 2 / self._problem.softness[nodes]
        return Cut(nodes, gains, lambda level: mass / level - energy)

    def _links_at(self, nodes: IntArray) -> tuple[IntArray, IntArray, FloatArray]:
        """For each link at one of these nodes: its place among them, the other end, the weight."""
        rows = self._problem.network.weights[nodes]
        self._meter.add(8 * costs.sparse_pass((rows.nnz + self._problem.nodes // 4) // 4))
        ends = np.repeat(np.arange(len(nodes)), np.diff(rows.indptr))
        return ends, rows.indices.astype(np.intp), rows.data


def sums_of_squares(weights: FloatArray, heights: FloatArray, thresholds: FloatArray) -> FloatArray:
    """Σ weight·(height − θ)² over the first entry, the first two, and so on, each with its θ."""
    plain, linear, square = ((weights * heights**power).cumsum() for power in range(3))
    return np.asarray(square - thresholds * (2 * linear - thresholds * plain))
