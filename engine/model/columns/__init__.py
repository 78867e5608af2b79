"""The columns of nodes and links: cells as people type them, and the numbers that they mean.

`numbers` parses plain numbers, and `units` knows units and currencies. A `Column` puts the two
together. `notation` settles its decimal mark, and `headings` reads what its name says of errors.
"""

from engine.model.columns.column import Column, named
from engine.model.columns.notation import Notation
from engine.model.columns.numbers import COMMA, POINT, UNSURE, Cells, Numbers, is_number, to_numbers

__all__ = [
    "COMMA",
    "POINT",
    "UNSURE",
    "Cells",
    "Column",
    "Notation",
    "Numbers",
    "is_number",
    "named",
    "to_numbers",
]
