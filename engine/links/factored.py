"""Σ of a network as it stands, from one new factor, with what the loss of each link needs.

G is the inverse of the grounded Laplacian. With leaders it is Σ. With none, one node is pinned, and
Σ = G − g1ᵀ − 1gᵀ + c, where g holds the weighted means of G's rows and c is the mean of g.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from engine.linalg.backends import can_invert, cheapest_fronts, fronts_of
from engine.linalg.grounded import grounded_inverse, pinned_inverse
from engine.linalg.sparse.factor import Factor
from engine.links.candidates import Links
from engine.links.covariance import Covariance, covariance_of
from engine.links.problem import LinkProblem
from engine.model.arrays import FloatArray
from engine.model.work import costs
from engine.model.work.progress import Monitor

DENSE_UP_TO = 700  # nodes; on more, a sparse factor is tried
_PROBES = 32  # random vectors, for a network that cannot be factored


class Forms(NamedTuple):
    """For each link, with b = eᵢ − eⱼ: bᵀΣb, bᵀΣΩΣb, and the largest entry of |Σb| or more.

    `square_sizes` are the sizes of the terms that cancel in `squares`.
    """

    resistances: FloatArray
    squares: FloatArray
    peaks: FloatArray
    square_sizes: FloatArray


@dataclass(frozen=True, eq=False)
class Factored:
    """Σ, and the `Forms` of the network's own links.

    Attributes:
        work: What the factor cost.
        estimated: Whether the network is too large to factor. The diagonals and the forms are then
            estimates, but the products with Σ are not.
    """

    sigma: Covariance
    forms: Callable[[Links], Forms]
    work: float
    has_leaders: bool
    estimated: bool = False


class _Inverse(NamedTuple):
    """G: its products, the diagonals of G and GΩG, and both matrices at least on the links."""

    product: Callable[[FloatArray], FloatArray]
    diagonal: FloatArray
    square_diagonal: FloatArray
    on_links: Callable[[], Any]
    product_work: float
    work: float


def factored(problem: LinkProblem, monitor: Monitor, *, forms: bool = False) -> Factored:
    """Factor a network whose J is finite. Pass `forms` if those of its links will be asked for."""
    inverse, importance = _inverse(problem, monitor, forms), problem.importance
    if inverse is None:
        sigma = covariance_of(problem, monitor)
        probed = partial(_probed_forms, problem, sigma)
        return Factored(sigma, probed, np.inf, bool(problem.leaders), estimated=True)
    monitor.meter.add(inverse.work)
    product, diagonal, squares = inverse[:3]
    means = None
    if not problem.leaders:
        (means,) = inverse.product(importance.values[None] / importance.mass)
        (pulled,), mean = inverse.product(importance.weighted(means[None])), importance.means(means)
        diagonal = diagonal - 2 * means + mean
        squares = squares - 2 * pulled + importance.weighted(means) @ means
        squares -= importance.mass * (means - mean) ** 2

        def product(rows: FloatArray) -> FloatArray:
            products = inverse.product(importance.balanced(rows))
            return products - importance.means(products)

    figures = max(importance.total(diagonal), 0.0), diagonal, lambda: squares
    sigma = Covariance(
        importance, monitor, product, *figures, inverse.product_work, 0.0, None, inverse.diagonal
    )
    exact = partial(_forms, inverse, means, importance.mass)
    return Factored(sigma, exact, inverse.work, bool(problem.leaders))


def _inverse(problem: LinkProblem, monitor: Monitor, on_links: bool) -> _Inverse | None:
    """G by a dense inverse or a sparse factor, or None if neither is affordable."""
    network, importance, n = problem.network, problem.importance, problem.nodes
    ground, leaders = np.zeros(n), list(problem.leaders)
    pinned = leaders or [importance.centre(network.degrees)]
    if leaders and problem.softness.any():
        ground[leaders], pinned = 1 / problem.softness[leaders], []
    report = partial(monitor.checkpoint, "Factoring the Laplacian")
    fronts = cheapest_fronts(network, monitor) if n > DENSE_UP_TO and network.edges else None
    if fronts is None and not can_invert(network) and problem.is_disconnected:
        fronts = fronts_of(network, report)  # A sketch needs a connected network.
    if fronts is not None:
        factor = Factor(fronts, ground, pinned, report, importance, on_links=on_links)
        figures = factor.diagonal, factor.square_diagonal, lambda: factor.on_links
        return _Inverse(factor.solve, *figures, costs.sparse_solve(fronts.entries), fronts.work)
    if not can_invert(network):
        return None
    weights = network.weights.toarray()
    matrix = (
        pinned_inverse(weights, pinned, report)
        if pinned
        else grounded_inverse(weights, ground, report)
    )

    def with_square() -> tuple[FloatArray, FloatArray]:
        monitor.meter.add(n * costs.block_product(n, n))
        rooted = importance.rooted(matrix)
        return matrix, rooted @ rooted.T

    diagonals = matrix.diagonal().copy(), importance.squares(matrix)
    works = costs.block_product(n, n), costs.inverse(n)
    return _Inverse(lambda rows: rows @ matrix, *diagonals, with_square, *works)


def _forms(inverse: _Inverse, means: FloatArray | None, mass: float, links: Links) -> Forms:
    """The forms of some links from the entries of G and GΩG. `means` is g, with no leaders."""
    first, second, _ = links
    shared, shared_squares = (np.asarray(each[first, second]) for each in inverse.on_links())
    # Σb is the voltage of a current from one end to the other, so its extremes are at the ends.
    high, low = inverse.diagonal[first] - shared, shared - inverse.diagonal[second]
    sizes = inverse.square_diagonal[first] + inverse.square_diagonal[second]
    mean = 0.0 if means is None else links.across(means)
    squares = sizes - 2 * shared_squares - mass * mean**2
    return Forms(high - low, squares, np.maximum(high - mean, mean - low), sizes)


def _probed_forms(problem: LinkProblem, sigma: Covariance, links: Links) -> Forms:
    """Estimates of the forms: the squares from random vectors, the rest from the links nearby."""
    squares = sigma.probed_squares(links, _PROBES, np.random.default_rng(0)) / _PROBES
    degrees, leaders = problem.network.degrees.copy(), list(problem.leaders)
    with np.errstate(divide="ignore"):
        degrees[leaders] += 1 / problem.softness[leaders]
        around = sum(1 / np.maximum(degrees[ends] - links.weights, 0) for ends in links[:2])
        resistances = 1 / (links.weights + 1 / around)
    return Forms(resistances, squares, resistances, squares)
