"""A design's links as tables, each with the columns that its rows have in the source."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.links.telling import Design, is_design
from engine.model.arrays import IntArray
from engine.model.network import LinkTable, Network, as_typed, link_table


class DesignLinks(NamedTuple):
    """The links by their fate. Parallel ones have a row each, and so do repeats."""

    kept: LinkTable
    added: LinkTable
    left_out: LinkTable

    @staticmethod
    def of(result: Design) -> DesignLinks:
        table, index = link_table(result.source), result.source.index
        ends = [index(end) for link in result.links for end in link]
        first, second = np.array(ends, dtype=np.intp).reshape(-1, 2).T
        rows = _source_rows(result)
        own = {name: column.at(rows) for name, column in table.columns.items()}
        return DesignLinks(
            table.at(_kept_rows(result)).separate(),
            LinkTable(first, second, np.array(result.weights, dtype=np.float64), own),
            table.at(dropped_rows(result)).separate(),
        )


def dropped_rows(result: Design) -> IntArray:
    """The rows of the source's table of links that the design does without."""
    return unused_rows(link_table(result.source), _kept_rows(result), _source_rows(result))


def unused_rows(table: LinkTable, kept: IntArray, taken: IntArray) -> IntArray:
    """The rows whose link is neither `kept` nor `taken`. Among those taken, −1 is no row."""
    links, used = table.first_rows(), np.append(kept, taken[taken >= 0])
    return np.flatnonzero(~np.isin(links, links[used]))


def with_own_rows(result: Design) -> Network:
    """The designed network, whose added links have their columns and can each fail alone."""
    if not is_design(result):
        return result.network
    table, kept = link_table(result.source), _kept_rows(result)
    rows = np.append(kept, _source_rows(result))
    added = DesignLinks.of(result).added
    links = LinkTable(
        np.append(table.sources[kept], added.sources),
        np.append(table.targets[kept], added.targets),
        np.append(table.weights[kept], added.weights),
        {name: column.at(rows) for name, column in table.columns.items()},
    )
    if table.restated is not None and table.restated[kept].any():
        links = replace(links, restated=table.restated[rows] & (np.arange(len(rows)) < len(kept)))
    is_needed = bool(links.columns) or len(rows) > result.network.edges
    typed = replace(as_typed(result.network), links=links if is_needed else None)
    return replace(result.network, _typed=typed, _built=True)


def _kept_rows(result: Design) -> IntArray:
    if result.original is result.source:
        return np.arange(len(link_table(result.source).weights))
    return np.array(result.kept_rows, dtype=np.intp)


def _source_rows(result: Design) -> IntArray:
    """For each added link, its row in the source's table, or −1."""
    rows = result.source_rows or (None,) * len(result.links)
    return np.array([-1 if row is None else row for row in rows], dtype=np.intp)
