"""Proofs that a small design is optimal."""

import math
from typing import NamedTuple

import numpy as np

from engine.links.design.circuit import Circuit
from engine.links.design.exact.designs import design_count, maximal_designs
from engine.links.design.exact.stacks import Stacks
from engine.model.arrays import IntArray
from engine.model.work.progress import Monitor
from engine.plans.frontier import PROVED


class Proved(NamedTuple):
    """A lower bound for every design, the best design found, and whether the search ended."""

    lower_bound: float
    design: IntArray | None
    finished: bool


def _work(circuit: Circuit) -> float:
    return 5e-7 + 1e-8 * circuit.nodes**2 + 1e-9 * circuit.nodes**3 + 5e-9 * circuit.size


def is_affordable(circuit: Circuit, amount: float, work: float) -> bool:
    """Whether `prove` is likely to finish within `work`."""
    if circuit.nodes > 60:
        return False
    losses = 3 if circuit.losses else 1
    return design_count(circuit, amount) * _work(circuit) * losses <= work


def prove(circuit: Circuit, amount: float, known: float, monitor: Monitor, work: float) -> Proved:
    """Search all designs that cost at most `amount` for one with an objective below `known`."""
    stacks, quota, best = Stacks(circuit), monitor.meter.allow(work), None
    for designs in maximal_designs(circuit, amount, math.ceil(0.005 / _work(circuit))):
        if monitor.should_stop() or quota.exceeded:
            return Proved(0.0, best, False)
        chosen = np.zeros((circuit.size, designs.shape[1]), dtype=np.bool_)
        chosen[designs, np.arange(designs.shape[1])] = True
        values, inverses = stacks.objectives(chosen, known)
        monitor.meter.add(inverses * _work(circuit))
        if values.min() < known * PROVED:
            known, best = float(values.min()), np.sort(designs[:, values.argmin()])
    return Proved(known * PROVED**2, best, True)
