"""Solves Laplacian systems by conjugate gradients with an approximate Cholesky preconditioner.

This file also runs as a child process, and so imports nothing of the engine. It then reads pickles
from standard input, first the Laplacian and then each system, and answers each on standard output.
"""

from __future__ import annotations

import pickle
import sys

import approx_chol
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

_MOST_ITERATIONS = 400  # twenty or thirty are usual


class Iteration:
    """Solves L x = b for a b that sums to zero."""

    def __init__(self, laplacian: sparse.csr_array[np.float64]) -> None:
        self._laplacian = laplacian
        self._factor = approx_chol.factorize(laplacian, approx_chol.Config(seed=0, split=2))

    def solve(self, b: NDArray[np.float64], tolerance: float) -> NDArray[np.float64] | None:
        """x with L x = b, to a relative error of about `tolerance` in the energy norm, or None.

        None means that the iteration did not converge. SciPy's `cg` is not used because it stops
        on the plain residual, which says little when the weights are uneven.
        """
        x, residual = np.zeros(len(b)), b
        direction = self._factor.solve(residual)
        first = energy = float(residual @ direction)
        for _ in range(_MOST_ITERATIONS):
            if abs(energy) <= tolerance**2 * first:
                return np.asarray(x - x.mean())
            image = np.asarray(self._laplacian @ direction)
            step = energy / (direction @ image)
            x += step * direction
            residual = residual - step * image
            residual -= residual.mean()
            smoothed = self._factor.solve(residual)
            before, energy = energy, float(residual @ smoothed)
            direction = smoothed + energy / before * direction
        return None


def _serve() -> None:
    iteration, answer = Iteration(pickle.load(sys.stdin.buffer)), None
    while True:  # The end of the input ends the program.
        pickle.dump(answer, sys.stdout.buffer, pickle.HIGHEST_PROTOCOL)
        sys.stdout.buffer.flush()
        answer = iteration.solve(*pickle.load(sys.stdin.buffer))


if __name__ == "__main__":
    _serve()
