"""Recognises a row of units under a table's header, and reads the unit of each column."""

from __future__ import annotations

import re
from itertools import filterfalse, islice

from engine.files.tables.cell_kinds import is_amount, is_placeholder
from engine.model.columns.units import known_unit

_NO_UNIT = re.compile(r"(?i)[-–—]*|units?:?")
_INSIDE = r"[^,]*(?:,[^,]*(?:%|σ|sigma))?"  # A level may follow the unit, but (1,2) is a node.
_BRACKETED = re.compile(rf"\({_INSIDE}\)|\[{_INSIDE}\]")
_BETWEEN_UNITS = re.compile(r"(?i)[/·*√() ]|\bper\b|\bsqrt\b")
_FURTHER_UNITS = re.compile(
    r"(?i)%|p\.?u\.?|[km](w|v|va|var|wh)|k?g|mol|ohms?|k[$€£]|days?|y(ea)?r"
)
_ROWS_JUDGED = 20


def units_in(row: list[str], below: list[list[str]]) -> list[str] | None:
    """The unit in each cell of `row`, or "" for none. None if that is no row of units.

    Since m and s could also be nodes, a unit must stand above numbers, or else in a row that has
    no names where the others do. Such a row may also have words that are no known unit.
    """
    if not row or not below or any(is_amount(_unbracketed(cell)) for cell in row):
        return None
    units = ["" if _NO_UNIT.fullmatch(bare) else bare for bare in map(_unbracketed, row)]
    stated = {at for at, unit in enumerate(units) if unit}
    measured = {at for at in range(len(row)) if _holds_amounts(below, at)}
    if not stated:
        return units if measured else None
    if units[0] and any(row[0] in other[:2] for other in below):
        return None
    known = {at for at in stated if _BRACKETED.fullmatch(row[at]) or _is_unit(units[at])}
    if known == stated and known & measured:
        return units
    has_names = units[0] or (1 in stated - known and (len(row) > 2 or 1 not in measured))
    names_kind = units[0] and units[:1] == units[1:2]  # as in "station,station,mm"
    if has_names and not (names_kind and known & measured):
        return None
    if not known and (len(stated) > 1 or stated - measured or is_placeholder(units[min(stated)])):
        return None
    return [
        unit if at in known or (at in measured and not (names_kind and at < 2)) else ""
        for at, unit in enumerate(units)
    ]


def aligned(line: str, heading: str) -> list[str]:
    """The words of a line of units, each in its column, where only spaces part the columns.

    A line with too few words is matched to the `heading` by their places if it is indented, and
    otherwise to the last columns.
    """
    words, columns = (list(re.finditer(r"\S+", text.expandtabs())) for text in (line, heading))
    if len(words) < len(columns) and words[0].start() > columns[0].start():
        under = {
            min(columns, key=lambda column: abs(sum(column.span()) - sum(word.span()))): word[0]
            for word in words
        }
        if len(under) == len(words):
            return [under.get(column, "") for column in columns]
    return [""] * (len(columns) - len(words)) + [word[0] for word in words]


def _unbracketed(cell: str) -> str:
    return cell[1:-1].strip() if _BRACKETED.fullmatch(cell) else cell


def _is_unit(text: str) -> bool:
    """Whether a text is a unit or is made of units, as mm/√km is."""
    parts = list(filter(None, _BETWEEN_UNITS.split(text)))
    return bool(known_unit(text)) or (
        bool(parts)
        and all(
            known_unit(p.lower()) or known_unit(p) or _FURTHER_UNITS.fullmatch(p) for p in parts
        )
    )


def _holds_amounts(rows: list[list[str]], at: int) -> bool:
    """Whether a column has amounts in at least half of the cells that have a value."""
    filled = (cell for row in rows for cell in row[at : at + 1] if cell)
    cells = list(islice(filterfalse(is_placeholder, filled), _ROWS_JUDGED))
    return bool(cells) and 2 * sum(map(is_amount, cells)) >= len(cells)
