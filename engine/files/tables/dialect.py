"""Detects how a text table is laid out: its separator, comments, title and header."""

from __future__ import annotations

import csv
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import islice

from engine.files import names
from engine.files.content import Content, unpadded
from engine.files.tables.header import LONGEST_TITLE, find_header, names_roles
from engine.files.tables.name_lists import heads_nodes, is_headed_list
from engine.files.tables.node_header import find_node_header
from engine.files.tables.unit_row import aligned, units_in
from engine.model.columns import is_number
from engine.model.errors import InputError
from engine.model.wording import Caution, counted, quoted

SPACES = " "
_ONE_COLUMN = "\t"  # the separator of lines that have none
_SEPARATORS = ("\t", ";", ",", "|", SPACES)
_SAMPLE = 200
_SAMPLE_CHARS = 200_000
_LONGEST_LINE, _LONGEST_CELL, _MOST_CELLS = 2_000_000, 100_000, 50_000
_FILLED_LINE = re.compile(r'(?m)^[ \t,;|"]*+[^\n]+')
_COMMENT = re.compile(r"[ \t]*(#|%|//|```|\|[-:| ]*---)")
_MARKED_LINE = re.compile(r"(?m)^[#%]\w[^\n]*")
_QUOTED = re.compile(r'"[^"]*"')


@dataclass
class Dialect:
    """The layout of a table, judged from its first rows.

    Attributes:
        start: Where in the text the first row of data begins.
        width: The most cells in a row.
        marked_names: Whether names may begin with # or %, as hashtags do, and so not be comments.
        units: For each column, what a row of units under the header says, or "". Empty if there is
            no such row.
    """

    separator: str
    header: list[str] | None
    start: int
    width: int
    marked_names: bool
    notices: list[str] = field(default_factory=list)
    units: list[str] = field(default_factory=list)


def sniff(
    content: Content,
    separator: str | None = None,
    headed: bool | None = None,
    is_node: Callable[[str], bool] | None = None,
) -> Dialect:
    """Find the separator, and the header and the data below any title.

    `headed` says whether there is a header, where that is not to be guessed. For a node table,
    `is_node` says whether a cell names a node of its network.
    """
    text = content.text
    filled = (line for line in _FILLED_LINE.finditer(text) if not line[0].startswith("sep="))
    lines = list(islice((line for line in filled if not _COMMENT.match(line[0])), _SAMPLE))
    # Where every row begins with a hashtag, all of them have just been taken for comments.
    lines = lines or list(islice(re.finditer(r"(?m)^#\w[^\n]*[ \t,;|]#\w[^\n]*", text), _SAMPLE))
    if not lines:
        raise InputError(f"{quoted(content.name)} has no rows of data. Choose another file.")
    lines = lines[: max(2 * LONGEST_TITLE, _SAMPLE_CHARS // len(lines[-1][0]))]
    separator = separator or _separator([line[0] for line in lines], is_node)
    rows = [split(line[0], separator) for line in lines]
    widths = [len(_cells(line[0], separator)) for line in lines]
    title, has_header = find_header(rows, widths)
    if is_node:
        title, has_header = find_node_header(rows, is_node, (title, has_header))
    if headed and title and not has_header and any(map(is_number, rows[title])):
        title -= len(rows[title - 1]) >= max(len(rows[title]), 2)  # The header is above numbers.
    guessed, has_header = has_header, has_header if headed is None else headed
    if title + has_header == len(rows):
        lines += islice(_MARKED_LINE.finditer(text, lines[-1].end()), _SAMPLE)
        rows = [split(line[0], separator) for line in lines]
    if title + has_header == len(rows):
        raise InputError(f"{quoted(content.name)} has a header but no rows. Add the data below it.")
    data = rows[title + has_header :]
    header = rows[title] if has_header else None
    start = lines[title + has_header].start()
    marked_names = not all(is_number(cell) for row in data for cell in row[:1])
    if header:
        start = lines[title].end() + 1
    if not guessed and not title:
        commented, top = _header_in_comments(
            text[: lines[0].start()], separator, data, marked_names
        )
        if header and not commented and top < lines[0].start():
            # The first row is one that begins with a mark, as in "#node1,node2".
            start = text.index("\n", top) + 1
            header = split(text[top + 1 : start - 1], separator)
        elif commented or not header:
            header, start = None if headed is False else commented, top
    width = max(len(header or ()), *(len(_cells(line[0], separator)) for line in lines[title:]))
    dialect = Dialect(separator, header, start, width, marked_names)
    if has_header and header is rows[title]:
        _take_units(dialect, lines[title : title + 2], data)
    if title:
        first = quoted(lines[0][0].strip(separator))
        dialect.notices.append(
            Caution(f"Skipped {counted(title, 'line')} above the table, from {first}.")
        )
    return dialect


def _take_units(dialect: Dialect, lines: list[re.Match[str]], rows: list[list[str]]) -> None:
    """If the first of `rows` gives units, note them in `dialect` and start the data below it.

    `lines` are the header's line and the line of that row.
    """
    heading, line = lines
    row = aligned(line[0], heading[0]) if dialect.separator == SPACES and rows[0] else rows[0]
    units = units_in(row, rows[1:])
    if units is not None and len(units) <= dialect.width:
        dialect.units, dialect.start = units + [""] * (dialect.width - len(units)), line.end() + 1
        number = line.string.count("\n", 0, line.start()) + 1
        dialect.notices.append(f"Line {number:,} gives the units of the columns.")


def split(line: str, separator: str) -> list[str]:
    """The trimmed cells of a line, without the empty ones at its end."""
    cells = [cell.strip() for cell in _cells(line, separator)]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def is_marked_name(line: str, separator: str, width: int) -> bool:
    """Whether a line that begins like a comment is a full row, such as '#python,#rust'."""
    return bool(re.match(r"[#%]\w", line)) and len(split(line, separator)) == width


def _cells(line: str, separator: str) -> list[str]:
    line = separator.join(line[:_LONGEST_LINE].split(separator, _MOST_CELLS)[:_MOST_CELLS])
    if separator == SPACES:
        line = line.replace("\t", " ").strip(" ")
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:  # The csv module has a limit on the length of a cell.
        return next(csv.reader([line[:_LONGEST_CELL]], delimiter=separator), [])


def _separator(lines: list[str], is_node: Callable[[str], bool] | None) -> str:
    bare = unpadded([_QUOTED.sub("q", line).strip(" ") for line in lines])
    usual = [s for s in _SEPARATORS[:-1] if 2 * sum(s in line for line in bare) >= len(bare)]
    for separator in usual:
        if any(names_roles(split(line, separator)) for line in lines[:LONGEST_TITLE]):
            return separator
    if not usual:
        return _ONE_COLUMN if _has_one_column([line.strip() for line in lines], is_node) else SPACES
    # In "1 2\t0.5" and "a b 0,5" it is the spaces that separate.
    spaced = [line.split() for line in bare[len(bare) // 2 :]]
    if all(len(row) > 2 for row in spaced):
        if usual[0] == "," and all(is_number(c) for row in spaced for c in row if "," in c):
            return SPACES if not any(c.endswith(",") for row in spaced for c in row) else ","
        if usual[0] == "\t" and any(re.search(r"\d +\d", line) for line in bare):
            ends_share_a_cell = all(
                re.match(r"\d+ +\d+\t", line) for line in bare[len(bare) // 2 :]
            )
            return SPACES if ends_share_a_cell else "\t"
    return usual[0]


def _has_one_column(lines: list[str], is_node: Callable[[str], bool] | None) -> bool:
    """Whether each line is one name, so that its spaces separate nothing."""
    if any(_ONE_COLUMN in line or '"' in line for line in lines):
        return False
    if is_node:
        return any(" " in line and is_node(line) for line in lines)
    return is_headed_list(lines)


def _is_header_with_weight(row: list[str], separator: str) -> bool:
    """Whether a comment is a header such as "a,b,length" or "u v cost", and not a sentence."""
    if any(map(is_number, row)) or (separator == SPACES and not names.numbered_pair(row[:2])):
        return False
    return bool(names.weight_candidates(row[2:]) or (row[2:] and names.numbered_pair(row[:2])))


def _header_of_nodes(comment: str, separator: str, data: list[list[str]]) -> list[str] | None:
    """The names in a comment such as "# id,price", or in "#,ligand", whose first name is #."""
    row = split(comment, separator)
    if len(row) != max(map(len, data)) or len(row) < 2 or any(map(is_number, row)):
        return None
    if row[0] == "#":
        return row if all(other and other[0].isdigit() for other in data) else None
    first = row[0].lstrip("#%/ ")
    return [first, *row[1:]] if heads_nodes(first) and " " in row[0] else None


def _header_in_comments(
    text: str, separator: str, data: list[list[str]], marked_names: bool
) -> tuple[list[str] | None, int]:
    """Any header in the comments above the data, and the offset at which the data starts.

    Lines such as '#python,#rust' that look like comments but are rows move that start up.
    """
    start, width = len(text), len(data[0])
    for line in reversed(list(_FILLED_LINE.finditer(text))):
        if separator != SPACES and (row := _header_of_nodes(line[0], separator, data)):
            return row, start
        for way in (separator, SPACES):
            row = split(line[0].lstrip("#%/ \t"), way)
            if len(row) == width and (names_roles(row) or _is_header_with_weight(row, way)):
                return row, start
        if not (marked_names and is_marked_name(line[0], separator, width)):
            break
        start = line.start()
    return None, start
