"""The convex relaxation, in which items come in shares. Its solution gives the bound its Y.

At the optimum every item with a share between 0 and 1 has the same energy for its price. So each
step multiplies a share by the root of that ratio, and scales the shares to the amount.
"""

import math
from contextlib import suppress

import numpy as np

from engine.links.design.certificate import EnergyBound, certified
from engine.links.design.energies import quick_energies
from engine.links.design.inverter import MOST_DENSE, Inverter
from engine.links.design.loads import Blocks, Loads, first_loads
from engine.model.arrays import FloatArray
from engine.model.errors import Stopped
from engine.model.work import costs

STAGE = "Proving a lower bound"
_MOST_STEPS, _NOISY_STEPS = 600, 40
_TOLERANCE = 1e-3  # of the bound, below the relaxation's own value
_MOMENTUM = 0.6
_LEAST_SHARE = 1e-7  # of the mean share, so that the shares stay joined and an item can come back


class Relaxation:
    """The shares for one circuit. Each amount starts from those of the last.

    Attributes:
        shares: The best so far for each item, from 0 to 1.
    """

    def __init__(self, inverter: Inverter, rng: np.random.Generator) -> None:
        self._inverter, self._rng, self._monitor = inverter, rng, inverter.monitor
        self._circuit = circuit = inverter.circuit
        self.shares: FloatArray = 1 / circuit.prices
        self._loads = first_loads(circuit, rng)

    def descend(self, amount: float, work: float, closely: bool) -> None:
        """Improve the shares for this amount, until they are near the best or the work ends."""
        circuit, meter, loads = self._circuit, self._monitor.meter, self._loads
        links, kept = circuit.links(circuit.pool), len(circuit.kept.weights)
        quota, affordable = meter.allow(work), circuit.prices <= amount * (1 + 1e-9)
        shares = self.shares = self._scaled(self.shares * affordable, amount)
        highest, lowest, drift, logs = 0.0, math.inf, np.zeros(circuit.size), np.log(shares)
        for step in range(_MOST_STEPS):
            if self._monitor.should_stop(STAGE, quota.spent / work) or (step and quota.exceeded):
                return
            inverse = self._inverter.of(circuit.pool, shares, loads.solves)
            response, following = loads.step(inverse, self._rng)
            gains = links.weights * quick_energies(links, response.columns, meter)
            meter.add(2 * costs.design_ranking(circuit.size))
            if not (np.isfinite(gains).all() and gains[kept:].any()):
                return
            ratios = np.maximum(gains[kept:] / circuit.prices / gains[kept:].max(), 1e-300)
            if response.is_noisy:  # The noise is averaged out, and no momentum may carry it on.
                shares = self._scaled(shares * np.sqrt(ratios) * affordable, amount)
                logs += (np.log(shares) - logs) / (1 + step / 4)
                self.shares, self._loads = self._scaled(np.exp(logs), amount), following
                if step == _NOISY_STEPS and not self._monitor.limited:
                    return
            else:
                bound = EnergyBound(response.product, gains[:kept], gains[kept:])
                if (value := bound.at(circuit.intact, amount)) >= highest:
                    highest, self.shares, self._loads = value, shares, loads
                lowest = min(lowest, response.objective) if step > 3 else math.inf
                if highest >= lowest * (1 - _TOLERANCE * (1 if closely else 5)):
                    return
                moved = self._scaled(shares * np.sqrt(ratios) * np.exp(drift) * affordable, amount)
                shares, drift = moved, _MOMENTUM * np.log(moved / shares)
            loads = following

    def proof(self, work: float) -> EnergyBound | None:
        """The bound from the present shares, or None if it is stopped or they cannot be inverted.

        If a column for each node would take more than `work`, a weaker bound is found from fewer.
        """
        circuit, loads, meter = self._circuit, self._loads, self._monitor.meter
        scan = costs.design_energies(circuit.size + len(circuit.kept.weights), 1000) / 1000
        scan += 1e-8 * circuit.nodes
        whole = costs.design_inverse(circuit.nodes) + loads.columns * scan
        fits = circuit.nodes <= MOST_DENSE and whole <= work and self._monitor.may_begin(whole)
        with suppress(np.linalg.LinAlgError, Stopped):
            inverse = self._inverter.of(circuit.pool, self.shares, loads.columns if fits else 1)
            one = meter.allow(math.inf)
            inverse.times(np.zeros((circuit.nodes, 1)))
            each = scan + one.spent * (inverse.matrix is None)
            most = circuit.nodes if fits else max(int(work / each), 3)
            return certified(
                circuit, self._watched(loads, loads.blocks(inverse, most, self._rng)), meter
            )
        return None

    def _watched(self, loads: Loads, blocks: Blocks) -> Blocks:
        """The blocks, until a stop. Those so far give a bound, if a weaker one."""
        done = 0
        for block in blocks:
            yield block
            done += block[0].shape[1]
            if done < loads.columns and self._monitor.should_stop(STAGE, done / loads.columns):
                return

    def _scaled(self, shares: FloatArray, amount: float) -> FloatArray:
        """The multiple of the shares that costs the amount, once each is cut down to 1."""
        prices, full = self._circuit.prices, np.zeros(len(shares), dtype=np.bool_)
        shares = np.maximum(shares / (shares.max() or 1), 1e-200)
        while not full.all():
            scale = max(amount - prices[full].sum(), 0) / (prices @ np.where(full, 0, shares))
            if not (over := ~full & (scale * shares > 1)).any():
                break
            full |= over
        shares = np.where(full, 1, scale * shares)
        return np.maximum(shares, _LEAST_SHARE * max(shares.mean(), 1e-6))
