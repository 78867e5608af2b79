"""Picks one table from a text that holds several, such as nodes above edges."""

from __future__ import annotations

import re
from itertools import islice, pairwise
from typing import NamedTuple

from engine.files import names, parts
from engine.files.content import Content, data_lines
from engine.model.columns import is_number
from engine.model.wording import Caution

_WHOLE = "whole"
_SEARCHED = 500_000  # characters, within which the last table must begin
_MOST_GAPS = 20
_ROWS, _CHARACTERS = 50, 5_000  # how much of each block is examined
_GAP = re.compile(r"\n[ \t,;]*+\n(?:[ \t,;]*+\n)*+(?=([^\n]{1,500}))")


class _Block(NamedTuple):
    """The block of text after a blank line, which may begin a new table.

    Attributes:
        headed: Whether the block begins with a comment or a header.
        header: The block's header, if that names ends or nodes, or stands above numbers.
        numeric: Whether each of the first two columns holds numbers.
        linked: Whether the first two columns share labels, as the ends of edges do.
    """

    start: int
    headed: bool
    header: list[str]
    numeric: list[bool]
    names_ends: bool
    linked: bool
    length: int


def keep_one_table(content: Content, sheet: str | None) -> tuple[tuple[str, ...], str | None]:
    """Blank the text around the table that is asked for, or else the likeliest to hold edges.

    Returns the names that `sheet` can have and the one chosen, or ((), None) for a single table.
    """
    text = content.text
    found = islice(_GAP.finditer(text, 0, _SEARCHED), 100 * _MOST_GAPS)
    gaps = [
        gap.end() for gap in found if not any(map(is_number, _cells(gap[1]))) or gap[1][0] == "#"
    ]
    tables: list[_Block] = []
    if 0 < len(gaps) <= _MOST_GAPS:
        for block in filter(
            None, (_block(text, *span) for span in pairwise([0, *gaps, len(text)]))
        ):
            if not tables or (block.headed and _is_new_table(block, tables[-1])):
                tables.append(block)
    if len(tables) < 2:
        return (), None
    sheets = (*(f"table {number}" for number in range(1, len(tables) + 1)), _WHOLE)
    likeliest = sheets[tables.index(max(tables, key=lambda t: (t.names_ends, t.linked, t.length)))]
    chosen = parts.require(sheet or likeliest, sheets, "table", content.name)
    if chosen != _WHOLE:
        bounds = [0, *(table.start for table in tables[1:]), len(text)]
        start, end = bounds[sheets.index(chosen) :][:2]
        above = text.count("\n", 0, start)
        content.text = "\n" * above + text[start:end]
        read = f"Read {chosen}, from line {above + 1:,}, and left out the rest."
        said = f"The file holds {len(tables)} tables. {read}"
        content.notices.append(said if sheet else Caution(said))
    return sheets, chosen


def _is_new_table(block: _Block, above: _Block) -> bool:
    """Whether a block is a new table, and does not continue the one `above`."""
    other_header = block.header not in ([], above.header)
    return other_header or (block.numeric != above.numeric and not (block.linked and above.linked))


def _block(text: str, start: int, end: int) -> _Block | None:
    """Describe a block of text. None for a title or footnote: few rows, or one cell to a row."""
    lines = text[start : min(end, start + _CHARACTERS)].split("\n")[:-1][:_ROWS]
    rows = [row for row in map(_cells, data_lines("\n".join(lines))) if any(row)]
    if len(rows) < 3 or min(map(len, rows[-2:])) < 2:
        return None
    numeric = list(map(is_number, rows[-1][:2]))
    # A comment is a header only if it has a word for each column.
    remarks = (_cells(line.lstrip("#%/ ")) for line in lines[:3] if not data_lines(line))
    worded = [*rows[:2], *(row for row in remarks if len(row) == len(rows[-1]))]
    headers = [row for row in worded if not any(map(is_number, row))]
    ends = next((row for row in headers if names.find_pair("source", "target", row)), [])
    header = ends or next((row for row in headers if names.find("id", row[:1])), [])
    header = header or (rows[0] if any(numeric) and rows[0] in headers else [])
    headed = bool(header) or not data_lines(lines[0])
    first, second = ({row[at] for row in rows if row[1:]} for at in (0, 1))
    linked = numeric[0] == numeric[1] and not first.isdisjoint(second)
    linked = linked and not names.coordinates(header)
    named = bool(ends or names.numbered_pair(header))
    return _Block(start, headed, header, numeric, named, linked, end - start)


def _cells(line: str) -> list[str]:
    mark = next((mark for mark in ";,\t" if mark in line), None)
    return [cell.strip(' \t"') for cell in line.strip(" \t,;").split(mark)]
