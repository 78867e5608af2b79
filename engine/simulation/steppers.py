"""Two ways to advance dψ = −Mψ dt + dw by a step h. Both keep the steady state Σ/2 exactly.

Each starts at ψ = 0 and yields the moving nodes' deviations, in blocks with a row a step. The
noise is drawn for every node and edge, whoever leads, so a seed means the same to all leader sets.
"""

from collections.abc import Iterator

import numpy as np
from scipy import linalg

from engine.model.arrays import FloatArray
from engine.simulation.system import System

EXACT_NODES = 1_500
_MOST_CONDITION_NUMBER = 1e11  # Beyond it, a dense eigensolver gets under five digits of λ_min.
_BLOCK = 64  # steps yielded at once
_QUADRATURE_POINTS = 30


def has_exact_steps(system: System) -> bool:
    """Whether the eigenbasis of M is affordable and accurate."""
    spread = 2 * system.matrix.diagonal().max() / system.slowest_rate
    return system.problem.nodes <= EXACT_NODES and bool(spread < _MOST_CONDITION_NUMBER)


def exact_steps(system: System, step: float, seed: int) -> Iterator[FloatArray]:
    """Take exact steps in the eigenbasis of M: a ← e^{−λh} a + √((1 − e^{−2λh}) / 2λ) ξ."""
    rates, basis = linalg.eigh(system.matrix.toarray(), driver="evd")
    decay, spread = np.exp(-rates * step), np.sqrt(-np.expm1(-2 * rates * step) / (2 * rates))
    state = np.zeros(len(rates))
    for noise in _node_noise(system, seed):
        block = noise @ basis * spread
        for row in block:
            row += decay * state
            state = row
        yield block @ basis.T


def implicit_steps(system: System, step: float, seed: int) -> Iterator[FloatArray]:
    """ψ ← A(ψ + √h ξ + h Eη/√2), with A = (I + hM)⁻¹ and EEᵀ = M: one sparse solve a step.

    Implicit Euler alone damps the fast modes too much. The term in η gives back what they lose,
    since A(Σ/2 + hI + h²M/2)A = Σ/2. A mode decays by 1/(1 + λh) in place of e^{−λh}.
    """
    size = len(system.moving)
    solve = system.solver(1 / step)
    noise_matrix, rng = system.noise_matrix * (step / np.sqrt(2)), np.random.default_rng([seed, 1])
    state = np.zeros(size)
    for noise in _node_noise(system, seed):
        block = np.sqrt(step) * noise
        for row in block:
            pushed = state + row + noise_matrix @ rng.standard_normal(noise_matrix.shape[1])
            row[:] = state = solve(pushed[None] / step)[0]
        yield block


def decay(system: System, step: float, steps: int) -> FloatArray:
    """The root mean square of e^{−Mt}1 over all the nodes, at time 0 and after each step.

    Its square is a sum of exponentials, found by Gauss quadrature from a few Lanczos steps with Σ.
    """
    size, solve = len(system.moving), system.solver()
    basis, images = np.full((1, size), size**-0.5), np.zeros((0, size))
    while len(images) < min(size, _QUADRATURE_POINTS):
        images = np.vstack([images, solve(basis[-1:])])
        rest = images[-1] - (basis @ images[-1]) @ basis
        rest -= (basis @ rest) @ basis
        if (length := np.linalg.norm(rest)) < 1e-12 * np.linalg.norm(images[-1]):
            break
        basis = np.vstack([basis, rest / length])
    times, vectors = np.linalg.eigh(images @ basis[: len(images)].T)
    rates = 1 / np.maximum(times, 1e-16 * times[-1])
    squares = np.exp(-2 * step * np.outer(np.arange(steps + 1), rates)) @ vectors[0] ** 2
    return np.asarray(np.sqrt(squares * size / system.problem.nodes))


def _node_noise(system: System, seed: int) -> Iterator[FloatArray]:
    """Endless blocks of standard normal draws: a row for each step, a column a moving node."""
    rng = np.random.default_rng([seed, 0])
    while True:
        yield rng.standard_normal((_BLOCK, system.problem.nodes)).take(system.moving, axis=1)
