"""The apostrophe that keeps users' text from running as a formula in a spreadsheet."""

import re

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NUMBER = re.compile(r"-\d+(\.\d+)?")


def inert(cell: object) -> object:
    """A cell that is safe in a spreadsheet: text that would run as a formula gets an apostrophe."""
    risky = isinstance(cell, str) and _FORMULA.match(cell) and not _NUMBER.fullmatch(cell)
    return f"'{cell}" if risky else cell


def unguarded(cell: str) -> str:
    """A saved cell without the apostrophe that made it `inert`."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell, 1) else cell
