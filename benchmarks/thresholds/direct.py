"""Each objective from a sparse LU of the true matrix. It shares no code with the engine."""

import math
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import LinearOperator, SuperLU, eigsh, splu

from engine.model.arrays import FloatArray, IntArray

Weights: TypeAlias = "sparse.csr_array[np.float64]"
_DENSE_UP_TO = 200  # nodes


def objective(
    weights: Weights,
    leaders: Sequence[int],
    kappa: FloatArray | None,
    importance: FloatArray,
    criterion: str = "variance",
    spare: int = 0,
) -> float:
    """Over all the components. `kappa` is None for noise-free leaders."""
    count, numbers = connected_components(weights)
    leading = np.isin(np.arange(len(numbers)), leaders)
    intact, after_loss = np.zeros(count), np.zeros(count)
    for number in np.unique(numbers[importance > 0]):
        nodes = np.flatnonzero(numbers == number)
        gains, own = None if kappa is None else kappa[nodes], np.flatnonzero(leading[nodes])
        part = _laplacian(weights[nodes][:, nodes]), gains, importance[nodes], criterion
        intact[number] = _connected(own, *part) if count > 1 or not spare else 0
        losses = (_connected(own[own != lost], *part) for lost in own if spare)
        after_loss[number] = max(losses, default=intact[number] if own.size else math.inf)
    if criterion != "variance" or np.isinf(after_loss).any():
        return float(after_loss.max())
    return float(intact.sum() + (after_loss - intact).max())


def leaderless(weights: Weights) -> float:
    """tr L⁺ = tr G − 1ᵀG1/n, where G is the inverse with one node grounded."""
    if connected_components(weights)[0] > 1:
        return math.inf
    factor = _factor(_laplacian(weights)[1:, 1:])
    return float(
        _diagonal(factor).sum() - factor.solve(np.ones(factor.shape[0])).sum() / weights.shape[0]
    )


def _laplacian(weights: Weights) -> Weights:
    return sparse.csr_array(sparse.diags_array(weights.sum(axis=1)) - weights)


def _connected(
    leaders: IntArray,
    grounded: Weights,
    kappa: FloatArray | None,
    importance: FloatArray,
    criterion: str,
) -> float:
    if not leaders.size:
        return math.inf
    leading = np.isin(np.arange(len(importance)), leaders)
    if kappa is None:
        grounded, importance = grounded[~leading][:, ~leading], importance[~leading]
    else:
        grounded = sparse.csr_array(grounded + sparse.diags_array(kappa * leading))
    if not importance.any():
        return 0.0
    if criterion == "convergence":
        return _top_eigenvalue(grounded, np.sqrt(importance))
    terms = importance * _diagonal(_factor(grounded))
    return float(terms.sum() if criterion == "variance" else terms.max())


def _top_eigenvalue(matrix: Weights, roots: FloatArray) -> float:
    if len(roots) <= _DENSE_UP_TO:
        weighted = np.linalg.inv(matrix.toarray()) * np.outer(roots, roots)
        return float(np.linalg.eigvalsh(weighted)[-1])
    solve = _factor(matrix).solve
    product = LinearOperator(matrix.shape, lambda x: roots * solve(roots * x), dtype=np.float64)
    return float(eigsh(product, 1, which="LA", v0=roots, ncv=40, tol=1e-10)[0][0])


def _factor(matrix: Weights) -> SuperLU:
    """LDLᵀ: with no pivoting, U is DLᵀ."""
    options = {"SymmetricMode": True}
    return splu(sparse.csc_array(matrix), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options=options)


def _diagonal(factor: SuperLU) -> FloatArray:
    """The diagonal of the inverse Z, by Takahashi's recurrence from the last column to the first.

    For the rows S below the diagonal of column j of L, Z[S, j] = −Z[S, S]·L[S, j]. The first of
    those rows is j's parent, and Z[S, S] is a part of the block that was found for the parent.
    """
    lower, pivots = sparse.csc_array(sparse.tril(factor.L, -1)), factor.U.diagonal()
    lower.eliminate_zeros()
    lower.sort_indices()
    starts, diagonal = lower.indptr, 1 / pivots
    waiting = np.bincount(lower.indices[starts[:-1][np.diff(starts) > 0]], minlength=len(pivots))
    blocks: dict[int, tuple[IntArray, FloatArray]] = {}
    for j in reversed(range(len(pivots))):
        rows, column = (each[starts[j] : starts[j + 1]] for each in (lower.indices, lower.data))
        block = np.empty((len(rows) + 1, len(rows) + 1))
        if len(rows):
            waiting[parent := int(rows[0])] -= 1
            known, above = blocks[parent] if waiting[parent] else blocks.pop(parent)
            places = known.searchsorted(rows)
            block[1:, 1:] = above if len(rows) == len(known) else above[places[:, None], places]
            block[0, 1:] = block[1:, 0] = -(block[1:, 1:] @ column)
            diagonal[j] -= column @ block[0, 1:]
        block[0, 0] = diagonal[j]
        if waiting[j]:
            blocks[j] = np.concatenate(([j], rows)), block
    return np.asarray(diagonal[factor.perm_c])
