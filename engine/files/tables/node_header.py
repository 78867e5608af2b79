"""Finds the header of a node table in the light of its network, whose nodes mark the data."""

from __future__ import annotations

import re
from collections.abc import Callable

from engine.files import names
from engine.files.tables.cell_kinds import is_amount, is_answer, is_placeholder
from engine.files.tables.header import LONGEST_TITLE, names_roles, numbered_by_pandas
from engine.files.tables.name_lists import heads_nodes
from engine.files.tables.unit_row import units_in
from engine.model.columns.headings import says_money

KEYS_TRIED = 20  # columns


def heads_values(name: str) -> bool:
    """Whether a column's name says that it holds values, such as prices or errors, and no ids."""
    known = names.weight_candidates([name]) or names.find("of a node", [name])
    return bool(known or says_money(name) or "eligible" in names.words(name))


def find_node_header(
    rows: list[list[str]], is_node: Callable[[str], bool], guess: tuple[int, bool]
) -> tuple[int, bool]:
    """How many rows of title a node table has, and whether a header follows them.

    The first row that names a node is data. Of the rows above it, the one most like a header is
    the header; others may be a title, or nodes that the table adds. `guess` is the answer from the
    cells alone, which stands where the network tells nothing.
    """
    title, has_header = guess
    columns = range(min(max(map(len, rows)), KEYS_TRIED))
    matches = [{row[at] for row in rows if row[at:] and is_node(row[at])} for at in columns]
    if not any(matches) or numbered_by_pandas(rows[0], rows[1:]):
        return guess
    key = max(columns, key=lambda at: len(matches[at]))
    keys = [row[key] if row[key:] else "" for row in rows]
    first = next(at for at, cell in enumerate(keys) if cell in matches[key])
    if has_header and title >= first and heads_nodes(keys[title]):
        return guess  # The title is a node's name.
    if heads_nodes(keys[first]) and keys[first] in keys[first + 1 :]:
        return first, True  # A node is called "name", as its column is.
    are_coded = all(re.search(r"\d", cell) for cell in matches[key])
    width = min(2, max(map(len, rows[first:])))

    def could_be_header(at: int) -> bool:
        row = rows[at]
        if len(row) < width or (at and units_in(row, rows[first:]) is not None):
            return False
        if heads_nodes(keys[at]):
            return True
        values = row[key + 1 :]
        if any(map(is_amount, row)) or any(map(is_answer, values)):
            return False
        return not (any(map(is_placeholder, values)) or (are_coded and re.search(r"\d", keys[at])))

    def likeness(at: int) -> tuple[bool, bool, bool, bool, int]:
        row = rows[at]
        recurs = any(
            a == b != "" for other in rows[first:] for a, b in zip(row, other, strict=False)
        )
        is_full = len(row) >= max(map(len, rows[first:]))
        named = heads_nodes(keys[at]) or names_roles(row)
        return is_full, named, any(map(heads_values, row[:KEYS_TRIED])), not recurs, at

    if headers := list(filter(could_be_header, range(min(first, LONGEST_TITLE)))):
        return max(headers, key=likeness), True
    return min(title, first), False
