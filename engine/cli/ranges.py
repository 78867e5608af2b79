"""Parses the ranges of counts and of budgets that `leaders sweep` takes."""

import re
from decimal import Decimal, InvalidOperation

from engine.model.errors import InputError
from engine.model.wording import quoted

_MOST_BUDGETS = 10_000


def counts(text: str) -> range:
    """The numbers of leaders in "FIRST:LAST", with both ends included, or in a single number."""
    match = re.fullmatch(r"(\d{1,9})(?::(\d{1,9}))?", text.strip())
    found = range(int(match[1]), int(match[2] or match[1]) + 1) if match else range(0)
    if not found:
        raise InputError(f"-k is {quoted(text)}. Give FIRST:LAST, the smaller first, as in 1:10.")
    return found


def budgets(text: str) -> list[float]:
    """The budgets in "FIRST:LAST:STEP".

    The steps are taken in decimal arithmetic, so that 0.1:0.3:0.1 ends on 0.3.
    """
    try:
        first, last, step = map(Decimal, text.split(":"))
        steps = int((last - first) // step) if step > 0 and last >= first else -1
    except (InvalidOperation, OverflowError, ValueError):
        steps = -1
    if not 0 <= steps < _MOST_BUDGETS:
        raise InputError(
            f"--budget is {quoted(text)}. Give FIRST:LAST:STEP, the smaller first, as in 10:50:5, "
            f"with at most {_MOST_BUDGETS:,} steps."
        )
    return [float(first + at * step) for at in range(steps + 1)]
