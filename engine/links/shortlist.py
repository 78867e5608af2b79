"""Which candidates are worth a place in the next pool, found without listing all pairs."""

import numpy as np

from engine.links.candidates import EveryPair, Listed
from engine.links.covariance import Covariance
from engine.links.task import LinkTask, Scored
from engine.model.arrays import FloatArray, IntArray
from engine.model.network import Network
from engine.model.work import costs

_PROBES = 12
_PARTNERS = 2  # for each end of a link that may move


def shortlist(
    task: LinkTask, known: Scored, moving: IntArray, size: int, rng: np.random.Generator
) -> IntArray:
    """Candidates with about `size` new ends, to join the `known` links or replace the `moving`."""
    network, candidates, (taken, sigma, _) = task.problem.network, task.candidates, known
    if fits_whole(task, size):
        return np.setdiff1d(task.every_candidate, taken)
    if isinstance(candidates, Listed):
        # The noise of the probes also varies the pool from round to round.
        scores = sigma.probed_squares(links := candidates.links, _PROBES, rng)
        sigma.monitor.meter.add(costs.link_step(_PROBES * candidates.size, 0))
        scores /= 1 / links.weights + sigma.resistances(network, links)
        scores[taken] = -np.inf
        return _highest(scores, min(size, candidates.size - len(taken)))
    links = candidates.take(moving)
    nodes = np.r_[links.first, links.second, _partners(sigma, candidates, moving)]
    # A node's gain as a leader says how much a link there could give.
    scores = np.maximum(sigma.square_diagonal(), 0) / (1 / candidates.weight + abs(sigma.diagonal))
    ranked = np.log(scores + np.finfo(np.float64).tiny)
    peaks = _highest(np.where(_is_peak(network, scores), ranked, -np.inf), size // 3)
    noise = rng.gumbel(size=network.nodes)
    # The other end is often a node that is well placed already.
    central = _highest(-sigma.diagonal, size // 16)
    while True:
        drawn = _highest(2 * ranked + noise, size - len(peaks) - len(central))
        ends = np.unique(np.r_[nodes, peaks, central, drawn])
        found = np.setdiff1d(candidates.starting_at(ends, among=ends), taken)
        if len(found) >= min(size, candidates.size - len(taken)):
            return found
        size *= 2


def fits_whole(task: LinkTask, size: int) -> bool:
    """Whether one pool of this size can hold every candidate."""
    return task.candidates.size <= (size**2 if task.problem.nodes <= size else size)


def _highest(scores: FloatArray, count: int) -> IntArray:
    if count >= len(scores):
        return np.arange(len(scores))
    return np.sort(np.argpartition(-scores, count)[:count])


def _is_peak(network: Network, scores: FloatArray) -> IntArray:
    """For each node, whether none of its neighbours scores higher."""
    weights = network.weights
    rows = np.repeat(np.arange(network.nodes), np.diff(weights.indptr))
    return np.asarray(np.bincount(rows, scores[weights.indices] > scores[rows], len(scores)) == 0)


def _partners(sigma: Covariance, candidates: EveryPair, moving: IntArray) -> IntArray:
    """The best nodes to which to move one end of each `moving` link, with its other end fixed."""
    links, found = candidates.take(moving), [np.empty(0, dtype=np.intp)]
    columns = sigma.columns(np.append(links.first, links.second))
    squares = sigma.times(sigma.importance.weighted(columns))
    square_diagonal = sigma.square_diagonal()
    for at, (i, j, weight) in enumerate(zip(*links, strict=True)):
        other = at + len(moving)
        u, v = columns[at] - columns[other], squares[at] - squares[other]
        d, own = max(1 / weight - (u[i] - u[j]), 0), v[i] - v[j]
        for end, row in ((i, at), (j, other)):
            a = 1 / candidates.weight + sigma.diagonal[end] + sigma.diagonal - 2 * columns[row]
            q = square_diagonal[end] + square_diagonal - 2 * squares[row]
            c = u[end] - u
            with np.errstate(divide="ignore", invalid="ignore"):  # as in `Pool.exchanges`
                changes = (a * own - 2 * c * (v[end] - v) - d * q) / (d * a + c * c)
            changes[[i, j]] = np.inf
            found.append(_highest(-np.nan_to_num(changes, nan=np.inf), _PARTNERS))
        sigma.monitor.meter.add(costs.link_step(sigma.nodes, 0))
    return np.concatenate(found)
