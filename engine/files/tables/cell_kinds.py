"""Tells the cells that belong to rows of data from the words of a header or a title."""

from __future__ import annotations

import re

from engine.model.columns import is_number
from engine.model.columns.column import bare_number

_PLACEHOLDER = re.compile(
    r"(?i)nan|n[/.]?a\.?|#[A-Z/0]+[!?]?|null|none|tb[acd]|unknown|missing|pending|inf|[-–—?]+|"
    r"(no|not) (?!of )[a-z]+|on request"
)
_ANSWER = re.compile(r"(?i)yes|no|true|false|[✓✔☑✅✗✘❌]\ufe0f?")


def is_amount(cell: str) -> bool:
    """Whether a cell is a number, perhaps with a unit or a currency: 2, 10%, 2 mm or $1,250."""
    return is_number(cell) or bool(bare_number(cell.removesuffix("%")))


def is_placeholder(cell: str) -> bool:
    """Whether a cell stands in for a missing value, as n/a, TBD and "no access" do."""
    return _PLACEHOLDER.fullmatch(cell) is not None


def is_answer(cell: str) -> bool:
    """Whether a cell says yes or no. The letters x, y and n do not count: they name columns too."""
    return _ANSWER.fullmatch(cell) is not None
