"""Where chosen links come from and what they cost, as fields of a `LinkResult`."""

import math
from typing import Any

import numpy as np

from engine.links.brief import Brief
from engine.links.candidates import Links
from engine.model.arrays import IntArray
from engine.model.network import link_table


def provenance(brief: Brief, chosen: IntArray, bought: tuple[float, ...] = ()) -> dict[str, Any]:
    """The fields for these candidates, beside leaders that were `bought` at these prices."""
    rows = np.full(len(chosen), -1) if brief.source_rows is None else brief.source_rows[chosen]
    table, prices = link_table(brief.source), None
    given, firsts = Links(table.sources, table.targets, table.weights), table.first_rows()
    unused = np.setdiff1d(firsts, firsts[np.append(brief.kept_rows, rows[rows >= 0])])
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
    }
