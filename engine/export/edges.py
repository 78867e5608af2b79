"""A network's edges with their attributes, for the formats that have one edge for each pair."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
from scipy import sparse

from engine.model.arrays import IntArray
from engine.model.columns import Column
from engine.model.network import Network, as_typed, followed_by, link_table

EdgeColumns: TypeAlias = Mapping[str, list[Any]]  # in the order of `edge_ends`


def edge_ends(network: Network) -> list[tuple[int, int]]:
    """The numbers of the two nodes of each edge."""
    upper = sparse.triu(network.weights, format="coo")
    return list(zip(upper.row.tolist(), upper.col.tolist(), strict=True))


def edge_attributes(network: Network, marks: EdgeColumns | None = None) -> dict[str, list[Any]]:
    """A column for the weight, each of the `marks`, and each link column.

    Edges that have columns always have their weight, so that no other is taken for it.
    """
    first: dict[str, list[Any]] = {}
    if network.weighted or as_typed(network).links:
        first["weight"] = sparse.triu(network.weights, format="coo").data.tolist()
    first |= marks or {}
    if as_typed(network).links is None:
        return first
    table = link_table(network)
    edges = np.unique(table.pairs(), return_inverse=True)[1]
    own = table.columns.values()
    return followed_by(first, ((column.heading, _by_edge(column, edges)) for column in own))


def _by_edge(column: Column, edges: IntArray) -> list[Any]:
    """A column's value for each edge. Where the rows of one edge differ, all are given, as text."""
    of_edge: list[dict[Any, None]] = [{} for _ in range(edges.max() + 1)]
    shown = column.saved()
    for edge, cell in zip(edges.tolist(), shown.tolist(), strict=True):
        if cell == cell and cell != "":
            of_edge[edge][cell] = None
    if shown.dtype != object and max(map(len, of_edge)) < 2:
        return [next(iter(cells), np.nan) for cells in of_edge]
    form = "{}" if shown.dtype == object else "{:.15g}"
    return ["; ".join(map(form.format, cells)) for cells in of_edge]
