"""Chooses the fast or the careful formulas for each set of leaders, and counts their work."""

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
from engine.linalg.sketch.solver import too_uneven
from engine.linalg.sketch.state import SHORTLIST, SketchedState, likeliest
from engine.linalg.sparse.factor import Factor
from engine.linalg.sparse.kernel import SparseKernel
from engine.linalg.sparse.state import MOST_UPDATES, FactoredState
from engine.linalg.sparse.worst_loss import Ceilings, narrowed
from engine.linalg.state import LeaderState
from engine.model.arrays import EPSILON, FloatArray
from engine.model.choice import TIE, Score
from engine.model.errors import InputError
from engine.model.problem import Problem
from engine.model.work import costs
from engine.model.work.progress import Monitor

_CONFIRM_UP_TO = 300  # nodes: a direct inverse takes a few milliseconds
_CAREFUL_WORK = 1.6  # for a careful state at every move, this much is still bearable
_TRUSTED_ERROR = 1e-7  # of the pessimistic estimate below, relative to J
_EXACT_ERROR = TIE / 10  # the same, for a value that decides a proof, a tie or a target
_CHEAP_CARE = 0.25  # work that is spent on every digit even where nothing rests on it
_NARROWED_FROM = 64  # leaders; on fewer, finding the worst loss takes as many solves as all do
_REMEMBERED = 256  # values of J
_MOST_ENTRIES = 10**8  # nodes × leaders; a state holds about six such arrays


def most_leaders(nodes: int) -> int:
    """How many leaders' columns fit in memory."""
    return nodes if nodes <= MOST_DENSE else _MOST_ENTRIES // nodes


def check_room(nodes: int, count: int) -> None:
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
        self._checkpoint = partial(monitor.checkpoint, "Solving with the Laplacian")
        kernel = kernel_of(problem.network, problem.settings.seed, monitor, problem.importance)
        self.kernel = kernel.watched(
            partial(self._checkpoint, slow=isinstance(kernel, SketchedKernel))
        )
        # The fast formulas subtract terms as large as (tr R)², then divide by a resistance,
        # which can be as small as 1/degree.
        largest = (
            problem.network.degrees.max() * self.kernel.extent * self.kernel.usual * problem.nodes
        )
        self._rounding = EPSILON * float(largest + self.kernel.mass * problem.softness.max())

    @property
    def estimated(self) -> bool:
        """Whether J rests on an estimate of tr R. If so, nothing can be proved."""
        return isinstance(self.kernel, SketchedKernel)

    def single_objectives(self) -> FloatArray:
        """J with each node as the only leader: tr R + n (sᵢ + Rᵢᵢ).

        Where Rᵢᵢ is an estimate, the likeliest free nodes get their true one, and the rest ∞.
        """
        softness, diagonal = self.problem.softness, self.kernel.diagonal
        if isinstance(self.kernel, SketchedKernel):
            nodes = likeliest(softness + diagonal, self.problem.free)
            diagonal = np.full_like(diagonal, np.inf)
            diagonal[nodes] = np.array(self.kernel.columns(nodes.tolist()))[:, nodes].diagonal()
        return self.kernel.trace + self.kernel.mass * (softness + diagonal)

    def state_work(self, count: int) -> float:
        """One state with its exchanges, and the columns of a leader that is new."""
        return min(self._bordered_work(count), self._factored_work(count))

    def scoring_work(self, count: int) -> float:
        """One state, if there is no time for its losses."""
        return min(self.state_work(count), math.inf if self.estimated else self._careful_work)

    @property
    def care_is_cheap(self) -> bool:
        """Whether a careful state costs too little to do without."""
        return self._careful_work <= _CHEAP_CARE

    @property
    def product_work(self) -> float:
        """One product with R."""
        return self.kernel.solve_work or costs.dense_product(self.problem.nodes)

    def joining_work(self, count: int) -> float:
        """One more leader for `count` of them."""
        return min(self._joining_work(count), self._updating_work)

    def modes_work(self, count: int) -> float:
        """So many slow modes."""
        solve = self.product_work
        return costs.modes(self.problem.nodes, count, solve if self.estimated else solve / 3)

    def greedy_work(self, count: int) -> float:
        """About what it costs to choose `count` leaders one at a time, and to score them."""
        return count * self.joining_work(count // 2) + 2 * self.state_work(count)

    def state(self, leaders: tuple[int, ...]) -> LeaderState:
        """The state of these leaders, by the fast formulas unless they would cancel."""
        check_room(self.problem.nodes, len(leaders))
        self.monitor.meter.add(self.state_work(len(leaders)))
        bordered = self._bordered_work(len(leaders)) + self._columns_work(leaders)
        if self._factored_work(len(leaders)) < bordered:
            return self.careful(leaders)
        with suppress(np.linalg.LinAlgError):
            state = BorderedState.of(self.kernel, self.problem.softness, leaders)
            if isinstance(self.kernel, SketchedKernel):
                state = SketchedState.estimated(state, self.kernel)
            if self._usable(state):
                return self._noted(state)
        return self.careful(leaders)

    def objective(self, leaders: tuple[int, ...]) -> float:
        """J alone. That of a set that was met lately is remembered."""
        known = self._objectives.get(frozenset(leaders))
        return self.state(leaders).objective if known is None else known

    def _noted(self, state: LeaderState) -> LeaderState:
        if len(self._objectives) > _REMEMBERED:
            del self._objectives[next(iter(self._objectives))]
        self._objectives[frozenset(state.leaders)] = state.objective
        return state

    def joined(self, state: LeaderState, node: int) -> LeaderState:
        """The state with one more leader."""
        leaders = (*state.leaders, node)
        check_room(self.problem.nodes, len(leaders))
        if not state.careful and self._updating_work < self._joining_work(len(leaders)):
            return self.careful(leaders)
        with np.errstate(divide="ignore", invalid="ignore"):
            grown = state.joined(node)
        usable = grown is not None and self._usable(grown)
        return self._noted(grown if grown and usable else self.careful(leaders))

    def confirmed(
        self,
        leaders: tuple[int, ...],
        value_of: Callable[[LeaderState], float],
        exact: bool,
        ceilings: Ceilings | None = None,
    ) -> tuple[LeaderState, float, float]:
        """A state to report, the objective that it gives, and how far rounding can have moved that.

        The last is 0 where it is far less than a tie, which is so whenever `exact` is asked for.
        `ceilings` are those of an objective that is the highest after one loss.
        """
        nodes, count = self.problem.nodes, len(leaders)
        usual = self.state_work(count) + self._columns_work(leaders)
        many = count > most_leaders(nodes) or self._careful_work < usual
        if self.estimated or not (nodes <= _CONFIRM_UP_TO or many):
            value = value_of(state := self.in_time(self.state(leaders), ceilings))
            if self.estimated or state.careful or self._rounding < _EXACT_ERROR * value:
                return state, value, 0.0
            exact |= self.care_is_cheap
            if not exact and self._rounding < _TRUSTED_ERROR * value:
                return state, value, self._rounding
        state = self.in_time(self.careful(leaders), ceilings)
        return state, value_of(state), 0.0

    def in_time(self, state: LeaderState, ceilings: Ceilings | None) -> LeaderState:
        """With no time for the loss of every leader, only the worst few are left at risk."""
        if ceilings is None or not isinstance(state, FactoredState):
            return state
        if len(state.leaders) <= _NARROWED_FROM or self.may_find_losses(state):
            return state
        return narrowed(state, ceilings)

    def confirmed_objective(self, leaders: tuple[int, ...], exact: bool = True) -> float:
        """J to well within a tie or, unless `exact`, to the digits that are reported."""
        return self.confirmed(leaders, attrgetter("objective"), exact)[1]

    def score(self, leaders: tuple[int, ...], exact: bool = False) -> Score:
        state, objective, rounding = self.confirmed(leaders, attrgetter("objective"), exact)
        gains, error = np.maximum(state.gains(), 0), self.kernel.trace_error
        losses = state.losses() if self.may_find_losses(state) else np.full(len(leaders), np.nan)
        return Score(objective, state.variances(), gains, losses, error, rounding=rounding)

    def may_find_losses(self, state: LeaderState) -> bool:
        """A state with a factor of its own pays for them with solves, two for each leader."""
        solves = 2 * len(state.leaders) * isinstance(state, FactoredState)
        return len(state.leaders) == 1 or self.monitor.may_begin(solves * self.kernel.solve_work)

    def gain_error(self, state: LeaderState) -> float:
        """The most that rounding can have changed the state's J less one of its gains."""
        if state.careful:
            return 1e3 * self.problem.nodes * EPSILON * state.objective
        return 100 * self._rounding + 1e3 * EPSILON * state.objective

    def shifted_inverse(
        self, shift: float
    ) -> tuple[FloatArray, Callable[[FloatArray], FloatArray]]:
        """The diagonal of (L + shift·Ω)⁻¹, and its product with some rows. Nothing cancels."""
        ground = shift * self.problem.importance.values
        self.monitor.meter.add(self._careful_work)
        if isinstance(self.kernel, SparseKernel):
            factor = Factor(self.kernel.fronts, ground, [], self._checkpoint)
            return factor.diagonal, factor.solve
        inverse = grounded_inverse(self.weights, ground, self._checkpoint)
        return inverse.diagonal(), lambda rows: rows @ inverse

    @cached_property
    def pseudoinverse(self) -> FloatArray:
        """R as a whole, for the dense methods."""
        if isinstance(self.kernel, DenseKernel):
            return self.kernel.matrix
        return DenseKernel(self.problem.network, self.monitor, self.problem.importance).matrix

    @cached_property
    def weights(self) -> FloatArray:
        return self.problem.network.weights.toarray()

    @property
    def _careful_work(self) -> float:
        if isinstance(self.kernel, SparseKernel):
            return self.kernel.fronts.work
        return costs.inverse(self.problem.nodes)

    def _bordered_work(self, count: int) -> float:
        solves = 2 + SHORTLIST // 2 * self.estimated
        return costs.state(self.problem.nodes, count) + solves * self.kernel.solve_work

    def _columns_work(self, leaders: tuple[int, ...]) -> float:
        """The solves for leaders that greedy did not pick one at a time.

        What the kernel remembers depends on earlier calls, so it counts only where the clock does.
        """
        if not (self.monitor.limited or self.monitor.cancelled) or self.estimated:
            return 0.0
        return self.kernel.unsolved(leaders) * self.kernel.solve_work

    def _factored_work(self, count: int) -> float:
        """The same with a factor of its own, whose cost grows only in step with the count."""
        if not isinstance(self.kernel, SparseKernel):
            return math.inf
        nodes, solve = self.problem.nodes, self.kernel.solve_work
        return self._careful_work + costs.own_exchanges(nodes, count, solve)

    def _joining_work(self, columns: int) -> float:
        solves = 2 + SHORTLIST * self.estimated
        return costs.joining(self.problem.nodes, columns) + solves * self.kernel.solve_work

    @property
    def _updating_work(self) -> float:
        """One more leader for a state with a factor of its own."""
        if not isinstance(self.kernel, SparseKernel):
            return math.inf
        return self._joining_work(MOST_UPDATES) + self._careful_work / MOST_UPDATES

    def careful(self, leaders: tuple[int, ...]) -> LeaderState:
        """The state by an inverse or a factor of its own. It needs no room for each leader."""
        if self.estimated and not self.problem.importance.is_even:
            raise InputError(
                "The network is too large to factor, and with this importance J is lost in the "
                "error of its estimate. Let more nodes count, or use a part of the network."
            )
        if self.estimated:
            raise too_uneven()
        self.monitor.meter.add(self._careful_work)
        if isinstance(self.kernel, SparseKernel):
            # A quick one is not interrupted, so that stopping can still score the best so far.
            slow = self._careful_work > _CAREFUL_WORK
            report = self._checkpoint if slow else lambda _: None
            return FactoredState.of(self.problem, self.kernel.fronts, leaders, report)
        return DirectState.of(self.weights, self.problem.importance, self.problem.softness, leaders)

    def _usable(self, state: LeaderState) -> bool:
        if isinstance(state, SketchedState):
            return state.trusted
        if self._careful_work > _CAREFUL_WORK and self._rounding < 1e-2 * state.objective:
            return True
        return state.careful or self._rounding < _TRUSTED_ERROR * state.objective
