"""Each node's standard error, with no loss and after one, and whether it is within its limit."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.export.report.markup import shortened
from engine.export.report.verdict import worst_loss
from engine.links import LinkResult, after_loss
from engine.model.arrays import BoolArray, FloatArray, IntArray
from engine.model.choice import TIE
from engine.model.criteria import CRITERIA, Quantity
from engine.model.phrases import link_name
from engine.model.results import Result
from engine.model.wording import quoted
from engine.solver.after_loss import variances_after_loss


@dataclass(frozen=True)
class NodeErrors:
    """The standard errors of a result's nodes. Those after a loss are None with no spare.

    Attributes:
        intact: With no loss.
        lost: The label of the worst loss, if that is a leader.
        after_worst: After the worst loss.
        highest: The highest after any one loss. With a spare it is None if it costs too much.
        culprits: The number of the leader or link whose loss gives `highest`, or −1 for none.
        names: What to call each of those numbers.
    """

    result: Result | LinkResult
    intact: FloatArray
    lost: str | None = None
    after_worst: FloatArray | None = None
    highest: FloatArray | None = None
    culprits: IntArray | None = None
    names: Sequence[str] = ()

    @staticmethod
    def of(result: Result) -> NodeErrors:
        intact = np.sqrt(result.variances)
        if not result.spare or (lost := worst_loss(result)) is None:
            return NodeErrors(result, intact)
        after = variances_after_loss(result, lost)
        highest = None if after.highest is None else np.sqrt(after.highest)
        names = [shortened(label) for label in result.network.labels]
        return NodeErrors(result, intact, lost, np.sqrt(after.worst), highest, after.lost, names)

    @staticmethod
    def of_design(result: LinkResult) -> NodeErrors:
        intact = np.sqrt(result.variances)
        if (after := after_loss.variances_after_loss(result)) is None:
            return NodeErrors(result, intact)
        highest = None if after.highest is None else np.sqrt(after.highest)
        pairs = after.links.labelled(result.network.labels)
        names = [" – ".join(shortened(end, 12) for end in pair) for pair in pairs]
        return NodeErrors(result, intact, None, np.sqrt(after.worst), highest, after.lost, names)

    @property
    def noun(self) -> str:
        """What may be lost."""
        return "leader" if isinstance(self.result, Result) else "link"

    @property
    def worst_name(self) -> str | None:
        """The worst loss, for a sentence, if the errors after it are known."""
        if self.after_worst is None:
            return None
        if isinstance(self.result, LinkResult) and self.result.worst_loss is not None:
            return f"the link from {link_name(self.result.worst_loss)}"
        return quoted(self.lost)

    @property
    def judged(self) -> FloatArray:
        """Each node's highest error that is known, over the losses that must be survived."""
        known = self.highest, self.after_worst, self.intact
        return next(errors for errors in known if errors is not None)

    @property
    def is_complete(self) -> bool:
        """Whether `judged` takes in every loss that must be survived."""
        return not self.result.spare or self.highest is not None

    @property
    def binds_each_node(self) -> bool:
        """Whether the criterion is the largest error, so that a tolerance is one on each node."""
        return CRITERIA[self.result.criterion].quantity is Quantity.ONE_VARIANCE

    @cached_property
    def importance(self) -> FloatArray:
        given = self.result.importance
        return np.ones(len(self.intact)) if given is None else given

    @cached_property
    def counts(self) -> BoolArray:
        return self.importance > 0

    @cached_property
    def limits(self) -> FloatArray | None:
        """What each node's `judged` error is compared with, or None if no node can be marked.

        It is tolerance/√ω if the tolerance binds each node, and otherwise the tolerance itself.
        """
        if self.result.tolerance is None or not self.is_complete:
            return None
        with np.errstate(divide="ignore"):
            return np.asarray(self.result.tolerance / self._scales)

    @cached_property
    def is_within(self) -> BoolArray:
        """Which nodes are within their limit. As in the solver, a tie with it counts."""
        assert self.limits is not None
        return self.judged <= self.limits * (1 + TIE)

    def worst_first(self) -> IntArray:
        """The nodes from the worst, for its importance, down to those that do not count."""
        severity = np.where(self.counts, self.judged, 0) * self._scales
        return np.lexsort((-self.judged, -severity))

    @property
    def _scales(self) -> FloatArray:
        return np.sqrt(self.importance) if self.binds_each_node else self.counts.astype(np.float64)
