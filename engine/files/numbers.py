"""Parses numbers as people type them: decimal commas, grouped thousands, 10% and 'n/a'."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np

from engine.files.raw import Column
from engine.model.arrays import FloatArray
from engine.model.wording import quoted

_MISSING = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "none", "<na>", "-", "?"})
_NUMBER = re.compile(r"[-+−]?(\d[\d.,]*|[.,]\d+)([eE][-+]?\d+)?")
_DECIMAL_COMMA = re.compile(r"[-+]?(\d*|[1-9]\d{0,2}(\.\d{3})+)(,\d+)?([eE][-+]?\d+)?")
_GROUPED_BY_COMMAS = re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_WITH_UNIT = re.compile(r"[$€£] ?[\d.,]+|-?[\d.,]+ ?([^\W\d_]|[$€£°/]){1,8}")
_GROUP_SPACE = re.compile(r"(?<=\d)[ '’\u00a0\u202f](?=\d{3}(?!\d))")


@dataclass(frozen=True)
class Numbers:
    """The result of parsing a column as numbers.

    Attributes:
        values: The number in each cell, with NaN where the cell is missing or is not a number.
        fault: The first row that is not a number, and words that quote its cell and say what is
            wrong. None if there is no such row.
    """

    values: FloatArray
    fault: tuple[int, str] | None = None

    @property
    def usable(self) -> bool:
        """Whether there are numbers, and nothing else but missing cells."""
        return self.fault is None and not np.isnan(self.values).all()


def is_number(text: str) -> bool:
    """Whether a cell looks like a number, with either decimal mark."""
    return _NUMBER.fullmatch(text) is not None


def has_units(column: Column) -> bool:
    """Whether a column begins with cells such as '2 mm' or '$5', which are meant as numbers."""
    top = list(islice(filter(None, column), 5))
    return bool(top) and all(_WITH_UNIT.fullmatch(str(cell)) for cell in top)


def to_numbers(column: Column, *, past_faults: bool = False) -> Numbers:
    """Parse a column as numbers. A comma marks decimals in all its cells, or thousands in all.

    Parsing stops at the first cell that is not a number, unless `past_faults` is set.
    """
    with suppress(ValueError, TypeError, OverflowError):
        values = np.asarray(column, dtype=np.float64)
        # Python would take 20210304_20210316 for one number.
        if values is column or "_" not in "".join([c for c in column.flat if type(c) is str]):
            return Numbers(values)
    typed = [_tidy(cell) for cell in column]
    cells = [cell.removesuffix("%").rstrip() for cell in typed]
    commas = [cell for cell in dict.fromkeys(cells) if "," in cell and is_number(cell)]
    grouped = all(_GROUPED_BY_COMMAS.fullmatch(cell) for cell in commas)
    values = np.full(len(cells), np.nan)
    if commas and grouped and all(map(_DECIMAL_COMMA.fullmatch, cells)):
        why = "whose comma could mark decimals or thousands"
        return Numbers(values, (cells.index(commas[0]), f"{quoted(commas[0])}, {why}"))
    fault = None
    for row, cell in enumerate(cells):
        if cell.casefold() in _MISSING:
            continue
        if commas and grouped:
            cell = cell.replace(",", "")
        elif commas and _DECIMAL_COMMA.fullmatch(cell):
            cell = cell.replace(".", "").replace(",", ".")
        try:
            values[row] = float(cell.replace("_", "?")) / (100 if typed[row][-1] == "%" else 1)
        except ValueError:
            fault = fault or (row, f"{quoted(column[row])}, which is not a number")
            if not past_faults:
                break
    return Numbers(values, fault)


def _tidy(cell: Any) -> str:
    return "" if cell is None else _GROUP_SPACE.sub("", str(cell).strip().replace("−", "-"))
