"""Each node's variance after a link is lost, which a result holds only as the objective.

Losing a link of weight w adds uuᵀ/(1/w − bᵀu) to Σ, with u = Σb. That takes one factorization, and
one solve for each link.
"""

from typing import NamedTuple

import numpy as np

from engine.linalg.threads import one_thread
from engine.links.bridges import cutting_links
from engine.links.candidates import Links
from engine.links.covariance import Covariance
from engine.links.factored import factored
from engine.links.problem import LinkProblem, pose_links
from engine.links.result import LinkResult
from engine.links.scoring import circuits
from engine.model.arrays import BoolArray, FloatArray, IntArray
from engine.model.choice import TIE
from engine.model.settings import ALL, variance_factor
from engine.model.work import quotas
from engine.model.work.progress import Monitor

_BATCH_ENTRIES = 4_000_000  # links × nodes that are held at once
_LEAST_SLACK = 1e-7  # of the variances at a link's ends; below it, rounding has taken the digits


class AfterLinkLoss(NamedTuple):
    """The nodes' variances when one link is lost. They are infinite where a node is cut off.

    Attributes:
        worst: The variances without the link `LinkResult.worst_loss`.
        highest: Each node's highest variance after any one loss, or None if that takes too long.
        lost: The index in `links` of the loss that gives each node its `highest`, or −1.
    """

    worst: FloatArray
    highest: FloatArray | None
    lost: IntArray | None
    links: Links


def problem_of(result: LinkResult) -> LinkProblem:
    """The designed network and all its leaders, posed again with the gains as they were."""
    study = result.study
    return pose_links(study.network, result.leaders, study.settings | {"components": ALL})


@one_thread()
def variances_after_loss(result: LinkResult) -> AfterLinkLoss | None:
    """The nodes' variances after the worst loss and after any one, or None if they are unsure."""
    if result.worst_loss is None:
        return None
    problem = problem_of(result)
    if problem.joins:
        return None
    links, network = circuits(problem.network), factored(problem, Monitor())
    cutting = cutting_links(*links[:2], problem.leaders, problem.importance.values > 0)[0]
    low, high = sorted(map(problem.network.index, result.worst_loss))
    # Of parallel links, the strongest is missed most.
    worst = (links.weights * (links.first == low) * (links.second == high)).argmax(keepdims=True)
    if (rises := _rises(network.sigma, links.at(worst), cutting[worst])) is None:
        return None
    factor, count = variance_factor(result.model), len(links.weights)
    found = AfterLinkLoss(result.variances + factor * rises[0], None, None, links)
    if network.estimated or count * network.sigma.work > quotas.LINK_LOSSES:
        return found
    highest, lost = np.zeros(problem.nodes), np.full(problem.nodes, -1)
    size = max(_BATCH_ENTRIES // problem.nodes, 1)
    for start in range(0, count, size):
        batch = slice(start, start + size)
        if (rises := _rises(network.sigma, links.at(batch), cutting[batch])) is None:
            return found
        is_higher = rises.max(axis=0) > np.maximum(highest * (1 + TIE), TIE * result.variances)
        lost[is_higher] = start + rises.argmax(axis=0)[is_higher]
        np.maximum(highest, rises.max(axis=0), out=highest)
    return found._replace(highest=result.variances + factor * highest, lost=lost)


def _rises(sigma: Covariance, links: Links, cutting: BoolArray) -> FloatArray | None:
    """How far diag Σ rises without each link, or None if a denominator has cancelled."""
    rows, own = sigma.times(links.incidence(sigma.nodes)), np.arange(len(links.weights))
    slacks = 1 / links.weights - (rows[own, links.first] - rows[own, links.second])
    sizes = sigma.highest[links.first] + sigma.highest[links.second]
    if (slacks <= _LEAST_SLACK * sizes)[~cutting].any():
        return None
    rises = rows**2 / np.where(cutting, 1, slacks)[:, None]
    # Across a bridge, u is 1/w at the nodes that are cut off, and 0 at the others.
    is_cut_off = np.abs(rows[cutting]) * links.weights[cutting, None] > 0.5
    rises[cutting] = np.where(is_cut_off, np.inf, 0)
    return rises
