"""Units and currencies: how they are spelled, and how lengths, times and energies convert."""

from __future__ import annotations

import re
from functools import lru_cache

from engine.model.errors import InputError
from engine.model.wording import quoted

# The size of each unit, in metres, seconds, kilojoules or electronvolts.
_SIZES = (
    {"nm": 1e-9, "µm": 1e-6, "mm": 1e-3, "cm": 1e-2, "dm": 0.1, "m": 1.0, "km": 1e3}
    | {"pm": 1e-12, "in": 0.0254, "ft": 0.3048, "usft": 1200 / 3937, "mi": 1609.344},
    {"ps": 1e-12, "ns": 1e-9, "µs": 1e-6, "ms": 1e-3, "s": 1.0, "min": 60.0, "h": 3600.0},
    {"J": 1e-3, "kJ": 1.0, "cal": 4.184e-3, "kcal": 4.184},
    {"meV": 1e-3, "eV": 1.0},
)
_CONVERTIBLE = [unit for sizes in _SIZES for unit in sizes]
# Units that are recognised, but can be compared only with themselves.
_OTHERS = re.compile(
    r"deg|°|[mµμu]?rad|m?gon|arcsec|mas|[mµμu]?Gal|kT|kBT|[mk]?V|Hz|dB|K|°C|ppm|m?mag|px|"
    r"[kMG]W|MVA|pu|ohm|Ω|[uμ][ms]"
)
_SPELLED = {
    r"millimet(er|re)s?": "mm",
    r"centimet(er|re)s?": "cm",
    r"kilomet(er|re)s?": "km",
    r"met(er|re)s?": "m",
    r"microns?|micromet(er|re)s?": "µm",
    r"inch(es)?": "in",
    r"feet|foot": "ft",
    r"us[ _]?(survey[ _])?(ft|feet|foot)|ft[ _]?us": "usft",
    r"miles?": "mi",
    r"nanoseconds?": "ns",
    r"microseconds?": "µs",
    r"milliseconds?|msec": "ms",
    r"seconds|secs?": "s",
    r"minutes?": "min",
    r"hours?": "h",
    r"kilo ?calories?": "kcal",
    r"kilo ?joules?": "kJ",
    r"calories?": "cal",
    r"joules?": "J",
    r"electron[ _]?volts?": "eV",
}
_CURRENCIES = {
    "USD": ("$", "US$", "dollars"),
    "EUR": ("€", "euro", "euros", "Euro", "Euros"),
    "GBP": ("£",),
    "JPY": ("¥",),
    "INR": ("₹",),
    "PLN": ("zł",),
    "CHF": ("Fr",),
    "CZK": ("Kč",),
    **dict.fromkeys(["CAD", "AUD", "NZD", "CNY", "SEK", "NOK", "DKK", "BRL"], ()),
    **dict.fromkeys(["ZAR", "MXN", "R$", "A$", "C$", "NZ$", "kr", "Rs"], ()),
}
_CURRENCY_OF = {sign: code for code, signs in _CURRENCIES.items() for sign in (code, *signs)}
CURRENCY = "|".join(map(re.escape, sorted(_CURRENCY_OF, key=len, reverse=True)))

_POWERS = {2: r"²|\^?2", -2: r"⁻²|\^-2"}
_PER = re.compile(r"(?i)(.+?)(?:(?: ?/ ?|[_ ]per[_ ])(mol|s|yr|a)e?|[_ ·.](mol)(?:⁻¹|\^?-1)?)")
_AMOUNT = re.compile(r"\s*±?\s*((?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(\S.{0,30}?)?\s*")


@lru_cache(maxsize=1024)
def known_unit(text: str) -> str | None:
    """The usual spelling of a unit or currency, as in 'mm', 'kJ/mol' or 'mm²'. None if unknown."""
    text = re.sub(r"(?i)^(?:sq\.?|square) (.+)", r"\1²", text.strip())
    for power, pattern in _POWERS.items():
        if found := re.fullmatch(rf"\(?(.+?)\)?(?:{pattern})", text):
            base = known_unit(found[1])
            if base and base_and_power(base)[1] == 1:
                return (f"({base})" if "/" in base else base) + {2: "²", -2: "⁻²"}[power]
    if found := _PER.fullmatch(text):
        base = _simple_unit(found[1].lower() if found[1].isupper() else found[1])
        base = base or _simple_unit(found[1])
        return base and f"{base}/{(found[2] or found[3]).lower()}"
    return _simple_unit(text)


def _simple_unit(text: str) -> str | None:
    if text in _CONVERTIBLE or text in _CURRENCY_OF or _OTHERS.fullmatch(text):
        return text
    if text.upper() in _CURRENCIES:
        return text.upper()
    # MM and Km are lengths, but mM and M are concentrations.
    if len(text) > 1 and text in (text.upper(), text.lower(), text.capitalize(), "KJ", "kCal"):
        alike = (unit for unit in (*_CONVERTIBLE, "ppm") if unit.casefold() == text.casefold())
        spelled = (unit for words, unit in _SPELLED.items() if re.fullmatch(words, text.lower()))
        return next(alike, None) or next(spelled, None)
    return None


def is_currency(unit: str | None) -> bool:
    """Whether a unit is a currency's sign or code."""
    return unit in _CURRENCY_OF


def base_and_power(unit: str) -> tuple[str, int]:
    """A unit without its power, and that power: ('mm', 2) for 'mm²'."""
    for sign, power in (("⁻²", -2), ("²", 2)):
        if unit.endswith(sign):
            return unit.removesuffix(sign).strip("()"), power
    return unit, 1


def conversion(given: str, wanted: str) -> float | None:
    """How many of the unit `wanted` make one `given`. None if the two cannot be compared.

    Chemists leave "per mole" unsaid, so kJ can be compared with kcal/mol.
    """
    (one, power), (other, wanted_power) = base_and_power(given), base_and_power(wanted)
    (one, per), (other, wanted_per) = _over(one), _over(other)
    if (power, per) != (wanted_power, wanted_per):
        return None
    if one == other:
        return 1.0
    sizes = next((sizes for sizes in _SIZES if one in sizes and other in sizes), None)
    return float((sizes[one] / sizes[other]) ** power) if sizes else None


def _over(unit: str) -> tuple[str, str]:
    """What stands above and below a unit's slash, each in one spelling."""
    top, _, below = unit.removesuffix("/mol").partition("/")
    top = re.sub(r"^[uμ](?=(m|s|rad|Gal)$)", "µ", _CURRENCY_OF.get(top, top))
    return {"°": "deg", "kBT": "kT"}.get(top, top), {"a": "yr"}.get(below, below)


def unit_of_error(given: object) -> str | None:
    """The unit of an error such as '2mm', or None if it states none."""
    found = _AMOUNT.fullmatch(given) if isinstance(given, str) else None
    if found is None or not found[2] or not found[2][0].isalpha():
        return None
    return known_unit(found[2]) or found[2]


def error_in(unit: str | None, given: object, noun: str) -> tuple[object, list[str]]:
    """An error such as '2mm' as a number in `unit`, the links' unit, and a notice if it changed.

    Text that is a plain number becomes that number, and any other value is returned as it is.
    `noun` names the value in messages.

    Raises:
        InputError: The error's unit is unknown, or cannot be compared with the links'.
    """
    if not isinstance(given, str):
        return given, []
    try:
        return float(given), []
    except ValueError:
        found = _AMOUNT.fullmatch(given)
    if found is None or (own := unit_of_error(given)) is None:
        return float(found[1]) if found and not found[2] else given, []
    value, said = float(found[1]), f"The {noun} is"
    if unit is None:
        raise InputError(
            f"{said} {quoted(given)}, but the links state no unit to compare it with. Give a plain "
            "number, or head the links' errors with their unit, as in 'sigma (mm)'."
        )
    if (factor := conversion(own, unit)) is None:
        raise InputError(
            f"{said} {quoted(given)}, which cannot be compared with the links' {unit}. Give it in "
            f"{unit}."
        )
    value = float(f"{value * factor:.15g}")  # so that 0.002 m is exactly 2 mm
    return value, [f"The {noun} of {found[1]} {own} is {value:.10g} {unit}."] * (factor != 1)
