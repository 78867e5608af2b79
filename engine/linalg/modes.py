"""The slow modes of a network: the largest eigenpairs of R, by a block Lanczos method."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.sparse.linalg import LinearOperator, eigsh

from engine.linalg.kernel import Kernel
from engine.linalg.threads import over_nodes
from engine.model.arrays import EPSILON, FloatArray
from engine.model.choice import TIE

_SOLVES_A_MODE, _FEW_SOLVES_A_MODE = 2.5, 1.5
_STRIP_ROWS = 16  # A product runs best on wider strips than other passes do.
_ROOMY_ENTRIES = 1e8  # numbers in the basis; a larger one restarts at every step, to save memory


class Modes(NamedTuple):
    """Approximate slow modes: orthonormal rows V that sum to zero, with VRVᵀ = diag θ.

    They are Ritz vectors, and need not be eigenvectors. With an importance they are those of
    Ω^½RΩ^½: V is orthogonal to √ω, and X = VΩ^½R.

    Attributes:
        values: θ, from the largest down.
        vectors: V.
        images: X = VR.
        residuals: The norm of each row of X − θV.
        defect: How far V is from being orthonormal and summing to zero.
    """

    values: FloatArray
    vectors: FloatArray
    images: FloatArray
    residuals: FloatArray
    defect: float


class Lanczos:
    """A block Krylov space of R, which grows by `width` vectors a step.

    When it would exceed `room` vectors, it restarts from its `kept` best Ritz vectors.
    """

    def __init__(self, kernel: Kernel, width: int, kept: int, room: int) -> None:
        n = len(kernel.diagonal)
        self._kernel, self._kept, self._rng = kernel, kept, np.random.default_rng(0)
        self._importance, self._rank = kernel.importance, kernel.importance.rank
        room = min(room, self._rank)
        self._basis, self._images = np.empty((room, n)), np.empty((room, n))
        self._matrix, self._size = np.zeros((room, room)), 0
        self._next = self._random(min(width, room))
        self._last = slice(0)

    @property
    def exhausted(self) -> bool:
        """Whether the space holds every mode."""
        return self._size == self._rank

    def advance(self) -> None:
        """Add one block of vectors to the space, after a restart if it is full."""
        block = self._orthonormal(self._next[: self._rank - self._size])
        if len(self._basis) == self._rank:
            block = block[: len(self._basis) - self._size]
        elif self._size + len(block) > len(self._basis):
            self._rotate(self._kept)
        new = slice(self._size, self._size + len(block))
        self._basis[new] = block
        self._images[new] = self._kernel.apply(self._importance.rooted(block))
        block[:] = self._importance.rooted(self._images[new])
        self._size, self._last, self._next = new.stop, new, block
        self._matrix[new, : new.stop] = _products(block, basis := self._basis[: new.stop])
        _subtract(block, self._matrix[new, : new.stop], basis)

    def estimates(self, count: int) -> tuple[FloatArray, float]:
        """The `count` largest Ritz values, and an estimate of the norm of their residual matrix."""
        values, mix = self._ritz(count)
        part = mix[:, self._last]
        largest = np.linalg.eigvalsh(part @ (self._next @ self._next.T) @ part.T)[-1]
        return values, float(np.sqrt(max(largest, 0)))

    def modes(self, count: int) -> Modes:
        """The `count` best modes in the space. They take over its arrays, so it cannot go on."""
        values = self._rotate(count)
        count, n = len(values), self._basis.shape[1]
        for rows in (self._basis, self._images):
            rows.resize((count, n), refcheck=False)  # gives the memory back with no copy
        vectors, images = self._basis, self._images

        def residual_squares(at: slice) -> FloatArray:
            rooted = images[:, at] * self._importance.roots[at]
            return np.asarray(np.square(rooted - values[:, None] * vectors[:, at]).sum(axis=1))

        squares = np.sum(over_nodes(residual_squares, count, n), axis=0)
        defect = np.linalg.norm(_products(vectors, vectors) - np.eye(count))
        defect += np.linalg.norm(vectors @ self._importance.roots) / np.sqrt(self._kernel.mass)
        return Modes(values, vectors, images, np.sqrt(squares), float(defect))

    def _random(self, count: int) -> FloatArray:
        rows = self._rng.standard_normal((count, self._basis.shape[1]))
        return rows if self._importance.is_even else rows * (self._importance.values > 0)

    def _ritz(self, count: int) -> tuple[FloatArray, FloatArray]:
        """The `count` largest Ritz values, and their vectors' coefficients in the basis."""
        values, mix = np.linalg.eigh(self._matrix[: self._size, : self._size])
        # Below this, a value is rounding alone.
        values = np.maximum(values, EPSILON * values[-1])
        return np.array(values[::-1][:count], dtype=np.float64), mix[:, ::-1].T[:count].copy()

    def _rotate(self, count: int) -> FloatArray:
        """Replace the basis by its `count` best Ritz vectors, and return their values."""
        values, mix = self._ritz(count)
        for rows in (self._basis, self._images):
            _mix(rows[: self._size], mix)
        self._size = len(mix)
        self._matrix[: self._size, : self._size] = np.diag(values)
        return values

    def _orthonormal(self, block: FloatArray) -> FloatArray:
        """`block` made orthonormal to itself and the basis. Dependent rows become random ones."""
        basis = self._basis[: self._size]
        while True:
            lengths = np.sqrt(np.einsum("an,an->a", block, block))
            block /= np.maximum(lengths, np.finfo(np.float64).tiny)[:, None]
            block -= self._importance.rooted(
                (block @ self._importance.roots / self._kernel.mass)[:, None]
            )
            _subtract(block, _products(block, basis), basis)
            values, mix = np.linalg.eigh(_products(block, block))
            lost = values < 1e-12
            _mix(block, (mix / np.sqrt(np.where(lost, 1, values))).T)
            block[lost] = self._random(int(lost.sum()))
            if values[0] > 0.1:  # Little cancelled, so no further pass is needed.
                return np.asarray(block)


def _products(rows: FloatArray, others: FloatArray) -> FloatArray:
    """The product of each row with each of the `others`."""
    parts = over_nodes(lambda at: rows[:, at] @ others[:, at].T, _STRIP_ROWS, rows.shape[1])
    return np.asarray(np.sum(parts, axis=0))


def _subtract(rows: FloatArray, amounts: FloatArray, others: FloatArray) -> None:
    """Take these amounts of the `others` from each row, in place."""

    def subtract(at: slice) -> None:
        rows[:, at] -= amounts @ others[:, at]

    over_nodes(subtract, _STRIP_ROWS, rows.shape[1])


def _mix(rows: FloatArray, mix: FloatArray) -> None:
    """Put these combinations of the rows in the place of the first rows."""

    def combine(at: slice) -> None:
        rows[: len(mix), at] = mix @ rows[:, at]

    over_nodes(combine, _STRIP_ROWS, rows.shape[1])


def largest_eigenpair(
    times: Callable[[FloatArray], FloatArray], size: int
) -> tuple[float, FloatArray]:
    """The largest eigenvalue and its eigenvector, of a symmetric matrix with no negative entry.

    `times` multiplies rows by the matrix. The search starts from the vector of ones, which cannot
    be orthogonal to that eigenvector.
    """
    # Scaled, because ARPACK's tolerance turns absolute for tiny eigenvalues.
    scale = float(times(np.ones((1, size))).max())
    if size == 1 or scale <= 0:
        return max(scale, 0.0), np.full(size, size**-0.5)
    scaled = LinearOperator(
        shape=(size, size), matvec=lambda v: times(v.reshape(1, -1)) / scale, dtype=np.float64
    )
    values, vectors = eigsh(scaled, k=1, v0=np.ones(size), tol=TIE / 10)
    return scale * float(values[0]), np.abs(vectors[:, 0])


def rough_modes(
    kernel: Kernel, count: int, should_stop: Callable[[float], bool], *, quickly: bool = False
) -> Modes:
    """`count` approximate slow modes, from a fixed number of solves or until `should_stop`."""
    n = kernel.importance.rank + 1
    width = int(np.clip(count // 4, 8, 32))
    solves = (_FEW_SOLVES_A_MODE if quickly else _SOLVES_A_MODE) * count + width
    if solves >= n - 1:
        width, solves = n - 1, 1
    roomy = 2 * count * len(kernel.diagonal) <= _ROOMY_ENTRIES
    kept = count + width * (roomy or not quickly)
    space = Lanczos(kernel, width, kept, n if solves == 1 else max(2 * count * roomy, kept + width))
    steps = int(np.ceil(solves / width))
    for done in range(1, steps + 1):
        space.advance()
        if space.exhausted or should_stop(done / steps):
            break
    return space.modes(count)
