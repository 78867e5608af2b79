"""Simulated annealing on designs: the schedule, and the fresh inverses between the walks.

For convergence it works on Σⱼ 1/(λⱼ − μ), with μ a little below the rate λ. That is the J of the
matrix M − μΩ, so the same moves score it, and the slowest modes count most.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from engine.links.candidates import Links
from engine.links.design.circuit import Circuit
from engine.links.design.energies import energies
from engine.links.design.inverse import Factored
from engine.links.design.inverter import Inverter
from engine.links.design.walk import Energy, Items, State, walk
from engine.model.allowance.budget import SUM_ROUNDING
from engine.model.arrays import FloatArray, IntArray
from engine.model.criteria import Quantity
from engine.model.work import costs

STAGE = "Exchanging links"
MOST_ENTRIES = 2_500_000  # ends × nodes: the part of Σ that each move changes
_MOST_ITEMS, _ITEMS_A_LINK = 8_000, 12  # in play: so many, or so many for each one in the design
_SWEEPS, _LEAST_MOVES = 20, 50_000  # A run needs about 20k²m moves, to choose k items among m.
_WALKS, _LONGEST_WALK = 60, 0.1
_HOT, _COOLING = 0.1, 20  # The temperature falls by this factor from 0.1/k, for k items.
_AMPLE_MOVES = 2_000  # for each item in the design. With fewer, the search starts colder.
_SHIFTS = 0.6, 0.97  # μ/λ at the start and at the end
_VECTOR = 16  # numbers


class Goal(NamedTuple):
    """The lowest objective within `amount`, or if a `level` is given the least cost to reach it."""

    amount: float
    level: float | None = None


def items_in_play(circuit: Circuit, design: IntArray, merits: FloatArray) -> IntArray | None:
    """The design and the items of most merit, as many as fit. None if the design alone does not."""
    others = np.setdiff1d(circuit.pool, design)
    others = others[np.argsort(-merits[others], kind="stable")]
    items = np.append(design, others[: max(_MOST_ITEMS, _ITEMS_A_LINK * len(design))])
    links = _with_losses(circuit, items)
    # The kept links that may fail come first, since every design needs their ends.
    ends = np.roll(np.column_stack(links[:2]), -len(items), axis=0).ravel()
    firsts = np.sort(np.unique(ends, return_index=True)[1])
    if len(firsts) > (room := MOST_ENTRIES // circuit.nodes):
        items = items[: max(firsts[room] // 2 - (len(links.weights) - len(items)), 0)]
    return items if len(items) > len(design) else None


class Annealing:
    """One run from a design, which must have a finite objective but need not meet the goal.

    Args:
        items: Those in play, from `items_in_play`.
        objective: Scores a design. It is only called for convergence.
    """

    def __init__(
        self,
        inverter: Inverter,
        items: IntArray,
        design: IntArray,
        goal: Goal,
        objective: Callable[[IntArray], float],
        rng: np.random.Generator,
    ) -> None:
        self._inverter, self._circuit, self._monitor = inverter, inverter.circuit, inverter.monitor
        self._numbers, self._goal, self._objective, self._rng = items, goal, objective, rng
        self._items = _as_items(self._circuit, items)
        self._order = np.argsort(~np.isin(items, design), kind="stable")
        self._count, self._best_time = len(design), 0.0

    @property
    def _design(self) -> IntArray:
        return np.sort(self._numbers[self._order[: self._count]])

    def ample_work(self) -> float:
        """The work beyond which a longer run seldom finds more."""
        moves = max(_SWEEPS * self._count**2 * len(self._numbers), _LEAST_MOVES)
        return moves * self._move_work()

    def run(self, work: float) -> Iterator[IntArray]:
        """Cool from hot to cold within `work`. Gives the best design of each walk that met the goal."""
        circuit, goal, monitor = self._circuit, self._goal, self._monitor
        quota, penalty, count = monitor.meter.allow(work), 1.0, max(self._count, 1)
        hot = _HOT / count * min(work / self._move_work() / (_AMPLE_MOVES * count), 1) ** 0.5
        cost = max(circuit.cost(self._design), float(circuit.prices.min()))
        elasticity, best = None, np.zeros(len(self._numbers), dtype=np.intp)
        seconds = max(monitor.remaining, 1e-9) if monitor.limited else math.inf
        while not (quota.exceeded or monitor.should_stop(STAGE, done := quota.spent / work)):
            if seconds < math.inf:  # On a slow machine it must still be cold when the time is up.
                done = max(done, 1 - monitor.remaining / seconds)
            setup = monitor.meter.allow(math.inf)
            if (state := self._state(done, best)) is None:
                return
            if elasticity is None or circuit.quantity is Quantity.TIME:
                elasticity = self._elasticity(state)
            if goal.level is None:
                weights = 1 / elasticity, 0.0, 3 * penalty / cost, 0.0
            else:
                weights = 0.02 / elasticity, 1 / cost, 0.0, penalty / elasticity
            is_worst = circuit.quantity is Quantity.ONE_VARIANCE
            limit = goal.amount * (1 + SUM_ROUNDING / 2)
            energy = Energy(*weights, limit, is_worst, bool(circuit.losses))
            length = min(max(min(work / _WALKS, _LONGEST_WALK), 4 * setup.spent), work / 8)
            seed, temperature = int(self._rng.integers(2**61)), hot / _COOLING**done
            outcome = walk(
                self._items,
                state,
                energy,
                self._count,
                temperature,
                length / costs.WALK_ENTRY,
                seed,
            )
            monitor.meter.add(outcome.work * costs.WALK_ENTRY)
            self._count = outcome.count
            penalty = float(np.clip(penalty * outcome.penalty, 1e-3, 1e6))
            if outcome.best_count >= 0:
                yield np.sort(self._numbers[best[: outcome.best_count]])

    def _move_work(self) -> float:
        """About what a move costs, if one in thirty is taken."""
        nodes, ends = self._circuit.nodes, len(self._items.ends)
        losses = len(self._items.variances) - len(self._numbers) + self._count
        entries = (
            160 + nodes * (3 + ends / 30) + bool(self._circuit.losses) * losses * (25 + nodes / 4)
        )
        return entries * costs.WALK_ENTRY

    def _state(self, done: float, best: IntArray) -> State | None:
        """The present design, inverted afresh. None if rounding has let it fall apart."""
        circuit, design, ends = self._circuit, self._design, self._items.ends
        if circuit.groups(circuit.links(design)).any():
            return None
        inverse = self._inverter.of(design, solves=len(ends))
        variances, importance = inverse.variances, circuit.importance
        if circuit.quantity is not Quantity.TIME:
            rows = inverse.columns(ends).T
        else:
            time = self._objective(design)
            if not 0 < time < math.inf:
                return None
            if circuit.cost(design) <= self._goal.amount:
                self._best_time = min(self._best_time or time, time)
            # A design above the budget must be free to fall back to the rate of those within it.
            gap = (1 - _SHIFTS[0]) * ((1 - _SHIFTS[1]) / (1 - _SHIFTS[0])) ** done
            shift = (1 - gap) / max(time, self._best_time)
            if inverse.matrix is None:
                rows = Factored(circuit, inverse.links, inverse.meter, shift).columns(ends).T
                # The moves need only the sum of the heights, and that roughly.
                variances = variances + (time / (1 - shift * time) - time) / importance.sum()
            else:
                system = np.eye(circuit.nodes) - shift * inverse.matrix * importance
                shifted = np.linalg.solve(system, inverse.matrix)
                rows, variances = shifted[ends], shifted.diagonal()
                inverse.meter.add(3 * costs.design_inverse(circuit.nodes))
        heights = importance * variances
        own = heights.max() if circuit.quantity is Quantity.ONE_VARIANCE else heights.sum()
        if not 0 < (unit := self._goal.level or float(own)) < math.inf:
            return None
        places = np.argsort(self._order)
        rows, heights, scales = map(_padded, (rows, heights / unit, importance / unit))
        return State(rows, heights, scales, self._order, places, best)

    def _elasticity(self, state: State) -> float:
        """The share by which the objective falls as all the design's items gain a share of weight.

        It is 1 where nothing is kept, and small where a few links join a large network. It sets
        the scale of the temperature and of the penalties.
        """
        chosen, heights = self._order[: self._count], state.heights
        weights = np.full(len(heights), 1 / heights.sum())
        if self._circuit.quantity is Quantity.ONE_VARIANCE:
            weights = (heights / heights.max()) ** 8
            weights /= weights @ heights
        ends = self._items.rows[chosen]
        links = Links(ends[:, 0], ends[:, 1], 1 / self._items.variances[chosen])
        responses = state.rows * np.sqrt(weights * state.scales)
        share = links.weights @ energies(links, responses, self._monitor.meter)
        # An item that is strong enough to fix its ends gains little more, but its loss hurts much.
        resistances = [
            state.rows[ends[:, a], self._items.nodes[chosen, b]] for a, b in np.ndindex(2, 2)
        ]
        leverage = links.weights * (
            resistances[0] - resistances[1] - resistances[2] + resistances[3]
        )
        if self._circuit.kept.weights.size > self._count:
            share /= max(1 - leverage.mean(), 0.05) if self._count else 1
        return float(np.clip(share, 1e-6, 1e6)) if self._count else 1.0


def _padded(values: FloatArray) -> FloatArray:
    """The array with zeros for further nodes, so that vector instructions cover each row whole."""
    padded = np.zeros((*values.shape[:-1], -(-values.shape[-1] // _VECTOR) * _VECTOR))
    padded[..., : values.shape[-1]] = values
    return padded


def _with_losses(circuit: Circuit, items: IntArray) -> Links:
    """These items, and then the kept links whose loss must be survived."""
    kept = circuit.kept.at(np.flatnonzero(circuit.kept_may_fail & bool(circuit.losses)))
    return Links(*map(np.append, circuit.items.at(items), kept))


def _as_items(circuit: Circuit, items: IntArray) -> Items:
    links = _with_losses(circuit, items)
    nodes = np.column_stack(links[:2]).astype(np.intp)
    nodes = np.vstack([nodes, nodes[0, [0, 0]]])
    ends, rows = np.unique(nodes.ravel(), return_inverse=True)
    movable = rows[: 2 * len(items)]
    may_fail = np.arange(len(nodes)) < len(links.weights)
    may_fail[: len(items)] = circuit.may_fail[items]
    return Items(
        nodes,
        rows.reshape(-1, 2),
        np.append(1 / links.weights, 1.0),
        may_fail,
        circuit.prices[items],
        np.argsort(movable, kind="stable") // 2,
        np.append(0, np.bincount(movable, minlength=len(ends)).cumsum()),
        ends,
    )
