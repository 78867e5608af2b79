"""Matches the ids in a side table, of nodes or of candidates, to the nodes of its network."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import cached_property

_WHOLE = re.compile(r"(-?)(\d+)(\.0+)?")


class NodeFinder:
    """Finds a node by its id, also if a spreadsheet has made 7 or 7.0 of 007."""

    def __init__(self, places: Mapping[str, int]) -> None:
        self.places = places

    def find(self, typed: str) -> int | None:
        """The place of the node with this id, or else of the only one whose id is that number."""
        if typed in self.places:
            return self.places[typed]
        alike = self.alike(typed)
        # Of 7 and 007, it is 7 that became 7.0.
        alike = [
            node for node in alike if node.partition(".")[0] == typed.partition(".")[0]
        ] or alike
        places = {self.places[node] for node in alike}
        return places.pop() if len(places) == 1 else None

    def alike(self, typed: str) -> list[str]:
        """The ids that are the same whole number as `typed`, such as 07 and 007 for 7."""
        number = _whole_number(typed)
        return [] if number is None else self._by_number.get(number, [])

    @cached_property
    def _by_number(self) -> dict[str, list[str]]:
        """The ids that are whole numbers, by their plainest spelling."""
        found: dict[str, list[str]] = {}
        for node in self.places:
            if (number := _whole_number(node)) is not None:
                found.setdefault(number, []).append(node)
        return found


def _whole_number(text: str) -> str | None:
    """A whole number without its leading zeros and its .0, or None for any other text."""
    whole = _WHOLE.fullmatch(text)
    return whole[1] + (whole[2].lstrip("0") or "0") if whole else None
