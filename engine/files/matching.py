"""Matches the ids in a side table, of nodes or of candidates, to the nodes of its network."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import cached_property

_WHOLE = re.compile(r"0*(\d+?)(\.0+)?")


class NodeFinder:
    """Finds a node by its id, also if a spreadsheet has made 7 or 7.0 of 007."""

    def __init__(self, places: Mapping[str, int]) -> None:
        self.places = places

    def find(self, typed: str) -> int | None:
        """The place of the node with this id, or else of the only one whose id is that number."""
        if typed in self.places:
            return self.places[typed]
        whole = _WHOLE.fullmatch(typed)
        if whole is None:
            return None
        return self.places.get(typed.removesuffix(".0"), self._by_number.get(whole[1]))

    @cached_property
    def _by_number(self) -> dict[str, int | None]:
        """The place of each id that is a whole number, or None where two are the same number."""
        found: dict[str, int | None] = {}
        for node, place in self.places.items():
            if whole := _WHOLE.fullmatch(node):
                found[whole[1]] = place if found.get(whole[1], place) == place else None
        return found
