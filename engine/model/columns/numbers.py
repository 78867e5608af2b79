"""Parses numbers as people type them: decimal commas, grouped thousands, 10% and 'n/a'."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from engine.model.arrays import FloatArray
from engine.model.wording import quoted

# Numbers (NaN where missing), or objects such as text (None or "" where missing).
Cells: TypeAlias = NDArray[Any]

# A file's decimal mark. It is UNSURE where the file could well have either, and shows neither.
POINT, COMMA, UNSURE = "point", "comma", "unsure"
NOT_A_NUMBER = "which is not a number"
OTHER_UNIT = "which cannot be compared with"  # The column's own unit follows.
IN_DOUBT = {
    mark: f"whose {mark} could mark decimals or thousands. Set the decimal mark to point "
    "(--decimal point), or comma (--decimal comma)"
    for mark in (POINT, COMMA)
}

_MISSING = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "none", "<na>", "-", "–", "—", "?"})
_NUMBER = re.compile(r"[-+−]?(\d[\d.,]*|[.,]\d+)([eE][-+]?\d+)?")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # such as 1.250 and 1,250
_WRITTEN = {
    POINT: re.compile(r"[-+]?(\d*|[1-9]\d{0,2}(,\d\d)*(,\d{3})+)(\.\d*)?([eE][-+]?\d+)?"),
    COMMA: re.compile(r"[-+]?(\d*|[1-9]\d{0,2}(\.\d{3})+)(,\d+)?([eE][-+]?\d+)?"),
}
_GROUP_SPACE = re.compile(r"(?<=\d)[ '’\u00a0\u202f](?=\d{3}(?!\d))")
_NARROW = {code + 0xFEE0: code for code in range(0x21, 0x7F)} | {ord("￥"): ord("¥")}


@dataclass(frozen=True)
class Numbers:
    """The numbers in a column's cells.

    Attributes:
        values: The number in each cell, with NaN where the cell is missing or has a fault.
        faults: For each row that cannot be read, in order, why: "which is not a number".
        fault: The first such row, and words that quote its cell and say what is wrong.
        unit: The unit or currency of the values, if the column states one.
        notices: What was assumed in reading the cells.
    """

    values: FloatArray
    faults: Mapping[int, str] = field(default_factory=dict)
    fault: tuple[int, str] | None = None
    unit: str | None = None
    notices: tuple[str, ...] = ()

    def is_in_doubt(self, row: int) -> bool:
        """Whether a row's fault is only a doubt about its decimal mark, with its own remedy."""
        return self.faults.get(row) in IN_DOUBT.values()

    @property
    def usable(self) -> bool:
        """Whether there are numbers, and nothing else but missing cells."""
        return not self.faults and not np.isnan(self.values).all()


def is_number(text: str) -> bool:
    """Whether a cell looks like a number, with either decimal mark."""
    return _NUMBER.fullmatch(text) is not None


def is_missing(text: str) -> bool:
    """Whether a cell is empty, or has a usual sign for no value, such as 'n/a'."""
    return text.casefold() in _MISSING


def tidy(cell: Any) -> str:
    """A cell as text, with plain digits and signs, and no spaces around it or in its thousands."""
    text = "" if cell is None else str(cell).strip()
    return _GROUP_SPACE.sub("", text if text.isascii() else narrow(text).replace("−", "-"))


def narrow(text: str) -> str:
    """A text with ASCII in place of the full-width characters of East Asian keyboards."""
    return text.translate(_NARROW)


def shown_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark that the numbers among these cells show beyond doubt, or None.

    '0,5' and '1.250.000' show a comma, '0.5' and '1,250.00' a point, and '1.250' shows nothing.
    """
    shown = None
    for cell in cells:
        if ("," in cell or "." in cell) and is_number(cell) and not _EITHER.fullmatch(cell):
            if _WRITTEN[POINT].fullmatch(cell):
                shown = POINT
            elif _WRITTEN[COMMA].fullmatch(cell):
                return COMMA
    return shown


def doubtful_cell(cells: Collection[str]) -> str | None:
    """The first cell such as '1.250', if no other cell shows whether that is 1.25 or 1250."""
    either = [cell for cell in cells if _EITHER.fullmatch(cell)]
    return None if not either or shown_mark(cells) else min(either, key=lambda c: "," not in c)


def is_code(text: str) -> bool:
    """Whether a cell has digits that a number would lose: 007, or too many for a float."""
    return bool(re.fullmatch(r"0\d+|\d{16,}", text))


def plain_numbers(cells: Cells) -> FloatArray | None:
    """The cells as floats, if Python can read all of them as they are. Otherwise None."""
    with suppress(ValueError, TypeError, OverflowError):
        values = np.asarray(cells, dtype=np.float64)
        # Python would take 20210304_20210316 for one number.
        if values is cells or "_" not in "".join([c for c in cells.flat if type(c) is str]):
            return values
    return None


def parsed(text: str, mark: str) -> float | None:
    """The number in a `tidy` cell that is written with this decimal mark, or None if it has none.

    A percentage is a fraction, and a missing value is NaN.
    """
    if is_missing(text):
        return np.nan
    bare = text.removesuffix("%").rstrip()
    if _WRITTEN[mark].fullmatch(bare):
        bare = bare.replace(",", "") if mark == POINT else bare.replace(".", "").replace(",", ".")
    try:
        return float(bare.replace("_", "?")) / (100 if text.endswith("%") else 1)
    except ValueError:
        return None


def to_numbers(cells: Cells) -> Numbers:
    """Parse cells that can only be plain numbers, as in a matrix, up to the first that is not.

    A comma marks decimals in all the cells, or thousands in all.
    """
    if (values := plain_numbers(cells)) is not None:
        return Numbers(values)
    texts, values = [tidy(cell) for cell in cells], np.full(len(cells), np.nan)
    distinct = dict.fromkeys(text.removesuffix("%").rstrip() for text in texts)
    mark = shown_mark(distinct) or POINT
    in_doubt = "," in (doubtful_cell(distinct) or "")
    for row, text in enumerate(texts):
        value = parsed(text, mark)
        if value is None or (in_doubt and "," in text):
            why = NOT_A_NUMBER if value is None else "whose comma could mark decimals or thousands"
            return Numbers(values, {row: why}, (row, f"{quoted(cells[row])}, {why}"))
        values[row] = value
    return Numbers(values)
