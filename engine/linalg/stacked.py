"""Σ for many sets of leaders of one tiny network, all at once and with no subtraction."""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from engine.model.arrays import BoolArray, FloatArray


def indicators(sets: Sequence[Sequence[int]], nodes: int) -> BoolArray:
    """A Boolean matrix with a row for each set, true at the set's members."""
    leading = np.zeros((len(sets), nodes), dtype=np.bool_)
    leading[np.repeat(np.arange(len(sets)), list(map(len, sets))), list(chain(*sets))] = True
    return leading


def covariances(weights: FloatArray, softness: FloatArray, leading: BoolArray) -> FloatArray:
    """A stack of matrices Σ, one for each row of `leading`, which marks a set of leaders.

    It is the subtraction-free elimination of `engine.linalg.grounded`, one node at a time.
    """
    size, links = len(weights), np.repeat(weights[None], len(leading), axis=0)
    if softness.any():
        ground = leading / softness
    else:
        ground = np.where(leading, np.inf, leading @ weights)
        links *= ~(leading[:, :, None] | leading[:, None, :])
    sigma = np.zeros_like(links)
    for at in range(size):
        out = links[:, at, at + 1 :]
        sigma[:, at, at] = 1 / (ground[:, at] + out.sum(axis=1))
        reach = out * sigma[:, at, at, None]
        links[:, at + 1 :, at + 1 :] += reach[:, :, None] * out[:, None, :]
        ground[:, at + 1 :] += reach * np.nan_to_num(ground[:, at, None], posinf=0)
        out[:] = reach
    for at in range(size - 2, -1, -1):
        reach = links[:, at, at + 1 :]
        row = np.einsum("bj,bjl->bl", reach, sigma[:, at + 1 :, at + 1 :])
        sigma[:, at, at + 1 :] = sigma[:, at + 1 :, at] = row
        sigma[:, at, at] += np.einsum("bj,bj->b", reach, row)
    return sigma
