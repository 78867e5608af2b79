"""Finds a table's decimal mark, which settles whether a cell such as 1.250 is 1.25 or 1250."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from engine.model.columns import UNSURE
from engine.model.columns.column import bare_number
from engine.model.columns.headings import says_money
from engine.model.columns.numbers import doubtful_cell, shown_mark
from engine.model.columns.units import CURRENCY

_OPEN_SEPARATORS = ";", "\t"  # used with either decimal mark


def decimal_mark(columns: Iterable[Sequence[str]], separator: str | None) -> str | None:
    """The mark that a table's columns of numbers show. Failing that, what its separator allows.

    A column with text in it shows nothing, since 1.5 or 3,4 may then be a name or a list.
    """
    numbers = ([bare_number(cell) for cell in column if cell] for column in columns)
    shown = {shown_mark(filter(None, column)) for column in numbers if all(column)} - {None}
    if len(shown) == 1:
        return shown.pop()
    return UNSURE if separator in _OPEN_SEPARATORS else None


def is_price_with_point(name: str, cells: Sequence[str]) -> bool:
    """Whether a column has prices such as 1.250, which points in other columns do not settle.

    Coordinates are often pasted in with a point, whatever the custom of the file's author.
    """
    cell = doubtful_cell([bare_number(cell) for cell in cells]) or ""
    return "." in cell and (says_money(name) or any(re.search(CURRENCY, text) for text in cells))
