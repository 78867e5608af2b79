"""Reads adjacency and Laplacian matrices typed as a table, with or without labels."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from engine.files import names
from engine.files.objects import from_matrix, infer_distances
from engine.files.raw import RawNetwork, check_distinct
from engine.files.tables.header import is_pivot, names_roles
from engine.files.tables.labels import tidy_label
from engine.files.tables.table import Table
from engine.model.arrays import FloatArray
from engine.model.columns import Cells, Column, Notation, to_numbers
from engine.model.columns.headings import unit_in
from engine.model.errors import InputError
from engine.model.wording import Caution, counted, quoted

_MANY_COLUMNS = 6  # More numbers on a row than an edge list has.
_WIDE = 12
_PROBE = 200
_LONG = 10_000  # rows
_MATRIX_OR_EDGES = "Choose the format 'matrix' (--format matrix) or 'edges' (--format edges)."


def is_labelled_matrix(table: Table) -> bool:
    """Whether the header repeats the labels in the first column, and numbers fill the rest."""
    rows, width = table.frame.shape
    if not table.has_header or rows < 2 or width < 3:
        return False
    if rows > max(width, _LONG):  # Only a pivot is so long, and its top must look like one.
        top = table.frame.iloc[:_LONG, 0]
        if not top.is_unique or names_roles(_header(table)[1:]):
            return False
    labels = list(map(tidy_label, table.text(table.names[0])))
    repeated = len(set(labels) & set(_header(table)[1:]))
    square = rows < width and repeated >= max(2, rows - 1)
    if square and Column("", _corner(table, table.names[1:])).is_yes_or_no:
        return True
    return (square or _is_pivot(table, labels)) and _is_numeric(table, table.names[1:])


def _is_pivot(table: Table, labels: list[str]) -> bool:
    return len(set(labels)) == len(labels) and is_pivot(labels, _header(table)[1:])


def is_matrix(table: Table, links: bool) -> bool:
    """Whether a table with no known names is meant as a matrix, square or not.

    `links` says whether two of its columns give a plausible network.

    Raises:
        InputError: The table could as well be a list of edges.
    """
    rows, columns = len(table.frame), _number_columns(table)
    if rows < 2 or len(columns) < 2 or not _is_numeric(table, columns):
        return False
    block = np.nan_to_num(_numbers(table, columns[:_PROBE], _PROBE), posinf=0, neginf=0)
    if _first_row_numbers_columns(table, columns):
        block, rows = block[1:, : len(block) - 1], rows - 1
    binary = bool(np.isin(block, (0, 1)).all() and not block.all())
    if rows != len(columns):
        if links:
            return False
        sparse_ends = ((block[:, :2] == 0).mean(axis=0) >= 1 / 3).all()
        wide = len(columns) >= _WIDE and not table.has_header
        return len(columns) > 2 and (binary or wide or (len(columns) > 3 and bool(sparse_ends)))
    hollow, symmetric = not block.diagonal().any(), bool((block == block.T).all())
    if rows == 2:
        is_weight = block[0, 1] < 0 or block[0, 1] % 1 > 0 or len(table.names) > 2
        return symmetric and bool(is_weight) and (hollow or block[0, 0] == -block[0, 1])
    if links and rows >= _MANY_COLUMNS and not (hollow or symmetric):
        raise InputError(
            f"{quoted(table.name)} could be a {rows}×{rows} matrix or {rows} edges with other "
            f"columns. {_MATRIX_OR_EDGES}"
        )
    if rows >= _MANY_COLUMNS or binary or (symmetric and (rows > 3 or block.min() <= 0)):
        return True
    if hollow and len(table.names) == 3:
        raise InputError(
            f"{quoted(table.name)} could be a 3×3 matrix or three weighted edges. "
            + _MATRIX_OR_EDGES
        )
    return hollow


def read_matrix(table: Table) -> RawNetwork:
    """The network whose adjacency, Laplacian or distance matrix the table is."""
    labels = list(map(tidy_label, table.text(table.names[0])))
    raw = (
        _pivoted(table, labels) if table.has_header and _is_pivot(table, labels) else _square(table)
    )
    for place in (*table.header[:1], table.comments, table.name):
        infer_distances(raw, place)
    corner = table.header[0] if table.has_header and table.header[0] not in raw.ids else ""
    if names.find("sigma", [corner]) or names.find("variance", [corner]):
        raw.edge_columns = dict.fromkeys([corner], *raw.edge_columns.values())
    raw.edge_notations = dict.fromkeys(raw.edge_columns, Notation(unit_in(corner)))
    return raw


def _pivoted(table: Table, down: list[str]) -> RawNetwork:
    """Read a pivot table, whose row labels are `down`.

    Only the nodes that begin an edge have a row, and only those that end one have a column.
    """
    across = _header(table)[1:]
    check_distinct(across)
    labels = list(dict.fromkeys([*down, *across]))
    if "" in labels:
        raise InputError(f"A row or column of {quoted(table.name)} has no label. Fill it in.")
    cells = _numbers(table, table.names[1:])
    rows, columns = np.nonzero(np.nan_to_num(cells))
    place = {label: at for at, label in enumerate(labels)}
    ends = rows, np.array([place[label] for label in across])[columns]
    raw = from_matrix(sparse.coo_array((cells[rows, columns], ends), (len(labels),) * 2), labels)
    raw.notices.insert(
        0,
        Caution(
            f"Read as a pivot table: its {len(down):,} rows and {len(across):,} columns name "
            f"{len(labels):,} nodes. If it should be square, it is cut short or mislabelled."
        ),
    )
    return raw


def _square(table: Table) -> RawNetwork:
    columns = table.names[1:] if is_labelled_matrix(table) else _number_columns(table)
    skipped = int(_first_row_numbers_columns(table, columns))
    rows = len(table.frame) - skipped
    if rows != len(columns):
        raise InputError(
            f"{quoted(table.name)} reads as a matrix of {counted(rows, 'row')} and "
            f"{counted(len(columns), 'column')}, which is not square. Give one row and one column "
            "for each node or, if its rows are edges or points, choose the format 'edges' "
            "(--format edges) or 'points' (--format points)."
        )
    matrix = _numbers(table, columns)
    labels = [str(int(label)) for label in matrix[0]] if skipped else None
    matrix = matrix[skipped:]
    notices: list[str] = []
    if table.has_header:
        labels = _header(table)[-rows:]
    if len(columns) < len(table.names):
        across, labels = labels, list(map(tidy_label, table.text(table.names[0])))
        if across and set(across) == set(labels) and len(set(labels)) == rows:
            place = {label: at for at, label in enumerate(across)}
            matrix = matrix[:, [place[label] for label in labels]]
        elif across:
            labels = _one_set_of_labels(table, labels, across, notices)
    if labels and "" in labels:
        raise InputError(f"A row or column of {quoted(table.name)} has no label. Fill it in.")
    check_distinct(labels or [])
    blank = np.isnan(matrix)
    if empty := int(blank.sum() - blank.diagonal().sum()):
        notices.append(f"Read {counted(empty, 'empty cell')} as no edge.")
    raw = from_matrix(np.where(blank, 0, matrix), labels)
    numbered = "" if labels else ", with nodes numbered from 0"
    raw.notices[:0] = [f"Read as a {rows:,}×{rows:,} matrix{numbered}.", *notices]
    sources = raw.sources
    raw.line_of = lambda edge: table.where(int(sources[edge]) + skipped)
    return raw


def _one_set_of_labels(
    table: Table, down: list[str], across: list[str], notices: list[str]
) -> list[str]:
    """The labels of a matrix whose rows and columns are named differently."""
    check_distinct(down)
    if down in _row_numberings(len(down)):
        notices.append("The nodes are named by the header, and the first column counts the rows.")
        return across
    # R writes "Ann Lee" as Ann.Lee and 7 as X7 above a column, and V1, V2, … for no name.
    pairs = zip(map(_letters, down), map(_letters, across), strict=True)
    alike = [column in (row, f"x{row}") for row, column in pairs]
    if all(alike) or [name.lstrip("VX") for name in across] in _row_numberings(len(down)):
        notices.append(
            Caution("The nodes are named by the first column, where the header differs.")
        )
        return down
    at = alike.index(False)
    raise InputError(
        f"In {quoted(table.name)}, {table.where(at)} is for {quoted(down[at])}, but its column is "
        f"for {quoted(across[at])}. Give the rows and the columns of a matrix the same labels."
    )


def _letters(label: str) -> str:
    return "".join(filter(str.isalnum, label.casefold()))


def _row_numberings(count: int) -> list[list[str]]:
    """The two ways to number `count` rows, from 0 and from 1, as text."""
    return [list(map(str, range(first, first + count))) for first in (0, 1)]


def _header(table: Table) -> list[str]:
    return list(map(tidy_label, table.header))


def _number_columns(table: Table) -> list[str]:
    """The columns apart from a first one of labels: text, untitled, or a count of the rows."""
    first, rows = table.names[0], len(table.frame)
    labelled = not _is_numeric(table, [first]) or (table.has_header and not table.header[0])
    if not labelled and len(table.names) == rows + 1 > 3:
        labelled = list(table.text(first)) in _row_numberings(rows) or bool(
            table.has_header and names.find("id", [first])
        )
    return table.names[1:] if labelled else table.names


def _first_row_numbers_columns(table: Table, columns: list[str]) -> bool:
    """Whether the first row is 0, 1, 2, … above a square, as pandas saves an array."""
    if table.has_header or columns != table.names or not len(table.frame) - 1 == len(columns) > 2:
        return False
    steps = _numbers(table, columns, 1)[0] - np.arange(len(columns))
    return bool((steps == 0).all() or (steps == 1).all())


def _is_numeric(table: Table, columns: list[str]) -> bool:
    """Whether most cells of these columns are numbers, so that any text among them is a mistake."""
    parsed = [to_numbers(cell) for cell in _corner(table, columns).reshape(-1, 1)]
    return sum(cell.usable for cell in parsed) > 2 * sum(bool(cell.fault) for cell in parsed)


def _corner(table: Table, columns: list[str]) -> Cells:
    """The first cells of these columns, past any rows and columns that are empty."""
    part = table.frame[columns[:_WIDE]].iloc[:_WIDE]
    if part.isna().all(axis=None):
        part = table.frame[columns].dropna(how="all").iloc[:_WIDE].dropna(axis=1, how="all")
    return part.iloc[:, :_WIDE].astype("string").to_numpy(dtype=object, na_value="").ravel()


def _numbers(table: Table, columns: list[str], rows: int | None = None) -> FloatArray:
    """The cells of some columns as numbers. Text raises an InputError.

    With `rows`, only that many are read, and text is left to be reported later.
    """
    part = table.frame[columns].iloc[:rows]
    if all(dtype.kind in "iuf" for dtype in part.dtypes):
        return part.to_numpy(dtype=np.float64, na_value=np.nan)
    # One column of text, so that a comma means the same in every cell.
    parsed = to_numbers(cells := part.astype("string").to_numpy(dtype=object, na_value="").ravel())
    if parsed.fault and rows is None and (marks := Column("", cells)).is_yes_or_no:
        parsed = marks.answers
    if parsed.fault and rows is None:
        row, column = divmod(parsed.fault[0], len(columns))
        raise InputError(
            f"In {quoted(table.name)}, {table.where(row)} has {parsed.fault[1]}, under "
            f"{quoted(columns[column])}. Put a plain number there, or 0 for no edge."
        )
    return parsed.values.reshape(part.shape)
