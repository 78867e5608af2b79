"""The objective of many designs of one small circuit at once, accurate whatever the weights.

The last axis of every array runs over the designs, so that each step is one long vector operation.
"""

import numpy as np
from scipy import sparse

from engine.links.candidates import Links
from engine.links.design.circuit import Circuit
from engine.model.arrays import BoolArray, FloatArray, IntArray
from engine.model.criteria import Quantity


def root_of(circuit: Circuit) -> int:
    """The node to hold at zero: the ground, or else the most important node r.

    Recentring then loses no digits, since ωⱼ times the resistance from j to r is at most four
    times the largest ωᵢΣᵢᵢ.
    """
    return circuit.nodes - 1 if circuit.grounded else int(circuit.importance.argmax())


def mean_of(importance: FloatArray) -> FloatArray:
    """The weights of the mean by importance."""
    return importance / (float(importance.sum()) or 1)


class Stacks:
    """A circuit with its root as the last node, its copies counted, and its links in one list.

    Attributes:
        starts, copies, prices: For each candidate: its first item, its number of items, and the
            price of one. A design is given by how many copies it takes of each candidate.
        links: The candidates and then the kept links, each with its lower end first.
        may_fail: Which of `links` the design must be able to lose.
    """

    def __init__(self, circuit: Circuit) -> None:
        self.circuit, self.nodes = circuit, circuit.nodes
        root, place = root_of(circuit), np.arange(self.nodes)
        place[[root, -1]] = place[[-1, root]]
        self.importance = circuit.importance[place]
        self._roots, self._mean = np.sqrt(self.importance), mean_of(self.importance)
        self.starts = np.flatnonzero(~circuit.is_repeat)
        self.copies = np.diff(self.starts, append=circuit.size)
        self.prices = circuit.prices[self.starts]
        links = circuit.links(self.starts)
        first, second, weights = links.at(np.roll(np.arange(len(links.first)), len(self.starts)))
        ends = place[np.array([first, second], dtype=np.int64)]
        self.links = Links(ends.min(axis=0), ends.max(axis=0), weights)
        may_fail = np.append(circuit.may_fail[self.starts], circuit.kept_may_fail).astype(np.bool_)
        self.may_fail = may_fail & bool(circuit.losses)
        cells = self.links.first * self.nodes + self.links.second
        shape = self.nodes**2, len(cells)
        self._to_cells = sparse.csr_array((weights, (cells, np.arange(len(cells)))), shape)

    def design(self, counts: FloatArray) -> IntArray:
        """The items of the design that takes so many copies of each candidate."""
        return np.flatnonzero(
            np.arange(self.circuit.size) < np.repeat(self.starts + counts, self.copies)
        )

    def with_kept(self, shares: FloatArray) -> FloatArray:
        """The share of each of `links`, given those of the candidates."""
        return np.vstack([shares, np.ones((len(self.circuit.kept.first), shares.shape[1]))])

    def inverses(self, shares: FloatArray) -> tuple[FloatArray, BoolArray]:
        """Σ with the root at zero for these shares of `links`, and which nodes reach the root.

        It is the elimination of `engine.linalg.grounded`, which never subtracts. A component that
        is cut off from the root has its own last node held at zero.
        """
        size = self.nodes
        links = np.asarray(self._to_cells @ shares).reshape(size, size, -1)
        sigma = np.zeros_like(links)
        for at in range(size - 1):
            out = links[at, at + 1 :]
            pivot = out.sum(axis=0)
            np.divide(1, pivot, out=sigma[at, at], where=pivot > 0)
            reach = out * sigma[at, at]
            for row in range(at + 1, size - 1):
                links[row, row + 1 :] += reach[row - at - 1] * out[row - at :]
            out[:] = reach
        reached = np.ones(links.shape[1:])
        for at in range(size - 2, -1, -1):
            reach, later = links[at, at + 1 :], slice(at + 1, size - 1)
            reached[at] = np.einsum("jb,jb->b", reach, reached[at + 1 :])
            row = np.einsum("jb,jlb->lb", reach[:-1], sigma[later, later])
            sigma[at, later] = sigma[later, at] = row
            sigma[at, at] += np.einsum("jb,jb->b", reach[:-1], row)
        return sigma, reached > 0.5

    def potentials(self, sigma: FloatArray) -> FloatArray:
        """Y = ΣH for H = Ω^½. With no ground, the columns of H are centred to sum to zero."""
        if not self.circuit.grounded:
            sigma = sigma - np.tensordot(self._mean, sigma, 1)[:, None]
        return sigma * self._roots[:, None]

    def weighted(self, potentials: FloatArray) -> FloatArray:
        """HᵀY for that H. For Y = ΣH it is the matrix Ω^½ΣΩ^½ of the criteria."""
        if not self.circuit.grounded:
            potentials = potentials - np.tensordot(self._mean, potentials, 1)
        return potentials * self._roots[:, None, None]

    def values(self, shares: FloatArray, cutoff: float, *, joined: bool) -> FloatArray:
        """The criterion for these shares of `links`, or a lower bound of it above `cutoff`.

        It is infinite if an important node is cut off, or any node if they must be `joined`.
        """
        sigma, reached = self.inverses(shares)
        weighted = self.weighted(self.potentials(sigma))
        variances = np.einsum("jjb->jb", weighted)
        is_total = self.circuit.quantity is Quantity.TOTAL_VARIANCE
        values: FloatArray = variances.sum(axis=0) if is_total else variances.max(axis=0)
        values[~reached[(self.importance > 0) | joined].all(axis=0)] = np.inf
        if self.circuit.quantity is Quantity.TIME:
            low = np.flatnonzero((values < cutoff) & (values > 0))
            matrices = np.moveaxis(weighted[:, :, low] / values[low], 2, 0).copy()
            values[low] *= _largest_eigenvalues(matrices, cutoff / values[low])
        return values

    def objectives(self, counts: FloatArray, cutoff: float) -> tuple[FloatArray, int]:
        """The objective of the design in each column, and how many inverses that took.

        A design whose objective is at least `cutoff` may get any value between the two.
        """
        shares = self.with_kept(counts)
        values, inverses = self.values(shares, cutoff, joined=True), counts.shape[1]
        untried = (shares > 0) & self.may_fail[:, None]
        while (low := np.flatnonzero((values < cutoff) & untried.any(axis=0))).size:
            # Where the designs are few, each gets several of its losses in one batch.
            turn = max(1, 256 // len(low))
            waiting = untried[:, low]
            lost, which = np.nonzero(waiting & (waiting.cumsum(axis=0) <= turn))
            fewer = shares[:, low[which]]
            fewer[lost, np.arange(len(lost))] -= 1
            untried[lost, low[which]] = False
            np.maximum.at(values, low[which], self.values(fewer, cutoff, joined=False))
            inverses += len(lost)
        return values, inverses


def _largest_eigenvalues(matrices: FloatArray, cutoffs: FloatArray) -> FloatArray:
    """The largest eigenvalue of each A ⪰ 0, or tr A⁹ / tr A⁸ where even that reaches its cutoff."""
    power = matrices @ matrices
    power = power @ power
    values: FloatArray = np.einsum("bij,bij->b", power @ matrices, power)
    values /= np.einsum("bij,bij->b", power, power)
    low = values < cutoffs
    values[low] = np.linalg.eigvalsh(matrices[low])[:, -1]
    return values
