"""Checking a user's settings, and stating the problem that they pose."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from engine.model.arrays import BoolArray, FloatArray, IntArray, frozen
from engine.model.checks import as_float, shown, switch, whole
from engine.model.criteria import CRITERIA
from engine.model.errors import InputError
from engine.model.importance import Importance
from engine.model.network import Network, largest_nodes, listed, locate
from engine.model.posing import node_values, per_node
from engine.model.posing.leaders import solved_part
from engine.model.posing.short_circuit import ratio_notices
from engine.model.problem import Problem
from engine.model.settings import ALL, MEASUREMENT, NOISE_FREE, PerNode, Settings, resolved_model
from engine.model.wording import Caution, quoted, with_unit

AS_EXACT_AS_LINKS = "Each leader is taken to be as exact as all its links together"


def pose(network: Network, settings: Settings, leaders: list[object] | None = None) -> Problem:
    """Check a user's settings, and state the problem on the part of the network that is solved.

    Pass `leaders` if no other nodes will ever lead. Then only they need a gain or an error.
    """
    check_has_edges(network)
    problem = stated(network, settings, leaders)
    _check_constraints(problem)
    return replace(problem, notices=(*problem.notices, *_component_notices(problem)))


def check_has_edges(network: Network) -> None:
    """Refuse a network of nodes alone."""
    if not network.edges:
        raise InputError(
            "The network has no edges, so no node can follow another. Give a file of edges, with "
            "these nodes as its node table or, for a file of points, use a larger radius. To "
            "choose links for these nodes, use leaders link, or the page Links."
        )


def stated(
    network: Network, settings: Settings, leaders: list[object] | None, *, are_paid: bool = False
) -> Problem:
    """The problem as `pose` gives it, but with no check that its links let every node be led.

    With `are_paid`, the `leaders` need no cost, and any node that has one may join them.
    """
    errors, converted = per_node.collected_errors(network, settings.leader_error)
    settings = _checked_settings(network, replace(settings, leader_error=errors))
    solved = network if settings.components == ALL else network.largest_component
    if solved.edges:
        per_node.check_range(solved.weights.data, "weights")
    nodes = np.arange(network.nodes) if solved is network else largest_nodes(network)
    values, notices = per_node.importances(network, nodes, settings.importance, settings.important)
    barred = np.isin(nodes, list(map(network.index, settings.forbid)))
    if settings.eligible is not None:
        barred |= ~per_node.eligibility(network, nodes, settings.eligible, settings.require, barred)
    idle = barred if leaders is None else ~np.isin(nodes, list(map(network.index, leaders)))
    unpriced = barred | ~idle if are_paid else barred
    if are_paid and settings.cost is not None:
        idle = idle & barred
    softness, assumed = _softness(network, nodes, settings, idle)
    notices += converted + assumed + ratio_notices(network, settings)

    return Problem(
        solved,
        network,
        settings,
        frozen(softness),
        Importance(frozen(values)),
        locate(network, solved, settings.require),
        tuple(np.flatnonzero(barred).tolist()),
        (*solved.notices, *notices),
        costs=None
        if settings.cost is None
        else frozen(per_node.costs(network, nodes, settings.cost, unpriced)),
    )


def _softness(
    network: Network, nodes: IntArray, settings: Settings, barred: BoolArray
) -> tuple[FloatArray, list[str]]:
    """The softness s = 1/κ at these nodes, 0 if noise-free, and a notice for each assumption."""
    error, by_degree = settings.leader_error, settings.kappa == "degree"
    if error is not None and not by_degree:
        raise InputError(
            "Both κ and a leader error are given, but the error σ sets κ = 1/σ². Leave one out."
        )
    if settings.mode == NOISE_FREE:
        # A slip in κ is still worth telling.
        per_node.gains(network, nodes, settings.kappa, barred)
        unused = "The leader error" if error is not None else None if by_degree else "κ"
        said = f"{unused} is not used: noise-free leaders hold their value exactly."
        return np.zeros(len(nodes)), [said] if unused else []
    if error is not None:
        return per_node.leader_variances(network, nodes, error, barred)
    softness = 1 / per_node.gains(network, nodes, settings.kappa, barred)
    if not by_degree or resolved_model(network, settings) != MEASUREMENT:
        return softness, []
    usual = with_unit(float(np.sqrt(np.median(softness))), network.unit, 2)
    return softness, [
        Caution(
            f"{AS_EXACT_AS_LINKS} (κ = degree), with a "
            f"standard error of typically {usual}. A real reference is often worse, and every "
            "error then larger. Set the leader error (--leader-error)."
        )
    ]


def _checked_settings(network: Network, settings: Settings) -> Settings:
    """The settings, checked and in Python's own types, with nodes named by their labels."""
    for name, about in Settings.about().items():
        value, choices = getattr(settings, name), CRITERIA if name == "criterion" else about.choices
        if choices and not (isinstance(value, str) and value in choices):
            known = " or ".join(choices)
            raise InputError(f"There is no {name} {quoted(value)}. Choose {known}.")

    def if_given(given: PerNode | None, noun: str) -> PerNode | None:
        return None if given is None else node_values.plain(network, given, noun)

    plain = replace(
        Settings.among(vars(settings)),
        kappa=node_values.plain(network, settings.kappa, node_values.GAIN),
        importance=if_given(settings.importance, node_values.IMPORTANCE),
        leader_error=if_given(settings.leader_error, node_values.LEADER_ERROR),
        cost=if_given(settings.cost, node_values.COST),
        spare=whole(settings.spare, "spare", 0, 1),
        eligible=if_given(settings.eligible, node_values.ELIGIBLE),
        require=_labels(network, settings.require),
        forbid=_labels(network, settings.forbid),
        important=_labels(network, settings.important),
        outages=switch(settings.outages, "outages"),
        seed=whole(settings.seed, "seed", 0),
        time_limit=_seconds(settings.time_limit),
    )
    if plain.spare and not CRITERIA[plain.criterion].takes_spare:
        others = " or ".join(name for name, other in CRITERIA.items() if other.takes_spare)
        raise InputError(
            f"A spare does not apply to the criterion {plain.criterion}. Choose the criterion "
            f"{others}, or no spare."
        )
    return plain


def _check_constraints(problem: Problem) -> None:
    """Refuse required and forbidden nodes that conflict, or leave a component too few leaders."""
    labels = problem.network.labels
    if both := sorted(set(problem.required) & set(problem.forbidden)):
        raise InputError(
            f"The node {quoted(labels[both[0]])} is both required and forbidden. "
            "Take it off one of the two lists."
        )
    solved, widen = solved_part(problem)
    if len(problem.forbidden) == problem.nodes:
        raise InputError(
            f"Every node of {solved} is {problem.barred_as}, so none can lead. Allow at least "
            f"one{widen}."
        )
    short = problem.unled([*problem.required, *np.flatnonzero(problem.free)])
    if not short.size:
        return
    first = quoted(labels[short[0]])
    if not problem.losses:
        raise InputError(
            f"Every node in the component of {first} is {problem.barred_as}, so it can have no "
            "leader. Allow one, or give that component no importance."
        )
    if not problem.is_disconnected:
        raise InputError(
            f"A spare takes two leaders, but all nodes of {solved} except one are "
            f"{problem.barred_as}. Allow more nodes, or do without the spare."
        )
    needs = "With a spare, each component that counts needs two leaders"
    if problem.network.degrees[short[0]] == 0:
        raise InputError(
            f"{needs}, and the node {first} has no links. Link it to another, give it no "
            "importance, or do without the spare."
        )
    raise InputError(
        f"{needs}, and the component of {first} has no room for them. Allow more nodes, give it "
        "no importance, or do without the spare."
    )


def _component_notices(problem: Problem) -> list[str]:
    """Notices on how the leaders are shared, if several components are solved."""
    network, notices = problem.network, []
    if not problem.is_disconnected:
        return []
    needy = len(problem.unled(()))
    said = f"The leaders are shared among {network.components:,} components, and each needs "
    said += "two" if problem.losses else "one"
    idle = network.components - needy
    said += f", except for {idle:,} with no importance." if idle else "."
    notices.append(said)
    if alone := int(np.count_nonzero(problem.importance.values[network.degrees == 0])):
        said = f"A node with no links must lead itself, and the network has {alone:,}."
        if problem.settings.kappa == "degree" and problem.mode != NOISE_FREE:
            said += f" Its κ is {np.median(network.weights.data):g}, the median weight of a link."
        notices.append(said)
    return notices


def _labels(network: Network, nodes: Iterable[object]) -> tuple[str, ...]:
    """The labels of these nodes, in the order given and without repeats."""
    return tuple(dict.fromkeys(network.labels[network.index(node)] for node in listed(nodes)))


def _seconds(limit: object) -> float | None:
    seconds = as_float(limit)
    if limit is not None and not (seconds is not None and seconds >= 0):
        raise InputError(f"The time limit is {shown(limit)}. Give a number of seconds, 0 or more.")
    return seconds
