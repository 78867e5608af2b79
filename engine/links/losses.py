"""A network as it stands: its objective, and the links whose loss would hurt most."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from engine.linalg.threads import one_thread
from engine.links.bridges import bridges
from engine.links.problem import LinkProblem, pose_links
from engine.links.scoring import Scorer, circuits
from engine.model.arrays import FloatArray
from engine.model.network import Network
from engine.model.settings import variance_factor
from engine.model.work import quotas
from engine.model.work.progress import Monitor, ProgressCallback


class Loss(NamedTuple):
    """The objective without this link, and whether the network would then fall apart."""

    link: tuple[str, str]
    objective: float
    splits: bool


@dataclass(frozen=True, eq=False)
class Assessment:
    """A network's objective and its weakest links. If it is infinite, nothing else is known.

    Attributes:
        losses: The links whose loss raises the objective most but leaves it finite, from the
            worst down. Of parallel links, one is lost.
        bridges: Every link whose loss would split the network, with the most loaded first.
        complete: Whether `losses` are sure to be the worst, and not only those of a shortlist.
        next_leader: The node that would lower the objective most by leading too, and the objective
            then. On a large network it is the best of the nodes that would lower J most.
    """

    network: Network
    objective: float
    objective_error: float = 0.0
    variances: FloatArray | None = None
    losses: tuple[Loss, ...] = ()
    bridges: tuple[tuple[str, str], ...] = ()
    complete: bool = True
    next_leader: tuple[str, float] | None = None


@one_thread()
def assess(
    network: Network,
    leaders: Iterable[object] = (),
    *,
    most: int = 10,
    progress: ProgressCallback | None = None,
    **settings: Any,
) -> Assessment:
    """Score a network and up to `most` losses. The settings are those of `select`."""
    problem = pose_links(network, leaders, settings)
    network = problem.network
    if problem.joins:
        return Assessment(network, math.inf)
    links, labels = circuits(network), network.labels
    scorer = Scorer(problem, Monitor(progress), links if most else None)
    intact, (found, complete) = scorer.intact, scorer.worst_losses(most)
    cutting = np.flatnonzero(bridges(network.nodes, links.first, links.second) if most else ())
    if cutting.size:
        loads = links.weights[cutting] * scorer.forms.squares[cutting]
        cutting = cutting[np.argsort(-loads, kind="stable")]
    losses: dict[tuple[str, str], Loss] = {}
    for at, objective, _ in found:
        (pair,) = links.at(np.array([at])).labelled(labels)
        losses.setdefault(pair, Loss(pair, objective, at in cutting))
    return Assessment(
        network,
        intact.value,
        intact.error,
        variance_factor(problem.model) * intact.variances,
        tuple(losses.values()),
        tuple(links.at(cutting).labelled(labels)),
        complete,
        _next_leader(problem, scorer),
    )


def _next_leader(problem: LinkProblem, scorer: Scorer) -> tuple[str, float] | None:
    """The best further leader, with the objective that it gives. It takes σσᵀ/(s + Σᵢᵢ) from Σ."""
    sigma, free = scorer.sigma, np.ones(problem.nodes, dtype=np.bool_)
    free[[*problem.leaders, *problem.forbidden]] = False
    if not (problem.leaders and free.any()):
        return None
    nodes, divisors = np.flatnonzero(free), problem.softness + sigma.diagonal
    gains = sigma.square_diagonal()[nodes] / divisors[nodes]
    nodes = nodes[np.argsort(-gains, kind="stable")]
    if problem.criterion.adds_up:
        return problem.network.labels[nodes[0]], sigma.objective - float(gains.max())
    nodes = nodes[: max(int(quotas.LINK_NEXT_LEADER / scorer.intact.work), 1)]
    objectives = scorer.intact.after(sigma.columns(nodes) / np.sqrt(divisors[nodes, None]), -1)
    return problem.network.labels[nodes[objectives.argmin()]], max(float(objectives.min()), 0.0)
