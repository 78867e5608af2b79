"""What `add_links` returns."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from engine.links.editing import GAINS_COLUMN
from engine.model.arrays import FloatArray
from engine.model.headline import Headline
from engine.model.markup import facts_table
from engine.model.measure import measure_of
from engine.model.network import Network
from engine.model.phrases import best_possible, described, margin, verdict
from engine.model.results import BaseResult
from engine.model.results.document import document
from engine.model.settings import Settings, Study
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
    source: Network = field(repr=False)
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
    def study(self) -> Study:
        """The improved network, with these leaders required and their gains as they were."""
        kept = Settings.among(self.settings).keywords
        if isinstance(importance := kept["importance"], dict):
            labels = self.network.labels
            kept["importance"] = {n: importance[n] for n in labels if n in importance}
        elif importance in (GAINS_COLUMN, "degree"):  # Both have changed their meaning.
            was = self.original
            values = was.degrees if importance == "degree" else was.columns[importance]
            kept["importance"] = dict(zip(was.labels, values.tolist(), strict=True))
        inside = set(self.network.labels if kept["important"] else ())
        kept |= {
            "important": tuple(label for label in kept["important"] if label in inside),
            "kappa": GAINS_COLUMN,
            "leader_error": None,
            "model": self.model,
            "require": self.leaders,
            "time_limit": None,
        }
        if self.network.components == 1:
            kept["components"] = Settings.components
        return Study(self.network, {"count": max(len(self.leaders), 1), **kept})

    def facts(self) -> dict[str, str]:
        """What was solved and what was found, by heading."""
        error = margin(self)
        leaders = f"{first_of(self.leaders, 20)} ({self.mode})"
        measure, best = measure_of(self), best_possible(self)
        after = Headline(measure).marked(self.objective, self.objective_error)
        return {
            "Network": described(self.original),
            "Typical error": f"{after}, from {measure.text(self.before)}",
            **({"Best possible": best} if best else {}),
            "Result": verdict(self),
            "J before": f"{self.before:.6g}{error}" if self.before < math.inf else "infinite",
            "J": f"{self.objective:.6g}{error}",
            "Lower bound": f"{self.lower_bound:.6g} ({self.bound}{', estimate' * bool(error)})",
            "Leaders": leaders if self.leaders else "none, so the errors are from the mean",
            "Model": self.model,
            "Candidates": f"{self.candidates:,}",
            "Time": f"{self.seconds:.2f} s",
        }

    def rows(self) -> list[dict[str, Any]]:
        """For each link: its ends, its weight, and J with it and those before it."""
        each = zip(self.links, self.weights, self.curve[1:], strict=True)
        return [{"source": a, "target": b, "weight": w, "objective": j} for (a, b), w, j in each]

    def to_frame(self) -> pd.DataFrame:
        """The `rows` as a table."""
        import pandas as pd  # slow to import

        return pd.DataFrame(self.rows())

    def to_dict(self) -> dict[str, Any]:
        """The document that `leaders link --json` prints. An infinite value is None."""
        return document(self, self.original, _JSON_ATTRIBUTES)

    def _repr_html_(self) -> str:
        links = first_of([f"{first} – {second}" for first, second in self.links], 20)
        return facts_table({"Links": links, **self.facts(), "Notices": " ".join(self.notices)})
