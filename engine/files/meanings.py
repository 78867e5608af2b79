"""Says what the numbers on the edges mean, and turns those of one column into strengths."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.files import names
from engine.files.columns import Columns
from engine.files.raw import RawNetwork
from engine.model.arrays import BoolArray, FloatArray
from engine.model.columns import Numbers, to_numbers
from engine.model.columns.headings import error_heading
from engine.model.columns.units import conversion
from engine.model.errors import InputError
from engine.model.wording import Caution, quoted

EARLIEST_TIMESTAMP = 1e8  # A "time" this large is a date in seconds since 1970, not a duration.


class Meaning(NamedTuple):
    """What a number on an edge can be.

    Attributes:
        power: The power of the number that is the edge's weight.
        rule: That rule in words.
        is_error: Whether the number describes the error of a measurement.
    """

    power: int
    noun: str
    rule: str
    is_error: bool = False

    @property
    def told(self) -> str:
        """How a column is read, for a notice: "read as lengths: weight = 1/value"."""
        return f"read as {self.noun}s: {self.rule}"


MEANINGS = {
    "strength": Meaning(1, "strength", "the larger, the stronger the link"),
    "length": Meaning(-1, "length", "weight = 1/value"),
    "sigma": Meaning(-2, "standard error", "weight = 1/value²", is_error=True),
    "variance": Meaning(-1, "variance", "weight = 1/value", is_error=True),
    "information": Meaning(1, "inverse variance", "weight = value", is_error=True),
}


@dataclass(frozen=True)
class Reading:
    """A column of the edges, read with one meaning.

    Attributes:
        values: The numbers, as errors of a whole link and of one sigma if they are errors.
        unit: For errors, that of the standard error. Otherwise that of the numbers.
        length_column: The column of lengths, if the errors were given for each kilometre.
    """

    numbers: Numbers
    meaning: str
    values: FloatArray
    unit: str | None
    notices: tuple[str, ...] = ()
    length_column: str | None = None

    @property
    def strengths(self) -> FloatArray:
        """The weight of each edge, with 1 where its number is missing."""
        with np.errstate(divide="ignore", over="ignore"):
            filled = np.where(np.isnan(self.values), 1.0, self.values)
            return np.asarray(filled ** float(MEANINGS[self.meaning].power))

    @property
    def invalid(self) -> BoolArray:
        """The edges whose number cannot be used. Only a strength may be missing."""
        bad = (self.values < 0) | np.isinf(self.strengths)
        bad[list(self.numbers.faults)] = True
        return np.asarray(bad | (np.isnan(self.values) & (self.meaning != "strength")))


def meaning_of(raw: RawNetwork, columns: Columns, name: str, asked: str) -> tuple[str, str | None]:
    """What the numbers in a column are taken for and, if that is a guess, why."""
    if asked != "auto":
        return asked, None
    meaning, sure = names.read_weight_name(name)
    if meaning == "sigma" and error_heading(columns[name].heading).power == 2:
        return "variance", None
    if raw.distance_reason and (raw.mirrored or not sure or names.words(name) == "value"):
        return "length", f"because {raw.distance_reason}"
    if raw.distance_reason and meaning == "strength":
        return meaning, f"by its name, in spite {raw.distance_reason}"
    if sure:
        return meaning, None
    if name != raw.unnamed_weight:
        return meaning, "as a guess, since its name does not settle it"
    # By custom one number after the ends is a strength, and a date may follow it.
    tops = (to_numbers(column.top().cells) for column in columns.values())
    several = sum(top.usable and np.nanmin(top.values) < EARLIEST_TIMESTAMP for top in tops) > 1
    return meaning, "as a guess, being one of several columns of numbers" if several else None


def reading_of(columns: Columns, name: str, meaning: str) -> Reading:
    """A column's numbers with this meaning. Errors become one standard error of a whole link.

    Raises:
        InputError: The errors are given for each kilometre, and the edges have no such lengths.
    """
    numbers, notices = columns[name].numbers, columns.notices(name)
    if not MEANINGS[meaning].is_error:
        return Reading(numbers, meaning, numbers.values, numbers.unit, tuple(notices))
    said = error_heading(columns[name].heading)
    power = -2 // MEANINGS[meaning].power  # of the standard error
    values, unit, per_km = numbers.values / said.multiple**power, said.unit_at(power), said.per_km
    notices += said.level_notices(name) + _unused_levels(columns, name)
    lengths = _lengths_in_km(columns)
    if unit == "ppm" and lengths:
        unit, per_km = "mm", float(power)
    elif unit == "ppm":
        notices.append(
            Caution(
                f"{quoted(name)} is taken for whole errors, in ppm of what is measured. If they "
                "are ppm of a line's length, add a column such as 'length (km)'."
            )
        )
    if not per_km:
        return Reading(numbers, meaning, values, unit, (*notices, *_unadded_parts(columns, name)))
    if lengths is None:
        raise InputError(
            f"{quoted(name)} gives errors for each kilometre, but no column has the lines' lengths "
            "with their unit. Add one such as 'length (km)', or give each line's whole error."
        )
    length, kilometres = lengths
    times = "the root of " * (per_km == 0.5) + quoted(length)
    notices += [*columns.notices(length), f"{quoted(name)} is multiplied by {times}, in km."]
    whole = values * np.where(kilometres > 0, kilometres, np.nan) ** per_km
    return Reading(numbers, meaning, whole, unit, tuple(notices), length)


def _lengths_in_km(columns: Columns) -> tuple[str, FloatArray] | None:
    """The first column of lengths that has a unit, and its values in kilometres."""
    for name in columns:
        unit = columns[name].numbers.unit if names.weight_meaning(name) == "length" else None
        if unit and (factor := conversion(unit, "km")):
            return name, columns[name].numbers.values * factor
    return None


def _unused_levels(columns: Columns, taken: str) -> list[str]:
    """A warning for each column that gives the errors' level of confidence."""
    return [
        Caution(
            f"{quoted(name)} is not applied to {quoted(taken)}. If those errors are not of one "
            "sigma, put their level in the heading, as in 'error 95%'."
        )
        for name in names.matching("level of confidence", columns)
        if error_heading(taken).level is None
    ]


def _unadded_parts(columns: Columns, taken: str) -> list[str]:
    """A warning for each other column that holds a part of the error, as in 3 mm + 1 ppm."""
    return [
        Caution(
            f"{quoted(name)} is not added to {quoted(taken)}. If it is a part of the error, give "
            "each line's whole error in one column."
        )
        for name in columns
        if name != taken
        and names.weight_meaning(name) == "sigma"
        and ((said := error_heading(name)).per_km or said.unit == "ppm")
    ]
