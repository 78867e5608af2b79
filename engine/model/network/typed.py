"""What a network keeps of its file beyond plain numbers: text, units, and its links' columns."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from engine.model.arrays import BoolArray, FloatArray, IntArray
from engine.model.columns import Column


@dataclass(frozen=True, eq=False)
class LinkTable:
    """A row for each link as its source lists it, so several rows can share a pair of nodes.

    Attributes:
        sources, targets: The numbers of the nodes at the ends.
        weights: Each row's part of its pair's weight.
        restated: Marks the rows that are one link with the other marked rows of their pair, as
            when a link is listed in both directions. Any other row is a link of its own.
    """

    sources: IntArray
    targets: IntArray
    weights: FloatArray
    columns: Mapping[str, Column] = field(default_factory=dict)
    restated: BoolArray | None = None

    def at(self, rows: IntArray) -> LinkTable:
        """The table with only these rows."""
        columns = {name: column.at(rows) for name, column in self.columns.items()}
        ends = self.sources[rows], self.targets[rows]
        restated = None if self.restated is None else self.restated[rows]
        return LinkTable(*ends, self.weights[rows], columns, restated)

    def with_links(self, sources: IntArray, targets: IntArray, weights: FloatArray) -> LinkTable:
        """The table with further rows, whose cells are empty."""
        rows = np.append(np.arange(len(self.sources)), np.full(len(sources), -1))
        return LinkTable(
            np.append(self.sources, sources),
            np.append(self.targets, targets),
            np.append(self.weights, weights),
            {name: column.at(rows) for name, column in self.columns.items()},
            None if self.restated is None else self.restated[rows] & (rows >= 0),
        )

    def merged_into(self, matrix: sparse.csr_array[np.float64]) -> LinkTable:
        """The table with the rows marked `restated` whose weights `matrix` did not add up."""
        if 2 * len(self.sources) == matrix.nnz:
            return self
        ordered = np.sort(pairs := self.pairs())
        repeated = np.unique(ordered[1:][ordered[1:] == ordered[:-1]])
        if not repeated.size:
            return self
        place = repeated.searchsorted(pairs).clip(max=len(repeated) - 1)
        rows = np.flatnonzero(repeated[place] == pairs)
        totals = np.bincount(place[rows], self.weights[rows])[place[rows]]
        restated = np.zeros(len(pairs), dtype=np.bool_)
        # Rows that were averaged, or counted once, add up to at least twice the weight.
        restated[rows] = totals > 1.5 * np.asarray(matrix[self.sources[rows], self.targets[rows]])
        return replace(self, restated=restated if restated.any() else None)

    def separate(self) -> LinkTable:
        """A row for each link that can fail alone. Restated rows become the first of them."""
        if self.restated is None:
            return self
        firsts = self.first_rows()
        rows = np.unique(firsts)
        weights = np.bincount(firsts, self.weights)[rows].astype(np.float64)
        return replace(self.at(rows), weights=weights, restated=None)

    def first_rows(self) -> IntArray:
        """For each row, the first row of its link: itself, unless it is restated."""
        rows = np.arange(len(self.sources))
        if self.restated is None:
            return rows
        links = np.where(self.restated, -1 - self.pairs(), rows)
        _, firsts, link = np.unique(links, return_index=True, return_inverse=True)
        return firsts[link]

    def pairs(self) -> IntArray:
        """A number for each row's pair of nodes, which rises as the upper triangle is read."""
        low, high = np.minimum(self.sources, self.targets), np.maximum(self.sources, self.targets)
        return np.asarray(low.astype(np.int64) << 32 | high.astype(np.int64))

    def fitted_to(self, matrix: sparse.csr_array[np.float64]) -> LinkTable:
        """The table with rows for just the edges of `matrix`, whose weights add up to those."""
        upper = sparse.triu(matrix, format="csr").tocoo()
        edges = LinkTable(upper.row.astype(np.intp), upper.col.astype(np.intp), upper.data)
        rows = np.flatnonzero(np.isin(self.pairs(), edges.pairs()))
        if not rows.size:
            return edges
        table = self if len(rows) == len(self.sources) else self.at(rows)
        edge = np.searchsorted(edges.pairs(), table.pairs())
        listed = np.bincount(edge, table.weights, minlength=len(edges.weights))
        table = replace(table, weights=table.weights / listed[edge] * edges.weights[edge])
        rest = edges.at(np.flatnonzero(listed == 0))
        if not rest.weights.size:
            return table
        return table.with_links(rest.sources, rest.targets, rest.weights)


class WeightColumn(NamedTuple):
    """The column that gave a network its weights, by which its candidates are read.

    Attributes:
        unit: The unit of its numbers, as its heading or its cells state it.
        meaning: What its numbers are, such as "sigma" or "length".
    """

    name: str
    unit: str | None
    meaning: str


@dataclass(frozen=True, eq=False)
class AsTyped:
    """The columns of a network's source, where they hold more than `Network.columns` can.

    Attributes:
        text_columns: The node columns in which some cell is not a number.
        units: The unit of each node column of numbers whose name does not state it.
        links: The links with their columns, if they have any besides their weight, or if some
            are parallel.
        assumed_links: If the source had only points, which were linked with no radius given: the
            notices that say so.
        position_unit: The unit of x and y, if their columns state one.
    """

    text_columns: Mapping[str, Column] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    links: LinkTable | None = None
    weight_column: WeightColumn | None = None
    assumed_links: tuple[str, ...] = ()
    position_unit: str | None = None

    @property
    def is_plain(self) -> bool:
        """Whether there is no text, unit or link column, and no link that is a guess."""
        own = self.text_columns, self.units, self.links, self.assumed_links, self.position_unit
        return not any(own)

    @property
    def link_names(self) -> list[str]:
        """The names of the links' columns."""
        return [] if self.links is None else list(self.links.columns)

    def on(self, kept: IntArray, nodes: int) -> AsTyped:
        """The same for the part of a network of `nodes` nodes that has only those `kept`."""
        links = self.links
        if links is not None:
            places = np.full(nodes, -1)
            places[kept] = np.arange(len(kept))
            links = replace(links, sources=places[links.sources], targets=places[links.targets])
            links = links.at(np.flatnonzero((links.sources >= 0) & (links.targets >= 0)))
        texts = {name: column.at(kept) for name, column in self.text_columns.items()}
        return replace(self, text_columns=texts, links=links)

    def contents(self) -> Iterator[bytes]:
        """Everything that is kept, as bytes for a digest."""
        yield repr((self.units, self.weight_column)).encode()
        if self.assumed_links or self.position_unit:
            yield repr((self.assumed_links, self.position_unit)).encode()
        columns = list(self.text_columns.values())
        if self.links is not None:
            yield self.links.pairs().tobytes()
            yield self.links.separate().weights.tobytes()
            columns += self.links.columns.values()
        for column in columns:
            yield repr((column.name, column.notation)).encode()
            is_text = column.cells.dtype == object
            yield ascii(column.cells.tolist()).encode() if is_text else column.cells.tobytes()
