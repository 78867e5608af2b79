"""Random numbers that are the same for a seed on every machine and in every version of NumPy."""

import numpy as np

from engine.model.arrays import FloatArray, IntArray


class Stream:
    """Uniform numbers from PCG64's raw bits, which NumPy keeps fixed, unlike its distributions."""

    def __init__(self, seed: int) -> None:
        self._bits = np.random.PCG64(seed)

    def uniform(self, count: int) -> FloatArray:
        """`count` numbers, each uniform from 0 to 1."""
        return (self._bits.random_raw(count) >> np.uint64(11)).astype(np.float64) * 2.0**-53

    def between(self, low: float, high: float, count: int) -> FloatArray:
        """`count` numbers, each uniform from `low` to `high`."""
        return low + (high - low) * self.uniform(count)

    def below(self, limit: int | IntArray, count: int) -> IntArray:
        """`count` whole numbers, each uniform from 0 to `limit` − 1."""
        return (self.uniform(count) * limit).astype(np.intp)

    def order(self, count: int) -> IntArray:
        """The numbers from 0 to `count` − 1, shuffled."""
        return np.argsort(self.uniform(count), kind="stable")
