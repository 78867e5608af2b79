"""select, sweep and evaluate: check what was asked, then hand each count to the strategy."""

import math
import time
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from engine.files import read
from engine.linalg.threads import one_thread
from engine.model.allowance import Allowance, Budget, Count
from engine.model.criteria import VARIANCE
from engine.model.errors import InputError, Stopped
from engine.model.network import listed
from engine.model.posing.leaders import (
    checked_budget,
    checked_budgets,
    checked_count,
    checked_counts,
    checked_leaders,
    with_free_leaders,
)
from engine.model.problem import Problem
from engine.model.results import Result
from engine.model.settings import AUTO, GIVEN, LARGEST, NOISE_CORRUPTED, PerNode, Settings
from engine.model.wording import quoted
from engine.model.work import quotas
from engine.model.work.log import stage_printer
from engine.model.work.progress import Monitor, ProgressCallback
from engine.solver.cheapest import cheapest
from engine.solver.connected import Connected
from engine.solver.goal import Target
from engine.solver.pieces.whole import Pieces
from engine.solver.requests import checked_problem
from engine.solver.target import fewest


def select(
    network: Any,
    count: int | None = None,
    *,
    budget: float | None = None,
    target: float | None = None,
    tolerance: float | None = None,
    target_rate: float | None = None,
    mode: str = NOISE_CORRUPTED,
    kappa: PerNode = "degree",
    method: str = AUTO,
    bound: str = AUTO,
    require: Iterable[object] = (),
    forbid: Iterable[object] = (),
    criterion: str = VARIANCE,
    importance: PerNode | None = None,
    important: Iterable[object] = (),
    components: str = LARGEST,
    model: str = AUTO,
    leader_error: PerNode | None = None,
    spare: int = 0,
    eligible: PerNode | None = None,
    cost: PerNode | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    progress: ProgressCallback | None = None,
    verbose: bool = False,
) -> Result:
    """Choose `count` leaders that make J = tr Σ small, and bound the best J possible.

    Args:
        network: A Network, or anything that `read` takes: a path, a NetworkX graph, a SciPy
            matrix, a DataFrame.
        count: The number of leaders, N_l.
        budget: In place of `count`: choose leaders whose `cost` adds up to at most this.
        target: Or find the fewest leaders with J at most this.
        tolerance: Or the fewest with a typical error at most this, in the unit of the data. For
            the criterion worst, each node's error must be within tolerance/√ωᵢ.
        target_rate: Or, for convergence, the fewest with a rate λ at least this.
        mode: "noise-corrupted", where Σ = (L + diag(κ∘x))⁻¹, or "noise-free", where leaders
            hold their value exactly and Σ = L_f⁻¹ on the followers.
        kappa: The gain of a noise-corrupted leader: "degree" for its weighted degree, one
            number, the name of a node column, or a value for each node, in order or by label.
        method: "auto", "degree", "greedy", "swap", "search", "rounding" or "exact".
        bound: "auto", "none", "cr1", "cr2", "spectral", "tight", "overlap", "heat" or "cover".
        require: Labels of nodes that must lead. They count toward `count`.
        forbid: Labels of nodes that must not.
        criterion: "variance"; "worst" for max ωᵢΣᵢᵢ; or "convergence" for the time constant 1/λ.
            The objective, its bound and a target are all in terms of it.
        importance: ω in J = Σ ωᵢΣᵢᵢ, given as `kappa` is. A node with no value has 0.
        important: Labels of the only nodes that count.
        components: Of a disconnected network, solve the "largest", or share the leaders among
            "all".
        model: "dynamics", where noise drives each node and its variance is Σᵢᵢ/2, or
            "measurement", where the links measure differences and it is Σᵢᵢ. "auto" takes the
            latter if the network is `measured`, or a `leader_error` is given.
        leader_error: In place of `kappa`: a leader's own standard error σ, so that κ = 1/σ².
        spare: With 1, the objective is its highest value after any one leader is lost.
        eligible: Only nodes with a positive value may lead. It is given as `kappa` is.
        cost: What it costs to make each node a leader, given as `kappa` is. With a target, the
            cheapest leaders are found and not the fewest.
        seed: For the methods that draw at random.
        time_limit: Seconds after which the best answer and bound so far are returned. With
            "auto" the time is put to use: the work goes on until then, or until it is proved.
        progress: Called with a `Progress` as the work goes on. Return True to stop it.
        verbose: Print each stage to standard error as it ends.

    Raises:
        InputError: The input cannot be used. The message says why, and what would do.
        Stopped: `progress` stopped the work before there was any answer.
    """
    settings = Settings.among(locals())
    goals = {"target": target, "tolerance": tolerance, "target_rate": target_rate}
    spends = count is None and (budget is not None or cost is not None)
    solver = _solver(network, settings, progress, verbose, spends=spends)
    problem, given = solver.problem, [name for name, value in goals.items() if value is not None]
    if len(given) + (count is not None) + (budget is not None) != 1:
        raise InputError(
            "There must be one goal. Give the number of leaders, or one of budget, target, "
            "tolerance and target_rate."
        )
    with one_thread():
        if count is not None:
            return solver.solve(Count.of(problem, checked_count(problem, count)))
        if budget is not None:
            return solver.solve(Budget.of(problem, checked_budget(problem, budget)))
        found = (cheapest if spends else fewest)(
            solver, Target.of(problem, given[0], goals[given[0]])
        )
    return replace(found, seconds=solver.monitor.elapsed)


def sweep(
    network: Any,
    counts: Iterable[int] | None = None,
    *,
    budgets: Iterable[float] | None = None,
    mode: str = NOISE_CORRUPTED,
    kappa: PerNode = "degree",
    method: str = AUTO,
    bound: str = AUTO,
    require: Iterable[object] = (),
    forbid: Iterable[object] = (),
    criterion: str = VARIANCE,
    importance: PerNode | None = None,
    important: Iterable[object] = (),
    components: str = LARGEST,
    model: str = AUTO,
    leader_error: PerNode | None = None,
    spare: int = 0,
    eligible: PerNode | None = None,
    cost: PerNode | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    progress: ProgressCallback | None = None,
    verbose: bool = False,
) -> list[Result]:
    """One result for each of `counts`, or of `budgets`. The options are those of `select`.

    The time limit is for the whole sweep, and is shared out among the counts. If `progress`
    stops the sweep, or scoring the counts would far overrun the limit, the list ends with the last
    count that has an answer.
    """
    solver = _solver(
        network, Settings.among(locals()), progress, verbose, spends=budgets is not None
    )
    problem, monitor = solver.problem, solver.monitor
    if counts is not None and budgets is not None:
        raise InputError("A sweep is over counts or over budgets. Leave one of the two out.")
    if budgets is None:
        wanted: list[Allowance] = [Count.of(problem, k) for k in checked_counts(problem, counts)]
    else:
        wanted = [Budget.of(problem, amount) for amount in checked_budgets(problem, budgets)]
    with one_thread():
        solver.prepare(wanted, math.inf if monitor.limited else quotas.SWEEP / len(wanted))
        overrun = 0.0
        for done, allowance in enumerate(wanted):
            if overrun > quotas.SWAP:
                return _cut_short(monitor.finished, len(wanted))
            overrun += solver.least_work(allowance) * (monitor.remaining <= 0)
            if done:  # A quick count makes no report of its own.
                monitor.report("Trying the next number of leaders", done / len(wanted))
            try:
                with monitor.share(1 / (len(wanted) - done)):
                    monitor.finish(solver.solve(allowance))
            except Stopped:
                if not done:
                    raise
            if monitor.cancelled:
                break
    return list(monitor.finished)


def _cut_short(results: tuple[Result, ...], wanted: int) -> list[Result]:
    *first, last = results
    notice = f"The time limit ended the sweep after {len(results):,} of its {wanted:,} counts."
    return [*first, replace(last, stopped=True, notices=(*last.notices, notice))]


def evaluate(
    network: Any,
    leaders: Iterable[object],
    *,
    mode: str = NOISE_CORRUPTED,
    kappa: PerNode = "degree",
    bound: str = AUTO,
    require: Iterable[object] = (),
    forbid: Iterable[object] = (),
    criterion: str = VARIANCE,
    importance: PerNode | None = None,
    important: Iterable[object] = (),
    components: str = LARGEST,
    model: str = AUTO,
    leader_error: PerNode | None = None,
    spare: int = 0,
    eligible: PerNode | None = None,
    cost: PerNode | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    progress: ProgressCallback | None = None,
    verbose: bool = False,
) -> Result:
    """J for the leaders with these labels, against a bound for all allowed sets of that size.

    The options are those of `select`.
    """
    solver = _solver(network, Settings.among(locals()), progress, verbose, GIVEN)
    problem = solver.problem
    _check_allowed(problem, problem.locate(leaders := listed(leaders)))
    nodes = checked_leaders(problem, leaders)
    with one_thread():
        return solver.solve(Count.of(problem, len(nodes)), nodes)


def _solver(
    network: Any,
    settings: Settings,
    progress: ProgressCallback | None,
    verbose: bool,
    method: str = "",
    spends: bool = False,
) -> Connected | Pieces:
    started = time.monotonic()
    problem = checked_problem(read(network), settings, spends=spends)
    problem = with_free_leaders(problem) if spends and problem.costs is not None else problem
    monitor = Monitor(progress, problem.settings.time_limit, started, stage_printer(verbose))
    return (Pieces if problem.in_pieces else Connected)(problem, monitor, method or settings.method)


def _check_allowed(problem: Problem, leaders: tuple[int, ...]) -> None:
    labels = problem.network.labels
    if missing := sorted(set(problem.required) - set(leaders)):
        raise InputError(
            f"The node {quoted(labels[missing[0]])} is required, but is not among the leaders. "
            "Add it to them, or do not require it."
        )
    if barred := sorted(set(problem.forbidden) & set(leaders)):
        raise InputError(
            f"The leader {quoted(labels[barred[0]])} is {problem.barred_as}. Choose another, "
            "or allow it."
        )
