"""A question about links, checked and in integers: what is kept, what may be bought, the goal."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from engine.links.candidates import Candidates
from engine.links.problem import LinkProblem
from engine.model.arrays import FloatArray, IntArray
from engine.model.columns import Column
from engine.model.network import Network, WeightColumn
from engine.model.target import Target


class ListedColumns(NamedTuple):
    """The columns of the user's own list of candidates, and the one that gave their weights."""

    columns: Mapping[str, Column]
    weight_column: WeightColumn | None

    def at(self, rows: IntArray) -> "ListedColumns":
        """The same columns with only these rows."""
        return self._replace(columns={name: each.at(rows) for name, each in self.columns.items()})


@dataclass(frozen=True, eq=False, kw_only=True)
class Brief:
    """What `add_links` was asked. One of `count`, `budget` and `target` is given.

    Attributes:
        problem: The given leaders, the criterion and the losses, on a network that has only the
            kept links. It may have none. Its `softness` and `costs` cover the `buyable` nodes.
        source: The same nodes with all the links that were given, kept or not.
        kept_rows: The rows of `link_table(source)` that are kept.
        candidates: Each candidate once, however many `times` it may be taken.
        source_rows: For listed candidates, the row of each in `link_table(source)`, or −1. Of a
            link that several rows restate, it is the first.
        listed: For the user's own list, its columns, with a cell for each candidate.
        prices: The price of each listed candidate, one price for every pair, or None if links
            have no prices. A budget, and any `buyable` node, come with prices.
        buyable: The nodes that may be made leaders, from the same money.
        settings: What was asked, as the keywords of `add_links` in JSON's own types.
    """

    problem: LinkProblem
    source: Network
    kept_rows: IntArray
    candidates: Candidates
    source_rows: IntArray | None
    listed: ListedColumns | None = None
    prices: FloatArray | float | None
    currency: str | None
    times: int
    buyable: IntArray
    count: int | None
    budget: float | None
    target: Target | None
    settings: dict[str, Any]
