"""What `add_links` returns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple, cast

from engine.links import telling
from engine.links.brief import ListedColumns
from engine.links.study import study_of
from engine.model.arrays import FloatArray
from engine.model.markup import facts_table
from engine.model.network import Network
from engine.model.results import BaseResult
from engine.model.results.document import document
from engine.model.settings import Study
from engine.model.wording import first_of

if TYPE_CHECKING:
    import pandas as pd

_JSON_ATTRIBUTES = (
    "links",
    "weights",
    "candidates",
    "before",
    "typical_error_before",
    "curve",
    "bounds",
    "criterion",
    "rate",
    "binding_node",
    "spare",
    "intact_objective",
    "worst_loss",
    "target",
    "tolerance",
    "target_rate",
    "fewest_possible",
    "cost",
    "budget",
    "cheapest_possible",
    "currency",
    "prices",
    "bought",
    "bought_prices",
    "left_out",
)


class FrontierPoint(NamedTuple):
    """The objective of a design that was found for an amount, and a bound for any such design.

    The amount is money if the goal is a budget or the cheapest, and otherwise a number of links.
    """

    amount: float
    objective: float
    lower_bound: float


@dataclass(frozen=True, eq=False, kw_only=True)
class LinkResult(BaseResult):
    """Links to add, the J that they give, and how far from optimal it can be.

    Attributes:
        network: The network with the links. Its column "kappa" has the gains from before them.
        original: The network that the links were added to.
        links: Pairs of labels. Leaving them out from the last costs least at each step.
        weights: The weight of each link.
        before, objective: J without and with the links. `before` is infinite if they join
            components that had no leader.
        objective_error: Half-width of a 95% interval around both; 0 unless J is estimated.
        curve: J with the first 0, 1, 2, … of the links.
        bounds: For 0, 1, 2, … links, a value that no choice of that many candidates goes below.
        bound: The method behind the last bound: "interlacing", "relaxation" or "enumeration".
        optimal: True only when it is proved that no other candidates give a smaller J.
        candidates: How many candidates there were to choose from.
        variances_before, variances: Each node's variance, in the order of `network.labels`. With
            no leaders it is the variance of the node's difference from the mean.
        typical_error_before, typical_error: The root of the mean variance, weighted by importance.
        importance: ω for each node, or None if all count alike.
        source: The network as it was given, with the links that are kept and those that are not.
        kept_rows: The rows of `source.link_frame()` that were kept, and so are in `original`.
        source_rows: For each link, its row in that table, or None if it is not from there.
        left_out: The links of `source` that the design does without.
        prices: The price of each link, if a link cost was given.
        bought, bought_prices: Those of the `leaders` that were bought, and what each costs.
        currency: The unit of money, if a column of prices states one.
        cost, budget: What the links and the bought leaders cost together, and the most allowed.
        target, tolerance, target_rate: The objective that was to be reached, and how it was asked.
        fewest_possible, cheapest_possible: For a target: no fewer links, or with prices no smaller
            amount, can reach it.
        worst_loss, intact_objective: With a spare: the link whose loss gives `objective`, and the
            objective with no link lost.
        binding_node: For the criterion worst, the node whose error is the objective.
        frontier: The objective against the amount spent, with its bound, around this design.
        stages: The log of the solver, with a record for each stage that ran.
        stopped: Whether a time limit or the progress callback cut the work short.
        settings: What was asked, as the keywords of `add_links`, but for a list of candidates.
    """

    original: Network = field(repr=False)
    links: tuple[tuple[str, str], ...]
    weights: tuple[float, ...]
    before: float
    curve: tuple[float, ...] = field(repr=False)
    bounds: tuple[float, ...] = field(repr=False)
    bound: str
    candidates: int
    variances_before: FloatArray = field(repr=False)
    typical_error_before: float
    typical_error: float
    source: Network = field(default=cast(Network, None), repr=False)
    kept_rows: tuple[int, ...] = field(default=(), repr=False)
    source_rows: tuple[int | None, ...] = field(default=(), repr=False)
    left_out: tuple[tuple[str, str], ...] = field(default=(), repr=False)
    prices: tuple[float, ...] | None = field(default=None, repr=False)
    bought: tuple[str, ...] = ()
    bought_prices: tuple[float, ...] = field(default=(), repr=False)
    currency: str | None = None
    cost: float | None = None
    budget: float | None = None
    target: float | None = None
    tolerance: float | None = None
    target_rate: float | None = None
    fewest_possible: int | None = None
    cheapest_possible: float | None = None
    worst_loss: tuple[str, str] | None = None
    intact_objective: float | None = None
    binding_node: str | None = None
    frontier: tuple[FrontierPoint, ...] = field(default=(), repr=False)
    _listed: ListedColumns | None = field(default=None, repr=False)  # with a cell for each link

    def __post_init__(self) -> None:
        super().__post_init__()
        vars(self)["source"] = self.source or self.original
        if not self.frontier:  # The first links of the list then stand for each count.
            counts = map(float, range(len(self.curve)))
            vars(self)["frontier"] = tuple(map(FrontierPoint, counts, self.curve, self.bounds))

    @property
    def link_nodes(self) -> tuple[tuple[Any, Any], ...]:
        """The links as the caller knows them: a graph's nodes, a matrix's indices, or labels."""
        own, index = self.network.originals or self.network.labels, self.network.index
        return tuple((own[index(first)], own[index(second)]) for first, second in self.links)

    @property
    def lower_bound(self) -> float:
        """No choice of as many candidates has a smaller J."""
        return self.bounds[-1]

    @property
    def certified(self) -> bool:
        """Whether the bound is a proof, not an estimate."""
        return not self.objective_error

    @property
    def gap(self) -> float:
        """(J − lower bound) / J. It is never None, because links always have a bound."""
        return super().gap or 0.0

    @property
    def spare(self) -> int:
        """How many links may be lost: 0 or 1."""
        return int(self.settings.get("spare", 0))

    @property
    def study(self) -> Study:
        """The designed network, with these leaders required and their gains as they were."""
        return study_of(self)

    def facts(self) -> dict[str, str]:
        """What was solved and what was found, by heading."""
        return telling.facts(self)

    def rows(self) -> list[dict[str, Any]]:
        """For each link: its ends, its weight, the objective with it and those before it, and any
        price. The objective is NaN where it was not worked out.
        """
        columns = self._columns
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

    def to_frame(self) -> pd.DataFrame:
        """The `rows` as a table."""
        import pandas as pd  # slow to import

        return pd.DataFrame(self._columns)

    def to_dict(self) -> dict[str, Any]:
        """The document that `leaders link --json` prints. An infinite value is None."""
        own = {
            "kept": telling.kept(self),
            "frontier": [point._asdict() for point in self.frontier],
        }
        return document(self, self.source, _JSON_ATTRIBUTES, own)

    @property
    def _columns(self) -> dict[str, Sequence[Any]]:
        return {
            "source": [first for first, _ in self.links],
            "target": [second for _, second in self.links],
            "weight": self.weights,
            "objective": self.curve[1:],
            **({} if self.prices is None else {"price": self.prices}),
        }

    def _repr_html_(self) -> str:
        links = first_of([f"{first} – {second}" for first, second in self.links], 20)
        return facts_table({"Links": links, **self.facts(), "Notices": " ".join(self.notices)})
