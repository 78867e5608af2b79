"""Linearised ADMM for CR2: the objective with the simplices in one block, the cone in the other.

Z is the copy of Y in the simplex, X the copy in the cone, P the multiplier of Z = X, and ρ a
penalty for each entry. As X and P are complementary, the one matrix S = √ρ∘X − P/√ρ holds both.
An iteration is a map of the vector (S, the entries of Z that the objective sees, x), scaled so
that its length is the method's natural norm, and Anderson acceleration is applied to that map.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from engine.bounds.cr2.anderson import Anderson
from engine.bounds.cr2.relaxation import Point, Relaxation
from engine.bounds.cr2.start import Guess, guess_multiplier
from engine.linalg.projections import TrackedCone, capped_simplex, positive_root
from engine.model.arrays import FloatArray

_OVER_RELAXATION = 1.6
_PENALTY = 2.5
_RESCALE_FIRST, _RESCALE_EVERY = (5, 15), 40
_MAX_CAUTION = 1e6  # The largest factor by which steps are shortened after failures.


@dataclass(frozen=True, eq=False)
class _Iterate:
    """A vector `state` of the iteration, what it stands for, and where one plain step takes it.

    Attributes:
        guess, cone, multiplier: Z with x, then X, and P.
        image: The next state, without acceleration.
        change: image − state.
    """

    state: FloatArray
    guess: Guess
    cone: FloatArray
    multiplier: FloatArray
    image: FloatArray
    change: FloatArray
    residuals: tuple[float, float]


class Admm:
    """Takes ADMM steps. The caller decides when to ask for `lower` and `feasible`, and to stop."""

    _now: _Iterate

    def __init__(self, relaxation: Relaxation, start: Guess) -> None:
        self._relaxation, n = relaxation, relaxation.nodes
        identity = np.eye(n, dtype=np.bool_)
        self._movable = identity if relaxation.diagonal else ~identity
        self._coupling = np.abs(relaxation.laplacian) * self._movable
        self._seen = np.nonzero(np.triu(self._coupling))
        self._anderson = Anderson(n * n + len(self._seen[0]) + n)
        self._steps, self._caution = 0, 1.0
        self._prices = (0.0, 0.0)  # The multipliers of the two sums.
        self._rescale(start, start.matrix, guess_multiplier(relaxation, start))

    @property
    def residuals(self) -> tuple[float, float]:
        """‖Z − X‖, and the norm of what is left of the gradient after all the multipliers."""
        return self._now.residuals

    def lower(self) -> float:
        """A proved lower bound on the optimal tr M⁻¹."""
        n = self._relaxation.nodes
        root = positive_root(-self._now.state[: n * n].reshape(n, n))
        return self._relaxation.lower(self._now.guess.inverse, self._node_scale[:, None] * root)

    def feasible(self) -> Point:
        """A feasible point near the iterate."""
        return self._relaxation.feasible(self._now.cone, self._now.guess.shares)

    def step(self) -> None:
        """One iteration: the accelerated one if it is safe, and otherwise the plain one."""
        now = self._now
        self._steps += 1
        proposal = self._anderson.extrapolate(now.image, now.change)
        trial = None if proposal is None else self._try(proposal)
        if trial is None or trial.change @ trial.change > 4 * (now.change @ now.change):
            if proposal is not None:
                self._anderson.forget()
            trial = self._try(now.image)
        if trial is None:
            self._retreat()
            return
        self._now = trial
        if self._steps in _RESCALE_FIRST or self._steps % _RESCALE_EVERY == 0:
            self._caution = max(self._caution / 2, 1.0)
            self._rescale(trial.guess, trial.cone, trial.multiplier)

    def _retreat(self) -> None:
        """Go on with shorter steps, because the curvature grew faster than they allowed for."""
        self._caution = min(2 * self._caution, _MAX_CAUTION)
        self._rescale(self._now.guess, self._now.cone, self._now.multiplier)

    def _rescale(self, guess: Guess, cone: FloatArray, multiplier: FloatArray) -> None:
        """Fit the step lengths and the penalties to this point, and restart from it."""
        n, inverse = self._relaxation.nodes, guess.inverse
        square = inverse @ inverse.T
        # M is an M-matrix, so C ≥ 0, and the Hessian's absolute row sums cost two products. They
        # bound it from above; a gradient step stays stable down to half of that.
        sums = inverse @ (self._coupling + np.eye(n)) @ square
        sums = np.abs(sums + sums.T) * (self._caution / 2)
        curvature = self._coupling * sums
        self._share_ease = 1 / sums.diagonal()

        # ρ weighs P against the part of X that is free to move. It must be of the form ρᵢⱼ = rᵢrⱼ
        # for the nearest point of the cone to remain an eigenvalue problem.
        least = 1e-3 * float(np.vdot(np.abs(self._relaxation.laplacian), square)) / n
        size = max(float(np.linalg.norm(multiplier)) / np.sqrt(n), least)
        penalty = _PENALTY * size / max(float(np.linalg.norm(cone - cone.mean())), 0.1)
        own = np.maximum(multiplier.diagonal(), 0)
        relative = (own + 0.1 * max(own.mean(), least)) ** 0.35
        self._node_scale = penalty**0.25 * relative / relative.mean()
        self._scale = np.outer(self._node_scale, self._node_scale)
        self._penalty = self._scale**2
        self._stiffness = curvature + self._penalty
        self._ease = self._movable / self._stiffness
        self._units = np.sqrt(np.concatenate([2 * curvature[self._seen], sums.diagonal()]))

        self._cone = TrackedCone()
        self._anderson.forget()
        joint = self._scale * cone - multiplier / self._scale
        self._now = self._advance(self._pack(joint, guess.matrix, guess.shares), guess)

    def _pack(self, joint: FloatArray, matrix: FloatArray, shares: FloatArray) -> FloatArray:
        """The state vector: S = `joint`, then the entries of Z that matter and x, scaled."""
        seen = np.concatenate([matrix[self._seen], shares])
        return np.concatenate([joint.ravel(), seen * self._units])

    def _try(self, state: FloatArray) -> _Iterate | None:
        """The iterate at `state`, or None if the objective is undefined there, or far worse."""
        n, last = self._relaxation.nodes, self._now.guess
        seen = np.clip(state[n * n :] / self._units, 0, 1)
        matrix, shares = last.matrix.copy(), seen[-n:]
        matrix[self._seen] = matrix.T[self._seen] = seen[:-n]
        inverse = self._relaxation.inverse(matrix, shares)
        if inverse is None or not inverse.trace() < 1.5 * last.inverse.trace():
            return None
        return self._advance(state, Guess(matrix, shares, inverse))

    def _advance(self, state: FloatArray, guess: Guess) -> _Iterate:
        """Project on the cone, take a gradient step within the simplices, and update S."""
        relaxation, n = self._relaxation, self._relaxation.nodes
        joint = state[: n * n].reshape(n, n)
        root = self._cone.root(joint) / self._node_scale[:, None]
        cone = root @ root.T
        multiplier = self._penalty * cone - self._scale * joint

        # Off the edges there is no curvature, so the step is exact and the old Z drops out.
        square = guess.inverse @ guess.inverse.T
        descent = square * relaxation.laplacian + multiplier + self._penalty * (cone - guess.matrix)
        box, price = capped_simplex(
            guess.matrix + self._ease * descent, relaxation.total, self._ease, self._prices[0]
        )
        moved = guess.shares + self._share_ease * square.diagonal()
        shares, share_price = capped_simplex(
            moved, relaxation.count, self._share_ease, self._prices[1]
        )
        self._prices = (price, share_price)

        apart = box - cone
        image = self._pack(joint + _OVER_RELAXATION * self._scale * apart, box, shares)
        unbalanced = self._stiffness * (box - guess.matrix) + self._penalty * (guess.matrix - cone)
        dual = np.hypot(
            np.linalg.norm(unbalanced), np.linalg.norm((shares - guess.shares) / self._share_ease)
        )
        residuals = (float(np.linalg.norm(apart)), float(dual))
        return _Iterate(state, guess, cone, multiplier, image, image - state, residuals)
