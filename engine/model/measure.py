"""How an objective is told to users: as the error that they asked about, in their own unit."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np

from engine.model.arrays import FloatArray
from engine.model.criteria import CRITERIA, VARIANCE, Criterion, Quantity, is_capacity_pu
from engine.model.network import Network
from engine.model.settings import variance_factor
from engine.model.wording import capitalized, titled, with_unit

AFTER_LOSS, NO_LOSS = "after the worst loss", "with no loss"
ANY_LOSS = "after any one loss"  # of a target, which must hold whichever leader is lost


@dataclass(frozen=True, kw_only=True)
class Measure:
    """Turns the solver's objective into the user's measure, and names that measure.

    The solver works in variances, such as J. Users think in errors, which are their roots. An
    objective that is no variance, such as a time, is told as it is. The measure rises with the
    objective, so a lower bound stays one.

    Attributes:
        scale: The objective that an error of 1 gives, or None if the objective is no variance.
        unit: The unit of the errors, if they have one and the measure is an error.
        spare: Whether the objective is that after the worst loss of a leader.
        is_intact: With a spare: whether this measure is for the figures with no leader lost.
        is_weighted: Whether an importance scales the measure, so that it is no node's own error or
            time. A weighted mean is still an error, and so does not count.
        is_short_circuit_ratio: Whether the rate is a power grid's short-circuit ratio.
        is_connectivity: Whether the rate is λ₂ of the Laplacian, as it is with no leaders.
    """

    criterion: Criterion
    scale: float | None
    unit: str | None = None
    spare: bool = False
    is_intact: bool = False
    is_weighted: bool = False
    is_short_circuit_ratio: bool = False
    is_connectivity: bool = False

    @staticmethod
    def posed(
        settings: Mapping[str, Any],
        model: str,
        unit: str | None,
        nodes: int,
        importance: FloatArray | None,
    ) -> Measure:
        """The measure of a problem with these settings. `model` is the resolved one."""
        criterion = CRITERIA[settings.get("criterion", VARIANCE)]
        scale, is_weighted = None, importance is not None
        if criterion.quantity is Quantity.TOTAL_VARIANCE:
            mass = nodes if importance is None else float(importance.sum())
            scale, is_weighted = mass / variance_factor(model), False
        elif criterion.quantity is Quantity.ONE_VARIANCE:
            scale = 1 / variance_factor(model)
            is_weighted = importance is not None and not np.isin(importance, (0, 1)).all()
        return Measure(
            criterion=criterion,
            scale=scale,
            unit=None if scale is None else unit,
            spare=bool(settings.get("spare")),
            is_weighted=is_weighted,
            is_short_circuit_ratio=criterion.is_time and is_capacity_pu(settings.get("importance")),
        )

    @property
    def is_error(self) -> bool:
        """Whether the measure is an error, the root of a variance."""
        return self.scale is not None

    @property
    def intact(self) -> Measure:
        """The same measure for figures with no leader lost. It says so if there is a spare."""
        return replace(self, is_intact=True)

    @property
    def noun(self) -> str:
        """What is measured, such as "worst error" or "weighted time to settle"."""
        return "weighted " * self.is_weighted + self.criterion.title.lower()

    @property
    def when(self) -> str:
        """With a spare, " after the worst loss" or " with no loss"; otherwise nothing."""
        return f" {NO_LOSS if self.is_intact else AFTER_LOSS}" if self.spare else ""

    @property
    def title(self) -> str:
        """The heading of a figure, such as "Worst error after the worst loss"."""
        return capitalized(self.noun) + self.when

    @property
    def axis_title(self) -> str:
        """The heading of an axis or a column, which has the unit."""
        return titled(self.title, self.unit)

    @property
    def symbol_title(self) -> str:
        """The heading of the objective itself, such as "J after the worst loss"."""
        return self.symbol + self.when

    @property
    def symbol(self) -> str:
        """The objective's symbol. A weighted time has its own, since it is not the 1/λ of decay."""
        return self.criterion.symbol + "ω" * (self.is_weighted and self.criterion.is_time)

    @property
    def meaning(self) -> str:
        """What the objective is, in a sentence or two."""
        if self.is_weighted and self.criterion.is_time:
            return f"One over the {self.rate_noun}."
        return self.criterion.meaning

    @property
    def rate_noun(self) -> str:
        """What one over a time is called. The plain λ is always the rate at which errors fade."""
        if self.is_short_circuit_ratio:
            return "short-circuit ratio"
        if self.is_connectivity:
            return "algebraic connectivity λ₂"
        return "weighted rate λω" if self.is_weighted else "rate λ"

    def of(self, objective: float) -> float:
        """An objective, or a bound on one, in this measure. A bound below zero gives zero."""
        if math.isnan(objective):
            return objective
        objective = max(objective, 0.0)
        return objective if self.scale is None else math.sqrt(objective / self.scale)

    @property
    def with_no_leaders(self) -> Measure:
        """The same measure with no leaders, where a plain rate is the algebraic connectivity."""
        return replace(self, is_connectivity=self.criterion.is_time and not self.is_weighted)

    def share(self, gap: float) -> float:
        """A gap, which is a share of the objective, as a share of this measure."""
        return 1 - math.sqrt(1 - gap) if self.is_error and gap < 1 else gap

    def text(self, objective: float | None, digits: int = 3) -> str:
        """An objective in this measure with its unit, as in "1.86 mm"; "–" if it is unknown."""
        if objective is None or math.isnan(objective):
            return "–"
        return "∞" if objective == math.inf else with_unit(self.of(objective), self.unit, digits)


class Measured(Protocol):
    """What `measure_of` reads of a result."""

    @property
    def settings(self) -> Mapping[str, Any]: ...
    @property
    def model(self) -> str: ...
    @property
    def unit(self) -> str | None: ...
    @property
    def network(self) -> Network: ...
    @property
    def importance(self) -> FloatArray | None: ...
    @property
    def leaders(self) -> tuple[str, ...]: ...


def measure_of(result: Measured) -> Measure:
    """The measure in which a result, of leaders or of links, is told to users."""
    nodes = result.network.nodes
    measure = Measure.posed(result.settings, result.model, result.unit, nodes, result.importance)
    return measure if result.leaders else measure.with_no_leaders
