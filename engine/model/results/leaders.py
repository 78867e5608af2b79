"""`Result`: what `select`, `sweep` and `evaluate` return."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from itertools import compress
from typing import TYPE_CHECKING, Any

import numpy as np

from engine.model.arrays import FloatArray
from engine.model.criteria import CRITERIA, Quantity
from engine.model.headline import Headline
from engine.model.markup import facts_table
from engine.model.network import Network, node_frame
from engine.model.results.base import BaseResult
from engine.model.results.document import document
from engine.model.results.records import Certificate, Outage, Step
from engine.model.settings import LARGEST, Study, variance_factor
from engine.model.wording import first_of

if TYPE_CHECKING:
    import pandas as pd

_JSON_ATTRIBUTES = (
    "criterion",
    "method",
    "rate",
    "binding_node",
    "spare",
    "intact_objective",
    "worst_loss",
    "swaps",
    "ties",
    "more_ties",
    "worst_node",
    "worst_error",
    "target",
    "tolerance",
    "target_rate",
    "fewest_possible",
    "cost",
    "budget",
    "cheapest_possible",
    "outage",
)


@dataclass(frozen=True, eq=False, kw_only=True)
class Result(BaseResult):
    """A set of leaders, its J, and how far from optimal it can be.

    Attributes:
        network: The network solved: the largest component of the one given, or all of it.
        leaders: The leaders' labels, in node order.
        objective: J = tr ΩΣ: the nodes' variances summed, weighted by any importance, and under
            the dynamics doubled. For the criterion convergence it is the time constant 1/λ, here
            and wherever J stands.
        objective_error: Half-width of a 95% interval around J; 0 unless J is estimated.
        optimal: True only when it is proved that no allowed set has a smaller J.
        method: The method that chose the leaders; never "auto".
        certificate: The lower bound with its details, or None if there is none.
        model: "dynamics", where a node's variance is Σᵢᵢ/2, or "measurement", where it is Σᵢᵢ.
        variances: Each node's variance, in the order of `network.labels`. It is infinite in a
            component with no leader.
        gains: How far J would fall if each node joined the leaders, in the same order.
        losses: What J becomes if each leader is lost, in the order of `leaders`. It is infinite
            for a sole leader, and NaN if a time limit left no time to find it.
        ties: The optimal sets, once branch and bound has found them all, up to 24. They are
            listed even if `leaders` is not among them.
        more_ties: Whether there are more optimal sets than are listed.
        steps: The greedy picks and the swaps, in order. Search and exact go on from their end.
        stages: The log of the solver, with a record for each stage that ran.
        target: The J that was to be reached, if `select` was given one in any unit.
        tolerance, target_rate: The target as it was given, if that was as an error or as a rate.
        fewest_possible: With a target: it is proved that fewer leaders than this cannot reach it.
        stopped: Whether a time limit or the progress callback cut the work short.
        seconds: How long the whole call took; in a sweep, the time since the result before.
        settings: What was asked, as the keywords of `select`, with the number of leaders as
            `count`, or else a `budget`. Nodes go by their labels.
        whole_network: The network as it was given, with every component.
        binding_node: For the criterion worst, the node whose variance is the objective.
        intact_objective: With a spare, the objective is the highest of `losses`, and this is its
            value with no leader lost. `variances`, `typical_error` and `worst_error` are always
            those with no loss; `error` is that of the objective.
        costs: What it costs to make each node a leader, or None.
        cheapest_possible: With costs and a target: it is proved that spending less cannot reach it.
        importance: ω for each node, or None if all count alike.
        slowest_mode: For the criterion convergence, the shape of the error that dies out last.
        outage: With `outages`, the lost link that hurts most, and those that cut nodes off.
    """

    method: str
    certificate: Certificate | None = None
    gains: FloatArray = field(repr=False)
    losses: tuple[float, ...] = field(repr=False)
    ties: tuple[tuple[str, ...], ...] = field(default=(), repr=False)
    more_ties: bool = False
    steps: tuple[Step, ...] = field(default=(), repr=False)
    target: float | None = None
    tolerance: float | None = None
    target_rate: float | None = None
    fewest_possible: int | None = None
    whole_network: Network | None = field(default=None, repr=False)
    slowest_mode: FloatArray | None = field(default=None, repr=False)
    binding_node: str | None = None
    intact_objective: float | None = None
    costs: FloatArray | None = field(default=None, repr=False)
    cheapest_possible: float | None = None
    outage: Outage | None = field(default=None, repr=False)

    @property
    def cost(self) -> float | None:
        """What the leaders cost in all, if costs were given."""
        if self.costs is None:
            return None
        return math.fsum(self.costs[list(map(self.network.index, self.leaders))])

    @property
    def budget(self) -> float | None:
        """What the leaders were allowed to cost. The bound is for all sets that cost no more."""
        return self.settings.get("budget")

    @property
    def spare(self) -> int:
        """How many leaders may be lost: 0 or 1."""
        return int(self.settings.get("spare", 0))

    @property
    def worst_loss(self) -> str | None:
        """With a spare, the label of the leader whose loss hurts most."""
        costliest = (loss >= self.objective * (1 - 1e-9) for loss in self.losses)
        return next(compress(self.leaders, costliest), None) if self.spare else None

    @property
    def leader_nodes(self) -> tuple[Any, ...]:
        """The leaders as the caller knows them: a graph's nodes, a matrix's indices, or labels."""
        own = self.network.originals or self.network.labels
        return tuple(own[self.network.index(label)] for label in self.leaders)

    @property
    def study(self) -> Study:
        """The network and the settings that this result answers."""
        least: dict[str, Any] = {"mode": self.mode}
        least |= {"count": len(self.leaders)} if self.budget is None else {}
        return Study(
            self.whole_network or self.network, least | self.settings, tolerance=self.tolerance
        )

    @property
    def lower_bound(self) -> float | None:
        """A value that no allowed set's J goes below, for this count or budget; or None."""
        return None if self.certificate is None else self.certificate.value

    @property
    def bound(self) -> str:
        """The name of the bound reported, or "none"."""
        return "none" if self.certificate is None else self.certificate.name

    @property
    def certified(self) -> bool:
        """Whether there is a lower bound and it is a proof, not an estimate."""
        return self.certificate is not None and self.certificate.certified

    @property
    def swaps(self) -> int:
        """How many times a leader was exchanged for a follower."""
        return sum(step.left is not None for step in self.steps)

    @property
    def worst_node(self) -> str:
        """The label of the node with the highest variance, among those of some importance."""
        highest = self._counted_variances >= self._counted_variances.max() * (1 - 1e-9)
        return self.network.labels[int(highest.argmax())]

    @property
    def typical_error(self) -> float:
        """The root of the nodes' mean variance, weighted by any importance."""
        weights = np.ones(self.network.nodes) if self.importance is None else self.importance
        total = float(weights[weights > 0] @ self.variances[weights > 0])
        if CRITERIA[self.criterion].quantity is Quantity.TOTAL_VARIANCE and not self.spare:
            total = self.objective * variance_factor(self.model)  # estimated better than the sum
        return math.sqrt(total / weights.sum())

    @property
    def worst_error(self) -> float:
        """The root of the variance of `worst_node`."""
        return math.sqrt(self._counted_variances.max())

    @property
    def _counted_variances(self) -> FloatArray:
        """Each node's variance, or −1 for a node of no importance."""
        matters = True if self.importance is None else self.importance > 0
        return np.where(matters, self.variances, -1)

    def to_frame(self) -> pd.DataFrame:
        """A row for each node: leader, variance, gain, degree, x and y, and its own columns."""
        leading = np.zeros(self.network.nodes, dtype=np.bool_)
        leading[list(map(self.network.index, self.leaders))] = True
        first: dict[str, Any] = {"leader": leading, "variance": self.variances, "gain": self.gains}
        if self.importance is not None:
            first["importance"] = self.importance
        if self.costs is not None:
            first["cost"] = self.costs
        if self.slowest_mode is not None:
            first["slowest_mode"] = self.slowest_mode
        return node_frame(self.network, first)

    def _repr_html_(self) -> str:
        error = f" ± {self.objective_error:.2g} (estimate)" * bool(self.objective_error)
        headline = Headline.of(self)
        return facts_table(
            {
                "Network": self.network.name,
                "Mode": self.mode,
                "Model": self.model,
                "Leaders": first_of(self.leaders, 20),
                headline.title: headline.marked(self.objective, self.objective_error),
                headline.measure.symbol_title: f"{self.objective:.6g}{error}",
                "Result": self.verdict,
                "Notices": " ".join(self.notices),
            }
        )

    def to_dict(self) -> dict[str, Any]:
        """The document that `leaders select --json` prints. An infinite value is None."""
        ids = self.network.ids or self.network.labels
        own = {
            "components": self.settings.get("components", LARGEST),
            "importance": self.settings.get("importance"),
            "leader_ids": [ids[self.network.index(label)] for label in self.leaders],
            "converged": None if self.certificate is None else self.certificate.converged,
            "losses": dict(zip(self.leaders, self.losses, strict=True)),
            "worst_variance": float(self._counted_variances.max()),
        }
        return document(self, self.network, _JSON_ATTRIBUTES, own)
