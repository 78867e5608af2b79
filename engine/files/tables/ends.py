"""Chooses the two columns that are the ends of the edges, by the network that each pair gives."""

from __future__ import annotations

from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from engine.files import names
from engine.files.raw import flags
from engine.files.tables.arrows import ARROWS, DASHES
from engine.files.tables.labels import pair_mark
from engine.files.tables.name_lists import heads_nodes
from engine.files.tables.plausibility import has_fractions
from engine.files.tables.table import Table
from engine.model.columns import is_number
from engine.model.errors import InputError
from engine.model.wording import Caution, quoted

_ROWS, _COLUMNS = 20_000, 8  # how much of a table is examined
_PLAUSIBLE = 0.4  # the least score of a plausible pair
_PLAUSIBLE_WORDS = 0.15  # A star or a tree has few nodes in both columns.
_LEAST_LOG_ROWS = 20  # the fewest rows of a log of events, in which links repeat


class ColumnPair(NamedTuple):
    """A pair of columns as the ends of the edges, and how well they suit that role.

    Attributes:
        score: From 0 to 1. It is high where the columns share their labels and the network is
            mostly connected, and low for self-loops and for a column that is constant or counts the
            rows.
        varied: Whether the rows look like links among several nodes: mostly distinct links, or the
            many repeats of a log of events.
        named_alike: Whether the columns share labels that are words, which is no accident.
    """

    ends: tuple[str, str]
    score: float
    varied: bool
    named_alike: bool

    @property
    def plausible(self) -> bool:
        return self.score >= (_PLAUSIBLE_WORDS if self.named_alike else _PLAUSIBLE)

    @property
    def option(self) -> str:
        """The two columns and the flags that choose them, for a message."""
        how = flags(columns={"source": self.ends[0], "target": self.ends[1]})
        return f"{quoted(self.ends[0])} and {quoted(self.ends[1])} {how}"


class EndsChooser:
    """Scores the pairs of a table's columns as the ends of its edges, and chooses one pair.

    Every method but `beside_arrows` and `column_of_pairs` needs a table of two columns or more.
    """

    def __init__(self, table: Table) -> None:
        self._table, self._top = table, table.frame.iloc[:_ROWS]
        header = table.names if table.has_header else []
        self.named = [*filter(None, [names.find_pair("source", "target", header)])]
        self.named += [pair for pair in names.numbered_pairs(header) if self._could_be_ids(*pair)]

    def beside_arrows(self) -> tuple[str, str] | None:
        """The two columns on either side of a column of arrows, or None if there is none.

        Raises:
            InputError: Most rows have an arrow in that column, but one has none.
        """
        table = self._table
        for at, name in enumerate(table.names[1:-1][:_COLUMNS], start=1):
            if self._numeric(name):
                continue
            # A dash is an arrow only in second place. Further on it is a missing value.
            marks = (*ARROWS, *DASHES, "-") if at == 1 and not table.has_header else ARROWS
            ends = table.names[at - 1], table.names[at + 1]
            if self._top[ends[1]].isin(marks).any():  # as in a triangle of a matrix
                continue
            if self._top[name].isin(marks).all() and table.frame[name].isin(marks).all():
                return ends
            if self._top[name].isin((*ARROWS, "--")).mean() > 0.5 and at == 1 and not self.named:
                row = int(table.frame[name].isin(marks).argmin())
                raise InputError(
                    f"In {quoted(table.name)}, {table.where(row)} has no arrow after its first "
                    "node, as the others do. Write it like them, with double quotes around a name "
                    "that has a space."
                )
        return None

    def column_of_pairs(self) -> str | None:
        """The one column that has both ends in each cell, unless two columns give a network."""
        found = [name for name in self._table.names[:_COLUMNS] if self._holds_pairs(name)]
        if len(found) != 1 or self.named:
            return None
        others = self._table.names[1:] and self.best.plausible and self.best.varied
        return None if others else found[0]

    @cached_property
    def usual(self) -> ColumnPair:
        """The best pair that the header names as ends, or else the first two possible columns."""
        if self.named:
            # In a list of cables the ports can score higher than the devices, so names come first.
            return max(
                map(self._scored, self.named),
                key=lambda r: (r.plausible and bool(names.find("kind of node", r.ends)), r.score),
            )
        first, second, *_ = self._candidates if self._candidates[1:] else self._table.names
        return self._scored((first, second))

    @cached_property
    def alternatives(self) -> list[ColumnPair]:
        """The pairs other than the `usual` one, the best first, and of equals the leftmost."""
        columns = [name for name in self._candidates if self._could_be_ids(name)][:_COLUMNS]
        pairs = (pair for pair in combinations(columns, 2) if set(pair) != set(self.usual.ends))
        return sorted(map(self._scored, pairs), key=lambda pair: -round(pair.score, 2))

    @property
    def best(self) -> ColumnPair:
        """The `usual` pair, unless another scores far higher."""
        # Three numbers with no names are by custom two nodes and a weight.
        table = self._table
        customary = not table.has_header and len(table.names) == 3 and self._numeric(*table.names)
        if self.named and self.usual.plausible:
            return self.usual
        for other_pair in self.alternatives[:1]:
            if (
                other_pair.plausible
                and other_pair.score > (5 if customary else 2) * self.usual.score
            ):
                return other_pair
        return self.usual

    def choose(self) -> tuple[str, str]:
        """The names of the best pair of columns, with a warning if another would do as well.

        Raises:
            InputError: Two separate pairs are about equally good, and far better than the usual.
        """
        best, table = self.best, self._table
        if self.named and best is self.usual and best.plausible:
            return best.ends
        close = [r for r in self.alternatives if r is not best and r.score >= 0.9 * best.score]
        if best is not self.usual and close and set(close[0].ends).isdisjoint(best.ends):
            raise InputError(
                f"In {quoted(table.name)}, more than one pair of columns could be the ends of the "
                f"edges. Choose {best.option}, or {close[0].option}."
            )
        for other_pair in close[:1]:
            if best is not self.usual or other_pair.score > 1.1 * best.score:
                table.notices.append(Caution(f"The ends could also be {other_pair.option}."))
        return best.ends

    @cached_property
    def _candidates(self) -> list[str]:
        """The columns that could be ends: those not named as weights or row numbers."""
        table = self._table
        if not table.has_header:
            return table.names
        taken = set(names.weight_candidates(table.names))
        for name in table.names[:-2]:  # pandas adds another index each time that it saves a table.
            numbers = (
                name == "column 1"
                or name.startswith("Unnamed: ")
                or names.find("row number", [name])
            )
            if not (numbers and table.frame[name].is_unique):
                break
            taken.add(name)
        return [name for name in table.names if name not in taken]

    def _holds_pairs(self, name: str) -> bool:
        """Whether each cell has two ends. Under a heading such as "name", that takes more proof."""
        if not self._table.pair_mark(name):
            return False
        cells = self._top[name].dropna().astype(str).tolist()
        return not heads_nodes(name) or pair_mark(cells, may_be_names=True) is not None

    def _numeric(self, *columns: str) -> bool:
        return all(self._top[name].dtype.kind in "iuf" for name in columns)

    def _could_be_ids(self, *columns: str) -> bool:
        """Whether the columns are mostly filled, and hold no fractions.

        A few empty cells are mistakes, which are reported once the ends are known.
        """
        table, top = self._table, self._top
        return not any(top[n].isna().mean() > 0.25 or has_fractions(table, n) for n in columns)

    def _scored(self, ends: tuple[str, str]) -> ColumnPair:
        filled = self._top[list(ends)].dropna()
        cells = [(filled if len(filled) else self._top)[end] for end in ends]
        if not self._numeric(*ends):
            cells = [column.astype(str) for column in cells]
        codes, labels = pd.factorize(pd.concat(cells), use_na_sentinel=False)
        (first, second), n = np.split(codes, 2), len(labels)
        one, other = np.unique(first), np.unique(second)
        links = sparse.csr_array((np.ones(len(first)), (first, second)), shape=(n, n))
        together = np.bincount(connected_components(links, directed=False)[1]).max() / n
        loops = float((first == second).mean())
        both = np.intersect1d(one, other, assume_unique=True)
        score = (0.15 + 0.85 * len(both) / n) * together * (1 - loops) * len(first) / len(self._top)
        for column, distinct in zip(cells, (one, other), strict=True):
            if len(column) > 2 and (len(distinct) == 1 or counts_up(column)):
                score *= 0.3
        distinct_links = (links + links.T).nnz / 2 >= 0.4 * len(first)
        is_log = n > 2 and len(first) >= _LEAST_LOG_ROWS and not loops
        varied = (n > 3 and distinct_links and loops < 0.2) or is_log
        words = any(isinstance(cell, str) and not is_number(cell) for cell in labels[both[:9]])
        return ColumnPair(ends, float(score), varied, words and loops < 0.2)


def counts_up(column: pd.Series) -> bool:
    """Whether each value in the column is one more than the value above it."""
    return column.dtype.kind in "iuf" and bool(
        (column.to_numpy()[1:] - 1 == column.to_numpy()[:-1]).all()
    )
