"""J with some links added, by direct inversion."""

from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np

from tests.oracles import laplacian


def covariance(network, links, leaders=(), kappa=None, importance=None):
    """Σ, or None if a piece is adrift. `links` are (i, j, weight)."""
    matrix, n, leaders = laplacian(network), network.nodes, list(leaders)
    for i, j, weight in links:
        matrix[[i, j, i, j], [i, j, j, i]] += weight * np.array([1, 1, -1, -1])
    pieces = list(nx.connected_components(nx.from_numpy_array(np.abs(matrix) > 1e-13)))
    if not leaders:
        omega = np.ones(n) if importance is None else importance
        centring = np.eye(n) - omega / omega.sum()
        sigma = centring @ np.linalg.pinv(matrix, hermitian=True) @ centring.T
        return sigma if len(pieces) == 1 else None
    if not all(piece & set(leaders) for piece in pieces):
        return None
    if kappa is not None:
        matrix[leaders, leaders] += kappa[leaders]
        return np.linalg.inv(matrix)
    free, sigma = np.ix_(*[np.setdiff1d(np.arange(n), leaders)] * 2), np.zeros((n, n))
    sigma[free] = np.linalg.inv(matrix[free])
    return sigma


def objective(network, links, leaders=(), kappa=None, importance=None):
    sigma = covariance(network, links, leaders, kappa, importance)
    omega = np.ones(network.nodes) if importance is None else importance
    return np.inf if sigma is None else float(omega @ sigma.diagonal())


def optimum(network, candidates, count, *more):
    return min(objective(network, links, *more) for links in combinations(candidates, count))


def new_pairs(network, weight):
    present = network.weights.toarray()
    return [(i, j, weight) for i, j in combinations(range(network.nodes), 2) if not present[i, j]]


def links_of(result):
    index = result.network.index
    return [(index(a), index(b), w) for (a, b), w in zip(result.links, result.weights, strict=True)]


def rational_objective(network, links, leaders=(), kappa=None, importance=None):
    """The same J with no rounding at all, by Gauss–Jordan elimination on fractions."""
    n = network.nodes
    weights = [[Fraction(w) for w in row] for row in network.weights.toarray().tolist()]
    for i, j, weight in links:
        weights[i][j] = weights[j][i] = weights[i][j] + Fraction(weight)
    omega = [Fraction(w) for w in ([1] * n if importance is None else importance.tolist())]
    pinned = (leaders if kappa is None else ()) if leaders else (0,)
    kept = [i for i in range(n) if i not in pinned]
    rows = [[-weights[i][j] for j in kept] + [Fraction(i == j) for j in kept] for i in kept]
    for at, i in enumerate(kept):
        rows[at][at] = sum(weights[i]) + (Fraction(kappa[i]) if i in leaders else 0)
    for at in range(len(kept)):
        if not rows[at][at]:
            return np.inf
        pivot = rows[at] = [value / rows[at][at] for value in rows[at]]
        for other, row in enumerate(rows):
            if other != at and row[at]:
                rows[other] = [a - row[at] * b for a, b in zip(row, pivot, strict=True)]
    sigma = {
        (i, j): value
        for i, row in zip(kept, rows, strict=True)
        for j, value in zip(kept, row[len(kept) :], strict=True)
    }
    mean = 0 if leaders else sum(omega[i] * omega[j] * s for (i, j), s in sigma.items())
    return float(sum(omega[i] * sigma[i, i] for i in kept) - mean / sum(omega))
