"""Reads adjacency lists: on each line a node, then its neighbours."""

from __future__ import annotations

import csv
import re
from unicodedata import normalize

from engine.files import names
from engine.files.content import Content, data_lines, unpadded
from engine.files.graphs.common import invalid
from engine.files.raw import Options, RawNetwork, from_records
from engine.files.tables import arrows
from engine.model.columns import is_number
from engine.model.errors import InputError
from engine.model.wording import Caution, counted, quoted

_PROBE = 16_384
_LONGEST_TITLE = 6
_ARROWS = frozenset(arrows.ARROWS)
_HEAD = re.compile(r"\s*([^:,;\t]+?)\s*(?::(?=[\s\[]|$)|->(?=\s))(.*)")
_END_COMMENT = re.compile(r'(?m)(?<=[ \t])#( [^"\n]*)?$')
_HEADING = re.compile(r"(?i).*(neighbou?rs|neighbou?r ?_?\d+|adjacen(t|cy)\b.*|connections)")


def matches(content: Content) -> bool:
    """Whether a file is an adjacency list, and not a list of edges with weights.

    Each node must begin only one line, and what follows it must not read as one neighbour and a
    weight.
    """
    if _has_a_link_on_each_line(content.text):
        return False
    whole = len(content.text) <= _PROBE
    rows, marked = _rows(content.text if whole else content.text[:_PROBE].rpartition("\n")[0])
    if rows[1:] and len(rows[0]) > 1 and _has_table_header(rows):
        return False
    rows = _without_title(rows)
    lists = {row[0]: set(row[1:]) for row in rows}
    if len(lists) < max(len(rows), 2) or any("{" in cell for row in rows for cell in row[:3]):
        return False
    if marked or content.name.lower().endswith(".adjlist"):
        return all(len(row) - 1 == len(lists[row[0]]) for row in rows)
    later = [cell for row in rows for cell in row[2:]]
    if not later or any(is_number(cell) and not cell.isdigit() for cell in later):
        return False
    if any(len(set(row)) < len(row) or "" in row for row in rows):
        return False
    pairs = [(node, other) for node in lists for other in lists[node] if other in lists]
    closed = len(pairs) == sum(map(len, lists.values()))
    if min(len(lists), len(pairs)) > 3 and all(node in lists[other] for node, other in pairs):
        return closed or not whole
    ends = {cell for row in rows for cell in row[:2]}
    if whole and 2 * sum(cell in ends for cell in later) <= len(later):
        return False
    # Pairs of which some have a weight are ragged too, so two lengths of row prove nothing.
    lengths = {len(row) for row in rows}
    named = whole and not any(map(is_number, later))
    return len(lengths - {1}) > 2 or (named and len(lengths) > 1) or (closed and len(lengths) > 2)


def read(content: Content, options: Options) -> RawNetwork:
    """Read an adjacency list as a graph with no weights."""
    every, _ = _rows(content.text)
    if not (rows := _without_title(every)):
        raise invalid(content, "as an adjacency list", None, "it has no rows")
    if chain := next((row for row in rows if not _ARROWS.isdisjoint(row)), None):
        raise InputError(
            f"In {quoted(content.name)}, the line of {quoted(chain[0])} has more than one arrow, "
            "so it could be a path or a list of neighbours. Put one link on each line."
        )
    raw = from_records(
        "adjacency",
        [(node, {}) for node in dict.fromkeys(row[0] for row in rows)],
        [(row[0], other, {}) for row in rows for other in row[1:] if other],
    )
    raw.notices = []
    if title := len(every) - len(rows):
        said = f"Skipped {counted(title, 'line')} above the list, from {quoted(every[0][0])}."
        raw.notices.append(Caution(said))
    if options.format is None:
        said = f"Read each line as a node and its neighbours, as in {quoted(' '.join(rows[0]))}."
        other = " If each is one edge, set the format to edges (--format edges)."
        raw.notices.append(Caution(said + other * all(row[1:] for row in rows)))
    return raw


def _rows(text: str) -> tuple[list[list[str]], bool]:
    """The cells of each line, and whether a colon, arrow or heading marks them as neighbours."""
    text = _END_COMMENT.sub("", text) if "#" in text else text
    lines = unpadded(data_lines(text if text.isascii() else normalize("NFC", text)))
    heads = [_HEAD.fullmatch(line) for line in lines]
    if any(heads[1:]) and all(heads[1:]):
        rows = [[head[1].strip("\"'"), *_neighbours(head[2])] for head in heads if head]
        return rows, "->" not in text or any(row[2:] for row in rows)
    usual = (mark for mark in "\t;,|" if 2 * sum(mark in line for line in lines) > len(lines))
    separator = next(usual, " ")
    rows = [row for line in lines if (row := _cells(line, separator))]
    if len(rows) < 2 or not rows[0][1:] or not all(map(_HEADING.fullmatch, rows[0][1:])):
        return rows, False
    if max(map(len, rows)) == 2:  # The list is one cell.
        mark = next((mark for mark in ",;|" if any(mark in row[-1] for row in rows)), " ")
        rows = [[row[0], *_cells("".join(row[1:]).strip("[]{}"), mark)] for row in rows]
    longer = any(row[2:] for row in rows[1:])
    return rows[longer:], longer


def _has_a_link_on_each_line(text: str) -> bool:
    """Whether the lines are links such as "a -> b 2". In "1 -> 2 3", the 3 may be a neighbour."""
    links = arrows.first_links(text)
    ends = {end for link in links for end in (link.left, link.right)}
    after = [re.findall(r"[^\s,;]+", link.numbers) for link in links]
    numbers = [number for row in after for number in row]
    if not all(map(str.isdigit, [*ends, *numbers])):
        return True
    return (
        bool(links)
        and max(map(len, after)) < 2
        and 2 * sum(n in ends for n in numbers) < len(numbers)
    )


def _has_table_header(rows: list[list[str]]) -> bool:
    """Whether the first row is a header: it names the ends or a weight, and none of it recurs."""
    first, others = rows[0], {cell for row in rows[1:] for cell in row}
    roles = names.find_pair("source", "target", first) or names.numbered_pair(first)
    return bool(roles or names.weight_candidates(first)) and others.isdisjoint(first)


def _without_title(rows: list[list[str]]) -> list[list[str]]:
    """The rows below any title, which is a line of several words that no later line has.

    One word alone is not a title, since it may be an isolated node.
    """
    for at, row in enumerate(rows[:_LONGEST_TITLE]):
        others = {cell for other in rows[at + 1 :] for cell in other}
        words = len(row) > 1 and not is_number(row[0]) and is_number(rows[-1][0])
        if not (words or " " in row[0]) or others.intersection(row):
            return rows[at:]
    return rows


def _neighbours(text: str) -> list[str]:
    return _cells(text.strip(" []{},"), next((mark for mark in ",;\t" if mark in text), " "))


def _cells(line: str, mark: str) -> list[str]:
    try:
        cells = next(csv.reader([line.replace("\t", mark)], delimiter=mark, skipinitialspace=True))
    except csv.Error:
        cells = line.split(mark)
    cells = [cell.strip(" '") for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells
