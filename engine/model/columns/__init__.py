"""The columns of nodes and links: cells as people type them, and the numbers that they mean.

`numbers` parses plain numbers, and `units` knows units and currencies. A `Column` puts the two
together, and `headings` reads what a column's name says about the errors in it.
"""

from engine.model.columns.column import Column, Notation, named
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
