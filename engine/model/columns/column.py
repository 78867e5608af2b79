"""`Column`: the one reader of cells, for a network's links, its nodes and its candidates."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.model.arrays import IntArray
from engine.model.columns import numbers
from engine.model.columns.headings import says_money, unit_in, without_unit
from engine.model.columns.notation import Notation
from engine.model.columns.numbers import (
    COMMA,
    NOT_A_NUMBER,
    OTHER_UNIT,
    POINT,
    Cells,
    Numbers,
)
from engine.model.columns.units import CURRENCY, conversion, is_currency, known_unit
from engine.model.wording import Caution, quoted

_TICKS, _CROSSES = {"✓", "✔", "☑", "✅", "√"}, {"x", "×"}
_YES = {"yes", "y", "true", "t", "on", "ja", "oui", "si", "sí", "wahr", "vrai", "☒"} | _TICKS
_NO = {"no", "n", "false", "f", "off", "nein", "non", "falsch", "faux", "✗", "✘", "❌", "☐"}
# These are answers only where one is asked for: a column of S and N may be south and north.
_ALSO_YES = {"ok", "j", "o", "s", "sim", "sì", "tak", "vero", "verdadero", "verdadeiro"}
_ALSO_NO = {"não", "nao", "nee", "nie", "falso"}
_AMOUNT = re.compile(
    rf"(?:±|\+/-)? ?(?P<sign>[-+]?)(?:(?P<before>{CURRENCY})(?:(?<=[a-z])\.)?)?\s?"
    r"(?P<number>[-+]?[.,]?\d(?:[\d.,]*\d)?(?:[eE][-+]?\d+)?)(?:(?P<dash>[.,])[-–])?\s?"
    r"(?P<after>.{0,20})"
)
# What parts a value from its error, in '1.5 ± 0.2' and in '1.5 (0.2)'.
_PLUS_MINUS = re.compile(r"(?<=[\d\s])(?:±|\+/-|\+-)|^[-+−]?\d+[.,]\d+ ?\((?=\d+[.,]\d+\))")
_TOP = 100  # rows that show what a column holds


@dataclass(frozen=True, eq=False)
class Column:
    """A column's cells as they were typed, which become numbers when they are asked for.

    A cell that cannot be read spoils only its own row, so that a refusal can name it.
    """

    name: str
    cells: Cells
    notation: Notation = Notation()  # noqa: RUF009  A named tuple cannot change.

    @property
    def heading(self) -> str:
        """The name, followed by any unit that only the cells or a row of units state."""
        unit = self.numbers.unit
        return self.name if unit in (None, unit_in(self.name)) else f"{self.name} ({unit})"

    @property
    def may_be_grouped(self) -> bool:
        """Whether a point in this column could stand between thousands, as in 1.250."""
        unit, decimal, _ = self.notation
        return says_money(f"{self.name} ({unit})") if decimal is None else decimal != POINT

    @cached_property
    def numbers(self) -> Numbers:
        """The cells as numbers in one unit. A column of yes and no gives 1 and 0."""
        stated = self.notation.unit
        unit = (known_unit(stated) or stated) if stated else unit_in(self.name)
        plain = numbers.plain_numbers(self.cells)
        if plain is not None and not (self.cells.dtype == object and self.may_be_grouped):
            return Numbers(plain, unit=unit)
        return self.answers if self.is_yes_or_no else self._amounts(unit)

    @cached_property
    def is_yes_or_no(self) -> bool:
        """Whether the cells have words or marks for yes and no, and no other number than 0 or 1."""
        if self.cells.dtype != object:
            return bool(self.cells.dtype == np.bool_)
        typed = (_folded(text) for text in self._distinct if not numbers.is_missing(text))
        worded = (word for word in typed if word not in ("0", "1", "0.0", "1.0"))
        known = _YES | _NO | _CROSSES
        if next(worded, None) not in known:
            return False
        return all(word in known for word in worded) and not self.answers.faults

    @cached_property
    def answers(self) -> Numbers:
        """The cells as answers: a yes is 1, a no is 0, and a number is itself."""
        if (plain := numbers.plain_numbers(self.cells)) is not None:
            return Numbers(plain)
        typed, amounts = set(map(_folded, self._distinct)), self._amounts(None)
        # An x marks what is chosen, unless the chosen have ticks. Beside a yes it could be either.
        cross = 0.0 if typed & _TICKS else None if typed & (_YES | _ALSO_YES) else 1.0
        meanings = dict.fromkeys(_YES | _ALSO_YES, 1.0) | dict.fromkeys(_NO | _ALSO_NO, 0.0)
        meanings |= {} if cross is None else dict.fromkeys(_CROSSES, cross)
        values, faults = amounts.values, {}
        for row in amounts.faults:
            if (word := _folded(self._texts[row])) in meanings:
                values[row] = meanings[word]
            else:
                faults[row] = (
                    "which could mean either" if word in _CROSSES else "which is neither yes nor no"
                )
        return self._with_faults(Numbers(values), faults)

    def described(self, row: int, read: Numbers) -> str:
        """What a row holds, for a refusal: '0', 'missing', or "'TBD', which is not a number"."""
        if row in read.faults:
            return f"{quoted(self.cells[row])}, {read.faults[row]}"
        return "missing" if np.isnan(read.values[row]) else f"{read.values[row]:g}"

    def texts(self) -> list[str]:
        """The cells as text, with "" where one is empty."""
        return [_as_text(cell) for cell in self.cells.tolist()]

    def shown(self) -> Cells:
        """The cells for a table or a file: as numbers if all can be read, and else as text."""
        read = self.numbers
        return np.array(self.texts(), dtype=object) if read.faults else read.values

    def saved(self) -> Cells:
        """The cells for a file that keeps no decimal mark, such as GraphML.

        They are as `shown`. But in a column of amounts with some text, each number is written
        plainly, and digits in doubt get a question mark, so that no reader guesses at them. Codes
        such as 007 stay as typed.
        """
        read, cells = self.numbers, self.shown()
        if (
            not read.faults
            and self.cells.dtype == object
            and any(map(numbers.is_code, self._texts))
        ):
            return np.array(self.texts(), dtype=object)
        if read.faults and (read.unit or says_money(self.name) or self.notation.decimal == COMMA):
            for row in np.flatnonzero(~np.isnan(read.values)).tolist():
                cells[row] = f"{read.values[row]:.15g}"
        for row, why in read.faults.items():
            if why != NOT_A_NUMBER and numbers.is_number(self._texts[row]):
                cells[row] += "?"
        return cells

    def own_errors(self) -> tuple[Column, str] | None:
        """The errors in a column of cells such as '10.5 ± 1.3', and a warning that says so."""
        if self.cells.dtype != object:
            return None
        top = [str(cell) for cell in self.top().cells if cell]
        if 2 * sum(bool(_PLUS_MINUS.search(cell)) for cell in top) <= len(top):
            return None
        parts = (_PLUS_MINUS.split(str(cell), 1) for cell in self.cells)
        errors = ["".join(part[1:]).replace(")", "") for part in parts]
        said = Caution(
            f"In {quoted(self.name)}, the second number in {quoted(top[0])} is taken for one "
            f"standard error, as the column {quoted(name := f'error of {self.name}')}."
        )
        return Column(name, np.array(errors, dtype=object), self.notation), said

    def top(self, rows: int = _TOP) -> Column:
        """The same column with only its first rows, which show what it holds."""
        return replace(self, cells=self.cells[:rows])

    def at(self, rows: IntArray) -> Column:
        """The same column with only these rows. A row of −1 is empty."""
        cells = self.cells[rows]
        if (empty := rows < 0).any():
            cells = cells.astype(np.float64 if cells.dtype.kind in "iuf" else object)
            cells[empty] = None
        return replace(self, cells=cells)

    @cached_property
    def _texts(self) -> list[str]:
        return [numbers.tidy(cell) for cell in self.cells.tolist()]

    @cached_property
    def _distinct(self) -> Counter[str]:
        return Counter(self._texts)

    def _amounts(self, stated: str | None) -> Numbers:
        """The cells as numbers, each of which may have a unit or a currency of its own."""
        parts = {text: _number_and_unit(text) for text in self._distinct}
        units: Counter[str] = Counter()
        for text, (_, own) in parts.items():
            if own:
                units[own] += self._distinct[text]
        unit = stated or next((own for own, _ in units.most_common(1)), None)
        digits = [number.removesuffix("%").rstrip() for number, _ in parts.values()]
        mark, doubt, notices = self.notation.mark_of(self.name, digits, is_currency(unit))
        factors = {own: conversion(own, unit or own) for own in units}
        read: dict[str, float | str] = {}
        for text, (number, own) in parts.items():
            value, factor = numbers.parsed(number, mark), factors[own] if own else 1.0
            if value is None:
                read[text] = NOT_A_NUMBER
            elif doubt and numbers.doubtful_cell([number]):
                read[text] = doubt
            elif factor is None:
                read[text] = f"{OTHER_UNIT} {unit}"
            elif not (own or stated or np.isnan(value)) and set(factors.values()) - {1.0}:
                read[text] = "with no unit, while other cells have several"
            else:
                read[text] = value * factor
        if converted := [own for own, factor in factors.items() if factor not in (1.0, None)]:
            notices.append(
                f"In {quoted(self.name)}, {', '.join(converted)} is converted to {unit}."
            )
        if share := next((t for t in read if t.endswith("%") and not isinstance(read[t], str)), ""):
            notices.append(f"In {quoted(self.name)}, {share} is read as {read[share]:g}.")
        each = [read[text] for text in self._texts]
        values = np.array([np.nan if isinstance(value, str) else value for value in each])
        faults = {row: why for row, why in enumerate(each) if isinstance(why, str)}
        return self._with_faults(Numbers(values, unit=unit, notices=tuple(notices)), faults)

    def _with_faults(self, read: Numbers, faults: dict[int, str]) -> Numbers:
        if not faults:
            return read
        read, row = replace(read, faults=faults), next(iter(faults))
        return replace(read, fault=(row, self.described(row, read)))


def named(wanted: str, names: Collection[str]) -> str | None:
    """The one name that a user means by `wanted`: exactly so, or in any case and without a unit."""
    if wanted in names:
        return wanted
    folded = numbers.narrow(wanted).strip().casefold()
    for spelled in (str, without_unit):
        alike = [name for name in names if numbers.narrow(spelled(name)).casefold() == folded]
        if alike:
            return None if alike[1:] else alike[0]
    return None


def bare_number(cell: str) -> str:
    """The digits and marks of a cell's number, without its unit or currency. "" if it has none."""
    number = _number_and_unit(numbers.tidy(cell))[0]
    return number if numbers.is_number(number) else ""


def _as_text(cell: object) -> str:
    if isinstance(cell, float):
        return "" if np.isnan(cell) else str(cell).removesuffix(".0")
    return "" if cell is None else str(cell)


def _folded(text: str) -> str:
    return text.casefold().rstrip("\ufe0f")  # which asks for a tick to be drawn in colour


def _number_and_unit(text: str) -> tuple[str, str | None]:
    """A cell such as '$1,250' or '2 mm' as its number and its unit. Other text has no unit."""
    found = _AMOUNT.fullmatch(text)
    if found is None or (found["before"] and found["after"]):
        return text, None
    unit = found["before"] or known_unit(found["after"])
    cents = f"{found['dash']}00" if found["dash"] else ""  # as in 1.250,–
    number = found["sign"] + found["number"] + cents
    return (number, unit) if unit or not found["after"] else (text, None)
