"""Where chosen links come from and what they cost, as fields of a `LinkResult`."""

import math
from typing import Any

import numpy as np

from engine.links.brief import Brief
from engine.links.candidates import ALL_PAIRS, Links
from engine.links.tables import unused_rows
from engine.model.arrays import IntArray
from engine.model.network import LinkTable, link_table


def provenance(brief: Brief, chosen: IntArray, bought: tuple[float, ...] = ()) -> dict[str, Any]:
    """The fields for these candidates, beside leaders that were `bought` at these prices."""
    table, prices = link_table(brief.source), None
    rows = _source_rows(brief, table, chosen)
    given = Links(table.sources, table.targets, table.weights)
    unused = np.unique(table.first_rows()[unused_rows(table, brief.kept_rows, rows)])
    if brief.prices is not None:
        each = brief.prices[chosen] if isinstance(brief.prices, np.ndarray) else brief.prices
        prices = tuple(np.broadcast_to(each, len(chosen)).tolist())
    return {
        "source": brief.source,
        "kept_rows": tuple(brief.kept_rows.tolist()),
        "source_rows": tuple(None if row < 0 else row for row in rows.tolist()),
        "left_out": tuple(given.at(unused).labelled(brief.source.labels)),
        "prices": prices,
        "cost": None if prices is None else math.fsum((*prices, *bought)),
        "currency": brief.currency,
        "_listed": brief.listed and brief.listed.at(chosen),
    }


def _source_rows(brief: Brief, table: LinkTable, chosen: IntArray) -> IntArray:
    """The row of each chosen candidate in the source's `table`, or −1."""
    if brief.source_rows is not None:
        return brief.source_rows[chosen]
    if brief.settings["candidates"] != ALL_PAIRS:
        return np.full(len(chosen), -1)
    # All pairs are not listed if they are alike. The links that are not kept are among them.
    offered = unused_rows(table, brief.kept_rows, chosen[:0])[::-1]
    row_of = dict(zip(table.pairs()[offered].tolist(), offered.tolist(), strict=True))
    pairs = LinkTable(*brief.candidates.take(chosen)).pairs().tolist()
    return np.array([row_of.get(pair, -1) for pair in pairs], dtype=np.intp)
