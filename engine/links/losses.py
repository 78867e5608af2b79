"""A network as it stands: its J, and the links whose loss would hurt most."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from engine.linalg.threads import one_thread
from engine.links.candidates import Links, existing_links
from engine.links.covariance import Covariance, covariance_of
from engine.links.pool import Pool
from engine.links.problem import pose_links
from engine.model.arrays import BoolArray, FloatArray, IntArray
from engine.model.network import Network
from engine.model.settings import variance_factor
from engine.model.work.progress import Monitor, ProgressCallback

_SHORTLIST, _PROBES = 64, 16


class Loss(NamedTuple):
    """J without this link, and whether the network would then fall apart."""

    link: tuple[str, str]
    objective: float
    splits: bool


@dataclass(frozen=True, eq=False)
class Assessment:
    """A network's J and its weakest links. If J is infinite, there are no variances or losses.

    Attributes:
        losses: The links whose loss raises J most but leaves it finite, from the worst down.
        bridges: Every link whose loss would split the network, with the most loaded first.
        complete: Whether every link was scored, and not only a shortlist.
        next_leader: The node that would lower J most by leading too, and J with it.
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
    """Score a network and up to `most` losses. The settings are those of `add_links`."""
    problem = pose_links(network, leaders, settings)
    network = problem.network
    if problem.joins:
        return Assessment(network, math.inf)
    monitor = Monitor(progress)
    sigma = covariance_of(problem, monitor)
    sigma = sigma.watched(lambda: monitor.checkpoint("Scoring the links", 0))
    links, labels = existing_links(network), network.labels
    bridges = _bridges(links) if most else np.zeros(network.edges, dtype=np.bool_)
    nothing = np.empty(0), np.empty(0, dtype=np.intp), np.empty(0)
    loads, scored, rises = _rises(sigma, links, bridges) if most else nothing
    # Where the formula cancels and the link is no bridge, a new factor gives the loss.
    unclear = [at for at in np.flatnonzero(np.isnan(rises)) if not bridges[scored[at]]]
    for at in sorted(unclear, key=lambda at: -loads[scored[at]])[:most]:
        lost = links.at(scored[[at]])
        without = problem.with_links(lost._replace(weights=-lost.weights))
        rises[at] = covariance_of(without, monitor).objective - sigma.objective
    pairs = links.labelled(labels)
    worst = [at for at in np.argsort(-rises, kind="stable") if rises[at] < math.inf][:most]
    cutting = np.flatnonzero(bridges)
    divisors = problem.softness + sigma.diagonal
    gains = sigma.square_diagonal() / np.where(divisors > 0, divisors, np.inf)
    gains[[*problem.leaders, *problem.forbidden]] = -np.inf
    best = int(gains.argmax())
    return Assessment(
        network,
        sigma.objective,
        sigma.error,
        variance_factor(problem.model) * sigma.variances,
        tuple(
            Loss(pairs[scored[at]], sigma.objective + float(rises[at]), bool(bridges[scored[at]]))
            for at in worst
        ),
        tuple(pairs[at] for at in cutting[np.argsort(-loads[cutting], kind="stable")]),
        len(scored) == network.edges,
        (labels[best], sigma.objective - float(gains[best]))
        if problem.leaders and gains[best] > -np.inf
        else None,
    )


def _rises(
    sigma: Covariance, links: Links, bridges: BoolArray
) -> tuple[FloatArray, IntArray, FloatArray]:
    """Each link's load, about w bᵀΣΩΣb; the links scored; and the rise in J without each."""
    loads = links.weights * sigma.probed_squares(links, _PROBES, np.random.default_rng(0))
    scored = np.arange(len(loads))
    if sigma.matrix is None:
        order = np.argsort(-loads)
        scored = np.append(order[~bridges[order]][:_SHORTLIST], order[bridges[order]][:_PROBES])
    return loads, scored, Pool(sigma, links.at(scored), np.arange(len(scored))).losses()


def _bridges(links: Links) -> BoolArray:
    import networkx as nx  # slow to import

    pairs = list(zip(links.first.tolist(), links.second.tolist(), strict=True))
    found = {(min(pair), max(pair)) for pair in nx.bridges(nx.Graph(pairs))}
    return np.array([pair in found for pair in pairs])
