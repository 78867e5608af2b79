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
        links = self._problem.network.weights.tocoo()
        once = links.row < links.col
        self._links = links.row[once], links.col[once], links.data[once]

    def trimmed(
        self,
        y: FloatArray,
        mass: Callable[[FloatArray], float],
        leaders: Sequence[int],
        level: float,
    ) -> FloatArray | None:
        """(y − θ)₊ for about the highest θ at which it shows that these leaders miss the level.

        A higher θ gives a smaller support, and so a stronger cut. None if even y does not show it.
        """
        chosen, softness = list(leaders), self._problem.softness
        gains = 1 / softness[chosen] if softness.any() else np.zeros(len(chosen))
        first, second, weights = self._links
        thresholds = np.append(0, np.sort(y[y > 0])[:-1])
        size = len(thresholds)
        low, high, found = -1, size, None
        while high - low > 1 + (size - high) // 50:
            middle = 0 if low < 0 else size - int(((size - low) * (size - high + 1)) ** 0.5)
            middle = min(max(middle, low + 1), high - 1)
            z = np.maximum(y - thresholds[middle], 0)
            at_first, at_second = z[first], z[second]
            energy = weights @ (at_first - at_second) ** 2 + gains @ z[chosen] ** 2
            self._meter.add(costs.sparse_pass(len(first) + len(y) // 2))
            if mass(z) > level * energy * (1 + 3 * ROUNDING):
                low, found, touched = middle, z, (at_first > 0) | (at_second > 0)
                first, second, weights = first[touched], second[touched], weights[touched]
            elif low < 0:
                return None
            else:
                high = middle
        return found

    def cut(self, y: FloatArray, mass: float) -> Cut:
        """The cut that the test vector y gives. `mass` is mass(y)."""
        first, second, weights = self._links
        energy = float(weights @ (y[first] - y[second]) ** 2) * (1 + ROUNDING)
        nodes = np.flatnonzero(y)
        gains = np.full(len(nodes), np.inf)
        if self._problem.softness.any():
            gains = y[nodes] ** 2 / self._problem.softness[nodes]
        return Cut(nodes, gains, lambda level: mass / level - energy)
