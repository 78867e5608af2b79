"""Generators of networks that involve no randomness."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from engine.model.arrays import FloatArray
from engine.model.network import AsTyped, check_size, symmetric_weights


@dataclass(frozen=True)
class Graph:
    """What a generator builds. Without labels, the nodes are numbered from 1.

    Attributes:
        columns: The node columns.
        unit: The unit of the links' standard errors, if the links are measurements.
        typed: The links' own columns.
    """

    weights: sparse.csr_array[np.float64]
    positions: FloatArray | None = None
    labels: tuple[str, ...] = ()
    notices: tuple[str, ...] = ()
    columns: Mapping[str, FloatArray] = field(default_factory=dict)
    unit: str | None = None
    typed: AsTyped = field(default_factory=AsTyped)


def circle(n: int) -> FloatArray:
    """n points on the unit circle, clockwise from the top."""
    angles = 2 * np.pi * np.arange(n) / n
    return np.column_stack([np.sin(angles), np.cos(angles)])


def lattice(rows: int, columns: int) -> Graph:
    """A grid, with (1,1) at the top left."""
    n = rows * columns
    check_size(n)
    grid = np.arange(n).reshape(rows, columns)
    sources = np.concatenate([grid[:, :-1].ravel(), grid[:-1].ravel()])
    targets = np.concatenate([grid[:, 1:].ravel(), grid[1:].ravel()])
    row, column = np.divmod(np.arange(n), columns)
    starts = [f"({i + 1}," for i in range(rows)]
    ends = [f"{j + 1})" for j in range(columns)]
    return Graph(
        symmetric_weights(n, sources, targets),
        np.column_stack([column + 1.0, rows - row]),
        tuple([start + end for start in starts for end in ends]),
    )


def path(n: int) -> Graph:
    nodes = np.arange(n)
    positions = np.column_stack([nodes + 1.0, np.zeros(n)])
    return Graph(symmetric_weights(n, nodes[:-1], nodes[1:]), positions)


def ring(n: int) -> Graph:
    nodes = np.arange(n)
    return Graph(symmetric_weights(n, nodes, (nodes + 1) % n), circle(n))


def star(n: int) -> Graph:
    """A star whose hub is node 1."""
    leaves = np.arange(1, n)
    positions = np.vstack([np.zeros((1, 2)), circle(n - 1)])
    return Graph(symmetric_weights(n, np.zeros_like(leaves), leaves), positions)


def complete(n: int) -> Graph:
    return Graph(symmetric_weights(n, *np.triu_indices(n, 1)), circle(n))


def karate() -> Graph:
    """Zachary's karate club (1977), unweighted and numbered from 1 as it is usually studied."""
    import networkx as nx

    sources, targets = np.array(list(nx.karate_club_graph().edges)).T
    return Graph(symmetric_weights(34, sources, targets))


def les_miserables() -> Graph:
    """Knuth (1993): the characters of the novel, weighted by their appearances together."""
    import networkx as nx

    graph = nx.les_miserables_graph()
    labels = tuple(sorted(graph))
    return Graph(
        sparse.csr_array(nx.to_numpy_array(graph, labels)),
        labels=labels,
        notices=("Each edge's strength is how often its two characters appear together.",),
    )
