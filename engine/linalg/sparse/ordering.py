"""An order of elimination that makes little fill: minimum degree, many nodes at a time.

Each round eliminates nodes of low degree that are not linked to each other, and links up the
neighbours of each. Nodes that come to have the same neighbours merge into one group. The rounds
are sparse matrix products, so they can be stopped, and they end early on a network that fills in:
what is left is then one dense core, whose cost is known before any arithmetic is done.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy import sparse

from engine.model.arrays import BoolArray, IntArray
from engine.model.work import costs

_Links: TypeAlias = "sparse.csr_array[np.bool_]"

_SMALL_CORE = 200  # nodes; below this, rounds cost more than they save
_LOW_SHARE = 0.25  # the share of the groups, lowest degree first, that a round chooses among
_MOST_FILL = 12_000_000  # the most links between groups, beyond a few times the network's own


class GroupTree(NamedTuple):
    """Groups of nodes in their order of elimination. The last is the core, and the root.

    Attributes:
        group_of: The group of each node.
        parents: For each group, the first of its neighbours to be eliminated after it.
        borders: For each group, how many nodes it is linked to when it is eliminated.
    """

    group_of: IntArray
    parents: IntArray
    borders: IntArray


def group_tree(weights: sparse.csr_array[np.float64], report: Callable[[float], None]) -> GroupTree:
    """The elimination order of a connected network. `report` is told the share done."""
    n, rng = weights.shape[0], np.random.default_rng(0)
    links = sparse.csr_array(weights.astype(np.bool_) + sparse.eye_array(n, dtype=np.bool_))
    most_links = _MOST_FILL + 3 * links.nnz
    heads, sizes = np.arange(n), np.ones(n, dtype=np.intp)  # one node stands for each group
    head_of = np.arange(n)
    gone: list[IntArray] = []
    borders: list[IntArray] = []
    neighbours: list[tuple[IntArray, IntArray]] = []
    while (left := sizes.sum()) > _SMALL_CORE:
        report(1 - left / n)
        degrees = links @ sizes - sizes
        chosen = _independent_low_degree(links, degrees, rng)
        across = links[chosen][:, ~chosen]
        fill = np.square(np.diff(across.indptr), dtype=np.float64).sum()
        cost = costs.ordering_round(links.nnz, fill)
        cost += costs.front(sizes[chosen], degrees[chosen]).sum()
        saved = costs.front(left, 0) - costs.front(left - sizes[chosen].sum(), 0)
        if cost > saved or chosen.all() or links.nnz + fill / 8 > most_links:
            break
        gone.append(heads[chosen])
        borders.append(degrees[chosen])
        heads, sizes = heads[~chosen], sizes[~chosen]
        neighbours.append((across.indptr[:-1].astype(np.intp), heads[across.indices]))
        links = sparse.csr_array(links[~chosen][:, ~chosen] + across.T.tocsr() @ across)

        first, twin_of = _twins(links, rng)
        if len(first) < len(heads):
            head_of[heads] = heads[first][twin_of]
            heads, sizes = heads[first], np.bincount(twin_of, sizes).astype(np.intp)
            links = links[first][:, first]

    order = np.concatenate([*gone, heads[:1]])
    place = np.full(n, len(order) - 1)
    place[order] = np.arange(len(order))
    group_of = place[merge_roots(head_of)]
    parents = [np.minimum.reduceat(group_of[nodes], starts) for starts, nodes in neighbours]
    return GroupTree(group_of, np.concatenate([*parents, [-1]]), np.concatenate([*borders, [0]]))


def merge_roots(merged_into: IntArray) -> IntArray:
    """For each item, the end of the chain that following `merged_into` leads to."""
    while (merged_into != (further := merged_into[merged_into])).any():
        merged_into = further
    return merged_into


def _independent_low_degree(
    links: _Links, degrees: IntArray, rng: np.random.Generator
) -> BoolArray:
    """Groups of low degree, no two of them linked. A lower degree wins, and ties are random."""
    low = np.flatnonzero(degrees <= np.quantile(degrees, _LOW_SHARE))
    chosen = np.zeros(len(degrees), dtype=np.bool_)
    among = links[low][:, low]
    rank = np.empty(len(low))
    rank[np.argsort(degrees[low] + rng.random(len(low)))] = np.arange(len(low))
    while len(low):
        wins = np.minimum.reduceat(rank[among.indices], among.indptr[:-1]) == rank
        chosen[low[wins]] = True
        open_still = ~(among @ wins)
        low, rank, among = low[open_still], rank[open_still], among[open_still][:, open_still]
    return chosen


def _twins(links: _Links, rng: np.random.Generator) -> tuple[IntArray, IntArray]:
    """Find the groups that have the same links as each other, by hashing their rows.

    Returns the first group of each such class, in order, and the class of every group.
    """
    marks = np.asarray(links @ rng.integers(2**64, size=links.shape[0], dtype=np.uint64))
    _, first, twin_of = np.unique(marks, return_index=True, return_inverse=True)
    kept = np.sort(first)
    return kept, np.searchsorted(kept, first[twin_of])
