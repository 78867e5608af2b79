"""Simulated annealing on designs: the whole of a small one, or one region of a large one at a time.

Between the walks the design is inverted afresh, so that no rounding builds up.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

from engine.links.design.inverter import Inverter
from engine.links.design.joining import splitting
from engine.links.design.regions import Regions
from engine.links.design.window import Aim, Shift, Window
from engine.model.arrays import FloatArray, IntArray
from engine.model.criteria import Quantity
from engine.model.work import costs

STAGE = "Exchanging links"
MOST_ENTRIES = 300_000  # ends × nodes: the part of Σ that each move changes, in a whole design
_SLOW_MOVES = 4  # times fewer for the worst node with a spare, whose moves score every loss
_MOST_ITEMS, _ITEMS_A_LINK = 8_000, 12  # in play: so many, or so many for each one in the design
_SWEEPS, _LEAST_MOVES = 20, 50_000  # A run needs about 20k²m moves, to choose k items among m.
_WALKS, _LONGEST_WALK = 60, 0.1
_HOT, _COOLING = 0.5, 80  # The temperature falls by this factor from 0.5/k, for k items.
_AMPLE_MOVES = 2_000  # for each item in the design. With fewer, the search starts colder.
_SHIFTS = 0.6, 0.97  # μ/λ at the start and at the end
_VISITS, _VISIT_WORK = 6, (0.03, 0.15)  # to each region if the work allows; the range for each
_REGION_HOT = 0.05, 0.2  # times 1/k, for a smooth objective and for a maximum
_REGION_WALKS = 1.0, 0.4, 0.1  # the shares of that temperature in one visit
_OVERDRAFT, _OVERDRAFT_UNTIL = 3, 0.85  # typical prices, until this share of the work is done
_REPAYMENT = 2.0  # Saving a share of the amount may raise the objective by this many such shares.


class Annealing:
    """Runs from a design, which must have a finite objective but need not meet the goal.

    Args:
        merits: For each item, how likely it is to be of use.
        objective: Scores a design.
        hot_spot: Gives a node at which a design's objective is decided.
    """

    def __init__(
        self,
        inverter: Inverter,
        merits: FloatArray,
        objective: Callable[[IntArray], float],
        hot_spot: Callable[[IntArray], int],
        rng: np.random.Generator,
    ) -> None:
        self._inverter, self._circuit, self._monitor = inverter, inverter.circuit, inverter.monitor
        self._merits, self._objective, self._rng = merits, objective, rng
        self._hot_spot = hot_spot

    def fits_whole(self, design: IntArray) -> bool:
        """Whether the design is small enough for all its items to be in play at once."""
        circuit = self._circuit
        is_slow = circuit.losses and circuit.quantity is Quantity.ONE_VARIANCE
        entries = len(self._in_play(design)[1]) * circuit.nodes
        return entries * (_SLOW_MOVES if is_slow else 1) <= MOST_ENTRIES

    def whole(self, design: IntArray, goal: Aim, work: float) -> Iterator[IntArray]:
        """Cool once from hot to cold. Gives the best design of each walk that met the goal."""
        circuit, monitor, (items, nodes) = self._circuit, self._monitor, self._in_play(design)
        count, losses = max(len(design), 1), len(design) + len(circuit.kept.weights)
        entries = 200 + circuit.nodes * (3 + len(nodes) / 30)  # if one move in thirty is taken
        move = costs.WALK_ENTRY * (
            entries + bool(circuit.losses) * losses * (25 + circuit.nodes / 4)
        )
        ample = move * max(_SWEEPS * count**2 * len(items), _LEAST_MOVES)
        work = min(work, ample * (30 if monitor.limited else 1))
        hot = _HOT / count * min(work / move / (_AMPLE_MOVES * count), 1) ** 0.5
        penalty, elasticity, best_time = 1.0, 0.0, 0.0
        for done in self._progress(work):
            setup = monitor.meter.allow(math.inf)
            if circuit.groups(circuit.links(design)).any():  # Rounding has hidden a bridge.
                return
            # A design above the budget must be free to fall back to the rate of those within it.
            shift = self._shift(design, done, best_time)
            if shift and circuit.cost(design) <= goal.amount:
                best_time = min(best_time or shift.time, shift.time)
            window = Window(self._inverter, design, items, nodes, goal, shift)
            elasticity = window.elasticity() if shift or not elasticity else elasticity
            length = min(max(min(work / _WALKS, _LONGEST_WALK), 4 * setup.spent), work / 8)
            best, penalty = window.walk(
                hot / _COOLING**done, elasticity, penalty, length, self._seed
            )
            design = window.design
            if best is not None:
                yield best

    def by_regions(self, design: IntArray, goal: Aim, work: float) -> Iterator[IntArray]:
        """Anneal one region after another, from a design that meets the goal.

        Gives the design from time to time, and at the end, when for a maximum it can still be an
        item or two above the amount.
        """
        circuit, regions = self._circuit, Regions(self._inverter, self._merits, self._rng)
        visits, penalty = regions.per_round(design), 1.0
        # A maximum is set in one place. So that place may overdraw, and the others pay it back.
        is_peaked = circuit.is_peaked
        rounds = _VISITS * (3 if is_peaked else 1)  # Each visit lowers only one of the peaks.
        length = float(np.clip(work / (rounds * visits), *_VISIT_WORK))
        overdraft = _OVERDRAFT * float(np.median(circuit.prices))
        for turn, done in enumerate(self._progress(work), 1):
            own, centre = goal, None
            if is_peaked and goal.level is None and turn % 2:
                own = Aim(goal.amount + overdraft * (done < _OVERDRAFT_UNTIL))
                centre = self._hot_spot(design)
            items, nodes = regions.next(design, centre)
            found, penalty = self._visit(design, items, nodes, own, done, length, penalty)
            if found is not None and self._is_sound(found, design, own):
                design = found
            is_within = circuit.affords(design, goal.amount)
            if is_within and (turn % visits == 0 or (is_peaked and not goal.level)):
                yield design
        yield design

    def _visit(
        self,
        design: IntArray,
        items: IntArray,
        nodes: IntArray,
        goal: Aim,
        done: float,
        work: float,
        penalty: float,
    ) -> tuple[IntArray | None, float]:
        """The last design that met the goal as one region was cooled, and the next penalty."""
        if not items.size:
            return None, penalty
        window = Window(self._inverter, design, items, nodes, goal, self._shift(design, done, 0))
        hot = _REGION_HOT[self._circuit.is_peaked] / max(window.count, 1) / 4**done
        elasticity, found, penalty = window.elasticity(), None, float(np.clip(penalty, 0.1, 10))
        for share in _REGION_WALKS:
            length = work / len(_REGION_WALKS)
            best, penalty = window.walk(share * hot, elasticity, penalty, length, self._seed)
            found = found if best is None else best
        return found, penalty

    def _is_sound(self, found: IntArray, design: IntArray, goal: Aim) -> bool:
        """Whether a region's change holds for the whole network, which it could not all see."""
        circuit = self._circuit
        self._monitor.meter.add(costs.design_bridges(len(found)) * (1 if circuit.losses else 0.2))
        if circuit.groups(circuit.links(found)).any() or splitting(circuit, found).size:
            return False
        if goal.level or not circuit.is_peaked:
            return goal.level is None or self._objective(found) <= goal.level
        saved = max(circuit.cost(design) - circuit.cost(found), 0) / goal.amount
        return self._objective(found) <= self._objective(design) * (1 + _REPAYMENT * saved)

    @property
    def _seed(self) -> int:
        return int(self._rng.integers(2**61))

    def _progress(self, work: float) -> Iterator[float]:
        """The share that is done, until the work is spent or the monitor says to stop."""
        monitor, quota = self._monitor, self._monitor.meter.allow(work)
        seconds = max(monitor.remaining, 1e-9)
        while not (quota.exceeded or monitor.should_stop(STAGE, done := quota.spent / work)):
            # On a slow machine it must still be cold when a time limit is reached.
            yield max(done, 1 - monitor.remaining / seconds) if seconds < math.inf else done

    def _shift(self, design: IntArray, done: float, slowest: float) -> Shift | None:
        """For convergence: a μ below the design's rate and 1/`slowest`, nearer as it cools."""
        if self._circuit.quantity is not Quantity.TIME:
            return None
        if not 0 < (time := self._objective(design)) < math.inf:
            raise np.linalg.LinAlgError("Rounding has hidden a bridge.")
        gap = (1 - _SHIFTS[0]) * ((1 - _SHIFTS[1]) / (1 - _SHIFTS[0])) ** done
        return Shift((1 - gap) / max(time, slowest), time)

    def _in_play(self, design: IntArray) -> tuple[IntArray, IntArray]:
        """The design and other items of most merit, and the ends of all that may move or fail."""
        circuit, others = self._circuit, self._circuit.others(design)
        others = others[np.argsort(-self._merits[others], kind="stable")]
        items = np.append(design, others[: max(_MOST_ITEMS, _ITEMS_A_LINK * len(design))])
        links = circuit.links(items) if circuit.losses else circuit.items.at(items)
        return items, np.union1d(links.first, links.second)
