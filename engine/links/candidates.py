"""The links that may be added: a list, or all pairs with no list. Each candidate has a number."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import minimum_spanning_tree

from engine.model.arrays import BoolArray, FloatArray, IntArray
from engine.model.network import Network, as_typed, link_table, symmetric_weights

NEW, EXISTING, ALL_PAIRS = KINDS = "new", "existing", "all"


class _Usual(str):
    """The default candidates. They are "new", unless there are links that are not kept."""


USUAL = _Usual(NEW)


class Links(NamedTuple):
    """The two ends and the weight of some links."""

    first: IntArray
    second: IntArray
    weights: FloatArray

    def at(self, places: IntArray | BoolArray | slice) -> Links:
        return Links(self.first[places], self.second[places], self.weights[places])

    def followed_by(self, more: Links) -> Links:
        return Links(*(np.concatenate(both) for both in zip(self, more, strict=True)))

    def labelled(self, labels: tuple[str, ...]) -> list[tuple[str, str]]:
        return [(labels[i], labels[j]) for i, j in zip(self.first, self.second, strict=True)]

    def added_to(self, network: Network) -> Network:
        """The network with these links. A link beside an existing one adds to its weight."""
        if not self.weights.size:
            return network
        weights = sparse.csr_array(network.weights + symmetric_weights(network.nodes, *self))
        typed, new = as_typed(network), self.at(np.flatnonzero(self.weights > 0))
        is_parallel = new.weights.size > 0 and weights.nnz < 2 * (network.edges + new.weights.size)
        if typed.links is not None or is_parallel:
            # A new link has a row of empty cells, and one that is cut loses its row.
            typed = replace(typed, links=link_table(network).with_links(*new))
        return replace(network, weights=weights, _typed=typed, _built=True)

    def across(self, rows: FloatArray) -> FloatArray:
        """bᵀy for each link's b = eᵢ − eⱼ, and each row y."""
        return rows[..., self.first] - rows[..., self.second]

    def forms(self, matrix: FloatArray) -> FloatArray:
        """bᵀAb for each link, with A symmetric."""
        diagonal = matrix.diagonal()
        return diagonal[self.first] + diagonal[self.second] - 2 * matrix[self.first, self.second]

    def incidence(self, nodes: int) -> FloatArray:
        """The incidence matrix Bᵀ, with a row b = eᵢ − eⱼ for each link."""
        rows, own = np.zeros((len(self.first), nodes)), np.arange(len(self.first))
        rows[own, self.first], rows[own, self.second] = 1, -1
        return rows

    def spanning(self, groups: IntArray) -> IntArray:
        """The indices of the links that join `groups` which the links before them leave apart."""
        size, ends = int(groups.max()) + 1, np.sort(groups[np.array(self[:2])], axis=0)
        firsts = np.unique(ends[0] * size + ends[1], return_index=True)[1]
        low, high = ends[:, firsts].astype(np.int32)
        tree = minimum_spanning_tree(sparse.csr_array((firsts + 1.0, (low, high)), (size, size)))
        return np.sort(tree.data).astype(np.intp) - 1

    def renumbered(self) -> tuple[IntArray, Links]:
        """The nodes at the ends, and the same links by their indices among those nodes."""
        nodes, places = np.unique(np.append(self.first, self.second), return_inverse=True)
        first, second = places.reshape(2, -1)
        return nodes, Links(first, second, self.weights)


@dataclass(frozen=True, eq=False)
class Listed:
    """Candidates in a list. The number of each is its index."""

    links: Links

    @property
    def size(self) -> int:
        return len(self.links.weights)

    @property
    def heaviest(self) -> float:
        return float(self.links.weights.max())

    def take(self, numbers: IntArray) -> Links:
        return self.links.at(numbers)

    def starting_at(self, nodes: IntArray) -> IntArray:
        """The candidates whose first end is one of these nodes."""
        return np.flatnonzero(np.isin(self.links.first, nodes))


@dataclass(frozen=True, eq=False)
class EveryPair:
    """All pairs of nodes as candidates. The pair i < j has the number i·n + j.

    Attributes:
        weight: The weight of a new link between nodes that have none.
        repeats: Whether nodes that have a link may get another.
        own_weights: Whether such a repeat has the existing link's weight, in place of `weight`.
    """

    network: Network
    weight: float
    repeats: bool
    own_weights: bool

    @property
    def size(self) -> int:
        n = self.network.nodes
        return n * (n - 1) // 2 - self.network.edges * (not self.repeats)

    @property
    def heaviest(self) -> float:
        return float(
            self.weights_beside(np.array([0, self.network.weights.data.max(initial=0)])).max()
        )

    def take(self, numbers: IntArray) -> Links:
        first, second = np.divmod(numbers, self.network.nodes)
        return Links(first, second, self.weights_beside(weights_at(self.network, first, second)))

    def starting_at(self, nodes: IntArray, among: IntArray | None = None) -> IntArray:
        """The candidates whose first end is one of `nodes`, and the second one of `among`."""
        among = np.arange(self.network.nodes) if among is None else among
        allowed = self.weights_beside(self.network.weights[nodes][:, among].toarray()) > 0
        first, second = np.nonzero(allowed & (among > nodes[:, None]))
        return self.numbers(nodes[first], among[second])

    def numbers(self, first: IntArray, second: IntArray) -> IntArray:
        low, high = np.minimum(first, second), np.maximum(first, second)
        return np.asarray(low * self.network.nodes + high)

    def weights_beside(self, present: FloatArray) -> FloatArray:
        """The weights of candidates whose pairs have these weights now; 0 where there is none."""
        again = present if self.own_weights else self.weight
        return np.where(present > 0, again if self.repeats else 0.0, self.weight)


Candidates: TypeAlias = Listed | EveryPair


def weights_at(network: Network, first: IntArray, second: IntArray) -> FloatArray:
    """The weight that each pair has in the network, or 0."""
    return np.asarray(network.weights[first, second]) if len(first) else np.empty(0)


def existing_links(network: Network) -> Links:
    entries = network.weights.tocoo()
    once = entries.row < entries.col
    first, second = (ends[once].astype(np.intp) for ends in (entries.row, entries.col))
    return Links(first, second, entries.data[once])
