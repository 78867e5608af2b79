"""A design as CSV: a list of the links to measure and the leaders to set up."""

import math
from typing import Any

import numpy as np

from engine.export.documents import csv_bytes
from engine.export.link_columns import error_column, link_columns, price_heading
from engine.export.link_documents import CONTEXT, figures, format_version
from engine.files import WORK_LIST, inert
from engine.links import LinkResult
from engine.links.tables import DesignLinks


def work_list(result: LinkResult) -> bytes:
    """A row for each link to measure and then for each leader that is bought.

    Every row ends in the design's figures.
    """
    # A spreadsheet's user would add up a column called "cost" by mistake.
    known, version = figures(result) | {"total_cost": result.cost}, format_version(result)
    names = (*CONTEXT, "format_version") if version == 1 else WORK_LIST.closing
    shared = {name: known.get(name) for name in names}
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
    columns = link_columns(result, added, first | last, added=True)
    own = {n: list(map(_whole, cells)) for n, cells in columns.items() if n not in first | last}
    return first | own | last


def _whole(cell: object) -> object:
    """A user's cell, in which a whole number such as an id has no decimals."""
    return int(cell) if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15 else cell


def _written(headings: list[str], rows: list[list[Any]]) -> bytes:
    return csv_bytes([[_cell(value) for value in row] for row in (headings, *rows)])


def _cell(value: object) -> object:
    """A value for a spreadsheet: a number that is not finite is empty, and text is inert."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    return inert(value)
