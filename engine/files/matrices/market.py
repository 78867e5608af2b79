"""Reads Matrix Market, even with the broken headers of Network Repository that SciPy misreads."""

from __future__ import annotations

import io
import re
from dataclasses import dataclass
from itertools import islice

import numpy as np
from scipy import sparse

from engine.files.content import Content
from engine.files.objects import check_square, from_matrix
from engine.files.raw import Options, RawNetwork
from engine.model.arrays import FloatArray
from engine.model.errors import InputError
from engine.model.network import check_size
from engine.model.wording import Caution, counted, quoted

_BANNER = re.compile(r"(?im)^[ \t]*%*[ \t]*MatrixMarket\b(.*)")
_DATA_LINE = re.compile(r"(?im)^[ \t]*(?!MatrixMarket)([^%#\s][^%#\n]*)")
_COMMENTED_SIZE = re.compile(r"(?m)^%+[ \t]*(\d{1,18})[ \t]+(\d{1,18})[ \t]+(\d{1,18})[ \t]*$")
_COUNT = re.compile(r"[0-9]{1,18}")
_NUMBER = re.compile(r"(?ai)[-+]?((\d+(\.\d*)?|\.\d+)([ed][-+]?\d+)?|nan|inf(inity)?)")


@dataclass
class _Body:
    """The lines of numbers, which begin at `start` in the text."""

    content: Content
    start: int

    def numbers(self) -> FloatArray:
        text = self.content.text
        if not _DATA_LINE.search(text, self.start):
            return np.empty((0, 2))
        # Fortran writes 1.5D+02.
        data = text[self.start :].encode().translate(bytes.maketrans(b"Dd#", b"ee%"))
        try:
            return np.loadtxt(io.BytesIO(data), comments="%", ndmin=2, encoding="latin-1")
        except ValueError:
            width = None
            for row, line in enumerate(_DATA_LINE.finditer(text, self.start)):
                cells = line[1].split()
                width = width or len(cells)
                if len(cells) != width or not all(map(_NUMBER.fullmatch, cells)):
                    raise self.fault(row, f"is not {counted(width, 'number')}") from None
            raise self.fault(0, "begins entries that are not plain numbers") from None

    def fault(self, row: int, what: str) -> InputError:
        text = self.content.text
        line = next(islice(_DATA_LINE.finditer(text, self.start), row, None))
        number = text.count("\n", 0, line.start()) + 1
        return InputError(
            f"In {quoted(self.content.name)}, line {number:,} ({quoted(line[1].strip())}) {what}. "
            "Correct it, or download the file again."
        )


def read(content: Content, options: Options) -> RawNetwork:
    """Read a Matrix Market matrix, with its nodes numbered from 1 as in the file."""
    first = _DATA_LINE.search(content.text)
    if first is None:
        raise InputError(f"{quoted(content.name)} has a header but no entries. Download it again.")
    banner = _BANNER.search(content.text, 0, first.start())
    kind = set(banner[1].lower().split()) if banner else set()
    if unusable := kind & {"complex", "hermitian", "skew-symmetric", "vector"}:
        raise InputError(
            f"{quoted(content.name)} is marked {quoted(min(unusable))}. Give a real adjacency or "
            "Laplacian matrix, such as one of the absolute values."
        )
    notices: list[str] = []
    if "array" in kind:
        raw = from_matrix(_dense(content, first, "symmetric" in kind), first=1)
    else:
        matrix, base = _sparse(content, first, kind, notices)
        raw = from_matrix(matrix, first=base)
    raw.format, raw.notices = "mtx", [*notices, *raw.notices]
    return raw


def _dense(content: Content, first: re.Match[str], symmetric: bool) -> FloatArray:
    size = _counts(first[1])
    if len(size) != 2:
        raise _Body(content, first.start()).fault(0, "is not the numbers of rows and columns")
    check_square(size)
    n = size[0]
    values = _Body(content, first.end()).numbers().ravel()
    if len(values) != (expected := n * (n + 1) // 2 if symmetric else n * n):
        raise _miscounted(content, len(values), expected)
    if not symmetric:
        return values.reshape(n, n).T
    matrix = np.zeros((n, n))
    upper = np.triu_indices(n)
    matrix[upper] = matrix.T[upper] = values
    return matrix


def _sparse(
    content: Content, first: re.Match[str], kind: set[str], notices: list[str]
) -> tuple[sparse.csr_array[np.float64], int]:
    """The matrix in a coordinate file, and the number of its first row: 1, or sometimes 0."""
    size, body = _size(content, first, notices)
    check_square(size[:2])
    n, _, expected = size
    check_size(n, (expected - n) // 2)
    entries = body.numbers()
    if len(entries) < expected:
        raise _miscounted(content, len(entries), expected)
    if len(entries) > expected:
        notices.append(
            Caution(f"Read all {len(entries):,} entries, though the header says {expected:,}.")
        )
    if entries.shape[1] < 2:
        raise body.fault(0, "is not a row and a column")
    ends = entries[:, :2]
    base = 0 if ends.size and ends.min() == 0 and ends.max() < n else 1
    if not base:
        notices.append(Caution("Rows and columns are numbered from 0, not from 1 as is usual."))
    sound = ((ends >= base) & (ends < n + base) & (ends == np.floor(ends))).all(axis=1)
    if not sound.all():
        raise body.fault(int(sound.argmin()), f"is not a place in a {n:,} × {n:,} matrix")
    used = 2 if "pattern" in kind else min(entries.shape[1], 3)
    if entries.shape[1] > used:
        notices.append(
            Caution(f"Only the first {used} numbers of a line are used, as the header implies.")
        )
    values = entries[:, 2] if used == 3 else np.ones(len(entries))
    rows, columns = ends.astype(np.intp).T - base
    matrix = sparse.csr_array((values, (rows, columns)), shape=(n, n))
    if repeats := len(entries) - matrix.nnz:
        effect = "their values add up" if used == 3 else "each counts once"
        notices.append(f"Merged {counted(repeats, 'repeat')} of an entry: {effect}.")
    if used == 2:
        matrix.data[:] = 1
    if zeros := int(((values == 0) & (rows != columns)).sum()):
        notices.append(f"Dropped {counted(zeros, 'entry', 'entries')} of value zero.")
    return _mirrored(matrix) if "symmetric" in kind else matrix, base


def _size(content: Content, first: re.Match[str], notices: list[str]) -> tuple[list[int], _Body]:
    """The numbers of rows, columns and entries, and the lines that hold the entries.

    The numbers come from the first line of data, or else from a comment.
    """
    size, whole = _counts(first[1]), _Body(content, first.start())
    if comments := _COMMENTED_SIZE.findall(content.text, 0, first.start()):
        a, b, c = map(int, comments[-1])
        # A first line such as "1 1 5" is an entry, unless that many lines follow it.
        following = sum(1 for _ in _DATA_LINE.finditer(content.text, first.end()))
        is_size = len(size) == 3 and size[0] == size[1]
        if not (is_size and (size == [a, b, c] or size[2] == following)):
            notices.append(
                Caution("The size of the matrix is taken from a comment, as it has no line.")
            )
            return [b, c, a] if a != b == c else [a, b, c], whole  # KONECT puts the entries first.
    if len(size) != 3:
        raise InputError(
            f"{quoted(content.name)} has {quoted(first[1].strip())} where the numbers of rows, "
            "columns and entries belong. Add that line, or set the format to edges "
            "(--format edges)."
        )
    return size, _Body(content, first.end())


def _mirrored(matrix: sparse.csr_array[np.float64]) -> sparse.csr_array[np.float64]:
    """The matrix with each entry copied across the diagonal, unless the file gives both."""
    listed = matrix.tocoo()
    rows, columns, n = listed.row.astype(np.int64), listed.col.astype(np.int64), matrix.shape[0]
    lone = rows != columns
    if (rows < columns).any() and (rows > columns).any():
        lone = ~np.isin(columns * n + rows, rows * n + columns)
    ends = np.r_[rows, columns[lone]], np.r_[columns, rows[lone]]
    return sparse.csr_array((np.r_[listed.data, listed.data[lone]], ends), shape=matrix.shape)


def _counts(line: str) -> list[int]:
    cells = line.split()
    return list(map(int, cells)) if all(map(_COUNT.fullmatch, cells)) else []


def _miscounted(content: Content, found: int, expected: int) -> InputError:
    return InputError(
        f"{quoted(content.name)} has {counted(found, 'entry', 'entries')}, but its header says "
        f"{expected:,}. If it was cut short, download it again; otherwise correct the header."
    )
