"""The columns of a design's links in its files."""

from typing import Any

import numpy as np

from engine.links import LinkResult
from engine.model.arrays import FloatArray
from engine.model.network import LinkTable, as_typed, followed_by
from engine.model.settings import MEASUREMENT
from engine.model.wording import titled


def link_columns(
    result: LinkResult, table: LinkTable, first: dict[str, Any], *, added: bool
) -> dict[str, Any]:
    """The columns in `first`, followed by the `table`'s own.

    Those of the `added` links come from the user's list of candidates, if there was one. The column
    that gave the weights gets "input_" before its name, since a link may have been given another
    weight. A column that only repeats one in `first` is left out.
    """
    columns, weighing = table.columns, as_typed(result.source).weight_column
    if added and result._listed is not None:
        columns, weighing = result._listed
    own = []
    for name, column in columns.items():
        is_worded = column.is_yes_or_no and column.cells.dtype == object
        cells = np.array(column.texts(), dtype=object) if is_worded else column.saved()
        if not _repeats(cells, first.get(column.heading)):
            is_weight = weighing is not None and name == weighing.name
            own.append(("input_" * is_weight + column.heading, cells))
    return followed_by(first, own)


def error_column(result: LinkResult, table: LinkTable) -> dict[str, FloatArray]:
    """The links' standard errors under their heading, if they are measurements."""
    if result.model != MEASUREMENT:
        return {}
    errors = [float(f"{weight**-0.5:.15g}") for weight in table.weights.tolist()]
    return {titled("sigma", result.unit): np.array(errors)}


def price_heading(result: LinkResult) -> str:
    """The heading of the column of prices, with their unit."""
    return titled("price", result.currency)


def _repeats(cells: Any, other: Any) -> bool:
    """Whether a column of numbers says nothing that the `other` does not."""
    if other is None or cells.dtype == object or np.asarray(other).dtype.kind != "f":
        return False
    return bool((np.isnan(cells) | np.isclose(cells, other, rtol=1e-12, atol=0)).all())
