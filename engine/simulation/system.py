"""The sparse matrix M of one leader set, which the dynamics and localization both solve with."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from scipy import sparse

from engine.linalg.backends import fronts_of
from engine.linalg.modes import largest_eigenpair
from engine.linalg.sparse.factor import Factor
from engine.linalg.sparse.fronts import Fronts
from engine.model.arrays import FloatArray, IntArray
from engine.model.errors import InputError
from engine.model.network import Network, component_of, listed
from engine.model.posing.leaders import checked_leaders
from engine.model.posing.pose import pose
from engine.model.problem import Problem
from engine.model.settings import NOISE_FREE, Settings
from engine.model.work.progress import Monitor

MAX_NODES = 25_000  # A run takes thousands of steps or surveys, and a sparse solve for each.
# Beyond this, the rounding error in the noise is larger than the noise.
_MOST_VARIANCE_TIMES_DEGREE = 1e20


@dataclass(frozen=True, eq=False)
class System:
    """M = L + diag(κ∘x), or L_f for noise-free leaders, so that Σ = M⁻¹ on the moving nodes."""

    problem: Problem
    leaders: tuple[int, ...]
    fronts: Fronts
    report: Callable[[float], None]

    @staticmethod
    def of(
        network: Network, leaders: Iterable[object], settings: Settings, monitor: Monitor
    ) -> System:
        """Build the system for a user's leaders and settings, or raise an InputError."""
        problem = pose(network, settings, leaders := listed(leaders))
        if problem.nodes > MAX_NODES:
            raise InputError(
                f"Simulation and localization take at most {MAX_NODES:,} nodes, and this network "
                f"has {problem.nodes:,}. Use a part of it, or a coarser version."
            )
        nodes = checked_leaders(problem, leaders)
        if problem.mode == NOISE_FREE and len(nodes) == problem.nodes:
            raise InputError(
                "Every node is a noise-free leader, so nothing drifts, and there is no follower to "
                "simulate or localize. Take fewer leaders, or noise-corrupted ones."
            )
        if len(np.unique(component_of(problem.network)[list(nodes)])) < problem.network.components:
            raise InputError(
                "A component with no leader drifts without end, so it cannot be simulated or "
                "localized. Give each a leader, or solve the largest component alone."
            )
        report = partial(monitor.checkpoint, "Finding the variances")
        return System(problem, nodes, fronts_of(problem.network, report), report)

    @property
    def labels(self) -> tuple[str, ...]:
        """The leaders' labels."""
        return tuple(self.problem.network.labels[node] for node in self.leaders)

    @cached_property
    def moving(self) -> IntArray:
        """The nodes that noise moves, which index M: all but the noise-free leaders."""
        fixed = self.leaders if self.problem.mode == NOISE_FREE else ()
        return np.delete(np.arange(self.problem.nodes), list(fixed))

    @cached_property
    def noise_matrix(self) -> sparse.csr_array[np.float64]:
        """E with EEᵀ = M: a column √w(eᵢ − eⱼ) for each edge, then √(κᵢxᵢ)eᵢ for each node.

        The columns do not depend on who leads, so one draw ξ is the same noise Eξ for any leaders.
        """
        nodes, links = self.problem.nodes, sparse.triu(self.problem.network.weights, format="coo")
        edges, strengths = np.arange(links.nnz), np.sqrt(links.data)
        rows = np.concatenate([links.row, links.col, np.arange(nodes)])
        columns = np.concatenate([edges, edges, links.nnz + np.arange(nodes)])
        values = np.concatenate([strengths, -strengths, np.sqrt(self._gains)])
        return sparse.csr_array((values, (rows, columns)))[self.moving]

    @cached_property
    def matrix(self) -> sparse.csr_array[np.float64]:
        """M, with a row and a column for each moving node."""
        whole = self.problem.network.laplacian + sparse.diags_array(self._gains)
        return sparse.csr_array(whole)[self.moving][:, self.moving]

    def solver(self, shift: float = 0.0) -> Callable[[FloatArray], FloatArray]:
        """A function that applies (M + shift·I)⁻¹ to each row of an array over `moving`."""
        factor, nodes = self._factored(shift) if shift else self._factor, self.problem.nodes

        def solve(rows: FloatArray) -> FloatArray:
            if len(self.moving) == nodes:
                return factor.solve(rows)
            padded = np.zeros((len(rows), nodes))
            padded[:, self.moving] = rows
            return factor.solve(padded)[:, self.moving]

        return solve

    @property
    def diagonal(self) -> FloatArray:
        """Σᵢᵢ for every node."""
        if (
            self._factor.diagonal.max() * self.problem.network.degrees.max()
            > _MOST_VARIANCE_TIMES_DEGREE
        ):
            raise InputError(
                "The weights and gains differ by too many powers of ten to simulate or localize in "
                "floating point. Raise the weakest of them, or ignore the weights."
            )
        return self._factor.diagonal

    @cached_property
    def slowest_rate(self) -> float:
        """The smallest eigenvalue of M: the rate at which the slowest mode decays."""
        return 1 / largest_eigenpair(self.solver(), len(self.moving))[0]

    @cached_property
    def _factor(self) -> Factor:
        return self._factored(0.0)

    def _factored(self, shift: float) -> Factor:
        fixed = self.leaders if self.problem.mode == NOISE_FREE else ()
        return Factor(self.fronts, self._gains + shift, fixed, self.report)

    @cached_property
    def _gains(self) -> FloatArray:
        """κᵢ at each noise-corrupted leader, and 0 at every other node."""
        gains, leaders = np.zeros(self.problem.nodes), list(self.leaders)
        if self.problem.mode != NOISE_FREE:
            gains[leaders] = 1 / self.problem.softness[leaders]
        return gains
