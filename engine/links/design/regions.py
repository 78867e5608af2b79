"""Picks the next part of a large design for annealing to work on."""

import math

import numpy as np
from scipy import sparse

from engine.links.design.inverter import Inverter
from engine.model.arrays import FloatArray, IntArray
from engine.model.work import costs

_NODES = 112  # in a region
_MOVING = 16  # items of a scattered design, in one visit
_SCATTERED = 0.25  # A design with fewer items than this for each node has no regions to speak of.
_MOST_ITEMS = 4_000


class Regions:
    """Gives a ball of nodes with the items among them or, in a design of few links, a random few.

    Args:
        merits: For each item, how likely it is to be of use.
    """

    def __init__(self, inverter: Inverter, merits: FloatArray, rng: np.random.Generator) -> None:
        self._inverter, self._merits, self._rng = inverter, merits, rng
        self._circuit = circuit = inverter.circuit
        self._visits = np.zeros(circuit.nodes - circuit.grounded)

    def per_round(self, design: IntArray) -> int:
        """About how many visits cover the design once."""
        share = len(design) / _MOVING if self._is_scattered(design) else len(self._visits) / _NODES
        return max(math.ceil(share), 1)

    def next(self, design: IntArray, centre: int | None) -> tuple[IntArray, IntArray]:
        """The items that may move, and the nodes for their `Window`.

        A ball is around the `centre`, or else around a node that has been visited least.
        """
        circuit, inside = self._circuit, np.zeros(self._circuit.nodes, dtype=np.bool_)
        first, second, _ = circuit.items
        inside[
            self._scatter(design, centre)
            if self._is_scattered(design)
            else self._ball(design, centre)
        ] = 1
        inside[-1] |= circuit.grounded
        items = np.flatnonzero(inside[first] & inside[second])
        chosen = np.isin(items, design)
        ranked = np.lexsort((-self._merits[items], ~chosen))
        items = items[ranked[: max(_MOST_ITEMS, 2 * chosen.sum())]]
        if circuit.losses:  # The links that lead out of the region can fail too.
            links = circuit.links(design)
            ends = np.array(links[:2])[:, circuit.at_risk(design)]
            ends = ends[:, (inside[ends] & (ends < len(self._visits))).any(axis=0)]
            inside[np.setdiff1d(ends, np.flatnonzero(inside))[:_NODES]] = True
        self._inverter.meter.add(costs.sparse_pass(circuit.size))
        return items, np.flatnonzero(inside)

    def _is_scattered(self, design: IntArray) -> bool:
        return len(design) < _SCATTERED * self._circuit.nodes

    def _scatter(self, design: IntArray, centre: int | None) -> IntArray:
        """The ends of a few of the items, nodes near those or the centre, and ends by merit."""
        circuit, rng = self._circuit, self._rng
        moving = rng.permutation(design)[:_MOVING]
        ends = np.unique(circuit.items.at(moving)[:2])
        kept = circuit.kept.at(
            np.isin(circuit.kept.first, ends) | np.isin(circuit.kept.second, ends)
        )
        near = (
            rng.permutation(np.unique(kept[:2])) if centre is None else self._ball(design, centre)
        )
        ends = np.append(ends, near[: _NODES // 2])
        drawn = rng.choice(circuit.size, 2 * _NODES, p=self._merits / self._merits.sum())
        self._inverter.meter.add(costs.sparse_pass(circuit.size + len(circuit.kept.weights)))
        return _firsts(np.append(ends, np.column_stack(circuit.items.at(drawn)[:2])))[:_NODES]

    def _ball(self, design: IntArray, centre: int | None) -> IntArray:
        """The nodes that a short random walk from the centre is likeliest to reach.

        It walks on the design and on the items of most merit, but not through the ground.
        """
        circuit, size = self._circuit, len(self._visits)
        if centre is None:
            centre = int((self._visits + self._rng.random(size)).argmin())
        strengths = np.append(np.ones(len(circuit.kept.weights)), self._merits)
        strengths[len(circuit.kept.weights) + design] += 0.5
        links = circuit.links(circuit.pool)
        graph = sparse.coo_array((strengths, links[:2]), (circuit.nodes, circuit.nodes))
        degrees = graph @ np.ones(circuit.nodes) + np.ones(circuit.nodes) @ graph + 1e-300
        reach, total, steps = np.zeros(circuit.nodes), np.zeros(circuit.nodes), 0
        reach[centre] = 1
        while steps < _NODES and np.count_nonzero(total) < min(3 * _NODES, size):
            total, steps = total + reach, steps + 1
            reach = (graph @ reach + reach @ graph) / degrees
            reach[size:] = 0
        self._inverter.meter.add(steps * costs.sparse_pass(len(strengths)) / 3)
        ball = np.argsort(-total[:size], kind="stable")[:_NODES]
        self._visits[ball] += np.linspace(1.5, 0.5, len(ball))
        return ball


def _firsts(values: IntArray) -> IntArray:
    """The values in their order, without repeats."""
    return values[np.sort(np.unique(values, return_index=True)[1])]
