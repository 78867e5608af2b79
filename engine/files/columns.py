"""Makes `Column`s of a source's cells, and chooses which of them a network keeps."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from itertools import takewhile

import numpy as np

from engine.files import names
from engine.files.raw import RawNetwork
from engine.model.arrays import FloatArray
from engine.model.columns import Cells, Column, Notation
from engine.model.columns.headings import says_money, unit_in, without_unit
from engine.model.columns.numbers import plain_numbers
from engine.model.columns.units import is_currency, known_unit
from engine.model.network import AsTyped
from engine.model.wording import quoted

_UNIT_WORDS = re.compile(
    r"\b(units?|uom|einheit|unit[éeà]s?|unidad(e|es)?|eenheid|enhet|currency)( of( measure\w*)?)?\b"
)


class Columns(Mapping[str, Column]):
    """The columns of a source's nodes or edges, each with all that the source says of its unit.

    A column of units, such as 'sigma unit', is no column of its own: it goes into the cells of the
    column that it describes.
    """

    def __init__(self, cells: Mapping[str, Cells], notations: Mapping[str, Notation]) -> None:
        self._columns = {
            name: Column(name, values, notations.get(name, Notation()))
            for name, values in cells.items()
        }
        self.units_from: dict[str, str] = {}
        for units in [name for name in cells if _UNIT_WORDS.search(names.words(name))]:
            for name in _described_by(self._columns[units], self._columns):
                self._columns[name] = _with_units(self._columns[name], self._columns[units])
                self.units_from[name] = units
        for units in set(self.units_from.values()):
            del self._columns[units]

    def __getitem__(self, name: str) -> Column:
        return self._columns[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def notices(self, name: str) -> list[str]:
        """What was assumed in reading the numbers of one column."""
        units = self.units_from.get(name)
        said = [f"{quoted(units)} gives the unit of {quoted(name)}."] if units else []
        return [*said, *self[name].numbers.notices]


def of_nodes(raw: RawNetwork) -> Columns:
    """The source's node columns."""
    return Columns(raw.node_columns, raw.node_notations)


def of_edges(raw: RawNetwork) -> Columns:
    """The source's edge columns."""
    return Columns(raw.edge_columns, raw.edge_notations)


def state_mark(raw: RawNetwork, mark: str | None) -> None:
    """Give the user's decimal mark to the columns of text that no table has given it to.

    In GraphML, JSON or a study, plain numbers have a decimal point whatever the user says.
    """
    sides = (raw.node_columns, raw.node_notations), (raw.edge_columns, raw.edge_notations)
    for columns, notations in sides if mark else ():
        for name, cells in columns.items():
            own = notations.get(name, Notation())
            is_text = plain_numbers(cells) is None or Column(name, cells, own).numbers.faults
            if own.decimal != mark and is_text:
                notations[name] = own.with_mark(mark, name)


def kept_for_nodes(
    raw: RawNetwork, used: Collection[str | None]
) -> tuple[dict[str, FloatArray], AsTyped]:
    """The node columns of numbers, and the others, less those `used` as labels or positions."""
    columns, numeric, texts, units = of_nodes(raw), {}, {}, dict[str, str]()
    for name, column in columns.items():
        if name in used:
            continue
        read = column.numbers
        raw.notices += [] if raw.was_network else columns.notices(name)
        if read.usable:
            numeric[name] = read.values
            units |= {name: read.unit} if read.unit and read.unit != unit_in(name) else {}
        elif read.fault and column.texts() != raw.ids:
            texts[name] = column
            if not (raw.was_network or np.isnan(read.values).all()):
                row, what = read.fault
                raw.notices.append(f"In {quoted(name)}, node {quoted(raw.ids[row])} has {what}.")
    return numeric, AsTyped(texts, units)


def _described_by(units: Column, columns: Mapping[str, Column]) -> list[str]:
    """The columns whose units are in the column `units`, if that is what it holds."""
    # A second column of the same name has a number after it.
    words = re.sub(r"( column)? \d+$", "", names.words(units.name))
    subject = set(_UNIT_WORDS.sub("", words).split())
    typed = {text.strip() for text in units.top().texts()} - {""}
    others = [name for name in columns if not _UNIT_WORDS.search(names.words(name))]
    if not any(map(known_unit, typed)):
        return []
    if subject:
        return [name for name in others if subject <= set(names.words(without_unit(name)).split())]
    bare = [name for name in others if not (unit_in(name) or columns[name].notation.unit)]
    if all(map(is_currency, map(known_unit, typed))) and (prices := [*filter(says_money, bare)]):
        return prices
    # With no subject, the units are of the columns on their left, as far as other units.
    order, at = list(columns), list(columns).index(units.name)
    for side in (order[:at][::-1], order[at + 1 :]):
        near = takewhile(others.__contains__, side)
        if amounts := [n for n in near if not says_money(n) and _holds_amounts(columns[n])]:
            errors = [*names.matching("sigma", amounts), *names.matching("variance", amounts)]
            chosen = errors or names.matching("length", amounts)[:1] or amounts[:1]
            return [name for name in chosen if name in bare]
    return []


def _holds_amounts(column: Column) -> bool:
    top = column.top()
    return not (top.is_yes_or_no or np.isnan(top.numbers.values).all())


def _with_units(column: Column, units: Column) -> Column:
    """The column with each row's unit after its number, or as its own if all rows have the same."""
    typed = [text.strip() for text in units.texts()]
    if len(set(typed)) == 1 and not unit_in(column.name):
        return replace(column, notation=column.notation._replace(unit=typed[0]))
    cells = [
        f"{text} {unit}" if text else "" for text, unit in zip(column.texts(), typed, strict=True)
    ]
    return replace(column, cells=np.array(cells, dtype=object))
