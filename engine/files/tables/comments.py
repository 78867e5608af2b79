"""Reads what SNAP and KONECT say about a list of edges in the comments above it."""

import re

from engine.files.tables.table import Table
from engine.model.wording import Caution, counted

_KONECT = re.compile(r"\A\s*% *(sym|asym|bip)\b.*(?:\n% *(\d{1,12}) +\d+ +\d+ *$)?", re.MULTILINE)
_SNAP = re.compile(r"(?im)^#.*\bnodes: *\d+,?\s+edges: *(\d{1,12})\b")


def konect_kind(table: Table) -> str | None:
    """The kind that a KONECT file declares ('sym', 'asym' or 'bip'), or None for other files.

    In a KONECT file the first two columns are the ends.
    """
    found = _KONECT.match(table.comments)
    return found[1] if found else None


def says_unweighted(table: Table) -> bool:
    """Whether the comments call the network unweighted, so that a third column is no weight."""
    return re.search(r"(?i)\bunweighted\b", table.comments) is not None


def missing_rows_notice(table: Table) -> list[str]:
    """A warning, in a list, if the table has fewer edges than its comments state.

    This is not an error, since people also cut such lists on purpose.
    """
    konect, snap = _KONECT.match(table.comments), _SNAP.search(table.comments)
    promised, rows = int((konect and konect[2]) or (snap and snap[1]) or 0), len(table.frame)
    if rows >= promised:
        return []
    return [
        Caution(
            f"The file says that it has {counted(promised, 'edge')}, but lists {rows:,}. It may be "
            "cut short."
        )
    ]
