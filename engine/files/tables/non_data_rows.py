"""Removes the rows of a table that are not data: sizes, totals and repeated headers."""

from __future__ import annotations

import numpy as np
import pandas as pd

from engine.files.tables.dialect import Dialect
from engine.model.columns import is_number, to_numbers
from engine.model.wording import Caution, counted, quoted

_TOTALS = "total", "totals", "grand total", "sum", "summe", "gesamt", "all", "mean", "average"
_ENOUGH_ROWS = 10  # With more rows, a first row that counts them is no coincidence.


def data_rows(frame: pd.DataFrame, dialect: Dialect) -> pd.DataFrame:
    """The table's rows of data. A notice for each other row is added to `dialect.notices`."""
    frame = _without_totals_column(frame, dialect)
    if _ends_with_total(frame, dialect.header or []):
        dialect.notices.append(
            Caution(
                f"Skipped line {frame.index[-1]:,}, "
                f"{quoted(frame.iloc[-1, _total_label(frame) or 0])}, which is a row of "
                "totals."
            )
        )
        frame = frame.iloc[:-1]
    if _ends_like_a_footnote(frame):
        dialect.notices.append(
            Caution(
                f"Line {frame.index[-1]:,} stands apart, but is read as data. If it is a footnote, "
                "remove it."
            )
        )
    if dialect.header:
        return _without_repeated_header(frame, dialect.header, dialect.notices)
    sizes = _starts_with_sizes(frame)
    if sizes:
        dialect.notices.append(
            Caution(f"Skipped line {frame.index[0]:,}: it counts the nodes and edges.")
        )
    elif sizes is None:
        dialect.notices.append(
            Caution(
                f"Line {frame.index[0]:,} is read as an edge. If it counts the nodes and edges, "
                "say that there is a header (--header)."
            )
        )
    elif dialect.separator == "," and _starts_by_counting(frame):
        dialect.notices.append(
            Caution(
                f"Line {frame.index[0]:,} is read as data. If it numbers the columns, as pandas "
                "does, say that there is a header (--header)."
            )
        )
    return frame.iloc[1:] if sizes else frame


def _without_totals_column(frame: pd.DataFrame, dialect: Dialect) -> pd.DataFrame:
    """The table without a last column of row totals, as a pivot table may have."""
    header = dialect.header or []
    if len(header) < 4 or header[-1].casefold() not in _TOTALS or frame.shape[1] != len(header):
        return frame
    top = frame.iloc[:5, 1:].to_numpy(dtype=object)
    values = to_numbers(top.ravel()).values.reshape(top.shape)
    if not np.allclose(np.nansum(values[:, :-1], axis=1), values[:, -1], rtol=0.01):
        return frame
    dialect.notices.append(Caution(f"Skipped the column {quoted(header.pop())} of totals."))
    del dialect.units[len(header) :]
    return frame.iloc[:, :-1]


def _without_repeated_header(
    frame: pd.DataFrame, header: list[str], notices: list[str]
) -> pd.DataFrame:
    """The table without repeats of its header, as in files that were joined end to end."""
    if len(header) < 2 or any(dtype.kind in "iuf" for dtype in frame.dtypes[:2]):
        return frame
    again = frame[0].isin(header[:1]) & frame[1].isin(header[1:2])
    if not again.any():
        return frame
    notices.append(f"Skipped {counted(int(again.sum()), 'repeat')} of the header.")
    return frame[~again]


def _starts_with_sizes(frame: pd.DataFrame) -> bool | None:
    """Whether the first row is "n m" or "n n m", above m edges. None if it could be an edge."""
    if frame.shape[1] not in (2, 3) or len(frame) < 3:
        return False
    first, rest = frame.iloc[0].dropna().tolist(), frame.iloc[1:]
    if len(first) < 2 or first[-1] != len(rest) or (len(first) == 3 and first[0] != first[1]):
        return False
    if frame.shape[1] == 3 and (rest[2].notna() == (len(first) == 2)).all():
        return True
    if any(dtype.kind != "i" for dtype in frame.dtypes[:2]):
        return False
    if first[0] - max(rest[0].max(), rest[1].max()) not in (0, 1):
        return False
    return True if len(rest) > min(first[0], _ENOUGH_ROWS) else None


def _starts_by_counting(frame: pd.DataFrame) -> bool:
    """Whether the first row is 0, 1, 2, … in a table too long to be a matrix."""
    rows, width = frame.shape
    return rows > width + 1 > 2 and frame.iloc[0].tolist() == list(range(width))


def _ends_like_a_footnote(frame: pd.DataFrame) -> bool:
    """Whether the last row follows a gap, and has words that no other row has."""
    if len(frame) < 4 or frame.index[-1] - frame.index[-2] <= frame.index[-2] - frame.index[-3]:
        return False
    last = frame.iloc[-1, :2].tolist()
    return not is_number(str(last[0])) and not frame.iloc[:-1, :2].isin(last).to_numpy().any()


def _ends_with_total(frame: pd.DataFrame, header: list[str]) -> bool:
    """Whether the last row says "Total" where no node of that name would stand."""
    if len(frame) < 3 or frame.shape[1] < 2:
        return False
    if (label := _total_label(frame)) is None:
        return False
    if label:
        return _sums_up(frame[0])
    if frame[0].iloc[:-1].isin(header[1:]).all():  # the labels of a matrix
        return frame.iloc[-1, 0] not in header
    # A node of that name would have another at the other end of its edge.
    second = frame[1].iloc[-1]
    if pd.isna(second) or all(is_number(str(cell)) for cell in frame[0].iloc[:-1]):
        return True
    return _sums_up(frame[1])


def _total_label(frame: pd.DataFrame) -> int | None:
    """The column in which the last row has a word such as "Total", or None."""
    cells = (str(cell).strip(" :").casefold() for cell in frame.iloc[-1, :50])
    return next((at for at, cell in enumerate(cells) if cell in _TOTALS), None)


def _sums_up(column: pd.Series) -> bool:
    """Whether the last value of a column is the sum or the mean of the others, within 1%."""
    values = to_numbers(column.to_numpy(dtype=object)).values
    total = np.nansum(values[:-1])
    return bool(np.isclose(values[-1], [total, total / (len(values) - 1)], rtol=0.01).any())
