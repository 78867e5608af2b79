"""Tries every design of a few items on a larger circuit, against the trials that others failed."""

import math

import numpy as np

from engine.exact.tree import STAGE
from engine.links.design.circuit import Circuit
from engine.links.design.exact.designs import design_count, maximal_designs, most_items
from engine.links.design.exact.examiner import Examiner, look_work
from engine.links.design.exact.incumbent import Incumbent
from engine.links.design.exact.trials import Cut, Trial
from engine.model.arrays import FloatArray, IntArray
from engine.model.criteria import Quantity
from engine.model.errors import Stopped
from engine.model.work import costs
from engine.model.work.progress import Monitor

MOST_NODES, MOST_ITEMS = 3_000, 12  # The items are those of one design.
_BATCH = 16_384  # designs, whose arrays then stay in the processor's cache
_USUAL_LOOKS, _USUAL_PASSES = 6, 1.5  # the designs examined, and the trials that a design needs
_JUDGED_FROM, _HOPELESS = 0.3, 2  # shares of the work: spent, and expected


def _trial_work(circuit: Circuit, items: int, designs: float) -> float:
    """The work of one trial of so many designs, each with so many items."""
    is_total = circuit.quantity is Quantity.TOTAL_VARIANCE
    return costs.design_trial(designs, items + bool(circuit.losses), is_total)


def screening_work(circuit: Circuit, amount: float) -> float:
    """About what `Screening` takes, if the design to beat is a good one."""
    if circuit.nodes > MOST_NODES or (items := most_items(circuit, amount)) > MOST_ITEMS:
        return math.inf
    count = design_count(circuit, amount)
    trials = _USUAL_PASSES * _trial_work(circuit, items, count) + costs.LISTED_DESIGN * count
    return trials + 3 * costs.inverse(circuit.nodes) + _USUAL_LOOKS * look_work(circuit)


class Screening:
    """The search of one circuit, whose whole pool is joined, for one amount."""

    def __init__(self, circuit: Circuit, amount: float, best: Incumbent, monitor: Monitor) -> None:
        self._circuit, self._amount, self._best, self._monitor = circuit, amount, best, monitor
        self._trials: list[Trial] = []
        self._lower_bound = 0.0

    def run(self, work: float) -> float:
        """Search, and return a bound for the designs that were not reached: infinity if none."""
        circuit, monitor = self._circuit, self._monitor
        self._quota, self._done = monitor.meter.allow(work), 0.0
        count = design_count(circuit, self._amount)
        try:
            self._check()
            self._examiner = Examiner(circuit, monitor)
            self._lower_bound = self._examiner.interlacing_bound(most_items(circuit, self._amount))
            looks = self._quota.spent + _JUDGED_FROM * work
            for designs in maximal_designs(circuit, self._amount, _BATCH):
                if self._quota.spent - looks > _HOPELESS * work * self._done:
                    raise Stopped
                monitor.meter.add(costs.LISTED_DESIGN * designs.shape[1])
                self._screen(designs)
                self._done += designs.shape[1] / count
        except Stopped:
            return self._lower_bound
        return math.inf

    def _check(self) -> None:
        """Raise `Stopped` if the search must end, or need not go on."""
        if self._lower_bound >= self._best.cutoff:
            raise Stopped
        if self._monitor.should_stop(STAGE, self._done) or self._quota.exceeded:
            raise Stopped

    def _screen(self, designs: IntArray) -> None:
        """Discard the designs by the trials so far. The best that is left gives a new trial."""
        best, trials, bounds = self._best, self._trials, np.zeros(designs.shape[1])
        for at, trial in enumerate(trials.copy()):
            before = len(bounds)
            designs, bounds = self._passing(trial, designs, bounds)
            if 2 * len(bounds) < before:  # Neighbouring designs tend to fail in the same way.
                trials.insert(at // 2, trials.pop(at))
            if not bounds.size:
                return
        while bounds.size:
            design = designs[:, bounds.argmin()]
            trials.append(trial := self._examiner.guess(design))
            if self._examiner.updates.bounds(trial, design[:, None]) < best.cutoff:
                objective = self._examiner.objective(design, best.cutoff, self._quota.left)
                best.offer(np.sort(design), objective)
            bounds[bounds.argmin()] = np.inf
            before = len(bounds)
            designs, bounds = self._passing(trial, designs, bounds)
            if len(bounds) == before - 1 and len(trials) > _USUAL_LOOKS:
                trials.pop()  # It told against no other design.

    def _passing(
        self, trial: Trial, designs: IntArray, bounds: FloatArray
    ) -> tuple[IntArray, FloatArray]:
        """The designs that may beat the best even in this trial, with their bounds so far."""
        self._check()
        work = _trial_work(self._circuit, *designs.shape)
        self._monitor.meter.add(work / 8 if isinstance(trial, Cut) else work)
        bounds = np.maximum(bounds, self._examiner.updates.bounds(trial, designs))
        left = np.flatnonzero(bounds < self._best.cutoff)
        return designs[:, left], bounds[left]
