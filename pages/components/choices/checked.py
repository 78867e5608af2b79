"""`CheckedChoices`: the loaded network with the visitor's usable choices, which every page gets."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from engine import Network, Result
from engine.links import pose_links
from engine.model.arrays import FloatArray
from engine.model.settings import Settings
from engine.solver import Problem, pose
from pages.components.choices.goals import BUDGET, goal_for, in_words
from pages.components.choices.value import PICK, Choices, Upload

_SCORING = "importance", "important", "components", "model", "leader_error"


@dataclass(frozen=True, kw_only=True)
class CheckedChoices(Settings):
    """The visitor's choices, fitted to the loaded network so that they pose a valid problem.

    It extends the engine's `Settings` with the network, the number of leaders and the pages' own
    controls. Vary one with `dataclasses.replace`.

    Attributes:
        network: The network as it was read. Results are for its part `solved_network`.
        origin: The generator's specification, or the upload, that gave the network.
        count: The number of leaders: as given, or as found for the `goal`.
        budget: What the leaders may cost: as given, or as found for the `goal`. None for a count.
        screen: What the pages' own controls hold.
        goals: What is asked for in place of a `count`, by the keyword of `select`.
        left_out: Words for something that the visitor asked for and that was refused. If set, the
            page solves a different problem from the visitor's.
        goal_refusal: Why the goal cannot be met, if so. `count` is then as given.
        is_fallback: Whether this is an earlier network, shown because the one asked for was
            refused.
    """

    network: Network
    origin: str | Upload
    count: int
    screen: Mapping[str, tuple[str, ...]]
    goals: Mapping[str, float] = field(default_factory=dict)
    budget: float | None = None
    left_out: str | None = None
    goal_refusal: str = ""
    is_fallback: bool = False

    @property
    def goal(self) -> dict[str, Any]:
        """The target or budget that replaces the count, as a keyword of `select`; else empty."""
        name = BUDGET if BUDGET in self.goals else goal_for(self.criterion)
        is_set = name in self.goals and not self.goal_refusal
        return {name: self.goals[name]} if name and is_set else {}

    def unanswered_by(self, result: Result) -> str | None:
        """In words, what the visitor asks for that the solver's result does not answer."""
        if result.target is None and (levels := self.goal.keys() - {BUDGET}):
            return in_words(levels.pop())  # The search for the number is under way, or was stopped.
        return self.left_out

    @property
    def has_budget(self) -> bool:
        """Whether the leaders are limited by their cost, and not by their number."""
        return bool(self.goal) and self.cost is not None

    @property
    def allowance(self) -> dict[str, Any]:
        """The `count` or the `budget`, as a keyword of `select`."""
        return {"count": self.count} if self.budget is None else {BUDGET: self.budget}

    @cached_property
    def problem(self) -> Problem:
        return posed(self.network, self)

    @property
    def solved_network(self) -> Network:
        """The part of the network that results are for."""
        return self.problem.network

    @property
    def symbol(self) -> str:
        """The objective's symbol, such as J."""
        return self.problem.measure.symbol

    @property
    def node_importance(self) -> FloatArray | None:
        """The importance of each node that is solved for, or None if all count alike."""
        importance = self.problem.importance
        return None if importance.is_even else importance.values

    @property
    def scoring_keywords(self) -> dict[str, Any]:
        """The keywords that the variances of given leaders depend on."""
        changed = {n: v for n, v in self.changed.items() if n in _SCORING}
        return {"mode": self.mode, "kappa": self.kappa} | changed

    @cached_property
    def barred(self) -> frozenset[str]:
        """The labels of the nodes in `solved_network` that are forbidden or not eligible."""
        return frozenset(self.solved_network.labels[node] for node in self.problem.forbidden)

    def components_lacking(self, leaders: Iterable[str]) -> int:
        """How many components that count lack a leader among these, or two with a spare."""
        return len(self.problem.unled(self.problem.locate(leaders)))

    @cached_property
    def picks(self) -> tuple[str, ...]:
        """The visitor's picked leaders, with required nodes added and barred ones removed."""
        if not (picked := self.screen.get(PICK, ())) and not self.require:
            return ()
        allowed = set(self.solved_network.labels) - self.barred
        return tuple(dict.fromkeys([*self.require, *filter(allowed.__contains__, picked)]))

    @property
    def components_lacking_picks(self) -> int:
        """How many components that count have too few of the `picks`."""
        return self.components_lacking(self.picks)

    @property
    def has_pick(self) -> bool:
        """Whether there is a pick that can be scored."""
        has_own = bool(set(self.picks) & set(self.screen.get(PICK, ())))
        return has_own and not self.components_lacking_picks


def posed(network: Network, settings: Settings) -> Problem:
    """The problem of choosing leaders or, for nodes that have no links yet, of choosing links."""
    return pose(network, settings) if network.edges else pose_links(network, (), settings.keywords)


def with_network(network: Network, origin: str | Upload, chosen: Choices) -> CheckedChoices:
    """Attach a network to the choices, unchecked. `fitting.fitted` then makes them valid."""
    own: dict[str, Any] = {"count": chosen.count, "goals": chosen.goals, "screen": chosen.screen}
    return CheckedChoices(network=network, origin=origin, **own, **chosen.keywords)
