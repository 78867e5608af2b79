"""The problem that links are chosen for, and the first links of a disconnected network."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from engine.links.candidates import Candidates, EveryPair, Links
from engine.model.arrays import FloatArray, IntArray
from engine.model.checks import whole
from engine.model.errors import InputError
from engine.model.losses import Losses
from engine.model.network import Network, component_of, largest_nodes, listed
from engine.model.posing import per_node
from engine.model.posing.pose import AS_EXACT_AS_LINKS, stated
from engine.model.posing.short_circuit import AS_STIFF_AS_BRANCHES
from engine.model.problem import Problem
from engine.model.settings import ALL, NOISE_FREE, Settings
from engine.model.wording import counted, quoted


@dataclass(frozen=True, eq=False)
class LinkProblem(Problem):
    """A problem whose leaders are given. There may be none.

    Its `network` may have no links. Its `whole_network` has all that were given, kept or not.
    """

    leaders: tuple[int, ...] = ()

    @property
    def losses(self) -> Losses:
        """Which losses the design must survive. Here a spare is a link."""
        return Losses.ANY_LINK if self.settings.spare else Losses.NONE

    @cached_property
    def groups(self) -> IntArray:
        """A number for each node's component. All components with a leader share the number 0."""
        components = component_of(self.network)
        led = np.isin(components, components[list(self.leaders)])
        return np.unique(np.where(led, -1, components), return_inverse=True)[1]

    @cached_property
    def joins(self) -> int:
        """How many links it takes to join all the `groups`, which makes J finite."""
        return int(self.groups.max())

    @property
    def gains(self) -> FloatArray:
        """κ at each node, as it is before any link is added."""
        if self.mode != NOISE_FREE:
            return 1 / self.softness
        given = self.whole_network
        nodes = np.arange(given.nodes) if self.nodes == given.nodes else largest_nodes(given)
        return per_node.gains(given, nodes, self.settings.kappa, np.ones(len(nodes), np.bool_))

    def with_links(self, links: Links) -> LinkProblem:
        """The same leaders and gains on the network with these links added."""
        return replace(self, network=links.added_to(self.network))

    def spanning(self, links: Links) -> IntArray:
        """The indices of the links that join groups which the links before them leave apart."""
        return links.spanning(self.groups) if self.joins else np.empty(0, dtype=np.intp)

    def is_joined_by(self, links: Links) -> bool:
        """Whether J is finite with these links added."""
        return len(self.spanning(links)) == self.joins


def pose_links(network: Network, leaders: Iterable[object], asked: dict[str, Any]) -> LinkProblem:
    """Check the leaders and the settings among the keywords `asked`, and state the problem."""
    settings = replace(Settings.among(asked), components=asked.get("components", ALL))
    leaders = listed(() if leaders is None else leaders)
    # A spare is a link here, which every criterion allows.
    problem = stated(network, replace(settings, spare=0), leaders, are_paid=True)
    problem = problem.with_settings(spare=whole(settings.spare, "spare", 0, 1))
    nodes = problem.locate(leaders)
    posed = {each.name: getattr(problem, each.name) for each in fields(problem)}
    if not nodes:  # The notices on κ do not apply.
        on_kappa = AS_EXACT_AS_LINKS, AS_STIFF_AS_BRANCHES
        posed["notices"] = tuple(n for n in problem.notices if not n.startswith(on_kappa))
    return LinkProblem(**posed, leaders=nodes)


def joining_links(problem: LinkProblem, candidates: Candidates, count: int) -> IntArray:
    """The fewest candidates that make J finite. The search later moves them to better places."""
    network, groups, needed = problem.network, problem.groups, problem.joins
    if not needed:
        return np.empty(0, dtype=np.intp)
    goal = "to reach a leader from each" if problem.leaders else "to join them"
    if count < needed:
        raise InputError(
            f"The network is in {network.components:,} components, and it takes "
            f"{counted(needed, 'link')} {goal}. Ask for {needed:,} or more, or take the largest "
            "component alone (--components largest)."
        )
    main = 0 if problem.leaders else np.bincount(groups).argmax()
    if isinstance(candidates, EveryPair):
        by_degree = np.argsort(-network.degrees, kind="stable")
        hubs = by_degree[np.unique(groups[by_degree], return_index=True)[1]]
        centre = problem.leaders[0] if problem.leaders else hubs[main]
        return candidates.numbers(np.full(needed, centre), np.delete(hubs, main))

    # Kruskal's tree over the groups, from the strongest candidate down.
    order = np.argsort(-candidates.links.weights, kind="stable")
    chosen = order[problem.spanning(candidates.take(order))]
    if len(chosen) < needed:
        after = problem.with_links(candidates.take(chosen)).groups
        apart = int((after != after[groups == main][0]).argmax())
        raise InputError(
            f"The network is in {network.components:,} components, and no candidates join that of "
            f"{quoted(network.labels[apart])} to the rest. Allow more pairs, or take the largest "
            "component alone (--components largest)."
        )
    return chosen
