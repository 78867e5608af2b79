"""Chooses the column that holds the edges' weights, and offers the others that would work."""

from __future__ import annotations

import re
from collections.abc import Collection
from contextlib import suppress

import numpy as np

from engine.files import names, parts
from engine.files.columns import Columns
from engine.files.meanings import EARLIEST_TIMESTAMP, MEANINGS, meaning_of, reading_of
from engine.files.raw import Options, RawNetwork, flags
from engine.files.sample import Sample
from engine.model.arrays import BoolArray
from engine.model.columns import Column, Notation
from engine.model.columns.numbers import plain_numbers
from engine.model.columns.units import is_currency
from engine.model.errors import InputError
from engine.model.wording import Caution, counted, quoted

_OFFERED = 3  # other columns, in a remedy
_EARLY_HOUR = re.compile(r"0\d([0-5]\d){1,2}")  # such as 0930
_MAINS = 0, 16.7, 50, 60  # hertz


def add_errors_from_cells(raw: RawNetwork) -> None:
    """If no column names errors, make one from a column of cells such as '10.5 ± 1.3'."""
    if names.matching("sigma", raw.edge_columns) or names.matching("variance", raw.edge_columns):
        return
    for name, cells in raw.edge_columns.items():
        if found := Column(name, cells, raw.edge_notations.get(name, Notation())).own_errors():
            errors, said = found
            raw.edge_columns[errors.name] = errors.cells
            raw.edge_notations[errors.name] = errors.notation
            raw.notices.append(said)
            return


class WeightChooser:
    """Chooses the weight among `columns`, judging them on the edges that are `kept`.

    Those in `passed_over` are never guessed. Each assumption is added to `raw.notices`.
    """

    def __init__(
        self,
        raw: RawNetwork,
        columns: Columns,
        options: Options,
        kept: BoolArray,
        passed_over: Collection[str] = (),
    ) -> None:
        self._open = {name: column for name, column in columns.items() if name not in passed_over}
        self._raw, self._columns, self._options, self._kept = raw, columns, options, kept

    def choose(self) -> str | None:
        """The column that holds the weights, as asked for or guessed, or None if none does."""
        raw, columns, asked = self._raw, self._columns, self._options.weight_column
        if self._options.weights == "ignore":
            if columns:
                raw.notices.append("Weights are ignored, as asked: every edge has weight 1.")
            return None
        if asked is not None:
            if raw.mirrored and names.words(asked) == "weight":
                return next(iter(columns), None)
            if found := names.pick(asked, columns):
                return found
            remedy = (
                f"Choose from {parts.listed(columns, 'or')}" if columns else "Leave that option out"
            )
            raise InputError(f"The edges have no column {quoted(asked)}. {remedy}.")
        if (usual := raw.unnamed_weight) and usual in columns and _holds_weights(columns[usual]):
            return usual
        return self._by_name()

    def offer(self, offered: list[str], *, skipping: bool = False) -> str:
        """A sentence that offers these columns as the weight, or "" if none of them would work.

        With `skipping`, a column is also offered if it works once its invalid rows are skipped.
        """
        ways = []
        # Columns whose names say what they hold come first.
        for name in sorted(offered, key=lambda name: not names.read_weight_name(name)[1]):
            meaning, guess = meaning_of(self._raw, self._columns, name, self._options.weights)
            with suppress(InputError):
                reading = reading_of(self._columns, name, meaning)
                values, bad = reading.values[self._kept], reading.invalid[self._kept]
                if (values[~bad] > 0).any() and bad.mean() <= skipping / 2:
                    rest = ", without the invalid rows" * bool(bad.any())
                    how = flags(weight_column=name, skip_invalid=bool(rest))
                    read_as = "" if guess else f", for {MEANINGS[meaning].noun}s"
                    ways.append(f"{quoted(name)}{read_as}{rest} {how}")
            if len(ways) == _OFFERED:
                break
        return f" You can set the weight column to {', or '.join(ways)}." if ways else ""

    def numeric_columns(self) -> list[str]:
        """The columns that hold numbers, other than row numbers and columns of yes and no."""
        return [
            name
            for name, column in self._open.items()
            if not (names.find("row number", [name]) or names.find("mark", [name]))
            and not (names.find("in service", [name]) or column.top().numbers.fault)
            and not column.top().is_yes_or_no
            and column.numbers.usable
        ]

    def _by_name(self) -> str | None:
        notices, columns, meaning = self._raw.notices, self._columns, self._options.weights
        candidates = names.weight_candidates(self._open)
        named = [name for name in candidates if _holds_weights(columns[name])]
        for name in candidates:
            if name not in named and re.match(
                r"[\d.,]+ ?[^\W\d]", str(first := columns[name].cells[0])
            ):
                said = f"{quoted(name)} is not used, as it has text such as {quoted(first)}."
                notices.append(Caution(f"{said} Put plain numbers there."))
        if meaning != "auto":  # A column that is called what was asked for comes first.
            named.sort(key=lambda name: names.weight_meaning(name) != meaning)
        faults = {
            name: fault
            for name in named * (meaning == "auto")
            if (fault := self._reason_to_reject(name, len(named)))
        }
        for name, fault in faults.items():
            said = f"{quoted(name)} is not used as the weight, since it {fault}."
            notices.append(Caution(said + self.offer([name], skipping=True)))
        # If a column of lengths is present but unusable, a column of times does not replace it.
        bad_length = any(
            names.weight_meaning(n) == "length" for n in faults if not names.find("time", [n])
        )
        fit = [n for n in named if n not in faults and not (bad_length and names.find("time", [n]))]
        if not fit:
            return self._without_name(set(faults))
        taken = reading_of(columns, fit[0], meaning_of(self._raw, columns, fit[0], meaning)[0])
        passed = [name for name in fit[1:] if name != taken.length_column]
        if not MEANINGS[taken.meaning].is_error:  # A column that may hold errors is worth a word.
            passed += [
                name
                for name in self._open
                if name not in candidates
                and MEANINGS[names.weight_meaning(name)].is_error
                and columns[name].numbers.usable
            ]
        if passed:
            said = f"Took {quoted(fit[0])} as the weight, and passed over {parts.listed(passed)}."
            notices.append(Caution(said + self.offer(passed)))
        return fit[0]

    def _without_name(self, unfit: set[str]) -> str | None:
        """The weight column when no name suggests one, or None.

        The only column of numbers is taken, provided that an option or the source says what it
        means.
        """
        meaning = self._options.weights
        numeric = [name for name in self.numeric_columns() if name not in unfit]
        if len(numeric) == 1 and (meaning != "auto" or self._raw.distance_reason):
            return numeric[0]
        offer = self.offer(numeric)
        if meaning != "auto":
            remedy = offer or f" Set weights to auto {flags(weights='auto')}."
            raise InputError(
                f"No column of the edges is known to hold a {MEANINGS[meaning].noun}.{remedy}"
            )
        if numeric:
            unused = f" Nothing is made of {parts.listed(numeric)}."
            self._raw.notices.append(Caution(f"Every edge has weight 1.{offer or unused}"))
        return None

    def _reason_to_reject(self, name: str, candidates: int) -> str | None:
        """Why a column should not be guessed to hold the weights, or None if it may.

        A column that is certainly the weight passes here despite bad values, which raise an error
        later.
        """
        sample, values = self._raw.sample, self._columns[name].numbers.values[self._kept]
        given, words = values[~np.isnan(values)], names.words(name)
        if words in ("frequency", "freq") and np.isin(given, _MAINS).all():
            return "looks like the mains frequency"
        if words.startswith("time"):
            top = sample or Sample([], [], False)
            typed = [row[top.names.index(name)] for row in top.rows if name in top.names]
            if names.find("date", self._columns) or any(map(_EARLY_HOUR.fullmatch, typed)):
                return "looks like the time of day"
            if given.size > 4 and given[0] < given[-1] and (np.diff(given) >= 0).all():
                return "only rises, like a clock"
        if words in ("weight", "value") or (sample is not None and candidates == 1):
            return None
        if self._options.skip_invalid and 2 * (values > 0).sum() >= values.size:
            return None
        if negative := int((given < 0).sum()):
            return f"is negative on {counted(negative, 'edge')}"
        empty = int((~(values > 0)).sum())
        if empty and candidates > 1 and names.weight_meaning(name) != "strength":
            return f"is zero or missing on {counted(empty, 'edge')}"
        return None


def _holds_weights(column: Column) -> bool:
    """Whether a column with a weight's name is meant as weights, and is no text, price or date.

    Text among numbers is a typing error, which is reported later. A column of text alone is a
    description, unless it is called "weight".
    """
    words, top = names.words(column.name), column.top()
    is_text = bool(top.numbers.faults) and np.isnan(top.numbers.values).all()
    if is_text or top.is_yes_or_no:  # Digits may be numbers whose decimal mark is in doubt.
        return words == "weight" or any(re.fullmatch(r"[\d.,]+", text) for text in top.texts())
    if is_currency(top.numbers.unit) and plain_numbers(top.cells) is None:  # such as $400
        return False
    given = column.numbers.values[~np.isnan(column.numbers.values)]
    is_date = words.startswith("time") and (given >= EARLIEST_TIMESTAMP).all()
    return bool(given.size and not is_date)
