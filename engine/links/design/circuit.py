"""The problem that the search and the bounds see: items between nodes, and the ground."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from engine.links.candidates import Links
from engine.model.allowance.budget import SUM_ROUNDING
from engine.model.arrays import BoolArray, FloatArray, IntArray
from engine.model.criteria import Quantity
from engine.model.losses import Losses


def spendable(amount: float) -> float:
    """The highest sum of prices that counts as within `amount`."""
    return amount * (1 + SUM_ROUNDING)


@dataclass(frozen=True, eq=False, kw_only=True)
class Circuit:
    """Kept links, and the items that may be added to them. A design is an array of items' numbers.

    A design is *joined* if it and the kept links connect all the nodes, and is infinite otherwise.
    If `grounded`, the last node is the ground, which stands for the noise-free leaders too, and Σ
    is the inverse of M without that node. If not, Σ is M⁺, recentred so that Σω = 0. A link may
    have both ends at the ground, and then does nothing.

    Attributes:
        importance: ω for each node; 0 at the ground.
        quantity: The objective: Σⱼ ωⱼΣⱼⱼ, maxⱼ ωⱼΣⱼⱼ, or the largest eigenvalue of Ω^½ΣΩ^½.
        losses: With `ANY_LINK`, the objective is the highest after any one link is lost. It is
            infinite if that cuts a node with ω > 0 off from the ground or, with no ground, from
            another such node. Nodes with ω = 0 may be cut off.
        kept_may_fail, may_fail: Which of the kept links, and of the items, are links that can be
            lost. The others are leaders.
        prices: What each item costs, above 0. They are all 1 if the goal is a count.
        is_repeat: Which items are one more copy of the item before them.
        unlisted: If there are too many candidates for each to be an item: the most weight that a
            unit of money buys among the others. Otherwise 0.
    """

    importance: FloatArray
    grounded: bool
    quantity: Quantity
    losses: Losses
    kept: Links
    kept_may_fail: BoolArray
    items: Links
    may_fail: BoolArray
    prices: FloatArray
    is_repeat: BoolArray
    unlisted: float = 0.0

    @property
    def intact(self) -> Circuit:
        """The same circuit with no loss to survive."""
        return replace(self, losses=Losses.NONE)

    @property
    def is_peaked(self) -> bool:
        """Whether the objective is decided in one place: at the worst node, or the worst loss."""
        return self.quantity is Quantity.ONE_VARIANCE or bool(self.losses)

    @property
    def nodes(self) -> int:
        """The number of nodes, with the ground."""
        return len(self.importance)

    @property
    def size(self) -> int:
        """The number of items."""
        return len(self.prices)

    @property
    def pool(self) -> IntArray:
        """The design that has every item."""
        return np.arange(self.size)

    def others(self, design: IntArray) -> IntArray:
        """The items that the design does not have."""
        free = np.ones(self.size, dtype=np.bool_)
        free[design] = False
        return np.flatnonzero(free)

    def cost(self, design: IntArray) -> float:
        return math.fsum(self.prices[design].tolist())

    def affords(self, design: IntArray, amount: float) -> bool:
        return self.cost(design) <= spendable(amount)

    def links(self, design: IntArray, shares: FloatArray | float = 1.0) -> Links:
        """The kept links, and then these `shares` of the design's items."""
        first, second, weights = self.items.at(design)
        return self.kept.followed_by(Links(first, second, weights * shares))

    def at_risk(self, design: IntArray) -> BoolArray:
        """Which of `links(design)` are links that can be lost. The others are leaders."""
        return np.append(self.kept_may_fail, self.may_fail[design])

    def degrees(self, design: IntArray) -> IntArray:
        """How many of `links(design)` each node has."""
        return np.bincount(np.ravel(self.links(design)[:2]), minlength=self.nodes)

    def firsts_at_ends(self, order: IntArray) -> IntArray:
        """For both ends of each of these items, the place in `order` of the first item there."""
        ends, first = np.array(self.items.at(order)[:2]), np.full(self.nodes, len(order))
        np.minimum.at(first, ends.ravel(), np.tile(np.arange(len(order)), 2))
        return np.asarray(first[ends])

    def groups(self, links: Links) -> IntArray:
        """A number for each node's component, in the network of these links."""
        marks = np.ones(len(links.first))
        graph = sparse.csr_array((marks, (links.first, links.second)), (self.nodes, self.nodes))
        return connected_components(graph, directed=False)[1].astype(np.intp)
