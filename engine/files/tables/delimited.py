"""Parses text with separators, such as CSV, into a `Table`."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from engine.files.content import Content
from engine.files.names import pick
from engine.files.raw import Options
from engine.files.tables import cells
from engine.files.tables.dialect import SPACES, Dialect, is_marked_name, sniff
from engine.files.tables.header import first_row_is_header
from engine.files.tables.non_data_rows import data_rows
from engine.files.tables.table import Table, column_names
from engine.model.columns import is_number
from engine.model.errors import InputError
from engine.model.wording import Caution, counted, quoted

_COMMENT_LINE = re.compile(r"(?m)^[ \t]*(?:#|%|//|```|\|[-:| ]*---).*")
_MARKED_LABEL = re.compile(r"\s*(#|%|//)\S")
_FIRST_ROW = re.compile(r'((?:(?<![^,;\t])"[^"]*+"|[^"\n])*+)\n')
_LONGEST_HEADER = 10_000  # characters
_END_COMMENT = re.compile(r"(?m)(?<=\d)[ \t]+# .*")


def parse(
    content: Content,
    options: Options,
    separator: str | None = None,
    is_node: Callable[[str], bool] | None = None,
) -> Table:
    """The table in a text file. For a node table, `is_node` settles whether there is a header."""
    content.text = _with_unwrapped_header(content.text)
    dialect = sniff(content, separator, options.header, is_node)
    above = content.text[: dialect.start]
    body = _without_comments(content.text[dialect.start :], dialect).encode()
    first_line = above.count("\n") + 1
    frame = cells.read_cells(body, dialect, content.name, first_line)
    frame.index += first_line
    frame = frame[frame.notna().any(axis=1)] if frame[0].hasnans else frame
    if options.header is None and not (dialect.header or is_node) and len(frame) > 1:
        is_header, notices = _judge_first_row(frame, options)
        if is_header:
            table = parse(content, replace(options, header=True), separator)
            table.notices += notices
            return table
        dialect.notices += notices
    frame = data_rows(frame, dialect)
    if frame.empty:
        raise InputError(f"{quoted(content.name)} has no rows of data. Choose another file.")
    header = dialect.header or []
    named = {at for at, name in enumerate(header) if name}
    filled = [at for at in range(frame.shape[1]) if at in named or frame[at].notna().any()]
    if header and filled[-1] >= len(header):
        # Between commas, a cell too many is more often half of a number with a decimal comma.
        from_r = dialect.separator != "," or body.startswith(b'"')
        header = _header_with_row_names(header, frame, filled[-1] + 1, content.name, from_r)
    names = column_names(header[at] if header else "" for at in filled)
    frame = frame[filled].set_axis(names, axis=1)
    plain_integers = any(frame.dtypes == np.int64) and not cells.has_padded_numbers(body)

    def retype(name: str) -> pd.Series:
        column = frame[name]
        if column.dtype == np.int64 and plain_integers:
            return column
        if pd.api.types.infer_dtype(column) == "string":
            return column
        at = filled[names.index(name)]
        return cells.read_text(body, dialect, [at], None)[at].iloc[frame.index - first_line]

    def top(rows: int, width: int) -> pd.DataFrame:
        lines = frame.index[:rows] - first_line
        return cells.read_text(body, dialect, filled[:width], lines[-1] + 1).iloc[lines]

    typed = [header[at] for at in filled] if header else []
    table = Table(frame, content.name, typed, retype, top, above, notices=dialect.notices)
    units = dict(enumerate(dialect.units))
    table.units = {name: units[at] for name, at in zip(names, filled, strict=True) if units.get(at)}
    table.separator = dialect.separator
    table.stated_mark = options.stated_mark
    return table


def _with_unwrapped_header(text: str) -> str:
    """The text with a first row of wrapped headings on one line. Later lines keep their numbers."""
    found = _FIRST_ROW.match(text, 0, _LONGEST_HEADER)
    if found is None or "\n" not in (row := found[1]):
        return text
    wrapped = [cell for cell in re.findall(r'"[^"]*"', row) if "\n" in cell]
    has_data = any(map(is_number, re.split(r"[,;\t]", row)))
    if has_data or any(cell in text[found.end() :] for cell in wrapped):
        return text
    return re.sub(r" *\n *", " ", row) + "\n" * row.count("\n") + text[len(row) :]


def parse_rows(rows: list[list[str]], name: str, options: Options) -> Table:
    """The table in the cells of a sheet, found as it would be in the sheet saved as text."""
    table = parse(as_csv(rows, name), options, ",")
    table.unit = "row"
    return table


def as_csv(rows: list[list[str]], name: str) -> Content:
    """Rows of cells as a CSV file. A row that begins like #3 is quoted, so as to be no comment."""
    text = io.StringIO()
    plain = csv.writer(text, lineterminator="\n")
    in_quotes = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_ALL)
    for row in rows:
        is_marked = row and _MARKED_LABEL.match(row[0]) and any(row[1:])
        (in_quotes if is_marked else plain).writerow(" ".join(cell.splitlines()) for cell in row)
    return Content(text.getvalue().encode(errors="replace"), name)


def _judge_first_row(frame: pd.DataFrame, options: Options) -> tuple[bool, list[str]]:
    """Whether the first row is a header after all, judged by the whole table, and any warning."""
    first = frame.iloc[0].dropna().astype(str).tolist()
    asked = [name for name in (options.columns or {}).values() if not is_number(name)]
    if asked and all(pick(name, first) for name in asked):
        return True, []
    is_header, shown = first_row_is_header(frame), quoted(", ".join(first))
    if is_header is None:
        return False, [
            Caution(
                f"Read {shown} as data, though no other row has those names. If it names the "
                "columns, say that there is a header (--header)."
            )
        ]
    notice = Caution(
        f"Read {shown} as a header, since no other row has those names. If it is an edge, say "
        "that there is no header (--no-header)."
    )
    return is_header, [notice] if is_header else []


def _without_comments(body: str, dialect: Dialect) -> str:
    """The same lines, with comments blanked so that the others keep their numbers."""
    # A search for one character is much the quicker.
    if not any(mark[0] in body and mark in body for mark in ("#", "%", "//", "```", "|")):
        return body
    kept = skipped = 0

    def blank(line: re.Match[str]) -> str:
        nonlocal kept, skipped
        is_row = dialect.marked_names and is_marked_name(line[0], dialect.separator, dialect.width)
        kept, skipped = kept + is_row, skipped + (not is_row)
        return line[0] if is_row else ""

    body = _COMMENT_LINE.sub(blank, body)
    if kept:
        dialect.notices.append(
            Caution(
                f"Read {counted(kept, 'line')} beginning with # or % as data. A comment needs a "
                "space after that mark."
            )
        )
    if skipped:
        dialect.notices.append(f"Skipped {counted(skipped, 'comment line')} among the rows.")
    return _END_COMMENT.sub("", body) if dialect.separator == SPACES else body


def _header_with_row_names(
    header: list[str], frame: pd.DataFrame, width: int, name: str, from_r: bool
) -> list[str]:
    """The header with a blank name put first, for a table whose row names R saved with no name.

    Raises an InputError if the rows are wider than the header for any other reason.
    """
    extra = frame.iloc[:, len(header) :].notna().any(axis=1)
    if from_r and width == len(header) + 1 and extra.all() and frame[0].is_unique:
        return ["", *header]
    raise cells.too_many_cells(name, int(frame.index[extra][0]))
