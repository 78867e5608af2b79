"""Sensor localization: the leaders are the anchors, and the error has covariance σ²Σ."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from engine.files import read
from engine.linalg.threads import one_thread
from engine.model.arrays import FloatArray, PlainFields, frozen
from engine.model.checks import positive, whole
from engine.model.geometry import layout
from engine.model.network import Network
from engine.model.settings import LARGEST, NOISE_CORRUPTED, PerNode, Settings
from engine.model.wording import counted
from engine.model.work.progress import Monitor, ProgressCallback
from engine.simulation.system import System

CONFIDENCE = 0.95  # the probability that an estimate falls within its node's radius
_MOST_TRIALS = 10_000_000
_BLOCK = 200_000  # measurements drawn at once, in each coordinate


@dataclass(frozen=True, eq=False, kw_only=True)
class Localization(PlainFields):
    """Repeated surveys of a sensor network, beside the error that theory predicts.

    A survey draws one set of noisy measurements and estimates every position from them.

    Attributes:
        network: The network surveyed: the largest component of the one given.
        objective: J = tr Σ, from theory.
        noise: σ, in the units of the positions.
        positions: The true positions, n×2, in the order of `network.labels`.
        estimates: The positions as the first survey estimates them.
        radii: The radius of the circle about each true position that holds 95% of its estimates.
            The errors of the two coordinates are independent and equally large, so the error
            ellipses are circles.
        squared_errors: For each survey, the squared distances from estimate to truth, summed.
        coverage: The share of all the surveys' estimates that fell within their circles.
            Noise-free anchors, which cannot miss, are not counted.
        stopped: Whether the progress callback cut the surveys short.
    """

    network: Network
    mode: str
    leaders: tuple[str, ...]
    objective: float
    noise: float
    positions: FloatArray = field(repr=False)
    estimates: FloatArray = field(repr=False)
    radii: FloatArray = field(repr=False)
    squared_errors: FloatArray = field(repr=False)
    coverage: float
    stopped: bool = False
    notices: tuple[str, ...] = ()

    @property
    def predicted(self) -> float:
        """The expected summed squared error: σ²J for each of the two coordinates."""
        return 2 * self.noise**2 * self.objective

    @property
    def mean(self) -> float:
        """The mean of `squared_errors`: an estimate of `predicted`."""
        return float(self.squared_errors.mean())

    @property
    def mean_error(self) -> float:
        """Half-width of a 95% interval around `mean`, by Student's t. Infinite for one survey."""
        from scipy.special import stdtrit  # slow to import

        trials = len(self.squared_errors)
        if trials == 1:
            return math.inf
        spread = (self.squared_errors / self.predicted).std(ddof=1) * self.predicted
        return float(stdtrit(trials - 1, 0.975) * spread / math.sqrt(trials))


@one_thread()
def localize(
    network: Any,
    leaders: Iterable[object],
    *,
    mode: str = NOISE_CORRUPTED,
    kappa: PerNode = "degree",
    importance: PerNode | None = None,
    important: Iterable[object] = (),
    components: str = LARGEST,
    leader_error: PerNode | None = None,
    noise: float = 1.0,
    trials: int = 500,
    seed: int = 0,
    progress: ProgressCallback | None = None,
) -> Localization:
    """Estimate the nodes' positions from noisy measurements, with these leaders as anchors.

    Each edge measures the difference of its ends with variance σ²/w in each coordinate. An anchor
    measures its own position with variance σ²/κ or, if noise-free, knows it. The estimate is the
    best linear unbiased one. The options from `mode` to `leader_error` mean what they do in
    `select`; an importance weights each node's squared error.

    Args:
        network: A Network, or anything that `read` takes. If it has no positions, those of its
            layout are taken as the true ones.
        leaders: The labels of the anchors.
        noise: σ, in the units of the positions.
        trials: How many surveys to make. Each draws new measurements and estimates every position.
        seed: Seeds the noise. One seed gives each edge and each anchor the same errors, whoever
            else leads.
        progress: Called with a `Progress`. Return True to stop, and keep the surveys so far.

    Returns:
        A Localization. Its `mean` is the summed squared error, averaged over the surveys, and
        `predicted` is the theory's 2σ²J. `estimates` holds the first survey, which `plot` draws.

    Raises:
        InputError: The input cannot be used, or the network is too large.
        Stopped: `progress` stopped the work before the first survey.

    Example:
        On a path of five anchored in the middle, J = 2 + 1 + 1 + 2, so 2σ²J is 0.12.

        >>> import engine
        >>> path = engine.generate("path:5")
        >>> surveys = engine.localize(path, ["3"], mode="noise-free", noise=0.1)
        >>> round(surveys.predicted, 6)
        0.12
        >>> abs(surveys.mean - 0.12) < 0.02
        True
        >>> surveys.estimates.shape
        (5, 2)
    """
    settings, monitor = Settings.among(locals()), Monitor(progress)
    system = System.of(read(network), leaders, settings, monitor)
    solved, noise = system.problem.network, positive(noise, "noise σ")
    trials = whole(trials, "number of trials", 1, _MOST_TRIALS)
    rng = np.random.default_rng(whole(seed, "seed", 0))

    diagonal = system.diagonal
    radii = noise * np.sqrt(-2 * math.log(1 - CONFIDENCE) * diagonal)
    monitor.checkpoint("Placing the nodes", 0)
    positions = layout.positions(solved)
    estimates, totals = positions.copy(), np.zeros(trials)
    block, done, inside = max(_BLOCK // system.noise_matrix.shape[1], 1), 0, 0
    while done < trials and not (done and monitor.should_stop("Measuring", done / trials)):
        errors = noise * _errors(system, min(block, trials - done), rng)
        if not done:
            estimates[system.moving] += errors[0].T
        squares = (errors**2).sum(axis=1)
        totals[done : done + block] = squares @ system.problem.importance.values[system.moving]
        inside += int((squares <= radii[system.moving] ** 2).sum())
        done += len(errors)
    return Localization(
        network=solved,
        mode=system.problem.mode,
        leaders=system.labels,
        objective=system.problem.importance.total(diagonal),
        noise=noise,
        positions=frozen(positions),
        estimates=frozen(estimates),
        radii=frozen(radii),
        squared_errors=frozen(totals[:done]),
        coverage=inside / (done * len(system.moving)),
        stopped=done < trials,
        notices=(*system.problem.notices, *_position_notices(solved)),
    )


def _errors(system: System, trials: int, rng: np.random.Generator) -> FloatArray:
    """Estimate minus truth for σ = 1, by trial, coordinate and moving node.

    Scaled to unit variance, the measurements are y = Eᵀp + ξ, and least squares gives
    M⁻¹Ey = p + M⁻¹Eξ. Solving for the last term alone keeps its digits however large p is.
    """
    draws = rng.standard_normal((2 * trials, system.noise_matrix.shape[1]))
    return system.solver()(np.asarray(system.noise_matrix @ draws.T).T).reshape(trials, 2, -1)


def _position_notices(network: Network) -> tuple[str, ...]:
    if network.positions is None:
        return ("The network has no positions, so its layout stands in for the true ones.",)
    if missing := int(np.isnan(network.positions[:, 0]).sum()):
        return (f"The layout stands in for the missing position of {counted(missing, 'node')}.",)
    return ()


def noise_unit(network: Network, positions: FloatArray) -> float:
    """The σ at which an edge of median weight has a standard error of the median edge length."""
    links = network.weights.tocoo()
    lengths = np.linalg.norm(positions[links.row] - positions[links.col], axis=1)
    length = np.median(lengths[lengths > 0]) if lengths.any() else 1.0
    return float(length * np.sqrt(np.median(links.data)))
