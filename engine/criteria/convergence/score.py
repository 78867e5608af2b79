"""The time constant 1/λ, the largest eigenvalue of Ω^½ΣΩ^½, and what each move does to it."""

from collections.abc import Callable
from functools import partial
from operator import attrgetter

import numpy as np

from engine.linalg.algebra import Algebra
from engine.linalg.grounded import covariance
from engine.linalg.modes import largest_eigenpair
from engine.linalg.state import LeaderState
from engine.model.arrays import FloatArray, strips
from engine.model.choice import Score
from engine.model.work import costs

WHOLE_UP_TO = 400  # nodes, for every eigenpair
_MOST_ROWS, _MOST_ENTRIES, _MOST_STEPS = 1_200, 1e8, 12  # of the basis for the losses
_GAIN_MODES = 24
_USUAL_PRODUCTS = 40
_REMEMBERED = 256
_ROUGH = "On so large a network, the {} are estimated from the slowest modes. The rate is exact."


class RateScorer:
    """Scores sets of leaders by convergence, as `Algebra` does by variance."""

    def __init__(self, algebra: Algebra) -> None:
        self._algebra, self._nodes = algebra, algebra.problem.nodes
        self._meter, self._importance = algebra.monitor.meter, algebra.problem.importance
        self._known: dict[frozenset[int], tuple[float, float]] = {}

    def exact_objective(self, leaders: tuple[int, ...]) -> float:
        """1/λ to well within a tie."""
        return self.objective(leaders, exact=True)

    def objective(self, leaders: tuple[int, ...], exact: bool = False) -> float:
        """1/λ, to the digits that are reported."""
        if self._nodes <= WHOLE_UP_TO:
            self._meter.add(costs.eigenpairs(self._nodes) / 2)
            return max(float(np.linalg.eigvalsh(self._sigma(leaders))[-1]), 0)
        known = self._known.get(frozenset(leaders))
        return (
            self._confirmed(leaders, exact)[1]
            if known is None or (exact and known[1])
            else known[0]
        )

    def score(self, leaders: tuple[int, ...], exact: bool = False) -> Score:
        algebra, importance, whole = self._algebra, self._importance, self._nodes <= WHOLE_UP_TO
        if whole:
            state, _, rounding = algebra.confirmed(leaders, attrgetter("objective"), True)
        else:
            state, objective, rounding, mode = self._confirmed(leaders, exact)
        notices: tuple[str, ...] = ()
        influence, conductance = np.zeros((0, self._nodes)), np.zeros(0)
        if (in_time := algebra.may_find_losses(state)) and len(leaders) > 1:
            influence, _, conductance, _ = state.removal()
            influence = importance.rooted(influence)
        if whole:
            values, vectors = _eigenpairs(self._sigma(leaders))
            objective, mode = max(float(values[0]), 0), _from_even_start(values, vectors)
            losses = _losses(values, influence @ vectors.T, influence, conductance)
        else:
            times = partial(self._times, state)
            values, vectors, losses, converged = _krylov(
                times, mode, influence, conductance, self._has_time
            )
            notices = (
                _ROUGH.format("steps and gains" if converged else "steps, gains and losses"),
            )
        losses = losses if in_time else np.full(len(leaders), np.nan)
        losses = np.maximum(losses, objective) if len(leaders) > 1 else np.array([np.inf])
        images = vectors * values[:, None]
        if not importance.is_even:  # The modes are then known only where they count.
            images, mode = (
                state.times_sigma(importance.rooted(vectors)),
                state.times_sigma(importance.rooted(mode[None]))[0].clip(0),
            )
        gains, mode = _gains(state, values, images), mode / (mode.max() or 1)
        return Score(objective, state.variances(), gains, losses, 0.0, mode, notices, rounding)

    def _times(self, state: LeaderState, rows: FloatArray) -> FloatArray:
        """Ω^½ΣΩ^½ times each row."""
        return self._importance.rooted(state.times_sigma(self._importance.rooted(rows)))

    def _has_time(self, products: int) -> bool:
        return self._algebra.monitor.may_begin(2 * products * self._algebra.product_work)

    def _sigma(self, leaders: tuple[int, ...]) -> FloatArray:
        sigma = covariance(self._algebra.weights, self._algebra.problem.softness, leaders)
        return self._importance.rooted(self._importance.rooted(sigma).T)

    def _confirmed(
        self, leaders: tuple[int, ...], exact: bool
    ) -> tuple[LeaderState, float, float, FloatArray]:
        """The state, 1/λ, the most that rounding can have changed it, and the slowest mode."""
        modes = []

        def time_constant(state: LeaderState) -> float:
            self._meter.add(_USUAL_PRODUCTS * self._algebra.kernel.solve_work)
            value, mode = largest_eigenpair(partial(self._times, state), self._nodes)
            modes.append(mode)
            return value

        state, value, rounding = self._algebra.confirmed(leaders, time_constant, exact)
        if len(self._known) > _REMEMBERED:
            del self._known[next(iter(self._known))]
        self._known[frozenset(leaders)] = value, rounding
        return state, value, rounding, modes[-1]


def _eigenpairs(matrix: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The eigenvalues from the largest down, and their eigenvectors as rows."""
    values, vectors = np.linalg.eigh(matrix)
    return np.array(values[::-1], dtype=np.float64), np.array(vectors.T[::-1], dtype=np.float64)


def _from_even_start(values: FloatArray, vectors: FloatArray) -> FloatArray:
    """The projection of the all-ones vector on the slowest modes, so that all tied modes show."""
    tied = vectors[values >= values[0] - 1e-9 * abs(values[0])]
    return np.asarray(np.abs(tied.sum(axis=1) @ tied))


def _krylov(
    times: Callable[[FloatArray], FloatArray],
    mode: FloatArray,
    influence: FloatArray,
    conductance: FloatArray,
    has_time: Callable[[int], bool],
) -> tuple[FloatArray, FloatArray, FloatArray, bool]:
    """Approximate the slow modes in a block Krylov space grown from the leaders' influence.

    Returns the Ritz values, their vectors, 1/λ after the loss of each leader, and whether those
    losses converged.
    """
    nodes = len(mode)
    room = int(min(_MOST_ROWS, _MOST_ENTRIES / nodes))
    lots = np.random.default_rng(0).standard_normal((max(6 - len(influence), 0), nodes))
    block = np.vstack([mode, influence[: room // 3], lots])
    basis, matrix, losses = np.zeros((0, nodes)), np.zeros((0, 0)), np.zeros(len(influence))
    for step in range(_MOST_STEPS):
        block /= np.maximum(np.linalg.norm(block, axis=1, keepdims=True), 1e-300)
        for _ in range(2):
            block -= (block @ basis.T) @ basis
            sizes, mix = _eigenpairs(block @ block.T)
            block = (mix[sizes > 1e-12] / np.sqrt(sizes[sizes > 1e-12, None])) @ block
        basis, block = np.vstack([basis, block]), times(block) if len(block) else block
        matrix = np.vstack([np.pad(matrix, [(0, 0), (0, len(block))]), block @ basis.T])
        values, mix = _eigenpairs(matrix)
        before, losses = (
            losses,
            _losses(values, influence @ basis.T @ mix.T, influence, conductance),
        )
        converged = bool(np.allclose(before, losses, rtol=1e-7, atol=0))
        if (converged and step > 2) or not len(block) or len(basis) + len(block) > room:
            break
        if not has_time(len(block)):
            break
    return values[:_GAIN_MODES], mix[:_GAIN_MODES] @ basis, losses, converged


def _losses(
    values: FloatArray, along: FloatArray, influence: FloatArray, conductance: FloatArray
) -> FloatArray:
    """The largest eigenvalue of Σ + hhᵀ/b for each leader, given h `along` the eigenvectors."""
    reach = np.einsum("an,an->a", influence, influence)
    low = np.full(len(reach), values[0])
    return secular_root(values, along**2, reach, -conductance, low, low + reach / conductance)


def _gains(state: LeaderState, values: FloatArray, images: FloatArray) -> FloatArray:
    """How far the largest eigenvalue falls in Σ − σσᵀ/(sᵢ + Σᵢᵢ), with σ the column of node i.

    `images` has the part of each σ along each eigenvector.
    """
    gains, pivots = np.zeros(images.shape[1]), state.softness + state.diagonal
    for at in strips(*images.shape):
        parts, ones = images[:, at].T ** 2, np.ones(len(pivots[at]))
        low, high = values[:2][-1] * ones, values[0] * ones
        gains[at] = high - secular_root(
            values, parts, state.square_diagonal[at], pivots[at], low, high
        )
    gains[list(state.leaders)] = 0
    return np.where(gains > 1e-12 * values[0], gains, 0)


def secular_root(
    poles: FloatArray,
    parts: FloatArray,
    totals: FloatArray,
    constants: FloatArray,
    low: FloatArray,
    high: FloatArray,
) -> FloatArray:
    """For each row, the zero of constant + Σ part/(t − pole). The rest of its total has pole 0."""
    rests = np.maximum(totals - parts.sum(axis=1), 0)
    with np.errstate(all="ignore"):
        for _ in range(50):
            middle = (low + high) / 2
            above = constants + (parts / (middle[:, None] - poles)).sum(axis=1) + rests / middle > 0
            low, high = np.where(above, middle, low), np.where(above, high, middle)
    return high
