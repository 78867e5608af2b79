"""Chooses the kind of `Inverse` for each design, by counted work."""

from functools import cached_property

import numpy as np
from scipy import sparse

from engine.linalg.sparse.ordering import group_tree
from engine.linalg.sparse.plan import plan_fronts
from engine.links.candidates import Links
from engine.links.design.circuit import Circuit
from engine.links.design.inverse import Dense, Inverse, Iterated, Sparse
from engine.links.design.recent import Recent
from engine.links.design.swept import Swept
from engine.model.arrays import FloatArray, IntArray
from engine.model.errors import Stopped
from engine.model.network import symmetric_weights
from engine.model.work import costs
from engine.model.work.progress import Monitor

USUALLY_DENSE = 700  # nodes, up to which items are scored from Σ itself, and not from probes
MOST_DOUBLE, MOST_DENSE = 2_500, 12_000  # nodes, for Σ whole in double and in single precision
_SMALL = 100  # nodes, on which nothing is quicker than a dense inverse
_FEW_CYCLES = 1_500  # So many links, wherever they go, leave a sparse factor cheap.
_CHEAP_FACTOR = 4.0  # as `plan_fronts` counts, which includes the diagonals and a hundred solves


class Inverter:
    """Inverts the designs of one circuit, and counts the work on the monitor's meter."""

    def __init__(self, circuit: Circuit, monitor: Monitor) -> None:
        self.circuit, self.monitor, self.meter = circuit, monitor, monitor.meter
        self._recent = Recent[Inverse](2)

    def of(self, design: IntArray, shares: FloatArray | float = 1.0, solves: int = 0) -> Inverse:
        """Σ with these `shares` of the design's items, for about so many `solves`.

        With no `solves` given, it is for scoring items.
        """
        if isinstance(shares, np.ndarray) or not solves:
            return self.of_links(design, self.circuit.links(design, shares), solves)
        # A search scores a design and then works on it, or goes back to the one before.
        links = self.circuit.links(design)
        return self._recent.get(design.tobytes(), lambda: self.of_links(design, links, solves))

    def of_links(self, design: IntArray, links: Links, solves: int = 0) -> Inverse:
        """Σ for the links of this design, with any weights."""
        circuit, nodes = self.circuit, self.circuit.nodes
        edges, is_sparse = len(links.weights), nodes > _SMALL and self.has_sparse_factor(design)
        if solves:
            entries = edges * (2 if edges < 2 * nodes else 8)
            others = solves * costs.iterative_solve(nodes, edges) / 3
            if is_sparse:
                others = costs.design_factor(entries, 0) + costs.design_solves(
                    entries, nodes, solves
                )
            dense = nodes <= MOST_DENSE and costs.design_inverse(nodes) <= others
        else:
            dense = nodes <= USUALLY_DENSE * (1 if is_sparse else 2)
        if dense and nodes > MOST_DOUBLE:
            return Swept(circuit, links, self.meter, self._check)
        if dense or nodes <= _SMALL:
            return Dense(circuit, links, self.meter)
        return (Sparse if is_sparse else Iterated)(circuit, links, self.meter)

    def _check(self, done: float) -> None:
        if self.monitor.should_stop(None, done):
            raise Stopped

    def has_sparse_factor(self, design: IntArray) -> bool:
        """Whether the network with this design can be factored in a moment."""
        circuit = self.circuit
        if len(design) + len(circuit.kept.weights) - circuit.nodes <= _FEW_CYCLES:
            return True
        return (len(design) <= _FEW_CYCLES and self._kept_is_sparse) or self._pool_is_sparse

    @cached_property
    def _kept_is_sparse(self) -> bool:
        return self._is_sparse(self.circuit.kept)

    @cached_property
    def _pool_is_sparse(self) -> bool:
        return self._is_sparse(self.circuit.links(self.circuit.pool))

    def _is_sparse(self, links: Links) -> bool:
        nodes = self.circuit.nodes
        if len(links.weights) > nodes * nodes / 20:
            return False
        # An ordering needs a connected network, so the nodes are chained together for it.
        weights = symmetric_weights(nodes, *links.at(links.first != links.second))
        groups = self.circuit.groups(links)
        firsts = np.unique(groups, return_index=True)[1]
        weights = sparse.csr_array(weights + symmetric_weights(nodes, firsts[:-1], firsts[1:]))
        tree = group_tree(weights, lambda done: self.monitor.report("Ordering the nodes", done))
        return plan_fronts(tree).work <= min(_CHEAP_FACTOR, 0.2 + costs.inverse(nodes) / 4)
