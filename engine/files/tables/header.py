"""Decides which of the first rows of a table are its title and its header."""

from __future__ import annotations

import re
from statistics import mode

import pandas as pd

from engine.files import names
from engine.files.numbers import is_number
from engine.files.tables.labels import pair_mark

LONGEST_TITLE = 20
_ENOUGH_ROWS = 20
_FAILED = re.compile(r"NaN|nan|n/a|N/A|#[A-Z/0]+[!?]?")  # in place of a number, and never a name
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
    if names.find("label", first[:1]) or len(names.matching("kind of node", first)) >= 2:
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


def find_header(rows: list[list[str]], full_width: int) -> tuple[int, bool]:
    """How many rows of title there are, and whether a header follows them.

    `full_width` is the number of cells in a row of data, counting empty ones at its end.
    """
    for at in range(min(len(rows) - 2, LONGEST_TITLE)):
        if _is_matrix_header(rows[at], rows[at + 1 :]):
            return at, True
        if any(map(is_number, rows[at][1:])):
            break
    if len(rows) > 1 and _numbered_by_pandas(rows[0], rows[1:]):
        return 0, True
    lower = rows[len(rows) // 2 :]
    width = mode(map(len, lower))
    firsts = [row[0] for row in rows if row]
    if len(rows[0]) >= width and pair_mark(firsts[1:]) and not pair_mark(firsts):
        return 0, True
    filled = ([row[at] for row in lower if row[at:] and row[at]] for at in range(width))
    numeric = [at for at, cells in enumerate(filled) if cells and all(map(is_number, cells))]

    def is_data(row: list[str]) -> bool:
        cells = (row[at] for at in numeric if row[at:])
        return len(row) >= min(width, 2) and all(
            is_number(c) or _FAILED.fullmatch(c) for c in cells
        )

    def is_header(at: int) -> bool:
        row, below = rows[at], {cell for other in rows[at + 1 :] for cell in other[:2]}
        if not at and len(rows) > 1 and names.usual_ends(row):
            return True
        if len(row) < min(width, 2) or below.intersection(filter(None, row[:2])):
            return False
        if names_roles(row):
            # One-letter names are as likely to be nodes, unless numbers stand below them.
            return bool(numeric) or max(map(len, row)) > 1
        if at or any(map(is_number, row)):
            return False
        pair = names.numbered_pair(row)
        if pair and len(pair[0]) == 1:
            return bool(numeric) and len(row) > 2
        return bool(pair and not any(cell.startswith(pair[0][:-1]) for cell in below))

    top = range(min(len(rows), LONGEST_TITLE))
    if numeric:
        first = next((at for at in top if is_data(rows[at]) and rows[at][numeric[0] :]), 0)
        # A row with any number in it is data, however faulty, once a header has been passed.
        for at in reversed(range(max(first, 1))):
            if is_header(at):
                return at, True
        above = rows[first - 1] if first else []
        if len(above) >= width - (width > 2) and not any(map(is_number, above)):
            recurs = {cell for row in rows[first:] for cell in row[:2]}.intersection(above[:2])
            if not recurs and len(above) <= max(full_width, *map(len, rows[first:])):
                return first - 1, True
        ids = {cell for row in rows[first:] for cell in row[:2]}
        return next((at for at in range(first) if _is_edge(rows[at], ids)), first), False
    for at in top:
        if is_header(at) or "id" in map(names.words, rows[at][:1]):
            return at, True
    return next((at for at in top if is_data(rows[at])), 0), False


def _numbered_by_pandas(head: list[str], body: list[list[str]]) -> bool:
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
    if len(set(firsts)) < len(body) or 2 * sum(map(is_number, cells)) <= len(cells):
        return False
    if not is_number(head[0]) and len(head) > 3 and is_pivot(firsts, head[1:]):
        return True
    # R leaves the corner out, and pandas leaves it blank.
    if all(len(row) == len(head) + 1 > 3 for row in body) or head[:1] == [""]:
        return len(set(firsts) & set(head)) >= max(2, len(firsts) - 1)
    if sum(not is_number(cell) for cell in head[1:]) > 1:
        return len(set(firsts) & set(head)) >= max(2, len(firsts) - 1) and len(head) > 2
    # Under a number in the corner, this would hold of any symmetric matrix with no labels.
    return len(firsts) > 2 and not is_number(head[0]) and firsts == head[1 : len(firsts) + 1]
