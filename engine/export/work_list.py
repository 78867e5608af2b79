"""A design as CSV: a list of the links to measure and the leaders to set up."""

import math
from typing import Any

import numpy as np

from engine.export.documents import csv_bytes, inert
from engine.export.link_columns import error_column, link_columns, price_heading
from engine.export.link_documents import CONTEXT, DESIGN, format_version
from engine.files import WORK_LIST
from engine.links import LinkResult
from engine.links.tables import DesignLinks


def work_list(result: LinkResult) -> bytes:
    """A row for each link to measure and then for each leader that is bought.

    Every row ends in the design's figures. There is no column `error`, which would be taken for the
    link's own when the file is read.
    """
    document, version = result.to_dict(), format_version(result)
    names = CONTEXT if version == 1 else (*DESIGN, *CONTEXT)
    # A spreadsheet's user would add up a column called "cost" by mistake.
    shared = {"total_cost" if name == "cost" else name: document[name] for name in names}
    shared["format_version"] = version
    if version == 1:
        columns = {name: [row[name] for row in result.rows()] for name in WORK_LIST.of_links}
        rows = [[*row, *shared.values()] for row in zip(*columns.values(), strict=True)]
        return _written([*columns, *shared], rows)
    columns = _link_columns(result, shared)
    rows = [list(row) for row in zip(*columns.values(), strict=True)]
    for label, price in zip(result.bought, result.bought_prices, strict=True):
        own = {"task": WORK_LIST.leader, "source": label, price_heading(result): price}
        rows.append([(own | shared).get(name) for name in columns])
    return _written(list(columns), rows)


def _link_columns(result: LinkResult, shared: dict[str, Any]) -> dict[str, Any]:
    """The links' columns: the task, the ends and the figures of each, its own, and the `shared`."""
    added, count = DesignLinks.of(result).added, len(result.links)
    first: dict[str, Any] = {
        "task": [WORK_LIST.link] * count,
        "source": [source for source, _ in result.links],
        "target": [target for _, target in result.links],
        "weight": added.weights,
        **error_column(result, added),
    }
    if result.prices is not None:
        first[price_heading(result)] = np.array(result.prices, dtype=np.float64)
    first["objective"] = result.curve[1:]
    last = {name: [value] * count for name, value in shared.items()}
    columns = link_columns(result, added, first | last)
    return {name: cells for name, cells in columns.items() if name not in last} | last


def _written(headings: list[str], rows: list[list[Any]]) -> bytes:
    return csv_bytes([[_cell(value) for value in row] for row in (headings, *rows)])


def _cell(value: object) -> object:
    """A value for a spreadsheet: a number that is not finite is empty, and text is inert."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    return inert(value)
