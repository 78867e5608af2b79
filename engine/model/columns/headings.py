"""Reads what a column's heading says about its numbers: their unit, and what kind of error."""

from __future__ import annotations

import re
from collections.abc import Iterable
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from engine.model.arrays import FloatArray
from engine.model.columns.units import base_and_power, conversion, is_currency, known_unit
from engine.model.errors import InputError
from engine.model.wording import Caution, quoted

_LONGEST = 120  # characters of a heading that are read
_FAR = 100  # times: more than errors of one survey differ by, and less than m and mm do
_BRACKET = re.compile(r"[(（\[]((?:[^()（）\[\]]|\([^()]*\))*)[)）\]](²|\^?2|⁻²|\^-2)?")
# At the end of a name these are more often a height, a minimum and so on than units.
_ONLY_IN_BRACKETS = "h", "min", "mi", "J", "cal", "dm", "kr", "pu"
_MONEY = re.compile(r"(?i)price|cost|preis|kosten|prix|coût|precio|preço|prezzo|budget|capex")
_PER_KM = re.compile(
    r"(?i)(?:/|(?<![a-z])per|(?=[*·×]? ?(?:√|sqrt))[*·×]?)[ _]*(?P<root>√|sqrt|root)?[ _]*"
    r"(?:\(km\)|km|kilomet(?:er|re))(?P<half> ?\^? ?(?:0[.,]5|½|1/2|\(1/2\)))?(?![a-z])"
)
_MULTIPLES = {"one": 1.0, "two": 2.0, "three": 3.0}
_LEVEL = re.compile(
    r"(?i)(?<![\d.])(?P<percent>[5-9]\d(?:\.\d+)?) ?(?:%|percent|pct)"
    r"|(?<![\d.])(?P<bare>9[059])(?![\d.])"
    r"|(?<![^\W_]|\.)(?P<times>[1-3](?:\.\d+)?|one|two|three)[-_ ]?(?:[*×x] ?)?"
    r"(?:sigma|σ|std|s\.?[de]\.?|(?<=2)s)(?![a-z])"
    r"|(?<=sigma)[ _]?[*×x] ?(?P<by>[23])(?![\d.])"
    r"|(?<![a-z])k ?= ?(?P<factor>[1-3](?:\.\d+)?)"
    r"|(?P<expanded>expanded)"
)


class ErrorHeading(NamedTuple):
    """What the heading of a column of errors says.

    Attributes:
        unit: The unit of the standard error, such as "mm" for 'variance (mm²)'.
        power: The power of that unit in the heading: 1, or 2 for a variance, or −2.
        level: The heading's own words for a level of confidence, such as "95%" or "2σ".
        multiple: How many standard errors that level is.
        per_km: The power of a link's length, in km, that the values must be multiplied by.
    """

    unit: str | None
    power: int
    level: str | None
    multiple: float
    per_km: float

    def unit_at(self, power: int) -> str | None:
        """The standard error's unit, provided that the heading has it to this power."""
        return self.unit if self.power == power else None

    def level_notices(self, name: str) -> list[str]:
        """The warning, in a list, that the errors were brought to one standard error."""
        said = Caution(
            f"{quoted(name)} gives errors at {self.level}, so they are divided by "
            f"{self.multiple:.3g}. Every error that is reported or asked for is one standard error."
        )
        return [said] * (self.multiple != 1)


def unit_in(name: str) -> str | None:
    """The unit or currency in a heading such as 'sigma (mm)', 'LENGTH_KM' or 'variance_mm2'."""
    name = name[:_LONGEST].strip()
    name = name.lower().replace("kj", "kJ") if name.isupper() else name
    for bracket in reversed(list(_BRACKET.finditer(name))):
        whole = f"({bracket[1]}){bracket[2]}" if bracket[2] else bracket[1].removeprefix("in ")
        for text in (whole, *re.split(r"[,;]", whole)):
            if unit := known_unit(text.strip(" ±")):
                return unit
    outside = _BRACKET.sub("", name).rstrip(" _,")
    outside = re.sub(r"(?<=\w\w)\.+(\w+)\.*$", r" \1", outside)  # R's sigma..mm., but not s.e.m.
    for start in re.finditer(r"^|[\s_,]|(?<=[a-z])/|(?<=[a-z])(?=[A-Z]\w)", outside):
        unit = known_unit(outside[start.end() :])
        is_bare = not start.end() and len(outside) < 2  # Alone, m and s are variables.
        if unit and not is_bare and outside[start.end() :] not in _ONLY_IN_BRACKETS:
            return None if re.search(r"(?i)(\b|_)per$", outside[: start.start()]) else unit
    return None


def without_unit(name: str) -> str:
    """A heading without its brackets, in which a unit stands: 'sigma' for 'sigma (mm)'."""
    return _BRACKET.sub("", name[:_LONGEST]).strip()


def to_links_unit(
    heading: str, given: str | None, wanted: str | None, noun: str, beside: Iterable[str] = ()
) -> tuple[float, list[str]]:
    """The factor that brings a column from the unit `given` to the links', and what was assumed.

    `noun` says what the column holds, such as "leader errors". `beside` has the headings of other
    columns of its table, whose unit it may well share.

    Raises:
        InputError: The two units cannot be compared.
    """
    subject = f"The {noun} in {quoted(heading)}"
    if given is None:
        return 1.0, _unstated(subject, heading, wanted, beside)
    if wanted is None:
        said = f"{subject} are in {given}, and the links, which state no unit, are taken to be too."
        return 1.0, [Caution(said)]
    if (factor := conversion(given, wanted)) is None:
        raise InputError(
            f"{subject} are in {given}, which cannot be compared with the links' {wanted}. Give "
            f"them in {wanted}."
        )
    said = f"{subject} are converted from {given} to {wanted}, the unit of the links."
    return factor, [said] * (factor != 1)


def _unstated(subject: str, heading: str, wanted: str | None, beside: Iterable[str]) -> list[str]:
    """What is assumed of a column with no known unit. It is a warning where there is doubt."""
    unit = f"{wanted}, like the links" if wanted else "the unit of the links"
    said = f"{subject} are taken to be in {unit}."
    bracket = _BRACKET.search(_LEVEL.sub("", heading[:_LONGEST]))
    if bracket and (unread := bracket[1].strip(" ,;")):
        return [Caution(f"{said} {quoted(unread)} is not known as their unit.")]
    if wanted is None:
        return []
    for other in beside:
        if (own := unit_in(other)) and conversion(own, wanted) not in (None, 1):
            remedy = f"If they are in {own}, like {quoted(other)}, put ({own}) in their heading."
            return [Caution(f"{said} {remedy}")]
    return [said]


def scale_notices(heading: str, errors: FloatArray, weights: FloatArray) -> list[str]:
    """A warning, in a list, if errors with no unit are far from those of links of these weights."""
    errors = errors[np.isfinite(errors)]
    ratio = float(np.median(errors) * np.sqrt(np.median(weights))) if errors.size else 1.0
    if 1 / _FAR < ratio < _FAR:
        return []
    times = f"{max(ratio, 1 / ratio):.3g} times {'larger' if ratio > 1 else 'smaller'}"
    remedy = "If they are in another unit, put it in brackets in their heading."
    return [Caution(f"The errors in {quoted(heading)} are {times} than the links'. {remedy}")]


def says_money(name: str) -> bool:
    """Whether a heading is that of prices."""
    return _MONEY.search(name[:_LONGEST]) is not None or is_currency(unit_in(name))


def error_heading(heading: str) -> ErrorHeading:
    """Read a heading such as 'uncertainty 95% (mm)' or 'sigma (mm/√km)'."""
    heading = heading[:_LONGEST]
    level, per = _LEVEL.search(heading), _PER_KM.search(heading)
    unit = unit_in(_LEVEL.sub(" ", _PER_KM.sub("", heading)))
    base, power = base_and_power(unit) if unit else (None, 1)
    per_km = 0.0 if per is None else 0.5 if per["root"] or per["half"] else 1.0
    if level is None:
        return ErrorHeading(base, power, None, 1.0, per_km)
    if percent := level["percent"] or level["bare"]:
        multiple, words = NormalDist().inv_cdf(0.5 + float(percent) / 200), f"{percent}%"
        multiple = 1.0 if percent.startswith("68") else multiple
    else:
        times = (level["times"] or level["by"] or level["factor"] or "2").lower()
        multiple = _MULTIPLES.get(times) or float(times)
        words = f"{multiple:g} sigma"
    return ErrorHeading(base, power, words, multiple, per_km)
