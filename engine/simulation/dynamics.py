"""The noisy consensus dynamics dψ = −Mψ dt + dw, whose sum of squares settles around J/2."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from engine.files import read
from engine.heuristics.degree import degree
from engine.linalg.threads import one_thread
from engine.model.allowance import Count
from engine.model.arrays import FloatArray, PlainFields, frozen
from engine.model.checks import positive, whole
from engine.model.errors import InputError
from engine.model.network import Network
from engine.model.settings import DYNAMICS, LARGEST, NOISE_CORRUPTED, PerNode, Settings
from engine.model.work.progress import Monitor, ProgressCallback
from engine.simulation import steppers
from engine.simulation.system import System

_MOST_STEPS = 10_000_000
_MOST_KEPT = 50_000_000  # stored deviations, of 8 bytes each
_STEPS_PER_TIME_CONSTANT = 4
_BATCHES = 20
_STUDENT_T = 2.093  # the 97.5% point of t with 19 degrees of freedom
_SHORTEST_BATCH = 10  # time constants; shorter batches are not independent
_IMPLICIT = (
    "The steps are implicit, as the network is too large or too stiff for exact ones. The "
    "steady-state variances are still exact, but motion faster than a step fades too slowly."
)


@dataclass(frozen=True, eq=False, kw_only=True)
class Simulation(PlainFields):
    """One run of the dynamics, from ψ = 0.

    Attributes:
        network: The network simulated: the largest component of the one given, or all of it.
        objective: J = tr Σ, from theory. The sum of squares settles around J/2.
        time_constant: 1/(2λ_min), the time scale on which the sum of squares settles.
        decay: With no noise and every node disturbed by 1, the root mean square of ψ at the first
            `keep` + 1 of `times`. It ends up falling like e^(−λt).
        step: The time from one sample to the next.
        sum_of_squares: Σᵢωᵢψᵢ² at each of `times`.
        deviations: ψ at the first `keep` + 1 of `times`: a row for each time, a column for each
            node.
        stopped: Whether the progress callback cut the run short.
    """

    network: Network
    mode: str
    leaders: tuple[str, ...]
    objective: float
    time_constant: float
    step: float
    sum_of_squares: FloatArray = field(repr=False)
    deviations: FloatArray = field(repr=False)
    decay: FloatArray = field(default_factory=lambda: np.zeros(0), repr=False)
    stopped: bool = False
    notices: tuple[str, ...] = ()

    @property
    def times(self) -> FloatArray:
        """The time of each sample: 0, and then the end of each step."""
        return self.step * np.arange(len(self.sum_of_squares), dtype=np.float64)

    @property
    def running_mean(self) -> FloatArray:
        """The mean sum of squares over the steps up to each of `times`."""
        totals = self.sum_of_squares.cumsum()
        totals[1:] /= np.arange(1, len(totals))
        return totals

    @property
    def mean(self) -> float:
        """The mean sum of squares over all the steps: an estimate of J/2."""
        return float(self.sum_of_squares[1:].mean())

    @property
    def mean_error(self) -> float:
        """Half-width of a 95% interval around `mean`, by batch means. Infinite for a short run."""
        samples = self.sum_of_squares[1:]
        if len(samples) // _BATCHES * self.step < _SHORTEST_BATCH * self.time_constant:
            return math.inf
        means = [batch.mean() for batch in np.array_split(samples, _BATCHES)]
        return float(_STUDENT_T * np.std(means, ddof=1) / math.sqrt(_BATCHES))


@one_thread()
def simulate(
    network: Any,
    leaders: Iterable[object],
    *,
    mode: str = NOISE_CORRUPTED,
    kappa: PerNode = "degree",
    importance: PerNode | None = None,
    important: Iterable[object] = (),
    components: str = LARGEST,
    leader_error: PerNode | None = None,
    step: float | None = None,
    steps: int = 4_000,
    keep: int = 100,
    seed: int = 0,
    progress: ProgressCallback | None = None,
) -> Simulation:
    """Simulate the noisy consensus dynamics dψ = −Mψ dt + dw with the given leaders.

    The run starts at ψ = 0, and the sum of the squared deviations settles around J/2. The options
    from `mode` to `leader_error` mean what they do in `select`.

    Args:
        network: A Network, or anything that `read` takes.
        leaders: The labels of the leaders.
        step: The time between samples. By default it is a quarter of the time constant with as many
            leaders chosen by degree, so that leader sets of one size are sampled at the same times.
        steps: How many steps to take.
        keep: For how many steps, from the start, to keep every node's deviation.
        seed: Seeds the noise. One seed gives each node the same noise, whoever leads.
        progress: Called with a `Progress`. Return True to stop, and keep the run so far.

    Returns:
        A Simulation. Its `mean` estimates `objective` / 2, within `mean_error` at 95% confidence.
        `times`, `sum_of_squares` and `deviations` hold the run itself, and `plot` draws it.

    Raises:
        InputError: The input cannot be used, or the network is too large.
        Stopped: `progress` stopped the work before the first step.

    Example:
        On a path of five led from the middle, J = 2 + 1 + 1 + 2.

        >>> import engine
        >>> run = engine.simulate(engine.generate("path:5"), ["3"], mode="noise-free")
        >>> round(run.objective / 2, 6)
        3.0
        >>> abs(run.mean - 3) < 0.5
        True
        >>> run.deviations.shape
        (101, 5)
    """
    settings, monitor = replace(Settings.among(locals()), model=DYNAMICS), Monitor(progress)
    system = System.of(read(network), leaders, settings, monitor)
    problem = system.problem
    step = None if step is None else positive(step, "step")
    steps, seed = whole(steps, "number of steps", 1, _MOST_STEPS), whole(seed, "seed", 0)
    keep = min(whole(keep, "number of steps to keep", 0), steps)
    if keep * problem.nodes > _MOST_KEPT:
        raise InputError(
            f"Keeping {keep:,} steps of {problem.nodes:,} nodes takes too much memory. "
            f"Keep at most {_MOST_KEPT // problem.nodes:,}."
        )

    objective = problem.importance.total(system.diagonal)
    if step is None:
        with_degree_leaders = replace(
            system, leaders=degree(problem, Count.of(problem, len(system.leaders))).leaders
        )
        step = 1 / (2 * with_degree_leaders.slowest_rate * _STEPS_PER_TIME_CONSTANT)
    exact = steppers.has_exact_steps(system)
    stepper = steppers.exact_steps if exact else steppers.implicit_steps
    squares, deviations, done = np.zeros(steps + 1), np.zeros((keep + 1, problem.nodes)), 0
    for block in stepper(system, step, seed):
        taken, kept = block[: steps - done], block[: max(keep - done, 0)]
        squares[done + 1 :][: len(taken)] = taken**2 @ problem.importance.values[system.moving]
        deviations[done + 1 :][: len(kept), system.moving] = kept
        done += len(taken)
        if done == steps or monitor.should_stop("Simulating", done / steps):
            break
    decay = steppers.decay(system, step, keep)
    return Simulation(
        network=problem.network,
        mode=problem.mode,
        leaders=system.labels,
        objective=objective,
        time_constant=1 / (2 * system.slowest_rate),
        step=step,
        sum_of_squares=frozen(squares[: done + 1]),
        deviations=frozen(deviations[: done + 1]),
        decay=frozen(decay),
        stopped=done < steps,
        notices=problem.notices if exact else (*problem.notices, _IMPLICIT),
    )
