"""Anderson acceleration of a fixed-point iteration u ← g(u)."""

from __future__ import annotations

import numpy as np

from engine.model.arrays import FloatArray

_RIDGE = 1e-8


class Anderson:
    """Mixes the last few values of g so that their residuals g(u) − u cancel as far as they can."""

    def __init__(self, size: int, memory: int = 8) -> None:
        self._image_steps = np.empty((memory, size))
        self._residual_steps = np.empty((memory, size))
        self._gram = np.empty((memory, memory))
        self._last: tuple[FloatArray, FloatArray] | None = None
        self._steps = 0

    def forget(self) -> None:
        """Start afresh, as after a change of g."""
        self._last, self._steps = None, 0

    def extrapolate(self, image: FloatArray, residual: FloatArray) -> FloatArray | None:
        """A better next point than `image` = g(u), given `residual` = g(u) − u, or else None."""
        last, self._last = self._last, (image, residual)
        if last is None:
            return None
        slot = self._steps % len(self._gram)
        self._steps += 1
        used = min(self._steps, len(self._gram))
        np.subtract(image, last[0], out=self._image_steps[slot])
        np.subtract(residual, last[1], out=self._residual_steps[slot])
        steps, gram = self._residual_steps[:used], self._gram[:used, :used]
        gram[slot] = gram[:, slot] = steps @ steps[slot]
        # The second term bounds the weights where the residual barely changes.
        ridge = _RIDGE * (gram.trace() + residual @ residual)
        if not ridge > 0:
            return None
        weights = np.linalg.solve(gram + ridge * np.eye(used), steps @ residual)
        return np.asarray(image - weights @ self._image_steps[:used])
