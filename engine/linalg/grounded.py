"""The inverse of a grounded Laplacian, accurate in every entry whatever the weights.

Elimination loses digits on a Laplacian only where it subtracts to form a pivot. A pivot is also
the sum of the links that remain at its node plus the node's link to ground, so it can be formed by
adding (Grassmann, Taksar and Heyman, 1985). When the matrix is split in halves recursively, all
the work is products of non-negative matrices, which is as fast as any inverse and cannot cancel.
"""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from engine.linalg.threads import threads_for_inverse
from engine.model.arrays import FloatArray

Numbers: TypeAlias = NDArray[Any]  # real, or complex to carry a derivative

_BLOCK = 48  # rows, up to which LAPACK inverts a block and the recursion ends
# LAPACK's inverse of a block is kept if no pivot lost more than this factor to subtraction.
_MOST_CANCELLATION = 1e3
_MOST_RESIDUAL = 1e-11
# A pivot can tie with a link below it, and LAPACK's row exchange would then cost the small entries
# their digits. Rows scaled like this never tie.
_ROW_SCALES = 0.99 ** np.arange(_BLOCK)
_REPORT_FROM = 256  # rows of a block, from which progress is reported


def grounded_inverse(
    weights: Numbers, ground: Numbers, report: Callable[[float], None] | None = None
) -> Numbers:
    """(L + diag(ground))⁻¹, with L the Laplacian of `weights`. `report` is told the share done."""
    inverse = np.empty(weights.shape, dtype=ground.dtype)
    _invert(weights, ground, inverse, report, 0.0, 1.0)
    return inverse


def _invert(
    weights: Numbers,
    ground: Numbers,
    out: Numbers,
    report: Callable[[float], None] | None,
    done: float,
    share: float,
) -> None:
    """Write (L + diag ground)⁻¹ to `out`, by the Schur complement of the first half of the nodes.

    `done` is the share of the whole inverse that is finished, and `share` is this block's part.
    """
    size = len(ground)
    if size == 1:
        out[0, 0] = 1 / ground[0]
        return
    if size <= _BLOCK and _invert_directly(weights, ground, out):
        return
    if report is not None and size >= _REPORT_FROM:
        report(done)
    first, second = slice(size // 2), slice(size // 2, size)
    across = weights[first, second]
    to_outside = ground[first] + across.sum(axis=1)
    _invert(weights[first, first], to_outside, out[first, first], report, done, share / 8)

    with threads_for_inverse(size):
        reach = out[first, first] @ across
        reduced = across.T @ reach
    reduced += weights[second, second]
    np.fill_diagonal(reduced, 0)
    to_ground = ground[second] + ground[first] @ reach
    _invert(reduced, to_ground, out[second, second], report, done + share / 2, share / 8)

    with threads_for_inverse(size):
        np.matmul(reach, out[second, second], out=out[first, second])
        out[first, first] += out[first, second] @ reach.T
    out[second, first] = out[first, second].T


def _invert_directly(weights: Numbers, ground: Numbers, out: Numbers) -> bool:
    """Write LAPACK's inverse of a small block to `out`. Return whether it is accurate enough."""
    diagonal = weights.sum(axis=1) + ground
    scales = _ROW_SCALES[: len(ground)]
    matrix = weights * -scales[:, None]
    np.fill_diagonal(matrix, diagonal * scales)
    try:
        np.multiply(np.linalg.inv(matrix), scales, out=out)
    except np.linalg.LinAlgError:
        return False
    # The rows sum to `ground`. This fails where a pivot cancelled to zero and was passed over.
    if not np.abs(out @ ground - 1).max() < _MOST_RESIDUAL:
        return False
    # A complex pivot whose real part has cancelled shows only in the imaginary part.
    cancellation = out.diagonal() * diagonal
    return bool(cancellation.real.min() > 0 and np.abs(cancellation).max() < _MOST_CANCELLATION)


def covariance(weights: FloatArray, softness: FloatArray, leaders: tuple[int, ...]) -> FloatArray:
    """Σ as a dense matrix for one set of leaders, noise-corrupted or noise-free."""
    chosen = list(leaders)
    if softness.any():
        ground = np.zeros(len(weights))
        ground[chosen] = 1 / softness[chosen]
        return grounded_inverse(weights, ground)
    return pinned_inverse(weights.copy(), chosen)


def pinned_inverse(
    weights: FloatArray, pinned: list[int], report: Callable[[float], None] | None = None
) -> FloatArray:
    """Σ with the `pinned` nodes held at zero. `weights` is overwritten.

    It is the inverse of L's block among the other nodes, and 0 in the pinned rows and columns.
    """
    ground = weights[pinned].sum(axis=0)
    ground[pinned] = 1
    weights[pinned] = 0
    weights[:, pinned] = 0
    inverse = grounded_inverse(weights, ground, report)
    inverse[pinned, pinned] = 0
    return inverse
