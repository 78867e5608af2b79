"""Prints users' text as it was typed, with nothing in it able to control the terminal."""

import sys
import unicodedata
from typing import TextIO

from rich.console import Console

_SPELLED = {
    "κ": "kappa",
    "λ": "lambda",
    "ω": "omega",
    "σ": "sigma",
    "²": "^2",
    "₂": "_2",
    "×": "x",
    "−": "-",
    "…": "...",
    "≤": "<=",
    "≥": ">=",
    "±": "+/-",
    "∞": "infinite",
}
_DIRECTION_CONTROLS = {*range(0x202A, 0x202F), *range(0x2066, 0x206A)}


def console(*, stderr: bool = False) -> Console:
    """A console that reads no markup and no emoji codes."""
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def plain(text: str) -> str:
    """The text with each control character written as its escape."""
    return "".join(ascii(char)[1:-1] if _is_control(char) else char for char in text)


def spelled(text: str, stream: TextIO) -> str:
    """The text with symbols such as λ spelled out, if the stream's encoding is not Unicode."""
    carried = "utf" in (stream.encoding or "utf").lower()
    return text if carried else text.replace("λω", "λ_ω").translate(str.maketrans(_SPELLED))


def say(message: str, *, loud: bool = False) -> None:
    """Print one line on standard error. With `loud`, it is highlighted on a terminal."""
    line = plain(spelled(message, sys.stderr))
    if loud and sys.stderr.isatty():
        console(stderr=True).print(line, style="bold yellow", soft_wrap=True)
    else:
        print(line, file=sys.stderr, flush=True)


def _is_control(char: str) -> bool:
    category = unicodedata.category(char)
    return category in ("Cc", "Cs", "Zl", "Zp") or ord(char) in _DIRECTION_CONTROLS
