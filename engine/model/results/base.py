"""What a choice of leaders and a choice of links both report."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Any

from engine.model.arrays import FloatArray, PlainFields
from engine.model.criteria import CRITERIA, VARIANCE
from engine.model.measure import measure_of
from engine.model.network import Network
from engine.model.results.records import StageRecord
from engine.model.settings import DYNAMICS, MEASUREMENT
from engine.model.version import __version__
from engine.model.wording import EMPTY_BOUND, cautions, percent


@dataclass(frozen=True, eq=False, kw_only=True)
class BaseResult(PlainFields, ABC):
    """An answer's objective, how far from optimal it can be, and how the solver's run went.

    `Result` and `LinkResult` explain each field, so that `help` on either is complete.
    """

    network: Network
    mode: str
    model: str = DYNAMICS
    leaders: tuple[str, ...]
    objective: float
    objective_error: float = 0.0
    optimal: bool = False
    variances: FloatArray = field(repr=False)
    importance: FloatArray | None = field(default=None, repr=False)
    stages: tuple[StageRecord, ...] = field(default=(), repr=False)
    stopped: bool = False
    seconds: float = 0.0
    notices: tuple[str, ...] = ()
    settings: dict[str, Any] = field(default_factory=dict, repr=False)

    @property
    @abstractmethod
    def lower_bound(self) -> float | None:
        """A value that no allowed answer's objective goes below, or None if there is no bound."""

    @property
    @abstractmethod
    def certified(self) -> bool:
        """Whether there is a lower bound and it is a proof, not an estimate."""

    @property
    def criterion(self) -> str:
        """What `objective` measures."""
        return str(self.settings.get("criterion", VARIANCE))

    @property
    def rate(self) -> float | None:
        """λ = 1/`objective`, for the criterion convergence: errors die out like e^(−λt).

        With no leaders it is λ₂.
        """
        if not CRITERIA[self.criterion].is_time:
            return None
        return 1 / self.objective if self.objective else math.inf

    @property
    def gap(self) -> float | None:
        """(J − lower bound) / J: the most that another answer could save, as a share of J.

        J is never negative, so a bound below zero proves nothing and leaves the gap at 1.
        """
        if self.lower_bound is None:
            return None
        return 1 - max(self.lower_bound, 0) / self.objective if self.objective else 0.0

    @property
    def error(self) -> float | None:
        """The objective as an error, in `unit`; None for convergence.

        It is the typical error, or for the criterion worst the largest error times √ωᵢ. With a
        spare it is that after the worst loss. A tolerance applies to this figure.
        """
        measure = measure_of(self)
        return measure.of(self.objective) if measure.is_error else None

    @property
    def least_error(self) -> float | None:
        """The lower bound as an error: no allowed answer has a smaller `error`. Or None."""
        measure, bound = measure_of(self), self.lower_bound
        return measure.of(bound) if measure.is_error and bound is not None else None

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
        """The notices that the user should check."""
        return cautions(self.notices)

    @property
    def unit(self) -> str | None:
        """The unit of the errors, under the measurement model and if the network has one."""
        return self.network.unit if self.model == MEASUREMENT else None

    @property
    def version(self) -> str:
        """The version of the product that gave this result."""
        return __version__
