"""Gives the state of a set of leaders by the fast or the careful formulas, and counts the work.

The fast formulas (`BorderedState`) subtract from R, and lose digits where tr R is far above J. The
careful ones (`DirectState`, `FactoredState`) invert or factor the grounded Laplacian afresh.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property, partial
from operator import attrgetter

import numpy as np

from engine.linalg.backends import MOST_DENSE, kernel_of
from engine.linalg.bordered import BorderedState
from engine.linalg.dense import DenseKernel
from engine.linalg.direct import DirectState
from engine.linalg.grounded import grounded_inverse
from engine.linalg.sketch.kernel import SketchedKernel
from engine.linalg.sketch.solver import uneven_weights_error
from engine.linalg.sketch.state import SHORTLIST, SketchedState, most_promising
from engine.linalg.sparse.factor import Factor
from engine.linalg.sparse.kernel import SparseKernel
from engine.linalg.sparse.state import MOST_UPDATES, FactoredState
from engine.linalg.sparse.worst_loss import LossBounds, narrowed
from engine.linalg.state import LeaderState
from engine.model.arrays import EPSILON, FloatArray
from engine.model.choice import TIE, Score
from engine.model.errors import InputError
from engine.model.problem import Problem
from engine.model.work import costs
from engine.model.work.progress import Monitor

_CONFIRM_UP_TO = 300  # nodes, up to which a direct inverse takes only a few milliseconds
_CAREFUL_WORK = 1.6  # the most work for a careful state that is still bearable at every move
_TRUSTED_ERROR = 1e-7  # the most that `Algebra._rounding` may be, relative to J, in a fast state
_EXACT_ERROR = TIE / 10  # the limit on that error where J decides a proof, a tie or a target
_CHEAP_CARE = 0.25  # A careful state that costs less scores the leaders that are reported.
_NARROWED_FROM = 64  # leaders; with fewer, finding only the worst loss saves no solves
_MOST_REMEMBERED = 256  # values of J
_MOST_ENTRIES = 10**8  # nodes × leaders; a state holds about six such arrays


def most_leaders(nodes: int) -> int:
    """The most leaders whose columns of R and Q fit in memory."""
    return nodes if nodes <= MOST_DENSE else _MOST_ENTRIES // nodes


def check_memory(nodes: int, count: int) -> None:
    """Refuse a number of leaders whose columns would not fit in memory."""
    if count > most_leaders(nodes):
        raise InputError(
            f"{count:,} leaders among {nodes:,} nodes need too much memory. Choose at most "
            f"{most_leaders(nodes):,}, or use a coarser network."
        )


class Algebra:
    """Gives the state of any set of leaders of one problem, and counts its cost on the meter."""

    def __init__(self, problem: Problem, monitor: Monitor) -> None:
        self.problem, self.monitor = problem, monitor
        self._objectives: dict[frozenset[int], float] = {}
        self._last_factored: FactoredState | None = None
        self._checkpoint = partial(monitor.checkpoint, "Solving with the Laplacian")
        kernel = kernel_of(problem.network, problem.settings.seed, monitor, problem.importance)
        self.kernel = kernel.watched(
            partial(self._checkpoint, slow=isinstance(kernel, SketchedKernel))
        )
        # The fast formulas subtract terms as large as (tr R)², then divide by a resistance,
        # which can be as small as 1/degree.
        largest = (
            problem.network.degrees.max()
            * self.kernel.extent
            * self.kernel.mean_diagonal
            * problem.nodes
        )
        self._rounding = EPSILON * float(largest + self.kernel.mass * problem.softness.max())

    @property
    def estimated(self) -> bool:
        """Whether J rests on an estimate of tr R. If so, nothing can be proved."""
        return isinstance(self.kernel, SketchedKernel)

    def single_objectives(self) -> FloatArray:
        """J with each node as the only leader: tr R + n (sᵢ + Rᵢᵢ).

        Where Rᵢᵢ is an estimate, the most promising free nodes get their true J, and the rest ∞.
        """
        softness, diagonal = self.problem.softness, self.kernel.diagonal
        if isinstance(self.kernel, SketchedKernel):
            nodes = most_promising(softness + diagonal, self.problem.free)
            diagonal = np.full_like(diagonal, np.inf)
            diagonal[nodes] = np.array(self.kernel.columns(nodes.tolist()))[:, nodes].diagonal()
        return self.kernel.trace + self.kernel.mass * (softness + diagonal)

    def state_work(self, count: int) -> float:
        """The work of one state with its exchanges, and of the columns of one new leader."""
        return min(self._bordered_work(count), self._factored_work(count))

    def scoring_work(self, count: int) -> float:
        """The work of one state when there is no time to find J after each leader's loss."""
        return min(self.state_work(count), math.inf if self.estimated else self._careful_work)

    @property
    def care_is_cheap(self) -> bool:
        """Whether a careful state costs so little that it is always worth its extra digits."""
        return self._careful_work <= _CHEAP_CARE

    @property
    def product_work(self) -> float:
        """The work of multiplying one vector by R."""
        return self.kernel.solve_work or costs.dense_product(self.problem.nodes)

    def joining_work(self, count: int) -> float:
        """The work of adding one leader to a state that has `count` leaders."""
        return min(self._joining_work(count), self._updating_work)

    def modes_work(self, count: int) -> float:
        """The work of finding `count` slow modes."""
        solve = self.product_work
        return costs.modes(self.problem.nodes, count, solve if self.estimated else solve / 3)

    def greedy_work(self, count: int) -> float:
        """About what it costs to choose `count` leaders one at a time, and to score them."""
        return count * self.joining_work(count // 2) + 2 * self.state_work(count)

    def state(self, leaders: tuple[int, ...]) -> LeaderState:
        """The state of these leaders, by the fast formulas unless they would cancel."""
        check_memory(self.problem.nodes, len(leaders))
        self.monitor.meter.add(self.state_work(len(leaders)))
        bordered = self._bordered_work(len(leaders)) + self._columns_work(leaders)
        if self._factored_work(len(leaders)) < bordered:
            return self.careful(leaders)
        with suppress(np.linalg.LinAlgError):
            state = BorderedState.of(self.kernel, self.problem.softness, leaders)
            if isinstance(self.kernel, SketchedKernel):
                state = SketchedState.estimated(state, self.kernel)
            if self._usable(state):
                return self._remembered(state)
        return self.careful(leaders)

    def objective(self, leaders: tuple[int, ...]) -> float:
        """J of these leaders. A set that was met lately is answered from memory."""
        known = self._objectives.get(frozenset(leaders))
        return self.state(leaders).objective if known is None else known

    def _remembered(self, state: LeaderState) -> LeaderState:
        """Remember the state's J for `objective`, and return the state."""
        if len(self._objectives) > _MOST_REMEMBERED:
            del self._objectives[next(iter(self._objectives))]
        self._objectives[frozenset(state.leaders)] = state.objective
        return state

    def joined(self, state: LeaderState, node: int) -> LeaderState:
        """The state after `node` joins the leaders: by an update if that is accurate, or afresh."""
        leaders = (*state.leaders, node)
        check_memory(self.problem.nodes, len(leaders))
        if not state.careful and self._updating_work < self._joining_work(len(leaders)):
            return self.careful(leaders)
        with np.errstate(divide="ignore", invalid="ignore"):
            grown = state.joined(node)
        usable = grown is not None and self._usable(grown)
        return self._remembered(grown if grown and usable else self.careful(leaders))

    def confirmed(
        self,
        leaders: tuple[int, ...],
        value_of: Callable[[LeaderState], float],
        exact: bool,
        loss_bounds: LossBounds | None = None,
    ) -> tuple[LeaderState, float, float]:
        """A state that is accurate enough to report, its objective, and that value's error.

        The objective is `value_of(state)`. The error is how far rounding can have moved it, and is
        given as 0 where it is far below the tolerance for ties, which `exact` guarantees. Pass
        `loss_bounds` if the objective is the highest value after the loss of one leader.
        """
        nodes, count = self.problem.nodes, len(leaders)
        usual = self.state_work(count) + self._columns_work(leaders)
        many = count > most_leaders(nodes) or self._careful_work < usual
        if self.estimated or not (nodes <= _CONFIRM_UP_TO or many):
            value = value_of(state := self.narrowed_if_late(self.state(leaders), loss_bounds))
            if self.estimated or state.careful or self._rounding < _EXACT_ERROR * value:
                return state, value, 0.0
            if not exact and self._rounding < _TRUSTED_ERROR * value:
                return state, value, self._rounding
        state = self.narrowed_if_late(self.careful(leaders), loss_bounds)
        return state, value_of(state), 0.0

    def narrowed_if_late(self, state: LeaderState, loss_bounds: LossBounds | None) -> LeaderState:
        """The state, narrowed to its worst few losses if there is no time to find them all."""
        if loss_bounds is None or not isinstance(state, FactoredState):
            return state
        if len(state.leaders) <= _NARROWED_FROM or self.may_find_losses(state):
            return state
        return narrowed(state, loss_bounds)

    def confirmed_objective(self, leaders: tuple[int, ...], exact: bool = True) -> float:
        """J, accurate to well within a tie if `exact`, and otherwise to the digits reported."""
        return self.confirmed(leaders, attrgetter("objective"), exact)[1]

    def score(self, leaders: tuple[int, ...], exact: bool = False) -> Score:
        """J of these leaders, with each node's variance and gain, and J after each loss."""
        state, objective, rounding = self.confirmed(leaders, attrgetter("objective"), exact)
        gains, error = np.maximum(state.gains(), 0), self.kernel.trace_error
        losses = state.losses() if self.may_find_losses(state) else np.full(len(leaders), np.nan)
        return Score(objective, state.variances(), gains, losses, error, rounding=rounding)

    def may_find_losses(self, state: LeaderState) -> bool:
        """Whether there is time to find J after the loss of each leader.

        That is free, except in a `FactoredState`, which needs two solves for each leader.
        """
        solves = 2 * len(state.leaders) * isinstance(state, FactoredState)
        return len(state.leaders) == 1 or self.monitor.may_begin(solves * self.kernel.solve_work)

    def gain_error(self, state: LeaderState) -> float:
        """A bound on the rounding error in J − gain, for any one of the state's gains."""
        if state.careful:
            return 1e3 * self.problem.nodes * EPSILON * state.objective
        return 100 * self._rounding + 1e3 * EPSILON * state.objective

    def shifted_inverse(
        self, shift: float
    ) -> tuple[FloatArray, Callable[[FloatArray], FloatArray]]:
        """The diagonal of G = (L + shift·Ω)⁻¹, and a function that multiplies rows by G.

        Both are found without subtraction, so no digits cancel.
        """
        ground = shift * self.problem.importance.values
        self.monitor.meter.add(self._careful_work)
        if isinstance(self.kernel, SparseKernel):
            factor = Factor(self.kernel.fronts, ground, [], self._checkpoint)
            return factor.diagonal, factor.solve
        inverse = grounded_inverse(self.weights, ground, self._checkpoint)
        return inverse.diagonal(), lambda rows: rows @ inverse

    @cached_property
    def pseudoinverse(self) -> FloatArray:
        """R as a dense n×n matrix, for the methods that need all of it."""
        if isinstance(self.kernel, DenseKernel):
            return self.kernel.matrix
        return DenseKernel(self.problem.network, self.monitor, self.problem.importance).matrix

    @cached_property
    def weights(self) -> FloatArray:
        return self.problem.network.weights.toarray()

    @property
    def _careful_work(self) -> float:
        """The work of one careful state: a sparse factorization or a dense inverse."""
        if isinstance(self.kernel, SparseKernel):
            return self.kernel.fronts.work
        return costs.inverse(self.problem.nodes)

    def _bordered_work(self, count: int) -> float:
        """The work of one `BorderedState` of `count` leaders, with its exchanges."""
        solves = 2 + SHORTLIST // 2 * self.estimated
        return costs.state(self.problem.nodes, count) + solves * self.kernel.solve_work

    def _columns_work(self, leaders: tuple[int, ...]) -> float:
        """The work of solving for the leaders' columns that the kernel has not cached.

        Greedy leaves its picks in the cache, but other leaders need solves. The cache depends on
        earlier calls, so this work counts only under a time limit or a stop, where the result
        depends on the clock anyway.
        """
        if not (self.monitor.limited or self.monitor.cancelled) or self.estimated:
            return 0.0
        return self.kernel.unsolved(leaders) * self.kernel.solve_work

    def _factored_work(self, count: int) -> float:
        """The work of one `FactoredState` with its exchanges, which is only linear in `count`."""
        if not isinstance(self.kernel, SparseKernel):
            return math.inf
        nodes, solve = self.problem.nodes, self.kernel.solve_work
        return self._careful_work + costs.own_exchanges(nodes, count, solve)

    def _joining_work(self, columns: int) -> float:
        """The work of adding one leader by an update that reads `columns` stored columns."""
        solves = 2 + SHORTLIST * self.estimated
        return costs.joining(self.problem.nodes, columns) + solves * self.kernel.solve_work

    @property
    def _updating_work(self) -> float:
        """The work of adding one leader to a `FactoredState`, with its share of refactoring."""
        if not isinstance(self.kernel, SparseKernel):
            return math.inf
        return self._joining_work(MOST_UPDATES) + self._careful_work / MOST_UPDATES

    def careful(self, leaders: tuple[int, ...]) -> LeaderState:
        """The state of these leaders from a new inverse or sparse factor, in which nothing cancels.

        Its memory does not grow with the number of leaders.
        """
        if self.estimated and not self.problem.importance.is_even:
            raise InputError(
                "The network is too large to factor, and with this importance J is lost in the "
                "error of its estimate. Let more nodes count, or use a part of the network."
            )
        if self.estimated:
            raise uneven_weights_error()
        if self._last_factored is not None and self._last_factored.leaders == leaders:
            return self._last_factored
        self.monitor.meter.add(self._careful_work)
        if isinstance(self.kernel, SparseKernel):
            self._last_factored = None  # Its memory is needed for the next.
            # A quick factorization is not interrupted, so a stopped run can still score its best.
            slow = self._careful_work > _CAREFUL_WORK
            report = self._checkpoint if slow else lambda _: None
            self._last_factored = FactoredState.of(
                self.problem, self.kernel.fronts, leaders, report
            )
            return self._last_factored
        return DirectState.of(self.weights, self.problem.importance, self.problem.softness, leaders)

    def _usable(self, state: LeaderState) -> bool:
        """Whether the state is accurate enough to search with, given what a careful one costs."""
        if isinstance(state, SketchedState):
            return state.trusted
        if self._careful_work > _CAREFUL_WORK and self._rounding < 1e-2 * state.objective:
            return True
        return state.careful or self._rounding < _TRUSTED_ERROR * state.objective
