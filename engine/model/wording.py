"""Helpers that format numbers, units and names for the messages that users read."""

import difflib
import math
import re
from collections.abc import Iterable, Sequence

EMPTY_BOUND = "proves nothing"
_LONGEST_QUOTE = 60
QUOTED_TEXT = r"(?<!\w)'.*?'(?!\w)"  # a user's text in a message, which stays as it is
_BRACKETED_FLAGS = re.compile(rf"""({QUOTED_TEXT})| \(--[a-z](?:[^()'"]|'[^']*'|"'")*\)""")


class Caution(str):
    """A notice that the user must check: a guess, or data that was dropped."""


def cautions(notices: Iterable[str]) -> tuple[str, ...]:
    """The notices that are `Caution`s, without repeats."""
    return tuple(dict.fromkeys(notice for notice in notices if isinstance(notice, Caution)))


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """A count with its noun: '1 node', '4,941 nodes'."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def rounded(value: float, digits: int = 3) -> str:
    """`value` to `digits` significant digits, with an exponent only if it is tiny or huge."""
    if not (value and 1e-6 <= abs(value) < 1e12):
        return f"{value:.{digits}g}"
    places = max(digits - 1 - math.floor(math.log10(abs(value))), 0)
    text = f"{value:,.{places}f}"
    return text.rstrip("0").rstrip(".") if places else text


def rounded_toward(value: float, digits: int, side: int) -> float:
    """A value from 0 up, rounded up (1) or down (−1) to `digits` significant digits."""
    if not 0 < value < math.inf:
        return value
    step = 10.0 ** (math.floor(math.log10(value)) + 1 - digits)
    toward = math.ceil if side > 0 else math.floor
    return float(f"{toward(round(value / step, 10 - digits)) * step:.{digits}g}")


def capitalized(text: str) -> str:
    """The text with a capital first letter. Unlike `str.capitalize`, it leaves the rest alone."""
    return text[:1].upper() + text[1:]


def with_unit(value: float, unit: str | None, digits: int = 3) -> str:
    """A rounded value with its unit, as in '10.9 mm', or the number alone if there is no unit."""
    return rounded(value, digits) + (f" {unit}" if unit else "")


def squared(unit: str | None) -> str | None:
    """The unit of a variance: 'mm²', '(kcal/mol)²'."""
    return unit and (f"{unit}²" if unit.isalpha() else f"({unit})²")


def titled(title: str, unit: str | None) -> str:
    """A title with its unit, as in 'Variance (mm²)', or the title alone if there is no unit."""
    return f"{title} ({unit})" if unit else title


def quoted(text: object) -> str:
    """A user's text in quotes, on one line, cut short if it is long."""
    line = "".join(char if char.isprintable() else " " for char in str(text)[: _LONGEST_QUOTE + 1])
    return f"'{line[:_LONGEST_QUOTE]}…'" if len(line) > _LONGEST_QUOTE else f"'{line}'"


def without_bracketed_flags(message: str) -> str:
    """A message without the flags in brackets that repeat its remedy, as in "(--header)"."""
    return _BRACKETED_FLAGS.sub(lambda found: found[1] or "", message)


def closest(text: str, known: Iterable[str]) -> list[str]:
    """Up to three known names that look like `text`, whatever their case."""
    wanted = text.casefold()
    by_folded = {name.casefold(): name for name in known}
    containing = sorted((name for name in by_folded if wanted and wanted in name), key=len)
    alike = difflib.get_close_matches(wanted, by_folded, n=3, cutoff=0.5)
    return [by_folded[name] for name in dict.fromkeys(containing[:2] + alike)][:3]


def percent(share: float) -> str:
    """A share as a percentage. It is rounded up, because "within 3%" of optimal is a promise."""
    places = 1 if share >= 1e-3 else 2
    steps = max(math.ceil(round(100 * 10**places * share, 9)), int(share > 0))
    return f"{steps / 10**places:g}%"


def gap_text(gap: float | None) -> str:
    """A gap as a percentage; "unknown" if the bound is not above zero, and "–" with no bound."""
    return "–" if gap is None else "unknown" if gap >= 1 else percent(max(gap, 0))


def first_of(labels: Sequence[str], most: int) -> str:
    """The first `most` labels and a count of the rest, as in 'a · b and 3 more'."""
    return " · ".join(labels[:most]) + f" and {len(labels) - most:,} more" * (len(labels) > most)
