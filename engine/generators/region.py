"""An invented region: named places, scattered over an oval, and which of them are neighbours.

Each place lies in a cell of its own in a square grid. The grid decides who the neighbours are,
since a triangulation could break ties differently in another version of SciPy.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from engine.generators.stream import Stream
from engine.model.arrays import FloatArray, IntArray

_STEMS = (
    *("Ash", "Bel", "Birch", "Brad", "Carl", "Cold", "Dal", "Elm", "Fair", "Fern", "Glen", "Hart"),
    *("High", "Kirk", "Lang", "Mill", "Nor", "Oak", "Pen", "Red", "Sand", "Stan", "Thorn", "Wil"),
    "Yar",
)
_ENDINGS = "by", "cote", "croft", "field", "ford", "gate", "ham", "ley", "moor", "ton", "wick"
_SCATTER = 0.33  # how far a place strays from the middle of its cell, in cells
_NO_PLACE = -1


@dataclass(frozen=True)
class Region:
    """Places that are numbered from the middle outward.

    Attributes:
        positions: Metres east and north of the region's south-west corner, as whole numbers.
        grid: The number of the place in each cell, or −1. The cells of its border are empty.
    """

    names: tuple[str, ...]
    positions: FloatArray
    grid: IntArray

    def lengths(self, pairs: IntArray) -> FloatArray:
        """The distance in metres between the places in each row of `pairs`."""
        steps = self.positions[pairs[:, 0]] - self.positions[pairs[:, 1]]
        return np.asarray(np.sqrt((steps * steps).sum(axis=1)))

    def sides(self) -> IntArray:
        """The pairs of places whose cells share a side, each with its inner place first.

        Every place but the first has such a neighbour further in, so these pairs connect them all.
        """
        grid = self.grid
        pairs = np.vstack([_pairs(grid[:, :-1], grid[:, 1:]), _pairs(grid[:-1], grid[1:])])
        return np.sort(pairs[(pairs != _NO_PLACE).all(axis=1)], axis=1)

    def diagonals(self) -> tuple[IntArray, IntArray]:
        """The shorter diagonal of each square of four places, and the diagonals along the rim."""
        grid = self.grid
        rising, falling = _pairs(grid[:-1, :-1], grid[1:, 1:]), _pairs(grid[1:, :-1], grid[:-1, 1:])
        has_rising, has_falling = ((pairs != _NO_PLACE).all(axis=1) for pairs in (rising, falling))
        rim = np.vstack([rising[has_rising & ~has_falling], falling[has_falling & ~has_rising]])
        rising, falling = rising[has_rising & has_falling], falling[has_rising & has_falling]
        rises = self.lengths(rising) <= self.lengths(falling)
        return np.where(rises[:, None], rising, falling), rim


def region(places: int, spacing: float, stream: Stream) -> Region:
    """A region of so many places, whose neighbours are about `spacing` metres apart."""
    half = math.isqrt(places) * 3 // 4 + 3
    rows, columns = np.divmod(np.arange(4 * half * half), 2 * half)
    # An oval half as wide again as it is high, around the corner that the four middle cells share.
    remoteness = 4 * (2 * (columns - half) + 1) ** 2 + 9 * (2 * (rows - half) + 1) ** 2
    cells = np.argsort(remoteness, kind="stable")[:places]
    grid = np.full(len(rows), _NO_PLACE, dtype=np.intp)
    grid[cells] = np.arange(places)
    strays = stream.between(-_SCATTER, _SCATTER, 2 * places).reshape(places, 2)
    positions = np.rint(spacing * (np.column_stack([columns[cells], rows[cells]]) + strays))
    return Region(
        _names(places, stream), positions - positions.min(axis=0), grid.reshape(2 * half, -1)
    )


def _pairs(first: IntArray, second: IntArray) -> IntArray:
    return np.column_stack([first.ravel(), second.ravel()])


def _names(count: int, stream: Stream) -> tuple[str, ...]:
    """Distinct names such as Ashby. When they run out, they are used again as Ashby-2."""
    stems = [_STEMS[at] for at in stream.order(len(_STEMS))]
    endings = [_ENDINGS[at] for at in stream.order(len(_ENDINGS))]
    # The two lengths have no common factor, so every stem meets every ending once.
    names = [
        stems[at % len(stems)] + endings[at % len(endings)]
        for at in range(len(stems) * len(endings))
    ]
    rounds = range(2, count // len(names) + 2)
    return (*names, *(f"{name}-{number}" for number in rounds for name in names))[:count]
