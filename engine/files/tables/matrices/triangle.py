"""Reads one triangle of a symmetric matrix with no labels: padded with blank cells, or ragged."""

from __future__ import annotations

import numpy as np

from engine.files.content import data_lines
from engine.files.objects import from_matrix, infer_distances
from engine.files.raw import RawNetwork
from engine.model.columns import is_number, to_numbers
from engine.model.errors import InputError
from engine.model.network import check_size
from engine.model.wording import Caution, quoted

_PROBE, _LONGEST_TITLE = 5, 20  # rows
_MOST_CELLS = 50_000_000


def in_text(text: str, name: str) -> RawNetwork | None:
    """The network in a text that is one triangle of a matrix, or None for any other text."""
    top = data_lines(text[:200_000])[:_LONGEST_TITLE]
    separator = next((mark for mark in "\t;," if any(mark in line for line in top[-3:])), None)

    def cells(lines: list[str]) -> list[list[str]]:
        return [[cell.strip(' "') for cell in line.split(separator)] for line in lines]

    return in_cells(cells(data_lines(text)), name) if _is_triangle(cells(top)) else None


def in_cells(rows: list[list[str]], name: str) -> RawNetwork | None:
    """The network in rows of cells that are one triangle of a matrix, or None for other rows.

    A blank first row or column may have been trimmed from a sheet.
    """
    above = _title_rows(rows)
    if (
        not _is_triangle(rows[: above + _LONGEST_TITLE])
        or len(rows) * max(map(len, rows)) > _MOST_CELLS
    ):
        return None
    places = [(i, j) for i, row in enumerate(rows[above:]) for j, cell in enumerate(row) if cell]
    numbers = to_numbers(np.array([rows[above + i][j] for i, j in places], dtype=object))
    if numbers.fault:
        return None
    i, j = np.array(places).T
    lengths = np.bincount(i)
    if (np.diff(lengths) == -1).all() and (j < lengths[i]).all():  # Each row has slid to the left.
        j = j + i
    if (j > i).any() and (j < i).any():
        return None
    upper, on_diagonal = bool((j > i).any()), numbers.values[i == j]
    ones = len(on_diagonal) > 2 and (on_diagonal == 1).all() and (numbers.values % 1).any()
    # With weights on what would be its diagonal, a triangle was saved without one.
    shifted = on_diagonal.any() and not ones
    i, j = (i, j + shifted) if upper else (i + shifted, j)
    size = int(max(i.max(), j.max())) + 1
    check_size(size)
    if size * size > _MOST_CELLS:
        raise InputError(f"{quoted(name)} is too large a triangle. Save it as a list of edges.")
    matrix = np.zeros((size, size))
    matrix[i, j] = numbers.values
    raw = from_matrix(matrix)
    raw.name = name
    for row in rows[:above]:
        infer_distances(raw, " ".join(row))
    infer_distances(raw, name)
    raw.notices.insert(
        0,
        Caution(
            f"Read as one triangle of a {size:,}×{size:,} "
            f"matrix{', without its diagonal' * bool(shifted)}, "
            "with nodes numbered from 0."
        ),
    )
    return raw


def _title_rows(rows: list[list[str]]) -> int:
    """How many rows at the top are blank, or have words in their first cell alone."""
    texts = (at for at, row in enumerate(rows) if any(row[1:]) or any(map(is_number, row[:1])))
    return next(texts, 0)


def _is_triangle(top: list[list[str]]) -> bool:
    """Whether the first rows are numbers in the shape of a staircase, as no list of edges is."""
    rows = [row for row in top[_title_rows(top) :] if any(row)][:_PROBE]
    if len(rows) < 3 or not all(is_number(cell) for row in rows for cell in row if cell):
        return False
    spans = [[at for at, cell in enumerate(row) if cell] for row in rows]
    counts = [len(span) for span in spans]
    return (
        all(span[0] >= at for at, span in enumerate(spans))
        or (all(span[-1] <= at for at, span in enumerate(spans)) and spans[-1][-1] > 1)
        or counts == list(range(counts[0], counts[0] - len(rows), -1))
    )
