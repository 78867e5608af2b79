"""Marks on the links that a design has added. They are a link column, so studies keep them."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from engine.links.suggestions import is_flag
from engine.model.columns import Column
from engine.model.network import Network, as_typed, followed_by, link_table

_ADDED = "added"


def with_marks(network: Network, pairs: Iterable[Sequence[Any]]) -> Network:
    """The network with these links marked as added, beside those that are marked already.

    Of parallel links the last are marked, one for each mention of their pair. Another column of
    the same name is renamed.
    """
    table = link_table(network)
    columns = dict(table.columns)
    wanted = Counter(frozenset(map(network.index, pair[:2])) for pair in pairs)
    marks = np.zeros(len(table.weights))
    if _has_marks(network):
        marks[columns.pop(_ADDED).numbers.values == 1] = 1
    ends = list(zip(table.sources.tolist(), table.targets.tolist(), strict=True))
    for row in reversed(range(len(ends))):
        if wanted[pair := frozenset(ends[row])]:
            wanted[pair] -= 1
            marks[row] = 1
    named = followed_by({_ADDED: Column(_ADDED, marks)}, columns.items())
    table = replace(table, columns={n: replace(column, name=n) for n, column in named.items()})
    return replace(network, _typed=replace(as_typed(network), links=table), _built=True)


def marked_links(network: Network) -> list[tuple[str, str]]:
    """The links that are marked as added, as pairs of labels."""
    if not _has_marks(network):
        return []
    table, labels = link_table(network), network.labels
    rows = np.flatnonzero(table.columns[_ADDED].numbers.values == 1)
    return [(labels[table.sources[row]], labels[table.targets[row]]) for row in rows]


def _has_marks(network: Network) -> bool:
    links = as_typed(network).links
    return links is not None and _ADDED in links.columns and is_flag(links.columns[_ADDED])
