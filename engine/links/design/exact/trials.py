"""Quick lower bounds for designs of a few items, by updates of the kept network's Σ.

A design is a column of items. A *trial* is one way in which a design can be poor: a node with a
high variance, a slow mode, a lost link, or a cut with too few links across it.
"""

from typing import NamedTuple, TypeAlias

import numpy as np

from engine.links.candidates import Links
from engine.links.design.circuit import Circuit
from engine.model.arrays import FloatArray, IntArray

ENTRY_ROUNDING = 2e-13  # the most that an entry of Σ is off, as a share of the largest variance


class Cut(NamedTuple):
    """A design is infinite unless its items have so many `ways` across a cut, in all."""

    ways: IntArray
    needed: int


class Load(NamedTuple):
    """The objective is at least tr HᵀΣH, also after a link is lost.

    Attributes:
        response: ΣH for the kept network if H is one column, and otherwise ΣHHᵀΣ.
        value: tr HᵀΣH for the kept network.
        size: The sum of ‖h‖₁² over the columns of H.
        lost: The lost link, if any. The kept links are numbered first, and then a design's rows.
    """

    response: FloatArray
    value: float
    size: float
    lost: int | None = None


Trial: TypeAlias = Cut | Load


class Updates:
    """Bounds designs by trials. No entry of `sigma`, before it was centred, is above `scale`."""

    def __init__(self, circuit: Circuit, sigma: FloatArray, scale: float) -> None:
        self._circuit, self._sigma, self._scale = circuit, sigma, scale

    def bounds(self, trial: Trial, designs: IntArray) -> FloatArray:
        """For each design, a value that its objective is not below.

        With k items, hᵀΣ_S h is the least zᵀΣz + Σₑ cₑ²/wₑ over currents c, where z = h − Σₑ cₑbₑ.
        No current exceeds all that enters, so ‖z‖₁ ≤ 2(k + 1)‖h‖₁, and that limits the harm of
        rounding in Σ. Elimination finds the least, and a lost link is a last, negative weight.
        """
        if isinstance(trial, Cut):
            return np.where(trial.ways[designs].sum(axis=0) < trial.needed, np.inf, 0)
        circuit, response, lost = self._circuit, trial.response, trial.lost
        links, kept = [circuit.items.at(row) for row in designs], len(circuit.kept.first)
        softness = [1 / link.weights for link in links]
        doubt = 8 * (len(links) + 1) ** 2 * ENTRY_ROUNDING * self._scale
        if lost is not None and lost < kept:
            links.append(circuit.kept.at(np.array([lost])))
            softness.append(-1 / links[-1].weights - doubt)
        elif lost is not None and (row := lost - kept) < len(links):
            softness[row][circuit.may_fail[designs[row]]] = np.inf
        forms = _forms(self._sigma, links)
        if response.ndim == 1:
            across = [link.across(response) for link in links]
            squares = [[one * other for other in across[: at + 1]] for at, one in enumerate(across)]
            largest = np.abs(response).max() ** 2
        else:
            squares, largest = _forms(response, links), response.diagonal().max()
        values = np.full(designs.shape[1], trial.value - doubt * trial.size)
        sizes = [np.ones(1)] * len(links)  # ‖·‖₁ of each row as a sum of the links' own rows
        for at in range(len(links)):
            pivot, sign = forms[at][at] + softness[at], 1 if at < len(designs) else -1
            if (unsound := sign * pivot <= 0).any():
                values, pivot = np.where(unsound, -np.inf, values), np.where(unsound, np.inf, pivot)
            values -= (squares[at][at] + sign * ENTRY_ROUNDING * largest * sizes[at] ** 2) / pivot
            ratios = {row: forms[row][at] / pivot for row in range(at + 1, len(links))}
            for row, ratio in ratios.items():
                sizes[row] = sizes[row] + np.abs(ratio) * sizes[at]
                reduced = squares[row][at] - ratio * squares[at][at]
                for column in range(at + 1, row + 1):
                    forms[row][column] = forms[row][column] - ratio * forms[column][at]
                    change = ratio * squares[column][at] + ratios[column] * reduced
                    squares[row][column] = squares[row][column] - change
        return values


def _forms(matrix: FloatArray, links: list[Links]) -> list[list[FloatArray]]:
    """The lower triangle of bₑᵀAb_f, for each design."""
    flat, size = matrix.ravel(), len(matrix)
    starts = [(link.first * size, link.second * size) for link in links]
    return [
        [
            (flat.take(one + link.first) - flat.take(one + link.second))
            - (flat.take(other + link.first) - flat.take(other + link.second))
            for one, other in starts[: at + 1]
        ]
        for at, link in enumerate(links)
    ]
