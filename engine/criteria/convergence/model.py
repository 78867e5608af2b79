"""A model of convergence, quick enough to search on. Nothing is proved with it.

Lower every rate of the network by a shift μ just under λ. J of that network is Σ 1/(λⱼ − μ): a
barrier that the slowest modes dominate. The formulas for J give it for all exchanges at once, and
it still tells moves apart where two slow regions tie. Its kernel is R + μR² + μ²R³(I − μR)⁻¹, whose
last term is taken from the slow modes. With every mode, the model is exact.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from engine.linalg.algebra import Algebra
from engine.linalg.bordered import BorderedState
from engine.linalg.kernel import Kernel
from engine.linalg.modes import Modes
from engine.linalg.state import LeaderState
from engine.model.arrays import FloatArray
from engine.model.work import costs

_TOLERANCE = 1e-10
_MOST_STEPS = 60


class RateModel:
    """Gives the time constant of any leaders, and the barrier at any shift."""

    def __init__(self, algebra: Algebra, modes: Modes) -> None:
        self.algebra, self.modes, self.squares = algebra, modes, modes.images**2
        self.meter = algebra.monitor.meter

    def factors(self, shift: float) -> FloatArray:
        """What each mode adds to the kernel and to its square, beyond the terms in R and Q."""
        growth = 1 / (1 - shift * self.modes.values)
        return np.array([shift * shift * self.modes.values * growth, growth * growth - 1])

    def slower(self, shift: float) -> int:
        """How many eigenvalues of L lie below the shift."""
        return 1 + int(np.count_nonzero(shift * self.modes.values > 1))

    def time_constant(self, leaders: tuple[int, ...]) -> float:
        """1/λ, by Newton's method within a bracket.

        λ > μ just when (L − μ)⁻¹ + diag s, on the leaders, has as many negative eigenvalues as
        L − μ has.
        """
        problem, chosen, count = self.algebra.problem, list(leaders), len(leaders)
        r, q = np.empty((2, count, problem.nodes))
        self.algebra.kernel.fill(leaders, r, q)
        r, q = r[:, chosen] + np.diag(problem.softness[chosen]), q[:, chosen]
        images = self.modes.images[:, chosen]
        low, high = 0.0, self._fastest(count)
        shift = 0.43 * high
        with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):
            for _ in range(_MOST_STEPS):
                self.meter.add(costs.time_constant_step(count))
                added, mean = self.factors(shift), 1 / (problem.importance.mass * shift)
                values, vectors = np.linalg.eigh(
                    r + shift * q + (images.T * added[0]) @ images - mean
                )
                at = min(self.slower(shift), count) - 1
                way = vectors[:, at]
                slope = (
                    way @ q @ way + added[1] @ (images @ way) ** 2 + mean / shift * way.sum() ** 2
                )
                low, high = (shift, high) if values[at] < 0 else (low, shift)
                step = float(-values[at] / slope)
                if min(abs(step), high - low) < _TOLERANCE * shift:
                    break
                shift = shift + step if low < shift + step < high else (low + high) / 2
        return 1 / shift

    def _fastest(self, count: int) -> float:
        """An upper bound on the rate λ of `count` leaders, unless they leave no error at all."""
        if (
            count <= len(self.modes.values)
            or len(self.modes.values) < self.algebra.problem.importance.rank
        ):
            return 1 / float(self.modes.values[:count][-1])
        problem = self.algebra.problem
        counting, softness = problem.importance.values > 0, problem.softness
        pull = problem.network.degrees + (1 / softness if softness.any() else 0)
        return 1.01 * float((pull[counting] / problem.importance.values[counting]).max())

    def barrier(self, leaders: tuple[int, ...], distance: float) -> Barrier:
        """The barrier whose shift is below the rate of these leaders by the share `distance`."""
        return Barrier(self, (1 - distance) / self.time_constant(leaders))


class Barrier:
    """The `States` of the network with its rates lowered by `shift`. If λ is less, J is ∞."""

    def __init__(self, model: RateModel, shift: float) -> None:
        self._algebra, self._slower = model.algebra, model.slower(shift)
        self._kernel = _ShiftedKernel(model, shift)

    def state(self, leaders: tuple[int, ...]) -> LeaderState:
        self._algebra.monitor.meter.add(self.state_work(len(leaders)))
        state = BorderedState.of(self._kernel, self._algebra.problem.softness, leaders)
        stable = np.count_nonzero(np.linalg.eigvalsh(state.b_inverse) < 0) == self._slower
        return state if stable and state.objective > 0 else replace(state, objective=math.inf)

    def state_work(self, count: int) -> float:
        algebra = self._algebra
        return 1.5 * costs.state(algebra.problem.nodes, count) + algebra.kernel.solve_work / 2

    def single_objectives(self) -> FloatArray:
        own = self._algebra.problem.softness + self._kernel.diagonal
        return np.asarray(own - own.min() + self._kernel.mean_diagonal)


class _ShiftedKernel(Kernel):
    def __init__(self, model: RateModel, shift: float) -> None:
        self._plain = plain = model.algebra.kernel
        self._model, self._factors, self.shift = model, model.factors(shift), shift
        self.importance, self.mean_diagonal = plain.importance, plain.mean_diagonal
        added = self._factors @ model.squares
        self.diagonal = plain.diagonal + shift * plain.square_diagonal + added[0]
        self.square_diagonal, self.trace = (
            plain.square_diagonal + added[1],
            plain.importance.total(self.diagonal),
        )
        self._kept: dict[int, FloatArray] = {}

    def fill(self, nodes: Sequence[int], r: FloatArray, q: FloatArray) -> None:
        images = self._model.modes.images
        if new := [node for node in nodes if node not in self._kept]:
            weighted = images[:, new].T * self._factors[:, None, :]
            found = (weighted.reshape(2 * len(new), -1) @ images).reshape(2, len(new), -1)
            self._plain.fill(new, r[: len(new)], q[: len(new)])
            found[0] += r[: len(new)] + self.shift * q[: len(new)]
            found[1] += q[: len(new)]
            self._kept = {node: self._kept[node] for node in nodes if node in self._kept}
            self._kept |= {node: found[:, at] for at, node in enumerate(new)}
            self._model.meter.add(costs.mode_columns(images.size, len(new)))
        for at, node in enumerate(nodes):
            r[at], q[at] = self._kept[node]

    def apply(self, rows: FloatArray) -> FloatArray:
        images, once = self._model.modes.images, self._plain.apply(rows)
        slow = (rows @ images.T * self._factors[0]) @ images
        return np.asarray(
            once + self.shift * self._plain.apply(self.importance.weighted(once)) + slow
        )
