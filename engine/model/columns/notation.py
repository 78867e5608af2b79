"""`Notation`: how a file writes a column's numbers, and whether its 1.250 is 1.25 or 1250."""

from __future__ import annotations

import re
from typing import NamedTuple

from engine.model.columns import numbers
from engine.model.columns.headings import says_money
from engine.model.columns.numbers import COMMA, IN_DOUBT, POINT, UNSURE
from engine.model.wording import Caution, quoted


class Notation(NamedTuple):
    """What a file says about a column's numbers, apart from its name and its cells.

    Attributes:
        unit: The unit from a row of units.
        decimal: The file's decimal mark, by which a cell such as '1.250' is read: POINT, COMMA,
            UNSURE, or None where a point is the custom.
        is_stated: Whether the user stated that mark, so that it needs no warning.
    """

    unit: str | None = None
    decimal: str | None = None
    is_stated: bool = False

    def with_mark(self, stated: str | None, name: str) -> Notation:
        """The notation of the column `name`, with the decimal mark that the user stated, if any.

        The mark may have been meant for another file. So where it goes against this file's own, or
        against custom, the reading keeps its warning.
        """
        if stated is None:
            return self
        is_open = self.decimal is None and (stated == POINT or says_money(name))
        return Notation(self.unit, stated, is_open or self.decimal in (UNSURE, stated))

    def mark_of(
        self, name: str, cells: list[str], is_money: bool
    ) -> tuple[str, str | None, list[str]]:
        """The decimal mark of a column's cells, the question if it is in doubt, and any notice.

        The column's own cells decide first, and then the rest of the file. Failing both, a price
        is taken to have no thousandths, so that '1,250' is 1250. `is_money` says that the column
        has a currency.
        """
        cell, of_file = numbers.doubtful_cell(cells), self.decimal
        if cell is None:
            return numbers.shown_mark(cells) or POINT, None, []
        priced, sign = is_money or says_money(name), COMMA if "," in cell else POINT
        # Numbers that all have three decimals are usual, but not beside whole hundreds.
        is_uneven = any(re.fullmatch(r"\d{3}", other) for other in cells)
        if of_file == UNSURE:
            in_doubt = priced or sign == COMMA
        elif sign == COMMA:
            in_doubt = of_file is None and not priced
        else:
            is_padded = any(re.search(r"\.\d\d0$", other) for other in cells)
            in_doubt = of_file is None and priced and is_padded and (is_uneven or is_money)
        if in_doubt:
            return POINT, IN_DOUBT[sign], []
        mark, other = (COMMA, POINT) if of_file == COMMA else (POINT, COMMA)
        said = Caution(
            f"In {quoted(name)}, {cell} is read as {numbers.parsed(cell, mark):g}. If it is "
            f"{numbers.parsed(cell, other):g}, set the decimal mark to {other} (--decimal {other})."
        )
        is_guess = is_uneven if of_file == UNSURE else sign != mark and not self.is_stated
        return mark, None, [said] * is_guess
