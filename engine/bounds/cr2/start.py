"""Where ADMM starts on CR2: a guess at Y, at x = 1 − y, and at the cone's multiplier P."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from engine.bounds.cr2.relaxation import Relaxation
from engine.linalg.projections import capped_simplex, positive_root
from engine.model.arrays import EPSILON, FloatArray

_RANK, _ROUNDS, _SWEEPS = 8, 8, 20


@dataclass(frozen=True, eq=False)
class Guess:
    """Y and x with entries in [0, 1], and C = (L∘Y + diag x)⁻¹. Y need not be feasible."""

    matrix: FloatArray
    shares: FloatArray
    inverse: FloatArray


def cold_guess(relaxation: Relaxation) -> Guess:
    """Y = a11ᵀ + (1 − a)UUᵀ, with a its mean entry and U a few columns, centred, with unit rows.

    The objective falls as Y falls on the edges, so each row of U is turned away from its
    neighbours, weighted by the gradient, as in a low-rank relaxation of the maximum cut.
    """
    n, mean = relaxation.nodes, relaxation.mean
    even = relaxation.centre
    inverse = relaxation.inverse(even.matrix, even.shares)
    assert inverse is not None  # M is strictly diagonally dominant there.
    guess = Guess(even.matrix, even.shares, inverse)
    if relaxation.diagonal:
        return guess
    # Any generic vectors would do. Fixed ones make the bound the same on every run.
    rows = np.random.default_rng(0).standard_normal((n, _RANK))
    repulsion = np.zeros((n, n))
    for done in range(_ROUNDS):
        square = guess.inverse @ guess.inverse.T
        repulsion += (square * relaxation.weights - repulsion) / (1 + done / 2)
        walk = repulsion / repulsion.sum(axis=1, keepdims=True)
        for _ in range(_SWEEPS):
            rows = rows / 2 - walk @ rows
            rows -= rows.mean(axis=0)
            rows /= np.linalg.norm(rows, axis=1, keepdims=True) + EPSILON
        ease = 1 / (4 * (guess.inverse * square).sum(axis=1))
        moved = guess.shares + ease * square.diagonal()
        shares = capped_simplex(moved, relaxation.count, ease)[0]
        guess = _guess(relaxation, mean + (1 - mean) * rows @ rows.T, shares) or guess
    return guess


def warm_guess(relaxation: Relaxation, matrix: FloatArray, shares: FloatArray) -> Guess | None:
    """A guess from the solution for another count, by rescaling 1 − Y and x, or None if useless."""
    ratio = relaxation.count / shares.sum()
    if relaxation.diagonal or len(shares) != relaxation.nodes or not 0.49 < ratio < 2.01:
        return None
    stretch = (1 - relaxation.mean) / (1 - matrix.mean())
    shares = capped_simplex(shares * ratio, relaxation.count)[0]
    return _guess(relaxation, 1 - stretch * (1 - matrix), shares)


def guess_multiplier(relaxation: Relaxation, guess: Guess) -> FloatArray:
    """The P ⪰ 0 nearest to G − μ11ᵀ + diag ν, the form it has at an optimum inside the box.

    G is the gradient on the edges, and μ and ν follow from PY = 0. ADMM builds a multiplier up
    slowly, so this guess saves more iterations than the guess at Y does.
    """
    if relaxation.diagonal:
        return np.zeros_like(guess.matrix)
    gradient = (guess.inverse @ guess.inverse.T) * relaxation.weights
    price = np.vdot(gradient, 1 - guess.matrix) / (guess.matrix.size - relaxation.total)
    multiplier = gradient - price
    multiplier -= np.diag((multiplier * guess.matrix).sum(axis=1))
    root = positive_root(multiplier)
    return root @ root.T


def _guess(relaxation: Relaxation, matrix: FloatArray, shares: FloatArray) -> Guess | None:
    """The `Guess` with Y made symmetric, in [0, 1] and of unit diagonal. None if C is undefined."""
    matrix = np.clip((matrix + matrix.T) / 2, 0, 1)
    np.fill_diagonal(matrix, 1)
    inverse = relaxation.inverse(matrix, shares)
    return None if inverse is None else Guess(matrix, shares, inverse)
