"""What the engine returns."""

from __future__ import annotations

import math
from dataclasses import asdict, dataclass, field
from itertools import compress
from typing import TYPE_CHECKING, Any

import numpy as np

from engine.model.arrays import FloatArray, PlainFields
from engine.model.criteria import CRITERIA, VARIANCE, Quantity
from engine.model.markup import facts_table
from engine.model.network import Network, node_frame
from engine.model.settings import (
    DYNAMICS,
    LARGEST,
    MEASUREMENT,
    Study,
    as_json,
    symbol,
    variance_factor,
)
from engine.model.version import __version__
from engine.model.wording import EMPTY_BOUND, cautions, first_of, percent, with_unit

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, kw_only=True)
class Certificate(PlainFields):
    """A lower bound on J over all allowed sets of leaders, and how it was reached.

    Attributes:
        name: The bound that gave it.
        value: No allowed set has a smaller J. It holds whether or not the solver converged.
        converged: Whether the solver reached its tolerance. If not, more time gives more.
        certified: False if the value rests on an estimate, and so is no proof.
        relaxed: Each node's share of leadership in the relaxed solution, from 0 to 1
            (x, or 1 − y for CR2), if the bound has one.
    """

    name: str
    value: float
    converged: bool = True
    certified: bool = True
    iterations: int = 0
    relaxed: FloatArray | None = field(default=None, repr=False)
    notices: tuple[str, ...] = ()


@dataclass(frozen=True)
class Step(PlainFields):
    """One move of a heuristic: a node joins the leaders, and in a swap another leaves."""

    joined: str
    left: str | None
    objective: float


@dataclass(frozen=True)
class StageRecord(PlainFields):
    """A line of the solver's log: how things stood when a stage ended.

    Attributes:
        seconds: Since the call began.
        objective, bound: The best so far for the whole network, or None if there was none yet.
        part: The part of the problem that the stage worked on, such as a component or one of the
            counts that a target tried. It is "" for a stage of the whole.
        part_objective, part_bound: The best so far for that part alone.
    """

    name: str
    seconds: float
    objective: float | None
    bound: float | None
    part: str = ""
    part_objective: float | None = None
    part_bound: float | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Result(PlainFields):
    """A set of leaders, its J, and how far from optimal it can be.

    Attributes:
        network: The network solved: the largest component of the one given, or all of it.
        leaders: Their labels, in node order.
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
            value with no leader lost. Variances and errors are always those of the intact set.
        costs: What it costs to make each node a leader, or None.
        cheapest_possible: With costs and a target: it is proved that less cannot reach it.
        importance: ω for each node, or None if all count alike.
        slowest_mode: For the criterion convergence, the shape of the error that dies out last.
    """

    network: Network
    mode: str
    model: str = DYNAMICS
    leaders: tuple[str, ...]
    objective: float
    objective_error: float = 0.0
    optimal: bool = False
    method: str
    certificate: Certificate | None = None
    variances: FloatArray = field(repr=False)
    gains: FloatArray = field(repr=False)
    losses: tuple[float, ...] = field(repr=False)
    ties: tuple[tuple[str, ...], ...] = field(default=(), repr=False)
    more_ties: bool = False
    steps: tuple[Step, ...] = field(default=(), repr=False)
    stages: tuple[StageRecord, ...] = field(default=(), repr=False)
    target: float | None = None
    tolerance: float | None = None
    target_rate: float | None = None
    fewest_possible: int | None = None
    stopped: bool = False
    seconds: float = 0.0
    notices: tuple[str, ...] = ()
    settings: dict[str, Any] = field(default_factory=dict, repr=False)
    whole_network: Network | None = field(default=None, repr=False)
    importance: FloatArray | None = field(default=None, repr=False)
    slowest_mode: FloatArray | None = field(default=None, repr=False)
    binding_node: str | None = None
    intact_objective: float | None = None
    costs: FloatArray | None = field(default=None, repr=False)
    cheapest_possible: float | None = None

    @property
    def criterion(self) -> str:
        """What `objective` measures."""
        return str(self.settings.get("criterion", VARIANCE))

    @property
    def unit(self) -> str | None:
        """The unit of the errors, if they are those of measurements that have one."""
        return self.network.unit if self.model == MEASUREMENT else None

    @property
    def version(self) -> str:
        """The version of the product that gave this."""
        return __version__

    @property
    def rate(self) -> float | None:
        """λ = 1/`objective`, for the criterion convergence: errors die out like e^(−λt)."""
        if not CRITERIA[self.criterion].is_time:
            return None
        return 1 / self.objective if self.objective else math.inf

    @property
    def cost(self) -> float | None:
        """What the leaders cost in all, if costs were given."""
        if self.costs is None:
            return None
        return math.fsum(self.costs[list(map(self.network.index, self.leaders))])

    @property
    def budget(self) -> float | None:
        """What they were allowed to cost. The bound is then for all sets that cost no more."""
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
        """The question that this answers."""
        least: dict[str, Any] = {"mode": self.mode}
        least |= {"count": len(self.leaders)} if self.budget is None else {}
        return Study(
            self.whole_network or self.network, least | self.settings, tolerance=self.tolerance
        )

    @property
    def lower_bound(self) -> float | None:
        """No allowed set of as many leaders has a smaller J."""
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
    def gap(self) -> float | None:
        """(J − lower bound) / J: the most that any other set could save, as a share of J.

        J is never negative, so a bound below zero proves nothing and leaves the gap at 1.
        """
        if self.lower_bound is None:
            return None
        return 1 - max(self.lower_bound, 0) / self.objective if self.objective else 0.0

    @property
    def verdict(self) -> str:
        """'proved optimal', 'within 3.1% of optimal', or why neither can be said."""
        if self.optimal:
            return "proved optimal"
        if self.gap is None or not math.isfinite(self.gap):
            return "no lower bound"
        if self.gap >= 1:
            return f"the bound {EMPTY_BOUND}"
        return f"{'' if self.certified else 'estimated '}within {percent(self.gap)} of optimal"

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those of the notices that should be checked."""
        return cautions(self.notices)

    @property
    def swaps(self) -> int:
        """How many times a leader was exchanged for a follower."""
        return sum(step.left is not None for step in self.steps)

    @property
    def worst_node(self) -> str:
        """The label of the node with the highest variance, of those that count."""
        highest = self._counted >= self._counted.max() * (1 - 1e-9)
        return self.network.labels[int(highest.argmax())]

    @property
    def typical_error(self) -> float:
        """The root of the nodes' mean variance, weighted by any importance."""
        weights = np.ones(self.network.nodes) if self.importance is None else self.importance
        total = float(weights[weights > 0] @ self.variances[weights > 0])
        if CRITERIA[self.criterion].quantity is Quantity.TOTAL_VARIANCE and not self.spare:
            total = self.objective * variance_factor(self.model)  # the better, where estimated
        return math.sqrt(total / weights.sum())

    @property
    def worst_error(self) -> float:
        """The root of the variance of `worst_node`."""
        return math.sqrt(self._counted.max())

    @property
    def _counted(self) -> FloatArray:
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
        return facts_table(
            {
                "Network": self.network.name,
                "Mode": self.mode,
                "Leaders": first_of(self.leaders, 20),
                symbol(self.criterion): f"{self.objective:.6g}{error}",
                "Result": self.verdict,
                "Typical error": f"{with_unit(self.typical_error, self.unit)} ({self.model} model)",
                "Notices": " ".join(self.notices),
            }
        )

    def to_dict(self) -> dict[str, Any]:
        """The document that `leaders select --json` prints. An infinite value is None."""
        ids = self.network.ids or self.network.labels
        return {
            "nodes": self.network.nodes,
            "edges": self.network.edges,
            "mode": self.mode,
            "model": self.model,
            "unit": self.unit,
            "criterion": self.criterion,
            "components": self.settings.get("components", LARGEST),
            "importance": self.settings.get("importance"),
            "leaders": list(self.leaders),
            "leader_ids": [ids[self.network.index(label)] for label in self.leaders],
            "objective": self.objective,
            "objective_error": self.objective_error,
            "rate": _finite(self.rate),
            "binding_node": self.binding_node,
            "spare": self.spare,
            "intact_objective": self.intact_objective,
            "worst_loss": self.worst_loss,
            "lower_bound": _finite(self.lower_bound),
            "certified": self.certified,
            "converged": None if self.certificate is None else self.certificate.converged,
            "gap": _finite(self.gap),
            "optimal": self.optimal,
            "method": self.method,
            "bound": self.bound,
            "swaps": self.swaps,
            "ties": [list(tied) for tied in self.ties],
            "more_ties": self.more_ties,
            "losses": dict(zip(self.leaders, map(_finite, self.losses), strict=True)),
            "worst_node": self.worst_node,
            "worst_variance": float(self._counted.max()),
            "typical_error": self.typical_error,
            "worst_error": self.worst_error,
            "target": self.target,
            "tolerance": self.tolerance,
            "cost": self.cost,
            "budget": self.budget,
            "cheapest_possible": self.cheapest_possible,
            "target_rate": self.target_rate,
            "fewest_possible": self.fewest_possible,
            "stopped": self.stopped,
            "seconds": self.seconds,
            "stages": [asdict(stage) for stage in self.stages],
            "warnings": list(map(str, self.warnings)),
            "notices": list(map(str, self.notices)),
            "settings": as_json(self.settings),
            "version": self.version,
        }


def _finite(value: float | None) -> float | None:
    return value if value is not None and math.isfinite(value) else None
