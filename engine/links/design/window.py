"""The part of a design that annealing changes: some items, and Σ at their ends.

For convergence it is the Σ of M − μΩ, with μ a little below the rate λ. Its J is Σⱼ 1/(λⱼ − μ), so
the same moves score it, and the slowest modes count most.
"""

import math
from typing import NamedTuple, TypeAlias

import numpy as np

from engine.links.candidates import Links
from engine.links.design.circuit import Circuit
from engine.links.design.energies import energies
from engine.links.design.exposure import exposure
from engine.links.design.inverse import Inverse, Sparse
from engine.links.design.inverter import Inverter
from engine.links.design.walk import Energy, Items, State, walk
from engine.model.allowance.budget import SUM_ROUNDING
from engine.model.arrays import FloatArray, IntArray
from engine.model.criteria import Quantity
from engine.model.work import costs

_VECTOR = 16  # A row is padded to a multiple of this, so that vector instructions cover it whole.
_OBSERVED = 3  # times the ends: on more nodes, the objective is cut down to fewer columns
_ROOM = 0.7  # of what a node has left below the level: so much may be used, by its `exposure`
_TIE_BREAK = 0.02  # the weight of the objective, where the cost is made small

_Figures: TypeAlias = tuple[FloatArray, FloatArray, FloatArray]  # rows, heights and scales


class Aim(NamedTuple):
    """The lowest objective within `amount`, or if a `level` is given the least cost to reach it."""

    amount: float
    level: float | None = None


class Shift(NamedTuple):
    """For convergence: μ, and the design's own 1/λ."""

    value: float
    time: float


class Window:
    """The `items` of a joined design, which may move while the others stay.

    Args:
        nodes: The ends of the items, and of any other links whose loss is to be scored.

    Raises:
        LinAlgError: The design cannot be inverted.
    """

    def __init__(
        self,
        inverter: Inverter,
        design: IntArray,
        items: IntArray,
        nodes: IntArray,
        goal: Aim,
        shift: Shift | None,
    ) -> None:
        self._circuit, self._meter, self._goal = inverter.circuit, inverter.meter, goal
        self._is_worst = self._circuit.quantity is Quantity.ONE_VARIANCE
        self._numbers, self._others = items, np.setdiff1d(design, items)
        self._items = _as_items(self._circuit, items, self._others, nodes)
        self.count = len(design) - len(self._others)
        order = np.argsort(~np.isin(items, design), kind="stable")
        inverse = inverter.of(design, solves=len(nodes))
        columns, variances = _shifted(inverse, nodes, shift)
        heights = self._circuit.importance * variances
        self._unit = goal.level or float(heights.max() if self._is_worst else heights.sum())
        if not 0 < self._unit < math.inf:
            raise np.linalg.LinAlgError("Rounding has spoiled the inverse.")
        figures = [_padded(each) for each in self._figures(columns, heights, nodes)]
        exposed = len(figures[1])
        if self._is_worst and self._circuit.losses and len(self._others):
            more = map(_padded, self._after_other_losses(inverse, design, columns, nodes))
            figures = [np.hstack(both) for both in zip(figures, more, strict=True)]
        rows, heights, scales = figures
        self._state = State(rows, heights, scales, order, np.argsort(order), order.copy(), exposed)
        self._cost = max(self._circuit.cost(items[order[: self.count]]), self._items.prices.min())
        self._is_few = len(self._circuit.kept.weights) > len(design)
        self._meter.add(costs.design_window(len(design), len(items)))

    @property
    def design(self) -> IntArray:
        """The whole design as it stands, which need not meet the goal."""
        return np.union1d(self._others, self._numbers[self._state.order[: self.count]])

    def walk(
        self, temperature: float, elasticity: float, penalty: float, work: float, seed: int
    ) -> tuple[IntArray | None, float]:
        """Move items at random. Gives the best design that met the goal, and the next `penalty`."""
        circuit, goal, is_worst = self._circuit, self._goal, self._is_worst
        if goal.level is None:
            weights = 1 / elasticity, 0.0, 3 * penalty / self._cost, 0.0
        else:
            scale = 1.0 if is_worst else elasticity
            weights = _TIE_BREAK / scale, 1 / self._cost, 0.0, penalty / scale
        budget = goal.amount * (1 + SUM_ROUNDING / 2) - circuit.cost(self._others)
        energy, entries = (
            Energy(*weights, budget, is_worst, bool(circuit.losses)),
            work / costs.WALK_ENTRY,
        )
        outcome = walk(self._items, self._state, energy, self.count, temperature, entries, seed)
        self._meter.add(outcome.work * costs.WALK_ENTRY)
        self.count, best = outcome.size, self._numbers[self._state.best[: outcome.best_size]]
        penalty = float(np.clip(penalty * outcome.penalty, 1e-3, 1e6))
        return None if outcome.best_size < 0 else np.union1d(self._others, best), penalty

    def elasticity(self) -> float:
        """The share by which the objective falls as the chosen items all gain a share of weight.

        It is 1 where nothing is kept, and small where a few links join a large network. It sets
        the scale of the temperature and of the penalties.
        """
        if not self.count:
            return 1.0
        rows, heights, scales, order = self._state[:4]
        weights = np.full(len(heights), 1 / heights.sum())
        if self._is_worst:
            weights = (heights / heights.max()) ** 8
            weights /= weights @ heights
        chosen = order[: self.count]
        first, second = self._items.ends[chosen].T
        links = Links(first, second, 1 / self._items.variances[chosen])
        share = links.weights @ energies(links, rows * np.sqrt(weights * scales), self._meter)
        if self._is_few:  # A strong link gains little from more weight, but its loss hurts much.
            share /= max(1 - (links.weights * links.forms(rows)).mean(), 0.05)
        return float(np.clip(share, 1e-9, 1e6))

    def _figures(self, columns: FloatArray, heights: FloatArray, nodes: IntArray) -> _Figures:
        """The columns of a `State` for the nodes, and then for the others that they move most."""
        importance, level, is_worst = self._circuit.importance, self._goal.level, self._is_worst
        heights, scales, count = heights / self._unit, importance / self._unit, len(nodes)
        rest = np.setdiff1d(np.flatnonzero(importance), nodes)
        if len(rest) > _OBSERVED * count:
            # Only the differences between the columns count.
            moved = columns[rest] - columns[rest, :1]
            self._meter.add(costs.design_compression(*moved.shape))
            if not is_worst:  # Any columns with the same products give the same sum.
                moved *= np.sqrt(scales[rest])[:, None]
                values, vectors = np.linalg.eigh(moved.T @ moved)
                rows = np.hstack([columns[nodes].T, vectors * np.sqrt(np.maximum(values, 0))])
                heights = np.append(heights[nodes], np.full(count, heights[rest].sum() / count))
                return rows, heights, np.append(scales[nodes], np.ones(count))
            # The nodes to watch are those that the window moves most, for the room that they have.
            rooms = np.maximum(1 - heights[rest], 0.02)
            rest = rest[np.argsort(-np.ptp(moved, axis=1) * scales[rest] / rooms)[: 2 * count]]
        if is_worst and level and len(self._others):  # What is too high elsewhere must not rise.
            excess = np.maximum(heights[rest] * (1 + 1e-6), 1)
            heights[rest], scales[rest] = heights[rest] / excess, scales[rest] / excess
        watched = np.append(nodes, rest)
        return columns[watched].T, heights[watched], scales[watched]

    def _after_other_losses(
        self, inverse: Inverse, design: IntArray, columns: FloatArray, nodes: IntArray
    ) -> _Figures:
        """Further columns, for the nodes that are moved most after a loss outside the window."""
        circuit, is_inside = self._circuit, np.isin(inverse.links[:2], nodes).all(axis=0)
        heights, loads = exposure(inverse, circuit.at_risk(design) & ~is_inside)
        heights, scales = heights / self._unit, circuit.importance / self._unit
        rooms = np.maximum((1 if self._goal.level else heights.max()) - heights, 0.005)
        risks = (abs(loads) @ np.ptp(columns, axis=1)) ** 2 * scales / rooms
        watched = np.argsort(-risks, kind="stable")[: 3 * len(nodes) // 2]
        heights, limits = heights[watched], np.ones(len(watched))
        if self._goal.level:
            limits = np.maximum(heights * (1 + 1e-6), heights + _ROOM * (1 - heights))
        return (loads[watched] @ columns).T, heights / limits, scales[watched] / limits


def _shifted(
    inverse: Inverse, nodes: IntArray, shift: Shift | None
) -> tuple[FloatArray, FloatArray]:
    """The columns of Σ at these nodes, and its diagonal, for M − μΩ if there is a shift."""
    circuit, importance = inverse.circuit, inverse.circuit.importance
    if shift is None:
        return inverse.columns(nodes), inverse.variances
    if inverse.matrix is None:
        columns = Sparse(circuit, inverse.links, inverse.meter, shift.value).columns(nodes)
        # The moves need only the sum of the diagonal, and that roughly.
        more = shift.time / (1 - shift.value * shift.time) - shift.time
        return columns, inverse.variances + more / importance.sum()
    system = np.eye(circuit.nodes) - shift.value * inverse.matrix * importance
    shifted = np.linalg.solve(system, inverse.matrix).astype(np.float64, copy=False)
    inverse.meter.add(3 * costs.design_inverse(circuit.nodes))
    return shifted[:, nodes], shifted.diagonal()


def _padded(values: FloatArray) -> FloatArray:
    padded = np.zeros((*values.shape[:-1], -(-values.shape[-1] // _VECTOR) * _VECTOR))
    padded[..., : values.shape[-1]] = values
    return padded


def _as_items(circuit: Circuit, items: IntArray, others: IntArray, nodes: IntArray) -> Items:
    """The items by their ends' places in `nodes`, and the other links there that may fail."""
    places, staying = np.full(circuit.nodes, -1), circuit.links(others)
    places[nodes] = np.arange(len(nodes))
    at_risk = circuit.at_risk(others) & bool(circuit.losses)
    at_risk &= (places[staying.first] >= 0) & (places[staying.second] >= 0)
    links = circuit.items.at(items).followed_by(staying.at(at_risk))
    ends = np.vstack([places[np.column_stack(links[:2])], [0, 0]])
    may_fail, movable = np.arange(len(ends)) < len(links.weights), ends[: len(items)].ravel()
    may_fail[: len(items)] = circuit.may_fail[items]
    return Items(
        ends,
        np.append(1 / links.weights, 1.0),
        may_fail,
        circuit.prices[items],
        np.argsort(movable, kind="stable") // 2,
        np.append(0, np.bincount(movable, minlength=len(nodes)).cumsum()),
    )
