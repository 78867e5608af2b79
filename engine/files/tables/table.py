"""Defines `Table`: rows and columns from text, a sheet or a DataFrame, with labels as typed."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from engine.files.raw import Options, flags
from engine.files.sample import Sample
from engine.files.tables.decimals import decimal_mark, is_price_with_point
from engine.files.tables.labels import number_ids, pair_mark, text_ids
from engine.model.arrays import BoolArray, IntArray
from engine.model.columns import COMMA, POINT, Cells, Column, Notation
from engine.model.columns.headings import says_money
from engine.model.columns.numbers import doubtful_cell, is_code
from engine.model.errors import InputError
from engine.model.wording import Caution, counted, quoted

_SAMPLE_SHAPE = 5, 60
_PAIRS_JUDGED = 2_000
_NUMBERS_JUDGED = 200  # rows that show the decimal mark
_MOST_TYPED = 100_000  # rows


@dataclass
class Table:
    """A table of at least one row.

    Attributes:
        frame: The cells under distinct names. Its index is the line or row number.
        header: The names as typed. Empty when they were made up: "column 1", "column 2", ….
        retype: Fetches a column as typed, where parsing it as numbers may have changed it.
        top: Fetches the first rows and columns as typed, given how many, without reading the rest.
        comments: The comment lines above the data.
        unit: What the index counts, for messages.
        added_above: How many rows above the data are not in the file.
        units: The unit of each column that has one in a row of units.
        separator: What parts the cells, if the source is text.
        stated_mark: The decimal mark that the user gave.
    """

    frame: pd.DataFrame
    name: str
    header: list[str]
    retype: Callable[[str], pd.Series] | None = None
    top: Callable[[int, int], pd.DataFrame] | None = None
    comments: str = ""
    unit: str = "line"
    added_above: int = 0
    notices: list[str] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)
    separator: str | None = None
    stated_mark: str | None = None

    @property
    def names(self) -> list[str]:
        """The names of the columns, in order."""
        return list(self.frame.columns)

    @property
    def has_header(self) -> bool:
        """Whether the names are the source's own."""
        return bool(self.header)

    def sample(self) -> Sample:
        """The first rows as a `Sample`, with no roles assigned yet."""
        rows, width = _SAMPLE_SHAPE
        return Sample(self.names[:width], self._first_cells[:rows].tolist(), self.has_header)

    def columns(self, names: Iterable[str]) -> tuple[dict[str, Cells], dict[str, Notation]]:
        """The cells of these columns, and how their numbers are written.

        A column whose numbers may have points between their thousands is given as typed, and so
        is one of codes such as 007.
        """
        first = dict(zip(self.names, self._first_cells.T.tolist(), strict=False))
        first = {name: first.get(name, []) for name in names}
        shown = decimal_mark(first.values(), self.separator)
        cells, notations = {}, {}
        for name, top in first.items():
            is_open = shown == POINT and is_price_with_point(name, top)
            own = decimal_mark((), self.separator) if is_open else shown
            notations[name] = Notation(self.units.get(name), own).with_mark(self.stated_mark, name)
            column = Column(name, self.cells(name), notations[name])
            has_codes = len(self.frame) <= _MOST_TYPED and any(map(is_code, top))
            is_typed = has_codes or self._is_in_doubt(column)
            cells[name] = self.text(name) if is_typed else column.cells
        return cells, notations

    def where(self, row: int) -> str:
        """Where a row stands in the source, for messages: 'line 12'."""
        return f"{self.unit} {self.frame.index[row] - self.added_above:,}"

    def cells(self, name: str, rows: int | None = None) -> Cells:
        """A column or its first `rows`, as numbers if it was parsed as such, and else as text."""
        column = self.frame[name].iloc[:rows]
        if column.dtype.kind in "iuf":
            return column.to_numpy(dtype=np.float64, na_value=np.nan)
        return self.text(name, rows)

    def text(self, name: str, rows: int | None = None) -> Cells:
        """A column as typed, with "" where a cell is missing."""
        return self._typed(name).iloc[:rows].astype("string").to_numpy(dtype=object, na_value="")

    def pair_mark(self, name: str) -> str | None:
        """The mark, such as '->', that joins two ends in each cell of a column, or None."""
        top = self.frame[name].iloc[:_PAIRS_JUDGED]
        return None if top.dtype.kind in "iuf" else pair_mark(top.dropna().astype(str).tolist())

    def without_empty(self, *names: str) -> Table:
        """The table without the rows that have an empty cell in any of the named columns."""
        rows = self.frame[list(names)].notna().all(axis=1).to_numpy()
        if rows.all() or not rows.any():
            return self
        first, count = self.where(int(rows.argmin())), counted(int((~rows).sum()), "row")
        self.notices.append(Caution(f"Left out {count} with an end missing, from {first} on."))
        return self.only(rows)

    def only(self, rows: BoolArray) -> Table:
        """The table with only the rows that are marked."""
        return replace(self, frame=self.frame[rows], retype=lambda name: self._typed(name)[rows])

    def nodes(self, *names: str) -> tuple[list[str], list[IntArray]]:
        """The distinct ids in some columns, and each cell's position among them.

        Whole numbers are put in order; other ids keep the order in which they first appear. If
        `names` has one column twice, each of its cells holds both ends of an edge.
        """
        typed = [self._typed(name) for name in names]
        if len(set(names)) < len(names):
            halves = typed[0].astype("string").str.partition(str(self.pair_mark(names[0])))
            typed = [halves[0], halves[2]]
        if all(column.dtype == np.int64 for column in typed):
            return number_ids([column.to_numpy() for column in typed])
        ids, codes = text_ids(typed)
        if "" in ids:
            blank = np.column_stack(codes) == ids.index("")
            row, column = divmod(int(blank.argmax()), len(names))
            empty = self.frame[list(names)].isna().any(axis=1)
            can_skip = len(names) > 1 and empty.iloc[row] and not empty.all()
            skip = f", or skip invalid rows {flags(skip_invalid=True)}" * bool(can_skip)
            raise InputError(
                f"In {quoted(self.name)}, {self.where(row)} has no node under "
                f"{quoted(names[column])}. Fill it in, or remove the {self.unit}{skip}."
            )
        return ids, codes

    @cached_property
    def _first_cells(self) -> Cells:
        """The first rows and columns, as typed."""
        rows, width = _NUMBERS_JUDGED, _SAMPLE_SHAPE[1]
        top = self.top(rows, width) if self.top else self.frame.iloc[:rows, :width]
        return top.astype("string").to_numpy(dtype=object, na_value="")

    def _is_in_doubt(self, column: Column) -> bool:
        """Whether a column that was parsed as decimals could be whole numbers such as 1.250."""
        parsed = self.frame[column.name]
        if self.separator is None or parsed.dtype.kind != "f" or not column.may_be_grouped:
            return False
        if (parsed.abs() >= 1000).any() and not says_money(column.name):
            return False
        # Reading as text is slow, and the long lists that programs write group no digits.
        if column.notation.decimal != COMMA and len(parsed) > _MOST_TYPED:
            return False
        return doubtful_cell(set(self.text(column.name))) is not None

    def _typed(self, name: str) -> pd.Series:
        return self.retype(name) if self.retype else self.frame[name]


def column_names(header: Iterable[str]) -> list[str]:
    """Distinct names, with "column 3" for one that is blank or taken."""
    names: dict[str, None] = {}
    for number, given in enumerate(header, start=1):
        name = given.strip()
        while not name or name in names:
            name = f"{name} column {number}".strip()
        names[name] = None
    return list(names)


def frame_table(frame: pd.DataFrame, options: Options, name: str = "table") -> Table:
    """A DataFrame as a table. An index that has a name, or holds text, becomes a column."""
    if frame.empty:
        raise InputError("The DataFrame is empty. Give one row for each edge or point.")
    has_header = all(isinstance(column, str) for column in frame.columns)
    header = [str(column) if has_header else "" for column in frame.columns]
    if any(frame.index.names) or frame.index.dtype.kind not in "iu":
        header[:0] = [str(level or "id") if has_header else "" for level in frame.index.names]
        frame = frame.reset_index(allow_duplicates=True)
    frame = frame.set_axis(column_names(header), axis=1).set_axis(range(1, len(frame) + 1))

    def retype(name: str) -> pd.Series:
        # pandas turns whole numbers into floats when they share an array with fractions.
        column = frame[name]
        whole = column.dtype.kind == "f" and ((column % 1 == 0) & (column.abs() < 2**53)).all()
        return column.astype(np.int64) if whole else column

    typed = header if has_header else []
    return Table(frame, name, typed, retype, unit="row", stated_mark=options.stated_mark)
