"""Finds a table's decimal mark, which settles whether a cell such as 1.250 is 1.25 or 1250."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from engine.model.columns import UNSURE
from engine.model.columns.column import bare_number
from engine.model.columns.numbers import shown_mark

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
