"""The problem: a network, a mode, the gains and what counts. `posing` makes and checks it."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from engine.model.arrays import BoolArray, FloatArray, IntArray, frozen
from engine.model.criteria import CRITERIA, VARIANCE, Criterion
from engine.model.importance import Importance
from engine.model.losses import Losses
from engine.model.measure import Measure
from engine.model.network import Network, component_of, locate
from engine.model.settings import MEASUREMENT, Settings, resolved_model


@dataclass(frozen=True, eq=False)
class Problem:
    """What the algorithms see: integers in place of labels, and one form for both modes.

    Attributes:
        network: With at least two nodes. It is connected, unless `is_disconnected`.
        whole_network: The one that was given. `network` is that, or its largest component.
        settings: As they were given, but in Python's own types and with nodes by their labels.
        softness: s = 1/κ for each node, and 0 in the noise-free mode.
        required: Nodes that must lead. They count toward the number of leaders.
        forbidden: Nodes that must not, with those that are not eligible.
        costs: What it costs to make each node a leader, if that is given. One that may not lead
            can have NaN.
    """

    network: Network
    whole_network: Network
    settings: Settings
    softness: FloatArray
    importance: Importance
    required: tuple[int, ...] = ()
    forbidden: tuple[int, ...] = ()
    notices: tuple[str, ...] = ()
    costs: FloatArray | None = None

    @property
    def nodes(self) -> int:
        return self.network.nodes

    @property
    def mode(self) -> str:
        return self.settings.mode

    @property
    def criterion(self) -> Criterion:
        return CRITERIA[self.settings.criterion]

    @property
    def losses(self) -> Losses:
        """Which losses the leaders must survive."""
        return Losses.ANY_LEADER if self.settings.spare else Losses.NONE

    def with_settings(self, **changes: Any) -> Problem:
        """The same problem with another method, bound or spare. Nothing is checked again."""
        return replace(self, settings=replace(self.settings, **changes))

    @property
    def model(self) -> str:
        """Where the errors come from: "dynamics" or "measurement"."""
        return resolved_model(self.network, self.settings)

    @property
    def unit(self) -> str | None:
        """The unit of the errors, if they are those of measurements that have one."""
        return self.network.unit if self.model == MEASUREMENT else None

    @cached_property
    def measure(self) -> Measure:
        """How the objective is told to users."""
        importance = None if self.importance.is_even else self.importance.values
        return Measure.posed(self.settings.keywords, self.model, self.unit, self.nodes, importance)

    @cached_property
    def typical_measure(self) -> Measure:
        """The typical error with no leader lost, whatever the problem makes small."""
        return self.with_settings(criterion=VARIANCE).measure.intact

    @cached_property
    def free(self) -> BoolArray:
        """Which nodes are neither required nor forbidden."""
        free = np.ones(self.nodes, dtype=np.bool_)
        free[[*self.required, *self.forbidden]] = False
        return frozen(free)

    @cached_property
    def leading(self) -> BoolArray:
        """Which nodes are required."""
        return frozen(np.isin(np.arange(self.nodes), self.required))

    @cached_property
    def counts(self) -> range:
        """The numbers of leaders that can be chosen."""
        most = self.nodes - len(self.forbidden)
        return range(len(self.required) + int(self.lacking(self.required).sum()), most + 1)

    @property
    def is_disconnected(self) -> bool:
        return self.network.components > 1

    @property
    def barred_as(self) -> str:
        """For a message: why the nodes in `forbidden` may not lead."""
        reasons = ["forbidden"] * bool(self.settings.forbid)
        return " or ".join(reasons + ["not eligible"] * (self.settings.eligible is not None))

    @cached_property
    def largest_size(self) -> int:
        """The number of nodes in the largest component, which limits the methods and bounds."""
        return int(np.bincount(component_of(self.network)).max())

    def unled(self, leaders: Iterable[int]) -> IntArray:
        """One node of each component that counts and has too few of these leaders."""
        numbers = component_of(self.network)
        nodes = np.flatnonzero(self.lacking(leaders)[numbers])
        return nodes[np.unique(numbers[nodes], return_index=True)[1]]

    def lacking(self, leaders: Iterable[int]) -> IntArray:
        """How many more leaders each component that counts needs, to have enough for the losses."""
        numbers = component_of(self.network)
        needed = self.losses.fewest_leaders * (np.bincount(numbers, self.importance.values) > 0)
        return np.maximum(needed - np.bincount(numbers[list(leaders)], minlength=len(needed)), 0)

    def cheapest_leaders(self) -> tuple[int, ...]:
        """The required nodes, and the cheapest others that leave no component with too few."""
        assert self.costs is not None
        return self.with_enough(np.where(self.free, -self.costs, -np.inf))

    def with_enough(self, scores: FloatArray) -> tuple[int, ...]:
        """The required nodes, and the highest-scoring free nodes of each component with too few."""
        numbers = component_of(self.network)
        order = np.lexsort((-scores, ~self.free, numbers))
        places = np.arange(len(order)) - np.searchsorted(numbers[order], numbers[order])
        return (
            *self.required,
            *order[places < self.lacking(self.required)[numbers[order]]].tolist(),
        )

    def cost_of(self, leaders: Iterable[int]) -> float:
        assert self.costs is not None
        return math.fsum(self.costs[list(leaders)])

    def locate(self, labels: Iterable[object]) -> tuple[int, ...]:
        """The sorted node numbers of these labels, without repeats."""
        return locate(self.whole_network, self.network, labels)
