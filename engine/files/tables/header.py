"""Decides which of the first rows of a table are its title and its header."""

from __future__ import annotations

import re
from statistics import mode

import pandas as pd

from engine.files import names
from engine.files.tables.cell_kinds import is_amount, is_answer, is_placeholder
from engine.files.tables.labels import pair_mark
from engine.files.tables.name_lists import heads_nodes
from engine.files.tables.unit_row import units_in
from engine.model.columns import is_number

LONGEST_TITLE = 20
_ENOUGH_ROWS = 20
_JUDGED = 200, 20  # rows and columns


def first_row_is_header(frame: pd.DataFrame) -> bool | None:
    """Whether a first row of unknown words is a header. None if it could as well be an edge.

    A header's cells occur in no other row, so as an edge it would be cut off from the rest. That
    suggests a header when its words are kinds of node, such as "person", or are spelled unlike the
    other labels, or when no other edge is cut off in this way.
    """
    first = frame.iloc[0].dropna().tolist()
    if len(frame) < 2 or len(first) < 2 or not all(isinstance(cell, str) for cell in first):
        return False
    ends = frame.iloc[1:, :2].astype("string")
    if any(map(is_number, first)) or ends.isin(first[:2]).to_numpy().any():
        return False
    if heads_nodes(first[0]) or len(names.matching("kind of node", first)) >= 2:
        return True
    if len(frame) < 3 or max(map(len, first)) == 1:
        return None
    # An edge would belong to one of the groups that a column sorts the other rows into.
    top = frame.iloc[1 : _JUDGED[0], : _JUDGED[1]]
    grouped = any((top[at].duplicated(keep=False) & top[at].notna()).all() for at in top)
    if grouped and len(first) > 2 and not top.isin(first).to_numpy().any():
        return True
    below = pd.concat([ends.iloc[:, 0], ends.iloc[:, 1]]).dropna()
    spellings = set(map(_spelling, below.iloc[:200]))
    if len(spellings) == 1 and spellings.isdisjoint(map(_spelling, first[:2])):
        return True
    if len(frame) < _ENOUGH_ROWS or (
        spellings.issuperset(map(_spelling, first[:2]))
        and any(re.search(r"\d", cell) for cell in first[:2])
    ):
        return None
    lone = ~below.duplicated(keep=False)
    return True if not lone.groupby(level=0).all().any() else None


def _spelling(text: str) -> tuple[bool, ...]:
    """The style of a label: whether it has a digit, is in upper case, and is in lower case."""
    return bool(re.search(r"\d", text)), text.isupper(), text.islower()


def names_roles(row: list[str]) -> bool:
    """Whether a row names both ends of an edge, both coordinates, or an id and a label."""
    return not any(map(is_number, row)) and bool(
        names.find_pair("source", "target", row)
        or names.coordinates(row)
        or names.find_pair("id", "label", row)
    )


def find_header(rows: list[list[str]], widths: list[int]) -> tuple[int, bool]:
    """How many rows of title there are, and whether a header follows them.

    `widths` has the number of cells in each row, counting empty ones at its end.
    """
    for at in range(min(len(rows) - 2, LONGEST_TITLE)):
        if _is_matrix_header(rows[at], rows[at + 1 :]):
            return at, True
        if any(map(is_number, rows[at][1:])):
            break
    if len(rows) > 1 and numbered_by_pandas(rows[0], rows[1:]):
        return 0, True
    layout = _Layout(rows, widths)
    firsts = [row[0] for row in rows if row]
    if len(rows[0]) >= layout.width and pair_mark(firsts[1:]) and not pair_mark(firsts):
        return 0, True
    for at in layout.top:
        if layout.is_above_units(at):
            return at, True
        if names_roles(rows[at]) or (layout.valued and layout.is_regular(at)):
            break
    return layout.by_values() if layout.valued else layout.by_words()


class _Layout:
    """The first rows of a table, judged by its lower half, which is data.

    Attributes:
        width: The usual number of cells in a row, without empty ones at its end.
        valued: The columns that hold values, such as numbers, where a header has words.
        top: The rows that could be a title or a header.
    """

    def __init__(self, rows: list[list[str]], widths: list[int]) -> None:
        self._rows, self._widths = rows, widths
        lower = rows[len(rows) // 2 :]
        self.width, self.top = mode(map(len, lower)), range(min(len(rows), LONGEST_TITLE))
        self.valued = [at for at in range(self.width) if _holds_values(lower, at)]

    def by_values(self) -> tuple[int, bool]:
        """The title and the header, found above the first row that has its values in place."""
        rows = self._rows
        regular = (
            at for at, row in enumerate(rows) if row[self.valued[0] :] and self.is_regular(at)
        )
        first = next(regular, 0)
        # A row with any number in it is data, however faulty, once a header has been passed.
        for at in reversed(self.top[: max(first, 1)]):
            if self._names_roles(at) and not (at and self._has_gaps(at)):
                return at, True
        ids = {cell for row in rows[first:] for cell in row[:2]}
        start = first
        while start and (self._has_gaps(start - 1) or _is_edge(rows[start - 1], ids)):
            start -= 1
        if start > LONGEST_TITLE:
            return 0, False
        # Directly above the data, a header may lack one name.
        for below, fewest in ((start, self.width), (first, self.width - (self.width > 2))):
            if below and len(rows[below - 1]) >= fewest and self._heads(below - 1):
                return below - 1, True
        is_data = (_is_edge(row, ids) or self._stands_in(row) for row in rows[:first])
        return next((at for at, found in enumerate(is_data) if found), first), False

    def by_words(self) -> tuple[int, bool]:
        """The title and the header of a table whose lower half has no column of values."""
        rows = self._rows
        for at in self.top:
            if self._names_roles(at) or "id" in map(names.words, rows[at][:1]):
                return at, True
        first = next((at for at in self.top if self.is_regular(at)), 0)
        if max(self._widths[-5:]) == 1 or max(map(len, rows)) == 1:
            return _list_header([row[0] if row else "" for row in rows])
        # A column may have values only in its first rows.
        for at in self.top[: len(rows) - 1]:
            if len(rows[at]) > self.width:
                sparse = range(self.width, min(len(rows[at]), max(self._widths[-5:])))
                if any(_holds_values(rows[at + 1 :], c) for c in sparse) and self._heads(at):
                    return at, True
                break
        return first, False

    def is_regular(self, at: int) -> bool:
        """Whether a row is as wide as data, and has a value in each of the `valued` columns."""
        row = self._rows[at]
        cells = ((column, row[column]) for column in self.valued if row[column:])
        return len(row) >= min(self.width, 2) and all(
            _is_value(cell, column) or _is_gap(cell, column) for column, cell in cells
        )

    def is_above_units(self, at: int) -> bool:
        """Whether a row is a header with a row of units below it."""
        row, below = self._rows[at], self._rows[at + 1 :]
        if not below or len(row) < max(len(below[0]), self.width, 2) or any(map(is_amount, row)):
            return False
        return any(units_in(below[0], below[1:]) or ())

    def _has_gaps(self, at: int) -> bool:
        """Whether a row would be regular, but for empty cells and words such as TBD."""
        row = self._rows[at]
        cells = ((column, row[column]) for column in self.valued if row[column:])
        return (
            self._widths[at] >= self.width
            and any(row[:1])
            and all(not c or is_placeholder(c) or _is_value(c, column) for column, c in cells)
        )

    def _stands_in(self, row: list[str]) -> bool:
        """Whether a full row has a value, or a word such as TBD, in one of the `valued` columns."""
        cells = [row[column] for column in self.valued if row[column:]]
        filled = list(filter(None, cells))
        is_full = len(cells) == len(self.valued) and bool(filled) and bool(row[0])
        return is_full and all(is_amount(cell) or is_placeholder(cell) for cell in filled)

    def _heads(self, at: int) -> bool:
        """Whether a row has only words that could name the columns below it."""
        row, below = self._rows[at], self._rows[at + 1 :]
        if any(map(is_number, row)) or self._stands_in(row):
            return False
        recurs = {cell for other in below for cell in other[:2]}.intersection(filter(None, row[:2]))
        return not recurs and len(row) <= max(*self._widths[-5:], *map(len, below))

    def _names_roles(self, at: int) -> bool:
        """Whether a row is a header by its names, such as from and to, or node1 and node2."""
        rows = self._rows
        row, below = rows[at], {cell for other in rows[at + 1 :] for cell in other[:2]}
        if not at and len(rows) > 1 and names.usual_ends(row):
            return True
        if len(row) < min(self.width, 2) or below.intersection(filter(None, row[:2])):
            return False
        if names_roles(row):
            # One-letter names are as likely to be nodes, unless numbers stand below them.
            return bool(self.valued) or max(map(len, row)) > 1
        if at or any(map(is_number, row)):
            return False
        pair = names.numbered_pair(row)
        if pair and len(pair[0]) == 1:
            return bool(self.valued) and len(row) > 2
        return bool(pair and not any(cell.startswith(pair[0][:-1]) for cell in below))


def _is_value(cell: str, column: int) -> bool:
    """Whether a cell is an amount or an answer. In the first two columns, NO and 5mm are nodes."""
    if column < 2:
        return is_number(cell) or (not cell.isalnum() and is_amount(cell))
    return is_amount(cell) or is_answer(cell)


def _is_gap(cell: str, column: int) -> bool:
    """Whether a cell is a word such as TBD, beyond the two columns where NA may be a node."""
    return column > 1 and is_placeholder(cell)


def _holds_values(rows: list[list[str]], at: int) -> bool:
    """Whether a column has values, and nothing else but empty cells and words such as TBD."""
    filled = (cell for row in rows for cell in row[at : at + 1] if cell)
    cells = [cell for cell in filled if is_number(cell) or not _is_gap(cell, at)]
    return bool(cells) and all(_is_value(cell, at) for cell in cells)


def _list_header(cells: list[str]) -> tuple[int, bool]:
    """The title and the header of one column: a heading such as "name", or a word above codes."""
    for at, cell in enumerate(cells[:-1][:2]):
        if heads_nodes(cell) and not heads_nodes(cells[at + 1]) and (not at or " " in cells[0]):
            return at, True
    has_digits = [bool(re.search(r"\d", cell)) for cell in cells]
    return 0, len(cells) > 3 and not has_digits[0] and all(has_digits[1:])


def numbered_by_pandas(head: list[str], body: list[list[str]]) -> bool:
    """Whether a row is 0, 1, 2, … for columns with no names, and cannot well be an edge."""
    numbers = [cell for cell in head if not re.fullmatch(r"|level_\d", cell)]
    if not numbers or head[-len(numbers) :] != list(map(str, range(len(numbers)))):
        return False
    if len(numbers) < len(head):
        return all(row and row[0] for row in body)
    return len(head) > 1 and not any(is_number(cell) for row in body for cell in row[:2])


def _is_edge(row: list[str], ids: set[str]) -> bool:
    """Whether a row above the first regular one is an irregular edge, and not a title."""
    return len(row) >= 2 and (row[0] in ids or row[1] in ids or is_number(row[0]))


def is_pivot(down: list[str], across: list[str]) -> bool:
    """Whether row labels (`down`) and column labels (`across`) are those of a pivot table.

    They then name some of the same nodes, but not all, and not in the same order.
    """
    shared, aligned = len(set(down) & set(across)), sum(map(str.__eq__, down, across))
    fewest = min(len(down), len(across))
    differ = set(down) != set(across) and 2 * aligned < fewest
    return differ and shared > 0 and 3 * shared >= fewest and not names_roles(across)


def _is_matrix_header(head: list[str], body: list[list[str]]) -> bool:
    """Whether `head` is a matrix's header: it lists the labels that begin the rows of numbers."""
    if not head:
        return False
    firsts = [row[0] for row in body if row]
    cells = [cell for row in body[:5] for cell in row[1:20] if cell.strip("-")]
    # A matrix may be empty at its top, or have marks in place of numbers.
    if len(firsts) > 2 and firsts == head[1 : len(firsts) + 1] and set(head).isdisjoint(cells):
        return not is_number(head[0])
    if len(set(firsts)) < len(body) or 2 * sum(map(is_number, cells)) <= len(cells):
        return False
    # Where the rows begin with names, a row that has numbers is an edge with its values.
    is_edge = any(map(is_number, head)) and not any(map(is_number, firsts))
    if not (is_number(head[0]) or is_edge) and len(head) > 3 and is_pivot(firsts, head[1:]):
        return True
    # R leaves the corner out, and pandas leaves it blank.
    if all(len(row) == len(head) + 1 > 3 for row in body) or head[:1] == [""]:
        return len(set(firsts) & set(head)) >= max(2, len(firsts) - 1)
    if sum(not is_number(cell) for cell in head[1:]) > 1:
        return len(set(firsts) & set(head)) >= max(2, len(firsts) - 1) and len(head) > 2
    # Under a number in the corner, this would hold of any symmetric matrix with no labels.
    return len(firsts) > 2 and not is_number(head[0]) and firsts == head[1 : len(firsts) + 1]
