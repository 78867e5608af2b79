"""Reads the network in a workbook, choosing the sheet of edges and any sheet of nodes."""

from __future__ import annotations

from itertools import islice

from engine.files import names, parts
from engine.files.content import Content
from engine.files.raw import Options, RawNetwork
from engine.files.tables import reader
from engine.files.tables.delimited import as_csv
from engine.files.workbooks.cells import Sheet, sheets
from engine.model.errors import InputError
from engine.model.wording import Caution, quoted

_HEADER_ROWS, _HEADER_CELLS = 10, 100


def read(content: Content, options: Options) -> RawNetwork:
    """Read the sheet that is asked for or else the likeliest, and note any sheet of nodes."""
    book = sheets(content)
    shown = _visible(book)
    if options.sheet is None:
        built = {name: sheet for name, sheet in shown.items() if not parts.says_candidates(name)}
        chosen, raw = _likeliest(built or shown, content.name, options)
    else:
        chosen = parts.require(options.sheet, book, "sheet with cells called", content.name)
        raw = _network(book, chosen, content.name, options)
    if len(book) > 1:
        raw.notices.insert(0, parts.notice(chosen, book, "sheet"))
    node_sheets = _node_sheets({name: shown[name] for name in shown if name != chosen})
    if raw.sources.size and len(node_sheets) == 1:
        raw.node_tables.append(("sheet", as_csv(book[node_sheets[0]].rows, node_sheets[0])))
    raw.format, raw.sheets, raw.sheet = "workbook", tuple(book), chosen
    return raw


def node_table(content: Content) -> Content:
    """The sheet that describes nodes, or else the first, as CSV."""
    shown = _visible(sheets(content))
    chosen = (_node_sheets(shown) or list(shown))[0]
    table = as_csv(shown[chosen].rows, content.name)
    if len(shown) > 1:
        table.notices.append(f"The node table is the sheet {quoted(chosen)}.")
    return table


def _visible(book: dict[str, Sheet]) -> dict[str, Sheet]:
    """The sheets that are not hidden, or all of them if all are hidden."""
    return {name: sheet for name, sheet in book.items() if not sheet.hidden} or book


def _network(book: dict[str, Sheet], sheet: str, file: str, options: Options) -> RawNetwork:
    return reader.from_rows(book[sheet].rows, f"{file}/{sheet}" if len(book) > 1 else file, options)


def _likeliest(book: dict[str, Sheet], file: str, options: Options) -> tuple[str, RawNetwork]:
    """The name of the sheet that most likely holds the network, and that network.

    This is the first sheet whose name or header suggests edges, or else the one with most rows.
    """
    headed = [name for name in book if _has_ends(book[name])]
    node_sheets = _node_sheets(book)
    named = list(filter(parts.says_edges, book))
    # A sheet of demands has sources and targets too, so a name counts for more than a header.
    filled = [name for name in named if len(_headers(book[name])) > 2]
    declared = [name for name in named if name in headed] or filled or headed or named
    if options.format == "points":
        declared = node_sheets
    if declared:
        raw = _network(book, declared[0], file, options)
        if headed and declared is filled:
            said = f"The sheet {quoted(headed[0])} has sources and targets too, and is not used."
            raw.notices.append(Caution(said))
        return declared[0], raw
    # A sheet of notes often has two columns, and would pass for a few edges.
    chosen = max(book, key=lambda n: (n not in node_sheets, sum(map(_is_data, book[n].rows))))
    if node_sheets and not any(map(_is_data, book[chosen].rows)):
        chosen = node_sheets[0]
    try:
        return chosen, _network(book, chosen, file, options)
    except InputError as error:
        if others := parts.listed([name for name in book if name != chosen], "or"):
            error.args = (
                f"{error} If the network is in {others}, name it as the sheet (--sheet).",
            )
        raise


def _is_data(row: list[str]) -> bool:
    return len(row) - row.count("") > 1


def _headers(sheet: Sheet) -> list[list[str]]:
    """The first rows of a sheet that have several cells, any of which could be its header."""
    rows = islice(filter(_is_data, sheet.rows), _HEADER_ROWS)
    return [row[:_HEADER_CELLS] for row in rows]


def _has_ends(sheet: Sheet) -> bool:
    return any(
        (pair := names.find_pair("source", "target", row)) and min(map(len, pair)) > 1
        for row in _headers(sheet)
    )


def _node_sheets(book: dict[str, Sheet]) -> list[str]:
    """The names of the sheets whose name or header suggests a node table."""
    others = [name for name in book if not parts.says_edges(name) and not _has_ends(book[name])]
    return list(filter(parts.says_nodes, others)) or [
        name for name in others if any(map(_describes_nodes, _headers(book[name])[:3]))
    ]


def _describes_nodes(header: list[str]) -> bool:
    is_described = names.coordinates(header) or names.find_pair("id", "label", header)
    return bool(is_described) and not names.numbered_pair(header)
