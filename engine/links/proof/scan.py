"""The savings of all the candidates under a trial potential Y, a strip of pairs at a time."""

from collections.abc import Callable, Iterator

import numpy as np

from engine.links.candidates import Candidates, EveryPair, Listed
from engine.links.covariance import Covariance
from engine.links.task import LinkTask
from engine.model.arrays import EPSILON, FloatArray, IntArray
from engine.model.network import Network
from engine.model.work import costs

_STRIP = 2**18  # entries


def leverages(weights: FloatArray, resistances: FloatArray | float) -> FloatArray:
    """wρ/(1 + wρ): the most that a link can lower tr MΣ."""
    return 1 - 1 / (1 + weights * resistances)


def scan_work(candidates: Candidates, modes: int) -> float:
    return costs.pair_scan(candidates.size, modes, listed=isinstance(candidates, Listed))


def highest_savings(
    task: LinkTask, potential: FloatArray, level: float, check: Callable[[], None]
) -> tuple[FloatArray, IntArray]:
    """The k highest savings w‖Yᵀb‖² + μ·leverage, rounded up, and candidates with high savings.

    Those candidates are in order from the highest down. Among all pairs, each node names one.
    """
    candidates, count, points = task.candidates, task.count, potential.T.copy()
    task.monitor.meter.add(scan_work(candidates, len(potential)))
    highest, savings, numbers = np.zeros(count), [], []
    strips = (
        _listed(task.sigma, task.problem.network, candidates, points, level)
        if isinstance(candidates, Listed)
        else _every_pair(task.sigma, candidates, points, level)
    )
    for values, best, their_numbers in strips:
        check()
        highest = np.append(highest, values[values > highest.min()])
        highest = np.partition(highest, -count)[-count:]
        savings.append(best)
        numbers.append(their_numbers)
    found = np.concatenate(savings)
    order = np.argsort(-found, kind="stable")[: np.count_nonzero(found > 0)]
    return np.sort(highest)[::-1], np.concatenate(numbers)[order]


def _listed(
    sigma: Covariance, network: Network, candidates: Listed, points: FloatArray, level: float
) -> Iterator[tuple[FloatArray, FloatArray, IntArray]]:
    step = _STRIP // max(points.shape[1], 1)
    for start in range(0, candidates.size, step):
        links = candidates.links.at(slice(start, start + step))
        spans = points[links.first] - points[links.second]
        values = links.weights * np.einsum("pr,pr->p", spans, spans)
        values += level * leverages(links.weights, sigma.resistances(network, links))
        yield values, values, start + np.arange(len(values))


def _every_pair(
    sigma: Covariance, candidates: EveryPair, points: FloatArray, level: float
) -> Iterator[tuple[FloatArray, FloatArray, IntArray]]:
    n, diagonal = len(points), sigma.diagonal
    # Raised by what the difference of squares can lose to rounding.
    squares = np.einsum("nr,nr->n", points, points) * (1 + 4 * (points.shape[1] + 4) * EPSILON)
    step = max(_STRIP // n, 8)
    for start in range(0, n - 1, step):
        rows, later = slice(start, start + step), slice(start, n)
        weights = candidates.weights_beside(candidates.network.weights[rows, later].toarray())
        weights[np.tril_indices(len(weights))] = 0
        values = (-2 * points[rows]) @ points[later].T
        values += squares[rows, None]
        values += squares[later]
        values *= weights
        if sigma.matrix is not None:
            resistances = diagonal[rows, None] + diagonal[later] - 2 * sigma.matrix[rows, later]
            values += level * leverages(weights, np.maximum(resistances, 0))
        else:
            values += level * leverages(weights, 4 * float(diagonal.max()))
        own, partners = np.arange(len(values)), values.argmax(axis=1)
        yield values, values[own, partners], candidates.numbers(start + own, start + partners)
