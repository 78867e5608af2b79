"""The leaders of a design: those that are given, their gains, and those that can be bought."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from engine.links.candidates import Candidates, EveryPair
from engine.links.posing.earlier import earlier_leaders, notices_on
from engine.links.posing.weights import ERRORS, has_own_weights
from engine.links.problem import LinkProblem, pose_links
from engine.model.arrays import IntArray, frozen
from engine.model.errors import InputError
from engine.model.network import Network, listed
from engine.model.posing.pose import AS_EXACT_AS_LINKS
from engine.model.settings import AUTO, MEASUREMENT, NOISE_FREE
from engine.model.wording import Caution, quoted, rounded, with_unit


def posed_with_leaders(
    network: Network, asked: Mapping[str, Any], *, is_priced: bool
) -> tuple[LinkProblem, str | None]:
    """The problem on all the network's links, and the file that its leaders are from, if any.

    `is_priced` says that the candidates came with prices of their own.
    """
    keywords = dict(asked)
    if any(asked[name] is not None for name in ERRORS) and asked["model"] == AUTO:
        keywords["model"] = MEASUREMENT
    leaders = listed(() if asked["leaders"] is None else asked["leaders"])
    earlier = asked["leaders_from"]
    saved = None if earlier is None else earlier_leaders(earlier, network)
    problem = pose_links(network, [*leaders, *(saved.labels if saved else ())], keywords)
    notices = notices_on(saved, problem) if saved else []
    is_study_file = network.format == "study" and not isinstance(asked["network"], Network)
    if is_study_file and not problem.leaders and asked["cost"] is None:
        notices.append(
            Caution(
                "Only the study's network is used, so the links are chosen with no leaders. To "
                "take those of a result, give it as leaders_from."
            )
        )
    notices += _checked_buying(problem, asked, is_priced=is_priced)
    return replace(problem, notices=(*problem.notices, *notices)), saved.path if saved else None


def buyable_nodes(problem: LinkProblem) -> IntArray:
    """The nodes that may be made leaders for money."""
    if problem.costs is None:
        return np.empty(0, dtype=np.intp)
    return np.setdiff1d(np.flatnonzero(problem.free), np.array(problem.leaders, dtype=np.intp))


def with_fixed_gains(problem: LinkProblem, source: Network, candidates: Candidates) -> LinkProblem:
    """The problem with a notice wherever "degree" is not that of the kept links.

    It is that of the `source`. If nothing is kept and the source has no weights, each of a leader's
    links counts as a typical candidate, and a leader with no link has the gain of one.
    """
    settings, notices = problem.settings, list(problem.notices)
    by_degree = settings.kappa == "degree" and settings.leader_error is None
    by_degree &= bool(problem.leaders) and problem.mode != NOISE_FREE
    if problem.network is not source:
        nouns = ["gain κ"] * by_degree + ["importance"] * (settings.importance == "degree")
        notices += [
            f"The {noun} by degree counts all the links that were given, kept or not, and does "
            "not change with the design."
            for noun in nouns
        ]
    if problem.network.edges or has_own_weights(source) or not (by_degree and candidates.size):
        return replace(problem, notices=tuple(notices))
    weights = candidates.weight if isinstance(candidates, EveryPair) else candidates.links.weights
    if (typical := float(np.median(weights))) == 1 and source.edges:
        return replace(problem, notices=tuple(notices))
    error = f", a standard error of {with_unit(typical**-0.5, problem.unit)}"
    assumed = (
        "The links have no weights, so for κ by degree each counts as one typical candidate"
        if source.edges
        else "The nodes have no links yet, so a leader is taken to be as exact as one typical link"
    )
    said = Caution(
        f"{assumed}: a weight of {rounded(typical)}{error * (problem.model == MEASUREMENT)}. Set "
        "the leader error (--leader-error) or the gain (--kappa)."
    )
    notices = [each for each in notices if not each.startswith(AS_EXACT_AS_LINKS)]
    return replace(problem, softness=frozen(problem.softness / typical), notices=(*notices, said))


def _checked_buying(
    problem: LinkProblem, asked: Mapping[str, Any], *, is_priced: bool
) -> list[str]:
    """Refuse the nodes' costs where leaders cannot be bought, and warn of what is not used."""
    settings, labels = problem.settings, problem.network.labels
    if both := [labels[node] for node in problem.leaders if labels[node] in settings.forbid]:
        raise InputError(
            f"The node {quoted(both[0])} is both a leader and forbidden. Take it off one of the "
            "two lists."
        )
    if settings.cost is None:
        said = Caution(
            "The eligible and forbidden nodes are not used: they limit which leaders can be "
            "bought, and none can without the nodes' costs (--cost)."
        )
        return [said] if settings.forbid or settings.eligible is not None else []
    if problem.mode == NOISE_FREE:
        raise InputError(
            "Leaders can be bought only if they are noise-corrupted. Take that mode with a small "
            "leader error (--leader-error), or leave the nodes' costs out."
        )
    if settings.kappa == "degree" and settings.leader_error is None:
        raise InputError(
            "A leader that is bought needs a gain that does not depend on the links, as κ by "
            "degree does. Set the leader error (--leader-error) or the gain (--kappa)."
        )
    if asked["count"] is not None:
        raise InputError(
            "Leaders are bought with money, and a number of links says nothing of that. Give a "
            "budget or a tolerance in its place, or leave the nodes' costs (--cost) out."
        )
    if asked["link_cost"] is None and not is_priced:
        raise InputError(
            "Leaders are bought from the same money as links, so the links need prices too. Give "
            "a link column, a number or distance as the link cost (--link-cost)."
        )
    if not buyable_nodes(problem).size and not problem.leaders:
        raise InputError(
            f"Every node is {problem.barred_as}, so no leader can be bought. Allow at least one."
        )
    return []
