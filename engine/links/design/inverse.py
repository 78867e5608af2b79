"""Σ for a design, or for shares of the items: held whole, factored, or solved for by iteration.

These inverses guide the search and give the bounds their test vectors. No figure is reported from
them, so they may be rough. `links/scoring` gives the figures.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

from engine.linalg.grounded import pinned_inverse
from engine.linalg.sketch.iteration import Iteration
from engine.linalg.sketch.solver import uneven_weights_error
from engine.links.candidates import Links
from engine.links.design.circuit import Circuit
from engine.links.design.triangular import Triangular
from engine.model.arrays import FloatArray, IntArray
from engine.model.criteria import Quantity
from engine.model.work import costs
from engine.model.work.meter import Meter

PROBES = 48  # random vectors behind an estimate, which is then off by about a fifth
_LANCZOS = 12  # vectors
_TOLERANCE = 1e-2  # of an iterative solve, which is far below the error of the probes


class Inverse(ABC):
    """Products with Σ for the network of these `links`, which must be joined.

    Attributes:
        matrix: Σ itself, if it is held whole.
    """

    matrix: FloatArray | None = None
    _accuracy = 1e-7

    def __init__(self, circuit: Circuit, links: Links, meter: Meter) -> None:
        self.circuit, self.links, self.meter = circuit, links, meter
        first, second, weights = links.at(links.first != links.second)
        self._arcs = Links(np.append(first, second), np.append(second, first), np.tile(weights, 2))
        self.degrees = _sums(self._arcs.first, self._arcs.weights, circuit.nodes)
        self.mean = circuit.importance / circuit.importance.sum()
        self.pin = circuit.nodes - 1
        if not circuit.grounded:
            self.pin = int(np.where(self.mean == self.mean.max(), self.degrees, -1).argmax())
        meter.add(costs.design_network(len(links.weights)))

    def times(self, columns: FloatArray) -> FloatArray:
        """Σ times each column of an n×r array."""
        if self.circuit.grounded:
            return self._solve(columns)
        solved = self._solve(columns - np.outer(self.mean, columns.sum(axis=0)))
        return np.asarray(solved - self.mean @ solved)

    def columns(self, nodes: IntArray) -> FloatArray:
        """The columns of Σ at these nodes."""
        if self.matrix is not None:
            return np.ascontiguousarray(self.matrix[nodes].T)
        units = np.zeros((self.circuit.nodes, len(nodes)))
        units[nodes, np.arange(len(nodes))] = 1
        return self.times(units)

    def random_flows(self, rng: np.random.Generator) -> tuple[FloatArray, FloatArray]:
        """Random errors of the links, each in its own unit, and the errors that the nodes get.

        The mean square of a node's errors is its variance, and that of a difference is bᵀΣb.
        """
        links, rows = self.links, np.arange(len(self.links.weights))
        signs = rng.integers(0, 2, (len(rows), PROBES), dtype=np.int8) * 2.0 - 1
        roots, shape = np.sqrt(links.weights), (self.circuit.nodes, len(rows))
        ends, entries = np.column_stack(links[:2]).ravel(), np.outer(roots, [1, -1]).ravel()
        spread = sparse.csc_array((entries, ends, np.arange(0, len(ends) + 1, 2)), shape)
        self.meter.add(costs.sparse_pass(signs.size))
        return signs, self.times(np.asarray(spread @ signs))

    @cached_property
    def variances(self) -> FloatArray:
        """The diagonal of Σ; an estimate if there is no factor."""
        return np.asarray((self.random_flows(np.random.default_rng(0))[1] ** 2).mean(axis=1))

    @cached_property
    def resistances(self) -> FloatArray | None:
        """bᵀΣb for each of its own links, or None if that could only be estimated."""
        return None if self.matrix is None else self.links.forms(self.matrix)

    def objective(self) -> float:
        """The criterion's objective with no link lost."""
        importance, quantity = self.circuit.importance, self.circuit.quantity
        if quantity is not Quantity.TIME:
            heights = importance * self.variances
            return float(heights.max() if quantity is Quantity.ONE_VARIANCE else heights.sum())
        roots, nodes = np.sqrt(importance)[:, None], len(importance)

        def product(mode: FloatArray) -> FloatArray:
            return roots * self.times(roots * mode.reshape(nodes, 1))

        operator = LinearOperator((nodes, nodes), product, dtype=np.float64)
        start = np.random.default_rng(0).standard_normal(nodes)
        try:
            return float(eigsh(operator, 1, v0=start, ncv=_LANCZOS, tol=self._accuracy)[0][0])
        except ArpackError as error:
            raise np.linalg.LinAlgError(str(error)) from None

    @abstractmethod
    def _solve(self, columns: FloatArray) -> FloatArray:
        """The product with the inverse of M, with the node `pin` held at zero."""


class Dense(Inverse):
    """Σ held whole."""

    matrix: FloatArray

    def __init__(self, circuit: Circuit, links: Links, meter: Meter) -> None:
        super().__init__(circuit, links, meter)
        nodes, (tails, heads, values) = circuit.nodes, self._arcs
        weights = _sums(tails * nodes + heads, values, nodes * nodes).reshape(nodes, nodes)
        self.matrix = pinned_inverse(weights, [self.pin])
        if not circuit.grounded:
            means = self.matrix @ self.mean
            self.matrix -= means
            self.matrix -= (means - self.mean @ means)[:, None]
        meter.add(costs.design_inverse(circuit.nodes))

    def times(self, columns: FloatArray) -> FloatArray:
        return self._solve(columns)

    @cached_property
    def variances(self) -> FloatArray:
        return np.maximum(self.matrix.diagonal(), 0)

    def _solve(self, columns: FloatArray) -> FloatArray:
        self.meter.add(costs.design_product(self.matrix.size, columns.shape[1]))
        return self.matrix @ columns


class Sparse(Inverse):
    """Σ by a sparse factor. With a `shift` μ below the rate λ, it is (M − μΩ)⁻¹ instead."""

    def __init__(self, circuit: Circuit, links: Links, meter: Meter, shift: float = 0.0) -> None:
        super().__init__(circuit, links, meter)
        # With no ground, a shift leaves one negative eigenvalue, and no node to pin.
        self._free = free = np.ones(circuit.nodes)
        free[self.pin] = bool(shift) and not circuit.grounded
        diagonal = np.where(free, self.degrees - shift * circuit.importance, 1)
        arcs = self._arcs.at(free[self._arcs.first] * free[self._arcs.second] > 0)
        matrix = sparse.csc_array(_laplacian(arcs, diagonal))
        self._factor = Triangular.of(matrix)
        self._entries = len(self._factor.lower)
        meter.add(costs.design_factor(self._entries, self._factor.products))

    @cached_property
    def variances(self) -> FloatArray:
        diagonal = self._pinned_variances()
        if not self.circuit.grounded:
            means = self._solve(self.mean[:, None])[:, 0]
            diagonal += self.mean @ means - 2 * means
        return np.maximum(diagonal, 0)

    @cached_property
    def resistances(self) -> FloatArray:
        (first, second, _), diagonal = self.links, self._pinned_variances()
        shared = self._selected[self._factor.positions(first, second)]
        shared *= self._free[first] * self._free[second]
        self.meter.add(costs.sparse_pass(self._entries + 10 * len(first)))
        return diagonal[first] + diagonal[second] - 2 * shared

    @cached_property
    def _selected(self) -> FloatArray:
        self.meter.add(costs.design_diagonal(self._entries, self._factor.products))
        return self._factor.selected_inverse()

    def _pinned_variances(self) -> FloatArray:
        return self._selected[self._factor.starts[self._factor.places]] * self._free

    def _solve(self, columns: FloatArray) -> FloatArray:
        self.meter.add(costs.design_solves(self._entries, *columns.shape))
        solved = self._factor.solve(columns)
        solved[self.pin] *= self._free[self.pin]
        return solved


class Iterated(Inverse):
    """Σ by conjugate gradients, for a network too densely linked to factor."""

    _accuracy = _TOLERANCE

    def __init__(self, circuit: Circuit, links: Links, meter: Meter) -> None:
        super().__init__(circuit, links, meter)
        self._scale = float(np.median(self.degrees))  # The factor's tolerances are absolute.
        laplacian = sparse.csr_array(_laplacian(self._arcs, self.degrees))
        laplacian.data /= self._scale
        self._iteration = Iteration(laplacian)
        self._work = costs.iterative_solve(circuit.nodes, len(links.weights)) / 3
        meter.add(10 * self._work)

    def _solve(self, columns: FloatArray) -> FloatArray:
        solved = np.empty(columns.shape)
        for at, column in enumerate(np.array(columns.T / self._scale, order="C")):
            column[self.pin] -= column.sum()
            if (found := self._iteration.solve(column, _TOLERANCE)) is None:
                raise uneven_weights_error()
            solved[:, at] = found - found[self.pin]
        self.meter.add(columns.shape[1] * self._work)
        return solved


def _sums(places: IntArray, values: FloatArray, size: int) -> FloatArray:
    return np.bincount(places, values, size).astype(np.float64, copy=False)


def _laplacian(arcs: Links, diagonal: FloatArray) -> sparse.coo_array[np.float64]:
    """The matrix with this diagonal, and minus the weight of each arc."""
    own = np.arange(len(diagonal))
    places = (np.append(ends, own).astype(np.int32) for ends in arcs[:2])
    return sparse.coo_array((np.append(-arcs.weights, diagonal), (next(places), next(places))))
