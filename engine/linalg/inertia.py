"""Counting negative eigenvalues block by block, with a bound on what rounding can have changed.

Nothing is assumed of the factorization A = TDTᵀ of a block. Its factors, and the solution X of
AX = W, are taken as they come and their residuals are measured, so any growth in them shows in the
bound. docs/large-networks.md has the argument.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack, ldl

from engine.model.arrays import EPSILON, FloatArray


class Pivoted(NamedTuple):
    """The result of eliminating a block A that has the links W to its border.

    The count, and the links WᵀX that the border gains, are exact for a symmetric matrix whose rows
    differ from the true ones by at most `errors` in absolute sum.

    Attributes:
        reach: X = A⁻¹W.
        negatives: The number of negative eigenvalues of A.
        errors: One for each row of A, and then one for each column of W.
    """

    reach: FloatArray
    negatives: int
    errors: FloatArray


def pivot(among: FloatArray, across: FloatArray, additions: int = 0) -> Pivoted:
    """Eliminate a block of nodes, and count the block's negative eigenvalues.

    `among` holds the links among the nodes, and `across` their links W to the border and ground.

    Their block A is factored as TDTᵀ, so by Sylvester's law D has its negative eigenvalues. A link
    that the border gains passes through at most `additions` sums before it is eliminated in turn.
    """
    block = -np.triu(among, 1)
    block += block.T
    np.fill_diagonal(block, across.sum(axis=1) - block.sum(axis=1))
    triangle, middle, _ = ldl(block, check_finite=False)
    reach = lapack.dsysv(block, across, lwork=64 * len(block))[2]

    unit = (sum(across.shape) + additions + 4) * EPSILON
    sizes, entries, outer = np.abs(reach), np.abs(block), np.abs(triangle)
    spans = 1 + sizes.sum(axis=1)
    factoring = np.abs(block - triangle @ middle @ triangle.T) @ spans
    factoring += 3 * unit * (entries @ spans + outer @ (np.abs(middle) @ (spans @ outer)))
    factoring += unit * (entries.sum(axis=1) + np.abs(across).sum(axis=1)) * spans
    solving = np.abs(across - block @ reach) + 2 * unit * np.abs(across)
    unsolved = solving.sum(axis=1)
    border = 2 * spans @ solving + (5 * factoring + 3 * unsolved) @ sizes
    # The factor 2 covers the rounding in these sums themselves.
    return Pivoted(
        reach, _negatives(np.asarray(middle)), 2 * np.append(factoring + unsolved, border)
    )


def _negatives(middle: FloatArray) -> int:
    """The number of negative eigenvalues of D, the block-diagonal factor in TDTᵀ.

    LAPACK forms a 2×2 block only where it has one eigenvalue of each sign.
    """
    pairs = middle.diagonal(1) != 0
    alone = ~(np.append(pairs, False) | np.append(False, pairs))
    return int(np.count_nonzero(pairs) + np.count_nonzero(middle.diagonal()[alone] < 0))
